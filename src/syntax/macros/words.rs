//! Cuts a notation into the words that macros need to tell apart.

use crate::diagnostic::Span;
use crate::language::Language;
use crate::options::Options;
use crate::syntax::word::{Kind, Word};
use crate::syntax::{asciimath, meval};

/// The longest spelling wins, and among equals a parameter, and then a macro.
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
            // In mEval a word ends only where its letters do.
            let fits = |name: &String| {
                rest.starts_with(name) && (!is_meval || lead.len() + name.len() == length)
            };
            let (place, name) = names
                .iter()
                .enumerate()
                .filter(|(_, name)| fits(name))
                .max_by_key(|(_, name)| name.len())?;
            Some(Word {
                kind: kind(place),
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
