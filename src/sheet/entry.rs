//! The contents of a parsed sheet.

use std::ops::RangeInclusive;
use std::sync::Arc;

use indexmap::IndexMap;

use super::statement::Range;
use crate::diagnostic::{Report, Span};
use crate::ir::Numeral;
use crate::ir::symbols::spelt_out;
use crate::options::Options;
use crate::symbols::{Declared, Defined, Symbols};

/// An input, a state or an output of a [`Sheet`](crate::Sheet).
#[derive(Clone, Debug)]
pub struct Quantity {
    pub(super) name: String,
    pub(super) kind: Kind,
    pub(super) description: Option<String>,
    pub(super) default: Option<Numeral>,
    pub(super) range: Option<Range>,
    /// The span of the name. `head` also covers any parameters, and `statement` the whole
    /// statement.
    pub(super) name_span: Span,
    pub(super) head: Span,
    pub(super) statement: Span,
    pub(super) definition: Option<Arc<Defined>>,
    /// The offset at which the formula starts in the definition's text.
    pub(super) formula_start: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Input,
    State,
    Value,
    Output,
    Function,
    Table,
    Next,
}

impl Quantity {
    /// Returns the name as a caller spells it: `V_out` for AsciiMath's `V_"out"`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the comment at the end of its statement.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// Returns an input's default, or a state's starting value.
    pub fn default(&self) -> Option<f64> {
        self.default.as_ref().map(Numeral::real)
    }

    /// Returns the declared range of an input or a state.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        self.range.as_ref().map(|range| range.low.real()..=range.high.real())
    }

    /// Returns the declared step between the values in the range, or `None` if they are continuous.
    pub fn step(&self) -> Option<f64> {
        self.range.as_ref()?.step.as_ref().map(Numeral::real)
    }

    /// Returns true if the formula is just a number, possibly written as `5*10^-3`.
    pub(super) fn is_one_number(&self) -> bool {
        let Some(definition) = &self.definition else { return false };
        let formula = &definition.report.source().text()[self.formula_start..];
        let formula = &formula.replace('_', "").replace('−', "-");
        let (digits, power) =
            formula.split_once('*').or(formula.split_once("xx")).unwrap_or((formula, "10^0"));
        let exponent =
            power.trim().strip_prefix("10^").map(|exponent| exponent.trim_matches(['(', ')']));
        let number = digits.trim().trim_start_matches('(').trim_end_matches(')');
        number.parse::<f64>().is_ok_and(f64::is_finite)
            && exponent.is_some_and(|exponent| exponent.parse::<i32>().is_ok())
    }

    /// Returns true if a run calculates this entry.
    pub(super) fn is_value(&self) -> bool {
        matches!(self.kind, Kind::Value | Kind::Output | Kind::Next)
    }

    pub(super) fn is_given(&self) -> bool {
        matches!(self.kind, Kind::Input | Kind::State)
    }
}

#[derive(Debug)]
pub(super) struct Example {
    pub span: Span,
    pub given: Vec<Setting>,
    pub expected: Vec<Setting>,
    pub within: Option<Numeral>,
}

#[derive(Debug)]
pub(super) struct Setting {
    pub name: String,
    pub span: Span,
    pub value: Numeral,
}

#[derive(Debug)]
pub(super) struct Contents {
    pub options: Options,
    pub report: Report,
    /// The entries by name, in source order. The statement `next s = …` has the key `next s`.
    pub entries: IndexMap<String, Quantity, foldhash::fast::RandomState>,
    pub examples: Vec<Example>,
    pub is_in_document: bool,
    /// The math library that the `libm` statement names, and the span of that name.
    pub libm: Option<(&'static str, Span)>,
}

pub(super) fn next_of(state: &str) -> String {
    format!("next {state}")
}

impl Contents {
    pub(super) fn new(options: Options, report: Report) -> Self {
        Self {
            options,
            report,
            entries: IndexMap::default(),
            examples: Vec::new(),
            is_in_document: false,
            libm: None,
        }
    }

    pub(super) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Quantity> {
        self.entries.values().filter(move |entry| entry.kind == kind)
    }

    /// Returns the inputs, followed by the states.
    pub(super) fn given(&self) -> impl Iterator<Item = &Quantity> {
        self.of_kind(Kind::Input).chain(self.of_kind(Kind::State))
    }

    /// Looks up an entry by the name that a caller uses. In a notation language, `α` also finds
    /// `alpha`.
    pub(super) fn find(&self, name: &str) -> Option<&Quantity> {
        let is_notation = self.options.language.is_notation();
        self.entries
            .get(name)
            .or_else(|| is_notation.then(|| self.entries.get(&spelt_out(name)))?)
    }

    /// Returns the caller's symbols merged with the sheet's, which shadow any of the same name.
    pub(super) fn symbols<T>(&self, callers: &Symbols<T>) -> Symbols<T> {
        let mut symbols = callers.clone().variables(self.given().map(Quantity::name));
        Arc::make_mut(&mut symbols.constants).retain(|name, _| self.find(name).is_none());
        symbols.definitions.retain(|definition| self.find(&definition.name).is_none());
        symbols
            .definitions
            .extend(self.entries.values().filter_map(|entry| entry.definition.clone()));
        symbols.definitions.sort_unstable_by(|a, b| a.key().cmp(&b.key()));
        symbols
    }

    /// Returns the expansion limit, which grows with the sheet since each statement may call a
    /// function.
    pub(super) fn max_expansion(&self) -> usize {
        self.options.max_expansion.saturating_add(32 * self.entries.len())
    }
}

/// Returns the index of an entry's definition among the symbols from [`Contents::symbols`].
pub(super) fn definition_index(entry: &Quantity, symbols: &Declared<'_>) -> Option<usize> {
    symbols.find_definition(entry.definition.as_ref()?.key())
}
