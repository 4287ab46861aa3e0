//! mEval, light mathematics for HTML.

mod builder;
mod entity;
mod lexer;
mod tags;

use builder::Builder;
use lexer::{Piece, Token};

use super::unexpected;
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
