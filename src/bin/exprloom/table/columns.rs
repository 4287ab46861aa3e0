//! Finds a variable's column, reads its cells, and words what is wrong with them.

use exprloom::{Code, Diagnostic, Source};

use super::headers::{Headers, as_name};
use super::numbers::{DecimalMark, Unreadable};
use super::records::Record;

pub struct Columns {
    pub file: String,
    pub header: Record,
    pub headers: Headers,
    pub decimal: DecimalMark,
    /// The bytes of a UTF-8 byte-order mark, which offsets count.
    pub skipped: usize,
}

impl Columns {
    /// Each header as a name, for a formula to be checked against.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.header.cells().map(as_name).filter(|name| !name.is_empty())
    }

    pub fn find(&self, name: &str) -> Result<Option<usize>, Diagnostic> {
        match self.headers.named(name)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            [first, second, ..] => Err(self
                .problem(
                    &self.header,
                    Code::BadTable,
                    format!("more than one column answers to `{name}`"),
                )
                .with_label(self.header.range_of(first), "this one")
                .with_label(self.header.range_of(second), "and this one")
                .with_help(
                    "write the name with the same capitals as one of them, or rename a column",
                )),
        }
    }

    pub fn missing(&self, name: &str) -> Diagnostic {
        self.problem(&self.header, Code::UnknownVariable, format!("no column answers to `{name}`"))
            .with_label(0..self.header.parts()[1].len(), "this was taken for the header")
            .with_help(format!("rename a column, or pass `--var {name}=…`; if the cells are split wrongly, pass `--delimiter`"))
    }

    fn problem(&self, row: &Record, code: Code, message: String) -> Diagnostic {
        let source = Source::from(row.parts()[1])
            .named(&*self.file)
            .starting_at(row.line, self.skipped + row.offset);
        Diagnostic::new(code, source, message)
    }

    /// Cells past the header's end mean that the others may be in the wrong columns.
    pub fn check_width(&self, row: &Record) -> Result<(), Diagnostic> {
        let Some(extra) = (self.header.len()..row.len()).find(|&index| !row.cell(index).is_empty())
        else {
            return Ok(());
        };
        let message = format!(
            "row {} has {} cells, and the header has {}",
            row.line,
            row.len(),
            self.header.len()
        );
        Err((self
            .problem(row, Code::BadCell, message)
            .with_label(row.range_of(extra), "in no column"))
        .with_help("a cell that holds the delimiter, as a decimal comma may, needs quotes"))
    }

    pub fn bad_cell(&self, row: &Record, column: usize, code: Code, what: &str) -> Diagnostic {
        let place =
            format!("row {}, column {} (`{}`)", row.line, column + 1, self.header.cell(column));
        self.problem(row, code, format!("{place}: {what}"))
            .with_label(row.range_of(column), "this cell")
    }

    /// The cell as the languages write a number; or as it is, if it is no number.
    pub fn text<'r>(
        &mut self,
        row: &'r Record,
        column: usize,
    ) -> Result<(std::borrow::Cow<'r, str>, bool), Diagnostic> {
        let cell = row.cell(column);
        match self.decimal.read(cell) {
            _ if cell.is_empty() => {
                Err(self.bad_cell(row, column, Code::BadCell, "the cell is empty"))
            }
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

    /// A formula's failure, shown at the row that caused it.
    pub fn failed(&self, row: &Record, failure: &Diagnostic) -> Diagnostic {
        let failure = failure.clone().for_command_line();
        let label = failure.labels().first().map_or("", exprloom::Label::message);
        let problem =
            self.problem(row, failure.code(), format!("row {}: {}", row.line, failure.message()));
        failure
            .help()
            .into_iter()
            .fold(problem.with_label(0..row.parts()[1].len(), label), Diagnostic::with_help)
    }
}
