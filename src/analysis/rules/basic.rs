//! Rules for arithmetic, `abs`, `min` and `max`.

use super::Operands;
use crate::analysis::numbers::Interval;
use crate::analysis::steps::{Arithmetic, Enclosure, FaultKind};
use crate::vm::Builtin;

/// Bounds exact results that are multiples of `unit`, after rounding to the nearest float. If the
/// type is not a float, the results must need no rounding.
#[inline]
pub(super) fn rounded(results: Interval, unit: f64, arithmetic: &Arithmetic) -> Enclosure {
    let size = results.magnitude().min(arithmetic.range.high);
    let is_exact = !arithmetic.is_float()
        || (unit >= arithmetic.tiniest
            && 0.5 * size * arithmetic.relative_spacing() < unit.next_up());
    let own_error =
        if is_exact { Interval::ZERO } else { Interval::within(arithmetic.half_spacing(size)) };
    Enclosure { actual: arithmetic.nearest(results), unit, own_error, ..Enclosure::NEVER }
}

#[inline]
fn sum(results: Interval, x: &Enclosure, y: &Enclosure, arithmetic: &Arithmetic) -> Enclosure {
    let mut sum = rounded(results, x.unit.min(y.unit), arithmetic);
    // The larger operand is itself a float, so the rounding error is at most the size of the smaller
    // operand.
    sum.own_error = sum
        .own_error
        .intersection(Interval::within(x.actual.magnitude().min(y.actual.magnitude())));
    sum
}

#[inline]
pub(super) fn add(Operands { x, y, arithmetic, .. }: Operands<'_>) -> Enclosure {
    Enclosure {
        ideal: x.ideal + y.ideal,
        slopes: [Interval::ONE; 2],
        ..sum(x.actual + y.actual, x, y, arithmetic)
    }
}

#[inline]
pub(super) fn subtract(operands: Operands<'_>) -> Enclosure {
    let difference = operands.difference();
    Enclosure {
        is_never_zero: difference.is_never_zero,
        ideal: difference.ideal,
        slopes: [Interval::ONE, -Interval::ONE],
        ..sum(difference.actual, operands.x, operands.y, operands.arithmetic)
    }
}

fn is_power_of_two(x: &Enclosure) -> bool {
    x.actual.only().is_some_and(|value| value.abs() == x.unit)
}

/// Bounds a float that is scaled by a power of two, which is exact unless it underflows.
fn scaled(results: Interval, unit: f64, arithmetic: &Arithmetic) -> Enclosure {
    let loss = if unit < arithmetic.tiniest { arithmetic.tiniest } else { 0.0 };
    Enclosure { own_error: Interval::within(loss), ..rounded(results, unit, arithmetic) }
}

#[inline]
pub(super) fn multiply(Operands { x, y, are_the_same, arithmetic, .. }: Operands<'_>) -> Enclosure {
    let product = |x: Interval, y: Interval| if are_the_same { x.square() } else { x * y };
    let (results, unit, tiniest) =
        (product(x.actual, y.actual), x.unit * y.unit, arithmetic.tiniest);
    let result = if !arithmetic.is_float() {
        // A q16.16 product is rounded down, and an integer product is exact.
        let own_error = Interval::new((unit - tiniest).min(0.0), 0.0);
        let actual = results.map(|end| (end / tiniest).floor() * tiniest);
        Enclosure {
            actual,
            unit,
            own_error: own_error.intersection(actual - results),
            ..Enclosure::NEVER
        }
    } else if is_power_of_two(x) || is_power_of_two(y) {
        scaled(results, unit, arithmetic)
    } else {
        rounded(results, unit, arithmetic)
    };
    Enclosure { ideal: product(x.ideal, y.ideal), slopes: [y.ideal, x.actual], ..result }
}

