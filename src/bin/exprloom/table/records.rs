//! A CSV file's records, each with the exact text that it came from.

use std::io::{self, BufRead};

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

/// A quote that is never closed would otherwise take the whole file into memory.
pub const LONGEST: usize = 1 << 22;

#[derive(Default)]
pub struct Record {
    /// With any blank lines before it, and the first character of its line end.
    raw: Vec<u8>,
    unquoted: Vec<u8>,
    /// Where each cell ends, in `unquoted` and in `raw`.
    ends: Vec<(usize, usize)>,
    /// Of its first cell.
    pub line: usize,
    pub offset: usize,
}

impl Record {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Without the white space around it; empty if the record is too short to have it.
    pub fn cell(&self, index: usize) -> &str {
        let Some(&(end, _)) = self.ends.get(index) else { return "" };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before].0);
        str::from_utf8(&self.unquoted[start..end])
            .unwrap_or_default()
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.cell(index))
    }

    pub fn is_blank(&self) -> bool {
        self.cells().all(str::is_empty)
    }

    /// The line ends before it, its own text, and the line end after it.
    pub fn parts(&self) -> [&str; 3] {
        let raw = str::from_utf8(&self.raw).unwrap_or_default();
        let (before, rest) = raw.split_at(raw.len() - raw.trim_start_matches(['\r', '\n']).len());
        let (own, after) = rest.split_at(rest.trim_end_matches(['\r', '\n']).len());
        [before, own, after]
    }

    /// Where a cell is in the record's own text.
    pub fn range_of(&self, index: usize) -> std::ops::Range<usize> {
        let [before, own, _] = self.parts();
        let end_of =
            |index: usize| self.ends.get(index).map_or(own.len(), |&(_, end)| end - before.len());
        let start = index.checked_sub(1).map_or(0, end_of).min(own.len());
        start..if index + 1 < self.len() { end_of(index) - 1 } else { own.len() }
    }
}

pub struct Records<R> {
    pub input: R,
    reader: Reader,
    line: usize,
    offset: usize,
    after_return: bool,
}

impl<R: BufRead> Records<R> {
    pub fn new(input: R, delimiter: u8) -> Self {
        Self {
            input,
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
            line: 1,
            offset: 0,
            after_return: false,
        }
    }

    /// False at the end of the file. The record then has no cells, but holds any last line ends.
    pub fn read(&mut self, record: &mut Record) -> io::Result<bool> {
        record.raw.clear();
        record.ends.clear();
        let mut length = 0;
        loop {
            if record.unquoted.len() - length < 64 {
                record.unquoted.resize(2 * length + 128, 0);
            }
            let input = self.input.fill_buf()?;
            let (result, read, written) =
                self.reader.read_field(input, &mut record.unquoted[length..]);
            record.raw.extend_from_slice(&input[..read]);
            self.input.consume(read);
            length += written;
            if record.raw.len() > LONGEST {
                let problem = format!(
                    "the row at line {} is longer than {LONGEST} bytes; is a quote left open?",
                    self.line
                );
                return Err(io::Error::new(io::ErrorKind::InvalidData, problem));
            }
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::End => break,
                ReadFieldResult::Field { record_end } => {
                    record.ends.push((length, record.raw.len()));
                    if record_end {
                        break;
                    }
                }
            }
        }
        let blank = record.raw.iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        self.pass(&record.raw[..blank]);
        (record.line, record.offset) = (self.line, self.offset);
        self.pass(&record.raw[blank..]);
        Ok(record.len() > 0)
    }

    fn pass(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.line += usize::from(byte == b'\r' || (byte == b'\n' && !self.after_return));
            self.after_return = byte == b'\r';
        }
        self.offset += bytes.len();
    }
}
