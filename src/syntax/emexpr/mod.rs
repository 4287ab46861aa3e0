//! The host's front end for EmExpr and cexpr. It runs the device's parser, but builds the IR and
//! reports full diagnostics.

mod builder;
mod c_constructs;
mod c_readings;
mod extended;
mod lexicon;
mod statements;

use super::readings::Readings;
use super::{Spanned, infix, span};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Remedy, Report, Span};
use crate::emexpr::extensions::Extensions;
use crate::emexpr::lexer::Kind;
use crate::emexpr::{AnyCase, Grammar, LiteralForms, parser, standard};
use crate::ir::{Expression, LabelledToken, Meaning, NodeId, Signs, Tree, Vocabulary};
use crate::language::Language;
use crate::options::Options;
use builder::Builder;
use infix::Lexicon as _;
use lexicon::{Lexeme, Lexicon};

pub(super) static VOCABULARY: Vocabulary = Vocabulary {
    tables: &[standard::LIBRARY],
    specialist: &[],
    signs: &Signs { and: "&&", or: "||", ..Signs::USUAL },
    constants_yield: false,
    bits_need_integers: true,
    has_reciprocals: false,
    ..Vocabulary::MEP
};

pub(super) static C_VOCABULARY: Vocabulary = Vocabulary {
    tables: &[standard::SHARED, standard::ONLY_CEXPR],
    specialist: &[],
    signs: &Signs { and: "&&", or: "||", power: "**", conditional: "?:", ..Signs::USUAL },
    has_float_suffix: true,
    has_reciprocals: false,
    ..Vocabulary::MEP
};

fn vocabulary(grammar: &Grammar<'_>) -> Vocabulary {
    let Extensions { any_case, locals, .. } = grammar.extensions;
    Vocabulary {
        functions_in_any_case: any_case != AnyCase::None,
        variables_in_any_case: any_case == AnyCase::Names,
        has_locals: locals,
        ..*Lexicon { grammar }.vocabulary()
    }
}

pub(crate) fn labelled_tokens(
    text: &str,
    grammar: &Grammar<'_>,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<LabelledToken>> {
    infix::labelled_tokens(
        &Lexicon { grammar },
        &extended::without_comments(text, grammar, report),
        options.max_depth,
        report,
    )
}

pub(crate) fn parse(
    text: &str,
    grammar: &Grammar<'_>,
    options: &Options,
    report: &mut Report,
) -> Option<Expression> {
    let code = extended::without_comments(text, grammar, report);
    if grammar.is_cexpr && c_constructs::explain(&code, grammar, report) {
        return None;
    }
    let mut tokens = infix::tokens(&Lexicon { grammar }, &code, options.max_depth, report)?;
    if grammar.is_extended {
        extended::check_tokens(&tokens, text, grammar, report)?;
    }
    check_assignments(&mut tokens, text, grammar, report);
    let mut builder = Builder::new(&code, grammar, &tokens);
    if parser::parse(grammar, &mut builder).is_err() {
        let (kind, at) = builder.error?;
        report.add(Code::UnexpectedToken, at, |d| d.says(kind.message(), "here"));
        return None;
    }
    let mut expression = Expression::new(builder.finish(), vocabulary(grammar));
    check_readings(&mut expression, text, grammar, report);
    if options.language == Language::CExpr {
        c_readings::doubt_divisions(&mut expression, report.source());
        statements::check_lone_assignment(&expression, &code, report);
        let Expression { tree, vocabulary, .. } = &expression;
        let mut readings = Readings { tree, text, vocabulary, report };
        tree.ids().for_each(|node| c_readings::single_angle_shift(&mut readings, node));
    }
    // Plain EmExpr is not checked, since there a bare name may call a function for its side effect.
    if grammar.is_extended {
        statements::check_unused_value(&expression, report);
    }
    Some(expression)
}

fn check_readings(
    expression: &mut Expression,
    text: &str,
    grammar: &Grammar<'_>,
    report: &mut Report,
) {
    let (Expression { tree, vocabulary, .. }, source) = (&*expression, report.source().clone());
    let mut has_constant = false;
    for node in tree.ids() {
        match tree.kind(node) {
            Meaning::Number(_) if grammar.extensions.literal_forms.has(LiteralForms::OCTAL) => {
                c_readings::octal(tree.span(node), text, report)
            }
            Meaning::Number(spelling) => {
                check_leading_zero(tree.text(spelling), tree.span(node), report)
            }
            Meaning::Name(name) => has_constant |= tree.text(name) == "E" && vocabulary.has("E"),
            kind @ (Meaning::Call(_) | Meaning::Apply(_)) => {
                if let Meaning::Call(name) = kind {
                    check_doubled_sign(tree, node, text, report);
                    tree.check_commas(
                        tree.text(name),
                        tree.children(node),
                        vocabulary,
                        &source,
                        report,
                    );
                }
                let mut readings = Readings { tree, text, vocabulary, report };
                readings.check_grouping(node);
                if grammar.extensions.c_library {
                    c_readings::bit_operators(&mut readings, node);
                }
            }
            _ => {}
        }
    }
    if has_constant {
        expression.doubt_constants(&source);
    }
}

/// Warns of `a << 2` under a table without shifts, which reads it as `a < <(2)`, since any operator
/// may be called.
fn check_doubled_sign(tree: &Tree<Meaning>, call: NodeId, text: &str, report: &mut Report) {
    let start = tree.span(call).start();
    let signs = start.checked_sub(1).and_then(|before| text.get(before..=start));
    if let (Some(signs @ ("<<" | ">>")), [_]) = (signs, tree.children(call)) {
        report.add(Code::SurprisingReading, Span::new(start - 1, start + 1), |d| {
            d.says(format!("`{signs}` is two comparisons here, and not a shift"), "two signs")
                .with_remedy(Remedy::SwitchLanguage(Language::CExpr))
        });
    }
}

fn check_leading_zero(digits: &str, span: Span, report: &mut Report) {
    let significant = digits.trim_start_matches('0');
    if significant.len() < digits.len()
        && significant.len() > 1
        && digits.bytes().all(|digit| matches!(digit, b'0'..=b'7'))
    {
        report.add(Code::SurprisingReading, span, |d| {
            d.says(
                format!("{} is the decimal number {}", quote(digits), quote(significant)),
                "not octal, as it is in C",
            )
            .with_help("write it in decimal, with no leading zero")
            .with_safe_fix(span, significant)
        });
    }
}

/// Reports each `=` that does not follow a name at the start of a statement, and replaces it so
/// that parsing can continue.
fn check_assignments(
    tokens: &mut [Spanned<Lexeme>],
    text: &str,
    grammar: &Grammar<'_>,
    report: &mut Report,
) {
    const NAME: Lexeme = Lexeme::plain(Kind::Name);
    const ASSIGN: Lexeme = Lexeme::plain(Kind::Assign);
    const COMPOUND: Lexeme = Lexeme::plain(Kind::Compound);
    for statement in tokens.split_mut(|token| token.1 == Lexeme::plain(Kind::Semicolon)) {
        let starts_with_name = matches!(statement, [(_, NAME | Lexeme::Missing, _), ..]);
        for (index, (start, lexeme, end)) in statement.iter_mut().enumerate() {
            if !matches!(*lexeme, ASSIGN | COMPOUND)
                || (index == 1 && starts_with_name && grammar.assignment)
            {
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
        if let [(_, Lexeme::Missing, _), (_, assign @ (ASSIGN | COMPOUND), _), ..] = statement {
            *assign = Lexicon::JUXTAPOSED;
        }
    }
}
