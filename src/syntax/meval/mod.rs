//! mEval, light mathematics for HTML.

mod builder;
mod entity;
mod lexer;
#[cfg(feature = "workbench")]
pub(super) mod placer;
mod tags;

use builder::Builder;
use lexer::{Piece, Token};

use super::{Chunk, span, unexpected};
use crate::diagnostic::Report;
use crate::ir::Notation;
use crate::options::Options;

lalrpop_util::lalrpop_mod!(grammar, "/meval.rs");

pub(super) fn parse(text: &str, options: &Options, report: &mut Report) -> Option<Notation> {
    let tokens = lexer::tokens(text, options.max_depth, report)?;
    let mut builder = Builder::new(text, options, tokens.len(), report);
    let parsed = grammar::FormulaParser::new().parse(&mut builder, tokens);
    let tree = builder.finish();
    parsed.map_err(|error| unexpected(&error, text, report)).ok()?;
    Some(tree)
}

pub(super) fn chunks(text: &str, options: &Options, report: &mut Report) -> Option<Vec<Chunk>> {
    let chunks = lexer::tokens(text, options.max_depth, report)?.into_iter().filter_map(
        |(start, token, end)| {
            let label = match token {
                Token::Nothing | Token::Piece(Piece::Blank) => return None,
                Token::Open => Chunk::GROUP,
                Token::Close => Chunk::CLOSE,
                Token::Piece(Piece::Digits) => Chunk::number_label(span(start, end).of(text)),
                Token::Piece(Piece::Letters) => "NAME",
                Token::Piece(Piece::Word | Piece::Text) => "STRING",
                Token::Piece(Piece::Sign) | Token::Superscript | Token::Subscript => "OP",
            };
            Some(Chunk::new(label, start, end))
        },
    );
    Some(chunks.collect())
}
