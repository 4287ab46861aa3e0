//! Splits one row of a table into cells.
//!
//! The `csv` crate is not used because it loses rows: it skips blank lines, and reads an unclosed
//! quote as a cell that runs to the end of the file.

use std::ops::Range;

/// The longest line that [`bare_line`] accepts. A longer one goes through `Records::read`, which
/// enforces the length limit.
const LONGEST_BARE: usize = 1 << 16;

/// What separates a table's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// One ASCII character, other than a quote or a line ending.
    Mark(u8),
    /// A run of spaces and tabs.
    Blanks,
}

impl Delimiter {
    pub(super) fn character(self) -> char {
        match self {
            Self::Mark(mark) => mark.into(),
            Self::Blanks => ' ',
        }
    }

    pub(super) fn is(self, byte: u8) -> bool {
        match self {
            Self::Mark(mark) => byte == mark,
            Self::Blanks => is_blank(byte),
        }
    }

    fn ends_cell(self, byte: u8) -> bool {
        self.is(byte) || is_line_end(byte)
    }
}

#[derive(Clone, Copy)]
pub struct Dialect<'a> {
    pub delimiter: Delimiter,
    pub comments: &'a [String],
}

/// The position in the file at which a record starts.
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// The line number, counted from 1.
    pub line: usize,
    pub offset: usize,
}

impl Position {
    pub const START: Self = Self { line: 1, offset: 0 };

    /// Returns the position after the first `lines` lines of a text, or its end. Quotes are
    /// ignored.
    pub fn after_lines(text: &str, lines: usize) -> Self {
        let mut position = Self::START;
        while position.line <= lines && position.offset < text.len() {
            let end = find(text, position.offset, is_line_end);
            position = Self { line: position.line + 1, offset: end + line_end(&text[end..]).len() };
        }
        position
    }
}

#[derive(Clone, Default)]
pub struct Record {
    /// The record as it is written, without its line ending.
    pub text: String,
    pub line_end: &'static str,
    pub position: Position,
    pub is_comment: bool,
    /// The offset of a quote that is never closed. The record then ends with that quote's line.
    pub open_quote: Option<usize>,
    contents: String,
    cells: Vec<Cell>,
}

#[derive(Clone)]
struct Cell {
    written: Range<usize>,
    content: Range<usize>,
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// Returns the line end that a text starts with, if any.
fn line_end(text: &str) -> &'static str {
    // Windows turns CR LF into CR CR LF when it writes to a file that was opened in text mode.
    ["\r\r\n", "\r\n", "\r", "\n"].into_iter().find(|&known| text.starts_with(known)).unwrap_or("")
}

/// Returns the offset of the first wanted byte at or after `start`, or else the text's length.
fn find(text: &str, start: usize, is_wanted: impl Fn(u8) -> bool) -> usize {
    text.as_bytes()[start..]
        .iter()
        .position(|&byte| is_wanted(byte))
        .map_or(text.len(), |at| start + at)
}

/// Returns the offset just past the first quote after `open` that is not doubled.
fn closing_quote(text: &str, open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += text[at..].find('"')? + 1;
        if !text[at..].starts_with('"') {
            return Some(at);
        }
        at += 1;
    }
}

/// Splits the first line into `cells` if it is "bare", and returns its length with the line ending.
///
/// A bare line starts like a number or a word, is not a comment, and has no quotes. This is the
/// fast path, and most lines of a long table take it.
pub fn bare_line<'a>(
    text: &'a str,
    dialect: Dialect<'_>,
    cells: &mut Vec<&'a str>,
) -> Option<usize> {
    let (Delimiter::Mark(mark), &first) = (dialect.delimiter, text.as_bytes().first()?) else {
        return None;
    };
    let is_comment = |prefix: &String| !prefix.is_empty() && text.starts_with(prefix);
    if !(first.is_ascii_alphanumeric() || first == b'-')
        || first == mark
        || dialect.comments.iter().any(is_comment)
    {
        return None;
    }
    cells.clear();
    let mut start = 0;
    for (at, byte) in text.bytes().take(LONGEST_BARE).enumerate() {
        if byte == mark || byte == b'"' || is_line_end(byte) {
            cells.push(&text[start..at]);
            start = at + 1;
            match text.as_bytes()[at..] {
                [b'\n', ..] => return Some(at + 1),
                [b'\r', b'\n', ..] => return Some(at + 2),
                _ if byte != mark => return None,
                _ => {}
            }
        }
    }
    None
}

/// Returns a key that is equal for rows which differ only in quotes, and in empty cells at the end.
pub fn contents_of<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    Vec::from_iter(cells).join("\0").trim_end_matches('\0').to_owned()
}

