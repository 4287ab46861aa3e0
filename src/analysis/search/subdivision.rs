//! Branch and bound: splits the inputs into ever smaller cells, until the goal is proved for each
//! cell.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::cell::Cell;
use super::context::Context;
use super::encloser::Encloser;
use crate::analysis::graph::{Kind, NodeId};
use crate::analysis::steps::Enclosure;

use super::mean_value::Purpose;
use crate::analysis::graph::sample::Point;
use crate::analysis::numbers::Interval;

/// The most ways of splitting a cell that are tried.
const CANDIDATES: usize = 6;
/// A cell that has no finite bound is split on up to this many comparisons before its inputs are
/// split.
const EARLY_TESTS: usize = 4;
/// The search does not settle for a bound that is more than this many times the largest error seen.
const MAX_SLACK: f64 = 32.0;
/// An input that spans zero is split there once another input has been split this many more times.
const MAX_LAG: u32 = 6;
/// A split that lowers the score by less than this share is not preferred over the first candidate.
const MIN_GAIN: f64 = 0.004;

/// The quantity to bound. Each cell gets a score, which is an upper bound on that quantity in the
/// cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Error,
    Highest,
    /// The lowest value. The score is the negated value.
    Lowest,
    /// The risk of a fault. The score is zero or less only if the node cannot fail.
    Fault,
}

/// Why a fault was not ruled out.
pub(crate) enum Unsettled {
    /// The effort ran out, or the fault was found.
    Stopped,
    /// Whether the node fails at this input depends on what a function returns on the device.
    At(Point),
}

pub(super) struct Search<'w, 'a> {
    context: &'w mut Context<'a>,
    goal: Goal,
    purpose: Purpose,
    /// The nodes that the target node depends on, in order, ending with the target itself.
    nodes: Vec<NodeId>,
    inputs: Vec<usize>,
    comparisons: Vec<NodeId>,
    cost: u64,
    /// The search stops when the context's count of work reaches this.
    limit: u64,
}

#[derive(Clone)]
pub(super) struct Scored {
    pub score: f64,
    pub cell: Cell,
    /// The first few comparisons that are always reached in the cell and may go either way. The flags
    /// say whether to split on the actual outcome and on the ideal outcome.
    open: Vec<(NodeId, [bool; 2])>,
}

impl<'w, 'a> Search<'w, 'a> {
    pub(super) fn new(
        context: &'w mut Context<'a>,
        node: NodeId,
        goal: Goal,
        allowance: u64,
    ) -> Self {
        let (graph, limit) = (context.graph, context.work.done + allowance);
        let nodes = graph.cone(node);
        let input = |&id: &NodeId| match graph.nodes[id].kind {
            Kind::Input(input) => Some(input),
            _ => None,
        };
        context.work.spend(node as u64 / 8);
        let purpose = if goal == Goal::Error { Purpose::Errors } else { Purpose::Values };
        Self {
            inputs: nodes.iter().filter_map(input).collect(),
            comparisons: nodes
                .iter()
                .copied()
                .filter(|&id| graph.nodes[id].is_comparison())
                .collect(),
            cost: graph.cost(nodes.iter().copied())
                + context.encloser.mean_values.cost(graph, &nodes, purpose),
            purpose,
            nodes,
            context,
            goal,
            limit,
        }
    }

    fn top(&self) -> NodeId {
        self.nodes[self.nodes.len() - 1]
    }

    fn is_reproducible(&self) -> bool {
        self.context.graph.nodes[self.top()].is_reproducible
    }

    fn has_budget(&self) -> bool {
        self.context.work.done < self.limit
    }

    fn score(&mut self, cell: Cell) -> Scored {
        self.context.work.spend(self.cost + (self.cost * cell.assumptions.len() as u64) / 32);
        let (top, encloser) = (self.top(), &mut self.context.encloser);
        if !encloser.enclose(&self.nodes, &cell, self.purpose) {
            return Scored { score: f64::NEG_INFINITY, cell, open: Vec::new() };
        }
        let Enclosure { actual, risk, .. } = encloser.enclosures[top];
        let score = match self.goal {
            Goal::Error => encloser.error(&self.nodes).magnitude(),
            Goal::Highest => actual.high,
            Goal::Lowest => -actual.low,
            Goal::Fault => risk.map_or(0.0, |(_, measure)| measure.min(1e300)),
        };
        let open = self
            .comparisons
            .iter()
            .filter_map(|&id| Some((id, self.open_truths(id)?)))
            .take(CANDIDATES / 2)
            .collect();
        Scored { score, cell, open }
    }

