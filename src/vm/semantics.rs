//! What each computing operation means. Every machine, and constant folding, calls these.

use core::cmp::Ordering::{Equal, Greater, Less};

use super::instruction::Op;
use super::{Fault, Number};

/// The operations that read an operand.
#[inline(always)]
pub(crate) fn binary<T: Number>(op: Op, accumulator: T, operand: T) -> Result<T, Fault> {
    match op {
        Op::Load => Ok(operand),
        Op::Add => accumulator.try_add(operand),
        Op::Subtract => accumulator.try_sub(operand),
        Op::Multiply => accumulator.try_mul(operand),
        Op::Divide => accumulator.try_div(operand),
        Op::SubtractFrom => operand.try_sub(accumulator),
        Op::DivideInto => operand.try_div(accumulator),
        _ => test(op, &accumulator, &operand).map(T::from_bool),
    }
}

#[inline(always)]
fn test<T: Number>(op: Op, left: &T, right: &T) -> Result<bool, Fault> {
    if let Op::And | Op::Or | Op::Xor = op {
        let (left, right) = (left.is_true()?, right.is_true()?);
        return Ok(match op {
            Op::And => left & right,
            Op::Or => left | right,
            _ => left ^ right,
        });
    }
    Ok(match left.compare(right) {
        Some(Less) => matches!(op, Op::Less | Op::LessOrEqual | Op::NotEqual),
        Some(Equal) => matches!(op, Op::Equal | Op::LessOrEqual | Op::GreaterOrEqual),
        Some(Greater) => matches!(op, Op::Greater | Op::GreaterOrEqual | Op::NotEqual),
        None => op == Op::NotEqual,
    })
}

/// The operations on the accumulator alone. Only `Power` has an argument.
#[inline(always)]
pub(crate) fn unary<T: Number>(op: Op, argument: u32, accumulator: T) -> Result<T, Fault> {
    match op {
        Op::Negate => accumulator.try_neg(),
        Op::Power => power(accumulator, argument),
        _ => Ok(T::from_bool(accumulator.is_true()? != (op == Op::Not))),
    }
}

/// Squares and multiplies, from the exponent's top bit down. The order is part of the format,
/// since it decides the rounding.
#[inline(always)]
fn power<T: Number>(base: T, exponent: u32) -> Result<T, Fault> {
    let mut result = base.clone();
    for bit in (0..(exponent | 1).ilog2()).rev() {
        result = result.clone().try_mul(result)?;
        if exponent >> bit & 1 == 1 {
            result = result.try_mul(base.clone())?;
        }
    }
    Ok(result)
}

/// The exponent for `Power`, if a literal is a whole number from 2 to 8.
#[cfg(feature = "std")]
pub(crate) fn small_exponent<T: Number>(literal: &T) -> Option<u32> {
    let mut candidate = T::from_bool(true);
    for exponent in 2..=8 {
        candidate = candidate.try_add(T::from_bool(true)).ok()?;
        if candidate.compare(literal) == Some(Equal) {
            return Some(exponent);
        }
    }
    None
}
