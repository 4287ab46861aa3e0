//! What a sheet holds, once it is read.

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
    /// Its name, and then that with any parameters.
    pub(super) name_span: Span,
    pub(super) head: Span,
    pub(super) statement: Span,
    pub(super) definition: Option<Arc<Defined>>,
    /// Where its formula starts, in the definition's text.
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
    /// Its name, as a formula's caller spells it: `V_out` for AsciiMath's `V_"out"`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The comment at the end of its statement.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// An input's default, or a state's starting value.
    pub fn default(&self) -> Option<f64> {
        self.default.as_ref().map(Numeral::real)
    }

    /// The values that an input or a state is declared to take.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        self.range.as_ref().map(|range| range.low.real()..=range.high.real())
    }

    /// The distance between those values, if they are not continuous.
    pub fn step(&self) -> Option<f64> {
        self.range.as_ref()?.step.as_ref().map(Numeral::real)
    }

    /// Whether its formula only spells a number, perhaps as `5*10^-3`.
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

    /// Whether a run can calculate it.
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
    /// By name, in the order written. The name of `next s` is that.
    pub entries: IndexMap<String, Quantity, foldhash::fast::RandomState>,
    pub examples: Vec<Example>,
    pub is_in_document: bool,
    /// The name that its `libm` statement gives, and where that stands.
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

    /// The inputs, and then the states.
    pub(super) fn given(&self) -> impl Iterator<Item = &Quantity> {
        self.of_kind(Kind::Input).chain(self.of_kind(Kind::State))
    }

    /// By the name that a caller uses, for whom `α` and `alpha` are one in a notation.
    pub(super) fn find(&self, name: &str) -> Option<&Quantity> {
        let is_notation = self.options.language.is_notation();
        self.entries
            .get(name)
            .or_else(|| is_notation.then(|| self.entries.get(&spelt_out(name)))?)
    }

    /// The caller's functions and constants, with the sheet's names over them.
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

    /// The expansion limit grows with the sheet, since each statement may call a function.
    pub(super) fn max_expansion(&self) -> usize {
        self.options.max_expansion.saturating_add(32 * self.entries.len())
    }
}

/// A definition's place among the symbols that [`Contents::symbols`] gave.
pub(super) fn place_of(entry: &Quantity, symbols: &Declared<'_>) -> Option<usize> {
    symbols.find_definition(entry.definition.as_ref()?.key())
}
