//! The header's status codes.

use core::ffi::c_char;
use core::str::Utf8Error;

use loom::emexpr::{self, ErrorKind};
use loom::vm::{Fault, LoadError, RunError};

macro_rules! statuses {
    ($($code:literal $name:ident $message:literal,)*) => {
        $(pub const $name: i32 = $code;)*

        #[unsafe(no_mangle)]
        pub extern "C" fn exprloom_message(status: i32) -> *const c_char {
            match status {
                $($name => $message,)*
                _ => c"unknown status",
            }
            .as_ptr()
        }
    };
}

statuses! {
    0 OK c"no error",
    1 BAD_ARGUMENT c"a null pointer, or a program that was never loaded",
    2 FAILED c"failed",
    10 NOT_AN_IMAGE c"not an exprloom image",
    11 NEWER_VERSION c"the image has a format version that this build does not read",
    12 DAMAGED c"the image is damaged or incomplete",
    13 OTHER_NUMBER_TYPE c"the image is for another number type",
    14 OTHER_NAMES c"the image was built for other variables or functions",
    15 NEEDS_MATH c"the image needs a built-in function that the bindings lack",
    16 BAD_INSTRUCTION c"the image has an invalid instruction",
    20 OVERFLOW c"the result is out of range",
    21 DIVISION_BY_ZERO c"division by zero",
    22 DOMAIN c"the operation is not defined for these values",
    23 SHORT_BUFFER c"too few variables or too little scratch space",
    24 FUNCTION_FAILED c"a function failed",
    30 BAD_CHARACTER c"unknown character",
    31 BAD_LITERAL c"not a number that the type can hold",
    32 MISSING_OPERAND c"a value is missing",
    33 MISSING_OPERATOR c"an operator is missing",
    34 UNCLOSED_BRACKET c"this bracket is never closed",
    35 UNOPENED_BRACKET c"this bracket closes nothing",
    36 MISPLACED_COMMA c"a comma outside a function's brackets",
    37 MISPLACED_ASSIGNMENT c"`=` cannot stand here",
    38 UNKNOWN_VARIABLE c"unknown variable",
    39 UNKNOWN_FUNCTION c"no such function takes that many arguments",
    40 AMBIGUOUS_NAME c"both a variable and a function",
    41 UNSUPPORTED c"not available on this device",
    42 BUFFER_TOO_SMALL c"the image buffer is too small",
    43 SCRATCH_TOO_SMALL c"the scratch space is too small",
    44 TOO_LARGE c"the formula is too large",
}

#[repr(C)]
#[derive(Default)]
pub struct Detail {
    start: usize,
    end: usize,
    needed: usize,
    code: i32,
}

pub struct Failure {
    status: i32,
    detail: Detail,
}

impl Failure {
    pub fn new(status: i32) -> Self {
        Self { status, detail: Detail::default() }
    }

    pub fn buffer_too_small(needed: usize, text: &str) -> Self {
        let detail = Detail { start: 0, end: text.len(), needed, code: 0 };
        Self { status: BUFFER_TOO_SMALL, detail }
    }
}

/// The status of an outcome, whose detail goes to `place`.
pub fn of(outcome: Result<(), Failure>, place: Option<&mut Detail>) -> i32 {
    let Failure { status, detail } = outcome.err().unwrap_or(Failure::new(OK));
    if let Some(place) = place {
        *place = detail;
    }
    status
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::new(match error {
            LoadError::NotAnImage => NOT_AN_IMAGE,
            LoadError::Version(_) => NEWER_VERSION,
            LoadError::Damaged => DAMAGED,
            LoadError::NumberType(_) => OTHER_NUMBER_TYPE,
            LoadError::Signature => OTHER_NAMES,
            LoadError::Missing(_) => NEEDS_MATH,
            LoadError::Instruction(_) => BAD_INSTRUCTION,
            _ => FAILED,
        })
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        let (status, code) = match error.fault() {
            Fault::Overflow => (OVERFLOW, 0),
            Fault::DivisionByZero => (DIVISION_BY_ZERO, 0),
            Fault::Domain => (DOMAIN, 0),
            Fault::ShortBuffer => (SHORT_BUFFER, 0),
            Fault::Function(code) => (FUNCTION_FAILED, code),
            _ => (FAILED, 0),
        };
        Self {
            status,
            detail: Detail { start: error.offset(), end: error.offset(), needed: 0, code },
        }
    }
}

impl From<emexpr::Error> for Failure {
    fn from(error: emexpr::Error) -> Self {
        let (status, needed) = match error.kind() {
            ErrorKind::Character => (BAD_CHARACTER, 0),
            ErrorKind::Literal => (BAD_LITERAL, 0),
            ErrorKind::MissingOperand => (MISSING_OPERAND, 0),
            ErrorKind::MissingOperator => (MISSING_OPERATOR, 0),
            ErrorKind::UnclosedBracket => (UNCLOSED_BRACKET, 0),
            ErrorKind::UnopenedBracket => (UNOPENED_BRACKET, 0),
            ErrorKind::Comma => (MISPLACED_COMMA, 0),
            ErrorKind::Assignment => (MISPLACED_ASSIGNMENT, 0),
            ErrorKind::UnknownVariable => (UNKNOWN_VARIABLE, 0),
            ErrorKind::UnknownFunction => (UNKNOWN_FUNCTION, 0),
            ErrorKind::Ambiguous => (AMBIGUOUS_NAME, 0),
            ErrorKind::Unsupported => (UNSUPPORTED, 0),
            ErrorKind::ScratchTooSmall(entries) => (SCRATCH_TOO_SMALL, entries),
            ErrorKind::TooLarge => (TOO_LARGE, 0),
            _ => (FAILED, 0),
        };
        Self {
            status,
            detail: Detail { start: error.span().start, end: error.span().end, needed, code: 0 },
        }
    }
}

impl From<Utf8Error> for Failure {
    fn from(error: Utf8Error) -> Self {
        let start = error.valid_up_to();
        Self {
            status: BAD_CHARACTER,
            detail: Detail { start, end: start + 1, ..Detail::default() },
        }
    }
}
