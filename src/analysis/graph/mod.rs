//! The graph that the analysis works on. It has the program's steps, and each constant keeps both its
//! rounded value and the real number that was written.

pub(super) mod build;
pub(super) mod grid;
pub(super) mod sample;
pub(super) mod slopes;
mod table;

use std::sync::Arc;

use indexmap::IndexSet;

use super::steps::{Arithmetic, Bits, Enclosure, Step, ideal};

use super::numbers::Real;
use crate::diagnostic::Span;
use crate::vm::Builtin;
use grid::Grid;
use table::Table;

/// The index of a node in the graph. Operands come before the nodes that use them.
pub(super) type NodeId = usize;

#[derive(Debug)]
pub(super) struct Graph {
    pub arithmetic: Arithmetic,
    pub nodes: Vec<Node>,
    /// The possible values of each input that has more than one.
    pub grids: Vec<Grid>,
    /// The inputs that are fixed at a single value.
    pub fixed: Vec<Grid>,
    /// The name and node of each output, followed by the next value of each state. The result of a
    /// plain formula has no name.
    pub outputs: Vec<(Option<String>, NodeId)>,
    pub states: Vec<State>,
    /// The built-in functions that the device calls, as opposed to those that the compiler folds.
    pub routines: IndexSet<Builtin>,
}

#[derive(Debug)]
pub(super) struct State {
    /// The state's index in `grids`, if the state is read and has more than one value.
    pub input: Option<usize>,
    /// The rounding error of the state's initial value.
    pub start_error: f64,
}

#[derive(Debug)]
pub(super) struct Node {
    pub kind: Kind,
    /// A step with fewer than three operands repeats its first. A node with no operands has node 0
    /// here.
    pub operands: [NodeId; 3],
    /// The innermost `Branch` node that contains this node.
    pub branch: Option<NodeId>,
    pub span: Span,
    /// True if the value may be -0, which matters to `atan2` and `copysign`. An input is never -0.
    pub may_be_minus_zero: bool,
    /// True if the analysis calculates the same value as the device. It is false for a node that
    /// depends on a function of the caller's, or on a math library other than Rust's.
    pub is_reproducible: bool,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// An input, by its index in `grids`.
    Input(usize),
    Constant(Box<Constant>),
    /// An operation. Small powers have been expanded into products, and logic into comparisons, `min`
    /// and `max`.
    Step(Step),
    /// The start of a branch, which runs if its operand (a comparison) has this truth value.
    Branch(bool),
    /// The result of a conditional: the first operand if the third is true, and otherwise the second.
    Choice,
    Table(Arc<Table>),
    /// A call to a function that the caller supplies, by name.
    Call(String),
    /// The end of a list of cases of which none applied. It fails whenever it is reached.
    NoCase,
    /// A check that fails if a state's next value is outside this range.
    Keeps(Box<Grid>),
}

#[derive(Debug)]
pub(super) struct Constant {
    pub actual: Bits,
    pub ideal: Real,
    /// `ideal` as a ball, which is faster to calculate with.
    pub near: Real,
    pub enclosure: Enclosure,
    /// True if the constant was written as a division, such as `3.3 / 4095`.
    pub is_quotient: bool,
}

impl Graph {
    /// Returns the index in `outputs` at which the states' next values begin.
    pub(super) fn first_state(&self) -> usize {
        self.outputs.len() - self.states.len()
    }

    /// Returns `top` and every node that it depends on, in the order of evaluation.
    pub(super) fn cone(&self, top: NodeId) -> Vec<NodeId> {
        let mut is_needed = vec![false; top + 1];
        is_needed[top] = true;
        for id in (0..=top).rev() {
            let node = &self.nodes[id];
            if is_needed[id] {
                node.operands
                    .iter()
                    .chain(&node.branch)
                    .for_each(|&needed| is_needed[needed] = true);
            }
        }
        (0..=top).filter(|&id| is_needed[id]).collect()
    }

    /// Takes a flag for each node, and also sets the flags of all nodes that the flagged nodes are
    /// calculated from.
    pub(super) fn with_operands(&self, mut marks: Vec<bool>) -> Vec<bool> {
        for id in (0..marks.len()).rev() {
            if marks[id] {
                self.nodes[id].operands.iter().for_each(|&operand| marks[operand] = true);
            }
        }
        marks
    }

    /// Returns the number of combinations of input values, saturating at `u64::MAX`.
    pub(super) fn points(&self) -> u64 {
        self.grids.iter().fold(1, |points, grid| grid.len().saturating_mul(points))
    }

    /// Estimates the cost of one pass over these nodes, in arithmetic steps.
    pub(super) fn cost(&self, nodes: impl Iterator<Item = NodeId>) -> u64 {
        4 + self.nodes.len() as u64 / 16
            + self.grids.len() as u64
            + nodes.map(|id| self.cost_of(id)).sum::<u64>()
    }

    pub(super) fn cost_of(&self, id: NodeId) -> u64 {
        match &self.nodes[id].kind {
            Kind::Step(Step::Builtin(builtin)) if self.arithmetic.is_approximate(*builtin) => 10,
            Kind::Table(table) => 4 + table.len() as u64 / 2,
            Kind::Constant(_) => 0,
            _ => 1,
        }
    }
}

impl Node {
    pub(super) fn step(&self) -> Option<Step> {
        match self.kind {
            Kind::Step(step) => Some(step),
            _ => None,
        }
    }

    pub(super) fn is_comparison(&self) -> bool {
        matches!(self.kind, Kind::Step(Step::Machine(op)) if ideal::orders_of(op).is_some())
    }

    pub(super) fn constant(&self) -> Option<&Constant> {
        match &self.kind {
            Kind::Constant(constant) => Some(constant),
            _ => None,
        }
    }
}
