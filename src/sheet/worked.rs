//! A sheet with its numbers put in.

use std::sync::Arc;

use super::entry::{Contents, Quantity};
use super::equations::Typesetter;
use crate::diagnostic::Diagnostic;
use crate::markup::{self, Equation, Markup};
use crate::vm::Number;

/// A calculation to hand to someone: each line as symbols, then numbers, then its result. See
/// [`Sheet::work`](crate::Sheet::work).
#[derive(Clone, Debug)]
pub struct Worked {
    pub(super) contents: Arc<Contents>,
    /// Indexed by entry: its value, with all its digits.
    pub(super) values: Vec<Option<String>>,
    /// Indexed by entry, and then by a count of digits less one: how far its line is from its result
    /// when the numbers that are put in have that many digits.
    pub(super) line_errors: Vec<Vec<f64>>,
    /// Whether every input that is needed has a value.
    pub(super) is_complete: bool,
    pub(super) digits: usize,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Worked {
    /// How many significant digits a calculated number shows: 6 by default. Numbers that were given,
    /// and whole ones, show all of theirs. A number that is put into a line shows more digits if the
    /// line would otherwise not give its result.
    #[must_use]
    pub fn digits(self, digits: u8) -> Self {
        Self { digits: digits.max(1).into(), ..self }
    }

    /// What compiling and running warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// A value as the calculation shows it, if it is known.
    #[cfg(feature = "markdown")]
    pub(super) fn value(&self, name: &str) -> Option<String> {
        let index = self.contents.entries.get_index_of(&self.contents.find(name)?.name)?;
        self.shown(index, self.digits)
    }

    /// The equations, aligned at `=`, with their descriptions.
    pub fn render(&self, markup: Markup) -> String {
        markup::equations(&self.equations(), markup, &self.contents.options)
    }

    pub(super) fn equations(&self) -> Vec<Equation> {
        let equation = |(index, entry)| {
            let digits = self.digits_put_in(index);
            let number =
                |other| self.shown(other, if other == index { self.digits } else { digits });
            let numbers = self.is_complete.then_some(&number as &dyn Fn(_) -> _);
            Typesetter { contents: &self.contents }.equation(entry, numbers)
        };
        self.contents.entries.values().enumerate().map(equation).collect()
    }

    /// Returns the fewest digits that make an entry's line true to the last digit of its result.
    fn digits_put_in(&self, index: usize) -> usize {
        let result = self.values.get(index).and_then(|text| text.as_ref()?.parse::<f64>().ok());
        let (Some(result), Some(errors)) = (result, self.line_errors.get(index)) else {
            return self.digits;
        };
        let last_place = 10f64.powf(result.abs().log10().floor() + 1.0 - self.digits as f64);
        let is_enough = |digits: &usize| errors.get(digits - 1).is_some_and(|&e| e <= last_place);
        (self.digits..=MOST_DIGITS).find(is_enough).unwrap_or(self.digits)
    }

    /// A value with all its digits, if it is known.
    pub(super) fn number<T: Number>(&self, entry: &Quantity) -> Option<T> {
        T::parse(self.values.get(self.contents.entries.get_index_of(&entry.name)?)?.as_ref()?)
    }

    /// A calculated number, as it is shown.
    pub(super) fn rounded(&self, text: &str) -> String {
        rounded(text, self.digits)
    }

    fn shown(&self, index: usize, digits: usize) -> Option<String> {
        let text = self.values.get(index)?.as_ref()?;
        Some(rounded_entry(&self.contents.entries[index], text, digits))
    }
}

/// Any `f64` reads back from this many digits.
pub(super) const MOST_DIGITS: usize = 17;

/// Returns an entry's value as it is shown.
pub(super) fn rounded_entry(entry: &Quantity, text: &str, digits: usize) -> String {
    let is_given = entry.is_given() || entry.is_one_number();
    if is_given && is_short(text) { text.to_owned() } else { rounded(text, digits) }
}

fn rounded(text: &str, digits: usize) -> String {
    match text.parse::<f64>() {
        Ok(value) if !(is_short(text) && text.parse::<i64>().is_ok()) => {
            format!("{:.digits$}", value.display())
        }
        _ => text.to_owned(),
    }
}

fn is_short(number: &str) -> bool {
    number.bytes().filter(u8::is_ascii_digit).count() < 15
}
