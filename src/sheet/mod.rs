//! Sets of equations that are evaluated, tested, typeset and compiled as one. Start at [`Sheet`].

#[cfg(feature = "analysis")]
mod analysis;
mod build;
mod calculator;
mod entry;
mod equations;
mod examples;
mod foreign_comment;
mod formulas;
#[cfg(feature = "markdown")]
mod in_document;
mod lexer;
pub(crate) mod limits;
mod page;
mod parse;
mod passages;
mod read;
mod relate;
mod source_code;
mod statement;
mod trace;
mod values;
mod worked;

use std::sync::Arc;

pub use calculator::Calculator;
pub use entry::Quantity;
use entry::{Contents, Kind};
use passages::Passage;
pub use worked::Worked;
#[cfg(feature = "markdown")]
pub(crate) use {equations::drawn_number, in_document::Quoter, passages::lines_in};

use crate::diagnostic::{Code, Diagnostic, Error, Severity, Source};
use crate::formula::Definition;
use crate::language::Language;
use crate::markup::Markup;
use crate::options::Options;
use crate::symbols::{Symbols, UnknownNames};
use crate::vm::Number;

/// A set of inputs, equations, tables, states and examples, in any order. `docs/sheets.md`
/// describes the statements.
///
/// ```
/// use exprloom::{Language, Sheet};
///
/// let sheet = Sheet::parse(Language::Mep, "
/// input r in 0..10    # in metres
/// output volume = area * 2
/// area = pi * r^2
/// ")?;
/// assert_eq!(sheet.inputs().next().unwrap().description(), Some("in metres"));
/// assert_eq!(sheet.eval(&[("r", 0.5)])?, [("volume", std::f64::consts::FRAC_PI_2)]);
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sheet(Arc<Contents>);

impl Sheet {
    /// Parses a sheet. Its formulas are in the language of `options`, unless it declares another.
    ///
    /// The error holds every mistake in the statements. The names in formulas are checked later by
    /// [`compile`](Self::compile), since the caller may define some of them.
    pub fn parse(options: impl Into<Options>, text: impl Into<Source>) -> Result<Self, Error> {
        let sheet = Self::parse_leniently(options, text);
        sheet.0.report.check()?;
        Ok(sheet)
    }

    /// Parses what it can and keeps the errors, so that [`compile`](Self::compile) reports them
    /// together with its own.
    pub fn parse_leniently(options: impl Into<Options>, text: impl Into<Source>) -> Self {
        let source = text.into().with_line_feeds();
        match limits::of_text(source.text()) {
            Some(excess) => Self::too_large(options.into(), &source, excess),
            None => Self::of(options.into(), &source, &passages_of(&source), |_| {}, |_| false),
        }
    }

    /// Builds a sheet from its passages. `amend` can change the contents before the statements are
    /// checked against each other. `is_quoted` returns true for a name that is used outside the
    /// sheet.
    fn of(
        options: Options,
        source: &Source,
        passages: &[Passage],
        amend: impl FnOnce(&mut Contents),
        is_quoted: impl Fn(&str) -> bool,
    ) -> Self {
        if let Some(excess) = limits::of_statements(passages.len()) {
            return Self::too_large(options, source, excess);
        }
        let mut contents = read::read(options.clone(), source, passages);
        if let Some(excess) = limits::of_examples(&contents) {
            return Self::too_large(options, source, excess);
        }
        amend(&mut contents);
        relate::relate(&mut contents, is_quoted);
        Self(Arc::new(contents))
    }

    /// Returns an empty sheet that holds only the error that a size limit was exceeded.
    pub(crate) fn too_large(options: Options, source: &Source, message: String) -> Self {
        let mut contents = read::read(options, source, &[]);
        contents.report.push(Diagnostic::new(Code::TooLong, source.clone(), message));
        Self(Arc::new(contents))
    }

    /// Returns the language that a text's first statement declares, for choosing the options to
    /// parse it with.
    pub fn language_of(text: &Source) -> Option<Language> {
        read::language(&passages_of(&text.clone().with_line_feeds()), text)
    }

    /// Returns the language of the sheet's formulas.
    pub fn language(&self) -> Language {
        self.0.options.language
    }

    /// Returns the text that was parsed.
    pub fn source(&self) -> &Source {
        self.0.report.source()
    }

