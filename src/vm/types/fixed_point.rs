//! `q16.16`, which uses no floating point.
//!
//! `*` rounds down and `/` towards zero. The functions work with 56 fractional bits and round
//! once, so each is within one unit (2⁻¹⁶) of the true value.

use core::cmp::Ordering;
use core::fmt::{self, Write};

use fixed::types::I16F16;

use super::float::ShortText;
use super::integer::narrow;
use super::{array, bits, write_array};
use crate::vm::{Builtin as B, Decimal, Fault, Number, NumberType, Routine};

type Outcome = Result<I16F16, Fault>;

impl Number for I16F16 {
    const TYPE: NumberType = NumberType::Q16_16;
    const SIZE: usize = 4;
    const LIBRARY: &'static [Routine<Self>] = &[
        Routine::binary(B::MIN, |x, y| Ok(x.min(y))),
        Routine::binary(B::MAX, |x, y| Ok(x.max(y))),
        Routine::unary(B::ABS, |x| fits(x.checked_abs())),
        Routine::unary(B::SQRT, sqrt),
        Routine::unary(B::SIN, |x| sine(x, 0)),
        Routine::unary(B::COS, |x| sine(x, 1)),
        Routine::unary(B::EXP, |x| exp(i128::from(x.to_bits()) << (WIDE - 16))),
        Routine::unary(B::LN, |x| narrowed(product(log2(x)?, LN_2).into(), WIDE)),
        Routine::unary(B::LOG2, |x| narrowed(log2(x)?.into(), WIDE)),
        Routine::unary(B::LOG10, |x| narrowed(product(log2(x)?, LOG10_2).into(), WIDE)),
        Routine::binary(B::POW, power),
        Routine::binary(B::MOD, |x, y| {
            narrow::modulo(x.to_bits(), y.to_bits()).map(Self::from_bits)
        }),
        Routine::binary(B::FMOD, |x, y| {
            narrow::remainder(x.to_bits(), y.to_bits()).map(Self::from_bits)
        }),
        Routine::unary(B::SIGN, |x| Ok(Self::from_bits(x.to_bits().signum() << 16))),
        Routine::unary(B::FLOOR, |x| fits(x.checked_floor())),
        Routine::unary(B::CEIL, |x| fits(x.checked_ceil())),
        Routine::unary(B::ROUND, |x| fits(x.checked_round())),
        Routine::unary(B::TRUNC, |x| Ok(x.round_to_zero())),
        Routine::binary(B::BIT_AND, |x, y| on_bits(x, y, |x, y| Ok(x & y))),
        Routine::binary(B::BIT_OR, |x, y| on_bits(x, y, |x, y| Ok(x | y))),
        Routine::binary(B::BIT_XOR, |x, y| on_bits(x, y, |x, y| Ok(x ^ y))),
        Routine::unary(B::BIT_NOT, |x| on_bits(x, Self::ZERO, |x, _| Ok(!x))),
        Routine::binary(B::SHIFT_LEFT, |x, y| on_bits(x, y, bits::shift_left)),
        Routine::binary(B::SHIFT_RIGHT, |x, y| on_bits(x, y, bits::shift_right)),
        Routine::unary(B::INT8, |x| Ok((x.round_to_zero().to_num::<i32>() as i8).into())),
        Routine::unary(B::UINT8, |x| Ok((x.round_to_zero().to_num::<i32>() as u8).into())),
        Routine::unary(B::INT16, |x| Ok(x.round_to_zero())),
        Routine::unary(B::INT32, |x| Ok(x.round_to_zero())),
        Routine::unary(B::IS_NAN, |_| Ok(Self::ZERO)),
    ];

    fn from_bool(truth: bool) -> Self {
        if truth { Self::ONE } else { Self::ZERO }
    }

    /// Rounds to the nearest unit. A nonzero number that would round to zero is rejected.
    fn from_decimal(decimal: Decimal) -> Option<Self> {
        if decimal.digits() == 0 {
            return Some(Self::ZERO);
        }
        let (scaled, scale) = (
            u128::from(decimal.digits()) << 16,
            10_u128.checked_pow(decimal.exponent().unsigned_abs())?,
        );
        let units = match decimal.exponent() {
            0.. => scaled.checked_mul(scale)?,
            _ => (scaled + scale / 2).checked_div(scale)?,
        };
        let units = i64::from(u32::try_from(units).ok().filter(|&units| units != 0)?);
        i32::try_from(if decimal.is_negative() { -units } else { units }).ok().map(Self::from_bits)
    }

    fn decode(bytes: &[u8]) -> Self {
        Self::from_le_bytes(array(bytes))
    }

    fn encode(&self, bytes: &mut [u8]) {
        write_array(self.to_le_bytes(), bytes);
    }

    #[inline]
    fn try_add(self, other: Self) -> Outcome {
        fits(self.checked_add(other))
    }

    #[inline]
    fn try_sub(self, other: Self) -> Outcome {
        fits(self.checked_sub(other))
    }

    #[inline]
    fn try_mul(self, other: Self) -> Outcome {
        fits(self.checked_mul(other))
    }

    #[inline]
    fn try_div(self, other: Self) -> Outcome {
        let quotient = (i64::from(self.to_bits()) << 16).try_div(other.to_bits().into())?;
        fits(quotient.try_into().ok().map(Self::from_bits))
    }

    #[inline]
    fn compare(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    fn real_value(&self) -> Option<f64> {
        Some(self.to_num())
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shortest = ShortText::default();
        write!(shortest, "{self}")?;
        // For a few values, the `fixed` crate prints too few digits to parse back: 39321/65536 is
        // not 0.6.
        if Self::parse(shortest.as_str()) != Some(*self) {
            shortest = ShortText::default();
            write!(shortest, "{:.5}", self.to_num::<f64>())?;
        }
        if f.precision().is_none() {
            return f.write_str(shortest.as_str());
        }
        f64::parse(shortest.as_str()).ok_or(fmt::Error)?.show(f)
    }
}

