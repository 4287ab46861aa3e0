//! Tcl's values, in which any string that looks like a number is one.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;

use crate::vm::tcl_spelling::{self, Spelling};
use crate::vm::{Dynamic, Fault, Number};

/// An integer, a float or a string. It displays as Tcl prints it.
///
/// Two values are equal if they display alike. A result is in its plainest form: `0x10` gives 16.
#[derive(Clone, Debug)]
pub struct Value(pub(super) Form);

#[derive(Clone, Debug)]
pub(super) enum Form {
    Number(Numeric),
    /// Also a number with a spelling of its own, which `eq` can see.
    Text(Arc<str>),
}

#[derive(Clone, Debug)]
pub(super) enum Numeric {
    Small(Dynamic),
    /// Never one that fits 64 bits.
    Big(Arc<BigInt>),
}

/// What a [`Value`] is when it is calculated with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An integer of any size.
    Integer,
    /// A float.
    Float,
    /// Anything else.
    String,
}

impl Value {
    /// What it is when it is calculated with.
    pub fn kind(&self) -> Kind {
        match self.numeric() {
            Ok(Numeric::Small(Dynamic::Float(_))) => Kind::Float,
            Ok(_) | Err(Fault::Overflow) => Kind::Integer,
            Err(_) => Kind::String,
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        match self.numeric() {
            Ok(Numeric::Small(Dynamic::Int(value))) => Some(value),
            _ => None,
        }
    }

    /// The nearest float, if it is a number.
    pub fn to_f64(&self) -> Option<f64> {
        self.numeric().ok().map(|number| number.to_f64())
    }

    /// Its truth, if it is a number or a word such as `yes` or `off`.
    pub fn to_bool(&self) -> Option<bool> {
        self.is_true().ok()
    }

    pub(super) fn text(&self) -> Cow<'_, str> {
        match &self.0 {
            Form::Text(text) => Cow::Borrowed(text),
            Form::Number(_) => Cow::Owned(self.to_string()),
        }
    }

    pub(super) fn numeric(&self) -> Result<Numeric, Fault> {
        let text = match &self.0 {
            Form::Number(number) => return Ok(number.clone()),
            Form::Text(text) => text,
        };
        if let Some(small) = Dynamic::parse(text) {
            return Ok(Numeric::Small(small));
        }
        let Some(Spelling::Integer { negative, radix, digits }) = tcl_spelling::read(text) else {
            return Err(Fault::NotANumber);
        };
        // Reading digits takes quadratic time, so too many are refused unread.
        let digits = digits.trim_start_matches('0');
        super::arithmetic::check_size((digits.len() - 1) as f64 * f64::from(radix).log2())?;
        let magnitude = BigInt::parse_bytes(digits.as_bytes(), radix).ok_or(Fault::NotANumber)?;
        Numeric::from_big(if negative { -magnitude } else { magnitude })
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Value {}

/// A precision counts the significant digits of a float.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Number(Numeric::Small(small)) => small.show(f),
            Form::Number(Numeric::Big(big)) => write!(f, "{big}"),
            Form::Text(text) => f.write_str(text),
        }
    }
}

impl From<Numeric> for Value {
    fn from(number: Numeric) -> Self {
        Self(Form::Number(number))
    }
}

impl From<Dynamic> for Value {
    fn from(number: Dynamic) -> Self {
        Numeric::Small(number).into()
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Dynamic::Int(value).into()
    }
}

impl From<i32> for Value {
    fn from(value: i32) -> Self {
        i64::from(value).into()
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Dynamic::Float(value).into()
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        i64::from(truth).into()
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self(Form::Text(text.into()))
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self(Form::Text(text.into()))
    }
}
