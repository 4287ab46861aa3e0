//! A tree stored in an arena. Children come before their parents, so passes are loops, and dropping
//! a tree does not recurse.

use std::num::NonZeroU32;
use std::vec::Drain;

use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(NonZeroU32);

impl NodeId {
    /// Stores the index plus 1, so that an `Option<NodeId>` is no larger than a `NodeId`.
    #[inline]
    fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A string in a tree's pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Text(Span);

#[derive(Clone, Debug)]
struct Node<K> {
    kind: K,
    span: Span,
    /// The end of this node's children in `Tree::children`. They start where the previous node's
    /// children end.
    children_end: u32,
}

/// A tree whose root is its last node. Builders may leave nodes that the root does not reach.
#[derive(Clone, Debug)]
pub(crate) struct Tree<K> {
    nodes: Vec<Node<K>>,
    children: Vec<NodeId>,
    pool: String,
    /// Each node's span in the text after macro expansion. Empty if no macros were expanded.
    expanded_spans: Vec<Span>,
    /// True for notation that was generated from a meaning tree, in which a product can be told
    /// from a call.
    pub is_typeset: bool,
}

impl<K: Copy> Tree<K> {
    /// Creates a tree with enough capacity for a typical formula of this many tokens.
    pub(crate) fn with_capacity(tokens: usize) -> Self {
        Self::with_pool(String::with_capacity(2 * tokens + 8), tokens)
    }

    /// Creates a tree whose string pool starts as a copy of `source`, so that [`part`](Self::part)
    /// can refer into it.
    #[inline]
    pub(crate) fn over(source: &str, tokens: usize) -> Self {
        Self::with_pool(source.to_owned(), tokens)
    }

    #[inline]
    fn with_pool(pool: String, tokens: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(tokens + 2),
            children: Vec::with_capacity(tokens + 2),
            pool,
            expanded_spans: Vec::new(),
            is_typeset: false,
        }
    }

    /// Returns a tree with no nodes and a copy of this tree's string pool, so that a [`Text`] from
    /// this tree names the same string in both.
    pub(crate) fn with_same_texts(&self) -> Self {
        Self { pool: self.pool.clone(), is_typeset: self.is_typeset, ..Self::with_capacity(0) }
    }

    #[inline]
    pub(crate) fn push(&mut self, kind: K, span: Span, children: &[NodeId]) -> NodeId {
        self.children.extend(children.iter().copied());
        self.nodes.push(Node { kind, span, children_end: self.children.len() as u32 });
        NodeId::at(self.nodes.len() - 1)
    }

    /// Adds a node whose span covers `span` and its first and last children.
    #[inline]
    pub(crate) fn push_over(&mut self, kind: K, span: Span, children: &[NodeId]) -> NodeId {
        self.push(kind, self.span_over(span, children), children)
    }

    #[inline]
    pub(super) fn span_over(&self, span: Span, children: &[NodeId]) -> Span {
        match (children.first(), children.last()) {
            (Some(&first), Some(&last)) => span.to(self.span(first)).to(self.span(last)),
            _ => span,
        }
    }

    /// Returns the span between two nodes, which is empty if they overlap.
    pub(crate) fn gap(&self, left: NodeId, right: NodeId) -> Span {
        let start = self.span(left).end();
        Span::new(start, self.span(right).start().max(start))
    }

    #[inline]
    pub(crate) fn intern(&mut self, text: &str) -> Text {
        let start = self.pool.len();
        match *text.as_bytes() {
            // Most texts are one letter or digit, for which calling `memcpy` would be most of the
            // cost.
            [only] => self.pool.push(char::from(only & 0x7F)),
            _ => self.pool.push_str(text),
        }
        Text(Span::new(start, self.pool.len()))
    }

    /// Returns a text with a suffix appended. It is extended in place if it is the last in the pool.
    pub(crate) fn with_suffix(&mut self, Text(span): Text, suffix: &str) -> Text {
        if span.end() < self.pool.len() {
            self.pool.extend_from_within(span.start()..span.end());
        }
        let start = self.pool.len() - (span.end() - span.start());
        self.pool.push_str(suffix);
        Text(Span::new(start, self.pool.len()))
    }

    /// Adds a node that holds a text and has no children.
    #[inline]
    pub(crate) fn leaf(&mut self, kind: impl FnOnce(Text) -> K, text: &str, span: Span) -> NodeId {
        let text = self.intern(text);
        self.push(kind(text), span, &[])
    }

    /// Adds a leaf that holds the source text at `span`, without copying it. The tree must come
    /// from [`over`](Self::over).
    #[inline]
    pub(crate) fn part(&mut self, kind: impl FnOnce(Text) -> K, span: Span) -> NodeId {
        self.push(kind(Text(span)), span, &[])
    }

    /// Maps each span from the text after macro expansion back to the text that the user wrote.
    pub(crate) fn map_spans(&mut self, origin: impl Fn(Span) -> Span) {
        self.expanded_spans = self.nodes.iter().map(|node| node.span).collect();
        self.nodes.iter_mut().for_each(|node| node.span = origin(node.span));
    }

    /// Returns a node's span in the text that the parser saw, which shows how its neighbours were
    /// spaced.
    pub(crate) fn parsed_span(&self, node: NodeId) -> Span {
        self.expanded_spans.get(node.index()).copied().unwrap_or(self.span(node))
    }

    pub(crate) fn set_kind(&mut self, node: NodeId, kind: K) {
        self.nodes[node.index()].kind = kind;
    }

    pub(crate) fn root(&self) -> NodeId {
        NodeId::at(self.nodes.len() - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Iterates over every node, children first.
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<K> {
        self.ids_from(0)
    }

    pub(crate) fn ids_from(
        &self,
        first: usize,
    ) -> impl DoubleEndedIterator<Item = NodeId> + use<K> {
        (first..self.nodes.len()).map(NodeId::at)
    }

    #[inline]
    pub(crate) fn kind(&self, node: NodeId) -> K {
        self.nodes[node.index()].kind
    }

    #[inline]
    pub(crate) fn span(&self, node: NodeId) -> Span {
        self.nodes[node.index()].span
    }

    #[inline]
    pub(crate) fn children(&self, node: NodeId) -> &[NodeId] {
        let start = node.index().checked_sub(1).map_or(0, |before| self.nodes[before].children_end);
        &self.children[start as usize..self.nodes[node.index()].children_end as usize]
    }

    #[inline]
    pub(crate) fn text(&self, text: Text) -> &str {
        text.0.of(&self.pool)
    }

    /// Computes a value for each node under `root` from its children's values, and returns the
    /// root's value.
    pub(crate) fn fold<V>(
        &self,
        root: NodeId,
        mut combine: impl FnMut(NodeId, Drain<'_, V>) -> V,
    ) -> V {
        let (mut values, mut open) = (Vec::new(), vec![(root, 0)]);
        while let Some((node, visited)) = open.pop() {
            if let Some(&child) = self.children(node).get(visited) {
                open.extend([(node, visited + 1), (child, 0)]);
            } else {
                let first = values.len() - visited;
                let value = combine(node, values.drain(first..));
                values.push(value);
            }
        }
        values.pop().expect("the root has a value")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Meaning, Notation};

    #[test]
    fn nodes_stay_small() {
        assert!(size_of::<Node<Meaning>>() <= 24);
        assert!(size_of::<Node<Notation>>() <= 28);
    }
}
