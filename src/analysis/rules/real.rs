//! The values and derivatives of a node in real numbers alone, with no rounding.

use super::{Operands, rule};
use crate::analysis::arithmetic::Step;
use crate::analysis::enclosure::Enclosure;
use crate::analysis::graph::{Graph, Kind, Node};
use crate::analysis::numbers::Interval;
use crate::vm::Builtin as B;

/// How a result changes between any two pairs of operands in their intervals.
#[derive(Clone, Copy)]
pub(in crate::analysis) enum Slopes {
    /// It changes by each operand's change times a number in its interval, summed.
    Partial([Interval; 2]),
    /// Its change lies between those of its operands.
    Between,
    /// It may jump.
    Jump,
}

/// Applies a step or a table to intervals. Any other node may give anything.
pub(in crate::analysis) fn apply(
    graph: &Graph,
    node: &Node,
    operands: [Interval; 2],
) -> (Interval, Slopes) {
    // With an unlimited error, a rule's slopes and jumps cover the whole of each interval.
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
        Kind::Step(step) => rule(
            *step,
            Operands {
                x: &x,
                y: &y,
                are_the_same: node.operands[0] == node.operands[1],
                difference: None,
                may_be_minus_zero: [false; 2],
                arithmetic: &graph.arithmetic,
            },
        ),
        _ => return (Interval::ALL, Slopes::Jump),
    };
    let slopes = match node.step() {
        Some(Step::Builtin(B::MIN | B::MAX | B::FMIN | B::FMAX)) => Slopes::Between,
        _ if result.may_jump => Slopes::Jump,
        // Across a pole, not even the sign of a slope holds.
        _ => Slopes::Partial(result.slopes.map(|slope| {
            if slope.is_empty() || slope.magnitude() == f64::INFINITY {
                Interval::ALL
            } else {
                slope
            }
        })),
    };
    (result.ideal, slopes)
}
