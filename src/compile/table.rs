//! A sheet's table as steps: a binary search for the segment, and then its straight line.

use std::cmp::Ordering;

use super::plan::{Action, Plan, Value};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Remedy, Span};
use crate::ir::{Numeral, Points};
use crate::resolve::Site;
use crate::vm::instruction::Op;
use crate::vm::{Number, NumberType};

/// What is done in turn to the distance from a segment's start, to give a part of the rise.
type Term<T> = Vec<(Op, T)>;

/// What holds from `x` up to the next piece.
pub(crate) struct Piece<T> {
    pub x: T,
    pub y: T,
    pub terms: Vec<Term<T>>,
}

pub(super) fn interpolate<T: Number>(
    plan: &mut Plan<T>,
    points: &Points,
    x: Value,
    site: &mut Site<'_>,
) -> Value {
    match pieces::<T>(points) {
        Ok(pieces) => Search { plan, x, span: site.origin() }.among(&pieces, true),
        Err((span, problem)) => {
            site.report_in(&points.sheet, Code::BadPoints, span, |d| {
                let d = d.says(format!("{} cannot manage this table", T::TYPE), problem);
                d.with_help("scale its numbers, or add points").with_remedy(Remedy::WidenNumberType)
            });
            Value::NONE
        }
    }
}

/// The first and the last are level, and reach beyond the table's ends.
pub(crate) fn pieces<T: Number>(points: &Points) -> Result<Vec<Piece<T>>, (Span, String)> {
    let value = |numeral: &Numeral| {
        let value = numeral.value::<T>().filter(|_| T::ORDERED);
        let problem =
            if T::ORDERED { "does not fit" } else { "is neither less nor more than another" };
        value.ok_or_else(|| (numeral.span, format!("{} {problem}", quote(&numeral.text))))
    };
    let level = |[x, y]: &[Numeral; 2]| Ok(Piece { x: value(x)?, y: value(y)?, terms: Vec::new() });
    let mut pieces: Vec<Piece<T>> =
        points.pairs[..1].iter().chain(&points.pairs).map(level).collect::<Result<_, _>>()?;
    for (index, pair) in points.pairs.windows(2).enumerate() {
        let ([start, end], span) =
            ([&pieces[index + 1], &pieces[index + 2]], pair[0][0].span.to(pair[1][1].span));
        if start.x.compare(&end.x) != Some(Ordering::Less) {
            return Err((span, "it cannot tell these points apart".to_owned()));
        }
        pieces[index + 1].terms =
            terms(start, end).ok_or((span, "the line between these would overflow".to_owned()))?;
    }
    Ok(pieces)
}

/// The most exact way that cannot overflow. Each step grows with the distance, so it is enough to
/// try it at the segment's end.
fn terms<T: Number>(start: &Piece<T>, end: &Piece<T>) -> Option<Vec<Term<T>>> {
    let sound = |value: Result<T, _>| value.ok().filter(T::is_finite);
    let (run, rise) = (
        sound(end.x.clone().try_sub(start.x.clone()))?,
        sound(end.y.clone().try_sub(start.y.clone()))?,
    );
    let is_zero = |value: &T| value.is_true() == Ok(false);
    if is_zero(&rise) {
        return Some(Vec::new());
    }
    let ratio =
        |top: &T, bottom: &T| vec![(Op::Multiply, top.clone()), (Op::Divide, bottom.clone())];
    let share_of_rise = vec![vec![(Op::Divide, run.clone()), (Op::Multiply, rise.clone())]];
    let slope = sound(rise.clone().try_div(run.clone()));
    let ways = if matches!(T::TYPE, NumberType::F64 | NumberType::F32) {
        // A product near the least number would lose its digits.
        let has_room = sound(run.clone().try_mul(rise.clone()))
            .and_then(|most| most.real_value())
            .is_some_and(|most| most.abs() > 1e-20);
        [has_room.then(|| vec![ratio(&rise, &run)]), Some(share_of_rise)]
    } else {
        // The slope is rounded, so a second term makes up what it leaves of the rise.
        let split = slope.and_then(|slope| {
            let rest = rise.clone().try_sub(slope.clone().try_mul(run.clone()).ok()?).ok()?;
            let is_long = run.compare(&T::from_bool(true)) == Some(Ordering::Greater)
                || T::TYPE != NumberType::Q16_16;
            let (top, bottom) = in_lowest_terms(&rest, &run);
            let first = (!is_zero(&slope)).then(|| vec![(Op::Multiply, slope)]);
            Some(
                first
                    .into_iter()
                    .chain((is_long && !is_zero(&rest)).then(|| ratio(&top, &bottom)))
                    .collect(),
            )
        });
        [split, (T::TYPE == NumberType::Q16_16).then_some(share_of_rise)]
    };
    let fits = |terms: &Vec<Term<T>>| {
        let apply = |value: T, (op, operand): &(Op, T)| {
            sound(crate::vm::semantics::binary(*op, value, operand.clone()))
        };
        let total = terms.iter().try_fold(start.y.clone(), |total, term| {
            sound(total.try_add(term.iter().try_fold(run.clone(), apply)?))
        });
        total.is_some()
    };
    ways.into_iter().flatten().find(fits)
}

