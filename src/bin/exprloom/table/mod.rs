//! `--csv`: a formula on each row of a table, streamed in constant memory.

mod calculate;
mod layout;
mod numbers;
mod output;
mod records;

use std::io::{BufRead, Chain, Cursor, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::{Code, Diagnostic, Source};

use crate::console::{Console, Outcome};
use crate::files;
use crate::text::{EncodingFlag, TextReader};
pub use calculate::{Calculator, Numeric, Textual};
use layout::Layout;
use numbers::{DecimalMark, Unreadable};
use output::Output;
use records::{Record, Records};

/// How much of a file is read to find its layout.
const SAMPLE: u64 = 1 << 16;
/// Rows are calculated together, up to this many of them or of their bytes.
const BATCH_ROWS: usize = 2048;
const BATCH_BYTES: usize = 1 << 20;

#[derive(Args)]
#[command(next_help_heading = "Tables")]
pub struct TableFlags {
    /// Calculate for each row of a table, whose headers are the variables; - for standard input
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Print the whole table, with the results as one more column of this name
    #[arg(long, value_name = "COLUMN", requires = "csv")]
    append: Option<String>,
    /// What separates the cells: a character, or `tab` [default: as found]
    #[arg(long, value_name = "MARK", requires = "csv", value_parser = delimiter)]
    delimiter: Option<u8>,
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[mark] if !matches!(mark, b'"' | b'\r' | b'\n') => Ok(mark),
        _ => Err("give one character, such as ';', or `tab`"),
    }
}

pub struct Table<'a> {
    flags: &'a TableFlags,
    path: &'a Path,
    records: Records<Chain<Cursor<String>, TextReader>>,
    columns: Columns,
    titles: usize,
    delimiter: u8,
}

/// What it takes to read the cells of a row.
pub struct Columns {
    file: String,
    header: Record,
    decimal: DecimalMark,
    /// The bytes of a UTF-8 byte-order mark, which offsets count.
    skipped: usize,
}

impl<'a> Table<'a> {
    /// `names` are the variables to look for, which tell the header from a title.
    pub fn open(
        flags: &'a TableFlags,
        path: &'a Path,
        encoding: EncodingFlag,
        decimal: Option<char>,
        names: &[String],
    ) -> Outcome<Self> {
        let (file, mut reader, mut sample) =
            (files::name_of(path), TextReader::open(path, encoding)?, Vec::new());
        let mut read_sample = || {
            reader.by_ref().take(SAMPLE).read_to_end(&mut sample)?;
            // Ends on a whole character.
            while str::from_utf8(&sample).is_err() && !reader.fill_buf()?.is_empty() {
                reader.by_ref().take(1).read_to_end(&mut sample)?;
            }
            Ok(())
        };
        read_sample().map_err(|error| files::failure(&file, "read", &error))?;
        let sample = String::from_utf8_lossy(&sample).into_owned();
        let whole_lines = if sample.len() < SAMPLE as usize {
            &sample
        } else {
            sample.rsplit_once(['\r', '\n']).map_or(&*sample, |split| split.0)
        };
        let layout = Layout::find(whole_lines, names, flags.delimiter, decimal);
        let Layout { delimiter, titles, header, decimal } = layout.ok_or_else(|| {
            files::problem(&file, Code::BadTable, "the table is empty: it has not even a header")
        })?;
        let columns = Columns { file, header, decimal, skipped: reader.skipped_bytes() };
        Ok(Self {
            flags,
            path,
            records: Records::new(Cursor::new(sample).chain(reader), delimiter),
            columns,
            titles,
            delimiter,
        })
    }

    pub fn columns(&self) -> &Columns {
        &self.columns
    }

    pub fn run(mut self, calculator: &mut dyn Calculator, console: &mut Console) -> Outcome {
        let mut output = Output::new(
            self.flags.append.as_deref(),
            self.delimiter,
            self.columns.header.len(),
            self.path,
        );
        let mut batch: Vec<Record> =
            std::iter::repeat_with(Record::default).take(BATCH_ROWS).collect();
        for row in 0..=self.titles {
            self.read(&mut batch[0])?;
            if row < self.titles { output.copy(&batch[0]) } else { output.header(&batch[0]) }
        }
        let mut more = true;
        while more {
            let (mut count, mut bytes) = (0, 0);
            while more && count < BATCH_ROWS && bytes < BATCH_BYTES {
                more = self.read(&mut batch[count])?;
                (bytes, count) = (bytes + batch[count].parts()[1].len(), count + 1);
            }
            let rows: Vec<&Record> = batch[..count].iter().filter(|row| !row.is_blank()).collect();
            let mut results = calculator.calculate(&rows, &mut self.columns).into_iter();
            for row in &batch[..count] {
                match (!row.is_blank()).then(|| results.next()).flatten() {
                    Some(Err(problem)) if problem.code() == Code::BadTable => {
                        output.flush(self.records.input.get_ref().1, console)?;
                        return Err(problem.into());
                    }
                    Some(result) => output.row(row, result, self.columns.decimal.character()),
                    None => output.copy(row),
                }
            }
            output.flush(self.records.input.get_ref().1, console)?;
            // One huge row must not keep its room for good.
            batch
                .iter_mut()
                .filter(|row| row.parts()[1].len() > 4096)
                .for_each(|row| *row = Record::default());
        }
        output.finish(&self.columns.file, console);
        Ok(())
    }

    fn read(&mut self, record: &mut Record) -> Outcome<bool> {
        Ok(self
            .records
            .read(record)
            .map_err(|error| files::failure(&self.columns.file, "read", &error))?)
    }
}

impl Columns {
    /// Each header as a name, for a formula to be checked against.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.header.cells().map(layout::as_name).filter(|name| !name.is_empty())
    }

    pub fn find(&self, name: &str) -> Result<Option<usize>, Diagnostic> {
        match layout::columns_named(&self.header, name)[..] {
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
    fn check_width(&self, row: &Record) -> Result<(), Diagnostic> {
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

    fn bad_cell(&self, row: &Record, column: usize, code: Code, what: &str) -> Diagnostic {
        let place =
            format!("row {}, column {} (`{}`)", row.line, column + 1, self.header.cell(column));
        self.problem(row, code, format!("{place}: {what}"))
            .with_label(row.range_of(column), "this cell")
    }

    /// The cell as the languages write a number; or as it is, if it is no number.
    fn text<'r>(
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
    fn failed(&self, row: &Record, failure: &Diagnostic) -> Diagnostic {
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
