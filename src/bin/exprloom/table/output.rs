//! A table's results: one a line, or appended to each row as the file writes its own cells.

use std::io::{self, IsTerminal};
use std::path::Path;

use exprloom::{Code, Diagnostic};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::records::Record;
use crate::console::{Console, count};
use crate::outcome::{self, Outcome};
use crate::text::TextReader;

/// Past this many rows with a problem, the rest are only counted.
const MOST_PROBLEMS: usize = 100;

pub struct Output<'a> {
    /// The new column's name.
    append: Option<&'a str>,
    delimiter: char,
    width: usize,
    text: String,
    problems: Vec<Diagnostic>,
    problem_count: usize,
    has_begun: bool,
    progress: ProgressBar,
}

impl<'a> Output<'a> {
    pub fn new(append: Option<&'a str>, delimiter: u8, width: usize, path: &Path) -> Self {
        let size = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        let (progress, template) = match size {
            _ if !io::stderr().is_terminal() => (ProgressBar::hidden(), ""),
            Some(size) => (ProgressBar::new(size), "{wide_bar} {percent}%, {eta} left"),
            None => (ProgressBar::new_spinner(), "{spinner} {bytes} read"),
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let progress = progress.with_style(style).with_finish(ProgressFinish::AndClear);
        let (text, problems) = (String::new(), Vec::new());
        Self {
            append,
            delimiter: delimiter.into(),
            width,
            text,
            problems,
            problem_count: 0,
            has_begun: false,
            progress,
        }
    }

    /// A title or a blank row, which has no result.
    pub fn copy(&mut self, record: &Record) {
        if self.append.is_some() {
            self.text.extend(record.parts());
        }
    }

    pub fn header(&mut self, record: &Record) {
        if let Some(name) = self.append {
            self.extend(record, &defused(name));
        }
    }

    pub fn row(&mut self, record: &Record, result: Result<String, Diagnostic>, decimal: char) {
        let result = result.unwrap_or_else(|problem| {
            self.problem_count += 1;
            self.problems.extend((self.problem_count <= MOST_PROBLEMS).then_some(problem));
            String::new()
        });
        let is_number =
            result.ends_with(|c: char| c.is_ascii_digit()) && result.parse::<f64>().is_ok();
        match self.append {
            None => self.text.extend([&result, "\n"]),
            Some(_) if is_number => {
                self.extend(record, &result.replace('.', decimal.encode_utf8(&mut [0; 4])))
            }
            Some(_) => self.extend(record, &defused(&result)),
        }
    }

    fn extend(&mut self, record: &Record, cell: &str) {
        let [before, mut own, after] = record.parts();
        // Empty cells past the header's end would push the new one out of its column.
        let surplus = (self.width..record.len()).all(|index| record.cell(index).is_empty())
            && record.len() > self.width;
        let mut tail = "";
        if surplus {
            (own, tail) = own.split_at(record.range_of(self.width - 1).end);
        }
        self.text.extend([before, own]);
        self.text.extend(std::iter::repeat_n(
            self.delimiter,
            1 + self.width.saturating_sub(record.len()),
        ));
        if cell.contains([self.delimiter, '"', '\r', '\n']) {
            self.text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
        } else {
            self.text.push_str(cell);
        }
        self.text.extend([tail, after]);
    }

    pub fn flush(&mut self, reader: &TextReader, console: &mut Console) -> Outcome {
        let (text, problems) = (std::mem::take(&mut self.text), std::mem::take(&mut self.problems));
        let bytes = match self.append {
            Some(_) => reader.encode(&text).ok_or_else(|| {
                outcome::problem(
                    "<standard output>",
                    Code::File,
                    "the table's encoding cannot hold the new column",
                )
            })?,
            None => text.into_bytes(),
        };
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let mark = if is_first && self.append.is_some() { reader.byte_order_mark() } else { &[] };
        self.progress.set_position(reader.bytes_read);
        let mut write = || {
            console.write(mark)?;
            console.write(&bytes)?;
            console.report(&problems);
            console.flush()
        };
        if io::stdout().is_terminal() || !problems.is_empty() {
            self.progress.suspend(write)
        } else {
            write()
        }
    }

    pub fn finish(self, file: &str, console: &mut Console) {
        self.progress.finish_and_clear();
        if let rest @ 1.. = self.problem_count.saturating_sub(MOST_PROBLEMS) {
            console.report(&[outcome::problem(
                file,
                Code::Omitted,
                format!("{} with a problem, and no result", count(rest, "more row")),
            )]);
        }
    }
}

/// A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe
/// comes first.
fn defused(cell: &str) -> String {
    let is_formula =
        cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{cell}") } else { cell.to_owned() }
}
