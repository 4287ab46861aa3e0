//! Searches for the arguments at which each library gets one function most wrong.

use std::collections::BTreeMap;

use exprloom::Program;
use exprloom::analysis::Libm;
use exprloom::vm::Number;

use super::arguments::{Arguments, Format, Row, Shape};
use crate::c_runtime::{CRuntime, ROWS_PER_REQUEST, Server};

pub trait Float: Number + Copy + Into<f64> {
    const FORMAT: Format;
    fn nearest(x: f64) -> Self;
}

impl Float for f32 {
    const FORMAT: Format = Format::F32;
    fn nearest(x: f64) -> Self {
        x as f32
    }
}

impl Float for f64 {
    const FORMAT: Format = Format::F64;
    fn nearest(x: f64) -> Self {
        x
    }
}

/// One result of one library.
#[derive(Clone, Copy)]
pub struct Sample {
    /// An index into the C runtimes, or `None` for Rust's `libm`.
    pub runtime: Option<usize>,
    pub arguments: Row,
    pub result: f64,
    result_in_rust: f64,
    /// The double that is nearest to the true value.
    pub truth: f64,
    /// One ULP at the true value.
    pub spacing: f64,
    /// The result less the true value, in ULP. It is infinite if the result is not finite.
    pub error: f64,
}

/// The ways in which a sample can be the worst of its group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Flaw {
    RelativeError,
    AbsoluteError,
    /// The result is on the other side of 0, 1 or −1, which the analysis uses as limits.
    PassesLimit(i8),
    NotFinite,
    /// Some functions are assumed to give the same bits in every library.
    DiffersFromRust,
}

/// Samples compete only within their group, so that a large error that is allowed in one place
/// does not hide a smaller one that is not allowed in another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Runtime(Option<usize>),
    /// Those of one choice of `--libm`, in which one argument or the true value has a similar size.
    Size {
        libm: u8,
        column: usize,
        class: i32,
    },
}

pub struct Hunt<'a> {
    pub name: &'a str,
    pub shape: Shape,
    /// How many requests of fresh arguments it makes. Each is followed by one near the worst so far.
    pub rounds: usize,
    /// How many groups there are for each doubling of an exponent.
    pub resolution: f64,
    pub runtimes: &'a mut [CRuntime],
    pub reference: &'a mut Server,
}

pub fn libm_of(runtimes: &[CRuntime], runtime: Option<usize>) -> Libm {
    runtime.map_or(Libm::Rust, |index| runtimes[index].libm)
}

