//! Checks what the analysis proves against the Rust and C runtimes, and an arbitrary-precision crate.
//!
//! It is apart from the suite so that it can be built optimised, and run for long:
//! `SOUNDNESS_SECONDS=600 cargo test --release --test soundness -- --nocapture`.

mod c_runtime;
mod cases;
mod libraries;
mod reference;
mod routines;

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use astro_float_num::BigFloat;
use c_runtime::CRuntime;
use cases::Case;
use exprloom::analysis::{Analysis, Libm, Question};
use exprloom::vm::{Number, NumberType};
use exprloom::{Language, NumberVisitor, Program, Sheet, Symbols};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use reference::Reference;

/// Returns how long each test should run, if that was asked for.
fn seconds() -> Option<u32> {
    std::env::var("SOUNDNESS_SECONDS").ok().map(|seconds| seconds.parse().unwrap())
}

fn config(cases: u32) -> Config {
    let cases = seconds().map_or(cases, |seconds| cases * (1 + seconds / 4));
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

/// Where the sheets run, and what is proved of them.
struct Setting {
    libm: Libm,
    /// With none of these, the sheets run in Rust.
    runtimes: Vec<CRuntime>,
    /// Multiplies each bound.
    factor: f64,
    /// Shrinking takes time, and is of no use for a failure that is expected.
    expects_failure: bool,
}

impl Setting {
    fn in_rust() -> Self {
        Self { libm: Libm::Rust, runtimes: Vec::new(), factor: 1.0, expects_failure: false }
    }

    /// One setting for each choice of `--libm` that has a C runtime.
    fn in_c() -> impl Iterator<Item = Self> {
        let (on_avr, others) =
            CRuntime::start_all().into_iter().partition(|runtime| runtime.libm == Libm::Avr);
        [(Libm::C, others), (Libm::Avr, on_avr)]
            .into_iter()
            .map(|(libm, runtimes)| Self { libm, runtimes, ..Self::in_rust() })
            .filter(|setting| !setting.runtimes.is_empty())
    }
}

/// Tries inputs against what is proved of one sheet. Returns how many errors were compared.
struct Trial<'a>(&'a Case, &'a [[(u8, f64); 2]], &'a mut Setting);

impl NumberVisitor for Trial<'_> {
    type Output = Result<usize, TestCaseError>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self(case, picks, setting) = self;
        if setting.libm == Libm::Avr && T::TYPE == NumberType::F64 {
            return Ok(0);
        }
        let sheet = Sheet::parse(Language::Mep, case.text()).unwrap();
        let calculator = sheet.compile::<T>(&Symbols::new()).unwrap();
        let program = calculator.program();
        // The search takes most of the time, and only in floats does it depend on the library. It can
        // take a minute over the exact powers of integers, so those are left to the long run.
        let is_slow =
            T::TYPE != NumberType::Q16_16 && case.text().contains("pow") && seconds().is_none();
        let is_searched = is_float::<T>() || (setting.libm == Libm::Rust && !is_slow);
        let effort = if is_searched { [0, 1, 1, 2][usize::from(picks[0][0].0) % 4] } else { 0 };
        let question = Question::new().libm(setting.libm).effort(effort);
        let analysis = sheet.analyze::<T>(&Symbols::new(), &question).unwrap();
        let row = |[x, y]: [T; 2]| [x, y, T::from_bool(false)];
        let named = |input: &[(String, String)]| {
            let value = |(name, range): (&str, (f64, f64, _))| {
                let given = input
                    .iter()
                    .find(|given| given.0 == name)
                    .map(|given| T::parse(&given.1).unwrap());
                given.unwrap_or_else(|| nearest(range.0))
            };
            row([("x", case.ranges[0]), ("y", case.ranges[1])].map(value))
        };
        for input in analysis.faults().iter().filter_map(|fault| fault.input()) {
            prop_assert!(
                run(program, &named(input)).is_none(),
                "no fault at {input:?}\n{analysis}"
            );
        }
        let rows = picks.iter().map(|picks| row([0, 1].map(|side| pick(case, side, picks[side]))));
        let rows =
            Vec::from_iter(analysis.outputs()[0].worst_input().map(named).into_iter().chain(rows));

        let mut outcomes = Vec::new();
        if setting.runtimes.is_empty() {
            outcomes.push(("Rust".to_owned(), rows.iter().map(|row| run(program, row)).collect()));
        }
        for runtime in &mut setting.runtimes {
            outcomes
                .extend(runtime.run(program, &rows).map(|values| (runtime.to_string(), values)));
        }
        let mut compared = 0;
        for (index, row) in rows.iter().enumerate() {
            // The reference is slow, and most runtimes agree.
            let mut seen = Vec::new();
            for (runtime, values) in &outcomes {
                let actual = values[index].clone().filter(T::is_finite);
                let shown = actual.as_ref().map(|value| value.display().to_string());
                if !seen.contains(&shown) {
                    seen.push(shown);
                    compared += compare(case, &analysis, row, actual, runtime, setting.factor)?;
                }
            }
        }
        Ok(compared)
    }
}

