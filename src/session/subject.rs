//! What a session works on.

use crate::diagnostic::Source;
#[cfg(feature = "markdown")]
use crate::document::Document;
use crate::formula::Formula;
use crate::options::Options;
use crate::sheet::Sheet;

/// What a text holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// One formula.
    Formula,
    /// A sheet.
    Sheet,
    /// A Markdown document.
    #[cfg(feature = "markdown")]
    Document,
}

/// Something to check, run or compile.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a subject is made once, and then borrowed")]
pub enum Subject {
    /// A formula in any language.
    Formula(Formula),
    /// A sheet.
    Sheet(Sheet),
    /// A document. It is checked as a whole, and otherwise stands for its sheet.
    #[cfg(feature = "markdown")]
    Document(Document),
    /// The bytes of an image, which can only be run.
    Image(Vec<u8>),
}

/// A subject that can be compiled.
#[derive(Clone, Copy)]
pub(super) enum Program<'a> {
    Formula(&'a Formula),
    Sheet(&'a Sheet),
}

impl Subject {
    pub(super) fn parse(form: Form, options: &Options, text: Source) -> Self {
        match form {
            Form::Formula => Self::Formula(Formula::parse_leniently(options, text)),
            Form::Sheet => Self::Sheet(Sheet::parse_leniently(options, text)),
            #[cfg(feature = "markdown")]
            Form::Document => Self::Document(Document::parse(options, text)),
        }
    }

    /// The sheet that it is, or that it holds.
    pub fn sheet(&self) -> Option<&Sheet> {
        match self {
            Self::Sheet(sheet) => Some(sheet),
            #[cfg(feature = "markdown")]
            Self::Document(document) => Some(document.sheet()),
            Self::Formula(_) | Self::Image(_) => None,
        }
    }
}
