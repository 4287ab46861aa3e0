//! Tcl's values as a number type of the VM.
//!
//! `Dynamic` handles values that fit in 64 bits, and an operation that overflows is repeated with
//! big integers. Float functions come from the platform, as in tclsh, because the `libm` crate
//! differs in the last digit.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::datum::{Datum, Numeric};
use super::limits::{check_size, spend_linear, spend_quadratic};
use crate::syntax::tcl::quoting;
use crate::vm::Dynamic::{self, Float, Int};
use crate::vm::{Builtin as B, Decimal, Fault, Kernel, Number, NumberType, Routine};

type Outcome = Result<Datum, Fault>;

impl Numeric {
    pub(super) fn from_big(value: BigInt) -> Result<Self, Fault> {
        match value.to_i64() {
            Some(small) => Ok(Self::Small(Int(small))),
            None => {
                check_size(size(&value) - 1.0)?;
                spend_linear(size(&value)).map(|()| Self::Big(Arc::new(value)))
            }
        }
    }

    pub(super) fn to_f64(&self) -> f64 {
        match self {
            Self::Small(Int(value)) => *value as f64,
            Self::Small(Float(value)) => *value,
            Self::Big(value) => value.to_f64().unwrap_or(f64::NAN),
        }
    }

    fn is_float(&self) -> bool {
        matches!(self, Self::Small(Float(_)))
    }

    /// Converts to a big integer, truncating a float and rejecting infinity. Copying a big integer
    /// is fast, so it is charged little work.
    fn to_big(&self) -> Result<BigInt, Fault> {
        match self {
            Self::Small(Int(value)) => Ok((*value).into()),
            Self::Small(Float(value)) => BigInt::from_f64(value.trunc()).ok_or(Fault::Domain),
            Self::Big(value) => spend_linear(size(value) / 8.0).map(|()| BigInt::clone(value)),
        }
    }

    fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Small(x), Self::Small(y)) => x.compare(y),
            // Truncating a float cannot change the order, since one as large as a big integer has
            // no fraction.
            _ => match (self.to_big(), other.to_big()) {
                (Ok(x), Ok(y)) => Some(x.cmp(&y)),
                (Ok(_), _) => 0.0.partial_cmp(&other.to_f64()),
                _ => self.to_f64().partial_cmp(&0.0),
            },
        }
    }
}

fn size(value: &BigInt) -> f64 {
    value.bits() as f64
}

fn big(value: BigInt) -> Outcome {
    Numeric::from_big(value).map(Datum::Number)
}

fn operand(value: &Datum) -> Result<Numeric, Fault> {
    match value.numeric()? {
        Numeric::Small(Float(float)) if float.is_nan() => Err(Fault::NotANumber),
        number => Ok(number),
    }
}

fn float(value: &Datum) -> Result<f64, Fault> {
    operand(value).map(|number| number.to_f64())
}

fn defined(result: f64) -> Outcome {
    if result.is_nan() { Err(Fault::Domain) } else { Ok(Float(result).into()) }
}

type Small = fn(Dynamic, Dynamic) -> Result<Dynamic, Fault>;

fn combine(
    x: &Datum,
    y: &Datum,
    small: Small,
    large: impl FnOnce(BigInt, BigInt) -> Outcome,
) -> Outcome {
    let (x, y) = (operand(x)?, operand(y)?);
    let result = match (&x, &y) {
        (Numeric::Small(x), Numeric::Small(y)) => small(*x, *y),
        _ if x.is_float() || y.is_float() => small(Float(x.to_f64()), Float(y.to_f64())),
        _ => Err(Fault::Overflow),
    };
    match result {
        Err(Fault::Overflow) => large(x.to_big()?, y.to_big()?),
        result => result.map(Datum::from),
    }
}

/// Returns `Dynamic`'s routine for a built-in function of two arguments.
const fn small(builtin: B) -> Small {
    match Routine::<Dynamic>::standard_kernel(builtin) {
        Some(Kernel::Binary(function)) => function,
        _ => panic!("`Dynamic` has all of Tcl's operators"),
    }
}

macro_rules! whole {
    ($builtin:ident, $large:expr) => {
        Routine::binary(B::$builtin, |x, y| combine(&x, &y, const { small(B::$builtin) }, $large))
    };
}

macro_rules! real {
    ($builtin:ident, $function:ident(x)) => {
        Routine::unary(B::$builtin, |x| defined(float(&x)?.$function()))
    };
    ($builtin:ident, $function:expr) => {
        Routine::binary(B::$builtin, |x, y| defined($function(float(&x)?, float(&y)?)))
    };
}

