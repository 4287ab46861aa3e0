//! The kinds of fault that a step can have.

use std::fmt;

use crate::diagnostic::Code;

/// A way in which a step of a calculation can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The result does not fit the number type. In floats, it is infinite.
    Overflow,
    /// The divisor is zero.
    DivisionByZero,
    /// The operation is not defined for its operands. In floats, the result is NaN.
    Domain,
    /// A state of a sheet leaves its range.
    OutOfRange,
}

impl FaultKind {
    /// Returns the name used in JSON: `overflow`, `division_by_zero`, `domain` or `out_of_range`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Overflow => "overflow",
            Self::DivisionByZero => "division_by_zero",
            Self::Domain => "domain",
            Self::OutOfRange => "out_of_range",
        }
    }

    pub(crate) fn code(self) -> Code {
        match self {
            Self::Overflow => Code::Overflow,
            Self::DivisionByZero => Code::DivisionByZero,
            Self::Domain => Code::Domain,
            Self::OutOfRange => Code::StateEscapes,
        }
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Overflow => "overflow",
            Self::DivisionByZero => "division by zero",
            Self::Domain => "undefined value",
            Self::OutOfRange => "state out of range",
        })
    }
}
