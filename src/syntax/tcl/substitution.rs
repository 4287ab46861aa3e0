//! Scans a `{block}`, a `"string"`, a `$variable` or a `[command]`, and whatever is nested in it.

use super::token::{Token, is_word_character};
use super::{Tokens, quoting};
use crate::diagnostic::{Code, Report, Span};
use crate::syntax::{infix, spanned, too_deep};
use crate::vm::tcl_spelling::is_space;

/// Returns the length of the chunk at the start of `text`, if there is one. A malformed chunk takes
/// the rest of the text.
pub(super) fn length(text: &str) -> Option<usize> {
    let starts = text.starts_with(['{', '"', '[']) || variable_length(text).is_some();
    starts.then(|| Scanner::new(text, 0, usize::MAX, None).run().unwrap_or(text.len()))
}

/// Splits a chunk and adds its tokens. Returns `None` if it nests too deeply.
pub(super) fn expand(
    text: &str,
    chunk: Span,
    max_depth: usize,
    tokens: &mut Tokens,
    report: &mut Report,
) -> Option<()> {
    let before = tokens.len();
    let Err((problem, at)) = Scanner::new(text, chunk.start(), max_depth, Some(tokens)).run()
    else {
        return Some(());
    };
    match problem {
        Problem::Unclosed => infix::unclosed(report, text, at, text.len()),
        Problem::Joined => report.add(Code::MissingOperator, at, |d| {
            d.says("a word must end after its closing brace or quote", "no space before this")
                .with_help("separate the words with a space")
                .with_fix(Span::at(at.start()), " ")
        }),
        Problem::TooDeep => {
            too_deep(at, max_depth, report);
            return None;
        }
    }
    tokens.truncate(before);
    tokens.push(spanned(Token::Missing, chunk));
    Some(())
}

/// Returns the length of `$name`, or of the `${` that starts a name in braces.
fn variable_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('$')?;
    if rest.starts_with('{') {
        return Some(2);
    }
    loop {
        rest = rest.trim_start_matches(is_word_character);
        let Some(qualified) = rest.strip_prefix("::") else { break };
        rest = qualified.trim_start_matches(':');
    }
    Some(text.len() - rest.len()).filter(|&length| length > 1 || rest.starts_with('('))
}

enum Problem {
    Unclosed,
    Joined,
    TooDeep,
}

type Scanned<T = ()> = Result<T, (Problem, Span)>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Quoted,
    Index,
    /// Between the words of a command.
    Script,
    BareWord,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// The stack of open constructs, each with the span of its opener.
    modes: Vec<(Mode, Span)>,
    max_depth: usize,
    tokens: Option<&'a mut Tokens>,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str, at: usize, max_depth: usize, tokens: Option<&'a mut Tokens>) -> Self {
        Self { text, at, modes: Vec::new(), max_depth, tokens }
    }

    /// Scans one chunk, and returns the offset after it.
    fn run(mut self) -> Scanned<usize> {
        if !self.quoted_word()? {
            self.substitution()?;
        }
        while let Some(&(mode, opener)) = self.modes.last() {
            let next = self.rest().chars().next();
            let ends_word = next.is_none_or(ends_word) || self.rest().starts_with("\\\n");
            match (mode, next) {
                (Mode::BareWord, _) if ends_word => self.close(Token::WordEnd, 0)?,
                (_, None) => return Err((Problem::Unclosed, opener)),
                (Mode::Quoted, Some('"')) | (Mode::Index, Some(')')) => {
                    self.close(Token::WordEnd, 1)?
                }
                (Mode::Script, Some(']')) => self.close(Token::ScriptEnd, 1)?,
                (Mode::Script, Some(';' | '\n')) => _ = self.take(Token::CommandEnd, 1),
                (Mode::Script, Some(next)) if ends_word => self.at += 1 + usize::from(next == '\\'),
                (Mode::Script, _) if self.quoted_word()? => {}
                (Mode::Script, _) => self.open(Mode::BareWord, Token::Word, 0)?,
                _ if self.substitution()? => {}
                _ => self.plain_text(mode),
            }
        }
        Ok(self.at)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, token: Token, length: usize) -> Span {
        let span = Span::new(self.at, self.at + length);
        self.tokens.iter_mut().for_each(|tokens| tokens.push(spanned(token, span)));
        self.at += length;
        span
    }

    fn open(&mut self, mode: Mode, token: Token, length: usize) -> Scanned {
        let opener = self.take(token, length);
        self.modes.push((mode, opener));
        if self.modes.len() > self.max_depth { Err((Problem::TooDeep, opener)) } else { Ok(()) }
    }

    fn close(&mut self, token: Token, length: usize) -> Scanned {
        self.take(token, length);
        if self.modes.pop().is_some_and(|(mode, _)| mode == Mode::Quoted) {
            self.check_word_ends()
        } else {
            Ok(())
        }
    }

    fn check_word_ends(&self) -> Scanned {
        let in_script = self.modes.last().is_some_and(|&(mode, _)| mode == Mode::Script);
        match self.rest().chars().next() {
            Some(next) if in_script && !ends_word(next) && !self.rest().starts_with("\\\n") => {
                Err((Problem::Joined, Span::new(self.at, self.at + next.len_utf8())))
            }
            _ => Ok(()),
        }
    }

    /// Consumes a block or opens a string. Returns false if neither starts here.
    fn quoted_word(&mut self) -> Scanned<bool> {
        match self.rest().chars().next() {
            Some('"') => self.open(Mode::Quoted, Token::Word, 1)?,
            Some('{') => {
                let unclosed = (Problem::Unclosed, Span::new(self.at, self.at + 1));
                self.take(Token::Block, quoting::block_length(self.rest()).ok_or(unclosed)?);
                self.check_word_ends()?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Consumes a variable or opens a command. Returns false if neither starts here.
    fn substitution(&mut self) -> Scanned<bool> {
        let rest = self.rest();
        match variable_length(rest) {
            Some(_) if rest.starts_with("${") => {
                let unclosed = (Problem::Unclosed, Span::new(self.at + 1, self.at + 2));
                self.take(Token::Variable, rest.find('}').ok_or(unclosed)? + 1);
            }
            Some(length) if rest[length..].starts_with('(') => {
                self.take(Token::Array, length);
                self.open(Mode::Index, Token::Word, 1)?;
            }
            Some(length) => _ = self.take(Token::Variable, length),
            None if rest.starts_with('[') => self.open(Mode::Script, Token::Script, 1)?,
            None => return Ok(false),
        }
        Ok(true)
    }

    fn plain_text(&mut self, mode: Mode) {
        let rest = self.rest();
        let length = match rest.chars().next() {
            Some('\\') => quoting::backslash(rest).1,
            Some('$') => 1,
            _ => {
                let ends = |c| match mode {
                    Mode::Quoted => c == '"',
                    Mode::Index => c == ')',
                    _ => ends_word(c),
                };
                rest.find(|c| matches!(c, '\\' | '$' | '[') || ends(c)).unwrap_or(rest.len())
            }
        };
        self.take(Token::Text, length);
    }
}

fn ends_word(c: char) -> bool {
    is_space(c) || matches!(c, ';' | ']')
}
