//! The wording of why a pest grammar does not serve a language, or does not read a text.

use std::sync::Arc;

use pest::RuleType;
use pest::error::{Error as PestError, ErrorVariant, InputLocation};

use super::{Attempt, PestGrammar};
use crate::diagnostic::wording::{closest, list, quote};
use crate::diagnostic::{Code, Report, Span};
use crate::syntax::peg::RuleError;

/// A longer list of what could have stood somewhere helps nobody.
const MOST_EXPECTED: usize = 6;

pub(super) fn place_of<R>(error: &PestError<R>, text: &str) -> Span {
    match error.location {
        InputLocation::Span((start, end)) => Span::new(start, end),
        InputLocation::Pos(at) => {
            Span::new(at, at + text[at..].chars().next().map_or(0, char::len_utf8))
        }
    }
}

pub(super) fn no_such_rule(report: &mut Report, grammar: &PestGrammar, rule: &str) {
    report.add_in(&grammar.source, Code::BadGrammar, Span::at(0), |d| {
        let d = d.says(
            format!("the grammar has no rule {} to start with", quote(rule)),
            "in this grammar",
        );
        closest(rule, grammar.rules())
            .into_iter()
            .fold(d, |d, guess| d.with_help(format!("did you mean `{guess}`?")))
    });
}

pub(super) fn silent_start(report: &mut Report, name: Span) {
    report.add(Code::UnplacedRule, name, |d| {
        d.says("the rule to start with cannot be silent", "gives no tree")
            .with_help("remove the `_` before its `{`")
    });
}

pub(super) fn meaningless(report: &mut Report, name: Span, tokens: &[&str]) {
    let rule = name.of(report.source().text()).to_owned();
    report.add(Code::UnplacedRule, name, |d| {
        let d = d.says(
            format!("the rule {} has no meaning in this language", quote(&rule)),
            "holds no rule with a known name",
        );
        let otherwise =
            "give it a name that docs/grammars.md lists, or make it silent with `_{ … }`";
        match closest(&rule, tokens.iter().copied()) {
            Some(guess) => d.with_help(format!("did you mean `{guess}`? Otherwise, {otherwise}")),
            None => d.with_help(otherwise),
        }
    });
}

pub(super) fn rule_error(
    report: &mut Report,
    grammar: Option<&PestGrammar>,
    error: &RuleError<'_>,
    text: &str,
) {
    let RuleError { found, reason } = error;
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

pub(super) fn no_match<R: RuleType>(
    report: &mut Report,
    error: &PestError<R>,
    text: &str,
    name: impl Fn(R) -> Option<Arc<str>>,
) {
    let at = place_of(error, text);
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return report.add(Code::TooDeep, at, |d| {
            d.says(format!("pest gave up: {}", error.variant.message()), "this far in")
                .with_help("nest less deeply, or parse on a thread with a larger stack")
        });
    };
    report.add(Code::UnexpectedToken, at, |d| {
        let d = match at.of(text) {
            "" => d.says("the text ends too soon", "something is missing here"),
            sign => d.says(format!("{} cannot stand here", quote(sign)), "no rule matches"),
        };
        let expected: Vec<String> =
            positives.iter().filter_map(|&rule| Some(quote(name(rule)?))).collect();
        match expected.len() {
            1..=MOST_EXPECTED => {
                d.with_help(format!("the grammar expects {}", list(expected, "or")))
            }
            _ => d,
        }
    });
}

pub(super) fn unread(report: &mut Report, rest: Span) {
    report.add(Code::UnexpectedToken, rest, |d| {
        d.says("the grammar stops reading before the end", "not read")
    });
}

pub(super) fn out_of_stack(report: &mut Report, at: Span) {
    report.add(Code::TooDeep, at, |d| {
        d.says("the grammar's rules nest too deeply on this text", "this far in")
            .with_help("nest less deeply")
    });
}

pub(super) fn runaway(report: &mut Report, last: &Attempt) {
    report.add(Code::RunawayGrammar, Span::at(last.offset), |d| {
        let tried = if last.rule.is_empty() { "a repeat".to_owned() } else { quote(&last.rule) };
        d.says("the grammar takes too long on this text", format!("stopped here, trying {tried}"))
            .with_help("alternatives that start alike read their start again at each level; write `a ~ b | a ~ c` as `a ~ (b | c)`")
    });
}
