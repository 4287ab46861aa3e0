//! Implements miette's traits for our errors, and renders diagnostics with its screen-reader
//! format.

use std::fmt::Display;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::Excerpt;
use crate::diagnostic::{Diagnostic, Error, wording};

pub(super) fn render(diagnostic: &Diagnostic) -> Option<String> {
    // miette counts columns in bytes and terminal cells, not characters, so format positions here.
    let source = diagnostic.source();
    let mut sentences =
        format!("{}\n    In {}", diagnostic.message(), wording::printable(source.name()));
    for label in diagnostic.labels() {
        let (line, column) = source.line_and_column(label.range.start);
        let place = match &source.text()[label.range()] {
            "" => String::new(),
            text => format!(", at {}", wording::printable(wording::quote(text))),
        };
        sentences += &format!("\n    Line {line}, column {column}{place}: {}", label.message());
    }
    let mut narration =
        miette::MietteDiagnostic::new(sentences).with_code(diagnostic.code().as_str());
    narration.severity = miette::Diagnostic::severity(diagnostic);
    narration.help = diagnostic.help().map(str::to_owned);
    let mut text = String::new();
    miette::NarratableReportHandler::new().render_report(&mut text, &narration).ok()?;
    Some(text)
}

impl Diagnostic {
    fn excerpt(&self) -> &Excerpt {
        self.0.excerpt.get_or_init(|| Excerpt::new(self))
    }
}

/// Gives miette the excerpt, not the source, because it panics on a label far along a long line.
impl SourceCode for Diagnostic {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let excerpt = self.excerpt();
        let contents = excerpt.text.read_span(span, lines_before, lines_after)?;
        Ok(Box::new(MietteSpanContents::new_named(
            wording::printable(self.source().name()),
            contents.data(),
            *contents.span(),
            contents.line() + excerpt.first_line - 1,
            contents.column(),
            contents.line_count(),
        )))
    }
}

impl miette::Diagnostic for Diagnostic {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.code()))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(if self.is_error() { miette::Severity::Error } else { miette::Severity::Warning })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.help()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let labels = self.labels().iter().zip(&self.excerpt().labels).enumerate();
        Some(Box::new(labels.map(|(index, (label, range))| {
            let message = Some(label.message().to_owned());
            match index {
                0 => LabeledSpan::new_primary_with_span(message, range.clone()),
                _ => LabeledSpan::new_with_span(message, range.clone()),
            }
        })))
    }
}

impl miette::Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        miette::Diagnostic::code(self.first())
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        miette::Diagnostic::help(self.first())
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.first())
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        miette::Diagnostic::labels(self.first())
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        let others = self.diagnostics().iter().filter(|other| !std::ptr::eq(*other, self.first()));
        Some(Box::new(others.map(|other| other as &dyn miette::Diagnostic)))
    }
}
