//! The expressions of Tcl 8.6.

mod builder;
mod diagnostics;
mod lexer;
pub(crate) mod quoting;
mod substitution;
mod token;
mod vocabulary;

use builder::Builder;
use lexer::Lexicon;
use token::Token;
pub(super) use vocabulary::VOCABULARY;

use super::{Spanned, infix, span, unexpected};
use crate::diagnostic::Report;
use crate::ir::{Expression, LabelledToken};
use crate::options::Options;

lalrpop_util::lalrpop_mod!(grammar, "/tcl.rs");

pub(super) fn parse(text: &str, options: &Options, report: &mut Report) -> Option<Expression> {
    let mut chunks = infix::tokens(&Lexicon, text, options.max_depth, report)?;
    diagnostics::words(&mut chunks, text, report);
    diagnostics::conditionals(&chunks, report)?;
    let mut tokens = Vec::with_capacity(chunks.len());
    for (start, token, end) in chunks {
        match token {
            Token::Substituted => substitution::expand(
                text,
                span(start, end),
                options.max_depth,
                &mut tokens,
                report,
            )?,
            _ => tokens.push((start, token, end)),
        }
    }
    let mut builder = Builder::new(text, tokens.len());
    let parsed = grammar::ExpressionParser::new().parse(&mut builder, tokens);
    parsed.map_err(|error| unexpected(&error, text, report)).ok()?;
    let tree = builder.finish();
    diagnostics::readings(&tree, text, report);
    Some(Expression::new(tree, VOCABULARY))
}

pub(super) fn labelled_tokens(
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<LabelledToken>> {
    let mut chunks = infix::labelled_tokens(&Lexicon, text, options.max_depth, report)?;
    for chunk in &mut chunks {
        chunk.label = match (chunk.label, chunk.span.of(text).as_bytes()) {
            ("INT" | "FLOAT", _) => lexer::number_label(chunk.span.of(text)),
            ("OPERAND", [b'{', ..]) => "BLOCK",
            ("OPERAND", [b'[', ..]) => "COMMAND",
            ("OPERAND", [b'$', ..]) => "VAR",
            ("OPERAND", _) => "STRING",
            (label, _) => label,
        };
    }
    Some(chunks)
}

type Tokens = Vec<Spanned<Token>>;
