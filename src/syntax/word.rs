//! The tokens of a notation, classified only as far as macro expansion needs.

use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A macro or a parameter, with its index in the list of macros or parameters.
    Macro(usize),
    Parameter(usize),
    Open,
    Close,
    Separator,
    /// A built-in command of the language, which takes this many operands.
    Command(usize),
    Other,
}
