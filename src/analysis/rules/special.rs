//! Rules for less common functions, built from the rules for the common ones.

use super::basic::{self, rounded};
use super::smooth::{approximated, cap_steep_error, powers, slope_in_exponent};
use super::{Operands, checked, unmodelled};
use crate::analysis::numbers::{Ball, Interval, Real, functions};
use crate::analysis::steps::{Enclosure, FaultKind, Step, ideal};
use crate::vm::Builtin as B;

const POSITIVE: Interval = Interval::at_least(0.0);

/// Bounds the product inside `fma`. It is exact, unless the library does not fuse it with the sum.
pub(super) fn product(operands: Operands<'_>) -> Enclosure {
    let Operands { x, y, are_the_same, arithmetic, .. } = operands;
    let exact = if are_the_same { x.actual.square() } else { x.actual * y.actual };
    let (rounded, unit) = (basic::multiply(operands), x.unit * y.unit);
    if arithmetic.is_reproducible(B::FMA) {
        return Enclosure { actual: exact, unit, own_error: Interval::ZERO, ..rounded };
    }
    Enclosure { actual: exact.hull(rounded.actual), unit, ..checked(rounded, arithmetic) }
}

/// Bounds the sum inside `fma`, whose first operand is the [`product`].
pub(super) fn fused_sum(_: B, Operands { x, y, arithmetic, .. }: Operands<'_>) -> Enclosure {
    Enclosure {
        ideal: x.ideal + y.ideal,
        slopes: [Interval::ONE; 2],
        ..rounded(x.actual + y.actual, x.unit.min(y.unit), arithmetic)
    }
}

/// Bounds `fdim(x, y)`, which is `max(x - y, 0)`.
pub(super) fn positive_difference(_: B, operands: Operands<'_>) -> Enclosure {
    let (difference, share) = (basic::subtract(operands), Interval::new(0.0, 1.0));
    Enclosure {
        actual: difference.actual.max(Interval::ZERO),
        is_never_zero: false,
        ideal: difference.ideal.max(Interval::ZERO),
        slopes: [share, -share],
        ..difference
    }
}

pub(super) fn copy_sign(_: B, Operands { x, y, may_be_minus_zero, .. }: Operands<'_>) -> Enclosure {
    let (size, reach) = (basic::abs(x), y.reach());
    let is_zero_positive = !may_be_minus_zero[1] || !y.actual.contains(0.0);
    let signs = match reach {
        _ if reach.low >= 0.0 && is_zero_positive => Interval::ONE,
        _ if reach.high < 0.0 => -Interval::ONE,
        _ => Interval::within(1.0),
    };
    let may_jump = signs.only().is_none() && !(y.error.is_zero() && is_zero_positive);
    Enclosure {
        actual: size.actual * signs,
        ideal: size.ideal * signs,
        own_error: if may_jump { Interval::ALL } else { Interval::ZERO },
        slopes: [size.slopes[0] * signs, Interval::ZERO],
        may_jump,
        ..size
    }
}

/// Returns the operand's value if it is a single integer that has no error and a magnitude of at most
/// `most`.
fn whole_constant(x: &Enclosure, most: f64) -> Option<f64> {
    x.actual.only().filter(|value| x.error.is_zero() && value.fract() == 0.0 && value.abs() <= most)
}

/// Bounds `ldexp(x, n)`, which is `x × 2ⁿ`. Only a constant `n` is modelled.
pub(super) fn scale(_: B, operands: Operands<'_>) -> Enclosure {
    let Some(twos) = whole_constant(operands.y, 1000.0) else { return unmodelled(operands) };
    let factor = libm::ldexp(1.0, twos as i32);
    let factor = Enclosure {
        unit: factor,
        ..Enclosure::exact(Interval::point(factor), 0.0, operands.arithmetic)
    };
    let mut result = basic::multiply(Operands { y: &factor, are_the_same: false, ..operands });
    // Some C libraries give zero in place of a subnormal result.
    let least_normal = operands.arithmetic.tiniest / operands.arithmetic.relative_spacing();
    if !operands.arithmetic.is_reproducible(B::LDEXP)
        && result.actual.distance_from_zero() <= least_normal
    {
        result.actual = result.actual.hull(Interval::ZERO);
        result.own_error = result.own_error + Interval::within(least_normal);
    }
    result
}

