//! Rules that calculate the enclosure of a step's result from the enclosures of its operands.

mod basic;
pub(super) mod comparisons;

mod smooth;
mod special;
mod whole;

pub(super) use basic::either;

use super::libm::TINY_ARGUMENT;
use super::numbers::Interval;
use super::numbers::functions::Function;
use super::steps::{Arithmetic, Enclosure, FaultKind, Step, ideal};
use crate::vm::Builtin as B;
use crate::vm::instruction::Op;

/// The operands of a step, and what is known of how they relate. For a unary step, `y` is the same as
/// `x`.
#[derive(Clone, Copy)]
pub(super) struct Operands<'a> {
    pub x: &'a Enclosure,
    pub y: &'a Enclosure,
    pub are_the_same: bool,
    /// Bounds on `x - y` that follow from an earlier comparison.
    pub difference: Option<comparisons::Difference>,
    pub may_be_minus_zero: [bool; 2],
    pub arithmetic: &'a Arithmetic,
}

impl<'a> Operands<'a> {
    pub(super) fn new(x: &'a Enclosure, y: &'a Enclosure, arithmetic: &'a Arithmetic) -> Self {
        let may_be_minus_zero = [false; 2];
        Self { x, y, are_the_same: false, difference: None, may_be_minus_zero, arithmetic }
    }
}

/// Bounds the result of a step. The caller must then [settle](Enclosure::settle) it to get the
/// total error.
#[inline]
pub(super) fn apply(step: Step, operands: Operands<'_>) -> Enclosure {
    let Operands { x, y, arithmetic, .. } = operands;
    let checked = |result, arithmetic| {
        if step == Step::Product { result } else { checked(result, arithmetic) }
    };
    let has_both =
        |x: &Enclosure| !(x.error.is_empty() || x.actual.is_empty() || x.ideal.is_empty());
    if has_both(x) && has_both(y) {
        return checked(rule(step, operands), arithmetic);
    }
    // No input gives an operand both an actual and an ideal value, so the rule is applied to each
    // kind separately.
    let alone = |x: Enclosure, y: Enclosure| match x.actual.is_empty() || y.actual.is_empty() {
        true => Enclosure::NEVER,
        false => rule(step, Operands { x: &x, y: &y, difference: None, ..operands }),
    };
    let as_actual = |x: &Enclosure| Enclosure { ideal: x.actual, error: Interval::ZERO, ..*x };
    let as_ideal = |x: &Enclosure| Enclosure {
        actual: x.ideal,
        unit: 0.0,
        is_never_zero: false,
        error: Interval::ALL,
        ..*x
    };
    let (actual, ideal) =
        (alone(as_actual(x), as_actual(y)), alone(as_ideal(x), as_ideal(y)).ideal);
    checked(Enclosure { ideal, own_error: Interval::EMPTY, ..actual }, arithmetic)
}

/// Bounds a quotient such as `sin(x)/x` at a tiny `x`, where the operands' actual values are equal
/// and their ideal values almost are.
pub(super) fn ratio_of_equals(Operands { y, arithmetic, .. }: Operands<'_>) -> Enclosure {
    let one = Enclosure::exact(Interval::ONE, 1.0, arithmetic);
    Enclosure {
        ideal: Interval::around(1.0),
        own_error: Interval::within(2.0 * TINY_ARGUMENT),
        ..one
    }
    .with_risk(FaultKind::DivisionByZero, basic::zero_risk(y))
}

/// Bounds a step and its total error, for operands that are not known to be related.
pub(super) fn of_distinct_operands(
    step: Step,
    x: &Enclosure,
    y: &Enclosure,
    arithmetic: &Arithmetic,
) -> Enclosure {
    let operands = Operands { may_be_minus_zero: [true; 2], ..Operands::new(x, y, arithmetic) };
    let mut result = apply(step, operands);
    result.settle([x.error, y.error], true);
    result
}

#[inline]
fn checked(result: Enclosure, arithmetic: &Arithmetic) -> Enclosure {
    let mut result = result.with_risk(FaultKind::Overflow, arithmetic.overflow(result.actual));
    result.narrow(arithmetic.range, arithmetic);
    result
}

pub(super) fn has_rule(builtin: B) -> bool {
    builtin_rule(builtin).is_some()
}

fn unmodelled(operands: Operands<'_>) -> Enclosure {
    Enclosure { may_jump: true, ..Enclosure::unknown(operands.arithmetic) }
        .with_risk(FaultKind::Domain, 1.0)
}

#[inline]
pub(super) fn rule(step: Step, operands: Operands<'_>) -> Enclosure {
    let unknown = || unmodelled(operands);
    match step {
        Step::Machine(Op::Add) => basic::add(operands),
        Step::Machine(Op::Subtract) => basic::subtract(operands),
        Step::Machine(Op::Multiply) => basic::multiply(operands),
        Step::Machine(Op::Divide) => basic::divide(operands),
        Step::Machine(Op::Negate) => basic::negate(operands.x),
        Step::Machine(op) => ideal::orders_of(op)
            .map_or_else(unknown, |orders| comparisons::compare(orders, operands)),
        Step::Product => special::product(operands),
        Step::Builtin(builtin) => match builtin_rule(builtin) {
            Some(rule) => rule(builtin, operands),
            None => special::of_single_values(builtin, operands).unwrap_or_else(unknown),
        },
    }
}

fn builtin_rule(builtin: B) -> Option<fn(B, Operands<'_>) -> Enclosure> {
    Some(match builtin {
        B::ABS => |_, operands| basic::abs(operands.x),
        B::MIN | B::FMIN | B::MAX | B::FMAX => basic::extreme,
        B::IS_NAN => |_, operands| Enclosure::exact(Interval::ZERO, 1.0, operands.arithmetic),
        B::FLOOR | B::CEIL | B::ROUND | B::TRUNC | B::RINT | B::SIGN => whole::round,
        B::MOD | B::FMOD => whole::remainder,
        B::BIT_AND | B::BIT_OR | B::BIT_XOR | B::BIT_NOT => whole::bits,
        B::SHIFT_LEFT | B::SHIFT_RIGHT => whole::shift,
        B::POW => smooth::power,
        B::HYPOT => smooth::hypot,
        B::FMA => special::fused_sum,
        B::FDIM => special::positive_difference,
        B::COPYSIGN => special::copy_sign,
        B::LDEXP => special::scale,
        B::ROOT => special::root,
        B::LOG_BASE => special::logarithm,
        B::ROUND_TO => special::round_to_places,
        B::ATAN2 | B::ATAN2D => smooth::angle,
        _ if ideal::cast_window(builtin).is_some() => whole::cast,
        _ => Function::of(builtin).map(|_| smooth::function)?,
    })
}
