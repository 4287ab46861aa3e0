//! Reads a sheet's formulas and names, through its language's own front end.

use crate::diagnostic::{Report, Source, Span};
use crate::ir::{self, Expression, Ir, Meaning, Tree, Vocabulary};
use crate::options::Options;
use crate::syntax;

/// The part of a statement from `start` on.
pub(super) fn formula(
    statement: &Source,
    start: usize,
    options: &Options,
    report: &mut Report,
) -> Ir {
    let mut own = options.report(statement.clone());
    let parsed = syntax::parse(
        &syntax::definition::without_head(statement.text(), start),
        options,
        &mut own,
    );
    report.extend(&own);
    match parsed {
        Some(Ir::Meaning(mut expression)) => {
            // A sheet's names hide the standard ones, in every language.
            expression.vocabulary.constants_yield = true;
            Ir::Meaning(expression)
        }
        Some(notation) if !own.has_errors() => notation,
        _ => invalid(),
    }
}

/// Stands for a formula whose error has been reported.
pub(super) fn invalid() -> Ir {
    let mut tree = Tree::with_capacity(0);
    tree.invalid(Span::default());
    Ir::Meaning(Expression::new(tree, Vocabulary::MEP))
}

/// A piece of a statement by itself, if it can be read.
pub(super) fn piece(text: &str, options: &Options) -> Option<Ir> {
    let mut report = Report::new(text.into());
    syntax::parse(text, options, &mut report).filter(|_| !report.has_errors())
}

/// What a formula means by this text, if that is one name.
pub(super) fn name(text: &str, options: &Options) -> Option<String> {
    if !options.language.is_notation()
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    {
        return Some(text.to_owned());
    }
    let Expression { tree, .. } = match piece(text, options)? {
        Ir::Meaning(expression) => expression,
        Ir::Notation(notation) => {
            let (source, vocabulary) =
                (Source::from(text), Vocabulary { tables: &[], ..Vocabulary::notation(false) });
            ir::interpret(
                &notation,
                &source,
                vocabulary,
                &|_| false,
                &mut Report::new(source.clone()),
            )?
        }
    };
    match tree.kind(tree.ungrouped(tree.root())) {
        Meaning::Name(name) | Meaning::Variable(name) => Some(tree.text(name).to_owned()),
        _ => None,
    }
}