#[inline]
pub(super) fn divide(Operands { x, y, arithmetic, .. }: Operands<'_>) -> Enclosure {
    let over = |dividend: Interval| match y.actual.contains(0.0) {
        true => {
            y.sides().map(|side| dividend / side).into_iter().fold(Interval::EMPTY, Interval::hull)
        }
        false => dividend / y.actual,
    };
    let (results, ideal, tiniest) = (over(x.actual), x.ideal / y.ideal, arithmetic.tiniest);
    let result = if !arithmetic.is_float() {
        // Integer and q16.16 division round towards zero. The remainder is less than the divisor by
        // at least the operands' common unit, which bounds the error.
        let common = Interval::point((x.unit / tiniest).min(y.unit).min(f64::MAX));
        let loss =
            (-(common / Interval::point(y.actual.magnitude())) + 1.0).high.max(0.0) * tiniest;
        let own_error = Interval::new(
            if results.high > 0.0 { -loss } else { 0.0 },
            if results.low < 0.0 { loss } else { 0.0 },
        );
        let actual = results.map(|end| (end / tiniest).trunc() * tiniest);
        Enclosure {
            actual,
            unit: tiniest,
            own_error: own_error.intersection(actual - results),
            ..Enclosure::NEVER
        }
    } else if is_power_of_two(y) {
        scaled(results, x.unit / y.unit, arithmetic)
    } else {
        rounded(results, 0.0, arithmetic)
    };
    let inverse = over(Interval::ONE);
    Enclosure { ideal, slopes: [inverse, -ideal * inverse], ..result }
        .with_risk(FaultKind::DivisionByZero, zero_risk(y))
}

pub(super) fn zero_risk(divisor: &Enclosure) -> f64 {
    if divisor.may_be_zero() { divisor.actual.width().max(f64::MIN_POSITIVE) } else { 0.0 }
}

/// Bounds a unary function that never rounds and keeps its operand's unit.
fn unrounded(x: &Enclosure, function: fn(Interval) -> Interval, slope: Interval) -> Enclosure {
    Enclosure {
        actual: function(x.actual),
        unit: x.unit,
        is_never_zero: x.is_never_zero,
        ideal: function(x.ideal),
        own_error: Interval::ZERO,
        slopes: [slope, Interval::ZERO],
        ..Enclosure::NEVER
    }
}

pub(super) fn negate(x: &Enclosure) -> Enclosure {
    unrounded(x, |x| -x, -Interval::ONE)
}

pub(super) fn abs(x: &Enclosure) -> Enclosure {
    let reach = x.reach();
    let slope = Interval::new(
        if reach.low >= 0.0 { 1.0 } else { -1.0 },
        if reach.high <= 0.0 && reach.low < 0.0 { -1.0 } else { 1.0 },
    );
    unrounded(x, Interval::abs, slope)
}

pub(super) fn extreme(builtin: Builtin, Operands { x, y, .. }: Operands<'_>) -> Enclosure {
    let is_max = matches!(builtin, Builtin::MAX | Builtin::FMAX);
    let pick = if is_max { Interval::max } else { Interval::min };
    let is_below =
        |a: &Enclosure, b: &Enclosure| a.actual.high <= b.actual.low && a.ideal.high <= b.ideal.low;
    let candidates = match (is_below(x, y), is_below(y, x)) {
        (true, _) => [!is_max, is_max],
        (_, true) => [is_max, !is_max],
        _ => [true; 2],
    };
    Enclosure {
        actual: pick(x.actual, y.actual),
        unit: x.unit.min(y.unit),
        ideal: pick(x.ideal, y.ideal),
        ..either([x, y], candidates)
    }
}

/// Returns the own error and slopes of a result that selects one of two operands. `candidates` says
/// which operands may be selected, and the result's error lies between their errors.
pub(crate) fn either(operands: [&Enclosure; 2], candidates: [bool; 2]) -> Enclosure {
    let [x, y] =
        [0, 1].map(|index| if candidates[index] { operands[index].error } else { Interval::EMPTY });
    let (none, share) = (Interval::ZERO, Interval::new(0.0, 1.0));
    let (own_error, slopes) = match (x.is_empty(), y.is_empty()) {
        (false, true) => (none, [Interval::ONE, none]),
        (true, false) => (none, [none, Interval::ONE]),
        (false, false) if x.is_zero() || y.is_zero() => (none, [share; 2]),
        // Slopes would add the two errors together, so their hull is a tighter bound.
        _ => (x.hull(y), [none; 2]),
    };
    Enclosure { own_error, slopes, ..Enclosure::NEVER }
}
