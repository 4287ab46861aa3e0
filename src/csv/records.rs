//! A table's file, as a stream of records.

use std::io::{self, BufRead};

use super::TextReader;
use super::record::{Dialect, Place, Record, bare_line};

/// The longest row, and the furthest that a quote's partner is looked for.
pub const LONGEST: usize = 1 << 22;
/// Empty rows that go on for longer than this are not taken for the file's end.
const LONGEST_EMPTY_END: usize = 1 << 26;

pub struct Records {
    pub reader: TextReader,
    buffer: String,
    /// Where `place` is in the buffer.
    start: usize,
    place: Place,
    is_all: bool,
    /// The offset of the next thing in a cell, once it has been looked for.
    next_content: usize,
}

impl Records {
    pub fn new(reader: TextReader) -> Self {
        let place = Place::START;
        Self { reader, buffer: String::new(), start: 0, place, is_all: false, next_content: 0 }
    }

    fn ahead(&self) -> &str {
        &self.buffer[self.start..]
    }

    /// Reads on, until there are this many bytes ahead or no more.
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

    /// The whole lines of about this many bytes, and whether that is the rest of the file.
    pub fn peek(&mut self, length: usize) -> io::Result<(&str, bool)> {
        self.fill(length)?;
        let last_end = self.ahead().rfind(['\r', '\n']).filter(|_| !self.is_all);
        Ok((last_end.map_or(self.ahead(), |end| &self.ahead()[..=end]), self.is_all))
    }

    /// Passes over text that has been peeked at, and gives it.
    pub fn skip_to(&mut self, place: Place) -> String {
        let skipped = self.ahead()[..place.offset - self.place.offset].to_owned();
        (self.start, self.place) = (self.start + skipped.len(), place);
        skipped
    }

    /// False at the end of the file.
    pub fn read(&mut self, record: &mut Record, dialect: Dialect<'_>) -> io::Result<bool> {
        while !record.read(self.ahead(), self.is_all || self.ahead().len() > 2 * LONGEST, dialect) {
            self.fill(2 * self.ahead().len() + 1)?;
        }
        if record.text.len() > LONGEST {
            let problem =
                format!("the row at line {} is longer than {LONGEST} bytes", self.place.line);
            return Err(io::Error::new(io::ErrorKind::InvalidData, problem));
        }
        let is_there = !self.ahead().is_empty();
        record.place = self.place;
        self.place = record.next_place();
        self.start += self.place.offset - record.place.offset;
        Ok(is_there)
    }

    /// Passes over the rows that `take` accepts, for as long as they are [bare](bare_line) and have
    /// been read from the file. It gets their cells.
    pub fn take_bare(&mut self, dialect: Dialect<'_>, mut take: impl FnMut(&[&str]) -> bool) {
        let mut cells = Vec::new();
        while let Some(length) = bare_line(&self.buffer[self.start..], dialect, &mut cells)
            && take(&cells)
        {
            self.start += length;
            self.place = Place { line: self.place.line + 1, offset: self.place.offset + length };
        }
    }

    /// Whether only empty rows are left.
    pub fn is_at_empty_end(&mut self, dialect: Dialect<'_>) -> io::Result<bool> {
        let is_content =
            |byte: u8| !(byte.is_ascii_whitespace() || byte == b'"' || dialect.delimiter.is(byte));
        while self.next_content < self.place.offset {
            let length = self.ahead().len();
            match self.ahead().bytes().position(is_content) {
                Some(at) => self.next_content = self.place.offset + at,
                None if self.is_all => self.next_content = usize::MAX,
                None if length > LONGEST_EMPTY_END => {
                    self.next_content = self.place.offset + length
                }
                None => self.fill(2 * length + 1)?,
            }
        }
        Ok(self.next_content == usize::MAX)
    }
}
