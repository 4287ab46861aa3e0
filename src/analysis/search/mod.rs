//! Runs the proof, by trying every input or by branch and bound, and divides the effort among the
//! searches.

pub(super) mod blame;
pub(super) mod cell;
mod context;
mod encloser;
mod mean_value;
mod relative;
pub(super) mod subdivision;
mod witness;

use super::graph::sample::Point;
use super::graph::{Graph, NodeId};
use super::numbers::Interval;
use super::question::Question;
use super::steps::{Enclosure, FaultKind};
use blame::Share;
use cell::Cell;
use context::Context;
use mean_value::Purpose;
use subdivision::{Goal, Search, Unsettled};

const STEPS_FOR_EFFORT: u64 = 80_000;
/// Up to this many inputs are tried exhaustively, unless that takes more than `PATIENCE` times the
/// effort.
const MAX_TRIED: u64 = 1 << 20;
const PATIENCE: u64 = 100;
/// A search is skipped if its budget does not cover this many passes over the graph.
const MIN_PASSES: u64 = 64;

pub(super) struct Findings {
    pub faults: Vec<Failure>,
    /// The bounds of each output, in the order of the graph's outputs.
    pub outputs: Vec<Bounds>,
    /// Whether every input was tried.
    pub is_exhaustive: bool,
}

/// A node that fails at some input, or that could not be proved safe.
pub(super) struct Failure {
    pub node: NodeId,
    pub kind: FaultKind,
    /// An input at which the node fails, or the reason why the search could not decide.
    pub witness: Result<Point, Unsettled>,
}

pub(super) struct Bounds {
    pub values: Interval,
    /// The error bound. It is minus infinity if every input was tried and none has an ideal value.
    pub error: f64,
    pub worst: Option<(f64, Point)>,
    pub shares: Vec<Share>,
    /// True if an input that was tried breaks the proved bounds, which means that an assumption is
    /// wrong.
    pub is_refuted: bool,
}

pub(super) fn prove(graph: &Graph, question: &Question) -> Findings {
    let effort = u64::from(question.effort) * STEPS_FOR_EFFORT;
    let mut context = Context::new(graph, effort, question.progress.as_deref());
    let all_inputs = graph.points().saturating_mul(context.cost);
    // Trying an input proves nothing if the device may give another value there.
    let is_reproducible = graph.nodes.iter().all(|node| node.is_reproducible);
    if graph.points() <= MAX_TRIED && all_inputs <= PATIENCE * effort && is_reproducible {
        context.work.planned = all_inputs;
        if let Some(findings) = try_all(&mut context, PATIENCE * effort) {
            return findings;
        }
        context.work.planned = context.work.done + effort;
    }
    search(&mut context, effort)
}

/// Tries every input. Returns `None` if the work exceeds `limit`, which can happen when many inputs
/// need exact fractions.
fn try_all(context: &mut Context<'_>, limit: u64) -> Option<Findings> {
    let graph = context.graph;
    let (everything, mut errors) =
        (Vec::from_iter(0..graph.nodes.len()), vec![f64::NEG_INFINITY; graph.outputs.len()]);
    let mut point = Cell::whole(graph).corner(0);
    for _ in 0..graph.points() {
        context.observe(&point, true);
        let mut is_enclosed = false;
        for (bound, &(_, output)) in
            errors.iter_mut().zip(&graph.outputs).filter(|_| context.sample.has_results())
        {
            let mut error = context.sample.error(output);
            if error.is_empty() {
                continue;
            }
            // If the ideal value is only known roughly, interval arithmetic may still bound the
            // error.
            if error.magnitude() > bound.max(0.0) && error.width() >= 1e-6 * error.magnitude() {
                is_enclosed = is_enclosed
                    || context.encloser.enclose(
                        &everything,
                        &Cell::at(graph, &point),
                        Purpose::Errors,
                    );
                error = error.intersection(context.encloser.enclosures[output].error);
            }
            *bound = bound.max(error.magnitude());
        }
        if context.work.done > limit {
            return None;
        }
        for (index, grid) in point.iter_mut().zip(&graph.grids) {
            *index = if *index == grid.last { grid.first } else { *index + 1 };
            if *index != grid.first {
                break;
            }
        }
    }
    context.work.planned = context.work.done + limit / PATIENCE;
    let bounds = |(&(_, output), error): (&(_, NodeId), f64)| {
        let worst = context.seen.worst(output).cloned();
        let shares = worst
            .as_ref()
            .map(|(_, point)| blame::shares(context, output, &Cell::at(graph, point)))
            .unwrap_or_default();
        Bounds { values: context.seen.values(output), error, worst, shares, is_refuted: false }
    };
    let outputs = graph.outputs.iter().zip(errors).map(bounds).collect();
    Some(Findings { faults: found_faults(context).collect(), outputs, is_exhaustive: true })
}

fn found_faults<'a>(context: &'a Context<'_>) -> impl Iterator<Item = Failure> + 'a {
    context.seen.faults.iter().map(|(&node, (kind, point))| Failure {
        node,
        kind: *kind,
        witness: Ok(point.clone()),
    })
}

