//! Rules for discontinuous steps: rounding to integers, remainders, casts and bit operations.

use super::Operands;
use super::basic::{rounded, zero_risk};
use crate::analysis::numbers::Interval;
use crate::analysis::steps::ideal::cast_window;
use crate::analysis::steps::{Arithmetic, Enclosure, FaultKind};
use crate::vm::Builtin as B;

/// The floats that fit an `i64`. Bit operations convert floats to `i64`, and return NaN outside this
/// range.
const WIDE: Interval = Interval::new(i64::MIN as f64, (i64::MAX as f64).next_down());

fn jumping(actual: Interval, unit: f64, ideal: Interval, own_error: Interval) -> Enclosure {
    let may_jump = !own_error.intersection(actual - ideal).is_zero();
    Enclosure { actual, unit, ideal, own_error, may_jump, ..Enclosure::NEVER }
}

/// Bounds the error of `floor(x)`, where `x` is a multiple of `unit` and has this error.
fn floor_error(error: Interval, unit: f64) -> Interval {
    let largest_fraction = (Interval::ONE + -unit.min(1.0)).high;
    let least = if error.low >= 0.0 { 0.0 } else { -(-error + largest_fraction).high.floor() };
    Interval::new(least, error.high.ceil().max(0.0))
}

pub(super) fn round(builtin: B, Operands { x, .. }: Operands<'_>) -> Enclosure {
    let sign = |x: f64| f64::from(x > 0.0) - f64::from(x < 0.0);
    let function: fn(f64) -> f64 = match builtin {
        B::FLOOR => f64::floor,
        B::CEIL => f64::ceil,
        B::TRUNC => f64::trunc,
        B::ROUND => f64::round,
        B::RINT => f64::round_ties_even,
        _ => sign,
    };
    let reach = x.reach();
    let error = match builtin {
        _ if x.error.is_zero() => x.error,
        B::SIGN => Interval::ALL,
        B::FLOOR | B::TRUNC if builtin == B::FLOOR || reach.low >= 0.0 => {
            floor_error(x.error, x.unit)
        }
        B::CEIL | B::TRUNC if builtin == B::CEIL || reach.high <= 0.0 => {
            -floor_error(-x.error, x.unit)
        }
        _ => (x.error.map(f64::trunc) + x.error.map(sign)).hull(Interval::ZERO),
    };
    let unit = if builtin == B::SIGN { 1.0 } else { x.unit.max(1.0) };
    jumping(x.actual.map(function), unit, x.ideal.map(function), error)
}

pub(super) fn remainder(builtin: B, Operands { x, y, arithmetic, .. }: Operands<'_>) -> Enclosure {
    let whole: fn(f64) -> f64 = if builtin == B::MOD { f64::floor } else { f64::trunc };
    let image = |x: Interval, y: Interval| {
        let quotients = (x / y).map(whole);
        let signed = if builtin == B::MOD {
            y
        } else {
            x.intersection(Interval::within(y.magnitude()))
                .hull(x.map(|end| end.clamp(-y.magnitude(), y.magnitude())))
        };
        ((x - quotients * y).intersection(signed.hull(Interval::ZERO)), quotients.only())
    };
    let ((results, quotient), (ideal, ideal_quotient)) =
        (image(x.actual, y.actual), image(x.ideal, y.ideal));
    let unit = x.unit.min(y.unit);
    // Only adding the divisor to a remainder of the other sign can round.
    let may_round = builtin == B::MOD && arithmetic.is_float() && (x.actual * y.actual).low < 0.0;
    let mut result = match may_round {
        true => rounded(results, unit, arithmetic),
        false => {
            let below_divisor = Interval::within(arithmetic.below(y.actual.magnitude()).high);
            jumping(results.intersection(below_divisor), unit, ideal, Interval::ZERO)
        }
    };
    match quotient.filter(|_| quotient == ideal_quotient) {
        Some(quotient) => result.slopes = [Interval::ONE, Interval::point(-quotient)],
        None if x.error.is_zero() && y.error.is_zero() => {}
        None => (result.own_error, result.may_jump) = (Interval::ALL, true),
    }
    Enclosure { ideal, ..result }.with_risk(FaultKind::DivisionByZero, zero_risk(y))
}

pub(super) fn cast(builtin: B, operands: Operands<'_>) -> Enclosure {
    let (least, count) = cast_window(builtin).expect("the rule is chosen for casts");
    let whole = round(B::TRUNC, operands);
    let wrap = |x: Interval| {
        let turns = ((x + -least) * count.recip()).map(f64::floor);
        ((x - turns * count).intersection(Interval::new(least, least + count - 1.0)), turns.only())
    };
    let ((actual, turns), (ideal, ideal_turns)) = (wrap(whole.actual), wrap(whole.ideal));
    let wraps_alike = whole.own_error.is_zero() || (turns.is_some() && turns == ideal_turns);
    let result = jumping(
        actual,
        whole.unit.min(count),
        ideal,
        if wraps_alike { whole.own_error } else { Interval::ALL },
    );
    result.with_risk(FaultKind::Domain, wide_risk(operands.x.actual, operands.arithmetic))
}

