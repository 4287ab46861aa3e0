//! Bounds the values and derivatives of a node in real numbers, ignoring rounding.

use super::{Graph, Kind, Node};
use crate::analysis::numbers::Interval;
use crate::analysis::rules::{Operands, rule};
use crate::analysis::steps::{Enclosure, Step};
use crate::vm::Builtin as B;

/// Describes how a result changes when its operands move within their intervals.
#[derive(Clone, Copy)]
pub(crate) enum Slopes {
    /// The partial derivatives lie in these intervals, so the change is the sum of each slope times
    /// its operand's change.
    Partial([Interval; 2]),
    /// The result's change lies between the changes of the two operands, as for `min` and `max`.
    Between,
    /// The result may be discontinuous.
    Jump,
}

/// Returns the values and slopes of a step or a table on these intervals. Any other kind of node gets
/// no bound.
pub(crate) fn apply(graph: &Graph, node: &Node, operands: [Interval; 2]) -> (Interval, Slopes) {
    // Giving the operands an unbounded error makes the rule's slopes and jumps cover the whole of
    // each interval.
    let [x, y] = operands.map(|values| Enclosure {
        actual: values,
        unit: 0.0,
        ideal: values,
        error: if values.only().is_some() { Interval::ZERO } else { Interval::ALL },
        ..Enclosure::NEVER
    });
    let result = match &node.kind {
        _ if x.ideal.is_empty() || y.ideal.is_empty() => return (Interval::EMPTY, Slopes::Jump),
        Kind::Table(table) => table.enclose(&x, &graph.arithmetic),
        Kind::Step(step) => {
            let are_the_same = node.operands[0] == node.operands[1];
            rule(*step, Operands { are_the_same, ..Operands::new(&x, &y, &graph.arithmetic) })
        }
        _ => return (Interval::ALL, Slopes::Jump),
    };
    let slopes = match node.step() {
        Some(Step::Builtin(B::MIN | B::MAX | B::FMIN | B::FMAX)) => Slopes::Between,
        _ if result.may_jump => Slopes::Jump,
        _ => Slopes::Partial(result.slopes.map(Interval::bounded_or_all)),
    };
    (result.ideal, slopes)
}
