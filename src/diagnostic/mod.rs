//! One diagnostic type for every stage, its codes and its renderers.

mod code;
mod error;
mod files;
mod fix;
pub(crate) mod lookalikes;
mod remedy;
mod render;
mod report;
mod source;
pub(crate) mod wording;

use std::fmt;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

pub(crate) use code::Allowed;
pub use code::Code;
pub use error::Error;
pub(crate) use files::Files;
pub use fix::Fix;
pub use remedy::{Limit, Remedy};
pub use render::Format;
pub(crate) use report::Report;
pub use source::Source;
pub(crate) use source::{Span, floor_boundary};

/// Whether a [`Diagnostic`] stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// There is no result.
    Error,
    /// There is a result, but it may not be the one that was meant.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// A range of the source text, and a message to show there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    range: Range<usize>,
    message: String,
}

impl Label {
    /// Returns the byte range in the source text. Both ends are on character boundaries.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Returns the label's short message, which may be empty.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// One error or warning. It owns its source text.
///
/// It displays on one line, as `file:line:column: error[E0203]: message`; see
/// [`render`](Self::render) for the other forms.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

/// The error that a caller-supplied function returned.
#[derive(Clone, Debug)]
struct Cause(Arc<dyn std::error::Error + Send + Sync>);

// A `Cause` is only ever read, so a panic cannot leave it half changed.
impl UnwindSafe for Cause {}
impl RefUnwindSafe for Cause {}

#[derive(Clone, Debug)]
struct Details {
    severity: Severity,
    code: Code,
    message: String,
    source: Source,
    labels: Vec<Label>,
    /// The advice on the formula itself, followed by the text that describes the remedy.
    help: Option<String>,
    /// The length in bytes of the advice at the start of `help`.
    advice_length: usize,
    remedy: Option<Remedy>,
    fixes: Vec<Fix>,
    cause: Option<Cause>,
    row: Option<usize>,
    #[cfg(feature = "miette")]
    excerpt: std::sync::OnceLock<render::Excerpt>,
}

impl Diagnostic {
    /// Creates a diagnostic, so that a tool can report its own problems in the library's formats.
    pub fn new(code: Code, source: impl Into<Source>, message: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            severity: code.severity(),
            code,
            message: wording::printable(message),
            source: source.into(),
            labels: Vec::new(),
            help: None,
            advice_length: 0,
            remedy: None,
            fixes: Vec::new(),
            cause: None,
            row: None,
            #[cfg(feature = "miette")]
            excerpt: std::sync::OnceLock::new(),
        }))
    }

    /// Creates a diagnostic for an I/O error. `verb` is the failed action, such as "read" or
    /// "write".
    pub fn of_io(file: &str, verb: &str, error: &std::io::Error) -> Self {
        let reason = error.to_string();
        let mut letters = reason.split(" (os error").next().unwrap_or_default().chars();
        let reason: String =
            letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
        Self::new(Code::File, Source::from("").named(file), format!("cannot {verb} this: {reason}"))
    }

    /// Adds a label; the first is the primary one. The range is clamped to the source's text.
    #[must_use]
    pub fn with_label(
        mut self,
        range: impl Into<Range<usize>>,
        message: impl fmt::Display,
    ) -> Self {
        let (range, text) = (range.into(), self.0.source.text());
        let start = floor_boundary(text, range.start);
        let range = start..floor_boundary(text, range.end).max(start);
        self.0.labels.push(Label { range, message: wording::printable(message) });
        #[cfg(feature = "miette")]
        self.0.excerpt.take();
        self
    }

    /// Sets the help, and removes any remedy.
    #[must_use]
    pub fn with_help(mut self, help: impl fmt::Display) -> Self {
        let help = wording::printable(help);
        (self.0.advice_length, self.0.remedy) = (help.len(), None);
        self.0.help = Some(help);
        self
    }

    /// Sets the remedy, and adds it to the help in terms of the Rust API.
    #[must_use]
    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.0.remedy = Some(remedy);
        self.word_remedy(|remedy| Some(remedy.to_string()))
    }

    /// Describes the remedy in your program's own terms. If `words` returns `None`, the remedy is
    /// left out of the help.
    ///
    /// ```
    /// use exprloom::Remedy;
    ///
    /// let error = exprloom::eval("2 * width").unwrap_err();
    /// let shown = error.first().clone().word_remedy(|remedy| match remedy {
    ///     Remedy::GiveValue(name) => Some(format!("add a column called {name}")),
    ///     _ => None,
    /// });
    /// assert_eq!(shown.help(), Some("add a column called width"));
    /// ```
    #[must_use]
    pub fn word_remedy(mut self, words: impl FnOnce(&Remedy) -> Option<String>) -> Self {
        let Some(remedy) = &self.0.remedy else { return self };
        let advice = &self.help().unwrap_or_default()[..self.0.advice_length];
        self.0.help = match (advice, words(remedy).map(wording::printable)) {
            ("", words) => words,
            (advice, None) => Some(advice.to_owned()),
            (advice, Some(words)) => Some(format!("{advice}; or {words}")),
        };
        self
    }

    /// Sets the severity, as when warnings are denied.
    #[must_use]
    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    /// Rewrites the help to refer to the `exprloom` command's flags instead of the Rust API.
    #[must_use]
    pub fn for_command_line(self) -> Self {
        self.word_remedy(|remedy| Some(remedy.as_flags()))
    }

    /// Returns whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Returns the code that identifies the kind of problem.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// Returns a one-line description of the problem.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Returns the source text that the labels and fixes refer to.
    pub fn source(&self) -> &Source {
        &self.0.source
    }

    /// Returns the labels that show where the problem is, the primary one first.
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// Returns advice on how to fix the problem.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Returns the change to the caller's settings that the help suggests, if any.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.0.remedy.as_ref()
    }

    /// Returns the alternative edits that would fix the problem.
    pub fn fixes(&self) -> &[Fix] {
        &self.0.fixes
    }

    pub(crate) fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// Sets the message and the primary label's text, on a diagnostic that [`Report`] created.
    pub(crate) fn says(mut self, message: impl fmt::Display, label: impl fmt::Display) -> Self {
        self.0.message = wording::printable(message);
        self.0.labels[0].message = wording::printable(label);
        self
    }

    /// Replaces the code and the message, and removes the help. The labels stay.
    pub(crate) fn reworded(mut self, code: Code, message: impl fmt::Display) -> Self {
        (self.0.code, self.0.message) = (code, wording::printable(message));
        (self.0.help, self.0.advice_length, self.0.remedy) = (None, 0, None);
        self
    }

    /// Moves a diagnostic about one statement into the whole file that contains the statement.
    pub(crate) fn in_whole(mut self) -> Self {
        let part = self.0.source.clone();
        let Some((whole, start)) = part.whole() else { return self };
        let shifted = |range: &Range<usize>| start + range.start..start + range.end;
        self.0.source = whole.clone();
        self.0.labels.iter_mut().for_each(|label| label.range = shifted(&label.range));
        let moved = |fix: Fix| {
            let (blanked, range) = (part.text().get(fix.range())?, shifted(&fix.range));
            let written = whole.text().get(range.clone())?;
            Fix { range, ..fix }.with_written_gaps(blanked, written)
        };
        self.0.fixes = std::mem::take(&mut self.0.fixes).into_iter().filter_map(moved).collect();
        // A sheet declares its own names, so suggest editing the sheet, not the caller's settings.
        let help = match self.remedy() {
            Some(Remedy::GiveValue(name)) => {
                format!("define it, as in `{name} = 1`, or declare it with `input {name}`")
            }
            Some(Remedy::DefineFunction(name)) => format!("define it, as in `{name}(x) = x^2`"),
            Some(Remedy::DefineConstant) => {
                "a bound cannot depend on an input or a state".to_owned()
            }
            _ => return self,
        };
        self.with_help(help)
    }

    /// Moves the diagnostic to a span of another source. Only the first label is kept, and no
    /// fixes.
    #[cfg(feature = "markdown")]
    pub(crate) fn moved_to(mut self, source: &Source, span: Span) -> Self {
        let label =
            self.labels().first().map(|label| label.message().to_owned()).unwrap_or_default();
        (self.0.source, self.0.labels, self.0.fixes) = (source.clone(), Vec::new(), Vec::new());
        self.with_label(span, label)
    }

    /// Maps the diagnostic back to `source`, from which its own text was generated. `origin`
    /// returns a span's position in `source`, and whether a fix of that span is still valid there.
    pub(crate) fn led_back(
        mut self,
        source: &Source,
        origin: impl Fn(Span) -> (Span, bool),
    ) -> Self {
        let origin = |range: &Range<usize>| origin(Span::new(range.start, range.end));
        self.0.source = source.clone();
        self.0.labels.iter_mut().for_each(|label| label.range = origin(&label.range).0.into());
        self.0.fixes.retain(|fix| origin(&fix.range).1);
        self.0.fixes.iter_mut().for_each(|fix| fix.range = origin(&fix.range).0.into());
        self
    }

    pub(crate) fn caused_by(mut self, cause: Arc<dyn std::error::Error + Send + Sync>) -> Self {
        self.0.cause = Some(Cause(cause));
        self
    }

    /// Records the zero-based index of the row that failed, and adds it to the message.
    pub(crate) fn in_row(mut self, row: usize) -> Self {
        self.0.message += &format!(", in the row at index {row}");
        self.0.row = Some(row);
        self
    }

    pub(crate) fn with_fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.0.fixes.push(Fix { range: span.into(), replacement: replacement.into(), safe: false });
        self
    }

    pub(crate) fn with_safe_fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.0.fixes.push(Fix { range: span.into(), replacement: replacement.into(), safe: true });
        self
    }

    /// Returns `file:line:column` for the primary label, or the file name alone if there is no
    /// label.
    fn location(&self) -> String {
        let name = wording::printable(self.source().name());
        match self.labels().first() {
            Some(label) => {
                let (line, column) = self.source().line_and_column(label.range.start);
                format!("{name}:{line}:{column}")
            }
            None => name,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}[{}]: {}", self.location(), self.severity(), self.code(), self.message())
    }
}

impl std::error::Error for Diagnostic {}
