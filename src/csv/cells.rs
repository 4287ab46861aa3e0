//! Reads a row's cells, and builds the diagnostics for bad ones.

use std::borrow::Cow;

use crate::diagnostic::{Code, Diagnostic};
use crate::vm::NumberType;

use super::columns::{Columns, shortened};
use super::numbers::{self, Unreadable};
use super::record::{Delimiter, Record};

impl Columns<'_> {
    /// Fails if the row has an unclosed quote or the wrong number of cells, since its cells may
    /// then be in the wrong columns.
    pub(super) fn check_shape(&self, row: &Record) -> Result<(), Diagnostic> {
        let line = row.position.line;
        if let Some(at) = row.open_quote {
            return Err(self
                .problem(row, Code::BadCell, format!("row {line}: this quote is never closed"))
                .with_label(at..at + 1, "opens a cell")
                .with_help("close it; a quote within a quoted cell is written twice"));
        }
        let is_short = self.delimiter == Delimiter::Blanks && row.len() < self.width;
        let Some(column) = row.surplus(self.width).or(is_short.then_some(row.len())) else {
            return Ok(());
        };
        let others = if self.has_header() { "the header has" } else { "most rows have" };
        let message = format!(
            "row {line} has {}, and {others} {}",
            crate::diagnostic::wording::count(row.len(), "cell"),
            self.width
        );
        let (label, help) = match is_short {
            true => ("too short", "between blanks, an empty cell must be written `\"\"`"),
            false => (
                "beyond the last column",
                "a cell that holds the delimiter, as a decimal comma may, needs quotes",
            ),
        };
        Err(self
            .problem(row, Code::BadCell, message)
            .with_label(row.range_of(column), label)
            .with_help(help))
    }

    /// Warns if a quoted cell spans lines that look like rows. Two stray quotes merge all the rows
    /// between them into one cell.
    pub(super) fn swallowed_rows(&self, row: &Record) -> Option<Diagnostic> {
        if row.lines() == 1 {
            return None;
        }
        let is_row = |line: &str| {
            line.bytes().filter(|&byte| self.delimiter.is(byte)).count() + 1 >= self.width
        };
        let lines = row.text.split(['\r', '\n']).filter(|line| !line.is_empty());
        let column =
            (0..row.len()).find(|&column| row.text[row.range_of(column)].contains(['\r', '\n']))?;
        let (start, message) = (
            row.range_of(column).start,
            format!(
                "lines {} to {} are read as one row",
                row.position.line,
                row.next_position().line - 1
            ),
        );
        lines.skip(1).all(is_row).then(|| {
            self.problem(row, Code::DoubtfulTable, message)
                .with_label(start..start + 1, "this quote holds lines that look like rows")
                .with_help("if they are rows, close the quote on its own line")
        })
    }

    fn bad_cell(&self, row: &Record, column: usize, code: Code, what: &str) -> Diagnostic {
        let header = Some(self.header.cell(column)).filter(|header| !header.is_empty());
        let header = header.map_or(String::new(), |header| format!(" (`{header}`)"));
        self.problem(
            row,
            code,
            format!("row {}, column {}{header}: {what}", row.position.line, column + 1),
        )
        .with_label(row.range_of(column), "this cell")
    }

    /// Returns the cell's text, and whether it is a number. A number is normalized to the syntax of
    /// formulas, with a decimal point and no thousands separators.
    fn text<'r>(
        &mut self,
        row: &'r Record,
        column: usize,
    ) -> Result<(Cow<'r, str>, bool), Diagnostic> {
        let cell = row.cell(column);
        match self.decimal.read(cell) {
            _ if cell.is_empty() => Err(self
                .bad_cell(row, column, Code::BadCell, "the cell is empty")
                .with_help("with `--missing ''`, such a row gets an empty result and no error")),
            Ok(number) => Ok((number, true)),
            Err(Unreadable::NotANumber) => Ok((cell.into(), false)),
            Err(Unreadable::Ambiguous) => Err(self
                .bad_cell(
                    row,
                    column,
                    Code::BadTable,
                    &format!("`{cell}` may have a decimal mark or a thousands separator"),
                )
                .with_help("name the decimal mark, with `--decimal .` or `--decimal ,`")),
        }
    }

    /// Passes a cell to `set`, which returns false if the number type cannot hold it. With no number
    /// type, a cell may be any string.
    pub(super) fn read_cell(
        &mut self,
        row: &Record,
        column: usize,
        number_type: Option<NumberType>,
        allows_nonfinite: bool,
        set: impl FnOnce(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        let (text, is_number) = self.text(row, column)?;
        let is_special = number_type.is_none_or(|held_in| held_in == NumberType::COMPLEX)
            || (allows_nonfinite
                && text.starts_with(|c: char| !c.is_ascii_digit())
                && !text.contains('.'));
        ((is_number || is_special) && set(&text)).then_some(()).ok_or_else(|| {
            let shown = shortened(row.cell(column));
            if let Some(number_type) = number_type.filter(|_| is_number) {
                return self.bad_cell(
                    row,
                    column,
                    Code::BadCell,
                    &format!("{number_type} cannot hold `{shown}`"),
                );
            }
            if self.is_other_header(row, column) {
                let what = "this is a header whose columns are in another order";
                return self.bad_cell(row, column, Code::BadTable, what).with_help(format!(
                    "to calculate the rows below it by themselves, pass `--header {}`",
                    row.position.line
                ));
            }
            let negated =
                shown.strip_suffix('-').or_else(|| shown.strip_prefix('(')?.strip_suffix(')'));
            let help = if let Some(digits) = negated.filter(|digits| numbers::is_number(digits)) {
                format!("if it is negative, write `-{digits}`")
            } else if numbers::is_number(row.cell(column)) {
                format!(
                    "this file's decimal mark was taken to be `{}`; `--decimal` sets it",
                    self.decimal.character()
                )
            } else if numbers::is_timestamp(row.cell(column)) {
                "a date or a time cannot be calculated with; use a column of seconds, or another number"
                    .to_owned()
            } else if self.headers.named(&shown).contains(&column) {
                format!("if this row is the header, pass `--header {}`; the rows above it then get no result", row.position.line)
            } else {
                "if it marks a missing value, name it with `--missing`".to_owned()
            };
            self.bad_cell(row, column, Code::BadCell, &format!("`{shown}` is not a number"))
                .with_help(help)
        })
    }

    /// Returns true if the row looks like a second header with its columns in a different order,
    /// which would cause later rows to be misread.
    fn is_other_header(&self, row: &Record, column: usize) -> bool {
        let header = self.header.cell(column);
        !header.is_empty()
            && row.cell(column) != header
            && row.cells().any(|cell| cell == header)
            && !row.cells().any(numbers::is_number)
    }

    /// Converts a diagnostic from evaluating the formula into one that points at the row.
    pub(super) fn at_row(&self, row: &Record, diagnostic: &Diagnostic) -> Diagnostic {
        let diagnostic = diagnostic.clone().for_command_line();
        // If the formula's source has several lines, the label also says which one is at fault.
        let label =
            diagnostic.labels().first().map_or(String::new(), |label| match diagnostic.source() {
                source if source.text().contains('\n') => format!(
                    "{}, at {}:{}",
                    label.message(),
                    source.name(),
                    source.line_and_column(label.range().start).0
                ),
                _ => label.message().to_owned(),
            });
        let problem = self.problem(
            row,
            diagnostic.code(),
            format!("row {}: {}", row.position.line, diagnostic.message()),
        );
        diagnostic
            .help()
            .into_iter()
            .fold(problem.with_label(0..row.text.len(), label), Diagnostic::with_help)
    }
}
