//! `dynamic`: Tcl's numbers for a device. An integer that exceeds 64 bits is a fault.

use core::cmp::Ordering;
use core::fmt;

use super::integer::wide;
use super::tcl_spelling::{self, Spelling};
use super::{array, write_array};
use crate::vm::{Builtin as B, Decimal, Fault, Number, NumberType, Routine};

/// An integer or a float, with Tcl's arithmetic: `/` on integers floors, infinity is a value, and
/// NaN is a fault.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dynamic {
    /// An integer.
    Int(i64),
    /// A float.
    Float(f64),
}

use Dynamic::{Float, Int};

type Outcome = Result<Dynamic, Fault>;

/// 2⁶³, the least float above every `i64`.
const LIMIT: f64 = 9_223_372_036_854_775_808.0;

impl Dynamic {
    fn float(self) -> Result<f64, Fault> {
        match self {
            Int(value) => Ok(value as f64),
            Float(value) if value.is_nan() => Err(Fault::NotANumber),
            Float(value) => Ok(value),
        }
    }

    fn integer(self) -> Result<i64, Fault> {
        match self {
            Int(value) => Ok(value),
            Float(_) => Err(Fault::NotAnInteger),
        }
    }

    #[inline]
    fn combine(
        self,
        other: Self,
        whole: fn(i64, i64) -> Result<i64, Fault>,
        real: fn(f64, f64) -> f64,
    ) -> Outcome {
        match (self, other) {
            (Int(x), Int(y)) => whole(x, y).map(Int),
            _ => defined(real(self.float()?, other.float()?)),
        }
    }
}

fn defined(value: f64) -> Outcome {
    if value.is_nan() { Err(Fault::Domain) } else { Ok(Float(value)) }
}

macro_rules! real {
    ($builtin:ident, $function:ident(x)) => {
        Routine::unary(B::$builtin, |x| defined(libm::$function(x.float()?)))
    };
    ($builtin:ident, $function:ident(x, y)) => {
        Routine::binary(B::$builtin, |x, y| defined(libm::$function(x.float()?, y.float()?)))
    };
}

impl Number for Dynamic {
    const TYPE: NumberType = NumberType::DYNAMIC;
    const SIZE: usize = 9;
    const LIBRARY: &'static [Routine<Self>] = &[
        Routine::binary(B::MOD, |x, y| wide::modulo(x.integer()?, y.integer()?).map(Int)),
        Routine::binary(B::POW, power),
        Routine::binary(B::MIN, |x, y| extreme(x, y, Ordering::Less)),
        Routine::binary(B::MAX, |x, y| extreme(x, y, Ordering::Greater)),
        Routine::unary(B::ABS, |x| if x.float()?.is_sign_negative() { x.try_neg() } else { Ok(x) }),
        Routine::binary(B::BIT_AND, |x, y| Ok(Int(x.integer()? & y.integer()?))),
        Routine::binary(B::BIT_OR, |x, y| Ok(Int(x.integer()? | y.integer()?))),
        Routine::binary(B::BIT_XOR, |x, y| Ok(Int(x.integer()? ^ y.integer()?))),
        Routine::unary(B::BIT_NOT, |x| Ok(Int(!x.integer()?))),
        Routine::binary(B::SHIFT_LEFT, shift_left),
        Routine::binary(B::SHIFT_RIGHT, |x, y| Ok(Int(x.integer()? >> distance(y)?.min(63)))),
        Routine::unary(B::NUMERIC, |x| x.float().and(Ok(x))),
        Routine::unary(B::DOUBLE, |x| x.float().map(Float)),
        Routine::unary(B::ENTIER, |x| whole(x, libm::trunc)),
        Routine::unary(B::ROUND, |x| whole(x, libm::round)),
        Routine::unary(B::WIDE, wrapped),
        Routine::unary(B::FLOOR, |x| towards(x, Ordering::Less)),
        Routine::unary(B::CEIL, |x| towards(x, Ordering::Greater)),
        Routine::unary(B::ISQRT, integer_root),
        real!(SQRT, sqrt(x)),
        real!(EXP, exp(x)),
        real!(LN, log(x)),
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
        real!(FLOAT_POW, pow(x, y)),
        real!(ATAN2, atan2(x, y)),
        real!(HYPOT, hypot(x, y)),
        real!(FMOD, fmod(x, y)),
    ];

    fn from_bool(truth: bool) -> Self {
        Int(truth.into())
    }

    /// Returns an integer if the literal has no fraction and no exponent, and otherwise a float.
    fn from_decimal(decimal: Decimal) -> Option<Self> {
        if decimal.exponent() == 0 {
            decimal.to_i64().map(Int)
        } else {
            f64::from_decimal(decimal).map(Float)
        }
    }

    fn parse(text: &str) -> Option<Self> {
        match tcl_spelling::read(text)? {
            Spelling::Float { negative, text } => {
                text.parse().ok().map(|value: f64| Float(if negative { -value } else { value }))
            }
            Spelling::Integer { negative, radix, digits } => {
                let magnitude = i128::from(u64::from_str_radix(digits, radix).ok()?);
                i64::try_from(if negative { -magnitude } else { magnitude }).ok().map(Int)
            }
        }
    }

    fn decode(bytes: &[u8]) -> Self {
        match array::<9>(bytes) {
            [0, value @ ..] => Int(i64::from_le_bytes(value)),
            [_, value @ ..] => Float(f64::from_le_bytes(value)),
        }
    }

    fn encode(&self, bytes: &mut [u8]) {
        let (tag, [a, b, c, d, e, f, g, h]) = match self {
            Int(value) => (0, value.to_le_bytes()),
            Float(value) => (1, value.to_le_bytes()),
        };
        write_array([tag, a, b, c, d, e, f, g, h], bytes);
    }

    fn try_add(self, other: Self) -> Outcome {
        self.combine(other, i64::try_add, |x, y| x + y)
    }

    fn try_sub(self, other: Self) -> Outcome {
        self.combine(other, i64::try_sub, |x, y| x - y)
    }

    fn try_mul(self, other: Self) -> Outcome {
        self.combine(other, i64::try_mul, |x, y| x * y)
    }

    fn try_div(self, other: Self) -> Outcome {
        let floored = |x: i64, y| {
            Ok(x.try_div(y)? - i64::from(wide::remainder(x, y)? != wide::modulo(x, y)?))
        };
        self.combine(other, floored, |x, y| x / y)
    }

    fn try_neg(self) -> Outcome {
        match self {
            Int(value) => value.try_neg().map(Int),
            Float(_) => Ok(Float(-self.float()?)),
        }
    }

    /// Compares exactly, even if an integer cannot be represented as a float.
    fn compare(&self, other: &Self) -> Option<Ordering> {
        match (*self, *other) {
            (Int(x), Int(y)) => Some(x.cmp(&y)),
            (Float(x), Float(y)) => x.partial_cmp(&y),
            (Int(x), Float(y)) => {
                Some((x as f64).partial_cmp(&y)?.then(i128::from(x).cmp(&(y as i128))))
            }
            (Float(_), Int(_)) => other.compare(self).map(Ordering::reverse),
        }
    }

    fn is_true(&self) -> Result<bool, Fault> {
        Ok(self.float()? != 0.0)
    }

    fn real_value(&self) -> Option<f64> {
        Some(match *self {
            Int(value) => value as f64,
            Float(value) => value,
        })
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Int(value) => write!(f, "{value}"),
            Float(value) => tcl_spelling::write_float(super::float::to_precision(value, f), f),
        }
    }
}

