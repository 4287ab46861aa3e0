//! Warns of the signs that a grammar reads without giving them any meaning.

use super::{PestGrammar, diagnostics};
use crate::diagnostic::{Report, Span, floor_boundary};
use crate::syntax::peg::Match;

/// Returns true for brackets, separators and white space, which need no meaning.
fn is_punctuation(c: char) -> bool {
    c.is_whitespace() || "()[]{},;".contains(c)
}

/// Returns true if the text needs no meaning. A delimited rule may also have its own delimiters,
/// such as `begin` and `end`.
pub(super) fn is_harmless(signs: &str, is_delimited: bool) -> bool {
    signs.chars().all(is_punctuation) || (is_delimited && !signs.contains(['(', ')']))
}

pub(super) struct Ignored<'a> {
    pub grammar: &'a PestGrammar,
    pub text: &'a str,
    pub has_meanings: bool,
}

impl Ignored<'_> {
    /// Checks the text between the child rules of every match. `allows` receives a rule's name and
    /// that text.
    pub(super) fn check(
        &self,
        tree: &[Match],
        is_token: impl Fn(&Match) -> bool,
        allows: impl Fn(&str, &str) -> bool,
        report: &mut Report,
    ) {
        let (mut open, mut read, mut matches) = (Vec::<&Match>::new(), 0, tree.iter().peekable());
        let mut pass = |rule: Option<&Match>, end: usize| {
            if let Some(rule) =
                rule.filter(|rule| read < end && !allows(&rule.rule, &self.text[read..end]))
            {
                self.gap(Span::new(read, end), &rule.rule, &allows, report);
            }
            read = read.max(end);
        };
        loop {
            let depth = matches.peek().map_or(0, |next| next.depth);
            while let Some(ended) = open.pop_if(|rule| rule.depth >= depth) {
                pass(Some(ended), ended.span.end());
            }
            let Some(found) = matches.next() else { return };
            pass(open.last().copied(), found.span.start());
            if is_token(found) {
                pass(None, found.span.end());
                while matches.next_if(|inner| inner.depth > found.depth).is_some() {}
            } else {
                open.push(found);
            }
        }
    }

    /// Checks one gap between rules. It uses the grammar to skip comments, since only the grammar
    /// knows their syntax.
    fn gap(&self, gap: Span, rule: &str, allows: impl Fn(&str, &str) -> bool, report: &mut Report) {
        let (mut at, mut signs, mut odd) = (gap.start(), String::new(), None::<Span>);
        loop {
            // Include a little text after the gap, since the white space rule may look ahead.
            let near = &self.text[at..floor_boundary(self.text, gap.end() + 16)];
            at = gap.end().min(at + self.grammar.skipped_length(near));
            let Some(sign) = self.text[at..gap.end()].chars().next() else { break };
            let span = Span::new(at, at + sign.len_utf8());
            if !is_punctuation(sign) {
                odd = Some(odd.map_or(span, |odd| odd.to(span)));
            }
            signs.push(sign);
            at = span.end();
        }
        if let Some(odd) = odd.filter(|_| !allows(rule, &signs)) {
            diagnostics::ignored_sign(report, odd, rule, self.has_meanings);
        }
    }
}
