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
    /// Creates an error from `diagnostics`, at least one of which must have error severity.
    pub(crate) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self(diagnostics.into())
    }

    /// Returns the errors and warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// Returns the first diagnostic that is an error.
    pub fn first(&self) -> &Diagnostic {
        self.0.iter().find(|diagnostic| diagnostic.is_error()).unwrap_or(&self.0[0])
    }

    /// Returns the first error's code.
    pub fn code(&self) -> Code {
        self.first().code()
    }

    /// Returns the error from a [custom function](crate::Symbols::function_with), if its type is
    /// `E`.
    pub fn downcast_ref<E: std::error::Error + 'static>(&self) -> Option<&E> {
        std::error::Error::source(self)?.downcast_ref()
    }

    /// Returns the index of the row at which [`eval_columns`](crate::Program::eval_columns) failed.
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

/// Writes one readable line for each diagnostic, since this is what `unwrap` and `main` print.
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
