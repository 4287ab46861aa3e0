//! Rules for the functions that a math library approximates.

use super::Operands;
use super::basic::{rounded, zero_risk};
use crate::analysis::libm::{Accuracy, Libm, TINY_ARGUMENT, accuracy};
use crate::analysis::numbers::Interval;
use crate::analysis::numbers::functions::{self, Function, allowing_for_libm};
use crate::analysis::steps::{Arithmetic, Enclosure, FaultKind};
use crate::vm::{Builtin, NumberType};

/// A bound on the tangent of any `f64`, since none is within 4.6e-19 of an odd multiple of π/2 (Kahan
/// and McDonald).
const STEEPEST_TANGENT: f64 = 3e18;

/// Bounds what the math library returns for these arguments, given that the true values lie in
/// `results`.
pub(super) fn approximated(
    builtin: Builtin,
    arguments: [Interval; 2],
    results: Interval,
    limits: Interval,
    arithmetic: &Arithmetic,
) -> Enclosure {
    let Accuracy { ulps, absolute, keeps_limits, keeps_tiny_arguments } =
        arithmetic.accuracy(builtin, arguments);
    if results.is_empty() {
        return Enclosure::NEVER;
    }
    if builtin == Builtin::SQRT && arithmetic.is_float() && ulps <= 0.5 {
        return rounded(results, 0.0, arithmetic);
    }
    let (share, size) = (ulps * arithmetic.relative_spacing(), arguments[0].magnitude());
    if share >= 0.5 {
        return Enclosure::unknown(arithmetic).with_risk(FaultKind::Domain, 1.0);
    }
    if keeps_tiny_arguments && size <= TINY_ARGUMENT && functions::starts_as_identity(builtin) {
        // The function returns its argument, and the Taylor terms that this drops are smaller than
        // the argument's square.
        let own_error = Interval::within(Interval::point(size).square().high);
        return Enclosure { actual: arguments[0], unit: 0.0, own_error, ..Enclosure::NEVER };
    }
    let widened = results.widened(share, ulps * arithmetic.tiniest + absolute);
    let actual =
        arithmetic.inward(widened).intersection(if keeps_limits { limits } else { Interval::ALL });
    let spacing = arithmetic.spacing(results.magnitude().min(arithmetic.range.high));
    let own_error = Interval::within((ulps * spacing + absolute).next_up());
    Enclosure {
        actual,
        unit: 0.0,
        own_error: own_error.intersection(actual - results),
        ..Enclosure::NEVER
    }
}

/// Replaces the first slope with `most`, a direct bound on the effect of the first operand's error,
/// if that is tighter. This helps where the slope is unbounded, as for a root at zero.
pub(super) fn cap_steep_error(mut result: Enclosure, x: &Enclosure, most: f64) -> Enclosure {
    if most < (result.slopes[0] * x.error).magnitude() || result.slopes[0].is_empty() {
        result.own_error = result.own_error + Interval::within(most);
        result.slopes[0] = Interval::ZERO;
    }
    result
}

pub(super) fn function(
    builtin: Builtin,
    Operands { x, arithmetic, .. }: Operands<'_>,
) -> Enclosure {
    let function = Function::of(builtin).expect("the rule is chosen for those that are listed");
    let Function { domain, has_poles, .. } = *function;
    let inside =
        |end: f64, inner: Interval| if has_poles && end.is_finite() { inner } else { domain };
    let allowed = inside(domain.low, arithmetic.above(domain.low))
        .intersection(inside(domain.high, arithmetic.below(domain.high)));
    let arguments = x.actual.intersection(allowed);
    let mut results = function.image(arguments);
    if builtin == Builtin::TAN {
        results = results.intersection(Interval::within(STEEPEST_TANGENT));
    }
    let result = Enclosure {
        ideal: function.image(x.ideal),
        slopes: [function.slope(x.reach()), Interval::ZERO],
        ..approximated(builtin, [arguments; 2], results, (function.limits)(arguments), arithmetic)
    };
    let most = (x.error.abs().sqrt() * Interval::new(0.0, function.steepness)).high;
    cap_steep_error(result, x, most).with_risk(FaultKind::Domain, x.actual.excess_over(allowed))
}

/// Returns which side of 1 a power lies on, if that is known. The base must not be negative.
fn power_limits(base: Interval, exponent: Interval) -> Interval {
    let logarithm = functions::ln(base) * exponent;
    Interval::new(
        if logarithm.low >= 0.0 { 1.0 } else { 0.0 },
        if logarithm.high <= 0.0 { 1.0 } else { f64::INFINITY },
    )
}

/// Returns bounds on `base ^ exponent`, and the looser limits (its sign and its side of 1) that a
/// library's `pow` respects.
pub(super) fn powers(base: Interval, exponent: Interval) -> (Interval, Interval) {
    let of_sizes = |sizes: Interval| {
        let corners = [sizes.low.abs(), sizes.high.abs()]
            .into_iter()
            .flat_map(|x| [exponent.low, exponent.high].map(|y| libm::pow(x, y)));
        // The corners come from Rust's `pow`, which is less accurate for huge exponents.
        let ulps =
            accuracy(Libm::Rust, Builtin::POW, NumberType::F64, [sizes, exponent]).ulps + 3.5;
        let values = corners
            .map(Interval::point)
            .fold(Interval::EMPTY, Interval::hull)
            .widened(ulps * f64::EPSILON, f64::from_bits(ulps.ceil() as u64));
        let limits = power_limits(sizes, exponent);
        if sizes.is_empty() { [Interval::EMPTY; 2] } else { [values.intersection(limits), limits] }
    };
    let [mut values, mut limits] = of_sizes(base.intersection(Interval::at_least(0.0)));
    if base.low < 0.0 && exponent.contains_whole_number() {
        let signed = |sizes: Interval| match exponent.only() {
            Some(whole) if whole % 2.0 == 0.0 => sizes,
            Some(_) => -sizes,
            None => sizes.hull(-sizes),
        };
        let [more_values, more_limits] =
            of_sizes((-base).intersection(Interval::at_least(0.0))).map(signed);
        (values, limits) = (values.hull(more_values), limits.hull(more_limits));
    }
    (values, limits)
}