fn is_float<T: Number>() -> bool {
    matches!(T::TYPE, NumberType::F32 | NumberType::F64)
}

fn nearest<T: Number>(x: f64) -> T {
    let x = if matches!(T::TYPE, NumberType::I32 | NumberType::I64) { x.round() } else { x };
    T::parse(&format!("{:e}", x + 0.0)).unwrap_or(T::from_bool(false))
}

/// An end of the range, a number in it, or one that is next to a landmark.
fn pick<T: Number>(case: &Case, side: usize, (kind, share): (u8, f64)) -> T {
    let ((low, high, step), landmarks) = (case.ranges[side], case.landmarks());
    let landmark = landmarks[usize::from(kind / 8) % landmarks.len()];
    let gap = match T::TYPE {
        NumberType::F64 => f64::EPSILON * landmark.abs(),
        NumberType::F32 => f64::from(f32::EPSILON) * landmark.abs(),
        NumberType::Q16_16 => 1.0 / 65536.0,
        _ => 1.0,
    };
    let x = match kind % 8 {
        0 => {
            if share < 0.5 {
                low
            } else {
                high
            }
        }
        1 | 2 => landmark + gap * (4.0 * share - 2.0),
        3 => (low + (high - low) * share).round(),
        4 => high * share.powi(20),
        _ => low + (high - low) * share,
    }
    .clamp(low, high);
    nearest(step.map_or(x, |step| low + ((x - low) / step).floor() * step))
}

/// `None` if `eval` would fail or warn.
fn run<T: Number>(program: &Program<T>, row: &[T; 3]) -> Option<T> {
    let mut variables = row.clone();
    program
        .run_checked(&mut variables, true)
        .ok()
        .filter(|run| run.1.is_none())
        .map(|_| variables[2].clone())
}

fn exactly<T: Number>(value: &T, reference: &Reference) -> BigFloat {
    match T::TYPE {
        NumberType::I64 => {
            BigFloat::from_i64(value.display().to_string().parse().unwrap(), reference.bits)
        }
        _ => reference.exactly(value.real_value().unwrap()),
    }
}

