//! Finds how far a failed parse got, and what could have stood there.
//!
//! pest's interpreter tells its listener only about rules, so the parse is run again with a marker
//! rule in front of each literal. A marker always fails, and its name, built from the constants
//! below, says what was expected.

use indexmap::IndexSet;

/// The prefixes of markers that name what is expected. A token is an atomic rule, which is expected
/// as a whole.
pub(super) const WANTED: &str = "(wanted)";
pub(super) const TOKEN: &str = "(token)";
/// Marks the start of a lookahead or white space, inside which nothing is recorded.
pub(super) const HIDDEN: &str = "(hidden)";
/// Marks the end of the innermost token or hidden part.
pub(super) const END: &str = "(end)";

#[derive(Default)]
pub(in crate::workbench) struct Expectations {
    pub offset: usize,
    between_tokens: IndexSet<String>,
    within_tokens: IndexSet<String>,
    /// The stack of open parts: true for a hidden part, and false for a token.
    open: Vec<bool>,
    hidden: usize,
}

impl Expectations {
    /// Records a marker. Returns false if the rule is not a marker.
    pub(super) fn take(&mut self, rule: &str, offset: usize) -> bool {
        if let Some(wanted) = rule.strip_prefix(WANTED) {
            self.expect(Some(wanted), offset);
        } else if let Some(token) = rule.strip_prefix(TOKEN) {
            self.expect(Some(token), offset);
            self.open.push(false);
        } else if rule == HIDDEN {
            self.expect(None, offset);
            self.open.push(true);
            self.hidden += 1;
        } else if rule == END {
            self.hidden -= usize::from(self.open.pop() == Some(true));
        } else {
            return false;
        }
        true
    }

    fn expect(&mut self, wanted: Option<&str>, offset: usize) {
        if self.hidden > 0 || offset < self.offset {
            return;
        }
        if offset > self.offset {
            self.offset = offset;
            self.between_tokens.clear();
            self.within_tokens.clear();
        }
        let known =
            if self.open.is_empty() { &mut self.between_tokens } else { &mut self.within_tokens };
        known.extend(wanted.map(str::to_owned));
    }

    /// Returns what was expected at the furthest offset. Ways to continue a token are listed only
    /// if nothing else was tried there.
    pub(in crate::workbench) fn wanted(&self) -> impl ExactSizeIterator<Item = &str> {
        let known =
            if self.between_tokens.is_empty() { &self.within_tokens } else { &self.between_tokens };
        known.iter().map(String::as_str)
    }
}
