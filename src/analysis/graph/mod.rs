//! The compiler's steps as a graph, in which each constant knows the real number that it stands for.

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

/// A node's place in the graph. Operands come before what uses them.
pub(super) type NodeId = usize;

#[derive(Debug)]
pub(super) struct Graph {
    pub arithmetic: Arithmetic,
    pub nodes: Vec<Node>,
    /// The inputs that have more than one value.
    pub grids: Vec<Grid>,
    /// Those that have one.
    pub fixed: Vec<Grid>,
    /// A bare formula's one output has no name. The next value of each state comes after the outputs.
    pub outputs: Vec<(Option<String>, NodeId)>,
    pub states: Vec<State>,
    /// The built-in functions that the device calls, as opposed to those that the compiler folds.
    pub routines: IndexSet<Builtin>,
}

#[derive(Debug)]
pub(super) struct State {
    /// Its place among the grids, if it is read and has more than one value.
    pub input: Option<usize>,
    /// How far the type rounds its first value.
    pub start_error: f64,
}

#[derive(Debug)]
pub(super) struct Node {
    pub kind: Kind,
    /// One that has fewer than three repeats its first, and one that has none has node 0.
    pub operands: [NodeId; 3],
    /// The branch that it lies in.
    pub branch: Option<NodeId>,
    pub span: Span,
    /// It matters to `atan2` alone. An input is never minus zero.
    pub may_be_minus_zero: bool,
    /// Whether a run here gives the same value as the device. It does not after a call of the
    /// caller's function, or of another math library.
    pub is_reproducible: bool,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// By its place among the grids.
    Input(usize),
    Constant(Box<Constant>),
    /// Powers have become products, and logic comparisons.
    Step(Step),
    /// Is reached if its operand, a comparison, has this truth.
    Branch(bool),
    /// Its first operand if the third is true, and else its second.
    Choice,
    Table(Arc<Table>),
    /// A function of the caller's, by its name.
    Call(String),
    /// Fails whenever it is reached.
    NoCase,
    /// Fails if a state's next value is outside this range.
    Keeps(Box<Grid>),
}

#[derive(Debug)]
pub(super) struct Constant {
    pub actual: Bits,
    pub ideal: Real,
    /// The same, for speed.
    pub near: Real,
    pub enclosure: Enclosure,
    /// Whether it was written as a division.
    pub is_quotient: bool,
}

impl Graph {
    /// Returns the index in `outputs` at which the states' next values begin.
    pub(super) fn first_state(&self) -> usize {
        self.outputs.len() - self.states.len()
    }

    /// In order, the nodes that one depends on, with itself.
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

    /// Takes a mark for each node, and also marks all that the marked nodes are calculated from.
    pub(super) fn with_operands(&self, mut marks: Vec<bool>) -> Vec<bool> {
        for id in (0..marks.len()).rev() {
            if marks[id] {
                self.nodes[id].operands.iter().for_each(|&operand| marks[operand] = true);
            }
        }
        marks
    }

    /// How many inputs there are in all, or `u64::MAX`.
    pub(super) fn points(&self) -> u64 {
        self.grids.iter().fold(1, |points, grid| grid.len().saturating_mul(points))
    }

    /// Roughly what a pass over these nodes takes, in steps of arithmetic.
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
