//! Calculates a formula or a sheet for each row of a table, in constant memory.
//!
//! The delimiter, the header, the decimal mark and the encoding are found from the file.
//! `docs/tables.md` says how.
//!
//! ```
//! use std::ops::ControlFlow;
//! use exprloom::csv::{Settings, Sink, TextReader};
//! use exprloom::session::{Form, Session};
//!
//! struct Collected(Vec<u8>);
//!
//! impl Sink for Collected {
//!     fn write(&mut self, results: &[u8], _: &[exprloom::Diagnostic], _: u64) -> ControlFlow<()> {
//!         self.0.extend(results);
//!         ControlFlow::Continue(())
//!     }
//! }
//!
//! let session = Session::new(exprloom::Language::Mep);
//! let power = session.parse(Form::Formula, "volts * amps");
//! let table = TextReader::new(Box::new(&b"volts;amps\n12;0,5\n5;2\n"[..]), None)?;
//! let mut collected = Collected(Vec::new());
//! session.calculate_table(&power, table, "log.csv", &Settings::default(), &mut collected)?;
//! assert_eq!(collected.0, b"6\n10\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod columns;
mod connect;
mod find_header;
mod hashes;
mod headers;
mod layout;
mod numbers;
mod output;
mod preamble;
mod record;
mod records;
mod rows;
mod settings;
mod sink;
mod text;
mod units;
mod warnings;

use columns::Columns;
use layout::Layout;
pub use record::Delimiter;
use record::Position;
use records::Records;
pub use settings::Settings;
pub use sink::Sink;
pub use text::{TextEncoding, TextReader};

use crate::diagnostic::{Code, Diagnostic, Error, Severity};
use crate::session::{Session, Subject, problem};

impl Session {
    /// Calculates the formula or sheet for each row of a table, whose headers name its inputs.
    /// Assigned values carry over to the next row. `file` is the table's name in diagnostics.
    ///
    /// A problem in one row goes to the sink, and the other rows are still calculated. An error is
    /// returned only for a problem that stops the whole table.
    pub fn calculate_table(
        &self,
        subject: &Subject,
        table: TextReader,
        file: &str,
        settings: &Settings,
        sink: &mut dyn Sink,
    ) -> Result<(), Error> {
        let (table, program, mut warnings) =
            connect::connect(self, subject, table, file, settings)?;
        warnings.extend(table.warnings(&program.columns()));
        let judged = |warning: Diagnostic| sink.judge(&warning).map(|it| warning.with_severity(it));
        let warnings = Vec::from_iter(warnings.into_iter().filter_map(judged));
        if warnings.iter().any(|warning| warning.severity() == Severity::Error) {
            return Err(Error::new(warnings));
        }
        if sink.write(&[], &warnings, 0).is_break() {
            return Ok(());
        }
        rows::run(table, program, sink)
    }
}

/// The sample sizes, in bytes, for detecting the layout. The next size is tried while the layout is
/// uncertain, as when a name has no column.
const SAMPLES: [usize; 3] = [1 << 16, 1 << 19, records::LONGEST];

/// What the program needs from a table, and what it adds.
struct Purpose {
    /// The variable names to look for, which help to tell the header from a title row.
    pub names: Vec<String>,
    /// How many of those names must have a column.
    pub required: usize,
    /// The headers of the results. A formula has one only if it is appended.
    pub results: Vec<String>,
}

struct Table<'a> {
    results: Vec<String>,
    records: Records,
    layout: Layout,
    columns: Columns<'a>,
}

impl<'a> Table<'a> {
    fn open(
        mut reader: TextReader,
        file: &str,
        settings: &'a Settings,
        Purpose { names, required, results }: Purpose,
    ) -> Result<Self, Diagnostic> {
        if settings.appends {
            reader.keep_originals();
        }
        let (skipped, mut records, mut layout) =
            (reader.skipped_bytes(), Records::new(reader), None);
        let names: Vec<&str> = names.iter().map(|name| settings.header_of(name)).collect();
        for length in SAMPLES {
            let (sample, is_all) =
                records.peek(length).map_err(|error| Diagnostic::of_io(file, "read", &error))?;
            layout = Layout::find(sample, &names, settings);
            let is_sure = |layout: &Layout| {
                (layout.names_found >= required.max(1).min(names.len())
                    || settings.header.is_some())
                    && layout.has_readings
                    && 2 * layout.body.offset < sample.len()
            };
            let skipped_all = settings.skip.is_some_and(|lines| {
                lines > 0 && Position::after_lines(sample, lines).offset == sample.len()
            });
            layout = layout.filter(|_| !skipped_all);
            if is_all || layout.as_ref().is_some_and(is_sure) {
                break;
            }
        }
        let layout = layout.ok_or_else(|| {
            let message = match (settings.header, settings.skip) {
                (Some(line), skip) if line > skip.unwrap_or(0) => {
                    format!("no header starts on line {line}")
                }
                (_, Some(lines @ 1..)) => {
                    format!("`--skip {lines}` leaves no rows in the first 4 MiB of the table")
                }
                _ => "the table is empty, and has no header".to_owned(),
            };
            problem(file, Code::BadTable, message)
        })?;
        Ok(Self {
            results,
            records,
            columns: Columns::new(file.to_owned(), settings, &layout, skipped),
            layout,
        })
    }

    /// Returns the warnings about how the table was read. `used` has the columns that the program
    /// reads.
    fn warnings(&self, used: &[usize]) -> Vec<Diagnostic> {
        let added = if self.columns.settings.appends { &self.results[..] } else { &[] };
        let mut warnings = self.columns.warnings(used, added, self.layout.rival.as_ref());
        warnings
            .extend(self.layout.preamble.as_ref().map(|rows| self.columns.preamble_warning(rows)));
        warnings
    }
}
