//! The front end for AsciiMath and its asciimath2ml dialect.

mod builder;
mod diagnostics;
pub(super) mod latex;
mod lexer;
mod matrix;
mod pairing;
#[cfg(feature = "workbench")]
pub(super) mod rules;
mod symbols;
mod unpaired;

use builder::{Builder, Items};
use lexer::Lexeme;
use pairing::Token;
use symbols::Role;

use super::word::{Kind, Word};
use super::{is_short, span, unexpected};
use crate::diagnostic::{Report, Span};
use crate::ir::{Class, LabelledToken, Notation, Tree};
use crate::options::Options;

lalrpop_util::lalrpop_mod!(grammar, "/asciimath.rs");
lalrpop_util::lalrpop_mod!(
    #[allow(unreachable_patterns)]
    short_grammar,
    "/asciimath_short.rs"
);

pub(super) fn parse(text: &str, options: &Options, report: &mut Report) -> Option<Tree<Notation>> {
    diagnostics::check_dialect(report, text, options);
    let tokens = pairing::tokens(text, options, report)?;
    let mut builder = Builder::new(text, options, tokens.len(), report);
    let parsed = match is_short(tokens.len()) {
        true => short_grammar::FormulaParser::new().parse(&mut builder, tokens),
        false => grammar::FormulaParser::new().parse(&mut builder, tokens),
    };
    let tree = builder.finish();
    parsed.map_err(|error| unexpected(&error, text, report)).ok()?;
    Some(tree)
}

/// Returns the first lexeme at or after an offset, classified for macro expansion.
pub(super) fn word_at(text: &str, at: usize, options: &Options) -> Option<Word> {
    let Lexeme { symbol, span } =
        lexer::Lexer::within(text, Span::new(at, text.len()), options).next()?;
    let kind = match symbol.role {
        Role::Open | Role::MatrixOpen => Kind::Open,
        Role::Close | Role::MatrixClose => Kind::Close,
        Role::Unary(_) => Kind::Command(1),
        Role::Binary(_) => Kind::Command(2),
        _ if span.of(text).chars().eq([options.separator]) => Kind::Separator,
        _ => Kind::Other,
    };
    Some(Word { kind, span })
}

pub(super) fn labelled_tokens(
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<LabelledToken>> {
    let tokens =
        pairing::tokens(text, options, report)?.into_iter().filter_map(|(start, token, end)| {
            let label = match token {
                Token::Missing => return None,
                Token::Open(_) | Token::MatrixOpen(_) => LabelledToken::GROUP,
                Token::Close(_) | Token::MatrixClose(_) => LabelledToken::CLOSE,
                Token::Symbol(lexeme)
                | Token::Function(lexeme)
                | Token::Unary(lexeme)
                | Token::Binary(lexeme) => match lexeme.role() {
                    Role::Atom(Class::Number) => {
                        LabelledToken::number_label(span(start, end).of(text))
                    }
                    Role::Atom(Class::Identifier | Class::Upright)
                    | Role::LetterFunction
                    | Role::Differential => "NAME",
                    Role::Text => "STRING",
                    Role::Function | Role::Unary(_) | Role::Binary(_) | Role::Limits(_) => "FUNC",
                    _ => "OP",
                },
                _ => "OP",
            };
            Some(LabelledToken::new(label, start, end))
        });
    Some(tokens.collect())
}
