//! A table of the smooth functions of one argument, with their domains, values and derivatives.

use std::f64::consts::{LN_2, LN_10};

use super::{Ball, Interval};
use crate::vm::Builtin;

#[derive(Debug)]
pub(crate) struct Function {
    pub builtin: Builtin,
    pub domain: Interval,
    /// True if the function is infinite at the finite ends of its domain.
    pub has_poles: bool,
    /// Bounds the function's values on an interval within its domain.
    image: fn(Interval) -> Interval,
    derivative: fn(Interval) -> Interval,
    /// A constant `c` for which |f(a) - f(b)| ≤ c × √|a - b|. It bounds an error where the slope is
    /// infinite.
    pub steepness: f64,
    pub value: fn(Ball) -> Ball,
    /// Returns limits that both the true function and a library's version respect, such as ±1 for the
    /// sine.
    pub limits: fn(Interval) -> Interval,
}

/// Returns true if the function has a derivative almost everywhere, and a rule that uses it.
pub(crate) fn is_smooth(builtin: Builtin) -> bool {
    use Builtin as B;
    matches!(builtin, B::POW | B::HYPOT | B::ATAN2 | B::ATAN2D | B::ROOT | B::LOG_BASE)
        || Function::of(builtin).is_some()
}

/// Returns true if the function passes through zero with a slope of 1, as `sin` does.
pub(crate) fn starts_as_identity(builtin: Builtin) -> bool {
    use Builtin as B;
    matches!(builtin, B::SIN | B::TAN | B::ASIN | B::ATAN | B::EXPM1 | B::LOG1P)
        || matches!(builtin, B::SINH | B::TANH | B::ASINH | B::ATANH)
}

/// Widens results from the `libm` crate by their possible error, so that they contain the true
/// values.
pub(crate) fn allowing_for_libm(x: Interval) -> Interval {
    x.widened(5.0 * f64::EPSILON, f64::from_bits(5))
}

fn rising(x: Interval, function: fn(f64) -> f64) -> Interval {
    allowing_for_libm(x.map(function))
}

/// Bounds an increasing function on `x`, knowing only that it equals `y` at `at`.
fn through(x: Interval, at: f64, y: f64) -> Interval {
    Interval::new(
        if x.low >= at { y } else { f64::NEG_INFINITY },
        if x.high <= at { y } else { f64::INFINITY },
    )
}

fn keeps_sign(x: Interval) -> Interval {
    through(x, 0.0, 0.0)
}

/// Returns the limits of an odd function that stays within ±`height`, and that has the sign of its
/// argument up to a magnitude of `reach`.
fn wave_limits(x: Interval, reach: f64, height: f64) -> Interval {
    let sign = if x.magnitude() <= reach { keeps_sign(x) } else { Interval::ALL };
    sign.intersection(Interval::within(height))
}

fn growth_limits(x: Interval) -> Interval {
    through(x, 0.0, 1.0).intersection(Interval::at_least(0.0))
}

pub(crate) fn exp(x: Interval) -> Interval {
    rising(x, libm::exp).intersection(growth_limits(x))
}

pub(crate) fn ln(x: Interval) -> Interval {
    rising(x.intersection(Interval::at_least(0.0)), libm::log).intersection(through(x, 1.0, 0.0))
}

/// Bounds a sine or cosine on `x`. The function is 1 at `peak`, which is a fraction of a full turn.
fn wave(x: Interval, function: fn(f64) -> f64, peak: f64) -> Interval {
    let turns = x / (Interval::PI * 2.0) + -peak;
    let ends = Interval::point(function(x.low)).hull(Interval::point(function(x.high)));
    let ends = allowing_for_libm(ends).intersection(Interval::within(1.0));
    Interval::new(
        if (turns + 0.5).contains_whole_number() { -1.0 } else { ends.low },
        if turns.contains_whole_number() { 1.0 } else { ends.high },
    )
}

fn sin(x: Interval) -> Interval {
    wave(x, libm::sin, 0.25)
}

fn cos(x: Interval) -> Interval {
    wave(x, libm::cos, 0.0)
}

fn tan(x: Interval) -> Interval {
    if (x / Interval::PI + 0.5).contains_whole_number() {
        Interval::ALL
    } else {
        rising(x, libm::tan)
    }
}

fn asin(x: Interval) -> Interval {
    rising(x, libm::asin)
}

