//! Reads formulas, one per line.

use std::io::{self, BufRead, Read};
use std::path::Path;
use std::sync::Arc;

use exprloom::csv::{TextEncoding, TextReader};
use exprloom::{Diagnostic, Language, Source};

use super::outcome::Outcome;
use super::{files, paths};

/// A reader of the formulas in a text whose lines end in LF, CRLF or CR.
pub struct Lines<R> {
    reader: R,
    pub name: Arc<str>,
    has_comments: bool,
    /// True for cexpr, where the whole file is a single program.
    is_one_program: bool,
    max_length: usize,
    number: usize,
    offset: usize,
    after_return: bool,
}

impl Lines<TextReader> {
    pub fn open(
        path: &Path,
        encoding: Option<TextEncoding>,
        language: Language,
        max_length: usize,
    ) -> Outcome<Self> {
        let reader = files::open_text(path, encoding)?;
        Ok(Self { offset: reader.skipped_bytes(), ..Self::new(reader, path, language, max_length) })
    }
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R, path: &Path, language: Language, max_length: usize) -> Self {
        let has_comments = matches!(language, Language::Mep | Language::EmExpr | Language::Tcl);
        let name = paths::name_of(path).into();
        Self {
            reader,
            name,
            has_comments,
            is_one_program: language == Language::CExpr,
            max_length,
            number: 0,
            offset: 0,
            after_return: false,
        }
    }

    pub fn next(&mut self) -> Outcome<Option<Source>> {
        if self.is_one_program {
            self.number += 1;
            return (self.number == 1).then(|| self.whole()).transpose();
        }
        while let Some((line, offset)) =
            self.read().map_err(|error| Diagnostic::of_io(&self.name, "read", &error))?
        {
            let line = String::from_utf8_lossy(&line);
            let content = line.trim();
            let overlong = line.len() > self.max_length;
            if (overlong || !content.is_empty()) && !(self.has_comments && content.starts_with('#'))
            {
                return Ok(Some(
                    Source::from(&*line).named(self.name.clone()).starting_at(self.number, offset),
                ));
            }
        }
        Ok(None)
    }

    /// Reads all the lines as one text. Comments are replaced by spaces, so byte offsets stay the
    /// same.
    pub fn whole(&mut self) -> Outcome<Source> {
        let mut bytes = Vec::new();
        let read = self
            .reader
            .by_ref()
            .take(self.max_length.saturating_add(8) as u64)
            .read_to_end(&mut bytes);
        read.map_err(|error| Diagnostic::of_io(&self.name, "read", &error))?;
        for line in bytes.split_mut(|byte| matches!(byte, b'\n' | b'\r')) {
            if self.has_comments && line.trim_ascii_start().starts_with(b"#") {
                line.fill(b' ');
            }
        }
        let source = Source::from(&*String::from_utf8_lossy(&bytes)).named(self.name.clone());
        Ok(files::with_line_feeds(&source).starting_at(1, self.offset))
    }

    /// Reads a line, and returns it with its offset. An overlong line is cut just past the limit,
    /// so that the caller can still tell that it is too long.
    fn read(&mut self) -> io::Result<Option<(Vec<u8>, usize)>> {
        if std::mem::take(&mut self.after_return) && self.reader.fill_buf()?.starts_with(b"\n") {
            self.reader.consume(1);
            self.offset += 1;
        }
        let (mut line, start) = (Vec::new(), self.offset);
        self.number += 1;
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok((self.offset > start).then_some((line, start)));
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let room = self.max_length.saturating_add(8).saturating_sub(line.len());
            line.extend_from_slice(&buffer[..end.unwrap_or(buffer.len()).min(room)]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            self.offset += used;
            if end.is_some() {
                return Ok(Some((line, start)));
            }
        }
    }
}
