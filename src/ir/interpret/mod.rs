//! Converts notation to meaning. A formula is calculated as a reader would read it, or else an
//! error says why it has no single value.

mod builder;
mod diagnostics;
mod scanner;
mod split_names;
mod split_numbers;
mod stream;

use builder::{Builder, Head, Operand};
use stream::{Form, Token};

use super::{Expression, Notation, Tree, Vocabulary};
use crate::diagnostic::{Report, Source};
use diagnostics::Diagnostics;

lalrpop_util::lalrpop_mod!(grammar, "/notation.rs");

/// Returns the meaning of a notation tree. `is_defined` identifies the caller's functions: such a
/// name before a bracket is a call instead of a factor.
pub(crate) fn interpret(
    notation: &Tree<Notation>,
    source: &Source,
    vocabulary: Vocabulary,
    is_defined: &dyn Fn(&str) -> bool,
    report: &mut Report,
) -> Option<Expression> {
    let mut diagnostics = Diagnostics::new(source, report);
    let is_function = |name: &str| is_defined(name) || vocabulary.is_function(name);
    let (tokens, tree) = scanner::scan(notation, &is_function, &mut diagnostics)?;
    let doubts = split_names::find(&tokens, &tree, source);
    let mut builder = Builder { tree, diagnostics, vocabulary: &vocabulary, is_defined };
    let parsed = grammar::FormulaParser::new()
        .parse(&mut builder, tokens.into_iter().map(|token| (0, token, 0)));
    let Ok(operand) = parsed else {
        builder.diagnostics.unreadable(notation.span(notation.root()));
        return None;
    };
    let mut expression =
        Expression { doubts, ..Expression::new(builder.finish(operand), vocabulary) };
    expression.doubt_constants(source);
    if let Some(&first) = notation.children(notation.root()).first() {
        expression.doubt_second_equals_sign(source, notation.span(first).start());
    }
    Some(expression)
}

#[cfg(test)]
mod tests;
