//! mEval, light mathematics for HTML.

mod builder;
mod entity;
mod lexer;
#[cfg(feature = "workbench")]
pub(super) mod rules;
mod tags;

use builder::Builder;
use lexer::{Piece, Token};

use super::word::{Kind, Word};
use super::{span, unexpected};
use crate::diagnostic::{Report, Span};
use crate::ir::{LabelledToken, Notation, Tree};
use crate::options::Options;

lalrpop_util::lalrpop_mod!(grammar, "/meval.rs");

pub(super) fn parse(text: &str, options: &Options, report: &mut Report) -> Option<Tree<Notation>> {
    let tokens = lexer::tokens(text, options.max_depth, report)?;
    let mut builder = Builder::new(text, options, tokens.len(), report);
    let parsed = grammar::FormulaParser::new().parse(&mut builder, tokens);
    let tree = builder.finish();
    parsed.map_err(|error| unexpected(&error, text, report)).ok()?;
    Some(tree)
}

pub(super) fn labelled_tokens(
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<LabelledToken>> {
    let tokens = lexer::tokens(text, options.max_depth, report)?.into_iter().filter_map(
        |(start, token, end)| {
            let label = match token {
                Token::Nothing | Token::Piece(Piece::Blank) => return None,
                Token::Open => LabelledToken::GROUP,
                Token::Close => LabelledToken::CLOSE,
                Token::Piece(Piece::Digits) => {
                    LabelledToken::number_label(span(start, end).of(text))
                }
                Token::Piece(Piece::Letters) => "NAME",
                Token::Piece(Piece::Word | Piece::Text) => "STRING",
                Token::Piece(Piece::Sign) | Token::Superscript | Token::Subscript => "OP",
            };
            Some(LabelledToken::new(label, start, end))
        },
    );
    Some(tokens.collect())
}

/// Returns the first token at or after an offset, classified for macro expansion.
pub(super) fn word_at(text: &str, at: usize) -> Option<Word> {
    let start = text.len() - text[at..].trim_start().len();
    let (token, length) = lexer::read(&text[start..], false)?;
    let kind = match token {
        Token::Open => Kind::Open,
        Token::Close => Kind::Close,
        _ => Kind::Other,
    };
    Some(Word { kind, span: Span::new(start, start + length) })
}
