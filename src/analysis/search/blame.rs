//! Finds the nodes that contribute most to an output's error.

use super::cell::Cell;
use super::context::Context;
use super::mean_value::Purpose;
use crate::analysis::graph::NodeId;
use crate::analysis::steps::Step;
use crate::vm::Builtin;
use crate::vm::instruction::Op;

const MAX_CAUSES: usize = 3;
const MIN_SHARE: f64 = 0.1;
/// Terms are said to cancel if their sum is this many times smaller than the larger term.
const CANCELLATION: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub node: NodeId,
    /// The node's share of the output's total error, from 0 to 1.
    pub share: f64,
    /// The factor by which the node's relative error is amplified on its way to the output.
    pub growth: f64,
    pub is_jump: bool,
    /// True if the node's error passes through a sum whose terms nearly cancel.
    pub meets_cancellation: bool,
}

/// Returns the main contributors to the output's error in a cell, largest first.
pub(super) fn shares(context: &mut Context<'_>, output: NodeId, cell: &Cell) -> Vec<Share> {
    if context.work.left() < context.cost {
        return Vec::new();
    }
    context.work.spend(context.cost);
    let (graph, encloser) = (context.graph, &mut context.encloser);
    let nodes = graph.cone(output);
    if !encloser.enclose(&nodes, cell, Purpose::Values) || encloser.error(&nodes).magnitude() == 0.0
    {
        return Vec::new();
    }
    let size = |node: NodeId| encloser.enclosures[node].ideal.magnitude();
    let mut is_cancelled = vec![false; output + 1];
    for &id in nodes.iter().rev() {
        let (node, [x, y, _]) = (&graph.nodes[id], graph.nodes[id].operands);
        let is_sum = matches!(
            node.step(),
            Some(Step::Machine(Op::Add | Op::Subtract) | Step::Builtin(Builtin::FMA))
        );
        if is_cancelled[id] || (is_sum && size(x).max(size(y)) > CANCELLATION * size(id)) {
            (is_cancelled[x], is_cancelled[y]) = (true, true);
        }
    }
    let share = |&node: &NodeId| {
        let (weight, enclosure) = (encloser.weights[node], &encloser.enclosures[node]);
        let growth = weight.magnitude() * size(node) / size(output);
        Share {
            node,
            share: (weight * enclosure.own_error).magnitude(),
            growth,
            is_jump: enclosure.may_jump,
            meets_cancellation: is_cancelled[node],
        }
    };
    let mut all = Vec::from_iter(nodes.iter().map(share).filter(|share| share.share > 0.0));
    let total: f64 = all.iter().map(|share| share.share).sum();

    // The steps of a power or of an inlined function share a span, so their shares are added
    // together.
    let span = |share: &Share| std::ops::Range::from(graph.nodes[share.node].span);
    all.sort_by(|a, b| {
        (span(a).start, span(a).end)
            .cmp(&(span(b).start, span(b).end))
            .then(b.share.total_cmp(&a.share))
    });
    let joined = |same: &[Share]| Share {
        share: same.iter().map(|part| part.share).sum::<f64>() / total,
        ..same[0]
    };
    let mut shares = Vec::from_iter(
        all.chunk_by(|a, b| span(a) == span(b))
            .map(joined)
            .filter(|share| share.share >= MIN_SHARE),
    );
    shares.sort_by(|a, b| b.share.total_cmp(&a.share));
    shares.truncate(MAX_CAUSES);
    shares
}
