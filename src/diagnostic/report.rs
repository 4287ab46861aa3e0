//! Collects the diagnostics of one formula.

use std::ops::Range;

use super::{Allowed, Code, Diagnostic, Error, Fix, Severity, Source, Span};

/// The maximum number of diagnostics shown for one formula.
const SHOWN: usize = 20;
const SHOWN_OF_A_SHEET: usize = 100;

type Describe<'a> = Box<dyn FnOnce(Diagnostic) -> Diagnostic + 'a>;

#[derive(Clone, Debug)]
pub(crate) struct Report {
    source: Source,
    /// Up to `shown` diagnostics of each severity, so that warnings never crowd out an error.
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    allowed: Allowed,
    shown: usize,
    /// Diagnostics past the limit that have a safe fix, so that one pass can apply them all.
    fixable: Vec<Diagnostic>,
    /// How many more bytes of source the `fixable` diagnostics may cover. This bounds the work,
    /// since building one takes time in proportion to its span.
    room_for_fixes: usize,
}

impl Report {
    pub(crate) fn new(source: Source) -> Self {
        Self {
            source,
            kept: Vec::new(),
            errors: 0,
            warnings: 0,
            allowed: Allowed::default(),
            shown: SHOWN,
            fixable: Vec::new(),
            room_for_fixes: 0,
        }
    }

    pub(crate) fn allowing(self, allowed: Allowed) -> Self {
        Self { allowed, ..self }
    }

    pub(crate) fn of_a_sheet(self) -> Self {
        Self { shown: SHOWN_OF_A_SHEET, ..self }
    }

    pub(crate) fn keeping_every_fix(self) -> Self {
        Self { room_for_fixes: 16 * self.source.text().len(), ..self }
    }

    /// If the limit on shown errors is reached, counts one more error and returns true. The caller
    /// can then skip building its message.
    pub(crate) fn omits_error(&mut self) -> bool {
        self.errors >= self.shown && !self.counts(Severity::Error)
    }

    /// Returns an empty report for the same source, for an attempt whose diagnostics may be
    /// discarded.
    pub(crate) fn trial(&self) -> Self {
        Self::new(self.source.clone()).allowing(self.allowed)
    }

    pub(crate) fn allowed(&self) -> Allowed {
        self.allowed
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Adds a diagnostic at `span`. `describe` fills in its message, and runs only if the
    /// diagnostic may be kept, so it can afford to be slow.
    pub(crate) fn add(
        &mut self,
        code: Code,
        span: Span,
        describe: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        self.add_in(&self.source.clone(), code, span, describe);
    }

    /// Like [`add`](Self::add), for a span in another text, such as a definition.
    pub(crate) fn add_in(
        &mut self,
        source: &Source,
        code: Code,
        span: Span,
        describe: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        self.add_boxed(source, code, span, Box::new(describe));
    }

    /// The closure is boxed so that this is compiled once, and not for each of its many callers.
    #[cold]
    fn add_boxed(&mut self, source: &Source, code: Code, span: Span, describe: Describe<'_>) {
        // Skip duplicates, which arise because a definition or a sum is compiled once for each use.
        let repeats = |kept: &Diagnostic| {
            range_of(kept) == Range::from(span) && kept.code() == code && kept.source() == source
        };
        if self.allowed.has(code) || self.kept.iter().any(repeats) {
            return;
        }
        let described = || describe(Diagnostic::new(code, source.clone(), "").with_label(span, ""));
        // An error about a depth or expansion limit ends the work, so it is always shown.
        if self.counts(code.severity()) || matches!(code, Code::TooDeep | Code::TooMuchExpansion) {
            self.kept.push(described());
        } else if matches!(code, Code::SurprisingReading | Code::UnexpectedCharacter) {
            self.keep_for_its_fix(span.into(), described);
        }
    }

    /// Adds a diagnostic that is already built, and that need not have a label.
    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        let is_allowed = !diagnostic.is_error() && self.allowed.has(diagnostic.code());
        let repeats = |kept: &Diagnostic| {
            (range_of(kept), kept.message(), kept.source())
                == (range_of(&diagnostic), diagnostic.message(), diagnostic.source())
        };
        if is_allowed || self.kept.iter().any(repeats) {
            return;
        }
        if self.counts(diagnostic.severity()) {
            self.kept.push(diagnostic);
        } else {
            self.keep_for_its_fix(range_of(&diagnostic), || diagnostic);
        }
    }

    fn keep_for_its_fix(&mut self, range: Range<usize>, diagnostic: impl FnOnce() -> Diagnostic) {
        if let Some(room) = self.room_for_fixes.checked_sub(range.len() + 1) {
            self.room_for_fixes = room;
            self.fixable.extend(Some(diagnostic()).filter(|d| d.fixes().iter().any(Fix::is_safe)));
        }
    }

    /// Adds an error, which is built only if it will be shown. Duplicates are not checked for.
    pub(crate) fn push_with(&mut self, error: impl FnOnce() -> Diagnostic) {
        if self.counts(Severity::Error) {
            self.kept.push(error());
        }
    }

    /// Adds the diagnostics of another formula's report.
    pub(crate) fn extend(&mut self, other: &Self) {
        other.kept.iter().cloned().for_each(|diagnostic| self.push(diagnostic));
        self.fixable.extend_from_slice(&other.fixable);
    }

    /// Counts one more diagnostic of this severity, and returns true if there is room to show it.
    fn counts(&mut self, severity: Severity) -> bool {
        let count = match severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        *count += 1;
        *count <= self.shown
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.has_errors() { Err(Error::new(self.diagnostics())) } else { Ok(()) }
    }

    /// Returns the diagnostics to show in source order, followed by a count of any omitted ones.
    pub(crate) fn diagnostics(&self) -> Vec<Diagnostic> {
        if self.kept.is_empty() {
            return Vec::new();
        }
        let (mut shown, mut warnings): (Vec<_>, Vec<_>) =
            self.kept.iter().cloned().map(Diagnostic::in_whole).partition(Diagnostic::is_error);
        let mut omitted_warnings = self.warnings - warnings.len();
        // Drop a warning that has the same range as an error, since it adds nothing.
        warnings.retain(|warning| shown.iter().all(|error| range_of(error) != range_of(warning)));
        // Drop a warning about how text was parsed if that text has an unknown function, such as
        // `and`. The parse is then meaningless.
        warnings.retain(|warning| {
            let is_inside = |error: &Diagnostic| {
                error.code() == Code::UnknownFunction
                    && range_of(warning).contains(&range_of(error).start)
            };
            warning.code() != Code::SurprisingReading || !shown.iter().any(is_inside)
        });
        let room = self.shown.saturating_sub(shown.len()).min(warnings.len());
        omitted_warnings += warnings.len() - room;
        let omitted_errors = self.errors - shown.len();
        shown.extend(warnings.drain(..room));
        shown.sort_by_key(|kept| (kept.source() == &self.source, range_of(kept).start));

        shown.extend(self.fixable.iter().cloned().map(Diagnostic::in_whole));
        if let omitted @ 1.. = omitted_errors + omitted_warnings {
            let severity = if omitted_errors > 0 { Severity::Error } else { Severity::Warning };
            let message = format!("{} not shown", super::wording::count(omitted, "more problem"));
            let rest = Diagnostic::new(Code::Omitted, self.source.clone(), message);
            shown.push(rest.with_severity(severity));
        }
        shown
    }
}

fn range_of(diagnostic: &Diagnostic) -> Range<usize> {
    diagnostic.labels().first().map_or(0..0, |label| label.range())
}
