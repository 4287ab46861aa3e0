//! A sheet's table as straight lines in a number type.

use std::cmp::Ordering;

use super::{Const, Numbers, Primitive};
use crate::diagnostic::Span;
use crate::diagnostic::wording::quote;
use crate::ir::{Numeral, Points};
use crate::vm::NumberType;
use crate::vm::instruction::Op;

/// The operations that turn the distance from a piece's start into a part of the rise.
type Term = Vec<(Op, Const)>;

/// From `x` up to the next piece, the table gives `y` plus each term in turn.
pub(crate) struct Piece {
    pub x: Const,
    pub y: Const,
    pub terms: Vec<Term>,
}

/// The first and the last piece are level, and reach beyond the table's ends. The error has the
/// points that the type cannot manage, and why.
pub(crate) fn pieces(
    points: &Points,
    numbers: &mut dyn Numbers,
) -> Result<Vec<Piece>, (Span, String)> {
    let mut value = |numeral: &Numeral| {
        let problem = match numbers.parse(&numeral.text) {
            _ if !numbers.is_ordered() => "is neither less nor more than another",
            Some(value) => return Ok(value),
            None => "does not fit",
        };
        Err((numeral.span, format!("{} {problem}", quote(&numeral.text))))
    };
    let level = |[x, y]: &[Numeral; 2]| Ok(Piece { x: value(x)?, y: value(y)?, terms: Vec::new() });
    let mut pieces: Vec<Piece> =
        points.pairs[..1].iter().chain(&points.pairs).map(level).collect::<Result<_, _>>()?;
    for (index, pair) in points.pairs.windows(2).enumerate() {
        let (start, end) = (&pieces[index + 1], &pieces[index + 2]);
        let span = pair[0][0].span.to(pair[1][1].span);
        if numbers.compare(start.x, end.x) != Some(Ordering::Less) {
            return Err((span, "it cannot tell these points apart".to_owned()));
        }
        pieces[index + 1].terms = terms(start, end, numbers)
            .ok_or((span, "the line between these would overflow".to_owned()))?;
    }
    Ok(pieces)
}

/// Returns what the compiled table gives at `x`, if both are finite.
pub(super) fn look_up(pieces: &[Piece], x: Const, numbers: &mut dyn Numbers) -> Option<Const> {
    let is_reached = |piece: &Piece| numbers.compare(x, piece.x) != Some(Ordering::Less);
    let piece = &pieces[pieces[1..].partition_point(is_reached)];
    if piece.terms.is_empty() {
        return numbers.is_finite(x).then_some(piece.y);
    }
    let distance =
        if is_zero(piece.x, numbers) { x } else { apply(Op::Subtract, x, piece.x, numbers)? };
    line(piece.y, &piece.terms, distance, numbers)
}

fn line(y: Const, terms: &[Term], distance: Const, numbers: &mut dyn Numbers) -> Option<Const> {
    terms.iter().try_fold(y, |total, term| {
        let step = |value, &(op, operand): &(Op, Const)| apply(op, value, operand, numbers);
        let rise = term.iter().try_fold(distance, step)?;
        apply(Op::Add, total, rise, numbers)
    })
}

/// Returns `None` unless the result is finite.
fn apply(op: Op, left: Const, right: Const, numbers: &mut dyn Numbers) -> Option<Const> {
    let result = numbers.compute(Primitive::Machine(op), &[left, right])?.ok()?;
    numbers.is_finite(result).then_some(result)
}

fn is_zero(value: Const, numbers: &dyn Numbers) -> bool {
    numbers.is_true(value) == Some(false)
}

/// Returns the most exact terms that cannot overflow. Each step grows with the distance, so it is
/// enough to try them at the piece's end.
fn terms(start: &Piece, end: &Piece, numbers: &mut dyn Numbers) -> Option<Vec<Term>> {
    let run = apply(Op::Subtract, end.x, start.x, numbers)?;
    let rise = apply(Op::Subtract, end.y, start.y, numbers)?;
    if is_zero(rise, numbers) {
        return Some(Vec::new());
    }
    let share_of_rise = vec![vec![(Op::Divide, run), (Op::Multiply, rise)]];
    let candidates = match numbers.number_type() {
        NumberType::F64 | NumberType::F32 => {
            // A product near the smallest float would lose its digits.
            let largest = apply(Op::Multiply, run, rise, numbers).and_then(|it| numbers.real(it));
            let has_room = largest.is_some_and(|largest| largest.abs() > 1e-20);
            [has_room.then(|| vec![ratio(rise, run)]), Some(share_of_rise)]
        }
        other => [
            slope_and_rest(run, rise, numbers),
            (other == NumberType::Q16_16).then_some(share_of_rise),
        ],
    };
    candidates.into_iter().flatten().find(|terms| line(start.y, terms, run, numbers).is_some())
}

fn ratio(top: Const, bottom: Const) -> Term {
    vec![(Op::Multiply, top), (Op::Divide, bottom)]
}

/// The slope is rounded, so a second term makes up the rest of the rise.
fn slope_and_rest(run: Const, rise: Const, numbers: &mut dyn Numbers) -> Option<Vec<Term>> {
    let slope = apply(Op::Divide, rise, run, numbers)?;
    let rest = apply(Op::Subtract, rise, apply(Op::Multiply, slope, run, numbers)?, numbers)?;
    let one = numbers.truth(true);
    let is_long = numbers.compare(run, one) == Some(Ordering::Greater)
        || numbers.number_type() != NumberType::Q16_16;
    let (top, bottom) = in_lowest_terms(rest, run, numbers).unwrap_or((rest, run));
    let first = (!is_zero(slope, numbers)).then(|| vec![(Op::Multiply, slope)]);
    let second = (is_long && !is_zero(rest, numbers)).then(|| ratio(top, bottom));
    Some(first.into_iter().chain(second).collect())
}

/// Reduces a fraction of integers. Returns `None` in other types.
fn in_lowest_terms(top: Const, bottom: Const, numbers: &mut dyn Numbers) -> Option<(Const, Const)> {
    if !matches!(numbers.number_type(), NumberType::I32 | NumberType::I64) {
        return None;
    }
    let top: i128 = numbers.show(top).parse().ok()?;
    let bottom: i128 = numbers.show(bottom).parse().ok()?;
    let divisor = num_integer::gcd(top, bottom);
    let mut reduced = |value: i128| numbers.parse(&(value / divisor).to_string());
    Some((reduced(top)?, reduced(bottom)?))
}
