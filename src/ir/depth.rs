//! How deeply a tree nests, for a grammar whose brackets and signs are not known beforehand.

use super::{Ir, Meaning, NodeId, Notation, Tree};
use crate::diagnostic::Span;

impl Ir {
    /// The innermost part that holds more levels than `limit`. As in the built-in parsers, brackets,
    /// signs, scripts and operators that group to the right are levels, and a flat chain is not.
    pub(crate) fn first_deeper_than(&self, limit: usize) -> Option<Span> {
        match self {
            Self::Meaning(expression) => {
                let tree = &expression.tree;
                first_deeper(tree, limit, |node, place, child| match tree.kind(node) {
                    Meaning::Apply(_) if tree.children(node).len() == 1 => {
                        tree.span(node).start() < tree.span(child).start()
                    }
                    Meaning::Apply(_) => place > 0 && tree.kind(child) == tree.kind(node),
                    _ => true,
                })
            }
            Self::Notation(tree) => {
                first_deeper(tree, limit, |node, place, _| match tree.kind(node) {
                    Notation::Fence { .. }
                    | Notation::Group
                    | Notation::Radical
                    | Notation::Accent { .. }
                    | Notation::Style(_) => true,
                    Notation::Scripts { .. } => place > 0,
                    _ => false,
                })
            }
        }
    }
}

/// `nests` gets a node, and a child's place and the child.
fn first_deeper<K: Copy>(
    tree: &Tree<K>,
    limit: usize,
    nests: impl Fn(NodeId, usize, NodeId) -> bool,
) -> Option<Span> {
    let mut depths: Vec<usize> = Vec::with_capacity(tree.len());
    let too_deep = tree.ids().find(|&node| {
        let children = tree.children(node).iter().enumerate();
        let depth = children
            .map(|(place, &child)| depths[child.index()] + usize::from(nests(node, place, child)))
            .max();
        depths.push(depth.unwrap_or(0));
        depth > Some(limit)
    });
    too_deep.map(|node| tree.span(node))
}
