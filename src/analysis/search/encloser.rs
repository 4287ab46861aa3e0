//! Bounds the value and error of each node over a cell of inputs.

use super::cell::Cell;
use super::mean_value::{MeanValues, Purpose};
use super::relative::RelativeErrors;
use crate::analysis::graph::{Graph, Kind, Node, NodeId};
use crate::analysis::libm::TINY_ARGUMENT;
use crate::analysis::numbers::{Interval, functions};
use crate::analysis::rules::comparisons::{self, Difference};
use crate::analysis::rules::{self, Operands};
use crate::analysis::steps::ideal::orders_of;
use crate::analysis::steps::{Enclosure, FaultKind, Step};
use crate::vm::Builtin;
use crate::vm::instruction::Op;

pub(super) struct Encloser<'a> {
    graph: &'a Graph,
    /// Indexed by node: its enclosure in the last cell that needed it.
    pub enclosures: Vec<Enclosure>,
    /// Bounds on the differences of pairs of nodes, which follow from the cell's assumed comparisons.
    differences: Vec<([NodeId; 2], Difference)>,
    /// Indexed by node: the factor by which its own error reaches the result.
    pub weights: Vec<Interval>,
    pub mean_values: MeanValues,
    relative_errors: RelativeErrors,
}

/// The enclosure for code outside any branch. A branch's actual and ideal values are 1 where it is
/// reached and 0 elsewhere, and its error is their difference.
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
            mean_values: MeanValues::new(graph),
            relative_errors: RelativeErrors::new(graph),
        }
    }

    /// Encloses `nodes`, which must include everything that they depend on. Returns false if no input
    /// satisfies the cell's assumptions.
    pub(super) fn enclose(&mut self, nodes: &[NodeId], cell: &Cell, purpose: Purpose) -> bool {
        self.differences.clear();
        for &id in nodes {
            let node = &self.graph.nodes[id];
            let assumed = cell.assumptions.iter().find(|assumption| assumption.0 == id);
            let mut result = match assumed {
                Some(&(_, truths)) if self.assume(id, truths) => self.enclosures[id],
                Some(_) => return false,
                None => self.unsettled(node, cell),
            };
            if self.mean_values.is_needed(id, purpose) {
                self.mean_values.narrow(self.graph, id, &mut result, &self.enclosures);
            }
            if assumed.is_none()
                && !matches!(node.kind, Kind::Input(_) | Kind::Constant(_) | Kind::Branch(_))
            {
                let [x, y, _] = node.operands;
                let errors = [self.enclosures[x].error, self.enclosures[y].error];
                result.settle(errors, self.branch_of(node).error.is_zero());
            }
            self.enclosures[id] = result;
            self.relative_errors.narrow(self.graph, id, &mut self.enclosures);
        }
        true
    }

    pub(super) fn branch_of(&self, node: &Node) -> &Enclosure {
        node.branch.map_or(&ALWAYS_REACHED, |branch| &self.enclosures[branch])
    }

    #[inline]
    fn unsettled(&self, node: &Node, cell: &Cell) -> Enclosure {
        let (arithmetic, branch) = (&self.graph.arithmetic, self.branch_of(node));
        let x = &self.enclosures[node.operands[0]];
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
            Kind::Step(Step::Machine(Op::Divide)) if self.is_ratio_of_equals(node) => {
                rules::ratio_of_equals(self.operands(node))
            }
            Kind::Step(step) => rules::apply(*step, self.operands(node)),
            Kind::Choice => self.choose(node),
            Kind::Table(table) => table.enclose(x, arithmetic),
            Kind::Call(_) => Enclosure::unknown(arithmetic),
            Kind::NoCase => Enclosure::NEVER.with_risk(FaultKind::Domain, 1.0),
            Kind::Keeps(range) => {
                let [first, last] = [range.first, range.last]
                    .map(|rank| arithmetic.ball(arithmetic.at_rank(rank)).interval());
                Enclosure::NEVER.with_risk(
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

        result
    }

    /// Returns true if a division is like `sin(x)/x` or `x/sin(x)`, with an `x` so tiny that the
    /// function returns `x`.
    fn is_ratio_of_equals(&self, division: &Node) -> bool {
        let [x, y, _] = division.operands;
        [[x, y], [y, x]].into_iter().any(|[call, argument]| {
            let (call, values) = (&self.graph.nodes[call], self.enclosures[argument].reach());
            let Some(Step::Builtin(builtin)) = call.step() else { return false };
            call.operands[0] == argument
                && values.magnitude() <= TINY_ARGUMENT
                && functions::starts_as_identity(builtin)
                && self.graph.arithmetic.accuracy(builtin, [values; 2]).keeps_tiny_arguments
        })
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

    /// Encloses a comparison with these assumed outcomes, and narrows its operands. Returns false if
    /// those outcomes are impossible.
    fn assume(&mut self, id: NodeId, truths: [Option<bool>; 2]) -> bool {
        let node = &self.graph.nodes[id];
        let (Some(step @ Step::Machine(op)), [x, y, _]) = (node.step(), node.operands) else {
            return true;
        };
        if let (Some(orders), Ok(operands)) =
            (orders_of(op), self.enclosures.get_disjoint_mut([x, y]))
        {
            let difference = comparisons::assume(orders, truths, operands, &self.graph.arithmetic);
            self.note([x, y], difference);
            for (side, other, difference) in [(x, y, difference), (y, x, difference.reversed())] {
                self.follow_back(side, truths.map(|truth| truth.is_some()));
                self.note_margin(side, other, difference);
            }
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

    /// Propagates what a comparison implies about a node back to its operands, as from `abs(a - b)`
    /// to `a - b`. The flags say whether the comparison constrains actual values and ideal values.
    fn follow_back(&mut self, mut id: NodeId, [is_actual, is_ideal]: [bool; 2]) {
        let arithmetic = &self.graph.arithmetic;
        loop {
            let (node, result) = (&self.graph.nodes[id], self.enclosures[id]);
            let [x, y, _] = node.operands;
            let is_never_zero = is_actual && !result.may_be_zero();
            let [actual, ideal] = [(is_actual, result.actual), (is_ideal, result.ideal)]
                .map(|(is_known, values)| if is_known { values } else { Interval::ALL });
            let undo: fn(Interval, Interval) -> Interval = match node.step() {
                Some(Step::Machine(Op::Negate)) => |results, x| x.intersection(-results),
                Some(Step::Builtin(Builtin::ABS)) => {
                    |results, x| x.intersection(results).hull(x.intersection(-results))
                }
                Some(Step::Machine(Op::Subtract)) => {
                    let actual = actual.widened(arithmetic.relative_spacing(), 0.0);
                    return self.note([x, y], Difference { actual, ideal, is_never_zero });
                }
                _ => return,
            };
            let operand = &mut self.enclosures[x];
            operand.is_never_zero |= is_never_zero;
            operand.narrow(undo(actual, operand.actual), arithmetic);
            operand.ideal = undo(ideal, operand.ideal);
            id = x;
        }
    }

    /// If `sum` is `term ± margin`, derives bounds on `term - other` from the known bounds on
    /// `sum - other`.
    fn note_margin(&mut self, sum: NodeId, other: NodeId, known: Difference) {
        let (node, arithmetic) = (&self.graph.nodes[sum], &self.graph.arithmetic);
        let [x, y, _] = node.operands;
        let (term, margin, sign) = match node.step() {
            Some(Step::Machine(Op::Add)) if self.graph.nodes[x].constant().is_some() => (y, x, 1.0),
            Some(Step::Machine(Op::Add)) => (x, y, 1.0),
            Some(Step::Machine(Op::Subtract)) => (x, y, -1.0),
            _ => return,
        };
        let size = Interval::within(self.enclosures[sum].actual.magnitude());
        let (margin, rounding) =
            (&self.enclosures[margin], size * (0.5 * arithmetic.relative_spacing()));
        // An unbounded difference stays unbounded, since the margin may have no value of that kind.
        let less = |known: Interval, margin: Interval| {
            if known == Interval::ALL { known } else { known - margin * sign }
        };
        let difference = Difference {
            actual: less(known.actual, margin.actual) + rounding,
            ideal: less(known.ideal, margin.ideal),
            is_never_zero: false,
        };
        self.note([term, other], difference);
    }

    fn note(&mut self, [x, y]: [NodeId; 2], new: Difference) {
        let both = self.difference(x, y).map_or(new, |old| Difference {
            actual: old.actual.intersection(new.actual),
            ideal: old.ideal.intersection(new.ideal),
            is_never_zero: old.is_never_zero || new.is_never_zero,
        });
        self.differences.push(([x, y], both));
    }

    fn choose(&self, node: &Node) -> Enclosure {
        let [if_true, if_false, condition] = node.operands.map(|operand| &self.enclosures[operand]);
        let taken = |truths: Interval| [truths.contains(1.0), truths.contains(0.0)];
        let values = |truths: Interval| {
            [if_true, if_false].into_iter().zip(taken(truths)).filter(|it| it.1).map(|it| it.0)
        };
        let among = |truths: Interval, part: fn(&Enclosure) -> Interval| {
            values(truths).map(part).fold(Interval::EMPTY, Interval::hull)
        };
        let agreed = if condition.error.contains(0.0) {
            condition.actual.intersection(condition.ideal)
        } else {
            Interval::EMPTY
        };
        let mut result = rules::either([if_true, if_false], taken(agreed));

        let jump = |error: f64, [actual, ideal]: [usize; 2]| {
            let [actual, ideal] = [actual, ideal].map(|index| node.operands[index]);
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
        Enclosure {
            actual: among(condition.actual, |value| value.actual),
            unit: values(condition.actual).map(|value| value.unit).fold(f64::INFINITY, f64::min),
            is_never_zero: !values(condition.actual).any(Enclosure::may_be_zero),
            ideal: among(condition.ideal, |value| value.ideal),
            ..result
        }
    }

    /// Bounds the error of the last of `nodes`, which must just have been enclosed.
    ///
    /// In the forward pass, an error that reaches the result by two paths counts twice. This backward
    /// pass adds the slopes of the paths first, so that they can cancel.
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
