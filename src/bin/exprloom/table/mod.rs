//! `--csv`: a formula on each row of a table, streamed in constant memory.

mod calculate;
mod cells;
mod columns;
mod doubts;
mod find_header;
mod flags;
mod hashes;
mod headers;
mod layout;
mod numbers;
mod output;
mod preamble;
mod printer;
mod progress;
mod record;
mod records;
mod rows;
mod units;

use std::path::Path;

use exprloom::Code;

use crate::console::Console;
use crate::outcome::{self, Outcome, Stop};
use crate::paths;
use crate::text::{EncodingFlag, TextReader};
pub use calculate::{Calculator, Numeric, Sheeted, Textual};
use columns::Columns;
pub use flags::TableFlags;
use layout::Layout;
use record::Place;
use records::Records;

/// How many bytes are read to find the layout. The next size is tried while a name has no column.
const SAMPLES: [usize; 3] = [1 << 16, 1 << 19, records::LONGEST];

/// What a table is read for.
pub struct Purpose {
    /// The variables to look for, which tell the header from a title.
    pub names: Vec<String>,
    /// How many of them must have a column.
    pub required: usize,
    /// The headers of the results. A formula has one only if it is appended.
    pub results: Vec<String>,
}

impl Purpose {
    pub fn of_formula(names: Vec<String>, flags: &TableFlags) -> Outcome<Self> {
        let results = match &flags.append {
            Some(None) => {
                return Err(Stop::Usage("a formula's results need a name, as in `--append total`"));
            }
            name => Vec::from_iter(name.clone().flatten()),
        };
        Ok(Self { required: names.len(), names, results })
    }
}

pub struct Table<'a> {
    results: Vec<String>,
    path: &'a Path,
    records: Records,
    layout: Layout,
    columns: Columns<'a>,
}

impl<'a> Table<'a> {
    pub fn open(
        flags: &'a TableFlags,
        path: &'a Path,
        mut encoding: EncodingFlag,
        decimal: Option<char>,
        Purpose { names, required, results }: Purpose,
    ) -> Outcome<Self> {
        // The new header is written first, but only a late byte may show the encoding.
        if flags.append.is_some() && !results.concat().is_ascii() && path.is_file() {
            encoding = TextReader::open(path, encoding)?.settle();
        }
        let (file, mut reader) = (paths::name_of(path), TextReader::open(path, encoding)?);
        if flags.append.is_some() {
            reader.keep_originals();
        }
        let (skipped, mut records, mut layout) =
            (reader.skipped_bytes(), Records::new(reader), None);
        let names: Vec<&str> = names.iter().map(|name| flags.header_of(name)).collect();
        for length in SAMPLES {
            let (sample, is_all) =
                records.peek(length).map_err(|error| outcome::failure(&file, "read", &error))?;
            layout = Layout::find(sample, &names, flags, decimal);
            let is_sure = |layout: &Layout| {
                (layout.names_found >= required.max(1).min(names.len()) || flags.header.is_some())
                    && layout.has_readings
                    && 2 * layout.body.offset < sample.len()
            };
            let skipped_all = flags.skip.is_some_and(|lines| {
                lines > 0 && Place::after_lines(sample, lines).offset == sample.len()
            });
            layout = layout.filter(|_| !skipped_all);
            if is_all || layout.as_ref().is_some_and(is_sure) {
                break;
            }
        }
        let layout = layout.ok_or_else(|| {
            let message = match (flags.header, flags.skip) {
                (Some(line), skip) if line > skip.unwrap_or(0) => {
                    format!("no header starts on line {line}")
                }
                (_, Some(lines @ 1..)) => {
                    format!("`--skip {lines}` leaves no rows in the first 4 MiB of the table")
                }
                _ => "the table is empty: it has not even a header".to_owned(),
            };
            outcome::problem(&file, Code::BadTable, message)
        })?;
        Ok(Self {
            results,
            path,
            records,
            columns: Columns::new(file, flags, &layout, skipped),
            layout,
        })
    }

    pub fn columns(&self) -> &Columns<'a> {
        &self.columns
    }

    pub fn run(self, calculator: &mut dyn Calculator, console: &mut Console) -> Outcome {
        let added = if self.columns.flags.append.is_some() { &self.results[..] } else { &[] };
        let mut doubts =
            self.columns.doubts(&calculator.columns(), added, self.layout.rival.as_ref());
        doubts.extend(self.layout.preamble.as_ref().map(|rows| self.columns.preamble_doubt(rows)));
        doubts.extend(calculator.doubts());
        console.warn(&doubts)?;
        rows::run(self, calculator, console)
    }
}
