//! Looks for inputs at which rounding pushes a step across a discontinuity. Random inputs almost
//! never find these.

use super::cell::Cell;
use super::context::Context;
use super::mean_value::Purpose;
use crate::analysis::graph::{Kind, NodeId};

/// Bisects to the points where the output's discontinuous steps change value, and tries the inputs on
/// both sides. It alternates between the cell with the highest bound and the whole input space.
pub(super) fn seek_jumps(context: &mut Context<'_>, output: NodeId, worst: &Cell, allowance: u64) {
    let (graph, limit) = (context.graph, context.work.done + allowance);
    let (nodes, whole) = (graph.cone(output), Cell::whole(graph));
    context.encloser.enclose(&nodes, &whole, Purpose::Errors);
    let may_jump = |&id: &NodeId| {
        context.encloser.enclosures[id].may_jump && matches!(graph.nodes[id].kind, Kind::Step(_))
    };
    let jumps = Vec::from_iter(nodes.into_iter().filter(may_jump));
    for (round, &node) in jumps.iter().cycle().enumerate() {
        if context.work.done >= limit {
            break;
        }
        let cell = if round / jumps.len() % 2 == 0 { worst } else { &whole };
        let [mut near, mut far] = [(); 2].map(|()| cell.random_point(graph, &mut context.random));
        let input = context.random.bits() as usize % near.len().max(1);
        let Some(&(mut end)) = far.get(input) else { break };
        let mut value_at = |point: &[i64]| {
            context.observe(point, false);
            context.sample.actual[node]
        };
        let value = value_at(&near);
        far.clone_from(&near);
        far[input] = end;
        if value_at(&far) == value {
            continue;
        }
        while near[input].abs_diff(end) > 1 {
            far[input] = near[input].midpoint(end);
            if value_at(&far) == value { near[input] = far[input] } else { end = far[input] }
        }
        far[input] = end;
        context.observe(&near, true);
        context.observe(&far, true);
    }
}
