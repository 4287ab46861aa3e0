//! Warns when a table's header may have been read differently from how it was meant.

use crate::diagnostic::{Code, Diagnostic};
use crate::formula::Formula;
use crate::ir::{Constant, MeaningKind, Operation};

use super::columns::{Columns, shortened};
use super::headers::{as_name, stem};
use super::numbers::{is_number, starts_as_number};
use super::preamble::Preamble;
use super::record::Record;
use crate::session::problem;

impl Columns<'_> {
    pub(super) fn lacks_words(&self) -> bool {
        self.header.cells().all(|cell| cell.is_empty() || starts_as_number(cell))
    }

    /// Returns the warnings about the header. `used` has the columns that the program reads,
    /// `added` the headers to append, and `rival` any other row that could be the header.
    pub(super) fn warnings(
        &self,
        used: &[usize],
        added: &[String],
        rival: Option<&Record>,
    ) -> Vec<Diagnostic> {
        let (header, mut warnings) = (&self.header, Vec::new());
        let (line, whole) = (header.position.line, 0..header.text.len());
        if self.settings.header.is_none()
            && self.has_header()
            && (self.lacks_words() || used.iter().any(|&column| is_number(header.cell(column))))
        {
            warnings.push(
                self.problem(header, Code::DoubtfulTable, format!("line {line} was taken for the header, and gets no result"))
                    .with_label(whole.clone(), "looks like a row of numbers")
                    .with_help(format!("pass `--header 0` if the table has no header, or `--header {line}` if this is it")),
            );
        }
        warnings.extend(rival.map(|rival| {
            let other = rival.position.line;
            self.problem(
                header,
                Code::DoubtfulTable,
                format!("line {line} was taken for the header, but line {other} could also be the header"),
            )
            .with_label(whole, "the lines above get no result")
            .with_help(format!("say which, with `--header {line}` or `--header {other}`"))
        }));
        for name in added {
            let same =
                header.cells().position(|cell| cell.to_lowercase() == name.trim().to_lowercase());
            warnings.extend(same.map(|column| {
                self.problem(
                    header,
                    Code::DoubtfulTable,
                    format!("the table will have two columns called `{name}`"),
                )
                .with_label(header.range_of(column), "this one stays")
                .with_help("give the new column another name")
            }));
        }
        for (name, _) in &self.settings.columns {
            match self.require(name) {
                Ok(column) if used.contains(&column) => {}
                _ => warnings.push(problem(
                    "--column",
                    Code::Unused,
                    format!("`{name}` is not read from the table"),
                )),
            }
        }
        warnings
    }

    pub(super) fn preamble_warning(&self, preamble: &Preamble) -> Diagnostic {
        let Preamble { first, last, is_skipped, .. } = preamble;
        let end = last.next_position().line - 1;
        let lines = match first.position.line {
            start if start == end => format!("line {start} looks like a logger's setting, and is"),
            start => format!("lines {start} to {end} look like a logger's settings, and are"),
        };
        let fate = match (is_skipped, self.has_header()) {
            (false, _) => "calculated",
            (true, true) => "skipped",
            (true, false) => "skipped; the table has no header",
        };
        let header = if self.has_header() { self.header.position.line } else { 0 };
        self.problem(first, Code::DoubtfulTable, format!("{lines} {fate}"))
            .with_label(0..first.text.len(), "not like the rows of numbers below")
            .with_help(format!(
                "pass `--header {header} --skip {end}` to skip such lines, or `--skip 0` to calculate them"
            ))
    }

    /// Warns if a column replaces an input's default, although its header only resembles the name.
    pub(super) fn loose_override(&self, name: &str, column: usize) -> Option<Diagnostic> {
        let cell = self.header.cell(column);
        let is_loose = self.settings.columns.iter().all(|alias| alias.0 != name)
            && self.headers.named(name) == [column]
            && cell != name
            && as_name(cell) != name;
        is_loose.then(|| {
            let message = format!("the column `{}` replaces the default of `{name}`", shortened(cell));
            self.problem(&self.header, Code::DoubtfulTable, message)
                .with_label(self.header.range_of(column), format!("taken for `{name}`"))
                .with_help(format!(
                    "pass `--column {name}=col{}` if that is meant, or `--var {name}=…` if it is not",
                    column + 1
                ))
        })
    }

    /// Warns about each column that a formula seems to name but does not read, such as a column `e`
    /// where the formula's `e` is the constant.
    pub fn unread_columns(&self, formula: &Formula, used: &[usize]) -> Vec<Diagnostic> {
        let constants = constants(formula);
        let warning = |(column, cell): (usize, &str)| {
            let names = [as_name(cell), stem(cell)].map(|name| name.to_lowercase());
            let (code, message) = match constants
                .iter()
                .find(|constant| names.iter().any(|name| name == *constant))
            {
                Some(constant) => (
                    Code::ConstantForVariable,
                    format!("`{constant}` is a constant, and not the column `{}`", shortened(cell)),
                ),
                None if is_spelt_out(cell, formula.source().text()) => (
                    Code::SplitName,
                    format!("`{}` is calculated, and not read from its column", shortened(cell)),
                ),
                None => return None,
            };
            let problem = self
                .problem(&self.header, code, message)
                .with_label(self.header.range_of(column), "not used");
            Some(problem.with_help(format!(
                "to use the column, write `col{}`, or give it a name with `--column`",
                column + 1
            )))
        };
        self.header
            .cells()
            .enumerate()
            .filter(|(column, _)| !used.contains(column))
            .filter_map(warning)
            .collect()
    }
}

fn constants(formula: &Formula) -> Vec<&'static str> {
    let Ok(meaning) = formula.meaning() else { return Vec::new() };
    let mut found = Vec::new();
    meaning.root().fold(|node, _| {
        if let MeaningKind::Operation(Operation::Constant(constant)) = node.kind() {
            found.push(constant);
        }
    });
    let known = [
        ("e", Constant::E),
        ("pi", Constant::Pi),
        ("π", Constant::Pi),
        ("tau", Constant::Tau),
        ("τ", Constant::Tau),
    ];
    known
        .into_iter()
        .filter_map(|(name, constant)| found.contains(&constant).then_some(name))
        .collect()
}

/// Returns true if a header that is not an identifier, such as `2theta` or `t-1`, appears in the
/// formula's text as a whole word.
fn is_spelt_out(header: &str, text: &str) -> bool {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let is_name = header.chars().all(is_word) && !starts_as_number(header);
    !is_name
        && header.contains(char::is_alphabetic)
        && text.match_indices(header).any(|(at, _)| {
            !text[..at].ends_with(is_word) && !text[at + header.len()..].starts_with(is_word)
        })
}