pub(super) fn power(
    builtin: Builtin,
    Operands { x, y, arithmetic, .. }: Operands<'_>,
) -> Enclosure {
    let is_reciprocal = y.actual.low < 0.0;
    let (results, limits) = powers(x.actual, y.actual);
    let mut result = match arithmetic.is_integer() {
        true => {
            let own_error = Interval::within(is_reciprocal.into());
            Enclosure { actual: results.map(f64::trunc), unit: 1.0, own_error, ..Enclosure::NEVER }
        }
        false => approximated(builtin, [x.actual, y.actual], results, limits, arithmetic),
    };
    let (base, exponent) = (x.reach(), y.reach());
    result.ideal = powers(x.ideal, y.ideal).0;
    result.slopes = [exponent * powers(base, exponent + -1.0).0, slope_in_exponent(base, exponent)];
    if base.low >= 0.0 && exponent.low > 0.0 && exponent.high <= 1.0 {
        result = cap_steep_error(
            result,
            x,
            powers(Interval::new(0.0, x.error.magnitude()), exponent).0.high,
        );
    }
    let is_fraction = y.unit < 1.0;
    result
        .with_risk(FaultKind::Domain, if is_fraction { -x.actual.low } else { 0.0 })
        .with_risk(FaultKind::DivisionByZero, if is_reciprocal { zero_risk(x) } else { 0.0 })
}

pub(super) fn slope_in_exponent(base: Interval, exponent: Interval) -> Interval {
    if base.low < 0.0 {
        return Interval::ALL;
    }
    let slope = functions::ln(base) * powers(base, exponent).0;
    if base.low > 0.0 || exponent.low <= 0.0 {
        return if base.low > 0.0 { slope } else { Interval::ALL };
    }
    // Below 1, x^y ln x is x^(y/2) times x^(y/2) ln x, and the second is never under -1/y.
    let root = powers(base.intersection(Interval::at_most(1.0)), exponent * 0.5).0;
    Interval::new(-(root / exponent).high, slope.high.max(0.0))
}

pub(super) fn hypot(
    builtin: Builtin,
    Operands { x, y, arithmetic, .. }: Operands<'_>,
) -> Enclosure {
    let positive = Interval::at_least(0.0);
    let image = |x: Interval, y: Interval| {
        let (x, y) = (x.abs(), y.abs());
        allowing_for_libm(Interval::new(libm::hypot(x.low, y.low), libm::hypot(x.high, y.high)))
            .intersection(positive)
    };
    let length = image(x.reach(), y.reach());
    let slopes = [x, y].map(|side| (side.reach() / length).intersection(Interval::within(1.0)));
    Enclosure {
        ideal: image(x.ideal, y.ideal),
        slopes,
        ..approximated(
            builtin,
            [x.actual, y.actual],
            image(x.actual, y.actual),
            positive,
            arithmetic,
        )
    }
}

/// Bounds `atan2`, whose first operand is the height and whose second is the width.
pub(super) fn angle(builtin: Builtin, operands: Operands<'_>) -> Enclosure {
    let Operands { x: height, y: width, may_be_minus_zero, arithmetic, .. } = operands;
    let scale =
        if builtin == Builtin::ATAN2D { functions::degree().reciprocal() } else { Interval::ONE };
    let is_above =
        |heights: Interval| heights.low > 0.0 || (heights.low == 0.0 && !may_be_minus_zero[0]);
    let meets_cut =
        |heights: Interval, widths: Interval| heights.contains(0.0) && widths.low <= 0.0;
    let image = |heights: Interval, widths: Interval| {
        let corners = [heights.low, heights.high]
            .into_iter()
            .flat_map(|y| [widths.low, widths.high].map(|x| libm::atan2(y, x)));
        scale
            * match meets_cut(heights, widths) {
                true => Interval::PI.hull(if is_above(heights) {
                    Interval::ZERO
                } else {
                    -Interval::PI
                }),
                false => allowing_for_libm(
                    corners.map(Interval::point).fold(Interval::EMPTY, Interval::hull),
                ),
            }
    };
    let limits = if is_above(height.actual) { Interval::at_least(0.0) } else { Interval::ALL };
    let mut result = approximated(
        builtin,
        [height.actual, width.actual],
        image(height.actual, width.actual),
        limits,
        arithmetic,
    );

    let (heights, widths) = (height.reach(), width.reach());
    let is_sure =
        |index: usize| [height, width][index].error.is_zero() && !may_be_minus_zero[index];
    let may_cross_cut = meets_cut(heights, widths) && !is_sure(0) && !is_above(heights);
    let may_cross_origin =
        heights.contains(0.0) && widths.contains(0.0) && !(is_sure(0) && is_sure(1));
    result.may_jump = may_cross_cut || may_cross_origin;
    if result.may_jump {
        result.own_error = Interval::ALL;
    }
    let steepness = scale / (heights.square() + widths.square());
    Enclosure {
        ideal: image(height.ideal, width.ideal),
        slopes: [widths * steepness, -heights * steepness],
        ..result
    }
}
