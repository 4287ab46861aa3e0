//! Runs the graph at one input: by the VM's own operations, and in real numbers.

use std::cmp::Ordering;

use super::arithmetic::{Bits, Step};
use super::graph::{Graph, Kind, NodeId};
use super::ideal;
use super::numbers::{Interval, Real};
use crate::vm::{Builtin, Fault};

/// An index into each of the graph's grids.
pub(super) type Point = Vec<i64>;

/// What may go wrong at a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The result does not fit the number type. In floats, it is infinite.
    Overflow,
    /// The divisor is zero.
    DivisionByZero,
    /// The operation is not defined for its operands. In floats, the result is NaN.
    Domain,
    /// A state of a sheet leaves its range.
    OutOfRange,
}

pub(super) struct Sample<'a> {
    graph: &'a Graph,
    /// The nodes that are not constants.
    varying: Vec<NodeId>,
    /// `None` for a node that is not reached, that fails, or that needs one which does.
    pub actual: Vec<Option<Bits>>,
    pub ideal: Vec<Real>,
    /// Unlike a run on the VM, this goes on after a fault, with what does not depend on it.
    pub faults: Vec<(NodeId, FaultKind)>,
}

impl<'a> Sample<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let constants = || graph.nodes.iter().map(|node| node.constant());
        Self {
            graph,
            varying: (0..graph.nodes.len())
                .filter(|&id| graph.nodes[id].constant().is_none())
                .collect(),
            actual: constants().map(|constant| Some(constant?.actual)).collect(),
            ideal: constants()
                .map(|constant| constant.map_or(Real::Undefined, |constant| constant.near.clone()))
                .collect(),
            faults: Vec::new(),
        }
    }

    /// Finds the actual values.
    pub(super) fn run(&mut self, point: &[i64]) {
        self.faults.clear();
        for &id in &self.varying {
            let is_reached =
                self.graph.nodes[id].branch.is_none_or(|branch| self.actual[branch].is_some());
            let outcome = is_reached.then(|| self.actual_value(id, point)).flatten();
            self.actual[id] = outcome
                .and_then(|outcome| outcome.map_err(|kind| self.faults.push((id, kind))).ok());
        }
    }

    fn actual_value(&self, id: NodeId, point: &[i64]) -> Option<Result<Bits, FaultKind>> {
        let (node, arithmetic) = (&self.graph.nodes[id], &self.graph.arithmetic);
        let [x, y, z] = node.operands.map(|operand| self.actual[operand]);
        let kind = |fault| match fault {
            Fault::Overflow => FaultKind::Overflow,
            Fault::DivisionByZero => FaultKind::DivisionByZero,
            _ => FaultKind::Domain,
        };
        Some(match &node.kind {
            Kind::Input(input) => Ok(self.graph.grids[*input].value(point[*input], arithmetic)),
            Kind::Step(step @ Step::Builtin(Builtin::FMA)) => {
                let [a, b, _] =
                    self.graph.nodes[node.operands[0]].operands.map(|factor| self.actual[factor]);
                (arithmetic.compute)(*step, [a?, b?, y?]).map_err(kind)
            }
            Kind::Step(step) => (arithmetic.compute)(*step, [x?, y?, z?]).map_err(kind),
            Kind::Branch(truth) => Ok(x.filter(|&x| (x != Bits::ZERO) == *truth)?),
            Kind::Choice => Ok(if z? != Bits::ZERO { x? } else { y? }),
            Kind::Table(table) => table.actual(x?, arithmetic).map_err(kind),
            Kind::NoCase => Err(FaultKind::Domain),
            Kind::Keeps(range) => Some(x?)
                .filter(|&x| (range.first..=range.last).contains(&arithmetic.rank(x)))
                .ok_or(FaultKind::OutOfRange),
            Kind::Constant(_) | Kind::Call(_) => return None,
        })
    }

    /// Whether the last run gave results. A state that leaves its range does not stop one.
    pub(super) fn has_results(&self) -> bool {
        self.faults.iter().all(|&(_, kind)| kind == FaultKind::OutOfRange)
    }

    /// Finds the ideal values of the last run. Says whether it had to use fractions, which is slow.
    pub(super) fn idealise(&mut self) -> bool {
        self.find_ideals(false);
        let is_in_doubt =
            self.graph.outputs.iter().any(|&(_, output)| self.ideal[output].is_unknown());
        if is_in_doubt {
            self.find_ideals(true);
        }
        is_in_doubt
    }

    fn find_ideals(&mut self, exactly: bool) {
        for &id in &self.varying {
            let node = &self.graph.nodes[id];
            let [x, y, z] =
                node.operands.map(|operand| match self.graph.nodes[operand].constant() {
                    Some(constant) if exactly => &constant.ideal,
                    _ => &self.ideal[operand],
                });
            let is_true = |condition: &Real| condition.sign().map(|sign| sign != Ordering::Equal);
            let value = match &node.kind {
                Kind::Input(_) => self.actual[id]
                    .map_or(Real::Undefined, |bits| Real::Near(self.graph.arithmetic.ball(bits))),
                _ if node
                    .branch
                    .is_some_and(|branch| matches!(self.ideal[branch], Real::Undefined)) =>
                {
                    Real::Undefined
                }
                Kind::Step(step) => ideal::apply(*step, x, y),
                Kind::Branch(truth) if is_true(x) == Some(*truth) => x.clone(),
                Kind::Choice => match is_true(z) {
                    Some(truth) => {
                        if truth {
                            x.clone()
                        } else {
                            y.clone()
                        }
                    }
                    None => z.clone(),
                },
                Kind::Table(table) if x.ball().is_some() => table.ideal(x),
                Kind::Call(_) => Real::UNKNOWN,
                _ => Real::Undefined,
            };
            self.ideal[id] = if exactly { value.exactly() } else { value };
        }
    }

    /// The actual value less the ideal one; empty if either does not exist.
    pub(super) fn error(&self, id: NodeId) -> Interval {
        match (self.graph.nodes[id].constant(), self.actual[id]) {
            (Some(constant), _) => constant.enclosure.error,
            (_, Some(actual)) => {
                Real::Near(self.graph.arithmetic.ball(actual)).sub(&self.ideal[id]).interval()
            }
            (_, None) => Interval::EMPTY,
        }
    }
}
