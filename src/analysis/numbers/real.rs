//! A real number, held as an exact fraction or as a close approximation.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Ball, Interval};

/// A fraction with more bits than this is converted to a ball, so that each operation takes bounded
/// time.
const MAX_BITS: u64 = 2400;

#[derive(Clone, Debug)]
pub(crate) enum Real {
    /// An approximation. It is fast, but cannot tell whether `10 × 0.1` is exactly 1.
    Near(Ball),
    Exact(Arc<BigRational>),
    /// There is no such number, as for ln(-1).
    Undefined,
}

impl Real {
    pub(crate) const UNKNOWN: Self = Self::Near(Ball::UNKNOWN);

    fn exact(fraction: BigRational) -> Self {
        let is_small = fraction.numer().bits().max(fraction.denom().bits()) <= MAX_BITS;
        if is_small { Self::Exact(Arc::new(fraction)) } else { Self::Near(ball_of(&fraction)) }
    }

    /// Reads a decimal number, which may have a sign and an exponent.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let nearest =
            text.parse::<f64>().ok().filter(|_| text.contains(|c: char| c.is_ascii_digit()))?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
        let exact = || {
            let exponent = exponent.parse::<i16>().ok().filter(|tens| tens.unsigned_abs() < 700)?;
            let digits: BigInt =
                (digits.len() < 700).then(|| [whole, decimals].concat())?.parse().ok()?;
            let scale = BigRational::from_integer(10.into())
                .pow(i32::from(exponent) - decimals.len() as i32);
            Some(Self::exact(scale * digits))
        };
        let rounded =
            Ball::exactly(nearest).widened(nearest.abs() * f64::EPSILON + f64::MIN_POSITIVE);
        Some(exact().unwrap_or(Self::Near(rounded)))
    }

    /// Returns the number as a ball, or `None` if it is undefined.
    #[inline]
    pub(crate) fn ball(&self) -> Option<Ball> {
        match self {
            Self::Near(ball) => Some(*ball),
            Self::Exact(fraction) => Some(ball_of(fraction)),
            Self::Undefined => None,
        }
    }

    pub(crate) fn interval(&self) -> Interval {
        self.ball().map_or(Interval::EMPTY, Ball::interval)
    }

    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self, Self::Near(ball) if !ball.is_known())
    }

    /// Converts the number to a ball, which is faster to calculate with.
    pub(crate) fn near(&self) -> Self {
        self.ball().map_or(Self::Undefined, Self::Near)
    }

    /// Returns the number as a fraction, if it is known exactly.
    pub(crate) fn fraction(&self) -> Option<Arc<BigRational>> {
        match self {
            Self::Exact(fraction) => Some(fraction.clone()),
            Self::Near(ball) if ball.radius == 0.0 => Some(Arc::new(
                BigRational::from_float(ball.high)? + BigRational::from_float(ball.low)?,
            )),
            _ => None,
        }
    }

    /// Converts the number to a fraction if it is known exactly, so that later operations stay exact.
    pub(crate) fn exactly(&self) -> Self {
        self.fraction().map_or_else(|| self.clone(), Self::Exact)
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        near: fn(Ball, Ball) -> Ball,
        exact: fn(&BigRational, &BigRational) -> BigRational,
    ) -> Self {
        match (self, other) {
            (Self::Near(a), Self::Near(b)) => Self::Near(near(*a, *b)),
            _ => match self.fraction().zip(other.fraction()) {
                Some((a, b)) => Self::exact(exact(&a, &b)),
                None => self
                    .ball()
                    .zip(other.ball())
                    .map_or(Self::Undefined, |(a, b)| Self::Near(near(a, b))),
            },
        }
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b, |a, b| a + b)
    }

    pub(crate) fn sub(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b, |a, b| a - b)
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a * b, |a, b| a * b)
    }

    pub(crate) fn div(&self, other: &Self) -> Self {
        match other.sign() {
            Some(Ordering::Equal) => Self::Undefined,
            _ => self.combine(other, |a, b| a / b, |a, b| a / b),
        }
    }

    pub(crate) fn neg(&self) -> Self {
        Self::from(0.0).sub(self)
    }

    /// Returns the sign, or `None` if the number is undefined or too close to zero to tell.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        match self {
            Self::Exact(fraction) => Some(fraction.numer().cmp(&BigInt::zero())),
            _ => self.ball()?.sign(),
        }
    }

    pub(crate) fn floor(&self) -> Self {
        match self {
            Self::Near(ball) => Self::Near(ball.floor()),
            Self::Exact(fraction) => Self::exact(fraction.floor()),
            Self::Undefined => Self::Undefined,
        }
    }

    pub(crate) fn to_whole(&self) -> Option<i64> {
        match self {
            Self::Exact(fraction) => fraction.numer().to_i64().filter(|_| fraction.is_integer()),
            _ => self.ball()?.to_whole(),
        }
    }

    /// Returns the absolute value. A ball around zero with a non-negative centre already contains it.
    pub(crate) fn abs(&self) -> Self {
        match self {
            Self::Near(ball) if ball.high < 0.0 => Self::Near(-*ball),
            Self::Exact(fraction) => Self::exact(fraction.abs()),
            _ => self.clone(),
        }
    }

    /// Raises the number to an integer power, by repeated squaring.
    pub(crate) fn power(&self, exponent: i64) -> Self {
        let (size, one) = (exponent.unsigned_abs(), Self::from(1.0));
        // A power that is too long for a fraction would become a ball anyway, after slow steps.
        if let Self::Exact(fraction) = self
            && (fraction.numer().bits().max(fraction.denom().bits()) - 1).saturating_mul(size)
                > MAX_BITS
        {
            return self.near().power(exponent);
        }
        let power = (0..u64::BITS - size.leading_zeros()).rev().fold(one.clone(), |power, bit| {
            let square = power.mul(&power);
            if size >> bit & 1 == 1 { square.mul(self) } else { square }
        });
        if exponent < 0 { one.div(&power) } else { power }
    }
}

impl From<f64> for Real {
    fn from(x: f64) -> Self {
        Self::Near(Ball::exactly(x))
    }
}

fn ball_of(fraction: &BigRational) -> Ball {
    let split = |fraction: &BigRational| {
        let nearest = fraction.to_f64()?;
        Some((nearest, fraction - BigRational::from_float(nearest)?))
    };
    let ball = || {
        let (high, rest) = split(fraction)?;
        let (low, rest) = split(&rest)?;
        let radius = if rest.is_zero() { 0.0 } else { rest.abs().to_f64()?.next_up() };
        Some(Ball::new(high, low, radius))
    };
    ball().unwrap_or(Ball::UNKNOWN)
}
