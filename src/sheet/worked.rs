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
    /// By entry, with all its digits.
    pub(super) values: Vec<Option<String>>,
    /// Whether every input that is needed has a value.
    pub(super) is_complete: bool,
    pub(super) digits: usize,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Worked {
    /// How many significant digits a calculated number shows: 6 by default. Numbers that were given,
    /// and whole ones, show all of theirs.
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
        self.shown(self.contents.entries.get_index_of(&self.contents.find(name)?.name)?)
    }

    /// The equations, aligned at `=`, with their descriptions.
    pub fn render(&self, markup: Markup) -> String {
        markup::equations(&self.equations(), markup, &self.contents.options)
    }

    pub(super) fn equations(&self) -> Vec<Equation> {
        let count = if self.is_complete { self.values.len() } else { 0 };
        let numbers: Vec<Option<String>> = (0..count).map(|index| self.shown(index)).collect();
        let typesetter = Typesetter { contents: &self.contents, numbers: &numbers };
        self.contents.entries.values().map(|entry| typesetter.equation(entry)).collect()
    }

    /// A value with all its digits, if it is known.
    pub(super) fn number<T: Number>(&self, entry: &Quantity) -> Option<T> {
        T::parse(self.values.get(self.contents.entries.get_index_of(&entry.name)?)?.as_ref()?)
    }

    /// A calculated number, as it is shown.
    pub(super) fn rounded(&self, text: &str) -> String {
        match text.parse::<f64>() {
            Ok(value) if !(is_short(text) && text.parse::<i64>().is_ok()) => {
                format!("{:.*}", self.digits, value.display())
            }
            _ => text.to_owned(),
        }
    }

    fn shown(&self, index: usize) -> Option<String> {
        let (entry, text) = (&self.contents.entries[index], self.values.get(index)?.as_ref()?);
        let is_given = entry.is_given() || entry.is_one_number();
        Some(if is_given && is_short(text) { text.clone() } else { self.rounded(text) })
    }
}

fn is_short(number: &str) -> bool {
    number.bytes().filter(u8::is_ascii_digit).count() < 15
}
