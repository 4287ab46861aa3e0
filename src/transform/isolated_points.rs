//! Finds the conditions that single out isolated values of the variable, as `x == 0` does.
//!
//! At such a point, the derivative of the branch that is taken says nothing about the formula's.

use std::collections::{HashMap, HashSet};

use crate::ir::{Meaning, NodeId, Tree};
use crate::operation::Operation::{self, Builtin};
use crate::vm::Builtin as B;

/// How a node of the original formula depends on the variable.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// False if the node is piecewise constant.
    is_sloped: bool,
    /// The test inside the node that singles out a point, if there is one.
    point_test: Option<NodeId>,
}

impl Shape {
    pub(super) const VARIABLE: Self = Self { is_sloped: true, point_test: None };

    /// Returns the test that singles out a point when `node`, of this shape, is used as a condition.
    pub(super) fn as_condition(self, node: NodeId) -> Option<NodeId> {
        self.point_test.or(self.is_sloped.then_some(node))
    }
}

#[derive(Default)]
pub(super) struct PointFinder {
    /// For each pair of values that has been compared: true if equality is grouped with "greater",
    /// as in `<` and `>=`.
    boundaries: HashMap<[NodeId; 2], bool>,
    /// The comparisons that, together with an earlier one, put a boundary on neither side or on both.
    splitting: HashSet<NodeId>,
}

impl PointFinder {
    /// Returns an operation's shape. `values` are its operands in `shared`, a tree in which equal
    /// subexpressions are one node.
    pub(super) fn shape(
        &mut self,
        (node, children): (NodeId, &[NodeId]),
        operation: Operation,
        operands: &[Shape],
        (shared, values): (&Tree<Meaning>, &[NodeId]),
    ) -> Shape {
        use Operation::*;
        let is_sloped = |operands: &[Shape]| operands.iter().any(|operand| operand.is_sloped);
        let inner_test = operands.iter().find_map(|operand| operand.point_test);
        let point_test = match (operation, values) {
            (Equal | NotEqual, _) if is_sloped(operands) => Some(node),
            (Less | LessOrEqual | Greater | GreaterOrEqual, &[left, right])
                if is_sloped(operands) =>
            {
                let goes_up = matches!(operation, Less | GreaterOrEqual);
                let splits = self.contradicts_earlier([left, right], goes_up);
                self.splitting.extend(splits.then_some(node));
                let (size, zero) = if goes_up { (right, left) } else { (left, right) };
                let touches_zero = is_never_negative(shared, size)
                    && shared.literal(zero).is_some_and(|digits| digits.parse() == Ok(0.0));
                (splits || touches_zero).then_some(node)
            }
            (Truth | Not | And | Or | Xor | AndThen | OrElse, _) => {
                let mut conditions = operands.iter().zip(children);
                conditions.find_map(|(operand, &child)| operand.as_condition(child))
            }
            (If, _) => return Shape { is_sloped: is_sloped(&operands[1..]), point_test: None },
            (Builtin(B::FLOOR | B::CEIL | B::ROUND | B::TRUNC | B::RINT | B::SIGN), _) => None,
            (Builtin(B::WIDE | B::ENTIER | B::IS_NAN), _) => None,
            _ if operation.compares() || operation.is_bitwise() => inner_test,
            _ => return Shape { is_sloped: is_sloped(operands), point_test: inner_test },
        };
        Shape { is_sloped: false, point_test }
    }

    /// Returns true if a test singles out its point only in combination with an earlier test. The
    /// correct slope at that point is then in another `if`.
    pub(super) fn splits_a_boundary(&self, test: NodeId) -> bool {
        self.splitting.contains(&test)
    }

    /// Returns true if an earlier comparison of this pair put the boundary on the other side, as
    /// `x > 0` and `x < 0` do.
    fn contradicts_earlier(&mut self, [left, right]: [NodeId; 2], goes_up: bool) -> bool {
        let (pair, goes_up) = match left.index() < right.index() {
            true => ([left, right], goes_up),
            false => ([right, left], !goes_up),
        };
        *self.boundaries.entry(pair).or_insert(goes_up) != goes_up
    }
}

fn is_never_negative(tree: &Tree<Meaning>, node: NodeId) -> bool {
    match (tree.kind(node), tree.children(node)) {
        (Meaning::Apply(Builtin(B::ABS | B::HYPOT | B::SQRT)), _) => true,
        (Meaning::Apply(Operation::Multiply | Operation::Juxtapose), [left, right]) => {
            left == right
        }
        (Meaning::Apply(Operation::Power), &[_, exponent]) => {
            matches!(tree.literal(exponent), Some("2" | "4" | "6" | "8"))
        }
        _ => false,
    }
}