impl Number for Datum {
    const TYPE: NumberType = NumberType::HOST_TCL;
    /// These values never go into an image. The compiler keeps them beside the code.
    const SIZE: usize = 0;
    const LIBRARY: &'static [Routine<Self>] = &[
        whole!(MOD, |x, y| big(x.mod_floor(divisor(&x, &y)?))),
        whole!(BIT_AND, |x, y| big(x & y)),
        whole!(BIT_OR, |x, y| big(x | y)),
        whole!(BIT_XOR, |x, y| big(x ^ y)),
        whole!(SHIFT_LEFT, shift_left),
        whole!(SHIFT_RIGHT, |x, y| {
            let distance = distance(&y)?.min(x.bits());
            big(x >> distance)
        }),
        Routine::binary(B::POW, power),
        Routine::unary(B::BIT_NOT, |x| {
            combine(&x, &Int(-1).into(), const { small(B::BIT_XOR) }, |x, y| big(x ^ y))
        }),
        Routine::unary(B::NUMERIC, |x| operand(&x).map(Datum::Number)),
        Routine::binary(B::MIN, |x, y| extreme(x, y, Ordering::Less)),
        Routine::binary(B::MAX, |x, y| extreme(x, y, Ordering::Greater)),
        Routine::unary(B::ABS, absolute),
        Routine::unary(B::DOUBLE, |x| defined(float(&x)?)),
        Routine::unary(B::ENTIER, |x| rounded(x, f64::trunc)),
        Routine::unary(B::ROUND, |x| rounded(x, f64::round)),
        Routine::unary(B::WIDE, |x| Ok(Int(low_bits(&operand(&x)?.to_big()?)).into())),
        Routine::unary(B::FLOOR, |x| towards(&x, Ordering::Less)),
        Routine::unary(B::CEIL, |x| towards(&x, Ordering::Greater)),
        Routine::unary(B::ISQRT, |x| {
            if float(&x)? < 0.0 {
                Err(Fault::Domain)
            } else {
                big(whole_root(&operand(&x)?.to_big()?)?)
            }
        }),
        Routine::unary(B::SQRT, square_root),
        real!(EXP, exp(x)),
        real!(LN, ln(x)),
        real!(LOG10, log10(x)),
        real!(SIN, sin(x)),
        real!(COS, cos(x)),
        real!(TAN, tan(x)),
        real!(ASIN, asin(x)),
        real!(ACOS, acos(x)),
        real!(ATAN, atan(x)),
        real!(SINH, sinh(x)),
        real!(COSH, cosh(x)),
        real!(TANH, tanh(x)),
        real!(FLOAT_POW, f64::powf),
        real!(ATAN2, f64::atan2),
        real!(HYPOT, f64::hypot),
        real!(FMOD, libm::fmod),
    ];

    fn from_bool(truth: bool) -> Self {
        Int(truth.into()).into()
    }

    fn from_decimal(decimal: Decimal) -> Option<Self> {
        Dynamic::from_decimal(decimal).map(Self::from)
    }

    /// Accepts any text. A number stays text unless it is spelled exactly as Tcl would print it.
    fn parse(text: &str) -> Option<Self> {
        let plain =
            Dynamic::parse(text).map(Self::from).filter(|number| number.to_string() == text);
        Some(plain.unwrap_or_else(|| text.into()))
    }

    fn decode(_: &[u8]) -> Self {
        Self::from_bool(false)
    }

    fn encode(&self, _: &mut [u8]) {}

    fn try_add(self, other: Self) -> Outcome {
        combine(&self, &other, Dynamic::try_add, |x, y| big(x + y))
    }

    fn try_sub(self, other: Self) -> Outcome {
        combine(&self, &other, Dynamic::try_sub, |x, y| big(x - y))
    }

    fn try_mul(self, other: Self) -> Outcome {
        combine(&self, &other, Dynamic::try_mul, |x, y| {
            check_size(size(&x) + size(&y) - 2.0)?;
            spend_quadratic(size(&x), size(&y))?;
            big(x * y)
        })
    }

    fn try_div(self, other: Self) -> Outcome {
        combine(&self, &other, Dynamic::try_div, |x, y| big(x.div_floor(divisor(&x, &y)?)))
    }

    fn try_neg(self) -> Outcome {
        combine(&self, &self, |x, _| x.try_neg(), |x, _| big(-x))
    }

    /// Compares as numbers if both values are numbers, and otherwise as strings.
    fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self.numeric(), other.numeric()) {
            (Ok(x), Ok(y)) => x.compare(&y),
            _ => Some(self.text().ok()?.cmp(&other.text().ok()?)),
        }
    }

    fn is_true(&self) -> Result<bool, Fault> {
        match (float(self), self) {
            (Err(fault), Datum::Text(word)) => quoting::boolean(word).ok_or(fault),
            (number, _) => Ok(number? != 0.0),
        }
    }

    /// Returns false only for NaN, since Tcl treats infinity as an ordinary value.
    fn is_finite(&self) -> bool {
        !matches!(self, Datum::Number(Numeric::Small(Float(value))) if value.is_nan())
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.describe(f)
    }
}

