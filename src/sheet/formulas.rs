//! Parses a sheet's formulas and names with the parser of the sheet's language.

use crate::diagnostic::{Report, Source, Span};
use crate::ir::{self, Expression, Ir, Meaning, Tree, Vocabulary};
use crate::options::Options;
use crate::syntax;

/// Parses the formula that starts at offset `start` of a statement.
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
            // A sheet's names shadow the built-in constants, in every language.
            expression.vocabulary.constants_yield = true;
            Ir::Meaning(expression)
        }
        Some(notation) if !own.has_errors() => notation,
        _ => invalid(),
    }
}

/// Returns a placeholder for a formula whose error has been reported.
pub(super) fn invalid() -> Ir {
    let mut tree = Tree::with_capacity(0);
    tree.invalid(Span::default());
    Ir::Meaning(Expression::new(tree, Vocabulary::MEP))
}

/// Parses a fragment of a statement by itself. Returns `None` if it has errors.
pub(super) fn piece(text: &str, options: &Options) -> Option<Ir> {
    let mut report = Report::new(text.into());
    syntax::parse(text, options, &mut report).filter(|_| !report.has_errors())
}

/// Returns the variable name that this text means in a formula, or `None` if it is not a single
/// name.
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
