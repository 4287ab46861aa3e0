//! Calculates a table row by row, and keeps each result aligned with its row.

use super::connect::{Connected, Results};
use super::hashes::Hashed;
use super::numbers::starts_as_number;
use super::output::Output;
use super::record::{Dialect, Record, contents_of};
use super::sink::Problems;
use super::{Sink, Table};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::session::problem;

/// Buffered results are written once they exceed this many bytes.
const BATCH: usize = 1 << 15;

/// The result of a step. An error stops the whole table.
type Outcome = Result<(), Diagnostic>;

struct Run<'a> {
    table: Table<'a>,
    program: Connected,
    used: Vec<usize>,
    output: Output,
    problems: Problems,
    sink: &'a mut dyn Sink,
    /// True once the sink has asked to stop.
    is_stopped: bool,
    has_warned_of_hash: bool,
    has_warned_of_heading: bool,
}

pub(super) fn run<'a>(
    table: Table<'a>,
    program: Connected,
    sink: &'a mut dyn Sink,
) -> Result<(), Error> {
    let output = Output {
        appends: table.columns.settings.appends,
        delimiter: table.layout.delimiter,
        widths: [table.layout.width, table.results.len()],
        bytes: Vec::new(),
    };
    let mut run = Run {
        table,
        used: program.columns(),
        program,
        output,
        problems: Problems::default(),
        sink,
        is_stopped: false,
        has_warned_of_hash: false,
        has_warned_of_heading: false,
    };
    let outcome = run.head().and_then(|()| run.body());
    run.problems.finish(&run.table.columns.file);
    run.flush();
    Ok(outcome?)
}

