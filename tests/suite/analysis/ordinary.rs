//! Measures how useful the proofs are on formulas that people write every day.

use exprloom::NumberVisitor;
use exprloom::analysis::{Analysis, Question};
use exprloom::vm::{Number, NumberType};

use super::of_sheet;

/// This is a twentieth of the default, which keeps the test quick and makes it stricter.
const EFFORT: u32 = 5;
const MOST_WEAK: usize = 2;

struct Analyze(String);

impl NumberVisitor for Analyze {
    type Output = Analysis;

    fn visit<T: Number>(self) -> Analysis {
        of_sheet::<T>(&self.0, &Question::new().effort(EFFORT))
    }
}

/// Says what is weak about the proof of one line of the list, if anything is.
fn weakness(line: &str) -> Option<String> {
    let [name, number_type, inputs, formula] = Vec::from_iter(line.split(" | "))[..] else {
        panic!("{line} does not have four fields");
    };
    let inputs = String::from_iter(inputs.split("; ").map(|input| format!("input {input}\n")));
    let sheet = Analyze(format!("{inputs}output result = {formula}"));

    let analysis = NumberType::from_name(number_type).unwrap().visit(sheet).unwrap();
    let output = &analysis.outputs()[0];
    let seen = output.error_seen().unwrap_or(0.0);
    match (analysis.faults().iter().find(|fault| fault.input().is_none()), output.error_bound()) {
        (Some(fault), _) => Some(format!("{name}: perhaps {}", fault.kind())),
        (None, Err(reason)) => Some(format!("{name}: unknown, as {reason}")),
        (None, Ok(bound)) => {
            (bound > 100.0 * seen).then(|| format!("{name}: {bound:e} for an error of {seen:e}"))
        }
    }
}

#[test]
fn nearly_all_get_a_close_bound() {
    let lines = include_str!("ordinary.txt").lines().filter(|line| !line.starts_with('#'));
    assert_eq!(lines.clone().count(), 30);
    let weak = Vec::from_iter(lines.filter_map(weakness));
    println!("{weak:#?}");
    assert!(weak.len() <= MOST_WEAK);
}
