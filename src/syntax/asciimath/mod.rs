//! AsciiMath.

mod builder;
mod lexer;
mod matrix;
mod pairing;
#[cfg(feature = "workbench")]
pub(super) mod placer;
mod symbols;
mod warnings;

use builder::{Builder, Items};
use lexer::Lexeme;
use pairing::Token;
use symbols::Role;

use super::{Chunk, span, unexpected};
use crate::diagnostic::Report;
use crate::ir::{Class, Notation};
use crate::options::Options;

lalrpop_util::lalrpop_mod!(grammar, "/asciimath.rs");

pub(super) fn parse(text: &str, options: &Options, report: &mut Report) -> Option<Notation> {
    warnings::check_dialect(report, text, options);
    let tokens = pairing::tokens(text, options, report)?;
    let mut builder = Builder::new(text, options, tokens.len(), report);
    let parsed = grammar::FormulaParser::new().parse(&mut builder, tokens);
    let tree = builder.finish();
    parsed.map_err(|error| unexpected(&error, text, report)).ok()?;
    Some(tree)
}

pub(super) fn chunks(text: &str, options: &Options, report: &mut Report) -> Option<Vec<Chunk>> {
    let chunks =
        pairing::tokens(text, options, report)?.into_iter().filter_map(|(start, token, end)| {
            let label = match token {
                Token::Missing => return None,
                Token::Open(_) | Token::MatrixOpen(_) => Chunk::GROUP,
                Token::Close(_) | Token::MatrixClose(_) => Chunk::CLOSE,
                Token::Symbol(lexeme)
                | Token::Function(lexeme)
                | Token::Unary(lexeme)
                | Token::Binary(lexeme) => match lexeme.role {
                    Role::Atom(Class::Number) => Chunk::number_label(span(start, end).of(text)),
                    Role::Atom(Class::Identifier | Class::Upright)
                    | Role::LetterFunction
                    | Role::Differential => "NAME",
                    Role::Text => "STRING",
                    Role::Function | Role::Unary(_) | Role::Binary(_) | Role::Limits(_) => "FUNC",
                    _ => "OP",
                },
                _ => "OP",
            };
            Some(Chunk::new(label, start, end))
        });
    Some(chunks.collect())
}
