//! Comments, and the checks that apply only to an operator table with extensions, such as cexpr's.

use std::borrow::Cow;

use super::lexicon::Lexeme;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Report, Span};
use crate::emexpr::Grammar;
use crate::emexpr::lexer::Kind;
use crate::syntax::infix::{self, Choice};
use crate::syntax::{Spanned, span};

/// Replaces comments with spaces, which keeps every offset.
pub(super) fn without_comments<'a>(
    text: &'a str,
    grammar: &Grammar<'_>,
    report: &mut Report,
) -> Cow<'a, str> {
    let (mut code, mut at) = (Cow::Borrowed(text), 0);
    while grammar.is_extended
        && let Some(next) = text[at..].chars().next()
    {
        let length = grammar.comment_length(&text.as_bytes()[at..]).unwrap_or_else(|| {
            report.add(Code::UnclosedBracket, Span::new(at, at + 2), |d| {
                d.says("this comment is never closed", "opened here")
                    .with_help("add `*/` where it should end")
            });
            text.len() - at
        });
        if length > 0 {
            code.to_mut().replace_range(at..at + length, &" ".repeat(length));
        }
        at += length.max(next.len_utf8());
    }
    code
}

/// Checks number literals and `?:`. Returns `None` if the tokens cannot be parsed.
pub(super) fn check_tokens(
    tokens: &[Spanned<Lexeme>],
    text: &str,
    grammar: &Grammar<'_>,
    report: &mut Report,
) -> Option<()> {
    let read = || {
        tokens.iter().filter_map(|&(start, lexeme, end)| match lexeme {
            Lexeme::Read(token) => Some((token.kind, span(start, end))),
            _ => None,
        })
    };
    for (_, at) in read().filter(|(kind, _)| *kind == Kind::Number) {
        let written = at.of(text);
        if grammar.whole_literal(written.as_bytes()).is_some_and(|whole| whole.value.is_none()) {
            report.add(Code::MalformedNumber, at, |d| {
                malformed(
                    d.says(format!("{} is not a number", quote(written)), "not a number"),
                    written,
                    at,
                )
            });
        }
    }
    let choices = read().filter_map(|(kind, at)| {
        let choice = match kind {
            Kind::Open => Choice::Open,
            Kind::Close => Choice::Close,
            Kind::Comma | Kind::Semicolon => Choice::Separator,
            Kind::Question => Choice::Question,
            Kind::Colon => Choice::Colon,
            _ => return None,
        };
        Some((choice, at))
    });
    infix::check_choices(choices, report)
}

fn malformed(d: Diagnostic, written: &str, at: Span) -> Diagnostic {
    match written.as_bytes() {
        [_, b'x' | b'X', ..] => d.with_help("`0x` takes hexadecimal digits, of at most 63 bits"),
        [_, b'b' | b'B', ..] => d.with_help("`0b` takes the digits 0 and 1, at most 63 of them"),
        _ => d
            .with_help(
                "a leading zero makes a number octal, which has no 8 or 9; leave the zero out",
            )
            .with_fix(at, written.trim_start_matches('0')),
    }
}
