//! Timing in interleaved rounds, so that a slow moment of the machine falls on everyone alike.

use std::time::{Duration, Instant};

const ROUNDS: usize = 15;
const SAMPLE: Duration = Duration::from_micros(400);

/// Does some work this many times.
pub type Work<'a> = Box<dyn FnMut(usize) + 'a>;

pub fn repeat<'a, R>(mut once: impl FnMut() -> R + 'a) -> Work<'a> {
    Box::new(move |times| (0..times).for_each(|_| drop(std::hint::black_box(once()))))
}

/// The median time of each piece of work, in nanoseconds.
pub fn race(works: &mut [Work<'_>]) -> Vec<f64> {
    let repeats: Vec<usize> = works.iter_mut().map(calibrate).collect();
    let mut samples = vec![Vec::new(); works.len()];
    for _ in 0..ROUNDS {
        for ((work, &times), samples) in works.iter_mut().zip(&repeats).zip(&mut samples) {
            samples.push(time(work, times).as_secs_f64() * 1e9 / times as f64);
        }
    }
    let median = |mut samples: Vec<f64>| {
        samples.sort_by(f64::total_cmp);
        samples[ROUNDS / 2]
    };
    samples.into_iter().map(median).collect()
}

fn calibrate(work: &mut Work<'_>) -> usize {
    work(1);
    (0..30).map(|power| 1 << power).find(|&times| time(work, times) >= SAMPLE).unwrap_or(1 << 30)
}

fn time(work: &mut Work<'_>, times: usize) -> Duration {
    let start = Instant::now();
    work(times);
    start.elapsed()
}

/// For each contender, the geometric mean of its times over a corpus.
pub struct Scores(pub Vec<(&'static str, f64)>);

impl Scores {
    /// `entrants` gives the same contenders, in the same order, for each case.
    pub fn over<'a, C>(
        cases: impl IntoIterator<Item = C>,
        mut entrants: impl FnMut(C) -> Vec<(&'static str, Work<'a>)>,
    ) -> Self {
        let (mut sums, mut count) = (Vec::new(), 0.0);
        for case in cases {
            let (names, mut works): (Vec<_>, Vec<_>) = entrants(case).into_iter().unzip();
            sums.resize(names.len(), ("", 0.0));
            for ((sum, name), time) in sums.iter_mut().zip(names).zip(race(&mut works)) {
                *sum = (name, sum.1 + time.ln());
            }
            count += 1.0;
        }
        Self(sums.into_iter().map(|(name, sum)| (name, (sum / count).exp())).collect())
    }

    pub fn each_of(self, rows: usize) -> Self {
        Self(self.0.into_iter().map(|(name, time)| (name, time / rows as f64)).collect())
    }

    pub fn of(&self, name: &str) -> Option<f64> {
        Some(self.0.iter().find(|(entrant, _)| *entrant == name)?.1)
    }

    pub fn print(&self, title: &str) {
        println!("\n{title} (ns)");
        for (name, time) in &self.0 {
            println!("  {name:28}{time:10.2}");
        }
    }
}