    fn open_truths(&self, comparison: NodeId) -> Option<[bool; 2]> {
        let encloser = &self.context.encloser;
        let (truth, branch) = (
            &encloser.enclosures[comparison],
            encloser.branch_of(&self.context.graph.nodes[comparison]),
        );
        let sides = [
            (branch.actual, truth.actual),
            (if self.goal == Goal::Error { branch.ideal } else { Interval::ZERO }, truth.ideal),
        ];
        let is_reached = sides.map(|(reached, _)| reached == Interval::ONE);
        let is_open =
            sides.iter().any(|&(reached, truths)| reached == Interval::ONE && truths.width() > 0.0);
        (is_open && sides.iter().all(|(reached, _)| reached.only().is_some())).then_some(is_reached)
    }

    /// Splits a cell in the most useful way, and scores the parts. Returns `None` if the cell holds a
    /// single input.
    fn split(&mut self, parent: &Scored) -> Option<Vec<Scored>> {
        let (graph, cell) = (self.context.graph, &parent.cell);
        let mut inputs = Vec::from_iter(
            self.inputs
                .iter()
                .copied()
                .filter(|&input| cell.sides[input].first < cell.sides[input].last),
        );
        // If the device may calculate different values, a comparison can be undecided even at a
        // single input.
        if inputs.is_empty() && (self.is_reproducible() || parent.open.is_empty()) {
            return None;
        }
        inputs.sort_by_key(|&input| cell.sides[input].depth);
        // A cut at zero often gains nothing by itself, since the halves mirror each other.
        let [least, most] = [inputs.first(), inputs.last()].map(|input| Some(cell.sides[*input?]));
        if let (Some(least), Some(most)) = (least, most)
            && least.values.low < 0.0
            && least.values.high > 0.0
            && most.depth >= least.depth + MAX_LAG
        {
            inputs.truncate(1);
        }
        let by_truths = |&(comparison, matters): &(NodeId, [bool; 2])| {
            let [actual, ideal] = matters
                .map(|matters| if matters { vec![Some(false), Some(true)] } else { vec![None] });
            Vec::from_iter(actual.iter().flat_map(|&actual| {
                ideal.iter().map(move |&ideal| cell.assuming(comparison, [actual, ideal]))
            }))
        };
        // Halving may approach a comparison's boundary forever, so a cell with no finite bound is
        // split on comparisons first.
        if parent.score == f64::INFINITY
            && !parent.open.is_empty()
            && cell.assumptions.len() < EARLY_TESTS
        {
            inputs.clear();
        }
        let ways = parent
            .open
            .iter()
            .map(by_truths)
            .chain(inputs.iter().map(|&input| cell.halves(graph, input)));

        // The first candidate is kept unless another is clearly better, so that every input is split
        // eventually.
        let mut best: Option<(f64, Vec<Scored>)> = None;
        for parts in ways.take(CANDIDATES) {
            let parts = Vec::from_iter(parts.into_iter().map(|part| self.score(part)));
            let gain = self.gain(parent.score, &parts);
            if best.as_ref().is_none_or(|(most, _)| gain > most.max(MIN_GAIN)) {
                best = Some((gain, parts));
            }
        }
        best.map(|(_, parts)| parts)
    }

    /// Returns how much lower the parts score than their parent, on average, from 0 to 1.
    fn gain(&self, parent: f64, parts: &[Scored]) -> f64 {
        let scale = match self.goal {
            Goal::Highest | Goal::Lowest => {
                self.context.seen.values(self.top()).width().min(parent.abs().max(1e-300))
            }
            _ => parent,
        };
        let gain = |part: &Scored| match parent.is_finite() {
            true => ((parent - part.score) / scale.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0),
            false => part.score.is_finite().into(),
        };
        let gains = || {
            parts.iter().filter(|part| part.score > f64::NEG_INFINITY || parts.len() == 2).map(gain)
        };
        gains().sum::<f64>() / gains().count().max(1) as f64
    }

