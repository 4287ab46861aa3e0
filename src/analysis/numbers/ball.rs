//! Ball arithmetic: a real number to about 30 digits, with a bound on its error.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Interval;
use super::exact_steps::{self, TINY};

/// A real number that lies within `radius` of `high + low`. The radius stays zero until something is
/// rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ball {
    pub high: f64,
    /// The low-order part, which is at most half an ULP of `high`.
    pub low: f64,
    pub radius: f64,
}

/// A safety factor that covers the rounding in the calculation of a radius.
const UPWARDS: f64 = 1.0 + 32.0 * f64::EPSILON;
/// An upper bound on the error that underflow can cause in one operation.
const UNDERFLOW: f64 = 1e-305;

impl Ball {
    pub(crate) const UNKNOWN: Self = Self { high: 0.0, low: 0.0, radius: f64::INFINITY };
    pub(crate) const ZERO: Self = Self::exactly(0.0);
    pub(crate) const ONE: Self = Self::exactly(1.0);

    pub(crate) const fn exactly(x: f64) -> Self {
        Self { high: x, low: 0.0, radius: 0.0 }
    }

    pub(crate) fn whole(x: i64) -> Self {
        let high = x as f64;
        Self { high, low: (i128::from(x) - high as i128) as f64, radius: 0.0 }
    }

    #[inline]
    pub(super) fn new(high: f64, low: f64, radius: f64) -> Self {
        let (high, low) = exact_steps::sum(high, low);
        let radius = radius * UPWARDS;
        if (low + radius).is_finite() { Self { high, low, radius } } else { Self::UNKNOWN }
    }

    pub(super) fn widened(self, by: f64) -> Self {
        Self::new(self.high, self.low, self.radius + by + if by > 0.0 { UNDERFLOW } else { 0.0 })
    }

    pub(crate) fn is_known(self) -> bool {
        self.radius.is_finite()
    }

    pub(crate) fn interval(self) -> Interval {
        Interval::within(self.radius) + self.low + self.high
    }

    #[inline]
    pub(super) fn magnitude(self) -> f64 {
        (self.high.abs() + self.radius) * UPWARDS
    }

    /// Returns the sign, or `None` if the ball is too close to zero to tell.
    pub(crate) fn sign(self) -> Option<Ordering> {
        let is_clear = self.radius == 0.0 || self.high.abs() > self.radius * UPWARDS;
        self.high.partial_cmp(&0.0).filter(|_| is_clear)
    }

    /// Returns the floor, or `UNKNOWN` if the ball is too close to an integer to tell.
    pub(crate) fn floor(self) -> Self {
        let whole = self.high.floor();
        let floor = Self::new(whole, if whole == self.high { self.low.floor() } else { 0.0 }, 0.0);
        let rest = self - floor;
        let is_clear = rest.sign().is_some() && (rest - Self::ONE).sign().is_some();
        if is_clear { floor } else { Self::UNKNOWN }
    }

    pub(crate) fn to_whole(self) -> Option<i64> {
        let is_whole = self.radius == 0.0 && self.high.fract() == 0.0 && self.low.fract() == 0.0;
        i64::try_from((self.high as i128).saturating_add(self.low as i128))
            .ok()
            .filter(|_| is_whole)
    }

    /// Returns the square root of the non-negative part.
    pub(crate) fn sqrt(self) -> Self {
        if self.sign() != Some(Ordering::Greater) {
            return Self::ZERO.widened(self.magnitude().sqrt());
        }
        let estimate = Self::exactly(self.high.sqrt());
        let step = (self - estimate * estimate).high / (2.0 * estimate.high);
        let root = Self::new(estimate.high, step, 0.0);
        root.widened(quotient_up((self - root * root).magnitude(), root.high))
    }
}

fn quotient_up(a: f64, b: f64) -> f64 {
    if a == 0.0 { a } else { a / b * UPWARDS + UNDERFLOW }
}

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, ..self }
    }
}

impl Add for Ball {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (high, carry) = exact_steps::sum(self.high, other.high);
        let (low, first_loss) = exact_steps::sum(self.low, other.low);
        let (low, second_loss) = exact_steps::sum(carry, low);
        Self::new(high, low, self.radius + other.radius + first_loss.abs() + second_loss.abs())
    }
}

impl Sub for Ball {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Ball {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        }
        let (high, carry) = exact_steps::product(self.high, other.high);
        let is_plain = |x: Self| x.low == 0.0 && x.radius == 0.0;
        if is_plain(self) && is_plain(other) && high.abs() > TINY {
            return Self::new(high, carry, 0.0);
        }
        let (first, second) = (self.high * other.low, self.low * other.high);
        let rounding = 4.0 * f64::EPSILON * (carry.abs() + first.abs() + second.abs());
        let inherited = self.radius * other.magnitude() + other.radius * self.magnitude();
        Self::new(high, carry + (first + second), rounding + inherited + UNDERFLOW)
    }
}

impl Div for Ball {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let least = divisor.high.abs() / UPWARDS - divisor.radius * UPWARDS;
        if least <= 0.0 {
            return Self::UNKNOWN;
        }
        let first = self.high / divisor.high;
        let rest = self - divisor * Self::exactly(first);
        let second = rest.high / divisor.high;
        let rest = rest - divisor * Self::exactly(second);
        Self::new(first, second, quotient_up(rest.magnitude(), least))
    }
}

impl Mul<f64> for Ball {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self * Self::exactly(factor)
    }
}

impl Add<f64> for Ball {
    type Output = Self;

    fn add(self, term: f64) -> Self {
        self + Self::exactly(term)
    }
}
