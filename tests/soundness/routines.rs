//! What the analysis assumes of each routine, and its own values of the functions.

use exprloom::analysis::{Libm, Question};
use exprloom::vm::{Number, Q16_16};
use exprloom::{Formula, Language, Options, Symbols};
use proptest::prelude::*;

use crate::config;
use crate::reference::Reference;

/// Returns the rows of the manual's table: names of functions, and their errors in each library.
fn stated_errors() -> Vec<(&'static str, Vec<Option<f64>>)> {
    let manual = include_str!("../../docs/math-libraries.md");
    let table = manual.lines().skip_while(|line| !line.starts_with("| Functions | `rust`")).skip(2);
    let row = |line: &'static str| {
        let mut cells = line.split('|').skip(1).map(str::trim);
        let names = cells.next().unwrap().trim_matches('`');
        // A cell may go on to give the error that was seen.
        let error = |cell: &str| cell.split(' ').next()?.parse().ok();
        (names, cells.map(error).collect())
    };
    let rows = Vec::from_iter(table.take_while(|line| line.starts_with('|')).map(row));
    assert!(!rows.is_empty(), "the manual has no table of errors");
    rows
}

#[test]
fn the_manual_states_what_is_assumed() {
    for (names, errors) in stated_errors() {
        for name in names.split(' ') {
            let formula = Formula::parse(Language::Mep, format!("{name}{}", arguments_of(name)));
            for (&libm, error) in Libm::ALL.iter().zip(&errors) {
                let question = Question::new().libm(libm).range("x", 0.5, 2).value("y", 1.5);
                let symbols = Symbols::new().variables(["x", "y"]);
                let analysis =
                    formula.as_ref().unwrap().analyze::<f32>(&symbols, &question.effort(0));
                let assumed = analysis.unwrap().assumptions().join("; ");
                let agrees = match error {
                    None => !assumed.contains(" ULP"),
                    Some(0.5) => assumed.contains("correctly rounded"),
                    Some(ulps) => assumed.contains(&format!(" {ulps} ULP")),
                };
                assert!(agrees, "the manual has {error:?} for {name} with libm {libm}: {assumed}");
            }
        }
    }
}

fn arguments_of(name: &str) -> &'static str {
    if matches!(name, "pow" | "hypot" | "atan2" | "atan2d") { "(x, y)" } else { "(x)" }
}

const FIXED: [(f64, &str); 2] = [(0.51, "sqrt sin cos exp ln log2 log10"), (1.1, "pow")];

fn check<T: Number>(
    table: &[(f64, &str)],
    [x, y]: [f64; 2],
    gap: fn(f64) -> f64,
) -> Result<(), TestCaseError> {
    let [Some(x), Some(y)] = [x, y].map(|value| T::parse(&format!("{value:.9e}"))) else {
        return Ok(());
    };
    let mut reference = Reference::new(256);
    let [exact_x, exact_y] = [&x, &y].map(|value| reference.exactly(value.real_value().unwrap()));
    for (allowed, name) in
        table.iter().flat_map(|(allowed, names)| names.split(' ').map(move |name| (allowed, name)))
    {
        let (options, written) = match name.strip_suffix('d') {
            Some(stem) => (Options::new(Language::Mep).degrees(true), stem),
            None => (Options::new(Language::CExpr), if name == "ln" { "log" } else { name }),
        };
        let arguments = arguments_of(name);
        let (formula, symbols) = (
            Formula::parse(options, format!("{written}{arguments}")).unwrap(),
            Symbols::new().variables(["x", "y"]),
        );
        let actual =
            formula.compile::<T>(&symbols).unwrap().run_finite(&mut [x.clone(), y.clone()]);
        let (Ok(actual), Some(ideal)) = (actual, reference.apply(name, &exact_x, &exact_y)) else {
            continue;
        };
        let actual = actual.real_value().unwrap();
        let error = reference.distance(&reference.exactly(actual), &ideal);
        let (unit, place) = (
            gap(reference.distance(&ideal, &reference.exactly(0.0))),
            format!("{name} of {} and {} in {}", x.display(), y.display(), T::TYPE),
        );
        prop_assert!(error <= allowed * unit + 1e-70, "{place} is off by {} gaps", error / unit);

        let question = Question::new().value("x", x.display()).value("y", y.display());
        let analysis = formula.analyze::<T>(&symbols, &question).unwrap();
        let bound = analysis.outputs()[0].error_bound().unwrap();
        let is_moderate = (1e-20..1e200).contains(&actual.abs());
        prop_assert!(bound >= error * (1.0 - 1e-12) - 1e-70, "{place}: {bound} for {error}");
        prop_assert!(bound <= error + 1e-4 * unit || !is_moderate, "{place}: {bound} for {error}");
    }
    Ok(())
}

fn argument() -> impl Strategy<Value = f64> {
    prop_oneof![
        -1.0..1.0,
        -10.0..10.0,
        0.99..1.01,
        0.0..700.0,
        (-12.0..9.0).prop_map(|tens| 10_f64.powf(tens))
    ]
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn each_routine_is_as_accurate_as_is_assumed(arguments in [argument(), argument()]) {
        let in_rust = stated_errors().into_iter().map(|(names, errors)| (errors[0].unwrap(), names));
        let floats = Vec::from_iter(in_rust);
        check::<f64>(&floats, arguments, |size| size.next_up() - size)?;
        check::<f32>(&floats, arguments, |size| f64::from((size as f32).next_up() - size as f32))?;
        check::<Q16_16>(&FIXED, arguments, |_| 1.0 / 65536.0)?;
    }
}