/// Only an integer type's fractions are reduced.
fn in_lowest_terms<T: Number>(top: &T, bottom: &T) -> (T, T) {
    let reduced = || {
        let whole = |value: &T| value.display().to_string().parse::<i64>().ok();
        let (top, bottom) = (whole(top)?, whole(bottom)?);
        let divisor = num_integer::gcd(i128::from(top), i128::from(bottom));
        let part = |value: i64| T::parse(&(i128::from(value) / divisor).to_string());
        Some((part(top)?, part(bottom)?))
    };
    let is_integer = matches!(T::TYPE, NumberType::I32 | NumberType::I64);
    is_integer.then(reduced).flatten().unwrap_or_else(|| (top.clone(), bottom.clone()))
}

struct Search<'a, T> {
    plan: &'a mut Plan<T>,
    x: Value,
    span: Span,
}

impl<T: Number> Search<'_, T> {
    /// It halves `pieces`, and so recurses only as deep as their logarithm.
    fn among(&mut self, pieces: &[Piece<T>], reaches_end: bool) -> Value {
        let [first, _, ..] = pieces else { return self.line(&pieces[0]) };
        let (below, above) = pieces.split_at(pieces.len() / 2);
        // NaN fails every test. It must not end in the level piece, which would hide it.
        let is_last = reaches_end && above.len() == 1;
        let (test, order) = match is_last {
            true => (Op::GreaterOrEqual, [(above, true), (std::slice::from_ref(first), false)]),
            false => (Op::Less, [(below, false), (above, reaches_end)]),
        };
        let condition = self.step(test, self.x, &above[0].x);
        let branches = self.plan.begin_if(condition, self.span);
        let value = self.among(order[0].0, order[0].1);
        let branches = self.plan.begin_else(branches, value, self.span);
        let value = match is_last && first.terms.is_empty() {
            true => self.level_or_nan(first),
            false => self.among(order[1].0, order[1].1),
        };
        self.plan.end_if(branches, value, self.span)
    }

    fn line(&mut self, Piece { x, y, terms }: &Piece<T>) -> Value {
        let mut total = self.plan.constant(y.clone());
        for term in terms {
            let distance =
                if x.is_true() == Ok(false) { self.x } else { self.step(Op::Subtract, self.x, x) };
            let rise =
                term.iter().fold(distance, |value, (op, operand)| self.step(*op, value, operand));
            total = self.plan.compute(Action::Machine(Op::Add), [total, rise], self.span);
        }
        total
    }

    fn level_or_nan(&mut self, piece: &Piece<T>) -> Value {
        if T::parse("NaN").is_none() {
            return self.line(piece);
        }
        let is_number = self.plan.compute(Action::Machine(Op::Equal), [self.x; 2], self.span);
        let (branches, level) = (self.plan.begin_if(is_number, self.span), self.line(piece));
        let branches = self.plan.begin_else(branches, level, self.span);
        self.plan.end_if(branches, self.x, self.span)
    }

    fn step(&mut self, op: Op, value: Value, operand: &T) -> Value {
        let operand = self.plan.constant(operand.clone());
        self.plan.compute(Action::Machine(op), [value, operand], self.span)
    }
}
