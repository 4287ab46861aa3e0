//! Runs a sheet's examples.

use std::cell::OnceCell;

use super::entry::{Example, Setting};
use super::{Calculator, Sheet, build};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::graph::Pool;
use crate::ir::Numeral;
use crate::symbols::Symbols;
use crate::vm::Number;

/// Runs an example and reports any mismatch. Returns the calculated value for each expected one, or
/// `None` if the run failed.
pub(super) fn run<T: Number>(
    example: &Example,
    mut calculator: Calculator<T>,
    symbols: &Symbols<T>,
    report: &mut Report,
) -> Option<Vec<Option<T>>> {
    let mut given = Vec::new();
    for Setting { name, value, .. } in &example.given {
        let mut pool = Pool::<T>::new(&[]);
        let value = build::value_of(value, &mut pool, report)?;
        calculator.set(name, pool.get(value).clone()).ok()?;
        given.push((name.as_str(), pool.get(value).clone()));
    }
    if let Some(input) = calculator.missing_inputs().next() {
        report.add(Code::FailedExample, example.span, |d| {
            d.says(
                format!("the example gives no value for {}", quote(&input.name)),
                "cannot be run",
            )
            .with_help("add one, or give the input a default")
        });
        return None;
    }
    match calculator.run() {
        Ok(warnings) => warnings
            .into_iter()
            .for_each(|warning| report.push(warning.with_label(example.span, "in this example"))),
        Err(error) => {
            report.add(Code::FailedExample, example.span, |d| {
                let (fault, message) =
                    (error.first(), format!("the example fails: {}", error.first().message()));
                let d = fault.labels().iter().fold(d.says(message, "has no result"), |d, label| {
                    d.with_label(label.range(), label.message())
                });
                fault
                    .help()
                    .filter(|_| fault.remedy().is_none())
                    .into_iter()
                    .fold(d, Diagnostic::with_help)
            });
            return None;
        }
    }
    // A value that is not an output has no variable, so checking it takes a second run that records
    // every value.
    let (contents, worked) = (&calculator.contents, OnceCell::new());
    let inner_value = |name: &str| {
        let run = || Sheet(contents.clone()).run_for_values(symbols, &given, false).ok();
        worked.get_or_init(run).as_ref()?.number::<T>(contents.entries.get(name)?)
    };
    let results = example.expected.iter().map(|Setting { name, span, value }| {
        let actual = calculator.get(name).cloned().or_else(|| inner_value(name));
        let tolerance =
            example.within.as_ref().map_or_else(|| half_last_digit(value), Numeral::real);
        if !actual.as_ref().is_some_and(|actual| is_close(actual, value, tolerance)) {
            report.add(Code::FailedExample, span.to(value.span), |d| {
                let actual = actual
                    .as_ref()
                    .map_or("not defined".to_owned(), |actual| actual.display().to_string());
                d.says(
                    format!("{} is {actual} in {}, not {}", quote(name), T::TYPE, value.text),
                    format!("may differ by {:.6}", tolerance.display()),
                )
                .with_help("fix the formula or the example; `within` sets the tolerance")
            });
        }
        actual
    });
    Some(results.collect())
}

/// Returns half a unit in the numeral's last written digit: 0.005 for `3.14`.
fn half_last_digit(numeral: &Numeral) -> f64 {
    let (digits, exponent) = numeral.text.split_once(['e', 'E']).unwrap_or((&numeral.text, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let place = exponent.parse::<i64>().unwrap_or(0).saturating_sub(decimals as i64 + 1);
    format!("5e{place}").parse().unwrap_or(0.0)
}

fn is_close<T: Number>(actual: &T, expected: &Numeral, tolerance: f64) -> bool {
    // Compare integers exactly, since an `f64` would lose the last digits of a large one.
    if let (Ok(actual), Ok(expected)) =
        (actual.display().to_string().parse::<i128>(), expected.text.parse::<i128>())
    {
        return actual.abs_diff(expected) as f64 <= tolerance;
    }
    let rounding = f64::EPSILON * expected.real().abs();
    expected.real().is_finite()
        && actual
            .real_value()
            .is_some_and(|actual| (actual - expected.real()).abs() <= tolerance + rounding)
}
