//! The points of an interpolation table.

use crate::diagnostic::{Source, Span};
use crate::vm::Number;

/// A plain number of a sheet, in decimal and perhaps with a sign.
#[derive(Clone, Debug)]
pub(crate) struct Numeral {
    pub text: String,
    /// In the whole sheet.
    pub span: Span,
}

impl Numeral {
    pub(crate) fn value<T: Number>(&self) -> Option<T> {
        T::parse(&self.text)
    }

    pub(crate) fn real(&self) -> f64 {
        self.text.parse().unwrap_or(f64::NAN)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Points {
    pub sheet: Source,
    /// At least one, by rising x.
    pub pairs: Vec<[Numeral; 2]>,
}
