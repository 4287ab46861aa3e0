//! Tcl's values, as a caller sees them.

use std::fmt;

use super::datum::{Datum, Numeric};
use crate::vm::{Dynamic, Number};

/// An integer, a float or a string. It displays as Tcl prints it.
///
/// Two values are equal if they display the same text. A numeric result is normalised, so `0x10`
/// evaluates to 16.
#[derive(Clone, Debug)]
pub struct Value(pub(super) Datum);

/// How arithmetic interprets a [`Value`].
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
    /// Returns how arithmetic interprets this value.
    pub fn kind(&self) -> Kind {
        self.0.kind()
    }

    /// Returns the value if it is an integer that fits in an `i64`.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0.numeric() {
            Ok(Numeric::Small(Dynamic::Int(value))) => Some(value),
            _ => None,
        }
    }

    /// Returns the nearest float if the value is a number.
    pub fn to_f64(&self) -> Option<f64> {
        self.0.numeric().ok().map(|number| number.to_f64())
    }

    /// Returns the value as a boolean if it is a number, or a word such as `yes` or `off`.
    pub fn to_bool(&self) -> Option<bool> {
        self.0.is_true().ok()
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for Value {}

/// The format's precision sets the number of significant digits of a float.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<Dynamic> for Value {
    fn from(number: Dynamic) -> Self {
        Self(number.into())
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
        Self(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}
