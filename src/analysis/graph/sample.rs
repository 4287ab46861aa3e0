//! Evaluates the graph at one input, both with the VM's operations (actual values) and in real
//! numbers (ideal values).

use std::cmp::Ordering;

use super::{Graph, Kind, NodeId};
use crate::analysis::numbers::{Interval, Real};
use crate::analysis::steps::{Bits, FaultKind, Step, ideal};
use crate::vm::{Builtin, Fault};

/// One combination of input values, as an index into each of the graph's grids.
pub(crate) type Point = Vec<i64>;

pub(crate) struct Sample<'a> {
    graph: &'a Graph,
    /// The nodes that are not constants.
    varying: Vec<NodeId>,
    /// Indexed by node: the VM's value, or `None` if the node is not reached, fails, or depends on a
    /// node that fails.
    pub actual: Vec<Option<Bits>>,
    pub ideal: Vec<Real>,
    /// The faults of the last run. Unlike the VM, a sample continues after a fault, with the nodes
    /// that do not depend on it.
    pub faults: Vec<(NodeId, FaultKind)>,
}

impl<'a> Sample<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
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

    /// Calculates the value that the VM gives each node at this input.
    pub(crate) fn run(&mut self, point: &[i64]) {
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

    /// Returns true if the last run produced results. A state that leaves its range does not stop a
    /// run.
    pub(crate) fn has_results(&self) -> bool {
        self.faults.iter().all(|&(_, kind)| kind == FaultKind::OutOfRange)
    }

    /// Calculates the ideal (real) values for the last run. Returns true if that needed exact
    /// fractions, which are slow.
    pub(crate) fn idealise(&mut self) -> bool {
        self.find_ideals(false);
        let needs_fractions =
            self.graph.outputs.iter().any(|&(_, output)| self.ideal[output].is_unknown());
        if needs_fractions {
            self.find_ideals(true);
        }
        needs_fractions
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
            let is_skipped = |branch: NodeId| matches!(self.ideal[branch], Real::Undefined);
            let to_real = |bits| self.graph.arithmetic.to_real(bits);
            let value = match &node.kind {
                Kind::Input(_) => self.actual[id].map_or(Real::Undefined, to_real),
                _ if node.branch.is_some_and(is_skipped) => Real::Undefined,
                Kind::Step(step) => ideal::apply(*step, x, y),
                Kind::Branch(truth) if is_true(x) == Some(*truth) => x.clone(),
                Kind::Choice => match is_true(z) {
                    Some(true) => x.clone(),
                    Some(false) => y.clone(),
                    None => z.clone(),
                },
                Kind::Table(table) if x.ball().is_some() => table.ideal(x),
                Kind::Call(_) => Real::UNKNOWN,
                _ => Real::Undefined,
            };
            self.ideal[id] = if exactly { value.exactly() } else { value };
        }
    }

    /// Returns a node's actual value minus its ideal value. The interval is empty if either does not
    /// exist.
    pub(crate) fn error(&self, id: NodeId) -> Interval {
        match (self.graph.nodes[id].constant(), self.actual[id]) {
            (Some(constant), _) => constant.enclosure.error,
            (_, Some(actual)) => {
                self.graph.arithmetic.to_real(actual).sub(&self.ideal[id]).interval()
            }
            (_, None) => Interval::EMPTY,
        }
    }
}
