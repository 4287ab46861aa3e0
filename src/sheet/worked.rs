//! A sheet with its calculated values, ready to be shown.

use std::sync::Arc;

use super::entry::{Contents, Quantity};
use super::equations::Typesetter;
use crate::diagnostic::Diagnostic;
use crate::markup::{self, Equation, Markup};
use crate::vm::Number;

/// A worked calculation: each line shows its formula, the formula with numbers substituted, and its
/// result. See [`Sheet::work`](crate::Sheet::work).
#[derive(Clone, Debug)]
pub struct Worked {
    pub(super) contents: Arc<Contents>,
    /// Indexed by entry: its value, with all its digits.
    pub(super) values: Vec<Option<String>>,
    /// Indexed by entry, and then by digit count minus one: the error in the entry's formula when
    /// the substituted values are rounded to that many digits.
    pub(super) line_errors: Vec<Vec<f64>>,
    /// True if every input that is needed has a value.
    pub(super) is_complete: bool,
    pub(super) digits: usize,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Worked {
    /// Sets how many significant digits a calculated number shows. The default is 6.
    ///
    /// Given numbers and whole numbers show all their digits. A number that is substituted into a
    /// formula shows more digits if the formula would otherwise not produce the result shown.
    #[must_use]
    pub fn digits(self, digits: u8) -> Self {
        Self { digits: digits.max(1).into(), ..self }
    }

    /// Returns the warnings from compiling and running the sheet.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Returns the named value as it is displayed, if it is known.
    #[cfg(feature = "markdown")]
    pub(super) fn value(&self, name: &str) -> Option<String> {
        let index = self.contents.entries.get_index_of(&self.contents.find(name)?.name)?;
        self.shown(index, self.digits)
    }

    /// Renders the equations, aligned at `=`, with their descriptions.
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

    /// Returns the fewest digits that substituted numbers need for an entry's formula to produce
    /// its displayed result, to the last digit.
    fn digits_put_in(&self, index: usize) -> usize {
        let result = self.values.get(index).and_then(|text| text.as_ref()?.parse::<f64>().ok());
        let (Some(result), Some(errors)) = (result, self.line_errors.get(index)) else {
            return self.digits;
        };
        let last_place = 10f64.powf(result.abs().log10().floor() + 1.0 - self.digits as f64);
        let is_enough = |digits: &usize| errors.get(digits - 1).is_some_and(|&e| e <= last_place);
        (self.digits..=MOST_DIGITS).find(is_enough).unwrap_or(self.digits)
    }

    /// Returns an entry's unrounded value, if it is known.
    pub(super) fn number<T: Number>(&self, entry: &Quantity) -> Option<T> {
        T::parse(self.values.get(self.contents.entries.get_index_of(&entry.name)?)?.as_ref()?)
    }

    /// Rounds a calculated number for display.
    pub(super) fn rounded(&self, text: &str) -> String {
        rounded(text, self.digits)
    }

    fn shown(&self, index: usize, digits: usize) -> Option<String> {
        let text = self.values.get(index)?.as_ref()?;
        Some(rounded_entry(&self.contents.entries[index], text, digits))
    }
}

/// Any `f64` survives a round trip through this many significant digits.
pub(super) const MOST_DIGITS: usize = 17;

/// Rounds an entry's value for display. A given number is left as it is, unless it is very long.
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
