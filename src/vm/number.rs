//! The one trait that a value type implements.

use core::cmp::Ordering;
use core::fmt;

use super::{Decimal, Fault, Routine};

/// A type that formulas compute with.
///
/// The compilers may swap the operands of `+`, `*` and the comparisons, so `try_add` and `try_mul`
/// must commute and `compare` must be antisymmetric.
pub trait Number: Clone + 'static {
    /// The tag that marks an image as being for this type.
    const TYPE: NumberType;
    /// The size in bytes of a constant in an image.
    const SIZE: usize;
    /// The built-in functions that this type has.
    const LIBRARY: &'static [Routine<Self>] = &[];
    /// Whether `<`, `<=`, `>` and `>=` exist for this type.
    const ORDERED: bool = true;
    /// The value of `i` in formulas, or `None` if `i` is an ordinary name.
    const IMAGINARY_UNIT: Option<Self> = None;

    /// Returns one for true and zero for false.
    fn from_bool(truth: bool) -> Self;

    /// Converts a literal, or returns `None` if the type cannot hold it.
    fn from_decimal(decimal: Decimal) -> Option<Self>;

    /// Parses all of `text`, which may have a sign. The host uses this for literals and inputs.
    fn parse(text: &str) -> Option<Self> {
        Self::from_decimal(Decimal::parse(text)?)
    }

    /// Reads a constant from [`SIZE`](Self::SIZE) bytes of an image. It must accept any bytes.
    fn decode(bytes: &[u8]) -> Self;

    /// Writes a constant into [`SIZE`](Self::SIZE) bytes.
    fn encode(&self, bytes: &mut [u8]);

    /// `self + other`.
    fn try_add(self, other: Self) -> Result<Self, Fault>;

    /// `self - other`.
    fn try_sub(self, other: Self) -> Result<Self, Fault>;

    /// `self * other`.
    fn try_mul(self, other: Self) -> Result<Self, Fault>;

    /// `self / other`.
    fn try_div(self, other: Self) -> Result<Self, Fault>;

    /// `-self`.
    fn try_neg(self) -> Result<Self, Fault> {
        Self::from_bool(false).try_sub(self)
    }

    /// Compares `self` with `other`. Returns `None` if they are unequal and have no order.
    fn compare(&self, other: &Self) -> Option<Ordering>;

    /// Returns whether the value counts as true in a condition.
    fn is_true(&self) -> Result<bool, Fault> {
        Ok(self.compare(&Self::from_bool(false)) != Some(Ordering::Equal))
    }

    /// Returns false for infinities and NaN.
    fn is_finite(&self) -> bool {
        true
    }

    /// Returns the nearest `f64`, or `None` if the value is not real or the type has no conversion.
    fn real_value(&self) -> Option<f64> {
        None
    }

    /// Formats the value for display. If the type supports a precision, it counts significant
    /// digits.
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;

    /// Returns a wrapper that displays the value with [`show`](Self::show).
    ///
    /// ```
    /// use exprloom::vm::Number;
    ///
    /// assert_eq!(1e21_f64.display().to_string(), "1e21");
    /// assert_eq!(format!("{:.3}", 1234.5_f64.display()), "1230");
    /// ```
    fn display(&self) -> impl fmt::Display {
        Shown(self)
    }
}

struct Shown<'a, T>(&'a T);

impl<T: Number> fmt::Display for Shown<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.show(f)
    }
}

/// The tag of a number type in an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberType(pub(crate) u8);

impl NumberType {
    /// IEEE 754 double precision.
    pub const F64: Self = Self(1);
    /// IEEE 754 single precision.
    pub const F32: Self = Self(2);
    /// 32-bit integers.
    pub const I32: Self = Self(3);
    /// 64-bit integers.
    pub const I64: Self = Self(4);
    /// Fixed point, with 16 bits on each side.
    pub const Q16_16: Self = Self(5);
    /// Two `f64`s.
    pub const COMPLEX: Self = Self(6);
    /// Tcl's numbers: an `i64` or an `f64`.
    pub const DYNAMIC: Self = Self(7);

    /// Tcl's values on a host, which never go into an image.
    pub(crate) const HOST_TCL: Self = Self(0);
    const FIRST_CUSTOM: u8 = 128;

    /// Returns true if the type distinguishes integers from floats, as Tcl does with `1` and `1.0`.
    #[cfg(feature = "std")]
    pub(crate) const fn has_integers_and_floats(self) -> bool {
        matches!(self, Self::DYNAMIC | Self::HOST_TCL)
    }

    /// Returns true if every value can have a fraction, so that C's cast to a float does nothing.
    #[cfg(feature = "emexpr")]
    pub(crate) const fn has_fractions(self) -> bool {
        matches!(self, Self::F64 | Self::F32 | Self::Q16_16 | Self::COMPLEX)
    }

    /// Creates a tag for a type of your own. Only the low seven bits of `id` are used.
    pub const fn custom(id: u8) -> Self {
        Self(Self::FIRST_CUSTOM | id)
    }
}

impl fmt::Display for NumberType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::F64 => "f64",
            Self::F32 => "f32",
            Self::I32 => "i32",
            Self::I64 => "i64",
            Self::Q16_16 => "q16.16",
            Self::COMPLEX => "complex",
            Self::DYNAMIC => "dynamic",
            Self::HOST_TCL => "tcl",
            Self(tag @ Self::FIRST_CUSTOM..) => {
                return write!(f, "custom type {}", tag - Self::FIRST_CUSTOM);
            }
            Self(tag) => return write!(f, "unknown type {tag}"),
        })
    }
}
