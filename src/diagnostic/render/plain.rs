//! Renders a diagnostic with codespan-reporting.

use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::files::{Error, Files, SimpleFile};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{Chars, Config, emit_to_write_style};

use super::Excerpt;
use crate::diagnostic::{Diagnostic, wording};

pub(super) fn render(diagnostic: &Diagnostic, color: bool) -> Option<String> {
    let primary = diagnostic.labels().first()?;
    let excerpt = Excerpt::new(diagnostic);
    let file = Window {
        file: SimpleFile::new(wording::printable(diagnostic.source().name()), excerpt.text),
        first_line: excerpt.first_line,
        column: diagnostic.source().line_and_column(primary.range.start).1,
    };
    let labels = diagnostic.labels().iter().zip(excerpt.labels).enumerate();
    let labels = labels.map(|(index, (label, range))| {
        let style = if index == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
        Label::new(style, (), range).with_message(label.message())
    });
    let severity =
        if diagnostic.is_error() { codespan::Severity::Error } else { codespan::Severity::Warning };
    let report = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code())
        .with_message(diagnostic.message())
        .with_labels_iter(labels)
        .with_notes_iter(diagnostic.help().map(|help| format!("help: {help}")));

    let mut drawn = if color { Buffer::ansi() } else { Buffer::no_color() };
    let config = Config { chars: Chars::ascii(), ..Config::default() };
    emit_to_write_style(&mut drawn, &config, &file, &report).ok()?;
    let drawn = String::from_utf8(drawn.into_inner()).ok()?;
    Some(drawn.lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
}

/// An excerpt that reports the real file's line numbers, and the primary label's real column.
struct Window {
    file: SimpleFile<String, String>,
    first_line: usize,
    column: usize,
}

impl<'a> Files<'a> for Window {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, Error> {
        Ok(self.file.name().clone())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.file.source())
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        self.file.line_index((), offset)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, Error> {
        self.file.line_range((), line)
    }

    fn line_number(&'a self, (): (), line: usize) -> Result<usize, Error> {
        Ok(self.first_line + line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.column)
    }
}
