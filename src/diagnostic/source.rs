//! The text that a diagnostic points into.

use std::ops::Range;
use std::sync::Arc;

/// A formula's text, and where it came from. A `&str` or a `String` converts to one.
///
/// ```
/// use exprloom::{Formula, Language, Source};
///
/// let source = Source::from("2 +").named("rates.mep").starting_at(7, 120);
/// let error = Formula::parse(Language::Mep, source).unwrap_err();
/// assert!(error.to_string().starts_with("rates.mep:7:3: "));
/// ```
#[derive(Clone, Debug, Eq)]
pub struct Source {
    text: Arc<str>,
    name: Option<Arc<str>>,
    first_line: usize,
    offset: usize,
    /// The whole file, if this text is one statement of it.
    whole: Option<Arc<Self>>,
}

impl Source {
    /// Names the file. The default is `<formula>`.
    #[must_use]
    pub fn named(mut self, name: impl Into<Arc<str>>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Sets the line (counted from 1) and the byte offset at which the text starts in its file.
    #[must_use]
    pub fn starting_at(mut self, line: usize, offset: usize) -> Self {
        (self.first_line, self.offset, self.whole) = (line.max(1), offset, None);
        self
    }

    /// Returns the text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Returns the file's name.
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("<formula>")
    }

    /// Returns the byte offset of the text in its file.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Replaces CR with LF in a text whose lines end in CR alone. All byte offsets stay the same.
    pub(crate) fn with_line_feeds(self) -> Self {
        match self.text.contains('\r') && !self.text.contains('\n') {
            true => Self { text: self.text.replace('\r', "\n").into(), ..self },
            false => self,
        }
    }

    /// Creates the source of a statement that starts at byte `start` and zero-based `line` of
    /// `whole`. Its diagnostics are shown in `whole`.
    pub(crate) fn part(whole: &Arc<Self>, text: &str, start: usize, line: usize) -> Self {
        Self {
            text: text.into(),
            name: whole.name.clone(),
            first_line: whole.first_line + line,
            offset: whole.offset + start,
            whole: Some(whole.clone()),
        }
    }

    /// Returns the file that this statement is part of, and the statement's offset in it.
    pub(crate) fn whole(&self) -> Option<(&Self, usize)> {
        self.whole.as_deref().map(|whole| (whole, self.offset - whole.offset))
    }

    /// Returns the line and column of a byte offset, both counted from 1. Columns count characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..floor_boundary(&self.text, offset)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = self.first_line + before.bytes().filter(|&byte| byte == b'\n').count();
        (line, before[line_start..].chars().count() + 1)
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.first_line, self.offset) == (&other.name, other.first_line, other.offset)
            // Compare pointers first, since `Arc<str>` reads the whole text even to compare it with
            // itself.
            && (Arc::ptr_eq(&self.text, &other.text) || self.text == other.text)
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Self {
        Self { text: text.into(), name: None, first_line: 1, offset: 0, whole: None }
    }
}

impl From<&String> for Source {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Source {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

/// Returns the last character boundary at or before `offset`.
pub(crate) fn floor_boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// A range of bytes in a formula. The length limit keeps formulas below 4 GiB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// Returns the empty span at `offset`.
    pub(crate) fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    pub(crate) fn end(self) -> usize {
        self.end as usize
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub(crate) fn shifted(self, by: usize) -> Self {
        Self { start: self.start + by as u32, end: self.end + by as u32 }
    }

    /// Returns the smallest span that covers both spans.
    pub(crate) fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    #[inline]
    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.start()..self.end()]
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Self {
        span.start()..span.end()
    }
}
