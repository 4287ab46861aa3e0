//! Holds what the analysis proves to the VM, and to an arbitrary-precision crate.
//!
//! It is apart from the suite so that it can be built optimised, and run for long:
//! `SOUNDNESS_SECONDS=600 cargo test --release --test soundness -- --nocapture`.

mod cases;
mod reference;
mod routines;

use std::time::{Duration, Instant};

use astro_float_num::BigFloat;
use cases::Case;
use exprloom::analysis::{Analysis, Question};
use exprloom::vm::{Number, NumberType};
use exprloom::{Language, NumberVisitor, Program, Sheet, Symbols};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use reference::Reference;

fn config(cases: u32) -> Config {
    let seconds: Option<u32> =
        std::env::var("SOUNDNESS_SECONDS").ok().and_then(|seconds| seconds.parse().ok());
    let cases = seconds.map_or(cases, |seconds| cases * (1 + seconds / 4));
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

/// Multiplies the bound by a factor, and tries inputs against it. Gives how many were compared.
struct Trial<'a>(&'a Case, &'a [[(u8, f64); 2]], f64);

impl NumberVisitor for Trial<'_> {
    type Output = Result<usize, TestCaseError>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self(case, picks, factor) = self;
        let sheet = Sheet::parse(Language::Mep, case.text()).unwrap();
        let calculator = sheet.compile::<T>(&Symbols::new()).unwrap();
        let effort = [0, 1, 1, 2][usize::from(picks[0][0].0) % 4];
        let analysis =
            sheet.analyze::<T>(&Symbols::new(), &Question::new().effort(effort)).unwrap();
        let named = |input: &[(String, String)]| {
            let value = |(name, range): (&str, (f64, f64, _))| {
                let given = input
                    .iter()
                    .find(|given| given.0 == name)
                    .map(|given| T::parse(&given.1).unwrap());
                given.unwrap_or_else(|| nearest(range.0))
            };
            [("x", case.ranges[0]), ("y", case.ranges[1])].map(value)
        };
        for input in analysis.faults().iter().filter_map(|fault| fault.input()) {
            prop_assert!(
                run(calculator.program(), &named(input)).is_none(),
                "no fault at {input:?}\n{analysis}"
            );
        }
        let inputs = picks.iter().map(|picks| [0, 1].map(|side| pick(case, side, picks[side])));
        let inputs = analysis.outputs()[0].worst_input().map(named).into_iter().chain(inputs);
        inputs.map(|inputs| compare(case, calculator.program(), &analysis, &inputs, factor)).sum()
    }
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
fn run<T: Number>(program: &Program<T>, [x, y]: &[T; 2]) -> Option<T> {
    let mut variables = [x.clone(), y.clone(), T::from_bool(false)];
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
    program: &Program<T>,
    analysis: &Analysis,
    inputs: &[T; 2],
    factor: f64,
) -> Result<usize, TestCaseError> {
    let (output, place) = (
        &analysis.outputs()[0],
        format!("at x = {}, y = {}", inputs[0].display(), inputs[1].display()),
    );
    let Some(actual) = run(program, inputs) else {
        prop_assert!(!analysis.faults().is_empty(), "it fails {place}\n{analysis}");
        return Ok(0);
    };
    let is_in_range =
        output.range().is_some_and(|range| range.contains(&actual.real_value().unwrap()));
    // A float may be infinite on the way without a warning, if nothing comes of that.
    prop_assert!(
        is_in_range || output.error_bound() == Err("a step may fail"),
        "it is {} {place}\n{analysis}",
        actual.display()
    );
    let Ok(bound) = output.error_bound() else { return Ok(0) };
    let error = |bits: usize| {
        let mut reference = Reference::new(bits);
        let ideal = case.real_value(
            &inputs.each_ref().map(|input| exactly(input, &reference)),
            &mut reference,
        )?;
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

/// Gives how many sheets and inputs were tried.
fn try_cases(count: u32, factor: f64, time: Duration) -> Result<(usize, usize), String> {
    let picks = proptest::collection::vec([(any::<u8>(), 0.0..1.0), (any::<u8>(), 0.0..1.0)], 40);
    let (start, tally) = (Instant::now(), std::cell::Cell::new((0, 0)));
    let config =
        Config { cases: count, max_shrink_iters: if factor == 1.0 { 200 } else { 0 }, ..config(0) };
    let mut runner = TestRunner::new(config);
    loop {
        let outcome = runner.run(&(cases::cases(), &picks), |(case, picks)| {
            let compared = case.number_type.visit(Trial(&case, &picks, factor)).unwrap()?;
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

#[test]
fn no_input_passes_what_is_proved() {
    let seconds = std::env::var("SOUNDNESS_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (sheets, inputs) = try_cases(200, 1.0, Duration::from_secs(seconds))
        .unwrap_or_else(|failure| panic!("{failure}"));
    println!("{sheets} sheets, and the errors at {inputs} inputs");
    assert!(inputs > 10 * sheets);
}

#[test]
fn a_bound_that_is_halved_is_caught() {
    let failure = try_cases(200, 0.5, Duration::ZERO).unwrap_err();
    assert!(failure.contains("it is off by"), "{failure}");
}