fn compare<T: Number>(
    case: &Case,
    analysis: &Analysis,
    [x, y, _]: &[T; 3],
    actual: Option<T>,
    runtime: &str,
    factor: f64,
) -> Result<usize, TestCaseError> {
    let output = &analysis.outputs()[0];
    let place = format!("at x = {}, y = {} with {runtime}", x.display(), y.display());
    let Some(actual) = actual else {
        prop_assert!(!analysis.faults().is_empty(), "it fails {place}\n{analysis}");
        return Ok(0);
    };
    let is_in_range =
        output.range().is_some_and(|range| range.contains(&actual.real_value().unwrap()));
    // A float may be infinite on the way without a warning, if nothing comes of that.
    prop_assert!(
        is_in_range || (is_float::<T>() && !analysis.faults().is_empty()),
        "it is {} {place}\n{analysis}",
        actual.display()
    );
    let Ok(bound) = output.error_bound() else { return Ok(0) };
    let error = |bits: usize| {
        let mut reference = Reference::new(bits);
        let ideal =
            case.real_value(&[x, y].map(|input| exactly(input, &reference)), &mut reference)?;
        Some(reference.distance(&exactly(&actual, &reference), &ideal))
    };
    let is_within = |error: f64| error * (1.0 - 1e-15) <= factor * bound;
    // Many more bits tell an excess from the reference's own rounding.
    let error =
        error(256).and_then(|rough| if is_within(rough) { Some(rough) } else { error(4096) });
    prop_assert!(
        error.is_none_or(is_within),
        "it is off by {error:?} {place}, and the bound is {bound:e}\n{analysis}"
    );
    Ok(error.is_some().into())
}

/// Returns how many sheets and inputs were tried.
fn try_cases(count: u32, setting: Setting, time: Duration) -> Result<(usize, usize), String> {
    let picks = proptest::collection::vec([(any::<u8>(), 0.0..1.0), (any::<u8>(), 0.0..1.0)], 40);
    let (start, tally) = (Instant::now(), Cell::new((0, 0)));
    let max_shrink_iters = if setting.expects_failure { 0 } else { 200 };
    let config = Config { cases: count, max_shrink_iters, ..config(0) };
    let setting = RefCell::new(setting);
    let mut runner = TestRunner::new(config);
    loop {
        let outcome = runner.run(&(cases::cases(), &picks), |(case, picks)| {
            let compared =
                case.number_type.visit(Trial(&case, &picks, &mut setting.borrow_mut())).unwrap()?;
            tally.set((tally.get().0 + 1, tally.get().1 + compared));
            Ok(())
        });
        outcome.map_err(|failure| match failure {
            proptest::test_runner::TestError::Fail(reason, (case, _)) => {
                format!("{reason}\n{case:?}")
            }
            other => other.to_string(),
        })?;
        if start.elapsed() >= time {
            return Ok(tally.get());
        }
        runner = TestRunner::new_with_rng(runner.config().clone(), runner.new_rng());
    }
}

fn assert_sound(count: u32, setting: Setting) {
    let seconds = seconds().unwrap_or(0).into();
    let libm = setting.libm;
    let (sheets, inputs) = try_cases(count, setting, Duration::from_secs(seconds))
        .unwrap_or_else(|failure| panic!("{failure}"));
    println!("With libm {libm}: {sheets} sheets, and the errors at {inputs} inputs");
    assert!(inputs > 10 * sheets);
}

#[test]
fn no_input_passes_what_is_proved() {
    assert_sound(250, Setting::in_rust());
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "it needs glibc")]
fn no_input_passes_what_is_proved_in_the_c_runtime() {
    Setting::in_c().for_each(|setting| assert_sound(150, setting));
}

#[test]
fn a_bound_that_is_halved_is_caught() {
    let setting = Setting { factor: 0.5, expects_failure: true, ..Setting::in_rust() };
    let failure = try_cases(200, setting, Duration::ZERO).unwrap_err();
    assert!(failure.contains("it is off by"), "{failure}");
}

#[test]
#[ignore = "scripts/libm-errors runs it, on libraries that are known to be less accurate than Rust's"]
fn assuming_the_wrong_library_is_caught_in_the_c_runtime() {
    for setting in Setting::in_c() {
        let setting = Setting { libm: Libm::Rust, expects_failure: true, ..setting };
        let failure = try_cases(150, setting, Duration::ZERO).unwrap_err();
        assert!(failure.starts_with("it is "), "{failure}");
    }
}