    /// Returns an upper bound on the score over all inputs, with the cell that has this bound.
    pub(super) fn maximum(&mut self) -> Scored {
        let mut settled = self.score(Cell::whole(self.context.graph));
        let mut cells = BinaryHeap::from([settled.clone()]);
        settled.score = f64::NEG_INFINITY;
        // No amount of splitting can lower the bound below this score.
        let mut floor = f64::NEG_INFINITY;
        for round in 0.. {
            let Some(highest) = cells.pop() else { break };
            if round % 4 == 0 {
                floor = floor.max(self.probe(&highest.cell, round));
            }
            if highest.score <= floor + self.tolerance(floor) || !self.has_budget() {
                return highest.max(settled);
            }
            match self.split(&highest) {
                Some(parts) => cells.extend(
                    parts
                        .into_iter()
                        .map(|part| Scored { score: part.score.min(highest.score), ..part }),
                ),
                None => {
                    let score = highest.score.min(self.exact_score(&highest.cell));
                    floor = floor.max(score);
                    settled = settled.max(Scored { score, ..highest });
                }
            }
        }
        settled
    }

    fn tolerance(&self, floor: f64) -> f64 {
        match self.goal {
            Goal::Error => 0.005 * floor.max(0.0),
            _ => 1e-4 * self.context.seen.values(self.top()).width().min(f64::MAX),
        }
    }

    /// Tries a random input in the cell, and returns a score that further splitting is not expected
    /// to get below.
    fn probe(&mut self, cell: &Cell, round: usize) -> f64 {
        let (top, context) = (self.top(), &mut *self.context);
        let point = match self.goal == Goal::Error || round % 8 == 4 {
            true => cell.random_point(context.graph, &mut context.random),
            false => cell.corner(context.random.bits()),
        };
        context.observe(&point, self.goal == Goal::Error);
        match self.goal {
            Goal::Highest => return context.seen.values(top).high,
            Goal::Lowest => return -context.seen.values(top).low,
            _ => {}
        }
        // Small rounding errors can add up almost anywhere, but a discontinuity counts only once it
        // has been observed.
        let seen = context.seen.worst(top).map_or(0.0, |worst| worst.0);
        let score = self.score(Cell::around(self.context.graph, &point)).score;
        let Encloser { enclosures, weights, .. } = &self.context.encloser;
        let has_jump =
            self.nodes.iter().any(|&id| enclosures[id].may_jump && !weights[id].is_zero());
        // If the bound is far above the observed error, splitting down to single inputs may still
        // lower it.
        if has_jump { seen } else { score.min(MAX_SLACK * seen).max(seen) }
    }

    /// Returns the score of a cell in which every input that the target depends on has one value.
    /// Faults in other nodes are ignored, because they may depend on other inputs.
    fn exact_score(&mut self, cell: &Cell) -> f64 {
        let (top, context) = (self.top(), &mut *self.context);
        context.observe(&cell.centre(context.graph), self.goal == Goal::Error);
        if !context.graph.nodes[top].is_reproducible {
            return f64::INFINITY;
        }
        let value =
            context.sample.actual[top].map(|bits| context.graph.arithmetic.ball(bits).interval());
        match (self.goal, value) {
            (_, None) => f64::NEG_INFINITY,
            (Goal::Error, _) => context.sample.error(top).magnitude(),
            (Goal::Highest, Some(value)) => value.high,
            (_, Some(value)) => -value.low,
        }
    }

    /// Tries to prove that the target node cannot fail. Stops early if it finds an input at which the
    /// node fails.
    pub(super) fn rule_out_fault(&mut self) -> Result<(), Unsettled> {
        let (top, graph) = (self.top(), self.context.graph);
        // The search is depth-first, so that it soon reaches single inputs, of which only one may
        // fail.
        let mut cells = vec![self.score(Cell::whole(graph))];
        while let Some(risky) = cells.pop() {
            if risky.score <= 0.0 {
                continue;
            }
            let point = risky.cell.corner(self.context.random.bits());
            self.context.observe(&point, false);
            if self.context.seen.faults.contains_key(&top) || !self.has_budget() {
                return Err(Unsettled::Stopped);
            }
            match self.split(&risky) {
                Some(mut parts) => {
                    parts.sort();
                    cells.extend(parts);
                }
                None if !self.is_reproducible() => return Err(Unsettled::At(point)),
                None => {}
            }
        }
        Ok(())
    }
}

/// Cells are ordered by score. On a tie, the smaller cell is taken first, because it is closer to an
/// answer.
impl Ord for Scored {
    fn cmp(&self, other: &Self) -> Ordering {
        self.score.total_cmp(&other.score).then_with(|| self.cell.depth().cmp(&other.cell.depth()))
    }
}

impl PartialOrd for Scored {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Scored {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Scored {}
