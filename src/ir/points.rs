//! The points of an interpolation table.

use crate::diagnostic::{Source, Span};
use crate::vm::Number;

/// A number written directly in a sheet, in decimal and with an optional sign.
#[derive(Clone, Debug)]
pub(crate) struct Numeral {
    pub text: String,
    /// The number's span in the whole sheet.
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
    /// The (x, y) pairs, sorted by increasing x. There is at least one.
    pub pairs: Vec<[Numeral; 2]>,
}