fn acos(x: Interval) -> Interval {
    rising(-x, |x| libm::acos(-x))
}

fn cosh(x: Interval) -> Interval {
    rising(x.abs(), libm::cosh)
}

fn one_less_square(x: Interval) -> Interval {
    -x.square() + 1.0
}

pub(crate) fn degree() -> Interval {
    Interval::PI / Interval::point(180.0)
}

pub(crate) fn in_degrees(radians: Ball) -> Ball {
    radians * 180.0 / Ball::PI
}

/// Returns the sine of `x` degrees plus `quarter_turns` × 90°. Multiples of 90° are removed exactly,
/// so that the sine of 180° is 0.
fn sine_of_degrees(x: Ball, quarter_turns: i64) -> Ball {
    let quarters = (x.high / 90.0).round();
    let rest = (x - Ball::exactly(quarters) * 90.0) * Ball::PI / Ball::exactly(180.0);
    rest.sine((quarters % 4.0) as i64 + quarter_turns)
}

fn cosine_of_arcsine(x: Ball) -> Ball {
    ((-x + 1.0) * (x + 1.0)).sqrt()
}

fn cube_root(x: Ball) -> Ball {
    if x == Ball::ZERO { x } else { x.odd(|x| (x.ln() / Ball::exactly(3.0)).exp()) }
}

fn tanh(x: Ball) -> Ball {
    let less_one = (x * -2.0).exp_minus_one();
    -less_one / (less_one + 2.0)
}

const fn function(
    builtin: Builtin,
    image: fn(Interval) -> Interval,
    derivative: fn(Interval) -> Interval,
    value: fn(Ball) -> Ball,
) -> Function {
    Function {
        builtin,
        domain: Interval::ALL,
        has_poles: false,
        image,
        derivative,
        steepness: f64::INFINITY,
        value,
        limits: keeps_sign,
    }
}

impl Function {
    /// Restricts the function to a closed domain, at whose ends its slope is infinite.
    const fn on(self, domain: Interval, steepness: f64) -> Self {
        Self { domain, steepness, ..self }
    }

    const fn inside(self, domain: Interval) -> Self {
        Self { domain, has_poles: true, ..self }
    }

    const fn limited(self, limits: fn(Interval) -> Interval) -> Self {
        Self { limits, ..self }
    }

    const fn logarithm(self) -> Self {
        self.inside(Interval::at_least(0.0)).limited(|x| through(x, 1.0, 0.0))
    }

    const fn arccosine(self, steepness: f64) -> Self {
        self.on(Interval::within(1.0), steepness).limited(|_| Interval::at_least(0.0))
    }

    pub(crate) fn of(builtin: Builtin) -> Option<&'static Self> {
        FUNCTIONS.iter().find(|function| function.builtin == builtin)
    }

    pub(crate) fn slope(&self, x: Interval) -> Interval {
        let x = x.intersection(self.domain);
        if x.is_empty() { x } else { (self.derivative)(x) }
    }

    /// Bounds the function's values on the part of `x` that lies in its domain.
    pub(crate) fn image(&self, x: Interval) -> Interval {
        let x = x.intersection(self.domain);
        if x.is_empty() { x } else { (self.image)(x).intersection((self.limits)(x)) }
    }
}

