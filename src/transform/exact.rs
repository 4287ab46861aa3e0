//! Exact arithmetic on the literals of a derivative. An operation whose result does not fit returns
//! `None`.

use std::fmt;

use num_integer::Integer;

use crate::vm::Decimal;

/// `digits × 10^exponent`, where `digits` does not end in a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Exact {
    digits: i64,
    exponent: i32,
}

impl Exact {
    pub(super) const ONE: Self = Self { digits: 1, exponent: 0 };

    /// Returns `None` for a number with too many digits to be readable, or with an exponent that
    /// might not fit `f32`.
    fn new(mut digits: i128, mut exponent: i32) -> Option<Self> {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        let exponent = if digits == 0 { 0 } else { exponent };
        (digits.abs() < 1_000_000_000_000 && exponent.abs() <= 24)
            .then_some(Self { digits: digits as i64, exponent })
    }

    fn scaled_to(self, exponent: i32) -> Option<i128> {
        10_i128
            .checked_pow((self.exponent - exponent).try_into().ok()?)?
            .checked_mul(self.digits.into())
    }

    fn times(self, other: Self) -> Option<Self> {
        Self::new(
            i128::from(self.digits) * i128::from(other.digits),
            self.exponent + other.exponent,
        )
    }

    fn plus(self, other: Self) -> Option<Self> {
        let exponent = self.exponent.min(other.exponent);
        Self::new(self.scaled_to(exponent)?.checked_add(other.scaled_to(exponent)?)?, exponent)
    }
}

/// Formats the absolute value as a literal.
impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.digits.unsigned_abs().to_string();
        let point = digits.len() as i32 + self.exponent;
        let zeros = |count: i32| "0".repeat(count as usize);
        match (self.exponent, point) {
            (0..=6, _) => write!(f, "{digits}{}", zeros(self.exponent)),
            (..0, 1..) => write!(f, "{}.{}", &digits[..point as usize], &digits[point as usize..]),
            (..0, -3..=0) => write!(f, "0.{}{digits}", zeros(-point)),
            _ if digits.len() == 1 => write!(f, "{digits}e{}", point - 1),
            _ => write!(f, "{}.{}e{}", &digits[..1], &digits[1..], point - 1),
        }
    }
}

/// An exact fraction. Only integers are reduced, so that `3.3/4095` stays as its author wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ratio {
    pub top: Exact,
    /// The denominator, which is positive.
    pub bottom: Exact,
}

impl Ratio {
    pub(super) const ONE: Self = Self { top: Exact::ONE, bottom: Exact::ONE };

    pub(super) fn parse(spelling: &str) -> Option<Self> {
        let decimal = Decimal::parse(spelling).filter(Decimal::is_exact)?;
        Some(Self { top: Exact::new(decimal.digits().into(), decimal.exponent())?, ..Self::ONE })
    }

    fn new(top: Exact, bottom: Exact) -> Option<Self> {
        let sign = bottom.digits.signum();
        let [top, bottom] = [top, bottom].map(|part| Exact { digits: part.digits * sign, ..part });
        Some(match (top.scaled_to(0), bottom.scaled_to(0)) {
            _ if sign == 0 => return None,
            (Some(top), Some(bottom)) => {
                let common = top.gcd(&bottom);
                Self { top: Exact::new(top / common, 0)?, bottom: Exact::new(bottom / common, 0)? }
            }
            _ if top.digits % bottom.digits == 0
                && (bottom.digits > 1 || top.digits.abs() == 1) =>
            {
                let top = Exact::new(
                    (top.digits / bottom.digits).into(),
                    top.exponent - bottom.exponent,
                )?;
                Self { top, ..Self::ONE }
            }
            _ => Self { top, bottom },
        })
    }

    pub(super) fn times(self, other: Self) -> Option<Self> {
        Self::new(self.top.times(other.top)?, self.bottom.times(other.bottom)?)
    }

    pub(super) fn plus(self, other: Self) -> Option<Self> {
        if self.bottom == other.bottom {
            return Self::new(self.top.plus(other.top)?, self.bottom);
        }
        let top = self.top.times(other.bottom)?.plus(other.top.times(self.bottom)?)?;
        Self::new(top, self.bottom.times(other.bottom)?)
    }

    pub(super) fn inverse(self) -> Option<Self> {
        Self::new(self.bottom, self.top)
    }

    pub(super) fn negated(self) -> Self {
        Self { top: Exact { digits: -self.top.digits, ..self.top }, ..self }
    }

    pub(super) fn is_zero(self) -> bool {
        self.top.digits == 0
    }

    pub(super) fn is_negative(self) -> bool {
        self.top.digits < 0
    }

    pub(super) fn whole(self) -> Option<i16> {
        self.top.scaled_to(0).filter(|_| self.bottom == Exact::ONE)?.try_into().ok()
    }
}
