//! Read-only views of a formula's trees, for back ends, linters and editors.

mod meaning;
mod notation;

use std::fmt;
use std::ops::Range;

pub use meaning::{MeaningKind, MeaningTree};
pub use notation::{NotationKind, NotationTree};

use super::{NodeId, Tree};

/// A tree whose nodes are shown with kinds of the type `K`.
trait View<'a, K>: Sync {
    fn kind(&'a self, node: NodeId) -> K;

    fn span(&self, node: NodeId) -> Range<usize>;

    fn children(&self, node: NodeId) -> &[NodeId];
}

/// A node of a [`MeaningTree`] or a [`NotationTree`].
///
/// A long sum is a tree as deep as the sum is long, so do not recurse through
/// [`children`](Self::children): use [`fold`](Self::fold) or [`walk`](Self::walk).
pub struct Node<'a, K> {
    tree: &'a dyn View<'a, K>,
    id: NodeId,
}

/// A step of [`Node::walk`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Visit<'a, K> {
    /// Comes before the node's children.
    Enter(Node<'a, K>),
    /// Comes after the node's children.
    Leave(Node<'a, K>),
}

impl<'a, K> Node<'a, K> {
    /// Returns the kind of the node.
    pub fn kind(self) -> K {
        self.tree.kind(self.id)
    }

    /// Returns the range of bytes in the formula's [source](crate::Formula::source) that the node
    /// came from.
    pub fn span(self) -> Range<usize> {
        self.tree.span(self.id)
    }

    /// Returns the node's children, in order.
    pub fn children(self) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator {
        self.tree.children(self.id).iter().map(move |&id| Self { id, ..self })
    }

    /// Enters and leaves this node and each one under it, from left to right.
    pub fn walk(self) -> impl Iterator<Item = Visit<'a, K>> {
        let mut pending = vec![Visit::Enter(self)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(node) = visit {
                pending.push(Visit::Leave(node));
                pending.extend(node.children().rev().map(Visit::Enter));
            }
            Some(visit)
        })
    }

    /// Computes a value for each node from the values of its children, and returns this node's value.
    pub fn fold<V>(self, mut combine: impl FnMut(Self, Vec<V>) -> V) -> V {
        let mut values = Vec::new();
        for visit in self.walk() {
            if let Visit::Leave(node) = visit {
                let children = values.drain(values.len() - node.children().len()..).collect();
                values.push(combine(node, children));
            }
        }
        values.pop().expect("the walk leaves this node last")
    }
}

fn root<'a, K, Kind: Copy>(view: &'a impl View<'a, K>, tree: &Tree<Kind>) -> Node<'a, K> {
    Node { tree: view, id: tree.root() }
}

impl<K> Clone for Node<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Node<'_, K> {}

impl<K: fmt::Debug> fmt::Debug for Node<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("kind", &self.kind())
            .field("span", &self.span())
            .finish_non_exhaustive()
    }
}
