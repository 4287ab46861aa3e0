//! The on-device compiler's errors. Their messages take flash only in firmware that displays them.

use core::fmt;
use core::ops::Range;

use crate::vm::Fault;

/// What is wrong with a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A character that starts no token.
    Character,
    /// A number that is malformed, or that the type cannot hold.
    Literal,
    /// A value is needed here.
    MissingOperand,
    /// An operator is needed here.
    MissingOperator,
    /// A `(` that is never closed.
    UnclosedBracket,
    /// A `)` that closes nothing.
    UnopenedBracket,
    /// A comma outside a call.
    Comma,
    /// An `=` anywhere but after a variable at the start of a statement.
    Assignment,
    /// No variable has this name.
    UnknownVariable,
    /// No function or operator of this name takes that many arguments.
    UnknownFunction,
    /// A variable and a function of no arguments share this name.
    Ambiguous,
    /// The number type or the bindings' library lacks this operation.
    Unsupported,
    /// The image needs this many bytes.
    BufferTooSmall(usize),
    /// The scratch space ran out. This many entries are enough.
    ScratchTooSmall(usize),
    /// A limit was exceeded: 65,535 bytes of text; 16,383 variables, words of code or bytes of
    /// constants; 255 arguments in a call; or 256 callable functions.
    TooLarge,
    /// [`evaluate`](super::evaluate) compiled the text, and running it failed.
    Fault(Fault),
}

/// An [`ErrorKind`], and the bytes of the text that it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Error {
    /// Returns what is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Returns the byte range of the error: a token, or the empty range at the end of the text.
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }
}

impl ErrorKind {
    /// Returns a short message. Unlike `Display`, this links no formatting code.
    pub fn message(self) -> &'static str {
        match self {
            Self::Character => "unknown character",
            Self::Literal => "not a number that the type can hold",
            Self::MissingOperand => "a value is missing",
            Self::MissingOperator => "an operator is missing",
            Self::UnclosedBracket => "this bracket is never closed",
            Self::UnopenedBracket => "this bracket closes nothing",
            Self::Comma => "a comma outside a function's brackets",
            Self::Assignment => "`=` cannot stand here",
            Self::UnknownVariable => "unknown variable",
            Self::UnknownFunction => "no such function takes that many arguments",
            Self::Ambiguous => "both a variable and a function",
            Self::Unsupported => "not available on this device",
            Self::BufferTooSmall(_) => "the image buffer is too small",
            Self::ScratchTooSmall(_) => "the scratch space is too small",
            Self::TooLarge => "the formula is too large",
            Self::Fault(_) => "the calculation failed",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.message())?;
        match self.kind {
            ErrorKind::BufferTooSmall(bytes) => write!(f, "; it needs {bytes} bytes"),
            ErrorKind::ScratchTooSmall(entries) => write!(f, "; {entries} entries are enough"),
            ErrorKind::Fault(fault) => write!(f, ": {fault}"),
            _ => write!(f, " (bytes {}..{})", self.start, self.end),
        }
    }
}

impl core::error::Error for Error {}
