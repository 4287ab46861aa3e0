//! How a piece of work ends, and the diagnostics that are about a file as a whole.

use std::io;

use exprloom::{Code, Diagnostic, Error, Source};

/// Why a piece of work stopped.
pub enum Stop {
    /// Something is bad, and this has still to be said.
    Failed(Vec<Diagnostic>),
    /// Nothing more can be written. There is no diagnostic for a closed pipe.
    Output(Option<Diagnostic>),
    /// The flags do not suit the input, which clap could not know.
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

/// A problem with a file as a whole, which shows as one line.
pub fn problem(name: &str, code: Code, message: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(code, Source::from("").named(name), message)
}
