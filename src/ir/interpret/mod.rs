//! Notation to meaning: a formula means what its picture means, or there is an error that says why
//! it has no single value.

mod builder;
mod objections;
mod scanner;
mod stream;

use builder::{Builder, Head, Reading};
use stream::{Form, Token};

use super::{Expression, Notation, Vocabulary};
use crate::diagnostic::{Report, Source};
use objections::Objections;

lalrpop_util::lalrpop_mod!(grammar, "/picture.rs");

/// `is_defined` tells the caller's functions, whose names are called when a bracket follows.
pub(crate) fn interpret(
    notation: &Notation,
    source: &Source,
    vocabulary: &'static Vocabulary,
    is_defined: &dyn Fn(&str) -> bool,
    report: &mut Report,
) -> Option<Expression> {
    let mut objections = Objections::new(source, report);
    let is_function = |name: &str| is_defined(name) || vocabulary.is_function(name);
    let (tokens, tree) = scanner::scan(notation, &is_function, &mut objections)?;
    let mut builder = Builder { tree, objections };
    let parsed = grammar::PictureParser::new()
        .parse(&mut builder, tokens.into_iter().map(|token| (0, token, 0)));
    let Ok(reading) = parsed else {
        builder.objections.unreadable(notation.span(notation.root()));
        return None;
    };
    Some(Expression::new(builder.finish(reading), vocabulary))
}

#[cfg(test)]
mod tests;
