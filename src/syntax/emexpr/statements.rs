//! Warns of statements whose author probably expected a value.

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::ir::{Expression, Meaning, NodeId};

/// Returns true if a node refers to one of the caller's variables or functions.
fn is_callers(Expression { tree, vocabulary, .. }: &Expression, node: NodeId) -> bool {
    matches!(tree.kind(node), Meaning::Name(name) | Meaning::Call(name)
        if vocabulary.find(tree.text(name), tree.children(node).len()).is_none())
}

/// Warns of `cpu = 90` as a whole formula, which is how many rule languages write a test.
pub(super) fn check_lone_assignment(expression: &Expression, code: &str, report: &mut Report) {
    let (tree, root) = (&expression.tree, expression.tree.root());
    let Meaning::Assign(name) = tree.kind(root) else { return };
    if code.contains(';') || report.has_errors() || tree.ids().any(|n| is_callers(expression, n)) {
        return;
    }
    let Some(sign) = code.find('=').map(|at| Span::new(at, at + 1)) else { return };
    report.add(Code::LoneAssignment, tree.span(root), |d| {
        d.says(
            format!("this sets {}, and does not test it", quote(tree.text(name))),
            "reads no variable",
        )
        .with_help("to compare, write `==`; to assign, end the statement with `;`")
        .with_fix(sign, "==")
    });
}

/// Warns of `a; a = 0`, which returns `a` in languages where the result need not be the last
/// statement.
pub(super) fn check_unused_value(expression: &Expression, report: &mut Report) {
    let (tree, root) = (&expression.tree, expression.tree.root());
    let assigns = |node: NodeId| matches!(tree.kind(node), Meaning::Assign(_));
    let (Meaning::Sequence, [earlier @ .., last]) = (tree.kind(root), tree.children(root)) else {
        return;
    };
    if !assigns(*last) || report.has_errors() {
        return;
    }
    for &statement in earlier.iter().filter(|&&statement| !assigns(statement)) {
        let may_have_effect = tree.fold(statement, |node, mut children| {
            let is_call = matches!(tree.kind(node), Meaning::Call(_));
            children.any(|has_effect| has_effect) || (is_call && is_callers(expression, node))
        });
        if !may_have_effect {
            report.add(Code::SurprisingReading, tree.span(statement), |d| {
                d.says("this value is not the formula's result", "calculated, and then dropped")
                    .with_help("only the last statement gives a result; move this one there")
            });
        }
    }
}
