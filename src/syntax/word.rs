//! The tokens of a notation, classified only as far as macro expansion needs.

use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Each by its place in its list.
    Macro(usize),
    Parameter(usize),
    Open,
    Close,
    Separator,
    /// One of the language's own, with this many operands.
    Command(usize),
    Other,
}
