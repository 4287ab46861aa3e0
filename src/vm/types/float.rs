//! `f64` and `f32`, which follow IEEE 754 and never fault.

use core::cmp::Ordering;
use core::fmt::{self, Write};

use super::{array, rounding, write_array};
use crate::vm::{Decimal, Fault, Number, NumberType};

macro_rules! float {
    ($float:ident, $bits:ident, $tag:ident, $library:ident, limbs: $limbs:literal, exact_tens: $tens:literal) => {
        impl Number for $float {
            const TYPE: NumberType = NumberType::$tag;
            const SIZE: usize = size_of::<Self>();
            #[cfg(feature = "libm")]
            const LIBRARY: &'static [crate::vm::Routine<Self>] = super::float_library::$library;

            #[inline]
            fn from_bool(truth: bool) -> Self {
                if truth { 1.0 } else { 0.0 }
            }

            #[inline]
            fn from_decimal(decimal: Decimal) -> Option<Self> {
                let (digits, exponent) = (decimal.digits(), decimal.exponent());
                let both_exact = digits >> Self::MANTISSA_DIGITS == 0 && exponent.abs() <= $tens;
                let magnitude = if both_exact {
                    // One operation on exact operands is correctly rounded.
                    let scale: Self = (0..exponent.abs()).fold(1.0, |scale, _| scale * 10.0);
                    let digits = digits as $bits as Self;
                    if exponent < 0 { digits / scale } else { digits * scale }
                } else {
                    let precision = Self::MANTISSA_DIGITS;
                    let least = precision + Self::MIN_EXP.unsigned_abs();
                    let bits = rounding::nearest(decimal, precision, least, &mut [0; $limbs])?;
                    Self::from_bits(bits as $bits)
                };
                Some(if decimal.is_negative() { -magnitude } else { magnitude })
            }

            fn parse(text: &str) -> Option<Self> {
                let value: Self = text.parse().ok()?;
                // Accept `inf`, but reject a number such as `1e999` that overflows to infinity.
                (value.is_finite() || !text.contains(|c: char| c.is_ascii_digit())).then_some(value)
            }

            #[inline]
            fn decode(bytes: &[u8]) -> Self {
                Self::from_le_bytes(array(bytes))
            }

            #[inline]
            fn encode(&self, bytes: &mut [u8]) {
                write_array(self.to_le_bytes(), bytes);
            }

            #[inline(always)]
            fn try_add(self, other: Self) -> Result<Self, Fault> {
                Ok(self + other)
            }

            #[inline(always)]
            fn try_sub(self, other: Self) -> Result<Self, Fault> {
                Ok(self - other)
            }

            #[inline(always)]
            fn try_mul(self, other: Self) -> Result<Self, Fault> {
                Ok(self * other)
            }

            #[inline(always)]
            fn try_div(self, other: Self) -> Result<Self, Fault> {
                Ok(self / other)
            }

            #[inline(always)]
            fn try_neg(self) -> Result<Self, Fault> {
                Ok(-self)
            }

            #[inline(always)]
            fn compare(&self, other: &Self) -> Option<Ordering> {
                self.partial_cmp(other)
            }

            #[inline(always)]
            fn is_true(&self) -> Result<bool, Fault> {
                Ok(*self != 0.0)
            }

            #[inline]
            fn is_finite(&self) -> bool {
                Self::is_finite(*self)
            }

            fn real_value(&self) -> Option<f64> {
                Some((*self).into())
            }

            fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let value = to_precision(*self, f);
                if value == 0.0 {
                    f.write_str("0")
                } else if (1e-6..1e21).contains(&value.abs()) {
                    write!(f, "{value}")
                } else {
                    write!(f, "{value:e}")
                }
            }
        }
    };
}

float!(f64, u64, F64, DOUBLE, limbs: 136, exact_tens: 22);
float!(f32, u32, F32, SINGLE, limbs: 20, exact_tens: 10);

/// Rounds to the formatter's precision, in significant digits.
pub(super) fn to_precision<T: Number + Copy + fmt::LowerExp>(
    value: T,
    f: &fmt::Formatter<'_>,
) -> T {
    let rounded = f.precision().and_then(|digits| {
        let mut text = ShortText::default();
        write!(text, "{value:.*e}", digits.clamp(1, 17) - 1).ok()?;
        T::parse(text.as_str())
    });
    rounded.unwrap_or(value)
}

/// A stack buffer that can hold one float in scientific notation.
pub(super) struct ShortText {
    bytes: [u8; 40],
    length: usize,
}

impl Default for ShortText {
    fn default() -> Self {
        Self { bytes: [0; 40], length: 0 }
    }
}

impl ShortText {
    pub(super) fn as_str(&self) -> &str {
        let written = self.bytes.get(..self.length).unwrap_or_default();
        str::from_utf8(written).unwrap_or_default()
    }
}

impl Write for ShortText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.length + text.len();
        self.bytes.get_mut(self.length..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.length = end;
        Ok(())
    }
}
