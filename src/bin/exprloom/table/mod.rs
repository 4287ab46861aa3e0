//! `--csv`: a formula on each row of a table, streamed in constant memory.

mod calculate;
mod columns;
mod headers;
mod layout;
mod numbers;
mod output;
mod records;

use std::io::{self, BufRead, Chain, Cursor, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::Code;

use crate::console::Console;
use crate::outcome::{self, Outcome};
use crate::paths;
use crate::text::{EncodingFlag, TextReader};
pub use calculate::{Calculator, Numeric, Textual};
use columns::Columns;
use layout::Layout;
use output::Output;
use records::{Record, Records};

/// At least this much of a file is read to find its layout.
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

impl<'a> Table<'a> {
    /// `names` are the variables to look for, which tell the header from a title.
    pub fn open(
        flags: &'a TableFlags,
        path: &'a Path,
        encoding: EncodingFlag,
        decimal: Option<char>,
        names: &[String],
    ) -> Outcome<Self> {
        let (file, mut reader) = (paths::name_of(path), TextReader::open(path, encoding)?);
        let (sample, is_all) =
            read_sample(&mut reader).map_err(|error| outcome::failure(&file, "read", &error))?;
        let whole_lines =
            sample.rsplit_once(['\r', '\n']).filter(|_| !is_all).map_or(&*sample, |split| split.0);
        let layout = Layout::find(whole_lines, names, flags.delimiter, decimal);
        let Layout { delimiter, titles, header, headers, decimal } = layout.ok_or_else(|| {
            outcome::problem(&file, Code::BadTable, "the table is empty: it has not even a header")
        })?;
        let columns = Columns { file, header, headers, decimal, skipped: reader.skipped_bytes() };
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
            .map_err(|error| outcome::failure(&self.columns.file, "read", &error))?)
    }
}

/// The start of a file, with all the lines that may be its header; and whether that is all of it.
fn read_sample(reader: &mut TextReader) -> io::Result<(String, bool)> {
    let (mut sample, mut line_ends, mut is_all) = (Vec::new(), 0, false);
    while !is_all && line_ends <= 2 * layout::MOST_TITLE_ROWS && sample.len() <= records::LONGEST {
        let read = reader.by_ref().take(SAMPLE).read_to_end(&mut sample)?;
        line_ends +=
            sample.iter().rev().take(read).filter(|byte| matches!(byte, b'\r' | b'\n')).count();
        is_all = read < SAMPLE as usize;
    }
    // Ends on a whole character.
    while str::from_utf8(&sample).is_err() && !reader.fill_buf()?.is_empty() {
        reader.by_ref().take(1).read_to_end(&mut sample)?;
    }
    Ok((String::from_utf8_lossy(&sample).into_owned(), is_all))
}
