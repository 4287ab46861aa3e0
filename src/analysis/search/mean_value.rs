//! Tightens the bounds of expressions whose terms cancel, which plain interval arithmetic
//! overestimates.
//!
//! Each node gets a mean-value form over the cell: at every input, its actual value is
//! `centre + Σ slope × (input − midpoint)` for some numbers in those intervals. Rounding goes into
//! the centre. The overestimate then shrinks with the square of the cell's width.

use crate::analysis::graph::slopes::{self, Slopes};
use crate::analysis::graph::{Graph, Kind, Node, NodeId};
use crate::analysis::numbers::{Interval, functions};
use crate::analysis::steps::ideal::orders_of;
use crate::analysis::steps::{Enclosure, Step};
use crate::vm::Builtin;
use crate::vm::instruction::Op;

/// The most inputs that a form tracks. Any further inputs are treated as plain intervals.
const MAX_INPUTS: usize = 8;
/// A graph with more nodes cannot be split finely enough for the forms to be worth their cost.
const MAX_NODES: usize = 20_000;

pub(super) struct MeanValues {
    /// The inputs that reach some node by two paths.
    inputs: Vec<usize>,
    /// For each of `inputs`, its values in the cell minus their midpoint.
    offsets: [Interval; MAX_INPUTS],
    /// Indexed by node: true if its operands share an input.
    shares_input: Vec<bool>,
    /// Indexed by [`Purpose`] and node: true if the node's form is needed, by itself or by a later
    /// node whose operands share an input.
    is_needed: [Vec<bool>; 2],
    forms: Vec<Form>,
}

/// What an enclosure is for. Mean-value forms take time, so they are calculated only where they help
/// that purpose.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// Bounding values, for which every node matters.
    Values,
    /// Bounding errors, for which mainly divisors, function arguments and the operands of comparisons
    /// matter.
    Errors,
}

#[derive(Clone, Copy)]
struct Form {
    centre: Interval,
    slopes: [Interval; MAX_INPUTS],
}

impl Form {
    /// Returns the form of values whose dependence on the inputs is not known.
    fn opaque(values: Interval) -> Self {
        Self { centre: values, slopes: [Interval::ZERO; MAX_INPUTS] }
    }
}

impl MeanValues {
    pub(super) fn new(graph: &Graph) -> Self {
        let nodes = if graph.nodes.len() <= MAX_NODES { &graph.nodes[..] } else { &[] };
        let mut masks: Vec<u64> = Vec::new();
        let mut shares_input = Vec::new();
        let mut repeated = 0;
        for node in nodes {
            let [x, y, _] = node.operands;
            let (mask, shared) = match node.kind {
                Kind::Input(input) => (1_u64.checked_shl(input as u32).unwrap_or(0), 0),
                Kind::Step(_) if x != y && is_smooth(node) => {
                    (masks[x] | masks[y], masks[x] & masks[y])
                }
                _ if is_smooth(node) || matches!(node.kind, Kind::Choice) => {
                    (masks[x] | masks[y], 0)
                }
                _ => (0, 0),
            };
            masks.push(mask);
            // The unrounded product inside `fma` is not a value of the type, so it must not be
            // narrowed to such values.
            shares_input.push(shared != 0 && node.step() != Some(Step::Product));
            repeated |= shared;
        }
        let mut is_sensitive = vec![false; nodes.len()];
        for node in nodes {
            let [x, y, _] = node.operands;
            match node.step() {
                Some(Step::Machine(Op::Divide)) => is_sensitive[y] = true,
                Some(Step::Machine(op)) if orders_of(op).is_none() => {}
                Some(Step::Product | Step::Builtin(Builtin::FMA)) | None => {}
                Some(_) => (is_sensitive[x], is_sensitive[y]) = (true, true),
            }
        }
        let is_sensitive = graph.with_operands(is_sensitive);
        let shared_and_sensitive = shares_input.iter().zip(is_sensitive).map(|(&a, b)| a && b);
        Self {
            inputs: (0..64).filter(|input| repeated >> input & 1 == 1).take(MAX_INPUTS).collect(),
            offsets: [Interval::ZERO; MAX_INPUTS],
            is_needed: [shares_input.clone(), shared_and_sensitive.collect()]
                .map(|marks| graph.with_operands(marks)),
            forms: vec![Form::opaque(Interval::ALL); if repeated == 0 { 0 } else { nodes.len() }],
            shares_input,
        }
    }

