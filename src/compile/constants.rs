//! Warns of constant parts that can never succeed, or that the number type gets badly wrong.

use super::Checked;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Remedy, Report};
use crate::graph::{Folder, Kind, Known, Pool};
use crate::ir::NodeId;
use crate::operation::Operation;
use crate::vm::{Fault, Number, NumberType};

/// Whether a constant is off by more than 1%, which gets a warning.
pub(crate) fn is_far_off(actual: f64, ideal: f64) -> bool {
    (actual - ideal).abs() > 0.01 * ideal.abs()
}

pub(super) fn check(checked: &Checked<'_>, report: &mut Report) {
    let Checked { folder, known, .. } = checked;
    let number_type = folder.numbers.number_type();
    // Tcl's parser warns of its own integer division.
    let may_be_inexact = !matches!(number_type, NumberType::F64 | NumberType::COMPLEX)
        && !folder.module.vocabulary().has_typed_numbers;
    if !may_be_inexact && !known.iter().any(|known| matches!(known, Known::Fails(_))) {
        return;
    }
    let is_reached = reached(checked);
    for id in checked.body.nodes.ids().filter(|id| is_reached[id.index()]) {
        if let Known::Fails(fault) = known[id.index()] {
            let (source, span) = checked.graph.files.locate(checked.body.nodes.span(id));
            report.add_in(source, Code::AlwaysFails, span, |d| always_fails(d, fault, number_type));
        }
    }
    if may_be_inexact {
        check_accuracy(checked, &is_reached, report);
    }
}

/// Returns, for each node, whether a result depends on it outside the branches that are never taken.
fn reached(Checked { folder, body, known, .. }: &Checked<'_>) -> Vec<bool> {
    let mut is_reached = vec![false; known.len()];
    for (id, kind, operands) in body.iter().rev() {
        if is_reached[id.index()] || body.result == Some(id) || matches!(kind, Kind::Assign(..)) {
            is_reached[id.index()] = true;
            let condition = (kind == Kind::EndIf).then(|| known[operands[0].index()].constant());
            let truth = condition.flatten().and_then(|condition| folder.numbers.is_true(condition));
            let skipped = truth.map(|truth| if truth { 2 } else { 1 });
            for (place, operand) in operands.iter().enumerate() {
                is_reached[operand.index()] |= skipped != Some(place);
            }
        }
    }
    is_reached
}

/// Works each constant out in `f64` too, and compares the two where its error would spread: in a
/// product, or beside a variable. A constant that is only printed shows its own error.
fn check_accuracy(checked: &Checked<'_>, is_reached: &[bool], report: &mut Report) {
    let Checked { folder, body, known, .. } = checked;
    let actual = |id: NodeId| folder.numbers.real(known[id.index()].constant()?);
    let mut doubles = Pool::<f64>::new(&[]);
    let mut ideals: Vec<Known> = Vec::with_capacity(known.len());
    for (id, kind, operands) in body.iter() {
        let is_constant = known[id.index()].constant().is_some();
        for (place, &operand) in operands.iter().enumerate().filter(|_| is_reached[id.index()]) {
            let spreads = match kind {
                Kind::Apply(Operation::Multiply | Operation::Juxtapose) => true,
                Kind::Apply(Operation::Divide | Operation::Power) | Kind::LiteralPower => {
                    place == 1 || !is_constant
                }
                _ => !is_constant,
            };
            let ideal = ideals[operand.index()].constant().map(|ideal| *doubles.get(ideal));
            let (true, Some(ideal), Some(actual)) = (spreads, ideal, actual(operand)) else {
                continue;
            };
            // A mask that is rounded at all is another mask.
            let is_mask = matches!(kind, Kind::Apply(operation) if operation.is_bitwise());
            if ideal != 0.0 && (is_far_off(actual, ideal) || (is_mask && actual != ideal)) {
                warn_of_inexact(checked, operand, [actual, ideal], report);
                // One warning is enough for all that follows from it.
                ideals[operand.index()] = Known::Constant(doubles.add(actual));
            }
        }
        let ideal = is_constant.then(|| {
            let mut folder = Folder::of_one_body(folder.module, &mut doubles);
            // The advice that goes with the warning does not suit a table, so that counts as exact.
            let is_table = matches!(kind, Kind::Table(_));
            let ideal = folder.fold_node(&body.nodes, id, &ideals).constant().filter(|_| !is_table);
            ideal.or_else(|| Some(doubles.add(actual(id)?)))
        });
        ideals.push(ideal.flatten().map_or(Known::Varies, Known::Constant));
    }
}

fn warn_of_inexact(
    checked: &Checked<'_>,
    mut id: NodeId,
    [actual, ideal]: [f64; 2],
    report: &mut Report,
) {
    let (nodes, number_type) = (&checked.body.nodes, checked.folder.numbers.number_type());
    while let Kind::Hold | Kind::EndValue(_) = nodes.kind(id).kind {
        id = nodes.children(id)[0];
    }
    let (source, span) = checked.graph.files.locate(nodes.span(id));
    report.add_in(source, Code::InexactConstant, span, |d| {
        let text = quote(span.of(source.text()));
        let per_cent = (actual / ideal - 1.0) * 100.0;
        let [actual, ideal] = [&actual, &ideal].map(f64::display);
        let d = if per_cent.abs() < 1.0 {
            d.says(format!("{text} is {actual} in {number_type}"), "has other bits")
        } else {
            let side = if per_cent < 0.0 { "small" } else { "large" };
            let label = match per_cent.abs() {
                ..=100.0 => format!("{:.2}% too {side}", per_cent.abs().display()),
                _ => "far off".to_owned(),
            };
            let help = match nodes.kind(id).kind {
                Kind::Apply(Operation::Divide) => "multiply first, and divide last",
                _ => "divide by its inverse, or work in other units",
            };
            d.says(format!("{text} is {actual:.4} in {number_type}, not {ideal:.4}"), label)
                .with_help(help)
        };
        d.with_remedy(Remedy::WidenNumberType)
    });
}

fn always_fails(d: Diagnostic, fault: Fault, number_type: NumberType) -> Diagnostic {
    match fault {
        Fault::DivisionByZero => d.says("this always divides by zero", "never has a value"),
        Fault::Overflow => d
            .says(format!("this never fits {number_type}"), "always too large")
            .with_remedy(Remedy::WidenNumberType),
        _ => d.says("this never has a finite value", "not defined for these constants"),
    }
}
