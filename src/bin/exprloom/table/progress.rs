//! What the user sees while a table is read: a progress bar, and the first of the rows' problems.

use std::io::{self, IsTerminal};
use std::path::Path;

use exprloom::{Code, Diagnostic, Severity};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::console::{Console, count};
use crate::outcome::{self, Outcome};

/// Past this many errors, or warnings, the rest are only counted.
const MOST_PROBLEMS: usize = 100;

pub struct Progress {
    bar: ProgressBar,
    problems: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Progress {
    pub fn new(path: &Path) -> Self {
        let size = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        let (bar, template) = match size {
            _ if !io::stderr().is_terminal() => (ProgressBar::hidden(), ""),
            Some(size) => (ProgressBar::new(size), "{wide_bar} {percent}%, {eta} left"),
            None => (ProgressBar::new_spinner(), "{spinner} {bytes} read"),
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        Self { bar, problems: Vec::new(), errors: 0, warnings: 0 }
    }

    pub fn note(&mut self, problem: Diagnostic) {
        let count = if problem.severity() == Severity::Warning {
            &mut self.warnings
        } else {
            &mut self.errors
        };
        *count += 1;
        self.problems.extend((*count <= MOST_PROBLEMS).then_some(problem));
    }

    /// Writes results, and then the problems of their rows.
    pub fn write(&mut self, bytes: &[u8], bytes_read: u64, console: &mut Console) -> Outcome {
        let problems = std::mem::take(&mut self.problems);
        self.bar.set_position(bytes_read);
        let mut write = || {
            console.write(bytes)?;
            console.report(&problems);
            console.flush()
        };
        if io::stdout().is_terminal() || !problems.is_empty() {
            self.bar.suspend(write)
        } else {
            write()
        }
    }

    pub fn finish(self, file: &str, console: &mut Console) {
        self.bar.finish_and_clear();
        let kinds = [
            (self.errors, Severity::Error, "a problem, and no result"),
            (self.warnings, Severity::Warning, "a warning"),
        ];
        for (total, severity, what) in kinds.into_iter().filter(|kind| kind.0 > MOST_PROBLEMS) {
            let message = format!("{} with {what}", count(total - MOST_PROBLEMS, "more row"));
            console
                .report(&[outcome::problem(file, Code::Omitted, message).with_severity(severity)]);
        }
    }
}
