//! Bounds the error that builds up in a sheet's states over many runs.
//!
//! Let `e` be the device's states minus the states that exact arithmetic would reach with the same
//! inputs. A run turns `e` into `J·e + w`, where `J` holds the derivatives of the next states with
//! respect to the current states, and `w` is the error of that one run. [`System`] bounds such a
//! recurrence.

pub(super) mod recurrence;

use super::graph::slopes::{self, Slopes};
use super::graph::{Graph, Kind, NodeId};
use super::numbers::Interval;
use recurrence::{Damping, System};

/// The most states that are analysed. The work grows with the cube of the number of states that feed
/// each other.
const MAX_STATES: usize = 64;
/// To tighten the slopes, the input space of a small graph is split into up to this many parts.
const MAX_PARTS: usize = 64;
const MAX_WORK: usize = 200_000;
const MAX_WIDENINGS: usize = 4;

const UNDAMPED: &str = "the feedback is not proved to damp it";
const JUMPS: &str = "a small error in a state may make a step jump";

/// Takes each output's error bound for one run, and returns its bound after any number of runs.
pub(super) fn long_run_bounds(graph: &Graph, one_run: &[f64]) -> Vec<Result<f64, &'static str>> {
    let first_state = graph.first_state();
    if graph.states.len() > MAX_STATES {
        return vec![Err("there are too many states"); one_run.len()];
    }
    let added = graph.states.iter().zip(&one_run[first_state..]);
    let added = Vec::from_iter(added.map(|(state, error)| error.max(state.start_error)));
    // The exact states may lie outside their ranges by as much as the error, so the slopes must cover
    // that margin.
    let mut margins = vec![0.0; added.len()];
    for _ in 0..MAX_WIDENINGS {
        let slopes = slopes(graph, &margins);
        let errors = state_errors(&slopes[first_state..], &added);
        if errors.iter().zip(&margins).any(|(error, margin)| error > margin) {
            margins = errors.iter().map(|error| 4.0 * error).collect();
            continue;
        }
        let bound = |(index, (row, &own)): (usize, (&Vec<Interval>, &f64))| {
            let terms =
                || row.iter().zip(&errors).map(|(&slope, &error)| (slope, Interval::within(error)));
            // An output that is also a state's next value shares its bound.
            let is_next = |next: &(_, NodeId)| next.1 == graph.outputs[index].1;
            let state = index
                .checked_sub(first_state)
                .or_else(|| graph.outputs[first_state..].iter().position(is_next));
            let bound = match state {
                Some(state) => errors[state],
                None => terms()
                    .fold(Interval::within(own), |sum, (slope, error)| sum + slope * error)
                    .magnitude(),
            };
            let may_jump = terms().any(|(slope, error)| slope == Interval::ALL && !error.is_zero());
            if bound.is_finite() { Ok(bound) } else { Err(if may_jump { JUMPS } else { UNDAMPED }) }
        };
        return slopes.iter().zip(one_run).enumerate().map(bound).collect();
    }
    vec![Err(UNDAMPED); one_run.len()]
}

/// Returns how the feedback damps the state whose next value is the node `next`.
pub(super) fn damping(graph: &Graph, next: NodeId) -> Option<Damping> {
    let first_state = graph.first_state();
    let state = graph.outputs[first_state..].iter().position(|output| output.1 == next)?;
    let slopes = (graph.states.len() <= MAX_STATES)
        .then(|| slopes(graph, &vec![0.0; graph.states.len()]))?;
    let slopes = &slopes[first_state..];
    let mut cycle = sources(slopes, state);
    cycle.retain(|&other| sources(slopes, other).contains(&state));
    System::new(slopes, &cycle).map(|system| system.damping())
}

/// Returns `state` and every state that it depends on through any number of runs.
fn sources(slopes: &[Vec<Interval>], state: usize) -> Vec<usize> {
    let mut found = vec![state];
    let mut visited = 0;
    while let Some(&next) = found.get(visited) {
        let reads = (0..slopes.len()).filter(|&other| slopes[next][other].magnitude() > 0.0);
        found.extend(Vec::from_iter(reads.filter(|other| !found.contains(other))));
        visited += 1;
    }
    found
}

