//! The mistakes that only Tcl has: bare words, and `?` or `:` without the other.

use super::Tokens;
use super::lexer::Token;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::syntax::span;

pub(super) fn words(tokens: &mut Tokens, text: &str, report: &mut Report) {
    for (start, token, end) in tokens.iter_mut().filter(|token| token.1 == Token::Bareword) {
        *token = Token::Missing;
        let at = span(*start, *end);
        let word = at.of(text);
        let digits = word.bytes().take_while(u8::is_ascii_digit).count();
        match digits {
            0 => report.add(Code::BareWord, at, |d| {
                let d = d.says(format!("{} is not a value in Tcl", quote(word)), "a bare word");
                match word {
                    "pi" | "PI" => d.with_help("Tcl has no constants; write `acos(-1)`").with_fix(at, "acos(-1)"),
                    _ => d
                        .with_help(format!("write {} for a variable, or put a string in quotes", quote(format!("${word}"))))
                        .with_fix(at, format!("${word}"))
                        .with_fix(at, format!("\"{word}\"")),
                }
            }),
            _ => report.add(Code::MalformedNumber, at, |d| {
                let d = d.says(format!("{} is not a number", quote(word)), "not a number");
                if digits < word.len() {
                    return d.with_help("write a number as `12`, `1.5e3`, `0x1F`, `0o17` or `0b11`, and `*` for a product");
                }
                d.with_help("a leading zero makes a number octal, which has no 8 or 9; leave the zero out")
                    .with_fix(at, word.trim_start_matches('0'))
            }),
        }
    }
}

/// `None` after a mistake, since the tokens are then in no order to parse.
pub(super) fn conditionals(tokens: &Tokens, report: &mut Report) -> Option<()> {
    // Each `?` that waits for its `:`, and `None` for each open bracket.
    let mut open: Vec<Option<Span>> = Vec::new();
    let mut sound = true;
    for &(start, token, end) in tokens.iter().chain(&[(0, Token::Comma, 0)]) {
        match token {
            Token::Open => open.push(None),
            Token::Question => open.push(Some(span(start, end))),
            Token::Colon if open.pop_if(|waiting| waiting.is_some()).is_none() => {
                report.add(Code::UnexpectedToken, span(start, end), |d| {
                    d.says("this `:` has no `?` before it", "not part of a choice")
                        .with_help(CHOICE)
                });
                sound = false;
            }
            Token::Close | Token::Comma => {
                while let Some(Some(question)) = open.pop_if(|waiting| waiting.is_some()) {
                    report.add(Code::MissingOperand, question, |d| {
                        d.says("this `?` has no `:` after it", "a choice needs two values")
                            .with_help(CHOICE)
                    });
                    sound = false;
                }
                open.pop_if(|_| token == Token::Close);
            }
            _ => {}
        }
    }
    sound.then_some(())
}

const CHOICE: &str = "a choice is written `condition ? if_true : if_false`";
