//! mEval's lexer, which also balances the braces.

use super::entity::Character;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::syntax::{Spanned, infix, spanned, too_deep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Letters,
    Digits,
    Blank,
    /// Any other character, or `<=` or `>=`.
    Sign,
    /// An escaped word or character, such as `\sin` or `\+`.
    Word,
    /// Escaped text, such as `\{AES-256}`.
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Piece(Piece),
    Nothing,
    Open,
    Close,
    Superscript,
    Subscript,
}

/// Returns the tokens, or `None` if the text nests too deeply.
pub(super) fn tokens(
    text: &str,
    max_depth: usize,
    report: &mut Report,
) -> Option<Vec<Spanned<Token>>> {
    let mut tokens = Vec::new();
    let mut open: Vec<Span> = Vec::new();
    // This holds the `^` or `_` of a script whose body is expected next.
    let mut script: Option<Span> = None;
    let mut at = 0;
    while let Some((token, length)) = read(&text[at..], script.is_some()) {
        let span = Span::new(at, at + length);
        at += length;
        let sign = script.take();
        match token {
            Token::Open => open.push(span),
            Token::Close => {
                end_script(sign, text, &mut tokens, report);
                if open.pop().is_none() {
                    infix::unopened(report, text, span);
                    continue;
                }
            }
            Token::Superscript | Token::Subscript => {
                if matches!(tokens.last(), None | Some((_, Token::Open, _))) {
                    tokens.push(spanned(Token::Nothing, span));
                }
                script = Some(span);
            }
            _ => check_piece(token, span, sign.is_some(), text, report),
        }
        if open.len() > max_depth {
            too_deep(span, max_depth, report);
            return None;
        }
        tokens.push(spanned(token, span));
    }
    end_script(script, text, &mut tokens, report);
    for opener in open {
        infix::unclosed(report, text, opener, text.len());
        tokens.push(spanned(Token::Close, Span::at(text.len())));
    }
    Some(tokens)
}

pub(super) fn read(text: &str, in_script: bool) -> Option<(Token, usize)> {
    let first = Character::first(text)?;
    let run = |text, belongs: fn(Character<'_>) -> bool| -> usize {
        Character::all(text).take_while(|&c| belongs(c)).map(|c| c.written.len()).sum()
    };
    let (piece, length) = match first.written {
        "{" => return Some((Token::Open, 1)),
        "}" => return Some((Token::Close, 1)),
        "\\" if text.starts_with("\\{") => {
            (Piece::Text, text.find('}').map_or(text.len(), |end| end + 1))
        }
        "\\" => {
            let word = run(&text[1..], |c| c.is_variable_letter() || c.value().is_ascii_digit());
            (Piece::Word, 1 + word.max(Character::first(&text[1..]).map_or(0, |c| c.written.len())))
        }
        _ if in_script => {
            let only = text.chars().next()?;
            (kind_of(only), only.len_utf8())
        }
        "^" => return Some((Token::Superscript, 1)),
        "_" => return Some((Token::Subscript, 1)),
        "<" | ">" if text[1..].starts_with('=') => (Piece::Sign, 2),
        _ => match kind_of(first.value()) {
            _ if number_length(text) > 0 => (Piece::Digits, number_length(text)),
            Piece::Letters => (Piece::Letters, run(text, |c| kind_of(c.value()) == Piece::Letters)),
            Piece::Blank => (Piece::Blank, run(text, |c| c.value().is_whitespace())),
            piece => (piece, first.written.len()),
        },
    };
    Some((Token::Piece(piece), length))
}

pub(super) fn kind_of(c: char) -> Piece {
    match c {
        '0'..='9' => Piece::Digits,
        // Unicode classes these as letters, but they are used as symbols.
        'ℂ'..='ℸ' => Piece::Sign,
        _ if c.is_alphabetic() => Piece::Letters,
        _ if c.is_whitespace() => Piece::Blank,
        _ => Piece::Sign,
    }
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction @ 1..) => whole + 1 + fraction,
        _ => whole,
    }
}

fn end_script(
    sign: Option<Span>,
    text: &str,
    tokens: &mut Vec<Spanned<Token>>,
    report: &mut Report,
) {
    let Some(sign) = sign else { return };
    let entity = if sign.of(text) == "^" { "&Hat;" } else { "&lowbar;" };
    report.add(Code::MissingOperand, sign, |d| {
        d.says(
            format!("{} needs a character or a group after it", quote(sign.of(text))),
            "nothing after this",
        )
        .with_help(format!("add the script, or write `{entity}` for the sign itself"))
        .with_fix(sign, entity)
    });
    tokens.push(spanned(Token::Nothing, sign));
}

fn check_piece(token: Token, span: Span, in_script: bool, text: &str, report: &mut Report) {
    match span.of(text) {
        "\\" => report.add(Code::MissingOperand, span, |d| {
            d.says("`\\` needs text after it", "nothing after this")
                .with_help("write a word, as in `\\sin`, or `&bsol;` for the sign itself")
                .with_fix(span, "&bsol;")
        }),
        escape if token == Token::Piece(Piece::Text) && !escape.ends_with('}') => {
            infix::unclosed(report, text, Span::new(span.start(), span.start() + 2), span.end());
        }
        "&" if in_script => {
            let Some(entity) = Character::first(&text[span.start()..]).filter(|c| c.is_entity())
            else {
                return;
            };
            let whole = Span::new(span.start(), span.start() + entity.written.len());
            report.add(Code::SurprisingReading, whole, |d| {
                let grouped = format!("{{{}}}", entity.written);
                d.says(
                    "only the `&` of this entity is in the script",
                    "a script takes one character",
                )
                .with_help(format!("write `{grouped}`"))
                .with_fix(whole, grouped)
            });
        }
        _ => {}
    }
}