pub(super) fn root(builtin: B, operands: Operands<'_>) -> Enclosure {
    let Operands { x, y, arithmetic, .. } = operands;
    if y.reach().low < 1.0 {
        return unmodelled(operands);
    }
    let image = |x: Interval, degree: Interval| {
        let roots = |x: Interval| powers(x.intersection(POSITIVE), degree.reciprocal()).0;
        let may_be_odd = ((degree + 1.0) * 0.5).contains_whole_number();
        roots(x).hull(if may_be_odd { -roots(-x) } else { Interval::EMPTY })
    };
    let is_odd = y.actual.only().is_some_and(|degree| degree % 2.0 == 1.0);
    let (exponent, sizes) = (y.reach().reciprocal(), x.reach().abs());
    let limits = if x.actual.low >= 0.0 { POSITIVE } else { Interval::ALL };
    let result = Enclosure {
        ideal: image(x.ideal, y.ideal),
        slopes: [
            exponent * powers(sizes, exponent + -1.0).0,
            -slope_in_exponent(x.reach(), exponent) * exponent.square(),
        ],
        ..approximated(builtin, [x.actual, y.actual], image(x.actual, y.actual), limits, arithmetic)
    };
    // An odd root is steep on both sides of zero, so the bound is doubled.
    let most = 2.0 * powers(Interval::new(0.0, x.error.magnitude()), exponent).0.high;
    cap_steep_error(result, x, most)
        .with_risk(FaultKind::Domain, if is_odd { 0.0 } else { -x.actual.low })
}

/// Bounds the logarithm of the first operand to the base of the second.
pub(super) fn logarithm(builtin: B, operands: Operands<'_>) -> Enclosure {
    let Operands { x, y, arithmetic, .. } = operands;
    if y.reach().low <= 0.0 || y.reach().contains(1.0) {
        return unmodelled(operands);
    }
    let image = |x: Interval, base: Interval| functions::ln(x) / functions::ln(base);
    let (allowed, divisor) = (arithmetic.above(0.0), functions::ln(y.reach()));
    let arguments = x.actual.intersection(allowed);
    let result = Enclosure {
        ideal: image(x.ideal, y.ideal),
        slopes: [
            (x.reach() * divisor).reciprocal(),
            -image(x.reach(), y.reach()) / (y.reach() * divisor),
        ],
        ..approximated(
            builtin,
            [arguments, y.actual],
            image(arguments, y.actual),
            Interval::ALL,
            arithmetic,
        )
    };
    result.with_risk(FaultKind::Domain, x.actual.excess_over(allowed))
}

/// Bounds `roundto`. Its implementation scales by a power of ten, so near a tie it may round either
/// way.
pub(super) fn round_to_places(_: B, operands: Operands<'_>) -> Enclosure {
    let Operands { x, y, arithmetic, .. } = operands;
    let Some(places) = whole_constant(y, 20.0) else { return unmodelled(operands) };
    let power = arithmetic.accuracy(B::POW, [10.0, places.abs()].map(Interval::point));
    let tolerance = (power.ulps + 4.0) * arithmetic.relative_spacing();
    if tolerance > 1e-3 {
        return unmodelled(operands);
    }
    let scale = Real::from(10.0).power(places as i64).interval();
    let counts = (x.actual * scale).widened(tolerance, 0.0).map(f64::round);
    let ideal_counts = (x.ideal * scale).map(f64::round);
    let actual = arithmetic.inward((counts / scale).widened(tolerance, 0.0));
    let rounding = Interval::within(actual.magnitude()) * (2.0 * tolerance);
    let may_jump = counts.only().is_none() || counts != ideal_counts;
    let jump = Interval::within(1.0) / scale + x.error + rounding;
    Enclosure {
        actual,
        unit: 0.0,
        ideal: ideal_counts / scale,
        own_error: if may_jump { rounding + jump } else { rounding },
        may_jump,
        ..Enclosure::NEVER
    }
}

/// Bounds a function that has no rule by calculating it, if each operand has a single value. The
/// ideal value is known only for a function of integers, such as the factorial.
pub(super) fn of_single_values(builtin: B, operands: Operands<'_>) -> Option<Enclosure> {
    let (Operands { x, y, arithmetic, .. }, step) = (operands, Step::Builtin(builtin));
    let ideal = whole_constant(x, 1e15)
        .zip(whole_constant(y, 1e15))
        .and_then(|(x, y)| ideal::apply(step, &x.into(), &y.into()).ball())
        .filter(|ideal| ideal.is_known());
    // Every runtime calculates a whole number's factorial exactly, and rounds it once.
    let is_reproducible =
        arithmetic.is_reproducible(builtin) || (builtin == B::FACTORIAL && ideal.is_some());
    // An interval does not record the sign of a zero, so a zero operand is only accepted in a
    // function of integers.
    let values = [x.actual.only()?, y.actual.only()?, x.actual.only()?];
    if !is_reproducible || (ideal.is_none() && values.contains(&0.0)) {
        return None;
    }
    let bits = values.map(|value| arithmetic.at_rank(arithmetic.rank_near(value)));
    let actual = arithmetic.ball((arithmetic.compute)(step, bits).ok()?);
    Some(Enclosure {
        ideal: ideal.map_or(Interval::ALL, Ball::interval),
        own_error: ideal.map_or(Interval::ALL, |ideal| (actual - ideal).interval()),
        may_jump: ideal.is_none(),
        ..Enclosure::exact(actual.interval(), 0.0, arithmetic)
    })
}
