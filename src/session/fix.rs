//! Applies safe fixes to a text.

use super::{Form, Session};
use crate::diagnostic::{Code, Diagnostic, Fix, Source};
use crate::options::Options;

/// Fixes that overlap need a pass each. This limits the time for deeply nested ones.
const MOST_PASSES: usize = 100;

impl Session {
    /// Applies every fix that cannot change what a text computes, and returns the new text with the
    /// number of fixes. Every byte outside the fixed tokens stays as it was, and fixes are left out if
    /// they would give the text a new error.
    ///
    /// ```
    /// use exprloom::session::{Form, Session};
    ///
    /// let fixed = Session::new(exprloom::Language::Mep).fix(Form::Formula, "-2^2 + 1");
    /// assert_eq!(fixed, ("(-2)^2 + 1".to_owned(), 1));
    /// ```
    pub fn fix(&self, form: Form, text: &str) -> (String, usize) {
        let options = Options { keeps_every_fix: true, ..self.options.clone() };
        let session = Self { options, ..self.clone() };
        apply_safe_fixes(text, |source| session.check(&session.parse(form, source)))
    }
}

fn apply_safe_fixes(text: &str, check: impl Fn(Source) -> Vec<Diagnostic>) -> (String, usize) {
    let check = |text: &str| {
        let source = Source::from(text).named("<text to fix>").with_line_feeds();
        let mut diagnostics = check(source.clone());
        diagnostics.retain(|diagnostic| diagnostic.source().name() == source.name());
        diagnostics
    };
    let mut text = text.to_owned();
    let mut diagnostics = check(&text);
    let mut total = 0;
    for _ in 0..MOST_PASSES {
        let (fixed, count) = apply_once(&text, &diagnostics);
        if count == 0 {
            break;
        }
        let remaining = check(&fixed);
        if has_new_error(&diagnostics, &remaining) {
            break;
        }
        text = fixed;
        diagnostics = remaining;
        total += count;
    }
    (text, total)
}

/// Applies the safe fixes that do not overlap, innermost first.
fn apply_once(text: &str, diagnostics: &[Diagnostic]) -> (String, usize) {
    let safe =
        diagnostics.iter().filter_map(|found| found.fixes().iter().find(|fix| fix.is_safe()));
    let mut fixes: Vec<&Fix> = safe.collect();
    fixes.sort_by_key(|fix| (fix.range().end, fix.range().len()));
    fixes.dedup();
    // A text whose lines end in CR alone is parsed with LF in their place.
    let line_end = if text.contains('\r') && !text.contains('\n') { "\r" } else { "\n" };
    let mut fixed = String::with_capacity(text.len());
    let (mut copied, mut count) = (0, 0);
    for fix in fixes {
        if fix.range().start >= copied {
            fixed += &text[copied..fix.range().start];
            fixed += &fix.replacement().replace('\n', line_end);
            copied = fix.range().end;
            count += 1;
        }
    }
    (fixed + &text[copied..], count)
}

fn has_new_error(before: &[Diagnostic], after: &[Diagnostic]) -> bool {
    let mut old_codes: Vec<Code> =
        before.iter().filter(|found| found.is_error()).map(Diagnostic::code).collect();
    old_codes.sort_unstable_by_key(|code| code.as_str());
    old_codes.dedup();
    // Fixing a syntax error lets the later stages run, and what they find was there before.
    let was_hidden = |code: Code| {
        !old_codes.is_empty() && code != Code::BadStatement && !code.as_str().starts_with("E01")
    };
    let mut errors = after.iter().filter(|found| found.is_error()).map(Diagnostic::code);
    errors.any(|code| !old_codes.contains(&code) && !was_hidden(code))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Span;

    #[test]
    fn a_fix_that_breaks_the_text_is_not_applied() {
        let check = |text: Source| match text.text() {
            "a" => vec![
                Diagnostic::new(Code::SurprisingReading, text, "")
                    .with_safe_fix(Span::new(0, 1), "(a"),
            ],
            _ => vec![Diagnostic::new(Code::UnclosedBracket, text, "")],
        };
        assert_eq!(apply_safe_fixes("a", check), ("a".to_owned(), 0));
    }
}
