//! Tests the rules for cancelling terms, roots, guards and the rarer functions.

use exprloom::analysis::{Analysis, Libm, Question};
use exprloom::vm::{Number, Q16_16};
use exprloom::{Language, Sheet, Symbols};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::of_sheet;

fn analyze<T: Number>(inputs: &str, formula: &str, effort: u32) -> Analysis {
    let inputs = String::from_iter(inputs.split("; ").map(|input| format!("input {input}\n")));
    of_sheet::<T>(&format!("{inputs}output r = {formula}"), &Question::new().effort(effort))
}

#[track_caller]
fn assert_bound<T: Number>(inputs: &str, formula: &str, most: f64) {
    let analysis = analyze::<T>(inputs, formula, 3);
    let bound = analysis.outputs()[0].error_bound();
    assert!(analysis.holds() && bound.is_ok_and(|bound| bound <= most), "{formula}\n{analysis}");
}

#[test]
fn a_root_of_squares_is_accurate_around_zero() {
    assert_bound::<f32>("x in -9..9; y in -9..9", "sqrt(x^2 + y^2)", 3e-6);
    assert_bound::<f64>("x in -9..9; y in -9..9", "((x - y)^2 + sin(y)^2)^0.5", 2e-14);
}

#[test]
fn a_guard_excludes_a_divisor_that_is_written_otherwise() {
    let inputs = "p in 0..50; q in 0..50";
    assert_bound::<f32>(inputs, "if(abs(p - q) > 0.5, 1/(q - p), 0)", 2.1);
    assert_bound::<f32>(inputs, "if(p > q + 0.5, 1/(p - q), 0)", 2.1);
    assert_bound::<Q16_16>(inputs, "if(abs(p - q) <= 0.5, 0, 1/(p - q))", 2e-5);
}

#[test]
fn a_function_over_its_argument_is_accurate_around_zero() {
    assert_bound::<f64>("t in -3..3", "if(t == 0, 1, sin(t)/t)", 2e-15);
    assert_bound::<f32>("t in -1..1", "if(t != 0, t/tan(t), 1)", 1e-6);
}

#[test]
fn the_rarer_functions_have_bounds() {
    for formula in ["x^4/4!", "x*ncr(5, 2)/gcd(12, 18)", "fma(x, x, -3)", "root(x, 5)", "log(x, 3)"]
    {
        assert_bound::<f32>("x in 0.5..2", formula, 2e-6);
    }
    assert_bound::<f32>("x in 0.5..2", "round(x, 2)", 0.011);
    assert_bound::<f32>("x in 0.5..2; n in 0..4 step 1", "x/n!", 2e-7);
}

#[test]
fn a_constant_with_no_model_cannot_fail() {
    let analysis = analyze::<f32>("x in 1..2", "x/1.5!", 1);
    assert!(analysis.holds());
    assert_eq!(
        analysis.outputs()[0].error_bound(),
        Err("the analysis has no model of `factorial`")
    );
}

#[test]
fn the_range_is_close_where_terms_cancel() {
    let analysis = analyze::<f64>("u in 0..4", "(u + 1)^3 - u^3 - 3*u^2 - 2.999*u", 5);
    let range = analysis.outputs()[0].range().unwrap();
    assert!(*range.start() > 0.999 && *range.end() < 1.005, "{analysis}");
}

#[test]
fn an_input_is_found_at_which_rounding_flips_a_test() {
    let analysis = analyze::<f32>("p in 0..9; q in 0..9", "if(p*q < 7, 0, 100)", 2);
    assert_eq!(analysis.outputs()[0].error_seen(), Some(100.0));
}

