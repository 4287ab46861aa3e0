//! The VM's errors. Their messages take flash only in firmware that displays them.

use core::fmt;

use super::{Builtin, NumberType};

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The result does not fit the number type.
    Overflow,
    /// The divisor is zero, in a type that has no infinity.
    DivisionByZero,
    /// The operation is not defined for these operands.
    Domain,
    /// An operand is text where a number is needed.
    NotANumber,
    /// An operand is a float where an integer is needed.
    NotAnInteger,
    /// The caller passed fewer variables or less scratch space than the program needs.
    ShortBuffer,
    /// One of the caller's functions failed, with this code.
    Function(i32),
}

/// A fault, and the instruction that raised it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunError {
    pub(crate) fault: Fault,
    pub(crate) offset: usize,
}

impl RunError {
    /// Returns what went wrong.
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// Returns the offset of the failing instruction, as `exprloom inspect` lists it.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

/// Why an image was rejected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// The bytes do not start with an image's magic number.
    NotAnImage,
    /// The image has this format version, which this build does not know.
    Version(u8),
    /// The checksum or the length is wrong.
    Damaged,
    /// The image is for this other number type.
    NumberType(NumberType),
    /// The image was compiled against other variables or functions.
    Signature,
    /// The image needs this built-in function, which the bindings' library lacks.
    Missing(Builtin),
    /// The instruction at this offset is not valid.
    Instruction(u32),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Overflow => "the result is out of range",
            Self::DivisionByZero => "division by zero",
            Self::Domain => "the operation is not defined for these values",
            Self::NotANumber => "an operand is not a number",
            Self::NotAnInteger => "an operand is not an integer",
            Self::ShortBuffer => "too few variables or too little scratch space",
            Self::Function(code) => return write!(f, "a function failed with code {code}"),
        })
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (at offset {})", self.fault, self.offset)
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnImage => f.write_str("not an exprloom image"),
            Self::Version(found) => write!(
                f,
                "the image has format version {found}, and this build reads version {}",
                super::image::VERSION
            ),
            Self::Damaged => f.write_str("the image is damaged or incomplete"),
            Self::NumberType(found) => write!(f, "the image is for another number type, {found}"),
            Self::Signature => f.write_str("the image was built for other variables or functions"),
            Self::Missing(builtin) => {
                write!(f, "the image needs `{}`, which is not in the library", builtin.name())
            }
            Self::Instruction(offset) => write!(f, "the instruction at offset {offset} is invalid"),
        }
    }
}

impl core::error::Error for Fault {}
impl core::error::Error for RunError {}
impl core::error::Error for LoadError {}
