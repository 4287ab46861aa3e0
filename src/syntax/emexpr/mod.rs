//! EmExpr on the host: the device's parser, with full diagnostics and the IR for its client.

mod builder;
mod lexicon;

use super::{Spanned, infix, span};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report};
use crate::emexpr::lexer::Kind;
use crate::emexpr::{Grammar, parser, standard};
use crate::ir::{Expression, LabelledToken, Vocabulary};
use crate::options::Options;
use builder::Builder;
use infix::Lexicon as _;
use lexicon::{Lexeme, Lexicon};

pub(super) static VOCABULARY: Vocabulary = Vocabulary {
    tables: &[standard::LIBRARY],
    specialist: &[],
    constants_yield: false,
    ..Vocabulary::MEP
};

pub(crate) fn labelled_tokens(
    text: &str,
    grammar: &Grammar<'_>,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<LabelledToken>> {
    infix::labelled_tokens(&Lexicon { grammar }, text, options.max_depth, report)
}

pub(crate) fn parse(
    text: &str,
    grammar: &Grammar<'_>,
    options: &Options,
    report: &mut Report,
) -> Option<Expression> {
    let mut tokens = infix::tokens(&Lexicon { grammar }, text, options.max_depth, report)?;
    check_assignments(&mut tokens, text, grammar, report);
    let mut builder = Builder::new(text, grammar, &tokens);
    if parser::parse(grammar, &mut builder).is_err() {
        let (kind, at) = builder.error?;
        report.add(Code::UnexpectedToken, at, |d| d.says(kind.message(), "here"));
        return None;
    }
    Some(Expression::new(builder.finish(), VOCABULARY))
}

/// Reports each `=` that does not follow a name at the start of a statement, and disarms it.
fn check_assignments(
    tokens: &mut [Spanned<Lexeme>],
    text: &str,
    grammar: &Grammar<'_>,
    report: &mut Report,
) {
    const NAME: Lexeme = Lexeme::plain(Kind::Name);
    const ASSIGN: Lexeme = Lexeme::plain(Kind::Assign);
    for statement in tokens.split_mut(|token| token.1 == Lexeme::plain(Kind::Semicolon)) {
        let starts_with_name = matches!(statement, [(_, NAME | Lexeme::Missing, _), ..]);
        for (index, (start, lexeme, end)) in statement.iter_mut().enumerate() {
            if *lexeme != ASSIGN || (index == 1 && starts_with_name && grammar.assignment) {
                continue;
            }
            *lexeme = Lexicon::JUXTAPOSED;
            let at = span(*start, *end);
            report.add(Code::MisplacedAssignment, at, |d| {
                let rule = match grammar.assignment {
                    true => "an assignment is a whole statement, as in `x = 1; y = 2`",
                    false => "assignment is switched off",
                };
                d.says(
                    format!("{} cannot stand here", quote(at.of(text))),
                    "assigns, and gives no value",
                )
                .with_help(format!("to compare, write `==`; {rule}"))
                .with_fix(at, "==")
            });
        }
        if let [(_, Lexeme::Missing, _), (_, assign @ ASSIGN, _), ..] = statement {
            *assign = Lexicon::JUXTAPOSED;
        }
    }
}