impl Hunt<'_> {
    /// Returns the worst samples of each group, and how many results were compared.
    pub fn run<T: Float>(&mut self, program: &Program<T>) -> (Vec<Sample>, usize) {
        let mut arguments = Arguments::new(T::FORMAT, self.shape);
        let mut worst: BTreeMap<(Group, Flaw), (f64, Sample)> = BTreeMap::new();
        let mut count = 0;
        for round in 0..=2 * self.rounds {
            let rows = match round {
                0 => arguments.exact_cases(),
                _ if round % 2 == 1 => (0..ROWS_PER_REQUEST).map(|_| arguments.fresh()).collect(),
                _ => {
                    // The map starts with each runtime's worst, and half of the rows go to those.
                    let parents = Vec::from_iter(worst.values().map(|entry| entry.1.arguments));
                    let leaders = worst.keys().filter(|key| matches!(key.0, Group::Runtime(_)));
                    let limits = [leaders.count(), parents.len()];
                    let parent =
                        |row: usize| (round * ROWS_PER_REQUEST + row) / 2 % limits[row % 2];
                    (0..ROWS_PER_REQUEST)
                        .map(|row| arguments.close_to(parents[parent(row)]))
                        .collect()
                }
            };
            for sample in self.samples(program, &rows) {
                count += 1;
                let flaws = flaws(&sample);
                for group in self.groups(&sample) {
                    for &(flaw, size) in &flaws {
                        let is_wanted = match flaw {
                            Flaw::DiffersFromRust => matches!(group, Group::Runtime(_)),
                            Flaw::AbsoluteError => self.shape == Shape::Radians,
                            _ => true,
                        };
                        if !is_wanted {
                            continue;
                        }
                        let entry = worst.entry((group, flaw)).or_insert((size, sample));
                        if size > entry.0 {
                            *entry = (size, sample);
                        }
                    }
                }
            }
        }
        let mut samples = Vec::from_iter(worst.into_values().map(|entry| entry.1));
        let key = |sample: &Sample| (sample.runtime, sample.arguments.map(f64::to_bits));
        samples.sort_by_key(key);
        samples.dedup_by_key(|sample| key(sample));
        (samples, count)
    }

    fn groups(&self, sample: &Sample) -> Vec<Group> {
        let libm = libm_of(self.runtimes, sample.runtime) as u8;
        let [x, y, _] = sample.arguments;
        let sizes =
            [x, y, sample.truth].into_iter().take(if self.shape.arity() == 1 { 1 } else { 3 });
        let by_size = sizes.enumerate().map(|(column, size)| {
            let exponent = size.abs().log2().max(-2000.0);
            let class =
                ((1.0 + exponent.abs()).log2().copysign(exponent) * self.resolution).floor();
            Group::Size { libm, column, class: 2 * class as i32 + i32::from(size < 0.0) }
        });
        by_size.chain([Group::Runtime(sample.runtime)]).collect()
    }

    /// Runs every library on the rows at which the function has a real value.
    fn samples<T: Float>(&mut self, program: &Program<T>, rows: &[Row]) -> Vec<Sample> {
        let mut request = format!("{:\0<16}", self.name).into_bytes();
        request.extend((rows.len() as u16).to_ne_bytes());
        request.extend(rows.as_flattened().iter().flat_map(|x| x.to_ne_bytes()));
        let reply = self.reference.ask(&request, 16 * rows.len());
        let truths = reply.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes));
        let truths = Vec::from_iter(truths);
        let (rows, truths): (Vec<Row>, Vec<[f64; 2]>) =
            rows.iter().zip(truths.as_chunks().0).filter(|(_, truth)| !truth[0].is_nan()).unzip();

        let typed = Vec::from_iter(rows.iter().map(|row| row.map(T::nearest)));
        let in_rust = typed.iter().map(|row| program.eval(row).ok()).collect();
        let in_c = self.runtimes.iter_mut().enumerate();
        let in_c =
            in_c.filter_map(|(index, runtime)| Some((Some(index), runtime.run(program, &typed)?)));
        let outcomes = Vec::from_iter([(None, in_rust)].into_iter().chain(in_c));

        let mut samples = Vec::new();
        for (index, (&arguments, [truth, rest])) in rows.iter().zip(truths).enumerate() {
            // The analysis reports an overflow here, and claims nothing more.
            if !T::FORMAT.round(truth).is_finite() {
                continue;
            }
            // Just under a power of two, the smaller spacing counts.
            let size = if rest * truth < 0.0 { truth.abs().next_down() } else { truth };
            let spacing = T::FORMAT.spacing(size);
            let rest = rest * (Format::F64.spacing(truth) / spacing);
            let result_in = |results: &[Option<T>]| -> f64 {
                results[index].expect("a run in floats cannot fail").into()
            };
            let result_in_rust = result_in(&outcomes[0].1);
            for (runtime, results) in &outcomes {
                let result = result_in(results);
                let error =
                    if result.is_nan() { f64::INFINITY } else { (result - truth) / spacing - rest };
                samples.push(Sample {
                    runtime: *runtime,
                    arguments,
                    result,
                    result_in_rust,
                    truth,
                    spacing,
                    error,
                });
            }
        }
        samples
    }
}

/// Returns the flaws that a sample has, each with a size by which it ranks.
fn flaws(sample: &Sample) -> Vec<(Flaw, f64)> {
    let Sample { result, truth, error, spacing, .. } = *sample;
    if !result.is_finite() {
        return vec![(Flaw::NotFinite, -truth.abs())];
    }
    let mut flaws =
        vec![(Flaw::RelativeError, error.abs()), (Flaw::AbsoluteError, error.abs() * spacing)];
    if result != sample.result_in_rust {
        flaws.push((Flaw::DiffersFromRust, truth.abs()));
    }
    for limit in [-1, 0, 1] {
        let (result_side, true_side) = (result - f64::from(limit), truth - f64::from(limit));
        if result_side != 0.0 && (true_side == 0.0 || (result_side < 0.0) != (true_side < 0.0)) {
            flaws.push((Flaw::PassesLimit(limit), -error.abs()));
        }
    }
    flaws
}
