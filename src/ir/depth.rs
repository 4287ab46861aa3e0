//! Measures how deeply a tree nests, for a user's grammar, whose brackets and operators are not
//! known in advance.

use super::{Ir, Meaning, NodeId, Notation, Tree};
use crate::diagnostic::Span;

impl Ir {
    /// Returns the span of the innermost node that nests deeper than `limit`. As in the built-in
    /// parsers, brackets, prefix operators, scripts and right-associative operators each add a
    /// level, and a flat chain does not.
    pub(crate) fn first_deeper_than(&self, limit: usize) -> Option<Span> {
        match self {
            Self::Meaning(expression) => {
                let tree = &expression.tree;
                first_deeper(tree, limit, |node, index, child| match tree.kind(node) {
                    Meaning::Apply(_) if tree.children(node).len() == 1 => {
                        tree.span(node).start() < tree.span(child).start()
                    }
                    Meaning::Apply(_) => index > 0 && tree.kind(child) == tree.kind(node),
                    _ => true,
                })
            }
            Self::Notation(tree) => {
                first_deeper(tree, limit, |node, index, _| match tree.kind(node) {
                    Notation::Fence { .. }
                    | Notation::Group
                    | Notation::Radical
                    | Notation::Accent { .. }
                    | Notation::Style(_) => true,
                    Notation::Scripts { .. } => index > 0,
                    _ => false,
                })
            }
        }
    }
}

/// Returns the first node that nests deeper than `limit`. `nests(node, index, child)` says whether
/// that child adds a level.
fn first_deeper<K: Copy>(
    tree: &Tree<K>,
    limit: usize,
    nests: impl Fn(NodeId, usize, NodeId) -> bool,
) -> Option<Span> {
    let mut depths: Vec<usize> = Vec::with_capacity(tree.len());
    let too_deep = tree.ids().find(|&node| {
        let children = tree.children(node).iter().enumerate();
        let depth = children
            .map(|(index, &child)| depths[child.index()] + usize::from(nests(node, index, child)))
            .max();
        depths.push(depth.unwrap_or(0));
        depth > Some(limit)
    });
    too_deep.map(|node| tree.span(node))
}