#[rustfmt::skip]
pub(crate) static FUNCTIONS: &[Function] = {
    use Builtin as B;
    &[
        function(B::SQRT, Interval::sqrt, |x| x.sqrt().reciprocal() * 0.5, Ball::sqrt)
            .on(Interval::at_least(0.0), 1.0),
        function(B::CBRT, |x| rising(x, libm::cbrt),
            |x| (rising(x, libm::cbrt).square() * 3.0).reciprocal(), cube_root),
        function(B::EXP, exp, exp, Ball::exp).limited(growth_limits),
        function(B::EXP2, |x| rising(x, libm::exp2), |x| rising(x, libm::exp2) * Interval::around(LN_2),
            |x| (x * Ball::LN_2).exp()).limited(growth_limits),
        function(B::EXPM1, |x| rising(x, libm::expm1), exp, Ball::exp_minus_one)
            .limited(|x| keeps_sign(x).intersection(Interval::at_least(-1.0))),
        function(B::LN, ln, Interval::reciprocal, Ball::ln).logarithm(),
        function(B::LOG2, |x| rising(x, libm::log2), |x| (x * Interval::around(LN_2)).reciprocal(),
            |x| x.ln() / Ball::LN_2).logarithm(),
        function(B::LOG10, |x| rising(x, libm::log10), |x| (x * Interval::around(LN_10)).reciprocal(),
            |x| x.ln() / Ball::LN_10).logarithm(),
        function(B::LOG1P, |x| rising(x, libm::log1p), |x| (x + 1.0).reciprocal(), Ball::ln_of_one_plus)
            .inside(Interval::at_least(-1.0)),

        function(B::SIN, sin, cos, |x| x.sine(0)).limited(|x| wave_limits(x, std::f64::consts::PI, 1.0)),
        function(B::COS, cos, |x| -sin(x), |x| x.sine(1)).limited(|_| Interval::within(1.0)),
        function(B::TAN, tan, |x| tan(x).square() + 1.0, |x| x.sine(0) / x.sine(1))
            .limited(|x| wave_limits(x, 1.5, f64::INFINITY)),
        function(B::ASIN, asin, |x| one_less_square(x).sqrt().reciprocal(),
            |x| x.atan2(cosine_of_arcsine(x))).on(Interval::within(1.0), 2.23),
        function(B::ACOS, acos, |x| -one_less_square(x).sqrt().reciprocal(),
            |x| cosine_of_arcsine(x).atan2(x)).arccosine(2.23),
        function(B::ATAN, |x| rising(x, libm::atan), |x| (x.square() + 1.0).reciprocal(),
            |x| x.atan2(Ball::ONE)),

        function(B::SIND, |x| sin(x * degree()), |x| cos(x * degree()) * degree(),
            |x| sine_of_degrees(x, 0)).limited(|x| wave_limits(x, 180.0, 1.0)),
        function(B::COSD, |x| cos(x * degree()), |x| -sin(x * degree()) * degree(),
            |x| sine_of_degrees(x, 1)).limited(|_| Interval::within(1.0)),
        function(B::TAND, |x| tan(x * degree()), |x| (tan(x * degree()).square() + 1.0) * degree(),
            |x| sine_of_degrees(x, 0) / sine_of_degrees(x, 1)).limited(|x| wave_limits(x, 89.0, f64::INFINITY)),
        function(B::ASIND, |x| asin(x) / degree(), |x| (one_less_square(x).sqrt() * degree()).reciprocal(),
            |x| in_degrees(x.atan2(cosine_of_arcsine(x)))).on(Interval::within(1.0), 128.0),
        function(B::ACOSD, |x| acos(x) / degree(), |x| -(one_less_square(x).sqrt() * degree()).reciprocal(),
            |x| in_degrees(cosine_of_arcsine(x).atan2(x))).arccosine(128.0),
        function(B::ATAND, |x| rising(x, libm::atan) / degree(), |x| ((x.square() + 1.0) * degree()).reciprocal(),
            |x| in_degrees(x.atan2(Ball::ONE))),

        function(B::SINH, |x| rising(x, libm::sinh), cosh,
            |x| (x.exp_minus_one() - (-x).exp_minus_one()) * 0.5),
        function(B::COSH, cosh, |x| rising(x, libm::sinh), |x| (x.exp() + (-x).exp()) * 0.5)
            .limited(|_| Interval::at_least(1.0)),
        function(B::TANH, |x| rising(x, libm::tanh), |x| cosh(x).square().reciprocal(), |x| x.odd(tanh))
            .limited(|x| wave_limits(x, f64::INFINITY, 1.0)),
        function(B::ASINH, |x| rising(x, libm::asinh), |x| (x.square() + 1.0).sqrt().reciprocal(),
            |x| x.odd(|x| (x + x * x / ((x * x + 1.0).sqrt() + 1.0)).ln_of_one_plus())),
        function(B::ACOSH, |x| rising(x, libm::acosh), |x| (-one_less_square(x)).sqrt().reciprocal(),
            |x| (x + ((x + -1.0) * (x + 1.0)).sqrt()).ln())
            .on(Interval::at_least(1.0), 1.42).limited(|_| Interval::at_least(0.0)),
        function(B::ATANH, |x| rising(x, libm::atanh), |x| one_less_square(x).reciprocal(),
            |x| (x.ln_of_one_plus() - (-x).ln_of_one_plus()) * 0.5).inside(Interval::within(1.0)),
    ]
};
