//! A sheet's table as steps: a binary search for the piece, and then its straight line.

use super::plan::{Action, Plan, Value};
use crate::diagnostic::Span;
use crate::graph::table::{Piece, pieces};
use crate::graph::{Const, Numbers};
use crate::ir::Points;
use crate::vm::instruction::Op;

/// The number type must be able to hold the table.
pub(super) fn look_up(
    plan: &mut Plan,
    numbers: &mut dyn Numbers,
    points: &Points,
    x: Value,
    span: Span,
) -> Value {
    let pieces = pieces(points, numbers).expect("the table has been checked");
    let has_nan = numbers.parse("NaN").is_some();
    Search { plan, numbers, x, span, has_nan }.among(&pieces, true)
}

struct Search<'a> {
    plan: &'a mut Plan,
    numbers: &'a dyn Numbers,
    x: Value,
    span: Span,
    has_nan: bool,
}

impl Search<'_> {
    /// It halves `pieces`, and so recurses only as deep as their logarithm.
    fn among(&mut self, pieces: &[Piece], reaches_end: bool) -> Value {
        let [first, _, ..] = pieces else { return self.line(&pieces[0]) };
        let (below, above) = pieces.split_at(pieces.len() / 2);
        // NaN fails every test. It must not end in the level piece, which would hide it.
        let is_last = reaches_end && above.len() == 1;
        let (test, order) = match is_last {
            true => (Op::GreaterOrEqual, [(above, true), (std::slice::from_ref(first), false)]),
            false => (Op::Less, [(below, false), (above, reaches_end)]),
        };
        let condition = self.step(test, self.x, above[0].x);
        let branches = self.plan.begin_if(condition, None, self.span);
        let value = self.among(order[0].0, order[0].1);
        let branches = self.plan.begin_else(branches, value, self.span);
        let value = match is_last && first.terms.is_empty() && self.has_nan {
            true => self.level_or_nan(first),
            false => self.among(order[1].0, order[1].1),
        };
        self.plan.end_if(branches, value, self.span)
    }

    fn line(&mut self, &Piece { x, y, ref terms }: &Piece) -> Value {
        let mut total = Value::of(y);
        for term in terms {
            let starts_at_zero = self.numbers.is_true(x) == Some(false);
            let distance = if starts_at_zero { self.x } else { self.step(Op::Subtract, self.x, x) };
            let rise =
                term.iter().fold(distance, |value, &(op, operand)| self.step(op, value, operand));
            total = self.plan.compute(Action::Machine(Op::Add), [total, rise], self.span);
        }
        total
    }

    fn level_or_nan(&mut self, piece: &Piece) -> Value {
        let is_number = self.plan.compute(Action::Machine(Op::Equal), [self.x; 2], self.span);
        let branches = self.plan.begin_if(is_number, None, self.span);
        let branches = self.plan.begin_else(branches, Value::of(piece.y), self.span);
        self.plan.end_if(branches, self.x, self.span)
    }

    fn step(&mut self, op: Op, value: Value, operand: Const) -> Value {
        self.plan.compute(Action::Machine(op), [value, Value::of(operand)], self.span)
    }
}
