//! Nodes that say what to compute.

use super::{NodeId, Text, Tree, Vocabulary};
use crate::operation::Operation;
use crate::vm::instruction::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// It keeps its spelling until the number type is known.
    Number(Text),
    /// A string.
    Text(Text),
    /// A variable, a constant or a function of no arguments; the compiler finds out which.
    Name(Text),
    /// Brackets around one child.
    Group,
    /// An operator, on its children.
    Apply(Operation),
    /// A function by name, on its children.
    Call(Text),
    /// A statement that writes its child to a variable, and has no value.
    Assign(Text),
    /// Statements, of which the last gives the value.
    Sequence,
    /// Comparisons in a row: an operand, and then a `Link` for each further one.
    Chain,
    Link(Op),
    /// Adds or multiplies its third child, for each whole index from its first to its second.
    Series {
        op: Op,
        index: Text,
    },
    /// Something already reported. Its children are still checked.
    Invalid,
}

/// A tree of meaning, and the standard library that its names may refer to.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub tree: Tree<Meaning>,
    pub vocabulary: &'static Vocabulary,
    /// Whether every node is evaluated, once, in the order of the arena, so that a loop can do it.
    pub is_straight: bool,
}

impl Expression {
    pub(crate) fn new(tree: Tree<Meaning>, vocabulary: &'static Vocabulary) -> Self {
        Self { tree, vocabulary, is_straight: false }
    }
}

impl Tree<Meaning> {
    /// The node inside any brackets.
    pub(crate) fn ungrouped(&self, mut node: NodeId) -> NodeId {
        while self.kind(node) == Meaning::Group {
            node = self.children(node)[0];
        }
        node
    }
}
