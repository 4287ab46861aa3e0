//! The wording of what is wrong with a pest grammar, or with a text by its rules.

use std::sync::Arc;

use pest::RuleType;
use pest::error::{Error as PestError, ErrorVariant, InputLocation};
use pest::iterators::Pairs;
use pest_meta::parser::{Rule, rename_meta_rule};

use super::{Attempt, PestGrammar};
use crate::diagnostic::wording::{closest, list, quote};
use crate::diagnostic::{Code, Diagnostic, Error, Report, Source, Span};
use crate::syntax::peg::Misfit;

/// pest recurses on a rule's terms, and writes out each repetition with a count.
const MOST_TERMS: usize = 2_000;
const MOST_NESTING: usize = 50;
/// A longer list of what could have stood somewhere helps nobody.
const MOST_EXPECTED: usize = 6;

fn place_of<R>(error: &PestError<R>, text: &str) -> Span {
    match error.location {
        InputLocation::Span((start, end)) => Span::new(start, end),
        InputLocation::Pos(at) => {
            Span::new(at, at + text[at..].chars().next().map_or(0, char::len_utf8))
        }
    }
}

pub(super) fn in_grammar(source: &Source, errors: Vec<PestError<Rule>>) -> Error {
    let mut report = Report::new(source.clone());
    for error in errors {
        let span = place_of(&error, source.text());
        let message = error.renamed_rules(rename_meta_rule).variant.message().into_owned();
        report.add(Code::BadGrammar, span, |d| match message.split_once("; ") {
            Some((fault, _)) if fault.contains("left-recursive") => d
                .says(fault, "reached again before any text is read")
                .with_help("write `a = { a ~ op ~ b | b }` as `a = { b ~ (op ~ b)* }`"),
            _ if message.ends_with("is undefined") => undefined(d, source.text(), span),
            _ => d.says(&message, "here"),
        });
    }
    report.check().expect_err("pest gives at least one error")
}

fn undefined(diagnostic: Diagnostic, text: &str, name: Span) -> Diagnostic {
    let defined = text.lines().filter_map(|line| Some(line.split_once('=')?.0.trim()));
    let diagnostic =
        diagnostic.says(format!("there is no rule {}", quote(name.of(text))), "not defined");
    match closest(name.of(text), defined) {
        Some(guess) => {
            diagnostic.with_help(format!("did you mean `{guess}`?")).with_fix(name, guess)
        }
        None => diagnostic.with_help("define it, or put it in quotes to match it as text"),
    }
}

pub(super) fn check_size(source: &Source, rules: Pairs<'_, Rule>) -> Result<(), Error> {
    for rule in rules {
        let (mut terms, mut copies, mut nesting) = (0usize, 1usize, 0);
        for part in rule.into_inner().flatten() {
            match part.as_rule() {
                Rule::term | Rule::optional_operator | Rule::repeat_operator => terms += 1,
                Rule::positive_predicate_operator | Rule::negative_predicate_operator => terms += 1,
                Rule::repeat_once_operator => copies = copies.saturating_add(copies.div_ceil(2)),
                Rule::number => {
                    copies =
                        copies.saturating_mul(part.as_str().parse().unwrap_or(usize::MAX).max(1))
                }
                Rule::opening_paren => nesting += 1,
                Rule::closing_paren => nesting -= 1,
                _ => {}
            }
            if terms > MOST_TERMS || copies > MOST_TERMS * 50 || nesting > MOST_NESTING {
                let at = part.as_span().start()..part.as_span().end();
                let diagnostic =
                    Diagnostic::new(Code::BadGrammar, source.clone(), "this rule is too large");
                return Err(diagnostic
                    .with_label(at, "the limit is here")
                    .with_help("split it into several rules, or use smaller counts")
                    .into());
            }
        }
    }
    Ok(())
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

pub(super) fn misfit(
    report: &mut Report,
    grammar: Option<&PestGrammar>,
    misfit: &Misfit<'_>,
    text: &str,
) {
    let Misfit { found, reason } = misfit;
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

pub(super) fn runaway(report: &mut Report, last: &Attempt) {
    report.add(Code::RunawayGrammar, Span::at(last.offset), |d| {
        d.says("the grammar takes too long on this text", format!("stopped here, trying {}", quote(&last.rule)))
            .with_help("alternatives that start alike read their start again at each level; write `a ~ b | a ~ c` as `a ~ (b | c)`")
    });
}

/// The first bracket that is nested deeper than `limit`.
pub(super) fn first_beyond(text: &str, limit: usize) -> Option<Span> {
    let mut depth = 0usize;
    let at = text.bytes().position(|byte| {
        depth = (depth + usize::from(b"([{".contains(&byte)))
            .saturating_sub(usize::from(b")]}".contains(&byte)));
        depth > limit
    })?;
    Some(Span::new(at, at + 1))
}
