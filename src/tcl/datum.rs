//! The representation of a Tcl value. Any string that looks like a number can be used as one.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;

use super::{Kind, limits};
use crate::vm::tcl_spelling::{self, Spelling};
use crate::vm::{Dynamic, Fault, Number};

/// The VM's number type for Tcl. It is not public, since no other program can be compiled for it.
#[derive(Clone, Debug)]
pub(super) enum Datum {
    Number(Numeric),
    /// A string, or a number with an unusual spelling such as `0x10`, which `eq` can distinguish.
    Text(Arc<str>),
}

#[derive(Clone, Debug)]
pub(super) enum Numeric {
    Small(Dynamic),
    /// An integer that does not fit in 64 bits.
    Big(Arc<BigInt>),
}

impl Datum {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Number(Numeric::Small(Dynamic::Float(_))) => Kind::Float,
            Self::Number(_) => Kind::Integer,
            Self::Text(text) => match tcl_spelling::read(text) {
                Some(Spelling::Integer { .. }) => Kind::Integer,
                Some(Spelling::Float { .. }) => Kind::Float,
                None => Kind::String,
            },
        }
    }

    pub(super) fn text(&self) -> Result<Cow<'_, str>, Fault> {
        match self {
            Self::Text(text) => {
                return limits::spend_linear(bits_of(text)).map(|()| (&**text).into());
            }
            Self::Number(Numeric::Big(big)) => {
                limits::spend_quadratic(big.bits() as f64, big.bits() as f64)?
            }
            Self::Number(Numeric::Small(_)) => {}
        }
        Ok(self.to_string().into())
    }

    pub(super) fn numeric(&self) -> Result<Numeric, Fault> {
        if let Self::Number(number) = self {
            return Ok(number.clone());
        }
        let text = self.text()?;
        if let Some(small) = Dynamic::parse(&text) {
            return Ok(Numeric::Small(small));
        }
        let Some(Spelling::Integer { negative, radix, digits }) = tcl_spelling::read(&text) else {
            return Err(Fault::NotANumber);
        };
        // Parsing takes quadratic time, so the limits are checked first.
        let digits = digits.trim_start_matches('0');
        let logarithm = (digits.len() - 1) as f64 * f64::from(radix).log2();
        limits::check_size(logarithm)?;
        limits::spend_quadratic(logarithm, logarithm)?;
        let magnitude = BigInt::parse_bytes(digits.as_bytes(), radix).ok_or(Fault::NotANumber)?;
        Numeric::from_big(if negative { -magnitude } else { magnitude })
    }

    /// Formats the value for a message or a trace. A string is quoted, and a very large value shows
    /// only its size.
    pub(super) fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 1000;
        match self {
            Self::Text(text) if text.len() > LONGEST => write!(f, "<{} bytes>", text.len()),
            Self::Number(Numeric::Big(big)) if big.bits() > LONGEST as u64 * 10 / 3 => {
                write!(f, "<{} bits>", big.bits())
            }
            _ if self.kind() == Kind::String => write!(f, "\"{self}\""),
            _ => fmt::Display::fmt(self, f),
        }
    }
}

fn bits_of(text: &str) -> f64 {
    8.0 * text.len() as f64
}

/// The format's precision sets the number of significant digits of a float.
impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(Numeric::Small(small)) => small.show(f),
            Self::Number(Numeric::Big(big)) => write!(f, "{big}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}

impl From<Dynamic> for Datum {
    fn from(number: Dynamic) -> Self {
        Self::Number(Numeric::Small(number))
    }
}

impl From<&str> for Datum {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}
