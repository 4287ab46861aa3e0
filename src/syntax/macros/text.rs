//! A text in which macros have been written out, and where each piece of it came from.

use crate::diagnostic::Span;

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub text: &'a str,
    /// Its own place in the formula, or else that of the macro that it came from.
    pub origin: Span,
    pub is_written: bool,
}

pub(super) struct Expanded {
    pub text: String,
    /// Where each piece starts in the text, and its `origin` and `is_written`.
    origins: Vec<(usize, Span, bool)>,
}

impl Expanded {
    /// With `parts_words`, a space keeps pieces from different places from making one word.
    pub(super) fn of(pieces: &[Piece<'_>], parts_words: bool) -> Self {
        let (mut text, mut origins, mut last) = (String::new(), Vec::new(), "");
        for piece in pieces.iter().filter(|piece| !piece.text.is_empty()) {
            let is_next = last.as_bytes().as_ptr_range().end == piece.text.as_ptr();
            // A space would part the sign of `x^-a` from its operand.
            let follows_sign = last.ends_with('-')
                && piece.text.starts_with(|c: char| c.is_alphanumeric() || "({".contains(c));
            if parts_words && !is_next && !follows_sign {
                text.push(' ');
            }
            origins.push((text.len(), piece.origin, piece.is_written));
            text += piece.text;
            last = piece.text;
        }
        Self { text, origins }
    }

    /// A span's place in the formula, and whether the formula has just that text there.
    pub(super) fn origin(&self, span: Span) -> (Span, bool) {
        let place =
            |at: usize| self.origins.partition_point(|origin| origin.0 <= at).saturating_sub(1);
        let (first, last) =
            (place(span.start()), place(span.end().saturating_sub(1).max(span.start())));
        let part = |index: usize| match self.origins.get(index) {
            Some(&(start, origin, true)) => {
                let [from, to] = [span.start(), span.end()]
                    .map(|at| (origin.start() + at.saturating_sub(start)).min(origin.end()));
                (Span::new(from, to), true)
            }
            other => (other.map_or(Span::default(), |origin| origin.1), false),
        };
        let ((start, is_start_written), (end, is_end_written)) = (part(first), part(last));
        let whole = start.to(end);
        (
            whole,
            is_start_written
                && is_end_written
                && whole.end() - whole.start() == span.end() - span.start(),
        )
    }
}
