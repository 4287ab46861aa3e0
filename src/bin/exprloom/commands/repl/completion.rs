//! Tab completion for the REPL.

use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

/// Completes a word from this list of known names and commands.
pub struct Completion(pub Vec<String>);

impl Completer for Completion {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        let in_word = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        // In `2sq`, the word to complete is `sq`; in `:la`, it is the whole command.
        let word = if in_word == ":" {
            before
        } else {
            before[in_word.len()..].trim_start_matches(|c: char| c.is_ascii_digit())
        };
        let languages: Vec<String> =
            exprloom::Language::ALL.iter().map(|language| language.name().to_owned()).collect();
        let known = if in_word.trim() == ":lang" { &languages } else { &self.0 };
        let mut candidates: Vec<String> =
            known.iter().filter(|name| name.starts_with(word)).cloned().collect();
        candidates.sort();
        candidates.dedup();
        Ok((cursor - word.len(), candidates))
    }
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}
impl Validator for Completion {}
impl Helper for Completion {}
