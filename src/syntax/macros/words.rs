//! Splits notation into the words that macro expansion needs to tell apart.

use crate::diagnostic::Span;
use crate::language::Language;
use crate::options::Options;
use crate::syntax::word::{Kind, Word};
use crate::syntax::{asciimath, meval};

/// Splits a text into words. The longest spelling wins. On a tie, a parameter beats a macro, which
/// beats a built-in symbol.
pub(super) fn words(
    text: &str,
    parameters: &[String],
    macros: &[String],
    options: &Options,
) -> Vec<Word> {
    let (is_meval, mut words) = (options.language == Language::MEval, Vec::new());
    let next = |at| {
        if is_meval { meval::word_at(text, at) } else { asciimath::word_at(text, at, options) }
    };
    let mut at = 0;
    while let Some(own) = next(at) {
        let (start, length) = (own.span.start(), own.span.end() - own.span.start());
        let longest = |names: &[String], lead: &str, kind: fn(usize) -> Kind| {
            let rest = text[start..].strip_prefix(lead)?;
            // In mEval, a name must match a whole word, not just its start.
            let fits = |name: &String| {
                rest.starts_with(name) && (!is_meval || lead.len() + name.len() == length)
            };
            let (index, name) = names
                .iter()
                .enumerate()
                .filter(|(_, name)| fits(name))
                .max_by_key(|(_, name)| name.len())?;
            Some(Word {
                kind: kind(index),
                span: Span::new(start, start + lead.len() + name.len()),
            })
        };
        let found = [
            Some(own),
            longest(macros, if is_meval { "\\" } else { "" }, Kind::Macro),
            longest(parameters, "", Kind::Parameter),
        ];
        let word = found.into_iter().flatten().max_by_key(|word| word.span.end()).unwrap_or(own);
        words.push(word);
        at = word.span.end();
    }
    words
}
