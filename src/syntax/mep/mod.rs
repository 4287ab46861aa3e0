//! MEP, a scientific calculator.

mod builder;
mod diagnostics;
mod lexer;
#[cfg(feature = "workbench")]
pub(crate) mod meanings;
mod print;
#[cfg(feature = "workbench")]
pub(super) mod rules;

use builder::Builder;
pub(super) use lexer::Lexicon;
use lexer::Token;
pub(crate) use print::print;

use super::{infix, is_short, unexpected};
use crate::diagnostic::Report;
use crate::ir::Expression;
use crate::language::Precedence;
use crate::options::Options;

lalrpop_util::lalrpop_mod!(grammar, "/mep.rs");
lalrpop_util::lalrpop_mod!(
    #[allow(unreachable_patterns)]
    short_grammar,
    "/mep_short.rs"
);

pub(super) fn parse(text: &str, options: &Options, report: &mut Report) -> Option<Expression> {
    let lexicon = Lexicon::new(options);
    let tokens = infix::tokens(&lexicon, text, options.max_depth, report)?;
    let precedence = match options.precedence {
        Precedence::Mep => Token::MepPrecedence,
        Precedence::Textbook => Token::TextbookPrecedence,
    };
    let mut builder = Builder::new(text, tokens.len(), lexicon.vocabulary, report);
    let (is_short, tokens) =
        (is_short(tokens.len()), [(0, precedence, 0)].into_iter().chain(tokens));
    let parsed = match is_short {
        true => short_grammar::FormulaParser::new().parse(&mut builder, tokens),
        false => grammar::FormulaParser::new().parse(&mut builder, tokens),
    };
    let expression = builder.finish();
    parsed.map_err(|error| unexpected(&error, text, report)).ok()?;
    Some(expression)
}
