//! Where a table's results and problems go.

use std::ops::ControlFlow;

use crate::diagnostic::wording::count;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::session::problem;

/// Past this many errors, or warnings, the rest are only counted.
const MAX_PROBLEMS: usize = 100;

/// Receives the output of [`Session::calculate_table`](crate::session::Session::calculate_table).
pub trait Sink {
    /// Receives the next bytes of results, and the problems in their rows. `bytes_read` is how much
    /// of the table has been read. Returning `Break` stops the calculation.
    fn write(
        &mut self,
        results: &[u8],
        problems: &[Diagnostic],
        bytes_read: u64,
    ) -> ControlFlow<()>;

    /// Returns the severity to give a warning, or `None` to drop it. A warning that becomes an
    /// error leaves its row with no result or, if it is about the whole table, stops the
    /// calculation before the first row.
    fn judge(&self, _warning: &Diagnostic) -> Option<Severity> {
        Some(Severity::Warning)
    }
}

/// The problems that have not been sent to the sink yet, and the totals so far.
#[derive(Default)]
pub(super) struct Problems {
    pub waiting: Vec<Diagnostic>,
    pub errors: usize,
    warnings: usize,
}

impl Problems {
    pub(super) fn note(&mut self, problem: Diagnostic, sink: &dyn Sink) {
        let severity =
            if problem.is_error() { Some(Severity::Error) } else { sink.judge(&problem) };
        let Some(severity) = severity else { return };
        let count =
            if severity == Severity::Warning { &mut self.warnings } else { &mut self.errors };
        *count += 1;
        self.waiting.extend((*count <= MAX_PROBLEMS).then(|| problem.with_severity(severity)));
    }

    /// Adds a diagnostic that counts the problems that were over the limit and not shown.
    pub(super) fn finish(&mut self, file: &str) {
        let kinds = [
            (self.errors, Severity::Error, "a problem, and no result"),
            (self.warnings, Severity::Warning, "a warning"),
        ];
        for (total, severity, what) in kinds.into_iter().filter(|kind| kind.0 > MAX_PROBLEMS) {
            let message = format!("{} with {what}", count(total - MAX_PROBLEMS, "more row"));
            self.waiting.push(problem(file, Code::Omitted, message).with_severity(severity));
        }
    }
}
