//! Interval arithmetic. Every operation rounds outwards, unless its result is exact.

use std::f64::consts;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::exact_steps::{self, TINY};

/// An interval of real numbers. It includes both ends, unless they are infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(crate) const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
    pub(crate) const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub(crate) const ZERO: Self = Self::point(0.0);
    pub(crate) const ONE: Self = Self::point(1.0);
    pub(crate) const PI: Self = Self::around(consts::PI);

    /// Creates an interval. An end that is NaN is unknown, so it becomes infinite.
    #[inline]
    pub(crate) const fn new(low: f64, high: f64) -> Self {
        Self { low: low.max(f64::NEG_INFINITY), high: high.min(f64::INFINITY) }
    }

    pub(crate) const fn point(x: f64) -> Self {
        Self { low: x, high: x }
    }

    /// Returns an interval that contains every real number which rounds to `x`.
    pub(crate) const fn around(x: f64) -> Self {
        Self::new(x.next_down(), x.next_up())
    }

    pub(crate) const fn at_least(low: f64) -> Self {
        Self::new(low, f64::INFINITY)
    }

    pub(crate) const fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    pub(crate) const fn within(distance: f64) -> Self {
        Self::new(-distance, distance)
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.low > self.high
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    /// Returns the value if the interval contains exactly one.
    pub(crate) fn only(self) -> Option<f64> {
        (self.low == self.high).then_some(self.low)
    }

    pub(crate) fn contains(self, x: f64) -> bool {
        self.low <= x && x <= self.high
    }

    pub(crate) fn contains_whole_number(self) -> bool {
        self.low.ceil() <= self.high
    }

    /// Returns roughly how far this interval extends outside `allowed`. It is zero only if it lies
    /// inside.
    pub(crate) fn excess_over(self, allowed: Self) -> f64 {
        (allowed.low - self.low).max(0.0) + (self.high - allowed.high).max(0.0)
    }

    pub(crate) fn midpoint(self) -> f64 {
        self.low.midpoint(self.high)
    }

    pub(crate) fn width(self) -> f64 {
        (self.high - self.low).max(0.0)
    }

    /// Returns the largest absolute value in the interval, or zero if it is empty.
    #[inline]
    pub(crate) fn magnitude(self) -> f64 {
        self.high.max(-self.low).max(0.0)
    }

    #[inline]
    pub(crate) fn distance_from_zero(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    #[inline]
    pub(crate) fn intersection(self, other: Self) -> Self {
        let common = Self { low: self.low.max(other.low), high: self.high.min(other.high) };
        if common.is_empty() { Self::EMPTY } else { common }
    }

    #[inline]
    pub(crate) fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Applies a function to both ends. The function must be non-decreasing, and exact in `f64`.
    #[inline]
    pub(crate) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        if self.is_empty() { self } else { Self::new(function(self.low), function(self.high)) }
    }

    /// Treats the interval as a slope. An empty or unbounded slope may cross a pole, where not even
    /// its sign holds, so it becomes `ALL`.
    #[inline]
    pub(crate) fn bounded_or_all(self) -> Self {
        if self.is_empty() || self.magnitude() == f64::INFINITY { Self::ALL } else { self }
    }

    pub(crate) fn abs(self) -> Self {
        if self.is_empty() { self } else { Self::new(self.distance_from_zero(), self.magnitude()) }
    }

    pub(crate) fn min(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    pub(crate) fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }

    pub(crate) fn square(self) -> Self {
        self.abs() * self.abs()
    }

    pub(crate) fn reciprocal(self) -> Self {
        Self::ONE / self
    }

    /// Returns the square root of the non-negative part.
    pub(crate) fn sqrt(self) -> Self {
        let x = self.intersection(Self::at_least(0.0));
        if x.is_empty() {
            return x;
        }
        let (low, high) = (x.low.sqrt(), x.high.sqrt());
        Self::new(
            if -product_down(-low, low) <= x.low { low } else { low.next_down() },
            if product_down(high, high) >= x.high { high } else { high.next_up() },
        )
    }

    /// Moves each end outwards by `share` times its magnitude, plus `constant`.
    pub(crate) fn widened(self, share: f64, constant: f64) -> Self {
        let down = |x: f64| sum_down(x.min(f64::MAX), -(x.abs().min(f64::MAX) * share + constant));
        if self.is_empty() { self } else { Self::new(down(self.low), -down(-self.high)) }
    }
}

#[inline]
fn sum_down(a: f64, b: f64) -> f64 {
    let (sum, loss) = exact_steps::sum(a, b);
    if loss >= 0.0 { sum } else { sum.next_down() }
}

/// Returns `a * b`, rounded down. Zero times infinity is zero, since an infinite end only stands for
/// arbitrarily large finite numbers.
#[inline]
fn product_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        return 0.0;
    }
    let (product, loss) = exact_steps::product(a, b);
    let is_below = loss >= 0.0 && product.abs() > TINY;
    if is_below || product.to_bits() == 0 { product } else { product.next_down() }
}

/// Returns `a / b`, rounded down. `b` must not be negative.
#[inline]
fn quotient_down(a: f64, b: f64) -> f64 {
    if a == 0.0 {
        return 0.0;
    }
    let quotient = a / b;
    let (product, loss) = exact_steps::product(quotient, b);
    let is_below = a - product >= loss && a.abs().min(quotient.abs()) > TINY;
    if is_below || quotient.to_bits() == 0 { quotient } else { quotient.next_down() }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::new(sum_down(self.low, other.low), -sum_down(-self.high, -other.high))
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let least = |a: Self, b: Self| match (a.low >= 0.0, a.high <= 0.0) {
            (true, _) => product_down(if b.low >= 0.0 { a.low } else { a.high }, b.low),
            (_, true) => product_down(if b.high >= 0.0 { a.low } else { a.high }, b.high),
            _ => product_down(a.low, b.high).min(product_down(a.high, b.low)),
        };
        Self::new(least(self, other), -least(self, -other))
    }
}

/// Divides by the divisor's non-zero values.
impl Div for Interval {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        if self.is_empty() || divisor.is_empty() || divisor.is_zero() {
            return Self::EMPTY;
        }
        if divisor.low < 0.0 && divisor.high > 0.0 {
            return if self.is_zero() { self } else { Self::ALL };
        }
        let (dividend, divisor) = (if divisor.high > 0.0 { self } else { -self }, divisor.abs());
        let least =
            |a: f64| quotient_down(a, if a >= 0.0 { divisor.high } else { divisor.low.abs() });
        Self::new(least(dividend.low), -least(-dividend.high))
    }
}

impl Mul<f64> for Interval {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self * Self::point(factor)
    }
}

impl Add<f64> for Interval {
    type Output = Self;

    fn add(self, term: f64) -> Self {
        self + Self::point(term)
    }
}