impl Run<'_> {
    fn head(&mut self) -> Outcome {
        let Table { records, layout, results, .. } = &mut self.table;
        let (header, output) = (&layout.header, &mut self.output);
        if output.appends {
            output.bytes.extend(records.reader.byte_order_mark());
        }
        let titles = records.skip_to(header.position);
        output.copy(&titles, &mut records.reader);
        if !header.text.is_empty() {
            records.skip_to(header.next_position());
        }
        let has_header = if output.appends { !header.text.is_empty() } else { !results.is_empty() };
        if has_header {
            output.row(header, results, '.', &mut records.reader)?;
        }
        let skipped = records.skip_to(layout.body);
        output.copy(&skipped, &mut records.reader);
        Ok(())
    }

    fn body(&mut self) -> Outcome {
        let (settings, file) = (self.table.columns.settings, self.table.columns.file.clone());
        let dialect =
            Dialect { delimiter: self.table.layout.delimiter, comments: &settings.comments };
        let unreadable = |error| Diagnostic::of_io(&file, "read", &error);
        let (mut row, encoding) = (Record::default(), self.table.records.reader.encoding());
        while !self.is_stopped && self.table.records.read(&mut row, dialect).map_err(unreadable)? {
            let is_blank_line = row.len() <= 1 && self.table.layout.width > 1;
            let is_spacing = row.is_empty()
                && (is_blank_line
                    || self.table.records.is_at_empty_end(dialect).map_err(unreadable)?);
            let is_units = row.position.offset < self.table.layout.data_start;
            if row.is_comment
                || is_spacing
                || self.is_hashed_out(&row)
                || (is_units && !self.output.appends)
            {
                self.output.copy_row(&row, &mut self.table.records.reader);
            } else if !is_units && self.is_heading(&row) {
                self.repeat_heading(&row)?;
            } else {
                let cells = if is_units || row.is_empty() { Vec::new() } else { self.cells(&row)? };
                let decimal = self.table.columns.decimal.character();
                self.output.row(&row, &cells, decimal, &mut self.table.records.reader)?;
            }
            if !is_units && !self.output.appends && self.program.has_bare_results() {
                self.bare_rows(dialect);
            }
            if self.output.bytes.len() > BATCH {
                self.flush();
            }
        }
        let reader = &mut self.table.records.reader;
        reader.copy_padding(&mut self.output.bytes);
        if reader.encoding() != encoding
            && self.output.appends
            && !self.table.results.concat().is_ascii()
        {
            let message = format!(
                "the new header was written in UTF-8, but the table proved to be in {}",
                reader.encoding().name()
            );
            self.note(
                problem(&file, Code::DoubtfulTable, message)
                    .with_help("name the encoding with `--encoding`"),
            );
        }
        Ok(())
    }

    /// Calculates the following rows on the fast path, while they produce a result and no
    /// diagnostic.
    fn bare_rows(&mut self, dialect: Dialect<'_>) {
        let Table { records, columns, layout, .. } = &mut self.table;
        // A repeated setting such as `Probe,10` would produce a result, so check for it here. A
        // repeated header has no numbers, and so leaves the fast path anyway.
        let may_be_heading = |cells: &[&str]| {
            layout.headings.len() > 1
                && !starts_as_number(cells[0])
                && layout.headings.contains(&contents_of(cells.iter().map(|cell| cell.trim())))
        };
        records.take_bare(dialect, |cells| {
            cells.len() == layout.width
                && !may_be_heading(cells)
                && !self.used.iter().any(|&column| columns.settings.is_missing(cells[column]))
                && self.program.calculate_bare(cells, &mut columns.decimal)
        });
        self.program.write_bare(&mut self.output.bytes);
    }

    fn is_heading(&self, row: &Record) -> bool {
        let layout = &self.table.layout;
        (!starts_as_number(row.cell(0)) || row.cell(0) == layout.header.cell(0))
            && layout.headings.contains(&row.contents())
    }

    /// Skips a row that repeats the header, a title or the units, and warns the first time.
    fn repeat_heading(&mut self, row: &Record) -> Outcome {
        let Table { records, layout, results, columns, .. } = &mut self.table;
        if self.output.appends && row.contents() == layout.header.contents() {
            self.output.row(row, results, '.', &mut records.reader)?;
        } else {
            self.output.copy_row(row, &mut records.reader);
        }
        if !std::mem::replace(&mut self.has_warned_of_heading, true) {
            let message = format!(
                "row {} repeats the top of the table, and is skipped, as are later ones that do",
                row.position.line
            );
            let warning = columns.problem(row, Code::DoubtfulTable, message);
            self.note(warning.with_label(0..row.text.len(), "gets no result").with_help(
                "a log may restart here; the rows below are calculated as if it went on",
            ));
        }
        Ok(())
    }

    fn is_hashed_out(&mut self, row: &Record) -> bool {
        let hashed = self.table.layout.hashes.judge(row, self.table.layout.width);
        let fate = match hashed {
            Hashed::No | Hashed::Remark => return hashed == Hashed::Remark,
            Hashed::LikelyComment => "skipped",
            Hashed::LikelyData => "calculated",
        };
        if !std::mem::replace(&mut self.has_warned_of_hash, true) {
            let message = format!(
                "row {} is {fate}, as are later ones that start with `#`",
                row.position.line
            );
            let warning = self.table.columns.problem(row, Code::DoubtfulTable, message);
            self.note(warning.with_label(0..row.text.len(), "a row, or a comment").with_help(
                "pass `--comment '#'` to skip such lines, or `--comment ''` to calculate them",
            ));
        }
        hashed == Hashed::LikelyComment
    }

    /// Returns a row's result cells, and records its problems. Fails only on a problem that makes
    /// all later rows unreliable.
    fn cells(&mut self, row: &Record) -> Result<Vec<String>, Diagnostic> {
        match self.results(row) {
            Ok(Results { cells, mut warnings }) => {
                warnings.extend(self.table.columns.swallowed_rows(row));
                let errors_before = self.problems.errors;
                warnings.into_iter().for_each(|warning| self.note(warning));
                Ok(if self.problems.errors > errors_before { Vec::new() } else { cells })
            }
            Err(problem) if problem.code() == Code::BadTable => Err(problem),
            Err(problem) => {
                self.note(problem);
                Ok(Vec::new())
            }
        }
    }

    fn results(&mut self, row: &Record) -> Result<Results, Diagnostic> {
        let columns = &mut self.table.columns;
        columns.check_shape(row)?;
        match self.used.iter().any(|&column| columns.settings.is_missing(row.cell(column))) {
            true => Ok(Results::default()),
            false => self.program.calculate(row, columns),
        }
    }

    fn note(&mut self, problem: Diagnostic) {
        self.problems.note(problem, self.sink);
    }

    fn flush(&mut self) {
        let (bytes, problems) = (&mut self.output.bytes, &mut self.problems.waiting);
        let bytes_read = self.table.records.reader.bytes_read;
        self.is_stopped =
            self.is_stopped || self.sink.write(bytes, problems, bytes_read).is_break();
        bytes.clear();
        problems.clear();
    }
}
