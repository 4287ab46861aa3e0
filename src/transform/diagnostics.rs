//! The messages that say why a formula cannot be transformed.

use crate::diagnostic::wording::{closest, quote};
use crate::diagnostic::{Code, Diagnostic, Report, Span};
use crate::ir::functions::Function;
use crate::ir::{Expression, Meaning, NodeId, sign};
use crate::operation::Operation;
use crate::vm::Builtin as B;

pub(super) fn unwritable(report: &mut Report, span: Span, what: &str) {
    report.add(Code::NotTransformable, span, |d| {
        d.says(format!("a transformed formula cannot hold {what}"), "MEP has no way to write this")
    });
}

pub(crate) fn no_such_variable<'a>(
    report: &mut Report,
    whole: Span,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) {
    // Several names may be missing. `Report::add` would drop all but one, since they share a span.
    let warning = Diagnostic::new(
        Code::Unused,
        report.source().clone(),
        format!("the formula has no variable {}", quote(name)),
    )
    .with_label(whole, "does not depend on it");
    report.push(match closest(name, known) {
        Some(guess) => warning.with_help(format!("did you mean {}?", quote(guess))),
        None => warning,
    });
}

pub(super) fn no_derivative(
    report: &mut Report,
    expression: &Expression,
    node: NodeId,
    variable: &str,
) {
    let (tree, variable) = (&expression.tree, quote(variable));
    report.add(Code::NoDerivative, tree.span(node), |d| {
        let label = format!("depends on {variable}");
        match tree.kind(node) {
            Meaning::Call(name) => d
                .says(format!("the derivative of {} is not known", quote(tree.text(name))), label)
                .with_help("only a function that is defined by a formula has one"),
            Meaning::Apply(operation) => {
                let name = quote(sign(operation, expression.vocabulary.signs));
                let has_rule =
                    Function::of(operation).is_some_and(|function| function.derivative.is_some());
                let d = match has_rule {
                    true => d.says(format!("{name} has no derivative in this argument"), label),
                    false => {
                        d.says(format!("{name} has no derivative: it is discontinuous"), label)
                    }
                };
                match operation {
                    _ if operation.compares() => {
                        d.with_help("for a derivative on each side of the jump, write it with `if`")
                    }
                    Operation::Builtin(B::SIGN) => d.with_help(
                        "for a derivative on each side of zero, write `if(x < 0, -1, 1)`",
                    ),
                    _ => d,
                }
            }
            _ => d
                .says("an assignment has no value, and so no derivative", "the last statement")
                .with_help("end with the value to differentiate"),
        }
    });
}

pub(super) fn whole_number_arithmetic(report: &mut Report, span: Span) {
    report.add(Code::NoDerivative, span, |d| {
        d.says(
            "on integers this rounds down, which a derivative would not",
            "both operands may be integers",
        )
        .with_help("make one a float, as in `1.0` or `double($n)`")
    });
}

pub(super) fn isolated_point(report: &mut Report, test: Span, variable: &str) {
    report.add(Code::SurprisingReading, test, |d| {
        d.says(
            format!("the derivative may be wrong where this singles out a value of {}", quote(variable)),
            "a branch holds at one point",
        )
        .with_help(
            "a branch's own slope is used there; give it an interval, and the first terms of the series",
        )
    });
}
