//! Writes a table's results, either alone or appended to each row in the file's own format.

use crate::diagnostic::{Code, Diagnostic};

use super::TextReader;
use super::record::{Delimiter, Record};
use crate::session::problem;

pub struct Output {
    pub appends: bool,
    pub delimiter: Delimiter,
    /// The number of columns in the table, and the number of result columns.
    pub widths: [usize; 2],
    pub bytes: Vec<u8>,
}

impl Output {
    /// Copies text that has no result, such as a title, to the output when appending.
    pub fn copy(&mut self, text: &str, reader: &mut TextReader) {
        reader.copy_original(text, &mut self.bytes);
    }

    pub fn copy_row(&mut self, row: &Record, reader: &mut TextReader) {
        self.copy(&row.text, reader);
        self.copy(row.line_end, reader);
    }

    /// Writes a row's results. `cells` is empty for a row that has none.
    pub fn row(
        &mut self,
        row: &Record,
        cells: &[String],
        decimal: char,
        reader: &mut TextReader,
    ) -> Result<(), Diagnostic> {
        let [width, added] = self.widths;
        if !self.appends {
            // A formula's result is written as it is. A sheet's results form a comma-separated
            // table.
            let cell = |index: usize| cells.get(index).map_or("", String::as_str);
            let listed = |index| quoted(as_cell(cell(index), '.'), Delimiter::Mark(b','));
            let line = if added == 0 {
                cell(0).to_owned()
            } else {
                Vec::from_iter((0..added).map(listed)).join(",")
            };
            self.bytes.extend(line.bytes().chain([b'\n']));
            return Ok(());
        }
        let lacking = if self.delimiter == Delimiter::Blanks || row.open_quote.is_some() {
            0
        } else {
            width.saturating_sub(row.len())
        };
        let mut text = self.delimiter.character().to_string().repeat(lacking);
        for index in 0..added {
            text.push(self.delimiter.character());
            text += &quoted(
                cells.get(index).map_or(String::new(), |cell| as_cell(cell, decimal)),
                self.delimiter,
            );
        }
        // Insert the new cells before any empty cells past the header's last column, which would
        // otherwise push them out of their columns.
        let has_tail = row.len() > width && row.surplus(width).is_none();
        let tail =
            if has_tail { &row.text[row.range_of(width.saturating_sub(1)).end..] } else { "" };
        let (text, tail) = reader.encode(&text).zip(reader.encode(tail)).ok_or_else(|| {
            problem(
                "<standard output>",
                Code::File,
                "the table's encoding cannot hold the new column",
            )
        })?;
        self.copy(&row.text, reader);
        let end = self.bytes.len().saturating_sub(tail.len());
        self.bytes.splice(end..end, text);
        self.copy(row.line_end, reader);
        Ok(())
    }
}

fn quoted(cell: String, delimiter: Delimiter) -> String {
    let is_plain = !cell.bytes().any(|byte| delimiter.is(byte) || b"\"\r\n".contains(&byte));
    match is_plain && !(cell.is_empty() && delimiter == Delimiter::Blanks) {
        true => cell,
        false => format!("\"{}\"", cell.replace('"', "\"\"")),
    }
}

/// Formats a result as a cell. Text that starts with `=`, `+`, `-` or `@` and is not a number gets
/// a leading apostrophe, so that a spreadsheet does not run it as a formula.
fn as_cell(text: &str, decimal: char) -> String {
    if text.ends_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok() {
        return text.replace('.', decimal.encode_utf8(&mut [0; 4]));
    }
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}
