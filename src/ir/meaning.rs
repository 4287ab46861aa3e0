//! The nodes of a meaning tree, which says what to compute, and the methods that build them.

use super::{Doubts, NodeId, Text, Tree, Vocabulary};
use crate::diagnostic::Span;
use crate::operation::Operation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// A number literal, kept as text until the number type is known.
    Number(Text),
    /// A string.
    Text(Text),
    /// A variable, a constant or a function of no arguments; `resolve` finds out which.
    Name(Text),
    /// Like a `Name`, but never a standard constant or function.
    Variable(Text),
    /// Brackets around one child.
    Group,
    /// An operation applied to the children.
    Apply(Operation),
    /// A call of a function by name. The children are its arguments.
    Call(Text),
    /// A statement that writes its child to a variable, and has no value.
    Assign(Text),
    /// Statements, of which the last gives the value.
    Sequence,
    /// A chain of comparisons. The children are the first operand, and a `Link` for each further
    /// operand.
    Chain,
    Link(Operation),
    /// A sum or product of the third child, for each integer index from the first child to the
    /// second.
    Series {
        operation: Operation,
        index: Text,
    },
    /// A part for which an error was already reported. Its children are still checked.
    Invalid,
}

/// A meaning tree, with the vocabulary that resolves its names.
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

/// Methods that build a meaning tree. The public `Builder` wraps them, and checks its caller's
/// arguments.
impl Tree<Meaning> {
    #[inline]
    pub(crate) fn number(&mut self, spelling: &str, span: Span) -> NodeId {
        self.leaf(Meaning::Number, spelling, span)
    }

    #[inline]
    pub(crate) fn name(&mut self, name: &str, span: Span) -> NodeId {
        self.leaf(Meaning::Name, name, span)
    }

    /// Adds a variable. `i` stays a `Name`, since complex types treat it as the imaginary unit
    /// unless the caller declares it.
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

    /// Like [`apply`](Self::apply), but the node's span covers its operands as well as `sign`.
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

    /// Returns the node inside any enclosing brackets.
    pub(crate) fn ungrouped(&self, mut node: NodeId) -> NodeId {
        while self.kind(node) == Meaning::Group {
            node = self.children(node)[0];
        }
        node
    }

    /// Returns the spelling of a node that is a number literal, ignoring brackets.
    pub(crate) fn literal(&self, node: NodeId) -> Option<&str> {
        match self.kind(self.ungrouped(node)) {
            Meaning::Number(spelling) => Some(self.text(spelling)),
            _ => None,
        }
    }

    /// Returns how much a node counts towards the expansion limit. A long spelling counts as
    /// several nodes, since it takes as much time and memory.
    pub(crate) fn weight(&self, node: NodeId) -> usize {
        use Meaning::*;
        match self.kind(node) {
            Number(text) | Text(text) | Name(text) | Variable(text) | Call(text) => {
                1 + self.text(text).len() / 32
            }
            _ => 1,
        }
    }

    /// Copies the tree under `root` in evaluation order, duplicating a shared node for each use.
    pub(crate) fn unshared(&self, root: NodeId) -> Self {
        let mut copy = self.with_same_texts();
        self.fold(root, |node, children| {
            copy.push(self.kind(node), self.span(node), children.as_slice())
        });
        copy
    }

    /// Returns the weight that [`unshared`](Self::unshared) would have, which may be exponentially
    /// more than this tree's.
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
