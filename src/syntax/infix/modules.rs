//! Reports names with a module before them, such as `math.sqrt` and `std::pow`.

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::ir::Vocabulary;
use crate::ir::foreign_names::{Advice, is_module};

/// Reports each name that is joined to a module by `joint`. Returns false if there is none.
pub(in crate::syntax) fn report_modules(
    text: &str,
    joint: &str,
    vocabulary: &Vocabulary,
    report: &mut Report,
) -> bool {
    let mut found = false;
    for span in text.match_indices(joint).filter_map(|(at, _)| qualified_name(text, at, joint)) {
        found = true;
        report.add(Code::ForeignNotation, span, |d| {
            let name = span.of(text);
            let d = d.says("this language has no modules", "a name from another language");
            match vocabulary.advice_on(name, count_arguments(&text[span.end()..])) {
                Some(Advice::Rename(own)) => {
                    d.with_help(format!("write {}", quote(own))).with_fix(span, own)
                }
                Some(Advice::Write(formula)) => d.with_help(format!("write {formula}")),
                _ => d.with_help(format!("{} has no equivalent here", quote(name))),
            }
        });
    }
    found
}

/// Returns the whole name, if the joint at this offset stands between a module and a name.
pub(super) fn qualified_name(text: &str, at: usize, joint: &str) -> Option<Span> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let (before, after) = (&text[..at], text[at..].strip_prefix(joint)?);
    // In `2math.pi`, the number is a factor.
    let module = before[before.trim_end_matches(is_word).len()..]
        .trim_start_matches(|c: char| c.is_ascii_digit());
    (is_module(module) && after.starts_with(|c: char| c.is_ascii_alphabetic()))
        .then(|| Span::new(at - module.len(), text.len() - after.trim_start_matches(is_word).len()))
}

/// Counts the arguments in the brackets that start a text.
fn count_arguments(text: &str) -> usize {
    let Some(inside) = text.trim_start().strip_prefix('(') else { return 0 };
    let (mut depth, mut count) = (0, usize::from(!inside.trim_start().starts_with(')')));
    for c in inside.chars().take(1000) {
        match c {
            '(' => depth += 1,
            ')' if depth == 0 => break,
            ')' => depth -= 1,
            ',' if depth == 0 => count += 1,
            _ => {}
        }
    }
    count
}
