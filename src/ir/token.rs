//! Tokens, as a trace shows them.

use crate::diagnostic::Span;

/// A token with a label for its kind. A `GROUP` spans both its brackets, and the tokens inside it
/// are one level deeper.
#[derive(Clone, Debug)]
pub(crate) struct LabelledToken {
    pub label: &'static str,
    pub span: Span,
    pub depth: usize,
}

impl LabelledToken {
    pub(crate) const GROUP: &str = "GROUP";
    pub(crate) const CLOSE: &str = "CLOSE";

    pub(crate) fn new(label: &'static str, start: u32, end: u32) -> Self {
        Self { label, span: Span::new(start as usize, end as usize), depth: 0 }
    }

    pub(crate) fn number_label(spelling: &str) -> &'static str {
        if spelling.bytes().all(|byte| byte.is_ascii_digit()) { "INT" } else { "FLOAT" }
    }
}