fn power(base: Dynamic, exponent: Dynamic) -> Outcome {
    if base.float()? == 0.0 && exponent.float()? < 0.0 {
        return Err(Fault::DivisionByZero);
    }
    base.combine(exponent, wide::power, libm::pow)
}

/// Returns the minimum or maximum. If the two are equal, it returns `x`.
fn extreme(x: Dynamic, y: Dynamic, wanted: Ordering) -> Outcome {
    Ok(if y.compare(&x).ok_or(Fault::NotANumber)? == wanted { y } else { x })
}

fn distance(shift: Dynamic) -> Result<u64, Fault> {
    shift.integer()?.try_into().map_err(|_| Fault::Domain)
}

fn shift_left(x: Dynamic, y: Dynamic) -> Outcome {
    let shifted = i128::from(x.integer()?) << distance(y)?.min(64);
    shifted.try_into().map(Int).map_err(|_| Fault::Overflow)
}

fn whole(x: Dynamic, rounding: fn(f64) -> f64) -> Outcome {
    match x {
        Int(_) => Ok(x),
        _ if (-LIMIT..LIMIT).contains(&x.float()?) => Ok(Int(rounding(x.float()?) as i64)),
        _ => Err(Fault::Overflow),
    }
}

fn wrapped(x: Dynamic) -> Outcome {
    match x {
        Int(_) => Ok(x),
        _ if x.float()?.is_infinite() => Err(Fault::Overflow),
        _ => Ok(Int(libm::fmod(x.float()?, 2.0 * LIMIT) as i128 as i64)),
    }
}

/// Returns the floor or ceiling as a float. A large integer is also rounded towards `side`, even if
/// the float on the other side is nearer.
fn towards(x: Dynamic, side: Ordering) -> Outcome {
    let (rounded, beyond) = match (x.float()?, side) {
        (value, Ordering::Less) => (libm::floor(value), value.next_down()),
        (value, _) => (libm::ceil(value), value.next_up()),
    };
    Ok(Float(if Float(rounded).compare(&x) == Some(side.reverse()) { beyond } else { rounded }))
}

fn integer_root(x: Dynamic) -> Outcome {
    let square = match x {
        _ if x.float()? < 0.0 => return Err(Fault::Domain),
        Int(value) => value as u128,
        Float(value) => value as u128,
    };
    square.isqrt().try_into().map(Int).map_err(|_| Fault::Overflow)
}
