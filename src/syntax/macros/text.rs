//! The text after macro expansion, with the origin of each of its pieces.

use crate::diagnostic::Span;

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub text: &'a str,
    /// The piece's span in the formula if `is_written`, and otherwise the span of the macro call
    /// that produced it.
    pub origin: Span,
    pub is_written: bool,
}

pub(super) struct Expanded {
    pub text: String,
    /// For each piece: its offset in `text`, its `origin` and its `is_written`.
    origins: Vec<(usize, Span, bool)>,
}

impl Expanded {
    /// Joins the pieces. With `separates_words`, a space keeps pieces of different origins from
    /// merging into one word.
    pub(super) fn of(pieces: &[Piece<'_>], separates_words: bool) -> Self {
        let (mut text, mut origins, mut last) = (String::new(), Vec::new(), "");
        for piece in pieces.iter().filter(|piece| !piece.text.is_empty()) {
            let is_next = last.as_bytes().as_ptr_range().end == piece.text.as_ptr();
            // A space would separate the sign in `x^-a` from its operand.
            let follows_sign = last.ends_with('-')
                && piece.text.starts_with(|c: char| c.is_alphanumeric() || "({".contains(c));
            if separates_words && !is_next && !follows_sign {
                text.push(' ');
            }
            origins.push((text.len(), piece.origin, piece.is_written));
            text += piece.text;
            last = piece.text;
        }
        Self { text, origins }
    }

    /// Maps a span back to the formula. Also returns whether the formula has exactly the same text
    /// there.
    pub(super) fn origin(&self, span: Span) -> (Span, bool) {
        let piece_at =
            |at: usize| self.origins.partition_point(|origin| origin.0 <= at).saturating_sub(1);
        let (first, last) =
            (piece_at(span.start()), piece_at(span.end().saturating_sub(1).max(span.start())));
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
