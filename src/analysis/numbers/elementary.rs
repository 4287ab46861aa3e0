//! Elementary functions of a [`Ball`]. Each sums a series or corrects an estimate from `libm`, and
//! adds the truncation error to the radius. So none of them relies on `libm` being accurate.

use std::cmp::Ordering;
use std::f64::consts;
use std::sync::LazyLock;

use super::Ball;

const TERMS: usize = 26;

static INVERSE_FACTORIALS: LazyLock<[Ball; TERMS]> = LazyLock::new(|| {
    let mut value = Ball::ONE;
    std::array::from_fn(|n| {
        value = value / Ball::exactly(n.max(1) as f64);
        value
    })
});

/// Returns the sum over k of `x^k / (first + stride × k)!`, up to the term with `last!`.
fn series(x: Ball, first: usize, stride: usize, last: usize) -> Ball {
    let coefficients = INVERSE_FACTORIALS[first..=last].iter().step_by(stride);
    if x.magnitude() > 1.0 {
        return Ball::UNKNOWN;
    }
    // Each omitted term is less than half of the previous term, which bounds their sum.
    let omitted = INVERSE_FACTORIALS[last].magnitude() * x.magnitude();
    let mut terms = coefficients.rev();
    let innermost = terms.next().map_or(Ball::UNKNOWN, |term| term.widened(omitted));
    terms.fold(innermost, |sum, &coefficient| sum * x + coefficient)
}

/// Returns `estimate + step - curve × step²`. The rest of the function's series must be smaller than
/// `step³`, which is added to the radius.
fn corrected(estimate: f64, step: Ball, curve: f64) -> Ball {
    if step.magnitude() > 0.25 {
        return Ball::UNKNOWN;
    }
    let cube = if step == Ball::ZERO { 0.0 } else { step.magnitude().max(1e-100).powi(3) };
    (step - step * step * curve + estimate).widened(cube)
}

impl Ball {
    pub(crate) const PI: Self = Self::constant(consts::PI, 1.224_646_799_147_353_2e-16);
    pub(crate) const LN_2: Self = Self::constant(consts::LN_2, 2.319_046_813_846_299_6e-17);
    pub(crate) const LN_10: Self = Self::constant(consts::LN_10, -2.170_756_223_382_249_4e-16);

    const fn constant(high: f64, low: f64) -> Self {
        Self { high, low, radius: 3e-32 }
    }

    pub(crate) fn exp_minus_one(self) -> Self {
        if self.magnitude() < 0.36 { self * series(self, 1, 1, 20) } else { self.exp() + -1.0 }
    }

    pub(crate) fn exp(self) -> Self {
        if self.interval().high < -680.0 {
            return Self::ZERO.widened(1e-295);
        }
        let twos = (self.high / consts::LN_2).round();
        let rest = self - Self::LN_2 * twos;
        if twos.abs() > 1000.0 {
            return Self::UNKNOWN;
        }
        series(rest, 0, 1, 20) * libm::ldexp(1.0, twos as i32)
    }

    pub(crate) fn ln(self) -> Self {
        let estimate = libm::log(self.high);
        corrected(estimate, self * Self::exactly(-estimate).exp() + -1.0, 0.5)
    }

    /// Returns ln(1 + x), without losing precision near zero.
    pub(crate) fn ln_of_one_plus(self) -> Self {
        if self.magnitude() > 0.25 {
            return (self + 1.0).ln();
        }
        let estimate = libm::log1p(self.high);
        let undone = Self::exactly(estimate).exp_minus_one();
        corrected(estimate, (self - undone) / (undone + 1.0), 0.5)
    }

    /// Returns the sine of `self + quarter_turns × π/2`, so one quarter turn gives the cosine.
    pub(crate) fn sine(self, quarter_turns: i64) -> Self {
        let quarters = (self.high / consts::FRAC_PI_2).round();
        let rest = self - Self::PI * (0.5 * quarters);
        let (quadrant, square) = ((quarters % 4.0) as i64 + quarter_turns, -(rest * rest));
        let size = if quadrant & 1 == 0 {
            rest * series(square, 1, 2, 25)
        } else {
            series(square, 0, 2, 24)
        };
        if quadrant & 2 == 0 { size } else { -size }
    }

    /// Returns the angle of the point (x, self).
    pub(crate) fn atan2(self, x: Self) -> Self {
        match (self.sign(), x.sign()) {
            (Some(Ordering::Equal), Some(Ordering::Less)) => return Self::PI,
            (Some(Ordering::Equal), Some(_)) => return Self::ZERO,
            (Some(_), _) | (None, Some(Ordering::Greater)) => {}
            (None, _) => return Self::UNKNOWN,
        }
        let estimate = Self::exactly(libm::atan2(self.high, x.high));
        let (sin, cos) = (estimate.sine(0), estimate.sine(1));
        corrected(estimate.high, (self * cos - x * sin) / (x * cos + self * sin), 0.0)
    }

    /// Applies an odd function that is only implemented for non-negative numbers, using f(-x) =
    /// -f(x).
    pub(crate) fn odd(self, function: impl Fn(Self) -> Self) -> Self {
        if self.high < 0.0 { -function(-self) } else { function(self) }
    }
}
