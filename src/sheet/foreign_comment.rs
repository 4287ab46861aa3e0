//! Recognises a comment that is written as in another language, or with no space before its `#`.

use std::collections::HashSet;

use super::passages::Passage;
use crate::diagnostic::{Code, Report, Span};

/// A part of a line that may be meant as a comment.
pub(super) struct ForeignComment {
    /// The `#`, `//` or `/*` that opens the comment. Both spans are relative to the passage.
    opener: Span,
    whole: Span,
}

impl ForeignComment {
    /// Finds the first such comment in a passage. `names` returns the names that the sheet defines,
    /// because `a // b` is more likely a division if `b` is one of them.
    pub(super) fn find<'a>(
        passage: &Passage,
        names: impl FnOnce() -> &'a HashSet<&'a str>,
    ) -> Option<Self> {
        let text = &passage.text;
        let openers = ["#", "//", "/*"].into_iter();
        let (start, opener) = openers.filter_map(|sign| Some((text.find(sign)?, sign))).min()?;
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let words = text[start + opener.len()..end].trim_start();
        let first_word = words.split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
        let is_operand = words.starts_with(|c: char| c.is_ascii_digit() || "(.-".contains(c))
            || (words == first_word && names().contains(first_word));
        (opener != "//" || start == 0 || !is_operand).then(|| Self {
            opener: Span::new(start, start + opener.len()),
            whole: Span::new(start, end),
        })
    }

    /// Returns the passage with blanks in place of the comment.
    pub(super) fn removed_from(&self, passage: &Passage) -> Passage {
        let mut text = passage.text.clone();
        let blanks = " ".repeat(self.whole.end() - self.whole.start());
        text.replace_range(self.whole.start()..self.whole.end(), &blanks);
        text.truncate(text.trim_end().len());
        Passage { text, description: None, ..*passage }
    }

    pub(super) fn report(&self, passage: &Passage, report: &mut Report) {
        let before = &passage.text[..self.opener.start()];
        let has_space = before.is_empty() || before.ends_with(char::is_whitespace);
        let opener = self.opener.shifted(passage.start);
        report.add(Code::BadStatement, opener, |d| {
            let message = match self.opener.of(&passage.text) {
                "#" => "a comment needs a space before its `#`".to_owned(),
                sign => format!("`{sign}` does not start a comment in a sheet"),
            };
            d.says(message, "this looks like a comment")
                .with_help("start it with a space and `#`, as in `x = 1  # in volts`")
                .with_fix(opener, if has_space { "#" } else { " #" })
        });
    }
}
