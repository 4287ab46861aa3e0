//! The arena. Children come before their parents, so passes are loops and dropping is flat.

use std::num::NonZeroU32;
use std::vec::Drain;

use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(NonZeroU32);

impl NodeId {
    /// It counts from 1, so that an `Option` of one is no larger.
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
    /// The node's children end here in the tree's list, and start where the last node's end.
    children_end: u32,
}

/// Builders may leave nodes that the root does not reach. The root is the last node.
#[derive(Clone, Debug)]
pub(crate) struct Tree<K> {
    nodes: Vec<Node<K>>,
    children: Vec<NodeId>,
    pool: String,
    /// If macros were written out, each node's span in what that gave.
    expanded_spans: Vec<Span>,
    /// For notation that was made from a meaning, so that a product can be told from a call.
    pub is_typeset: bool,
}

impl<K: Copy> Tree<K> {
    /// Reserves enough that a typical formula of this many tokens never grows it.
    pub(crate) fn with_capacity(tokens: usize) -> Self {
        Self::with_pool(String::with_capacity(2 * tokens + 8), tokens)
    }

    /// The same, for a tree most of whose texts are [parts](Self::part) of `source`.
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

    /// An empty tree in which this one's `Text`s are valid.
    pub(crate) fn with_same_texts(&self) -> Self {
        Self { pool: self.pool.clone(), is_typeset: self.is_typeset, ..Self::with_capacity(0) }
    }

    #[inline]
    pub(crate) fn push(&mut self, kind: K, span: Span, children: &[NodeId]) -> NodeId {
        self.children.extend(children.iter().copied());
        self.nodes.push(Node { kind, span, children_end: self.children.len() as u32 });
        NodeId::at(self.nodes.len() - 1)
    }

    /// A node whose span covers `span` and its first and last children.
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
            // Most are one letter or digit, for which a call to `memcpy` is the larger part.
            [only] => self.pool.push(char::from(only & 0x7F)),
            _ => self.pool.push_str(text),
        }
        Text(Span::new(start, self.pool.len()))
    }

    /// Adds to a text; in place, if it is the pool's last.
    pub(crate) fn lengthen(&mut self, Text(span): Text, suffix: &str) -> Text {
        if span.end() < self.pool.len() {
            self.pool.extend_from_within(span.start()..span.end());
        }
        let start = self.pool.len() - (span.end() - span.start());
        self.pool.push_str(suffix);
        Text(Span::new(start, self.pool.len()))
    }

    /// A node that holds a text and has no children.
    #[inline]
    pub(crate) fn leaf(&mut self, kind: impl FnOnce(Text) -> K, text: &str, span: Span) -> NodeId {
        let text = self.intern(text);
        self.push(kind(text), span, &[])
    }

    /// The same, for a tree that was made [`over`](Self::over) a source, whose text at `span` it holds.
    #[inline]
    pub(crate) fn part(&mut self, kind: impl FnOnce(Text) -> K, span: Span) -> NodeId {
        self.push(kind(Text(span)), span, &[])
    }

    /// Moves each span from an expanded text to the one that was written.
    pub(crate) fn lead_back(&mut self, origin: impl Fn(Span) -> Span) {
        self.expanded_spans = self.nodes.iter().map(|node| node.span).collect();
        self.nodes.iter_mut().for_each(|node| node.span = origin(node.span));
    }

    /// A node's place in the text that the parser saw, which tells how neighbours were spaced.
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

    /// Every node, children first.
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<K> {
        self.ids_from(0)
    }

    /// The same, each with its kind and how many children it has.
    #[inline]
    pub(crate) fn in_order(&self) -> impl Iterator<Item = (NodeId, K, usize)> {
        let mut start = 0;
        self.nodes.iter().enumerate().map(move |(index, node)| {
            let count = node.children_end - std::mem::replace(&mut start, node.children_end);
            (NodeId::at(index), node.kind, count as usize)
        })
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

    /// Makes a value for each node under `root` from those of its children, and gives the root's.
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
