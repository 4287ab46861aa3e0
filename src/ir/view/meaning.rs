//! The view of what a formula computes.

use std::ops::Range;

use super::{Node, View};
use crate::ir::{Meaning, NodeId, Tree, Vocabulary};
use crate::operation::{Constant, Operation};

/// What a formula computes, in the same terms for every language. See
/// [`Formula::meaning`](crate::Formula::meaning).
///
/// Brackets are removed, series such as ∑ are expanded, and a standard function is replaced by its
/// operation: `log(x)` is [`LOG10`](crate::vm::Builtin::LOG10) in MEP and
/// [`LN`](crate::vm::Builtin::LN) in EmExpr.
#[derive(Clone, Debug)]
pub struct MeaningTree(pub(crate) Tree<Meaning>);

/// What a node of a [`MeaningTree`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeaningKind<'a> {
    /// A literal with no sign, in decimal: `12`, `.5`, `1e-3`. Tcl also has `Inf` and `NaN`.
    Number(&'a str),
    /// A variable.
    Variable(&'a str),
    /// An operation on the children, whose number matches its [arity](Operation::arity).
    Operation(Operation),
    /// A call of a function that is not a standard one. The children are its arguments.
    Call(&'a str),
    /// A Tcl string.
    Text(&'a str),
    /// A statement that writes its child to this variable.
    Assign(&'a str),
    /// The children, evaluated in order. The last one gives the value.
    Sequence,
}

impl MeaningTree {
    /// Returns the node for the whole formula.
    pub fn root(&self) -> Node<'_, MeaningKind<'_>> {
        super::root(self, &self.0)
    }
}

impl<'a> View<'a, MeaningKind<'a>> for MeaningTree {
    fn kind(&'a self, node: NodeId) -> MeaningKind<'a> {
        let tree = &self.0;
        match tree.kind(node) {
            Meaning::Number(spelling) => MeaningKind::Number(tree.text(spelling)),
            Meaning::Variable(name) => MeaningKind::Variable(tree.text(name)),
            Meaning::Name(name) => match Vocabulary::MEP.find(tree.text(name), 0) {
                // Whether `i` is a constant depends on the number type, which a view does not have.
                None | Some(Operation::Constant(Constant::ImaginaryUnit)) => {
                    MeaningKind::Variable(tree.text(name))
                }
                Some(constant) => MeaningKind::Operation(constant),
            },
            Meaning::Apply(Operation::Juxtapose) => MeaningKind::Operation(Operation::Multiply),
            Meaning::Apply(operation) => MeaningKind::Operation(operation),
            Meaning::Call(name) => MeaningKind::Call(tree.text(name)),
            Meaning::Text(text) => MeaningKind::Text(tree.text(text)),
            Meaning::Assign(name) => MeaningKind::Assign(tree.text(name)),
            Meaning::Sequence => MeaningKind::Sequence,
            Meaning::Group
            | Meaning::Chain
            | Meaning::Link(_)
            | Meaning::Series { .. }
            | Meaning::Invalid => {
                unreachable!("a plain tree has none of these")
            }
        }
    }

    fn span(&self, node: NodeId) -> Range<usize> {
        self.0.span(node).into()
    }

    fn children(&self, node: NodeId) -> &[NodeId] {
        self.0.children(node)
    }
}
