//! Tests what is said of a sheet's states, and holds the error that builds up to long runs.

use exprloom::analysis::Question;
use exprloom::vm::{Number, Q16_16};
use exprloom::{Language, Sheet, Symbols};

use super::of_sheet;

const SLOW_FILTER: &str = "input x in 0..2\nstate s = 0 in 0..2
output y = s + (x - s)/1024\nnext s = clamp(y, 0, 2)";
const SECOND_ORDER: &str = "input x in -1..1\nstate a = 0 in -9..9\nstate b = 0 in -9..9
output y = 0.01*x + 1.7*a - 0.73*b\nnext a = y\nnext b = a";
const INTEGRATOR: &str = "input x in -1..1\nstate s = 0 in -50..50
output y = s\nnext s = clamp(s + 0.1*x, -50, 50)";

fn quick() -> Question {
    Question::new().effort(1)
}

/// Returns `y` after each of many runs with the same input.
fn outputs<T: Number>(text: &str, x: &str) -> Vec<f64> {
    let calculator =
        Sheet::parse(Language::Mep, text).unwrap().compile::<T>(&Symbols::new()).unwrap();
    let program = calculator.program();
    let place = |name: &str| program.variables().position(|each| each == name).unwrap();
    let mut variables = vec![T::from_bool(false); program.variables().len()];
    variables[place("x")] = T::parse(x).unwrap();
    let run = |_| {
        program.run(&mut variables).unwrap();
        variables[place("y")].real_value().unwrap()
    };
    (0..12_000).map(run).collect()
}

/// Runs in `f64` stand in for the real formula, so the inputs are exact in every type.
#[track_caller]
fn assert_holds_in_long_runs<T: Number>(text: &str, most_slack: f64) {
    let analysis = of_sheet::<T>(text, &quick());
    let bound = analysis.outputs()[0].long_run_bound().unwrap().unwrap();
    let errors = ["0.015380859375", "0.375", "0.8125", "1"].into_iter().flat_map(|x| {
        outputs::<T>(text, x).into_iter().zip(outputs::<f64>(text, x)).map(|(a, b)| (a - b).abs())
    });
    let worst = errors.fold(0.0, f64::max);
    assert!(worst <= bound && bound <= most_slack * worst, "{worst}\n{analysis}");
}

#[test]
fn the_error_that_builds_up_is_bounded_closely() {
    assert_holds_in_long_runs::<Q16_16>(SLOW_FILTER, 1.1);
    assert_holds_in_long_runs::<f32>(SLOW_FILTER, 10.0);
    assert_holds_in_long_runs::<Q16_16>(SECOND_ORDER, 30.0);
    let curved = "input x in 0..1\nstate s = 0 in 0..2\noutput y = 3*s\nnext s = 0.9*sin(s/2) + x";
    assert_holds_in_long_runs::<f32>(curved, 30.0);
}

#[test]
fn feedback_that_does_not_contract_has_no_bound_unless_it_is_exact() {
    let bound = |text: &str| {
        let analysis = of_sheet::<Q16_16>(text, &quick());
        analysis.outputs()[0].long_run_bound().map(Result::ok)
    };
    assert_eq!(bound(INTEGRATOR), Some(None));
    assert_eq!(bound(&INTEGRATOR.replace("0.1*x", "x")), Some(Some(0.0)));
    // The state settles, but its small error can flip the output.
    assert_eq!(bound(&SLOW_FILTER.replace("output y", "output on = s > 1\ny")), Some(None));
    // Each run is exact, but the first value is not.
    let start = bound("state s = 0.1 in 0..1\noutput y = s\nnext s = 1 - s");
    assert_ne!(start, Some(Some(0.0)));
    assert_eq!(bound("input x in 0..1\noutput y = x/3"), None);
}

#[test]
fn a_limit_warns_of_states_but_judges_one_run() {
    let warnings = |text, limit| {
        let analysis = of_sheet::<Q16_16>(text, &quick().max_error(limit));
        assert!(analysis.holds());
        Vec::from_iter(analysis.warnings().iter().map(|warning| warning.message().to_owned()))
    };
    assert!(warnings(SLOW_FILTER, 0.02).is_empty());
    assert!(
        warnings(SLOW_FILTER, 0.001)[0]
            .starts_with("`y` may be off by 0.0157 in q16.16 after many")
    );
    let both = warnings(INTEGRATOR, 1e-6);
    assert!(both[0].starts_with("`y` has no known bound in q16.16 after many runs"));
    assert!(both[1].starts_with("the next `s` may be off by"));
}

#[test]
fn wider_ranges_are_advised_only_where_they_can_help() {
    let advice = |text: &str| of_sheet::<f32>(text, &quick()).faults()[0].advice().to_owned();
    assert!(advice(SECOND_ORDER).contains("stable, but"));
    assert!(
        advice(&INTEGRATOR.replace("clamp(s + 0.1*x, -50, 50)", "s + x"))
            .contains("a wider range too")
    );
    assert!(
        advice(&INTEGRATOR.replace("clamp(s + 0.1*x, -50, 50)", "0.99*s + x")).contains("or widen")
    );
    let clamped = SECOND_ORDER.replace("next a = y", "next a = clamp(y, -9, 9)");
    assert!(of_sheet::<f32>(&clamped, &quick()).holds());
}
