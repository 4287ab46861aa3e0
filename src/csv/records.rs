//! Reads a table's file as a stream of records.

use std::io::{self, BufRead};

use super::TextReader;
use super::record::{Dialect, Position, Record, bare_line};

/// The maximum length of a row in bytes, which also bounds the search for a closing quote.
pub const LONGEST: usize = 1 << 22;
/// The maximum number of bytes to look ahead when checking that only empty rows remain.
const LONGEST_EMPTY_END: usize = 1 << 26;

pub struct Records {
    pub reader: TextReader,
    buffer: String,
    /// The offset in the buffer at which the next record starts.
    start: usize,
    position: Position,
    is_all: bool,
    /// The file offset of the next byte of cell content, cached by `is_at_empty_end`.
    next_content: usize,
}

impl Records {
    pub fn new(reader: TextReader) -> Self {
        let position = Position::START;
        Self { reader, buffer: String::new(), start: 0, position, is_all: false, next_content: 0 }
    }

    fn ahead(&self) -> &str {
        &self.buffer[self.start..]
    }

    /// Reads until the buffer holds `length` unconsumed bytes, or the file ends.
    fn fill(&mut self, length: usize) -> io::Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        while self.buffer.len() < length && !self.is_all {
            let more = self.reader.fill_buf()?;
            match str::from_utf8(more) {
                Ok(text) => self.buffer.push_str(text),
                Err(_) => self.buffer.push_str(&String::from_utf8_lossy(more)),
            }
            let read = more.len();
            self.reader.consume(read);
            self.is_all = read == 0;
        }
        Ok(())
    }

    /// Returns about `length` bytes of whole lines without consuming them, and whether they reach
    /// the end of the file.
    pub fn peek(&mut self, length: usize) -> io::Result<(&str, bool)> {
        self.fill(length)?;
        let last_end = self.ahead().rfind(['\r', '\n']).filter(|_| !self.is_all);
        Ok((last_end.map_or(self.ahead(), |end| &self.ahead()[..=end]), self.is_all))
    }

    /// Consumes text that `peek` has buffered, up to a position, and returns that text.
    pub fn skip_to(&mut self, position: Position) -> String {
        let skipped = self.ahead()[..position.offset - self.position.offset].to_owned();
        (self.start, self.position) = (self.start + skipped.len(), position);
        skipped
    }

    /// Reads the next record. Returns false at the end of the file.
    pub fn read(&mut self, record: &mut Record, dialect: Dialect<'_>) -> io::Result<bool> {
        while !record.read(self.ahead(), self.is_all || self.ahead().len() > 2 * LONGEST, dialect) {
            self.fill(2 * self.ahead().len() + 1)?;
        }
        if record.text.len() > LONGEST {
            let problem =
                format!("the row at line {} is longer than {LONGEST} bytes", self.position.line);
            return Err(io::Error::new(io::ErrorKind::InvalidData, problem));
        }
        let is_there = !self.ahead().is_empty();
        record.position = self.position;
        self.position = record.next_position();
        self.start += self.position.offset - record.position.offset;
        Ok(is_there)
    }

    /// Passes the cells of each buffered [bare](bare_line) row to `take`, and consumes the row.
    /// Stops at the first row that is not bare, or that `take` rejects.
    pub fn take_bare(&mut self, dialect: Dialect<'_>, mut take: impl FnMut(&[&str]) -> bool) {
        let mut cells = Vec::new();
        while let Some(length) = bare_line(&self.buffer[self.start..], dialect, &mut cells)
            && take(&cells)
        {
            self.start += length;
            self.position =
                Position { line: self.position.line + 1, offset: self.position.offset + length };
        }
    }

    /// Returns true if only empty rows remain.
    pub fn is_at_empty_end(&mut self, dialect: Dialect<'_>) -> io::Result<bool> {
        let is_content =
            |byte: u8| !(byte.is_ascii_whitespace() || byte == b'"' || dialect.delimiter.is(byte));
        while self.next_content < self.position.offset {
            let length = self.ahead().len();
            match self.ahead().bytes().position(is_content) {
                Some(at) => self.next_content = self.position.offset + at,
                None if self.is_all => self.next_content = usize::MAX,
                None if length > LONGEST_EMPTY_END => {
                    self.next_content = self.position.offset + length
                }
                None => self.fill(2 * length + 1)?,
            }
        }
        Ok(self.next_content == usize::MAX)
    }
}