/// Bounds each state's accumulated error. A state is solved with only the states that it depends on,
/// so that a state which drifts does not spoil the bounds of unrelated states.
fn state_errors(slopes: &[Vec<Interval>], added: &[f64]) -> Vec<f64> {
    let sources = Vec::from_iter((0..added.len()).map(|state| sources(slopes, state)));
    let is_exact = |state: usize| sources[state].iter().all(|&source| added[source] == 0.0);
    let mut errors = Vec::from_iter((0..added.len()).map(|state| is_exact(state).then_some(0.0)));
    let mut order = Vec::from_iter(0..added.len());
    order.sort_by_key(|&state| usize::MAX - sources[state].len());
    for state in order {
        if errors[state].is_some() {
            continue;
        }
        let members =
            Vec::from_iter(sources[state].iter().copied().filter(|&source| !is_exact(source)));
        let added = Vec::from_iter(members.iter().map(|&member| added[member]));
        let bounds = System::new(slopes, &members).and_then(|system| system.bound(&added));
        for (&member, bound) in members.iter().zip(bounds.unwrap_or_default()) {
            errors[member].get_or_insert(bound);
        }
    }
    errors.into_iter().map(|error| error.unwrap_or(f64::INFINITY)).collect()
}

/// Returns the derivative of each output with respect to each state, with the states' ranges widened
/// by `margins`.
fn slopes(graph: &Graph, margins: &[f64]) -> Vec<Vec<Interval>> {
    let whole =
        graph.grids.iter().map(|grid| grid.values(grid.first, grid.last, &graph.arithmetic));
    let mut whole = Vec::from_iter(whole);
    for (state, &margin) in graph.states.iter().zip(margins) {
        state
            .input
            .iter()
            .for_each(|&input| whole[input] = whole[input] + Interval::within(margin));
    }
    let most_parts = MAX_PARTS.min(MAX_WORK / (graph.nodes.len() * margins.len()));
    let mut parts = vec![whole];
    for input in (0..graph.grids.len()).cycle().take(most_parts.max(1).ilog2() as usize) {
        let halves = |part: &Vec<Interval>| {
            let Interval { low, high } = part[input];
            let middle = low.midpoint(high);
            [Interval::new(low, middle), Interval::new(middle, high)].map(|half| {
                let mut part = part.clone();
                part[input] = half;
                part
            })
        };
        parts = parts.iter().flat_map(halves).collect();
    }

    let mut slopes = vec![vec![Interval::EMPTY; margins.len()]; graph.outputs.len()];
    for part in &parts {
        let steps = linearise(graph, part);
        for (column, state) in graph.states.iter().enumerate() {
            let changes = changes(graph, &steps, state.input);
            for (row, &(_, node)) in slopes.iter_mut().zip(&graph.outputs) {
                row[column] = row[column].hull(changes[node]);
            }
        }
    }
    slopes
}

/// Returns each node's real values for these inputs, and its derivatives with respect to its
/// operands.
fn linearise(graph: &Graph, inputs: &[Interval]) -> Vec<(Interval, Slopes)> {
    let mut steps: Vec<(Interval, Slopes)> = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        let operand = |index: usize| steps[node.operands[index]].0;
        let only = |index: usize| {
            let mut slopes = [Interval::ZERO; 2];
            slopes[index] = Interval::ONE;
            (operand(index), Slopes::Partial(slopes))
        };
        steps.push(match &node.kind {
            Kind::Input(input) => (inputs[*input], Slopes::Jump),
            Kind::Constant(constant) => (constant.enclosure.ideal, Slopes::Jump),
            Kind::Choice => match operand(2).only() {
                Some(truth) => only(usize::from(truth == 0.0)),
                None => (operand(0).hull(operand(1)), Slopes::Between),
            },
            _ => slopes::apply(graph, node, [operand(0), operand(1)]),
        });
    }
    steps
}

/// Returns how much each node changes for a unit change in one input.
fn changes(graph: &Graph, steps: &[(Interval, Slopes)], changed: Option<usize>) -> Vec<Interval> {
    let mut changes: Vec<Interval> = Vec::with_capacity(steps.len());
    for (node, &(_, slopes)) in graph.nodes.iter().zip(steps) {
        let [x, y, z] =
            node.operands.map(|operand| *changes.get(operand).unwrap_or(&Interval::ZERO));
        changes.push(match (&node.kind, slopes) {
            (Kind::Input(input), _) => Interval::point((Some(*input) == changed).into()),
            // The graph does not record a call's arguments.
            (Kind::Call(_), _) => Interval::ALL,
            (Kind::Choice, _) if !z.is_zero() => Interval::ALL,
            _ if x.is_zero() && y.is_zero() => Interval::ZERO,
            (_, Slopes::Partial([by_x, by_y])) => by_x * x + by_y * y,
            (_, Slopes::Between) => x.hull(y),
            (_, Slopes::Jump) => Interval::ALL,
        });
    }
    changes
}