/// Each `A` and `B` is an earlier value. The repeats make terms cancel, and guards match divisors.
#[rustfmt::skip]
const SHAPES: &[&str] = &[
    "A + B", "A - B", "A*B", "A/B", "A*A - 2*A*B", "A/(A + B)", "(A + B) - A", "A*(1 - A)", "-A", "abs(A) - A",
    "sqrt(A*A + B*B)", "sqrt(abs(A*B))", "pow(abs(A), 0.5)", "cbrt(A*B)", "sqrt(max(A, 0))", "sin(A) - A",
    "sqrt(sin(A - B)*sin(A - B))", "exp(A/9) - A", "atan2(A, B) - A", "sqrt(abs(A/B))", "min(A, B) - A",
    "if(A != 0, sin(A)/A, 1)", "if(abs(A - B) > 0.3, 1/(B - A), 0)", "if(A > B + 0.1, 1/(A - B), B - A)",
    "if(abs(A) <= 0.7, A, -A)", "if(A - 0.3 >= B, sqrt(A - B), A)", "fma(A, B, -A)", "fma(A, A, B)",
];
const MEP: &[&str] = &["root(A, 5)", "root(abs(A), 2.5)", "log(abs(A) + 0.1, 3)", "round(A, 1)"];
const CEXPR: &[&str] = &["fdim(A, B)", "copysign(A, B)", "ldexp(A, -3)"];
const ENDS: &[f32] = &[-7.0, -1.0, -0.3, 0.0, 1e-20, 0.001, 0.5, 1.0, 3.0, 40.0];

fn sheets() -> impl Strategy<Value = (String, [[f32; 2]; 2])> {
    select(vec![("mep", MEP), ("cexpr", CEXPR)]).prop_flat_map(|(language, own)| {
        let values =
            proptest::collection::vec((select([SHAPES, own, own].concat()), 0..9_usize), 1..4);
        let range = || [select(ENDS), select(ENDS)].prop_map(|[a, b]| [a.min(b), a.max(b)]);
        (values, [range(), range()]).prop_map(move |(values, ranges)| {
            let mut text = format!("language {language}\n");
            for (place, [low, high]) in ranges.iter().enumerate() {
                text += &format!("input v{place} in {low:e}..{high:e}\n");
            }
            for (place, (shape, other)) in (2..).zip(&values) {
                let [a, b] = [place - 1, other % place].map(|place| format!("v{place}"));
                text += &format!("v{place} = {}\n", shape.replace('A', &a).replace('B', &b));
            }
            (text + &format!("output r = v{}", values.len() + 1), ranges)
        })
    })
}

/// Returns the result, unless the run fails.
fn run<T: Number>(sheet: &Sheet, inputs: [T; 2]) -> Option<f64> {
    let [x, y] = inputs;
    let mut variables = [x, y, T::from_bool(false)];
    let calculator = sheet.compile::<T>(&Symbols::new()).unwrap();
    calculator.program().run_checked(&mut variables, true).ok().filter(|run| run.1.is_none())?;
    variables[2].real_value()
}

fn cases() -> u32 {
    std::env::var("SOUNDNESS_SECONDS").map_or(40, |seconds| 10 * seconds.parse::<u32>().unwrap())
}

proptest! {
    #![proptest_config(Config {
        cases: cases(),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 30,
        ..Config::default()
    })]

    /// A run in `f64` stands in for the real value of one in `f32`.
    #[test]
    fn no_run_passes_what_they_prove(
        (text, ranges) in sheets(),
        libm in select(Libm::ALL),
        shares in proptest::collection::vec([0.0..1.0_f32, 0.0..1.0_f32], 30),
    ) {
        let sheet = Sheet::parse(Language::Mep, &*text).unwrap();
        let analysis = sheet.analyze::<f32>(&Symbols::new(), &Question::new().libm(libm).effort(1)).unwrap();
        let output = &analysis.outputs()[0];
        let is_refuted = output.error_bound().is_err_and(|reason| reason.contains("further off"));
        prop_assert!(!is_refuted, "{text}\n{analysis}");
        for (round, shares) in shares.into_iter().enumerate() {
            let inputs = [0, 1].map(|side| {
                let [low, high] = ranges[side];
                (low + (high - low) * shares[side].powi([1, 1, 30][round % 3])).clamp(low, high)
            });
            let Some(actual) = run(&sheet, inputs) else {
                prop_assert!(!analysis.holds(), "it fails at {inputs:?}\n{text}\n{analysis}");
                continue;
            };
            let is_in_range = output.range().is_some_and(|range| range.contains(&actual));
            prop_assert!(is_in_range || !analysis.holds(), "it is {actual} at {inputs:?}\n{text}\n{analysis}");
            if let (Ok(bound), Some(real)) = (output.error_bound(), run(&sheet, inputs.map(f64::from))) {
                let error = (actual - real).abs();
                prop_assert!(error <= bound * 1.0001 + 1e-12, "it is off by {error} at {inputs:?}\n{text}\n{analysis}");
            }
        }
    }
}
