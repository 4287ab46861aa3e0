//! AsciiMath.

mod builder;
mod lexer;
mod matrix;
mod pairing;
mod symbols;
mod warnings;

use builder::{Builder, Items};
use lexer::Lexeme;
use pairing::Token;

use super::unexpected;
use crate::diagnostic::Report;
use crate::ir::Notation;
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
