//! An edit that a diagnostic offers.

use std::ops::Range;

/// An edit that resolves a diagnostic. A diagnostic's fixes are alternatives, the likeliest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub(super) range: Range<usize>,
    pub(super) replacement: String,
    pub(super) safe: bool,
}

impl Fix {
    /// Returns the byte range of the source text to replace.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Returns the text to put in that range.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }

    /// Returns true if the edit cannot change what the formula computes.
    pub fn is_safe(&self) -> bool {
        self.safe
    }

    /// Restores, in the replacement, the text around line breaks that was blanked out before
    /// parsing: comments, CRs and Markdown's `>` marks.
    ///
    /// `blanked` and `written` are the text of the fix's range in the statement and in the file.
    /// Returns `None` if the fix removes or adds a line break, since that text would then be lost.
    pub(super) fn with_written_gaps(self, blanked: &str, written: &str) -> Option<Self> {
        if blanked == written {
            return Some(self);
        }
        let (old_gaps, new_gaps) = (line_gaps(blanked), line_gaps(&self.replacement));
        if old_gaps.len() != new_gaps.len() {
            return None;
        }
        let mut replacement = String::new();
        let mut copied = 0;
        for (old, new) in old_gaps.into_iter().zip(new_gaps) {
            replacement.extend([&self.replacement[copied..new.start], written.get(old)?]);
            copied = new.end;
        }
        replacement += &self.replacement[copied..];
        Some(Self { replacement, ..self })
    }
}

/// Returns the range of each run of white space that contains a line break.
fn line_gaps(text: &str) -> Vec<Range<usize>> {
    let mut gaps = Vec::new();
    let mut end = 0;
    while let Some(line_break) = text[end..].find('\n').map(|at| end + at) {
        end = text.len() - text[line_break..].trim_start().len();
        gaps.push(text[..line_break].trim_end().len()..end);
    }
    gaps
}
