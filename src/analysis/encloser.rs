//! Encloses the nodes of a graph over a cell, and bounds a result's error from that.

use super::arithmetic::Step;
use super::cell::Cell;
use super::enclosure::Enclosure;
use super::graph::{Graph, Kind, Node, NodeId};
use super::ideal::orders_of;
use super::numbers::Interval;
use super::rules::comparisons::{self, Difference};
use super::rules::{self, Operands};
use super::sample::FaultKind;

pub(super) struct Encloser<'a> {
    graph: &'a Graph,
    /// By node, from the last cell that needed it.
    pub enclosures: Vec<Enclosure>,
    /// What the cell's assumptions say of pairs of nodes.
    differences: Vec<([NodeId; 2], Difference)>,
    /// By node, how much of its own error reaches the result.
    pub weights: Vec<Interval>,
}

/// A branch's actual and ideal values are 1 where it is reached, and its error is the difference.
const ALWAYS_REACHED: Enclosure = Enclosure {
    actual: Interval::ONE,
    ideal: Interval::ONE,
    error: Interval::ZERO,
    ..Enclosure::NEVER
};

impl<'a> Encloser<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let count = graph.nodes.len();
        Self {
            graph,
            enclosures: vec![Enclosure::NEVER; count],
            differences: Vec::new(),
            weights: vec![Interval::ZERO; count],
        }
    }

    /// `nodes` hold all that they depend on. False if no input in the cell gives a result.
    pub(super) fn enclose(&mut self, nodes: &[NodeId], cell: &Cell) -> bool {
        self.differences.clear();
        for &id in nodes {
            let assumed = cell.assumptions.iter().find(|assumption| assumption.0 == id);
            if let Some(&(_, truths)) = assumed {
                if !self.assume(id, truths) {
                    return false;
                }
            } else {
                self.enclosures[id] = self.enclosure(&self.graph.nodes[id], cell);
            }
        }
        true
    }

    pub(super) fn branch_of(&self, node: &Node) -> &Enclosure {
        node.branch.map_or(&ALWAYS_REACHED, |branch| &self.enclosures[branch])
    }

    #[inline]
    fn enclosure(&self, node: &Node, cell: &Cell) -> Enclosure {
        let (arithmetic, branch) = (&self.graph.arithmetic, self.branch_of(node));
        let [x, y, _] = node.operands.map(|operand| &self.enclosures[operand]);
        let mut result = match &node.kind {
            Kind::Input(input) => {
                return Enclosure::exact(
                    cell.sides[*input].values,
                    self.graph.grids[*input].unit,
                    arithmetic,
                );
            }
            Kind::Constant(constant) => return constant.enclosure,
            Kind::Branch(truth) => return enter(branch, x, *truth),
            _ if branch.actual.is_zero() && branch.ideal.is_zero() => return Enclosure::NEVER,
            Kind::Step(step) => rules::apply(*step, self.operands(node)),
            Kind::Choice => self.choose(node),
            Kind::Table(table) => table.enclose(x, arithmetic),
            Kind::Call(_) => Enclosure::unknown(arithmetic),
            Kind::NoCase => Enclosure::NEVER.risking(FaultKind::Domain, 1.0),
            Kind::Keeps(range) => {
                let [first, last] = [range.first, range.last]
                    .map(|rank| arithmetic.ball(arithmetic.at_rank(rank)).interval());
                Enclosure::NEVER.risking(
                    FaultKind::OutOfRange,
                    x.actual.excess_over(Interval { low: first.high, high: last.low }),
                )
            }
        };
        if branch.actual.is_zero() {
            (result.actual, result.risk) = (Interval::EMPTY, None);
        }
        if branch.ideal.is_zero() {
            result.ideal = Interval::EMPTY;
        }
        result.settle([x.error, y.error], branch.error.is_zero());
        result
    }

    #[inline]
    fn operands(&self, node: &Node) -> Operands<'_> {
        let [x, y, _] = node.operands;
        Operands {
            x: &self.enclosures[x],
            y: &self.enclosures[y],
            are_the_same: x == y,
            difference: self.difference(x, y),
            may_be_minus_zero: [x, y].map(|operand| self.graph.nodes[operand].may_be_minus_zero),
            arithmetic: &self.graph.arithmetic,
        }
    }

    #[inline]
    fn difference(&self, x: NodeId, y: NodeId) -> Option<Difference> {
        self.differences.iter().rev().find_map(|&(pair, difference)| match pair {
            _ if pair == [x, y] => Some(difference),
            _ => (pair == [y, x]).then(|| difference.reversed()),
        })
    }

    /// Encloses a comparison that has these truths, and narrows its operands. False if it cannot.
    fn assume(&mut self, id: NodeId, truths: [Option<bool>; 2]) -> bool {
        let node = &self.graph.nodes[id];
        let (Some(step @ Step::Machine(op)), [x, y, _]) = (node.step(), node.operands) else {
            return true;
        };
        if let (Some(orders), Ok(operands)) =
            (orders_of(op), self.enclosures.get_disjoint_mut([x, y]))
        {
            let difference = comparisons::assume(orders, truths, operands, &self.graph.arithmetic);
            self.differences.push(([x, y], difference));
        }
        let mut result = rules::apply(step, self.operands(node));
        let [actual, ideal] =
            truths.map(|truth| truth.map_or(Interval::ALL, |truth| Interval::point(truth.into())));
        (result.actual, result.ideal) =
            (result.actual.intersection(actual), result.ideal.intersection(ideal));
        result.settle([Interval::ZERO; 2], false);
        self.enclosures[id] = result;
        !match truths {
            [Some(_), Some(_)] => result.error.is_empty(),
            [Some(_), None] => result.actual.is_empty(),
            [None, _] => result.ideal.is_empty(),
        }
    }

    fn choose(&self, node: &Node) -> Enclosure {
        let [if_true, if_false, condition] = node.operands.map(|operand| &self.enclosures[operand]);
        let taken = |truths: Interval| [truths.contains(1.0), truths.contains(0.0)];
        let among = |truths: Interval, part: fn(&Enclosure) -> Interval| {
            let values = [if_true, if_false].into_iter().zip(taken(truths));
            values
                .filter(|value| value.1)
                .map(|value| part(value.0))
                .fold(Interval::EMPTY, Interval::hull)
        };
        let agreed = if condition.error.contains(0.0) {
            condition.actual.intersection(condition.ideal)
        } else {
            Interval::EMPTY
        };
        let mut result = rules::either([if_true, if_false], taken(agreed));

        let jump = |error: f64, [actual, ideal]: [usize; 2]| {
            let [actual, ideal] = [actual, ideal].map(|place| node.operands[place]);
            let known = self
                .difference(actual, ideal)
                .map_or(Interval::ALL, |known| self.enclosures[actual].error + known.ideal);
            let jump =
                (self.enclosures[actual].actual - self.enclosures[ideal].ideal).intersection(known);
            if condition.error.contains(error) { jump } else { Interval::EMPTY }
        };
        let jumps = jump(1.0, [0, 1]).hull(jump(-1.0, [1, 0]));
        if !jumps.is_empty() {
            let own_error = among(agreed, |value| value.error).hull(jumps);
            result = Enclosure { own_error, may_jump: true, ..Enclosure::NEVER };
        }
        let values = || {
            [if_true, if_false]
                .into_iter()
                .zip(taken(condition.actual))
                .filter(|value| value.1)
                .map(|value| value.0)
        };
        Enclosure {
            actual: among(condition.actual, |value| value.actual),
            unit: values().map(|value| value.unit).fold(f64::INFINITY, f64::min),
            is_never_zero: !values().any(Enclosure::may_be_zero),
            ideal: among(condition.ideal, |value| value.ideal),
            ..result
        }
    }

    /// The error of the last of the nodes, which have just been enclosed.
    ///
    /// Going forward, an error that reaches the result by two paths counts twice. Going backward
    /// adds the paths' slopes first, and they may cancel.
    pub(super) fn error(&mut self, nodes: &[NodeId]) -> Interval {
        let Some(&top) = nodes.last() else { return Interval::EMPTY };
        nodes.iter().for_each(|&id| self.weights[id] = Interval::ZERO);
        self.weights[top] = Interval::ONE;
        let mut total = Interval::ZERO;
        for &id in nodes.iter().rev() {
            let (weight, enclosure) = (self.weights[id], &self.enclosures[id]);
            if weight.is_zero() {
                continue;
            }
            total = total + weight * enclosure.own_error;
            for (operand, slope) in self.graph.nodes[id].operands.into_iter().zip(enclosure.slopes)
            {
                if !slope.is_zero() {
                    self.weights[operand] = self.weights[operand]
                        + if slope == Interval::ONE { weight } else { weight * slope };
                }
            }
        }
        total.intersection(self.enclosures[top].error)
    }
}

fn enter(outer: &Enclosure, condition: &Enclosure, truth: bool) -> Enclosure {
    let reached = |outer: Interval, truths: Interval| match truths.is_empty() {
        true => Interval::ZERO,
        false => outer * if truth { truths } else { -truths + 1.0 },
    };
    let (actual, ideal) =
        (reached(outer.actual, condition.actual), reached(outer.ideal, condition.ideal));
    let error = if outer.error.is_zero() && condition.error.is_zero() {
        Interval::ZERO
    } else {
        actual - ideal
    };
    Enclosure { actual, ideal, error, ..Enclosure::NEVER }
}
