//! Prints a table's results and problems, with a progress bar on a terminal.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;

use exprloom::csv::Sink;
use exprloom::{Diagnostic, Severity};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console::Console;
use super::outcome::Outcome;

pub struct Progress<'a> {
    bar: ProgressBar,
    console: &'a mut Console,
    /// The result of the last write. An error here means that the calculation was stopped.
    pub written: Outcome,
}

impl<'a> Progress<'a> {
    pub fn new(path: &Path, console: &'a mut Console) -> Self {
        let size = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        let (bar, template) = match size {
            _ if !io::stderr().is_terminal() => (ProgressBar::hidden(), ""),
            Some(size) => (ProgressBar::new(size), "{wide_bar} {percent}%, {eta} left"),
            None => (ProgressBar::new_spinner(), "{spinner} {bytes} read"),
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        Self { bar, console, written: Ok(()) }
    }
}

impl Sink for Progress<'_> {
    fn write(
        &mut self,
        results: &[u8],
        problems: &[Diagnostic],
        bytes_read: u64,
    ) -> ControlFlow<()> {
        self.bar.set_position(bytes_read);
        let mut write = || {
            self.console.write(results)?;
            self.console.report(problems);
            self.console.flush()
        };
        let shares_the_terminal = io::stdout().is_terminal() || !problems.is_empty();
        self.written = if shares_the_terminal { self.bar.suspend(write) } else { write() };
        if self.written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn judge(&self, warning: &Diagnostic) -> Option<Severity> {
        let is_denied = self.console.denies_warnings();
        let severity = if is_denied { Severity::Error } else { Severity::Warning };
        (!self.console.allows(warning)).then_some(severity)
    }
}