fn divisor<'a>(dividend: &BigInt, divisor: &'a BigInt) -> Result<&'a BigInt, Fault> {
    spend_quadratic((size(dividend) - size(divisor)).max(0.0), size(divisor))?;
    if divisor.is_zero() { Err(Fault::DivisionByZero) } else { Ok(divisor) }
}

fn whole_root(square: &BigInt) -> Result<BigInt, Fault> {
    spend_quadratic(size(square), size(square)).map(|()| square.sqrt())
}

fn distance(shift: &BigInt) -> Result<u64, Fault> {
    if shift.is_negative() { Err(Fault::Domain) } else { Ok(shift.to_u64().unwrap_or(u64::MAX)) }
}

fn shift_left(x: BigInt, y: BigInt) -> Outcome {
    let distance = distance(&y)?;
    if x.is_zero() {
        return big(x);
    }
    check_size(distance as f64)?;
    big(x << distance)
}

fn power(base: Datum, exponent: Datum) -> Outcome {
    let (x, y) = (operand(&base)?, operand(&exponent)?);
    if x.is_float() || y.is_float() {
        let (x, y) = (x.to_f64(), y.to_f64());
        return if x == 0.0 && y < 0.0 { Err(Fault::DivisionByZero) } else { defined(x.powf(y)) };
    }
    combine(&base, &exponent, const { small(B::POW) }, |x, y| match (x.to_i8(), y.sign()) {
        (_, Sign::NoSign) => Ok(Int(1).into()),
        (Some(0), Sign::Minus) => Err(Fault::DivisionByZero),
        (Some(-1..=1), _) => big(if y.is_even() { x.abs() } else { x }),
        (_, Sign::Minus) => Ok(Int(0).into()),
        _ => {
            let exponent = y.to_u32().ok_or(Fault::Overflow)?;
            check_size((size(&x) - 1.0) * f64::from(exponent))?;
            // The last squaring is most of the work.
            let half = size(&x) * f64::from(exponent) / 2.0;
            spend_quadratic(half, half)?;
            big(x.pow(exponent))
        }
    })
}

/// Returns the minimum or maximum with its original spelling. If they are equal, it returns `x`.
fn extreme(x: Datum, y: Datum, wanted: Ordering) -> Outcome {
    Ok(if operand(&y)?.compare(&operand(&x)?) == Some(wanted) { y } else { x })
}

fn absolute(x: Datum) -> Outcome {
    if float(&x)?.is_sign_negative() || float(&x)? == 0.0 && x.text()?.trim_start().starts_with('-')
    {
        x.try_neg()
    } else {
        Ok(x)
    }
}

/// Rounds a float to an integer. An integer is returned with its original spelling.
fn rounded(x: Datum, rounding: fn(f64) -> f64) -> Outcome {
    match operand(&x)? {
        Numeric::Small(Float(value)) => big(Numeric::Small(Float(rounding(value))).to_big()?),
        _ => Ok(x),
    }
}

pub(super) fn low_bits(value: &BigInt) -> i64 {
    let magnitude = value.iter_u64_digits().next().unwrap_or(0) as i64;
    if value.is_negative() { magnitude.wrapping_neg() } else { magnitude }
}

/// Returns the floor or ceiling as a float. A large integer is also rounded towards `side`, even if
/// the float on the other side is nearer.
fn towards(x: &Datum, side: Ordering) -> Outcome {
    let number = operand(x)?;
    let (rounded, beyond) = match (number.to_f64(), side) {
        (value, Ordering::Less) => (value.floor(), value.next_down()),
        (value, _) => (value.ceil(), value.next_up()),
    };
    defined(if Numeric::Small(Float(rounded)).compare(&number) == Some(side.reverse()) {
        beyond
    } else {
        rounded
    })
}

/// Returns the square root, which may fit in a float even if the integer does not. As in tclsh, the
/// root of a negative number is NaN, which is an error only once it is used.
fn square_root(x: Datum) -> Outcome {
    match operand(&x)? {
        Numeric::Big(large) if float(&x)? == f64::INFINITY => {
            defined(Numeric::Big(Arc::new(whole_root(&large)?)).to_f64())
        }
        number => Ok(Float(number.to_f64().sqrt()).into()),
    }
}
