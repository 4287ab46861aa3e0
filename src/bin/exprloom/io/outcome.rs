//! The result type of the commands, and diagnostics about a file as a whole.

use std::io;

use exprloom::{Code, Diagnostic, Error, Source};

/// Why a command, or one step of it, stopped.
pub enum Stop {
    /// The step failed with these diagnostics, which have not been reported yet.
    Failed(Vec<Diagnostic>),
    /// Writing to standard output failed. A closed pipe has no diagnostic.
    Output(Option<Diagnostic>),
    /// The flags do not suit the input, in a way that clap cannot check.
    Usage(&'static str),
}

pub type Outcome<T = ()> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error.diagnostics().to_vec())
    }
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Failed(vec![diagnostic])
    }
}

impl Stop {
    pub fn from_output(error: &io::Error) -> Self {
        let closed = error.kind() == io::ErrorKind::BrokenPipe;
        Self::Output((!closed).then(|| Diagnostic::of_io("<standard output>", "write", error)))
    }
}

/// Builds a diagnostic about a file as a whole. It has no source excerpt, so it shows as one line.
pub fn problem(name: &str, code: Code, message: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(code, Source::from("").named(name), message)
}
