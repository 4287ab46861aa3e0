//! Calculates each step in real numbers, without rounding, at a single input.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::arithmetic::Step;
use crate::analysis::numbers::functions::{self, Function};
use crate::analysis::numbers::{Ball, Real};
use crate::vm::Builtin as B;
use crate::vm::instruction::Op;

/// Returns the orderings of two operands for which a comparison is true, or `None` if `op` is not a
/// comparison.
pub(crate) fn orders_of(op: Op) -> Option<&'static [Ordering]> {
    Some(match op {
        Op::Less => &[Less],
        Op::LessOrEqual => &[Less, Equal],
        Op::Greater => &[Greater],
        Op::GreaterOrEqual => &[Equal, Greater],
        Op::Equal => &[Equal],
        Op::NotEqual => &[Less, Greater],
        _ => return None,
    })
}

/// Returns the lowest value of an integer cast such as `int8`, and the number of values that it can
/// produce.
pub(crate) fn cast_window(builtin: B) -> Option<(f64, f64)> {
    let (bits, is_signed) = match builtin {
        B::INT8 | B::UINT8 => (8, builtin == B::INT8),
        B::INT16 | B::UINT16 => (16, builtin == B::INT16),
        B::INT32 | B::UINT32 => (32, builtin == B::INT32),
        _ => return None,
    };
    let count = (1_u64 << bits) as f64;
    Some((if is_signed { -0.5 * count } else { 0.0 }, count))
}

/// Applies a step to real numbers. A unary step ignores `y`.
pub(crate) fn apply(step: Step, x: &Real, y: &Real) -> Real {
    if matches!(x, Real::Undefined) || matches!(y, Real::Undefined) {
        return Real::Undefined;
    }
    match step {
        Step::Machine(Op::Add) | Step::Builtin(B::FMA) => x.add(y),
        Step::Machine(Op::Subtract) => x.sub(y),
        Step::Machine(Op::Multiply) | Step::Product => x.mul(y),
        Step::Machine(Op::Divide) => x.div(y),
        Step::Machine(Op::Negate) => x.neg(),
        Step::Machine(op) => orders_of(op)
            .zip(x.sub(y).sign())
            .map_or(Real::UNKNOWN, |(orders, order)| f64::from(orders.contains(&order)).into()),
        Step::Builtin(builtin) => apply_builtin(builtin, x, y).unwrap_or(Real::UNKNOWN),
    }
}

/// Applies a built-in function to real numbers. Returns `None` if the result is unknown.
fn apply_builtin(builtin: B, x: &Real, y: &Real) -> Option<Real> {
    let half = Real::from(0.5);
    let bits = |operate: fn(i64, i64) -> i64| {
        Some(Real::Near(Ball::whole(operate(x.to_whole()?, y.to_whole()?))))
    };
    Some(match builtin {
        B::ABS => x.abs(),
        B::MIN | B::FMIN | B::MAX | B::FMAX => extreme(x, y, matches!(builtin, B::MAX | B::FMAX)),
        B::SIGN => f64::from(x.sign()? as i8).into(),
        B::IS_NAN => 0.0.into(),
        B::FLOOR => x.floor(),
        B::CEIL => x.neg().floor().neg(),
        B::TRUNC => truncated(x),
        B::ROUND => rounded(x),
        B::ROUND_TO => {
            let scale = Real::from(10.0).power(y.to_whole()?);
            rounded(&x.mul(&scale)).div(&scale)
        }
        B::RINT => {
            let up = x.add(&half).floor();
            let is_tie = up.sub(x).sub(&half).sign()? == Equal;
            if is_tie { up.mul(&half).floor().mul(&2.0.into()) } else { up }
        }
        B::MOD => x.sub(&y.mul(&x.div(y).floor())),
        B::FMOD => x.sub(&y.mul(&truncated(&x.div(y)))),
        B::BIT_AND => bits(|x, y| x & y)?,
        B::BIT_OR => bits(|x, y| x | y)?,
        B::BIT_XOR => bits(|x, y| x ^ y)?,
        B::BIT_NOT => x.to_whole().map(|x| Real::Near(Ball::whole(!x)))?,
        B::SHIFT_LEFT => x.mul(&Real::from(2.0).power(y.to_whole()?)),
        B::SHIFT_RIGHT => x.div(&Real::from(2.0).power(y.to_whole()?)).floor(),
        B::LDEXP => x.mul(&Real::from(2.0).power(truncated(y).to_whole()?)),
        B::FDIM => extreme(&x.sub(y), &0.0.into(), true),
        B::COPYSIGN if y.sign()? == Less => x.abs().neg(),
        B::COPYSIGN => x.abs(),
        B::FACTORIAL => arrangements(x, x)?,
        B::NPR => arrangements(x, y)?,
        B::NCR => {
            let rest = x.sub(y);
            if rest.sign()? == Less {
                return Some(0.0.into());
            }
            let fewer = extreme(y, &rest, false);
            arrangements(x, &fewer)?.div(&arrangements(&fewer, &fewer)?)
        }
        B::GCD => common_divisor(x, y)?,
        B::LCM if x.mul(y).sign()? == Equal => 0.0.into(),
        B::LCM => x.exactly().mul(y).abs().div(&common_divisor(x, y)?),
        B::ROOT => root(x, y)?,
        B::LOG_BASE if x.sign()? != Greater || y.sign()? != Greater => Real::Undefined,
        B::LOG_BASE => whole_if(x.ball()?.ln() / y.ball()?.ln(), |n| y.exactly().power(n), x),
        B::POW => power(x, y)?,
        B::HYPOT => Real::Near(x.mul(x).add(&y.mul(y)).ball()?.sqrt()),
        B::ATAN2 => Real::Near(x.ball()?.atan2(y.ball()?)),
        B::ATAN2D => Real::Near(functions::in_degrees(x.ball()?.atan2(y.ball()?))),
        _ => match (cast_window(builtin), Function::of(builtin)) {
            (Some((least, count)), _) => {
                let (whole, count) = (truncated(x), Real::from(count));
                whole.sub(&count.mul(&whole.sub(&least.into()).div(&count).floor()))
            }
            (None, function) => smooth(function?, x)?,
        },
    })
}

