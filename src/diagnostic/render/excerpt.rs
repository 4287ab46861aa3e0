//! Makes a short, sanitized copy of the labelled lines, for the third-party renderers to draw.
//!
//! Those renderers panic on labels far along a line or past the end, drop empty labels, and pass
//! control characters through. They would count columns in the excerpt, so the position that each
//! one prints is taken from the real source instead.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, wording};

/// How many bytes are kept on each side of a label's ends.
const MARGIN: usize = 48;
/// An excerpt of at most this many bytes is kept whole.
const SHORT: usize = 120;

#[derive(Clone, Debug)]
pub(in crate::diagnostic) struct Excerpt {
    /// The excerpt's lines, each ending in a newline.
    pub text: String,
    pub first_line: usize,
    /// For each of the diagnostic's labels, a range of `text` that is not empty.
    pub labels: Vec<Range<usize>>,
}

impl Excerpt {
    pub(super) fn new(diagnostic: &Diagnostic) -> Self {
        let source = diagnostic.source().text();
        let mut ends: Vec<usize> = diagnostic
            .labels()
            .iter()
            .flat_map(|label| [label.range.start, label.range.end])
            .collect();
        ends.sort_unstable();
        let (first, last) = (ends.first().map_or(0, |&at| at), ends.last().map_or(0, |&at| at));
        let start = source[..first].rfind('\n').map_or(0, |newline| newline + 1);
        let end = source[last..].find('\n').map_or(source.len(), |newline| last + newline);

        let mut text = String::new();
        let mut moved_ends = Vec::new();
        let mut eliding = false;
        // Each line gains a trailing space, so that a label at its very end has a character to
        // mark.
        for (at, c) in source[start..end].char_indices().chain([(end - start, '\n')]) {
            let at = start + at;
            while ends.get(moved_ends.len()) == Some(&at) {
                moved_ends.push(text.len());
            }
            let neighbours = ends.iter().skip(moved_ends.len().saturating_sub(1)).take(2);
            let kept = end - start <= SHORT || { neighbours }.any(|end| end.abs_diff(at) <= MARGIN);
            match c {
                '\n' => text.push_str(" \n"),
                '\r' if source[at..].starts_with("\r\n") => {}
                _ if kept => text.push(wording::visible(c)),
                _ if !eliding => text.push('…'),
                _ => {}
            }
            eliding = !kept && c != '\n';
        }

        let moved = |offset: usize| moved_ends[ends.partition_point(|&end| end < offset)];
        let labels = (diagnostic.labels().iter())
            .map(|label| {
                let start = moved(label.range.start);
                let least = text[start..].chars().next().map_or(0, char::len_utf8);
                start..moved(label.range.end).max(start + least)
            })
            .collect();
        Self { text, first_line: diagnostic.source().line_and_column(start).0, labels }
    }
}
