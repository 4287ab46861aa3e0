//! The program graph: what a formula or a sheet calculates, once every name is resolved.
//!
//! `resolve` makes the graph of a [`Module`]. It has no number type, so literals keep their spelling.
//! Functions are inlined and sums are unrolled, and a sheet's values refer to each other by name.
//!
//! Operands come before the nodes that use them, so a pass is a loop over a [`Body`]. `fold` finds
//! the constants in a number type, and `schedule` joins a sheet's values into one body, from which
//! every back end starts.

mod fold;
mod module;
mod needs;
mod numbers;
mod schedule;
pub(crate) mod table;

pub(crate) use fold::{Folder, Input, Known};
pub(crate) use module::{Assignment, Module, Roots};
pub(crate) use numbers::{Const, Numbers, Pool, Primitive};
pub(crate) use schedule::{Scheduled, TooLarge, schedule};

use std::sync::Arc;

use crate::diagnostic::Files;
use crate::ir::{Literals, NodeId, Text, Tree};
use crate::operation::Operation;
use crate::symbols::Names;

pub(crate) struct Graph {
    /// Indexed by statement. The formula and each value of a sheet have a body. So does a function
    /// of a sheet's that nothing calls, so that its mistakes are found too.
    pub bodies: Vec<Option<Body>>,
    /// The statements that are values or the formula, each after all that it uses.
    pub order: Vec<usize>,
    /// Indexed by definition: true if any formula names it.
    pub is_used: Vec<bool>,
    /// The symbols' variables, and then any that the formula added.
    pub variables: Arc<Names>,
    /// The texts that the nodes' spans lie in.
    pub files: Files,
    /// False if resolving stopped at the expansion limit.
    pub is_complete: bool,
}

/// Nodes in the order of evaluation. A node's children are its operands, and its span is where a
/// run-time fault is shown: for a node of a function that is defined elsewhere, at the call.
pub(crate) struct Body {
    pub nodes: Tree<Node>,
    /// A scheduled sheet has none, because it ends by assigning its results.
    pub result: Option<NodeId>,
    /// How much of the expansion limit its functions and sums used.
    pub expansion: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub kind: Kind,
    /// The statement that it comes from, and the node of that statement's tree.
    pub written: Option<(u32, NodeId)>,
    /// How many values were waiting for their operators when it was made. A trace shows these.
    pub height: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// A literal, as its language spells it.
    Number(Text, Literals),
    /// A string, or a number whose spelling Tcl's `eq` can see.
    Text(Text),
    Truth(bool),
    /// One of the symbols' constants, by index.
    NamedConstant(u32),
    /// One of the graph's variables, by index and as it is written.
    Variable(u32, Text),
    /// A variable or a function that the symbols lack. These occur only in a graph for a view.
    FreeVariable(Text),
    FreeCall(Text),
    /// A value of the sheet, by statement.
    Value(u32),
    /// An operation that one instruction, built-in function or call of the host performs.
    Apply(Operation),
    /// A power whose exponent is written as a number, and so may become multiplication.
    LiteralPower,
    /// A function of the caller's, by index.
    Call(u32),
    /// Looks its operand up in a table, by statement.
    Table(u32),
    /// Starts the branch that runs if its operand is true.
    If,
    /// Ends that branch, whose value is its operand, and starts the other.
    Else,
    /// Ends a conditional. Its operands are the condition and the values of both branches.
    EndIf,
    /// Writes its operand to a variable, by index and as it is written. It has no value.
    Assign(u32, Text),
    /// The value of its operand, which later assignments do not change.
    Hold,
    /// Statements, of which the last gives the value.
    Sequence,
    /// Stands for something whose error has been reported, or for a parameter of an uncalled function.
    Invalid,
    /// Says that its first operand calculates this operation of the other operands, in simpler steps.
    /// Only a view reads it.
    Compound(Operation),
    /// Says that its operand is the value of a node of the text. Only a trace reads it.
    Step,
    /// In a scheduled body, these two enclose the calculation of a sheet's value, by statement.
    BeginValue(u32),
    EndValue(u32),
}

impl Kind {
    /// Returns the same kind for another body, where `copy` puts its text.
    fn with_text(self, copy: impl FnOnce(Text) -> Text) -> Self {
        match self {
            Self::Number(text, literals) => Self::Number(copy(text), literals),
            Self::Text(text) => Self::Text(copy(text)),
            Self::Variable(index, text) => Self::Variable(index, copy(text)),
            Self::FreeVariable(text) => Self::FreeVariable(copy(text)),
            Self::FreeCall(text) => Self::FreeCall(copy(text)),
            Self::Assign(index, text) => Self::Assign(index, copy(text)),
            other => other,
        }
    }
}

impl Graph {
    /// Returns every body with its statement. A value comes after all that it uses.
    pub(crate) fn bodies(&self) -> impl Iterator<Item = (usize, &Body)> {
        let mut is_ordered = vec![false; self.bodies.len()];
        self.order.iter().for_each(|&statement| is_ordered[statement] = true);
        let others = (0..self.bodies.len()).filter(move |&statement| !is_ordered[statement]);
        let statements = self.order.iter().copied().chain(others);
        statements.filter_map(|statement| Some((statement, self.bodies[statement].as_ref()?)))
    }
}

impl Body {
    /// Returns every node with its kind and its operands.
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (NodeId, Kind, &[NodeId])> {
        self.nodes.ids().map(|id| (id, self.nodes.kind(id).kind, self.nodes.children(id)))
    }
}