    /// Returns the warnings from parsing, and also the errors if it was parsed leniently.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.0.report.diagnostics()
    }

    /// Returns the inputs, in source order.
    pub fn inputs(&self) -> impl Iterator<Item = &Quantity> {
        self.0.of_kind(Kind::Input)
    }

    /// Returns the states, which keep their values between runs, in source order.
    pub fn states(&self) -> impl Iterator<Item = &Quantity> {
        self.0.of_kind(Kind::State)
    }

    /// Returns the values marked `output` in source order or, if there are none, the values that
    /// nothing uses.
    pub fn outputs(&self) -> impl Iterator<Item = &Quantity> {
        self.0.of_kind(Kind::Output)
    }

    /// Returns the sheet's values, functions and tables as definitions for other formulas to use.
    /// Inputs and states then become variables, and a value is inlined wherever it is named.
    pub fn definitions(&self) -> impl Iterator<Item = Definition> {
        let entries = self.0.entries.values().filter(|entry| entry.kind != Kind::Next);
        entries.filter_map(|entry| entry.definition.clone().map(Definition))
    }

    /// Compiles the sheet for the number type `T`, with the functions and constants of `symbols`.
    ///
    /// The program's variables are the inputs, the states and the outputs, unless `symbols` lists
    /// variables. That list may name any value, and an input that it omits is fixed at its default.
    pub fn compile<T: Number>(&self, symbols: &Symbols<T>) -> Result<Calculator<T>, Error> {
        self.prepare(symbols, &[])
    }

    fn prepare<T: Number>(
        &self,
        symbols: &Symbols<T>,
        given: &[(&str, T)],
    ) -> Result<Calculator<T>, Error> {
        self.with_checked(symbols, false, |mut compilation, layout| {
            self.calculator(&mut compilation, layout, symbols, given)
        })
    }

    /// Compiles the sheet for `f64` and runs it once. Returns the outputs, in source order.
    pub fn eval(&self, inputs: &[(&str, f64)]) -> Result<Vec<(&str, f64)>, Error> {
        let mut calculator = self.prepare(&Symbols::new(), inputs)?;
        calculator.run()?;
        Ok(self
            .outputs()
            .map(Quantity::name)
            .zip(calculator.outputs().map(|(_, value)| *value))
            .collect())
    }

    /// Returns every error and warning from compiling the sheet for `T` and running its examples.
    pub fn check<T: Number>(&self, symbols: &Symbols<T>) -> Vec<Diagnostic> {
        let compiled = self.compile(symbols).and_then(|listed| match symbols.unknown_names {
            UnknownNames::All => Ok((listed.clone(), listed)),
            _ => Ok((listed, self.compile(&unlisted(symbols))?)),
        });
        let (listed, own) = match compiled {
            Ok(compiled) => compiled,
            Err(error) => return error.diagnostics().to_vec(),
        };
        [listed.program().warnings(), &self.run_examples(&own, symbols)].concat()
    }

    /// Returns the examples that fail in `T`, as warnings to show when compiling an image. Returns
    /// none if the sheet calls one of the caller's functions, which may exist only on the device.
    pub(crate) fn example_warnings<T: Number>(&self, symbols: &Symbols<T>) -> Vec<Diagnostic> {
        let calculator = (!self.0.examples.is_empty()).then(|| self.compile(&unlisted(symbols)));
        let Some(Ok(calculator)) = calculator else { return Vec::new() };
        if calculator.program().calls_out() {
            return Vec::new();
        }
        let mut found = self.run_examples(&calculator, symbols);
        found.retain(|found| found.is_error());
        found.into_iter().map(|found| found.with_severity(Severity::Warning)).collect()
    }

    fn run_examples<T: Number>(
        &self,
        calculator: &Calculator<T>,
        symbols: &Symbols<T>,
    ) -> Vec<Diagnostic> {
        let mut report = self.0.options.report(self.source().clone()).of_a_sheet();
        for example in &self.0.examples {
            examples::run(example, calculator.clone(), symbols, &mut report);
        }
        report.diagnostics()
    }

    /// Returns how many examples [`check`](Self::check) runs.
    pub fn example_count(&self) -> usize {
        self.0.examples.len()
    }

    /// Renders the equations as they are written, aligned at `=`, with their descriptions.
    pub fn render(&self, markup: Markup) -> String {
        self.unworked().render(markup)
    }

    fn unworked(&self) -> Worked {
        Worked {
            contents: self.0.clone(),
            values: Vec::new(),
            line_errors: Vec::new(),
            is_complete: false,
            digits: 6,
            warnings: Vec::new(),
        }
    }

    /// Runs the sheet once, and keeps every value for display. If a needed input has no value, the
    /// equations are shown without numbers.
    pub fn work<T: Number>(
        &self,
        symbols: &Symbols<T>,
        inputs: &[(&str, T)],
    ) -> Result<Worked, Error> {
        if let Some(excess) = limits::of_working(&self.0) {
            return Err(Diagnostic::new(Code::TooLong, self.source().clone(), excess).into());
        }
        self.run_for_values(symbols, inputs, true)
    }
}

fn passages_of(source: &Source) -> Vec<Passage> {
    let text = Some(source.text()).filter(|text| text.len() <= limits::LONGEST).unwrap_or_default();
    passages::passages(text, [passages::lines(text)])
}

/// Returns a copy of the symbols in which any name can be a variable, not only the listed ones.
fn unlisted<T>(symbols: &Symbols<T>) -> Symbols<T> {
    Symbols { unknown_names: UnknownNames::All, ..symbols.clone() }
}
