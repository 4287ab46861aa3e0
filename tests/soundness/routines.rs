//! What the analysis assumes of each routine, and its own values of the functions.

use exprloom::analysis::Question;
use exprloom::vm::{Number, Q16_16};
use exprloom::{Formula, Language, Options, Symbols};
use proptest::prelude::*;

use crate::config;
use crate::reference::Reference;

/// By the error that `docs/analysis.md` states, in gaps between floats.
const FLOATS: [(f64, &str); 4] = [
    (0.5, "sqrt"),
    (1.5, "sin cos tan asin acos atan cbrt hypot exp exp2 expm1 ln log2 log10 log1p pow"),
    (4.5, "atan2 sinh cosh tanh asinh acosh atanh"),
    (8.0, "sind cosd tand asind acosd atand"),
];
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
        let arguments = if matches!(name, "pow" | "hypot" | "atan2") { "(x, y)" } else { "(x)" };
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
        check::<f64>(&FLOATS, arguments, |size| size.next_up() - size)?;
        check::<f32>(&FLOATS, arguments, |size| f64::from((size as f32).next_up() - size as f32))?;
        check::<Q16_16>(&FIXED, arguments, |_| 1.0 / 65536.0)?;
    }
}