impl Record {
    /// Parses the record at the start of `text`. Returns false if more text is needed, which never
    /// happens when `is_all` says that `text` runs to the end of the file.
    pub fn read(&mut self, text: &str, is_all: bool, dialect: Dialect<'_>) -> bool {
        self.contents.clear();
        self.cells.clear();
        self.open_quote = None;
        let indent = find(text, 0, |byte| !is_blank(byte));
        let prefix = dialect
            .comments
            .iter()
            .find(|prefix| !prefix.is_empty() && text[indent..].starts_with(&**prefix));
        self.is_comment = prefix.is_some();
        // A comment is split into cells too, since it may be the header.
        let end = match prefix {
            Some(prefix) => {
                let start = indent + prefix.len();
                self.split(&text[..find(text, start, is_line_end)], start, true, dialect.delimiter)
            }
            None => self.split(text, 0, is_all, dialect.delimiter),
        };
        let Some(end) =
            end.filter(|&end| is_all || text.len() - end >= 3 || text[end..].contains('\n'))
        else {
            return false;
        };
        self.line_end = line_end(&text[end..]);
        self.text.clear();
        self.text.push_str(&text[..end]);
        true
    }

    /// Splits the text from `start` into cells. Returns the offset at which the last cell ends, or
    /// `None` if more text is needed.
    fn split(
        &mut self,
        text: &str,
        mut start: usize,
        is_all: bool,
        delimiter: Delimiter,
    ) -> Option<usize> {
        let (bytes, is_aligned) = (text.as_bytes(), delimiter == Delimiter::Blanks);
        loop {
            let first =
                find(text, start, |byte| !is_blank(byte) || (!is_aligned && delimiter.is(byte)));
            if is_aligned {
                start = first;
                if bytes.get(first).is_none_or(|&byte| is_line_end(byte)) {
                    return Some(first);
                }
            }
            let (content, mut plain) = (self.contents.len(), first);
            if bytes.get(first) == Some(&b'"') {
                let close = closing_quote(text, first);
                if close.is_none() && !is_all {
                    return None;
                }
                // If text directly follows the closing quote and a delimiter lies between the
                // quotes, the second quote was probably meant to open another cell.
                let is_paired = |&close: &usize| {
                    let rest = &text[close..find(text, close, |byte| delimiter.ends_cell(byte))];
                    rest.trim().is_empty()
                        || !bytes[first..close].iter().any(|&byte| delimiter.ends_cell(byte))
                };
                let Some(close) = close.filter(is_paired) else {
                    self.open_quote = Some(first);
                    return Some(find(text, first, is_line_end));
                };
                self.contents.push_str(&text[first + 1..close - 1].replace("\"\"", "\""));
                plain = close;
            }
            let end = find(text, plain, |byte| delimiter.ends_cell(byte));
            self.contents.push_str(&text[plain..end]);
            self.cells.push(Cell { written: start..end, content: content..self.contents.len() });
            if bytes.get(end).is_none_or(|&byte| is_line_end(byte)) {
                return Some(end);
            }
            start = end + 1;
        }
    }

    /// Returns the records of a text, from a position on.
    pub fn all_from<'a>(
        text: &'a str,
        mut position: Position,
        dialect: Dialect<'a>,
    ) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let mut record = Self { position, ..Self::default() };
            (position.offset < text.len() && record.read(&text[position.offset..], true, dialect))
                .then(|| {
                    position = record.next_position();
                    record
                })
        })
    }

    pub fn next_position(&self) -> Position {
        let Position { line, offset } = self.position;
        Position {
            line: line + self.lines(),
            offset: offset + self.text.len() + self.line_end.len(),
        }
    }

    pub fn lines(&self) -> usize {
        match self.text.bytes().any(is_line_end) {
            true => 1 + self.text.replace("\r\n", "\n").matches(['\r', '\n']).count(),
            false => 1,
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Returns a cell's trimmed content, or an empty string if the record has too few cells.
    pub fn cell(&self, index: usize) -> &str {
        let content = self.cells.get(index).map_or("", |cell| &self.contents[cell.content.clone()]);
        content.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.cell(index))
    }

    pub fn contents(&self) -> String {
        contents_of(self.cells())
    }

    pub fn is_empty(&self) -> bool {
        self.open_quote.is_none() && self.cells().all(str::is_empty)
    }

    /// Returns the index of the first non-empty cell beyond `width` columns.
    pub fn surplus(&self, width: usize) -> Option<usize> {
        (width..self.len()).find(|&index| !self.cell(index).is_empty())
    }

    /// Returns the byte range of a cell in the record's text.
    pub fn range_of(&self, index: usize) -> Range<usize> {
        self.cells.get(index).map_or(self.text.len()..self.text.len(), |cell| cell.written.clone())
    }

    /// Returns a copy in which a cell is joined to the previous one if `belongs(gap, cell)` is
    /// true, where `gap` is the text between them. Titles in a space-aligned header may contain
    /// spaces.
    pub fn joined(&self, belongs: impl Fn(&str, &str) -> bool) -> Self {
        let mut joined = Self { contents: String::new(), cells: Vec::new(), ..self.clone() };
        for (index, Cell { written, .. }) in self.cells.iter().enumerate() {
            let (start, content) = (joined.contents.len(), self.cell(index));
            match joined.cells.last_mut() {
                None if content.bytes().all(|byte| byte == b'#') => {}
                Some(last) if belongs(&self.text[last.written.end..written.start], content) => {
                    joined.contents.extend([" ", content]);
                    (last.written.end, last.content.end) = (written.end, joined.contents.len());
                }
                _ => {
                    joined.contents.push_str(content);
                    joined.cells.push(Cell {
                        written: written.clone(),
                        content: start..joined.contents.len(),
                    });
                }
            }
        }
        joined
    }
}
