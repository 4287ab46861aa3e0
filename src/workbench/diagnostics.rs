//! The messages for a pest grammar that does not fit its language.

use super::PestGrammar;
use super::pest_grammar::diagnostics::help_for_sign;
use crate::diagnostic::wording::{closest, count, quote};
use crate::diagnostic::{Code, Diagnostic, Report, Span};
use crate::syntax::mep::meanings::RuleMeaning;
use crate::syntax::peg::{Problem, RuleError};

pub(super) fn only_for_mep(report: &mut Report, directive: Span) {
    report.add(Code::BadGrammar, directive, |d| {
        d.says("only a grammar for mep can say this", "a notation draws what it reads")
            .with_help("add commands and symbols to a notation with macros")
    });
}

/// Checks that a meaning's rule exists and is not silent, so that it appears in the parse tree.
pub(super) fn check_meant_rule(report: &mut Report, grammar: &PestGrammar, meaning: &RuleMeaning) {
    let (source, rule) = (&meaning.source, meaning.name.of(meaning.source.text()));
    match grammar.definition(rule).map(|definition| definition.is_silent) {
        Some(false) => {}
        Some(true) => report.add_in(source, Code::BadGrammar, meaning.name, |d| {
            d.says(
                format!("the rule {} is silent, so its meaning would never apply", quote(rule)),
                "leaves no trace in the tree",
            )
            .with_help("remove the `_` before its `{`")
        }),
        None => report.add_in(source, Code::BadGrammar, meaning.name, |d| {
            let d = d.says(
                format!("there is no rule {} to have this meaning", quote(rule)),
                "not defined",
            );
            let suggest = |d: Diagnostic, guess| {
                d.with_help(format!("did you mean `{guess}`?")).with_fix(meaning.name, guess)
            };
            closest(rule, grammar.rules()).into_iter().fold(d, suggest)
        }),
    }
}

pub(super) fn silent_start(report: &mut Report, name: Span) {
    report.add(Code::UnplacedRule, name, |d| {
        d.says("the rule to start with cannot be silent", "gives no tree")
            .with_help("remove the `_` before its `{`")
    });
}

pub(super) fn meaningless(report: &mut Report, name: Span, tokens: &[&str], can_be_meant: bool) {
    let rule = name.of(report.source().text()).to_owned();
    report.add(Code::UnplacedRule, name, |d| {
        let d = d.says(
            format!("the rule {} has no meaning in this language", quote(&rule)),
            "holds no rule with a known name",
        );
        let otherwise = match can_be_meant {
            true => format!(
                "write `// meaning: {rule}(a, b) = …`, or use a name that docs/grammars.md lists"
            ),
            false => "give it a name that docs/grammars.md lists".to_owned(),
        };
        match closest(&rule, tokens.iter().copied()) {
            Some(guess) => d.with_help(format!("did you mean `{guess}`? Otherwise, {otherwise}")),
            None => d.with_help(otherwise),
        }
    });
}

/// Reports a match that cannot be built. A wrong number of operands may be the formula's fault, as
/// in RPN, so that error points at the formula. Other errors point at the grammar.
pub(super) fn rule_error(
    report: &mut Report,
    grammar: Option<&PestGrammar>,
    error: &RuleError<'_>,
    text: &str,
) {
    let RuleError { found, problem } = error;
    let reason = match *problem {
        Problem::Unplaced(reason) => reason,
        Problem::Lacks { sign, needs, has } => {
            return report.add(Code::MissingOperand, sign, |d| {
                let message = format!(
                    "{} needs {}, and has {has}",
                    quote(sign.of(text)),
                    count(needs, "operand")
                );
                d.says(message, format!("in the rule {}", quote(&found.rule)))
            });
        }
        Problem::Surplus(operand) => {
            return report.add(Code::UnplacedRule, operand, |d| {
                d.says("no operator takes this operand", format!("left over in the rule {}", quote(&found.rule)))
                    .with_help("add an operator; if there is one, its rule must take two operands, as `add` does and `plus` does not")
            });
        }
    };
    let defined = grammar
        .and_then(|grammar| Some((grammar.source.clone(), grammar.definition(&found.rule)?.name)));
    let (source, span) = defined.unwrap_or_else(|| (report.source().clone(), found.span));
    report.add_in(&source, Code::UnplacedRule, span, |d| {
        d.says(
            format!("the rule {} cannot be placed: {reason}", quote(&found.rule)),
            format!("this matched {}", quote(found.span.of(text))),
        )
        .with_help("docs/grammars.md says what each rule name needs")
    });
}

pub(super) fn ignored_sign(report: &mut Report, sign: Span, rule: &str, can_be_meant: bool) {
    report.add(Code::IgnoredText, sign, |d| {
        let message = format!(
            "the grammar reads {}, but gives it no meaning",
            quote(sign.of(d.source().text()))
        );
        d.says(message, format!("skipped by the rule {}", quote(rule)))
            .with_help(help_for_sign(can_be_meant))
    });
}

pub(super) fn unread(report: &mut Report, rest: Span) {
    report.add(Code::UnexpectedToken, rest, |d| {
        d.says("the grammar stops reading before the end", "not read")
    });
}