fn smooth(function: &Function, x: &Real) -> Option<Real> {
    let is_past = |end: f64, side: Ordering| {
        let order = end.is_finite().then(|| x.sub(&end.into()).sign()).flatten();
        order == Some(side) || (function.has_poles && order == Some(Equal))
    };
    if is_past(function.domain.low, Less) || is_past(function.domain.high, Greater) {
        return Some(Real::Undefined);
    }
    let estimate = (function.value)(x.ball()?);
    Some(match function.builtin {
        B::LOG2 => whole_if(estimate, |n| Real::from(2.0).exactly().power(n), x),
        B::LOG10 => whole_if(estimate, |n| Real::from(10.0).exactly().power(n), x),
        B::CBRT => whole_if(estimate, |n| Real::from(n as f64).exactly().power(3), x),
        _ => Real::Near(estimate),
    })
}

/// Replaces an estimate with the nearest integer if `inverse` maps that integer exactly to `x`. A
/// later `floor`, as in `floor(log2(8))`, can then be decided.
fn whole_if(estimate: Ball, inverse: impl Fn(i64) -> Real, x: &Real) -> Real {
    let whole = estimate.high.round();
    let is_answer = whole.abs() < 1e15
        && estimate.is_known()
        && estimate.interval().contains(whole)
        && inverse(whole as i64).sub(x).sign() == Some(Equal);
    if is_answer { whole.into() } else { Real::Near(estimate) }
}

/// Returns the maximum or the minimum. If `x` and `y` are too close to order, it uses
/// `(x + y ± |x - y|) / 2`.
fn extreme(x: &Real, y: &Real, wants_greater: bool) -> Real {
    let difference = x.sub(y);
    match difference.sign() {
        Some(order) if (order == Greater) == wants_greater => x.clone(),
        Some(_) => y.clone(),
        None => {
            let reach = if wants_greater { difference.abs() } else { difference.abs().neg() };
            x.add(y).add(&reach).mul(&0.5.into())
        }
    }
}

fn with_sign_of(x: &Real, size: Real) -> Real {
    match x.sign() {
        Some(Less) => size.neg(),
        None if size.sign() != Some(Equal) && !matches!(size, Real::Undefined) => Real::UNKNOWN,
        _ => size,
    }
}

fn rounded(x: &Real) -> Real {
    with_sign_of(x, x.abs().add(&0.5.into()).floor())
}

/// Returns n × (n − 1) × … for `count` factors, if both are whole and there are few factors.
fn arrangements(n: &Real, count: &Real) -> Option<Real> {
    let n = n.to_whole().filter(|&n| n >= 0)?;
    let count = count.to_whole().filter(|count| (0..=170).contains(count))?;
    Some(
        (0..count).fold(1.0.into(), |product: Real, step| {
            product.mul(&Real::Near(Ball::whole(n - step)))
        }),
    )
}

fn common_divisor(x: &Real, y: &Real) -> Option<Real> {
    let (x, y) = (x.to_whole()?.checked_abs()?, y.to_whole()?.checked_abs()?);
    Some(Real::Near(Ball::whole(num_integer::gcd(x, y))))
}

/// Returns the root of this degree. An odd root of a negative number is real.
fn root(x: &Real, degree: &Real) -> Option<Real> {
    let whole = degree.to_whole();
    let is_negative = x.sign()? == Less && whole.is_some_and(|degree| degree % 2 != 0);
    let size = if is_negative { x.neg() } else { x.clone() };
    let exponent = Real::from(1.0).div(degree);
    exponent.ball()?;
    let mut root = power(&size, &exponent)?;
    if let Some((estimate, degree)) = root.ball().zip(whole) {
        root = whole_if(estimate, |n| Real::from(n as f64).exactly().power(degree), &size);
    }
    Some(if is_negative { root.neg() } else { root })
}

fn truncated(x: &Real) -> Real {
    if x.interval().magnitude() < 1.0 && x.ball().is_some() {
        0.0.into()
    } else {
        with_sign_of(x, x.abs().floor())
    }
}

fn power(base: &Real, exponent: &Real) -> Option<Real> {
    if let Some(exponent) = exponent.to_whole() {
        return Some(base.power(exponent));
    }
    Some(match (base.sign()?, exponent.sign()) {
        (Greater, _) => Real::Near((exponent.ball()? * base.ball()?.ln()).exp()),
        (Equal, Some(Greater)) => 0.0.into(),
        (Equal, Some(_)) => Real::Undefined,
        (Less, _) if exponent.sub(&exponent.floor()).sign()? == Greater => Real::Undefined,
        _ => return None,
    })
}