fn wide_risk(x: Interval, arithmetic: &Arithmetic) -> f64 {
    if arithmetic.is_float() { x.excess_over(WIDE) } else { 0.0 }
}

/// Bounds an operation that only accepts integers, and whose results before rounding are `results`.
fn of_whole_numbers(
    results: Interval,
    unit: f64,
    Operands { x, y, arithmetic, .. }: Operands<'_>,
) -> Enclosure {
    let fraction_risk =
        |x: &Enclosure| if x.unit < 1.0 { x.actual.width().max(f64::MIN_POSITIVE) } else { 0.0 };
    let risk = fraction_risk(x)
        + fraction_risk(y)
        + wide_risk(x.actual.hull(y.actual).hull(results), arithmetic);
    let results = if arithmetic.is_float() {
        results.intersection(WIDE.widened(f64::EPSILON, 0.0))
    } else {
        results
    };
    rounded(results, unit, arithmetic).with_risk(FaultKind::Domain, risk)
}

pub(super) fn bits(builtin: B, operands: Operands<'_>) -> Enclosure {
    let Operands { x, y, .. } = operands;
    let results = bit_image(builtin, x.actual.map(f64::trunc), y.actual.map(f64::trunc));
    let unit = match builtin {
        B::BIT_AND => x.unit.max(y.unit),
        B::BIT_NOT => 1.0,
        _ => x.unit.min(y.unit),
    };
    let result = of_whole_numbers(results, unit.max(1.0), operands);
    let ideal = bit_image(builtin, x.ideal.map(f64::trunc), y.ideal.map(f64::trunc));
    match x.error.is_zero() && y.error.is_zero() {
        true => Enclosure { ideal, ..result },
        // An operand with an error may have a fractional ideal value, for which a bit operation is
        // not defined.
        false => {
            Enclosure { ideal: Interval::ALL, own_error: Interval::ALL, may_jump: true, ..result }
        }
    }
}

fn bit_image(builtin: B, x: Interval, y: Interval) -> Interval {
    let small = |x: Interval| x.only().filter(|x| x.abs() < 9e15).map(|x| x as i64);
    // A mask of ones that is wide enough for both operands.
    let ones = (Interval::point(libm::ldexp(
        1.0,
        libm::frexp(x.magnitude().max(y.magnitude()).min(1e300)).1,
    )) + -1.0)
        .high;
    let any = Interval::new((Interval::point(-ones) + -1.0).low, ones);
    let mask = |x: Interval| if x.low >= 0.0 { Interval::new(0.0, x.high) } else { any };
    match (builtin, small(x).zip(small(y))) {
        (B::BIT_NOT, _) => -x + -1.0,
        (B::BIT_AND, Some((x, y))) => Interval::point((x & y) as f64),
        (B::BIT_OR, Some((x, y))) => Interval::point((x | y) as f64),
        (_, Some((x, y))) => Interval::point((x ^ y) as f64),
        (B::BIT_AND, _) => mask(x).intersection(mask(y)),
        _ if x.low < 0.0 || y.low < 0.0 => any,
        (B::BIT_OR, _) => Interval::new(x.low.max(y.low), ones.min((x + y).high)),
        _ => Interval::new(0.0, ones.min((x + y).high)),
    }
}

pub(super) fn shift(builtin: B, operands: Operands<'_>) -> Enclosure {
    let Operands { x, y, .. } = operands;
    let direction = if builtin == B::SHIFT_LEFT { 1.0 } else { -1.0 };
    // For a shift of over 1000 bits, it only matters that the factor is huge or tiny.
    let factors = |places: Interval| {
        let twos = places * direction;
        let power = |twos: f64| libm::ldexp(1.0, twos.clamp(-1000.0, 1000.0) as i32);
        Interval::new(
            if twos.low < -1000.0 { 0.0 } else { power(twos.low.floor()) },
            if twos.high > 1000.0 { f64::INFINITY } else { power(twos.high.ceil()) },
        )
    };
    let factor = factors(
        y.actual
            .intersection(Interval::at_least(0.0))
            .hull(Interval::point(y.actual.high.max(0.0))),
    );
    let (scaled, ideal, unit) =
        (x.actual * factor, x.ideal * factors(y.ideal), x.unit.min(f64::MAX) * factor.low);
    let mut result = if builtin == B::SHIFT_LEFT {
        Enclosure {
            ideal,
            slopes: [factor, Interval::ZERO],
            ..of_whole_numbers(scaled, unit.max(1.0), operands)
        }
    } else {
        let (result, jump) = (
            of_whole_numbers(scaled.map(f64::floor), unit.max(1.0), operands),
            floor_error(x.error * factor, unit),
        );
        Enclosure {
            ideal: ideal.map(f64::floor),
            own_error: jump,
            may_jump: !jump.is_zero(),
            ..result
        }
    };
    if !y.error.is_zero() {
        (result.ideal, result.own_error, result.may_jump) = (Interval::ALL, Interval::ALL, true);
    }
    result.with_risk(FaultKind::Domain, -y.actual.low)
}