    #[inline]
    pub(super) fn is_needed(&self, id: NodeId, purpose: Purpose) -> bool {
        self.is_needed[purpose as usize].get(id) == Some(&true)
    }

    /// Estimates the extra work of a pass over these nodes.
    pub(super) fn cost(&self, graph: &Graph, nodes: &[NodeId], purpose: Purpose) -> u64 {
        let needed = || nodes.iter().copied().filter(|&id| self.is_needed(id, purpose));
        needed().map(|id| graph.cost_of(id)).sum::<u64>() * (2 + self.inputs.len() as u64) / 3
    }

    /// Calculates a node's mean-value form, and uses it to narrow `result`. This must happen before
    /// `Enclosure::settle` is called on `result`.
    pub(super) fn narrow(
        &mut self,
        graph: &Graph,
        id: NodeId,
        result: &mut Enclosure,
        enclosures: &[Enclosure],
    ) {
        let node = &graph.nodes[id];
        let form = match node.kind {
            Kind::Input(input) => self.of_input(input, result.actual),
            _ if result.actual.is_empty() => None,
            Kind::Choice => enclosures[node.operands[2]]
                .actual
                .only()
                .map(|truth| self.forms[node.operands[usize::from(truth == 0.0)]]),
            _ if is_smooth(node) => self.of_step(graph, node, result.own_error, enclosures),
            _ => None,
        };
        if let Some(form) = form.as_ref().filter(|_| self.shares_input[id]) {
            let terms = form.slopes.iter().zip(self.offsets).take(self.inputs.len());
            let values = terms.fold(form.centre, |sum, (&slope, offset)| sum + slope * offset);
            result.narrow(graph.arithmetic.inward(values), &graph.arithmetic);
        }
        self.forms[id] = form.unwrap_or(Form::opaque(result.actual));
    }

    fn of_input(&mut self, input: usize, values: Interval) -> Option<Form> {
        let index = self.inputs.iter().position(|&each| each == input)?;
        let mut form = Form::opaque(Interval::point(values.midpoint()));
        form.slopes[index] = Interval::ONE;
        self.offsets[index] = values - form.centre;
        Some(form)
    }

    fn of_step(
        &self,
        graph: &Graph,
        node: &Node,
        rounding: Interval,
        enclosures: &[Enclosure],
    ) -> Option<Form> {
        let [first, second, _] = node.operands;
        let (x, y) = (&self.forms[first], &self.forms[second]);
        let (centre, by_x, by_y) = match node.step() {
            Some(Step::Machine(Op::Add) | Step::Builtin(Builtin::FMA)) => {
                (x.centre + y.centre, Interval::ONE, Interval::ONE)
            }
            Some(Step::Machine(Op::Subtract)) => {
                (x.centre - y.centre, Interval::ONE, -Interval::ONE)
            }
            Some(Step::Machine(Op::Multiply) | Step::Product) => {
                (x.centre * y.centre, enclosures[second].actual, x.centre)
            }
            _ => {
                let between =
                    [first, second].map(|id| enclosures[id].actual.hull(self.forms[id].centre));
                let Slopes::Partial([by_x, by_y]) = slopes::apply(graph, node, between).1 else {
                    return None;
                };
                (slopes::apply(graph, node, [x.centre, y.centre]).0, by_x, by_y)
            }
        };
        let scaled =
            |factor: Interval, slope: Interval| match factor == Interval::ONE || slope.is_zero() {
                true => slope,
                false => factor * slope,
            };
        let is_finite = |x: Interval| !x.is_empty() && x.magnitude() < f64::INFINITY;
        let mut form = Form::opaque(centre + rounding);
        for index in 0..self.inputs.len() {
            form.slopes[index] = scaled(by_x, x.slopes[index]) + scaled(by_y, y.slopes[index]);
        }
        (is_finite(form.centre) && form.slopes[..self.inputs.len()].iter().copied().all(is_finite))
            .then_some(form)
    }
}

/// Returns true if the node is continuous, and its own error covers the rounding of its result.
fn is_smooth(node: &Node) -> bool {
    match node.kind {
        Kind::Step(Step::Machine(op)) => orders_of(op).is_none(),
        Kind::Step(Step::Builtin(builtin)) => {
            matches!(builtin, Builtin::ABS | Builtin::FMA) || functions::is_smooth(builtin)
        }
        Kind::Step(Step::Product) | Kind::Table(_) => true,
        _ => false,
    }
}
