//! The library's error type.

use std::fmt;

use super::{Code, Diagnostic, Format};

/// Everything that is wrong with a formula: at least one error, and any warnings.
///
/// It displays as its first error does. With the `miette` feature it is a `miette::Diagnostic`,
/// whose related diagnostics are the others.
#[derive(Clone)]
pub struct Error(Box<[Diagnostic]>);

impl Error {
    /// `diagnostics` must hold an error.
    pub(crate) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self(diagnostics.into())
    }

    /// The errors and warnings, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// The first error.
    pub fn first(&self) -> &Diagnostic {
        self.0.iter().find(|diagnostic| diagnostic.is_error()).unwrap_or(&self.0[0])
    }

    /// The first error's code.
    pub fn code(&self) -> Code {
        self.first().code()
    }

    /// The error that a [function of yours](crate::Symbols::function_with) returned, if it is an `E`.
    pub fn downcast_ref<E: std::error::Error + 'static>(&self) -> Option<&E> {
        std::error::Error::source(self)?.downcast_ref()
    }

    /// The index of the row at which [`eval_columns`](crate::Program::eval_columns) failed.
    pub fn row(&self) -> Option<usize> {
        self.first().0.row
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.first().fmt(f)
    }
}

/// What `unwrap` and `main` print, so it is written for people: a line for each diagnostic.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: String =
            self.0.iter().map(|diagnostic| diagnostic.render(Format::Short)).collect();
        f.write_str(lines.trim_end())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.first().0.cause.as_ref()?.0)
    }
}
