//! A sheet whose statements are spread over the blocks of a document.

use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::HashSet;

use super::entry::{Contents, Example, Kind};
use super::equations::Typesetter;
use super::passages::{Passage, passages};
use super::{Sheet, Worked, limits, read};
use crate::diagnostic::wording::{list, quote};
use crate::diagnostic::{Code, Diagnostic, Error, Remedy, Source, Span};
use crate::formula::Formula;
use crate::language::Language;
use crate::markup::{Equation, Step};
use crate::options::Options;
use crate::symbols::Symbols;
use crate::vm::Number;

fn passages_in(source: &Source, blocks: &[&[Span]]) -> Vec<Passage> {
    passages(source.text(), blocks.iter().map(|lines| lines.iter().copied()))
}

impl Sheet {
    /// Parses a sheet from the blocks of a document. `quoted` has the words in the formulas that
    /// the prose calculates, so that those names are not reported as unused.
    pub(crate) fn in_blocks(
        options: Options,
        source: &Source,
        blocks: &[&[Span]],
        quoted: &HashSet<&str>,
    ) -> Self {
        let amend = |contents: &mut Contents| {
            contents.is_in_document = true;
            if blocks.is_empty() {
                let problem = Diagnostic::new(
                    Code::BadStatement,
                    source.clone(),
                    "the document has no sheet",
                );
                contents.report.push(
                    problem
                        .with_help("put its statements in a fenced block that is marked `sheet`"),
                );
            }
        };
        Self::of(options, source, &passages_in(source, blocks), amend, |name| quoted.contains(name))
    }

    pub(crate) fn language_in_blocks(source: &Source, blocks: &[&[Span]]) -> Option<Language> {
        read::language(&passages_in(source, blocks), source)
    }

    pub(crate) fn options(&self) -> &Options {
        &self.0.options
    }
}

impl Worked {
    /// Returns the equation for each entry, with the offset of its statement.
    pub(crate) fn statements(&self) -> Vec<(usize, Equation)> {
        self.contents
            .entries
            .values()
            .map(|entry| entry.statement.start())
            .zip(self.equations())
            .collect()
    }

    /// Returns each example with its offset, drawn as the given values, an arrow and the expected
    /// values.
    pub(crate) fn drawn_examples(&self) -> Vec<(usize, Equation)> {
        let typesetter = Typesetter { contents: &self.contents };
        let drawn = |Example { span, given, expected, within }: &Example| {
            let equation = Equation {
                left: typesetter.settings(given),
                steps: vec![Step {
                    relation: "⇒".to_owned(),
                    right: typesetter.settings(expected),
                }],
                note: within.as_ref().map_or("example".to_owned(), |within| {
                    format!("example, within {}", within.text)
                }),
                source: span.of(self.contents.report.source().text()).to_owned(),
                ..Equation::default()
            };
            (span.start(), equation)
        };
        self.contents.examples.iter().map(drawn).collect()
    }
}

/// Calculates the formulas in a document's prose, from its sheet's values.
pub(crate) struct Quoter<'a, T> {
    worked: &'a Worked,
    symbols: Symbols<T>,
    /// The value of each variable in `symbols`, if it is known.
    values: Vec<Option<T>>,
    most_formulas: usize,
    calculated: Cell<usize>,
}

impl<'a, T: Number> Quoter<'a, T> {
    pub(crate) fn new(worked: &'a Worked, callers: &Symbols<T>) -> Self {
        // An entry whose value is unknown stays a definition and is inlined, so that an error names
        // the input that it lacks.
        let entries =
            worked.contents.entries.values().map(|entry| (entry, worked.number::<T>(entry)));
        let (variables, values): (Vec<_>, Vec<_>) =
            entries.filter(|(entry, value)| entry.is_given() || value.is_some()).unzip();
        let mut symbols =
            worked.contents.symbols(callers).variables(variables.iter().map(|entry| entry.name()));
        symbols.definitions.retain(|definition| !symbols.variables.contains(&definition.name));
        let most_formulas = limits::most_formulas_in_prose(&worked.contents);
        Self { worked, symbols, values, most_formulas, calculated: Cell::new(0) }
    }

    /// Evaluates a formula in the prose, and returns its displayed value and any warnings. If it
    /// needs an input that has no value, the error's remedy is `SetInput`.
    pub(crate) fn value(&self, text: Source) -> Result<(String, Vec<Diagnostic>), Error> {
        let contents = &self.worked.contents;
        let name = super::formulas::name(text.text().trim(), &contents.options);
        let entry = name
            .and_then(|name| contents.entries.get(&name))
            .filter(|entry| entry.kind != Kind::Next);
        if let Some(shown) = entry.and_then(|entry| self.worked.value(&entry.name)) {
            return Ok((shown, Vec::new()));
        }
        match self.calculated.replace(self.calculated.get() + 1).cmp(&self.most_formulas) {
            Ordering::Less => self.calculate(text),
            Ordering::Equal => Err(self.too_many(&text).into()),
            // The limit was already reported once, which is enough.
            Ordering::Greater => Ok(Default::default()),
        }
    }

    fn too_many(&self, text: &Source) -> Diagnostic {
        let message = format!(
            "the prose calculates more than {} formulas, the limit beside a sheet of this size",
            self.most_formulas
        );
        Diagnostic::new(Code::TooLong, text.clone(), message)
            .with_label(0..text.text().len(), "one too many")
            .with_help("give it a name in the sheet, and write that here")
            .in_whole()
    }

    fn calculate(&self, text: Source) -> Result<(String, Vec<Diagnostic>), Error> {
        let contents = &self.worked.contents;
        let program =
            Formula::parse_leniently(&contents.options, text.clone()).compile(&self.symbols)?;
        let names = Vec::from_iter(program.variables());
        let needed =
            Vec::from_iter(program.inputs().into_iter().filter(|&at| self.values[at].is_none()));
        if let [first, ..] = &needed[..] {
            let message = format!(
                "this needs a value for {}",
                list(needed.iter().map(|&at| quote(names[at])), "and")
            );
            let problem = Diagnostic::new(Code::UnknownVariable, text.clone(), message)
                .with_label(0..text.text().len(), "cannot be calculated")
                .with_help("give the input a default");
            return Err(problem
                .with_remedy(Remedy::SetInput(names[*first].to_owned()))
                .in_whole()
                .into());
        }
        let mut values = Vec::from_iter(
            self.values.iter().map(|value| value.clone().unwrap_or_else(|| T::from_bool(false))),
        );
        let (value, lost) = program.run_checked(&mut values, true)?;
        Ok((
            self.worked.rounded(&value.display().to_string()),
            [program.warnings(), lost.as_slice()].concat(),
        ))
    }
}
