//! Nodes that say what to compute, and how every front end builds them.

use super::{Doubts, NodeId, Text, Tree, Vocabulary};
use crate::diagnostic::Span;
use crate::operation::Operation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// It keeps its spelling until the number type is known.
    Number(Text),
    /// A string.
    Text(Text),
    /// A variable, a constant or a function of no arguments; `resolve` finds out which.
    Name(Text),
    /// Like a `Name`, but never one of the vocabulary's.
    Variable(Text),
    /// Brackets around one child.
    Group,
    /// An operation, on its children.
    Apply(Operation),
    /// A function by name, on its children.
    Call(Text),
    /// A statement that writes its child to a variable, and has no value.
    Assign(Text),
    /// Statements, of which the last gives the value.
    Sequence,
    /// Comparisons in a row: an operand, and then a `Link` for each further one.
    Chain,
    Link(Operation),
    /// Adds or multiplies its third child, for each whole index from its first to its second.
    Series {
        operation: Operation,
        index: Text,
    },
    /// Something already reported. Its children are still checked.
    Invalid,
}

/// A tree of meaning, and the vocabulary that it is to be read with.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub tree: Tree<Meaning>,
    pub vocabulary: Vocabulary,
    pub doubts: Doubts,
}

impl Expression {
    pub(crate) fn new(tree: Tree<Meaning>, vocabulary: Vocabulary) -> Self {
        Self { tree, vocabulary, doubts: Doubts::default() }
    }
}

/// The builder of meaning. The public `Builder` adds checks of what its caller passes.
impl Tree<Meaning> {
    #[inline]
    pub(crate) fn number(&mut self, spelling: &str, span: Span) -> NodeId {
        self.leaf(Meaning::Number, spelling, span)
    }

    #[inline]
    pub(crate) fn name(&mut self, name: &str, span: Span) -> NodeId {
        self.leaf(Meaning::Name, name, span)
    }

    /// In the number types that have an imaginary unit, `i` is that unless the caller lists it.
    pub(crate) fn variable(&mut self, name: &str, span: Span) -> NodeId {
        self.leaf(if name == "i" { Meaning::Name } else { Meaning::Variable }, name, span)
    }

    pub(crate) fn invalid(&mut self, span: Span) -> NodeId {
        self.push(Meaning::Invalid, span, &[])
    }

    pub(crate) fn group(&mut self, inner: NodeId, span: Span) -> NodeId {
        self.push(Meaning::Group, span, &[inner])
    }

    #[inline]
    pub(crate) fn apply(
        &mut self,
        operation: Operation,
        operands: &[NodeId],
        span: Span,
    ) -> NodeId {
        debug_assert!(operation.arity().accepts(operands.len()), "{operation:?}");
        self.push(Meaning::Apply(operation), span, operands)
    }

    /// Like [`apply`](Self::apply), for a node that covers its operands as well as `sign`.
    #[inline]
    pub(crate) fn operator(
        &mut self,
        operation: Operation,
        operands: &[NodeId],
        sign: Span,
    ) -> NodeId {
        self.apply(operation, operands, self.span_over(sign, operands))
    }

    pub(crate) fn call(&mut self, name: &str, arguments: &[NodeId], span: Span) -> NodeId {
        let name = self.intern(name);
        self.push(Meaning::Call(name), span, arguments)
    }

    /// The node inside any brackets.
    pub(crate) fn ungrouped(&self, mut node: NodeId) -> NodeId {
        while self.kind(node) == Meaning::Group {
            node = self.children(node)[0];
        }
        node
    }

    /// The spelling of a number, which may stand in brackets.
    pub(crate) fn literal(&self, node: NodeId) -> Option<&str> {
        match self.kind(self.ungrouped(node)) {
            Meaning::Number(spelling) => Some(self.text(spelling)),
            _ => None,
        }
    }

    /// How many nodes this one counts as, towards the expansion limit. A long spelling takes as much
    /// time and room as many short ones.
    pub(crate) fn weight(&self, node: NodeId) -> usize {
        use Meaning::*;
        match self.kind(node) {
            Number(text) | Text(text) | Name(text) | Variable(text) | Call(text) => {
                1 + self.text(text).len() / 32
            }
            _ => 1,
        }
    }

    /// What `root` reaches, with a copy of a shared node for each use, in the order of evaluation.
    pub(crate) fn unshared(&self, root: NodeId) -> Self {
        let mut copy = self.with_same_texts();
        self.fold(root, |node, children| {
            copy.push(self.kind(node), self.span(node), children.as_slice())
        });
        copy
    }

    /// What [`unshared`](Self::unshared) would weigh, which may be exponentially more than this does.
    pub(crate) fn unshared_weight(&self, root: NodeId) -> usize {
        let mut weights: Vec<usize> = Vec::with_capacity(self.len());
        for node in self.ids() {
            let children = self.children(node).iter().map(|child| weights[child.index()]);
            weights.push(children.fold(self.weight(node), usize::saturating_add));
        }
        weights[root.index()]
    }

    pub(crate) fn total_weight(&self) -> usize {
        self.ids().map(|node| self.weight(node)).sum()
    }
}
