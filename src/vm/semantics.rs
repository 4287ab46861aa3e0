//! Defines the operations that compute a value. Every evaluator calls these, as does constant
//! folding.

use super::instruction::Op;
use super::{Fault, Number};

/// Applies an operation to the accumulator and an operand.
#[cfg(feature = "std")]
#[inline(always)]
pub(crate) fn binary<T: Number>(op: Op, accumulator: T, operand: T) -> Result<T, Fault> {
    if op.pairs() {
        arithmetic(op, accumulator, operand)
    } else {
        test(op, &accumulator, &operand).map(T::from_bool)
    }
}

/// Applies one of the first eight operations. For `Store`, the caller must do the write itself.
#[inline(always)]
pub(super) fn arithmetic<T: Number>(op: Op, accumulator: T, operand: T) -> Result<T, Fault> {
    match op {
        Op::Load => Ok(operand),
        Op::Store => Ok(accumulator),
        Op::Add => accumulator.try_add(operand),
        Op::Subtract => accumulator.try_sub(operand),
        Op::Multiply => accumulator.try_mul(operand),
        Op::Divide => accumulator.try_div(operand),
        Op::SubtractFrom => operand.try_sub(accumulator),
        _ => operand.try_div(accumulator),
    }
}

/// Evaluates a comparison or a logical operation. Each is encoded as a bit set of the cases in
/// which it is true.
#[inline(always)]
pub(super) fn test<T: Number>(op: Op, left: &T, right: &T) -> Result<bool, Fault> {
    const LESS: u8 = 1;
    const EQUAL: u8 = 2;
    const GREATER: u8 = 4;
    const UNORDERED: u8 = 8;
    const ONE_TRUE: u8 = 2;
    const BOTH_TRUE: u8 = 4;
    /// The bit sets of the operations from `Less` to `Xor`, in opcode order.
    const CASES: [u8; 9] = [
        LESS,
        LESS | EQUAL,
        GREATER,
        GREATER | EQUAL,
        EQUAL,
        LESS | GREATER | UNORDERED,
        BOTH_TRUE,
        ONE_TRUE | BOTH_TRUE,
        ONE_TRUE,
    ];
    let holds_in = CASES.get((op as usize).wrapping_sub(Op::Less as usize)).unwrap_or(&0);
    let case = match op {
        Op::And | Op::Or | Op::Xor => 1 << (u8::from(left.is_true()?) + u8::from(right.is_true()?)),
        _ => left.compare(right).map_or(UNORDERED, |order| LESS << (order as i8 + 1)),
    };
    Ok(holds_in & case != 0)
}

/// Applies an operation that reads only the accumulator. Only `Power` uses `argument`.
#[inline(always)]
pub(crate) fn unary<T: Number>(op: Op, argument: u32, accumulator: T) -> Result<T, Fault> {
    match op {
        Op::Negate => accumulator.try_neg(),
        Op::Power => power(accumulator, argument),
        _ => Ok(T::from_bool(accumulator.is_true()? != (op == Op::Not))),
    }
}

/// Computes a power by squaring and multiplying, from the exponent's top bit down. The order is
/// part of the image format, since it affects rounding.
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

/// Returns the exponent for a `Power` instruction, if `literal` is a whole number from 2 to 8.
#[cfg(feature = "emexpr")]
pub(crate) fn small_exponent<T: Number>(literal: &T) -> Option<u32> {
    let mut candidate = T::from_bool(true);
    for exponent in 2..=8 {
        candidate = candidate.try_add(T::from_bool(true)).ok()?;
        if candidate.compare(literal) == Some(core::cmp::Ordering::Equal) {
            return Some(exponent);
        }
    }
    None
}
