//! The state that all searches share: the evaluators, the observations so far, and the count of work.

use std::collections::{BTreeMap, HashMap};

use super::cell::Random;
use super::encloser::Encloser;
use crate::analysis::graph::sample::{Point, Sample};
use crate::analysis::graph::{Graph, NodeId};
use crate::analysis::numbers::Interval;
use crate::analysis::steps::FaultKind;

/// A step takes about this many times as long in exact fractions.
const FRACTION_COST: u64 = 40;

pub(super) struct Context<'a> {
    pub graph: &'a Graph,
    pub encloser: Encloser<'a>,
    pub sample: Sample<'a>,
    pub random: Random,
    pub seen: Seen,
    pub work: Work<'a>,
    /// The cost of one pass over the whole graph.
    pub cost: u64,
}

/// The observations from all inputs that have been tried.
pub(super) struct Seen {
    /// The first input at which each node failed.
    pub faults: BTreeMap<NodeId, (FaultKind, Point)>,
    outputs: HashMap<NodeId, Output, foldhash::fast::RandomState>,
}

struct Output {
    values: Interval,
    /// The largest error seen, and the input at which it was seen.
    worst: Option<(f64, Point)>,
}

pub(super) struct Work<'a> {
    /// The work done so far, in arithmetic steps.
    pub done: u64,
    pub planned: u64,
    progress: Option<&'a (dyn Fn(f64) + Send + Sync)>,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        planned: u64,
        progress: Option<&'a (dyn Fn(f64) + Send + Sync)>,
    ) -> Self {
        let outputs = graph
            .outputs
            .iter()
            .map(|&(_, node)| (node, Output { values: Interval::EMPTY, worst: None }));
        Self {
            graph,
            encloser: Encloser::new(graph),
            sample: Sample::new(graph),
            random: Random::default(),
            seen: Seen { faults: BTreeMap::new(), outputs: outputs.collect() },
            work: Work { done: 0, planned, progress },
            cost: graph.cost(0..graph.nodes.len()),
        }
    }

    /// Evaluates the graph at an input, and records its faults, its output values and, optionally,
    /// their errors.
    pub(super) fn observe(&mut self, point: &[i64], with_errors: bool) {
        self.sample.run(point);
        let used_fractions = with_errors && self.sample.idealise();
        self.work.spend(if with_errors {
            self.cost * if used_fractions { FRACTION_COST } else { 1 }
        } else {
            self.cost / 4 + 1
        });
        for &(node, kind) in &self.sample.faults {
            self.seen.faults.entry(node).or_insert_with(|| (kind, point.to_vec()));
        }
        if !self.sample.has_results() {
            return;
        }
        for (&node, output) in &mut self.seen.outputs {
            let Some(value) = self.sample.actual[node] else { continue };
            output.values = output.values.hull(self.graph.arithmetic.ball(value).interval());
            let error = if with_errors { self.sample.error(node) } else { Interval::EMPTY };
            let is_sharp = error.width() < 1e-12 * error.magnitude();
            let size = if is_sharp { error.midpoint().abs() } else { error.distance_from_zero() };
            if error.width() < f64::INFINITY
                && !error.is_empty()
                && output.worst.as_ref().is_none_or(|worst| size > worst.0)
            {
                output.worst = Some((size, point.to_vec()));
            }
        }
    }
}

impl Seen {
    pub(super) fn values(&self, output: NodeId) -> Interval {
        self.outputs[&output].values
    }

    pub(super) fn worst(&self, output: NodeId) -> Option<&(f64, Point)> {
        self.outputs[&output].worst.as_ref()
    }
}

impl Work<'_> {
    #[inline]
    pub(super) fn spend(&mut self, steps: u64) {
        const BETWEEN_REPORTS: u64 = 1 << 17;
        let before = self.done;
        self.done += steps;
        if let Some(progress) =
            self.progress.filter(|_| before / BETWEEN_REPORTS != self.done / BETWEEN_REPORTS)
        {
            progress((self.done as f64 / self.planned as f64).min(1.0));
        }
    }

    pub(super) fn left(&self) -> u64 {
        self.planned.saturating_sub(self.done)
    }
}