/// Fractional bits in the working precision.
const WIDE: u32 = 56;
const ONE: i64 = 1 << WIDE;
const LN_2: i64 = 0xB1_7217_F7D1_CF7A;
const LOG10_2: i64 = 0x4D_104D_427D_E7FC;
const HALF_PI: i64 = 0x192_1FB5_4442_D184;

fn on_bits(x: I16F16, y: I16F16, operation: fn(i64, i64) -> Result<i64, Fault>) -> Outcome {
    let whole =
        |x: I16F16| if x.frac() == 0 { Ok((x.to_bits() >> 16).into()) } else { Err(Fault::Domain) };
    fits(i16::try_from(operation(whole(x)?, whole(y)?)?).ok().map(I16F16::from))
}

fn fits(result: Option<I16F16>) -> Outcome {
    result.ok_or(Fault::Overflow)
}

fn product(x: i64, y: i64) -> i64 {
    ((i128::from(x) * i128::from(y)) >> WIDE) as i64
}

/// Rounds a value with `bits` fractional bits, which must be more than 16, to `q16.16`.
fn narrowed(value: i128, bits: u32) -> Outcome {
    let units = ((value >> (bits - 17)) + 1) >> 1;
    fits(units.try_into().ok().map(I16F16::from_bits))
}

fn sqrt(x: I16F16) -> Outcome {
    let square = u64::try_from(x.to_bits()).map_err(|_| Fault::Domain)?;
    narrowed((square << 18).isqrt().into(), 17)
}

/// Returns the sine of `x` plus some quarter turns.
fn sine(x: I16F16, quarter_turns: i128) -> Outcome {
    let (angle, quarter) = (i128::from(x.to_bits()) << (WIDE - 16), i128::from(HALF_PI));
    let quadrant = (angle.div_euclid(quarter) + quarter_turns) & 3;
    let rest = angle.rem_euclid(quarter) as i64;
    let rest = if quadrant % 2 == 0 { rest } else { HALF_PI - rest };
    let square = product(rest, rest);
    let series = (1..8)
        .rev()
        .fold(ONE, |sum, term| ONE - product(sum, square) / (2 * term * (2 * term + 1)));
    let magnitude = i128::from(product(series, rest));
    narrowed(if quadrant < 2 { magnitude } else { -magnitude }, WIDE)
}

/// Returns `e` to the power of `exponent`, which has `WIDE` fractional bits.
fn exp(exponent: i128) -> Outcome {
    let (twos, rest) = (exponent.div_euclid(LN_2.into()), exponent.rem_euclid(LN_2.into()) as i64);
    let series = (1..15).rev().fold(ONE, |sum, term| ONE + product(sum, rest) / term);
    match twos {
        16.. => Err(Fault::Overflow),
        -18.. => narrowed(series.into(), WIDE.wrapping_sub(twos as u32)),
        _ => Ok(I16F16::ZERO),
    }
}

/// Returns the base-2 logarithm with `WIDE` fractional bits. Each squaring yields one more bit.
fn log2(x: I16F16) -> Result<i64, Fault> {
    let top_bit = x.to_bits().checked_ilog2().ok_or(Fault::Domain)?;
    let mut rest = i64::from(x.to_bits()) << (WIDE - top_bit);
    let mut logarithm = i64::from(top_bit) - 16;
    for _ in 0..WIDE {
        rest = product(rest, rest);
        let bit = rest >> (WIDE + 1);
        (rest, logarithm) = (rest >> bit, 2 * logarithm + bit);
    }
    Ok(logarithm)
}

fn power(base: I16F16, exponent: I16F16) -> Outcome {
    let (is_whole, is_odd) = (exponent.to_bits() & 0xFFFF == 0, exponent.to_bits() >> 16 & 1 == 1);
    match (base.to_bits(), exponent.to_bits()) {
        (_, 0) => Ok(I16F16::ONE),
        (0, ..0) => Err(Fault::DivisionByZero),
        (0, _) => Ok(I16F16::ZERO),
        (..0, _) if !is_whole => Err(Fault::Domain),
        (sign, exponent) => {
            let logarithm = product(log2(base.saturating_abs())?, LN_2);
            let magnitude = exp((i128::from(logarithm) * i128::from(exponent)) >> 16)?;
            if sign < 0 && is_odd { magnitude.try_neg() } else { Ok(magnitude) }
        }
    }
}
