//! Puts other names, or whole formulas, in place of variables.

use std::collections::{HashMap, HashSet};

use super::{Growth, name_of, own_spelling};
use crate::diagnostic::{Report, Span};
use crate::ir::{Expression, Meaning, NodeId, Tree, Vocabulary};
use crate::options::Options;

pub(crate) enum Replacement<'a> {
    Variable(&'a str),
    Formula(Expression),
}

/// Replaces all the variables simultaneously, so names inside a replacement are not replaced again.
pub(crate) fn substitute(
    expression: &Expression,
    replacements: &[(&str, Replacement<'_>)],
    options: &Options,
    report: &mut Report,
) -> Option<Expression> {
    let (original, mut vocabulary) = (&expression.tree, expression.vocabulary);
    let mut by_name = HashMap::new();
    for (name, replacement) in replacements {
        let weight = match replacement {
            Replacement::Variable(name) => 1 + name.len() / 32,
            Replacement::Formula(Expression { tree, vocabulary: own, .. }) => {
                vocabulary.has_typed_numbers |= own.has_typed_numbers;
                vocabulary.constants_yield &= own.constants_yield;
                tree.total_weight()
            }
        };
        by_name.insert(own_spelling(expression, name), (replacement, weight));
    }
    let replacement = |node| name_of(original, node).and_then(|name| by_name.get(name));
    let weights =
        original.ids().map(|node| replacement(node).map_or(original.weight(node), |found| found.1));
    let growth = Growth::from(original, original.span(original.root()), options);
    growth.allows(weights.fold(0, usize::saturating_add), report).then_some(())?;

    let mut tree = Tree::with_capacity(original.len());
    original.fold(original.root(), |node, children| {
        let span = original.span(node);
        match replacement(node) {
            None => copy(original, node, children.as_slice(), span, &mut tree),
            Some((Replacement::Variable(name), _)) => tree.variable(name, span),
            Some((Replacement::Formula(Expression { tree: inner, .. }), _)) => inner
                .fold(inner.root(), |node, children| {
                    copy(inner, node, children.as_slice(), span, &mut tree)
                }),
        }
    });
    keep_constants(&mut tree);
    Some(Expression::new(tree, vocabulary))
}

fn copy(
    from: &Tree<Meaning>,
    node: NodeId,
    children: &[NodeId],
    span: Span,
    to: &mut Tree<Meaning>,
) -> NodeId {
    let kind = match from.kind(node) {
        Meaning::Number(text) => Meaning::Number(to.intern(from.text(text))),
        Meaning::Name(text) => Meaning::Name(to.intern(from.text(text))),
        Meaning::Variable(text) => Meaning::Variable(to.intern(from.text(text))),
        Meaning::Call(text) => Meaning::Call(to.intern(from.text(text))),
        operation => operation,
    };
    to.push(kind, span, children)
}

/// Turns constants into explicit operations where needed, so that a variable just renamed to `e`
/// does not shadow the constant.
fn keep_constants(tree: &mut Tree<Meaning>) {
    let variables = tree.ids().filter(|&node| matches!(tree.kind(node), Meaning::Variable(_)));
    let variables: HashSet<&str> = variables.filter_map(|node| name_of(tree, node)).collect();
    let hidden = tree.ids().filter_map(|node| match tree.kind(node) {
        Meaning::Name(name) if variables.contains(tree.text(name)) => {
            Some((node, Vocabulary::MEP.find(tree.text(name), 0)?))
        }
        _ => None,
    });
    for (node, constant) in Vec::from_iter(hidden) {
        tree.set_kind(node, Meaning::Apply(constant));
    }
}