fn search(context: &mut Context<'_>, effort: u64) -> Findings {
    let (graph, whole) = (context.graph, Cell::whole(context.graph));
    context.encloser.enclose(&Vec::from_iter(0..graph.nodes.len()), &whole, Purpose::Values);
    let overall = context.encloser.enclosures.clone();

    // The corners and the centre are tried first, since they make the simplest examples in a report.
    let corners = (0..1 << graph.grids.len().min(6)).map(|ends| whole.corner(ends));
    for point in
        corners.chain([whole.centre(graph)]).take(1 + (effort / 20 / context.cost) as usize)
    {
        context.observe(&point, true);
    }
    scatter(context, &whole, effort / 50);

    let possible = possible_faults(context, &overall, context.work.left() / 2);
    let mut outputs = Vec::new();
    for (index, &(_, output)) in graph.outputs.iter().enumerate() {
        let allowance = share_of(context, context.work.left(), graph.outputs.len() - index);
        outputs.push(bounds(context, output, &overall[output], allowance));
    }
    for (bounds, &(_, output)) in outputs.iter_mut().zip(&graph.outputs) {
        bounds.worst = context.seen.worst(output).cloned();
        let seen = context.seen.values(output);
        bounds.is_refuted = bounds.values.hull(seen) != bounds.values
            || bounds.worst.as_ref().is_some_and(|worst| worst.0 > bounds.error * (1.0 + 1e-12));
        if bounds.is_refuted {
            bounds.values = graph.arithmetic.range;
        }
    }
    let unfound =
        possible.into_iter().filter(|failure| !context.seen.faults.contains_key(&failure.node));
    let faults = found_faults(context).chain(unfound).collect();
    Findings { faults, outputs, is_exhaustive: false }
}

/// Returns the budget for the next search, when `left` is shared among `searches`. It is zero if too
/// little is left.
fn share_of(context: &Context<'_>, left: u64, searches: usize) -> u64 {
    let least = MIN_PASSES * context.cost;
    if left < least { 0 } else { least.max(left / searches as u64) }
}

fn scatter(context: &mut Context<'_>, cell: &Cell, allowance: u64) {
    let limit = context.work.done + allowance;
    while context.work.done < limit {
        let point = cell.random_point(context.graph, &mut context.random);
        context.observe(&point, true);
    }
}

fn possible_faults(
    context: &mut Context<'_>,
    overall: &[Enclosure],
    allowance: u64,
) -> Vec<Failure> {
    let risks = Vec::from_iter(
        overall.iter().enumerate().filter_map(|(node, enclosure)| Some((node, enclosure.risk?.0))),
    );
    let (limit, mut waiting) = (context.work.done + allowance, risks.len());
    let unsettled = |(node, kind)| {
        let share = share_of(context, limit.saturating_sub(context.work.done), waiting);
        waiting -= 1;
        let why = match share == 0 || context.seen.faults.contains_key(&node) {
            true => Unsettled::Stopped,
            false => Search::new(context, node, Goal::Fault, share).rule_out_fault().err()?,
        };
        Some(Failure { node, kind, witness: Err(why) })
    };
    risks.into_iter().filter_map(unsettled).collect()
}

fn bounds(
    context: &mut Context<'_>,
    output: NodeId,
    overall: &Enclosure,
    allowance: u64,
) -> Bounds {
    let mut bounds = Bounds {
        values: overall.actual,
        error: overall.error.magnitude(),
        worst: None,
        shares: Vec::new(),
        is_refuted: false,
    };
    if allowance == 0 {
        return bounds;
    }
    let limit = context.work.done + allowance;
    let mut narrow_values = |context: &mut Context<'_>, allowance| {
        let [low, high] = [Goal::Lowest, Goal::Highest]
            .map(|goal| Search::new(context, output, goal, allowance).maximum().score);
        bounds.values = bounds.values.intersection(Interval { low: -low, high });
        bounds.values
    };
    let values = narrow_values(context, allowance / 10);

    let allowance_for_error = limit.saturating_sub(context.work.done + allowance / 20);
    let worst = Search::new(context, output, Goal::Error, allowance_for_error).maximum();
    scatter(context, &worst.cell, allowance / 40);

    // A bound that is still far from the observed values gets extra work. That work is added to the
    // plan, so that it is not taken from the other outputs.
    let before = context.work.done;
    if values.width() > 1.5 * context.seen.values(output).width() && values.width() < f64::INFINITY
    {
        narrow_values(context, allowance / 2);
    }
    bounds.error = bounds.error.min(worst.score.max(0.0));
    if context.seen.worst(output).is_some_and(|(seen, _)| 4.0 * seen < bounds.error) {
        witness::seek_jumps(context, output, &worst.cell, allowance / 4);
    }
    context.work.planned += context.work.done - before;
    let blamed = match context.seen.worst(output) {
        Some((_, point)) if bounds.error == f64::INFINITY => Cell::at(context.graph, point),
        _ => worst.cell,
    };
    bounds.shares = blame::shares(context, output, &blamed);
    bounds
}
