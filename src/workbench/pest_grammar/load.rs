//! Parses a grammar's text into rules, and turns pest's errors into our diagnostics.

use pest::error::Error as PestError;
use pest::iterators::{Pair, Pairs};
use pest_meta::parser::{self, Rule, rename_meta_rule};
use pest_meta::{ast, validator};

use super::diagnostics::span_of_error;
use super::limits::{self, Budget};
use super::loops::{self, Loop};
use super::span_of;
use crate::diagnostic::wording::{closest, quote, shorten};
use crate::diagnostic::{Code, Diagnostic, Report, Span};

/// Returns the rules and the spans of their names, or `None` after an error.
pub(super) fn rules(text: &str, report: &mut Report) -> Option<(Vec<ast::Rule>, Vec<Span>)> {
    limits::text(text, report);
    report.check().ok()?;
    let parsed = parser::parse(Rule::grammar_rules, text);
    let pairs = parsed.map_err(|error| report_pest_errors(report, text, vec![error])).ok()?;
    if let Some(plain) = without_tags(text, pairs.clone()) {
        return rules(&plain, report);
    }
    let name_of = |rule: &Pair<'_, Rule>| {
        let first = rule.clone().into_inner().next();
        first.filter(|first| first.as_rule() == Rule::identifier).map(|name| span_of(&name))
    };
    let (written, names): (Vec<_>, Vec<_>) =
        pairs.clone().filter_map(|rule| name_of(&rule).map(|name| (rule, name))).unzip();
    if written.is_empty() {
        report.add(Code::BadGrammar, Span::at(text.len()), |d| {
            d.says("the grammar has no rules", "a rule is needed here")
        });
    }
    limits::rules(&written, &names, report);
    report.check().ok()?;
    validator::validate_pairs(pairs)
        .map_err(|errors| report_pest_errors(report, text, errors))
        .ok()?;

    // Convert one rule at a time, so that pest's validator does not follow one rule into another.
    let (mut rules, mut budget) = (Vec::new(), Budget::default());
    for (rule, &name) in written.iter().zip(&names) {
        match parser::consume_rules(Pairs::single(rule.clone())) {
            Ok(converted) => {
                let size = converted.iter().map(|rule| limits::unrolled_size(&rule.expr)).sum();
                budget.admits(size, name, report).then_some(())?;
                rules.extend(converted);
            }
            Err(errors) => report_pest_errors(report, text, errors),
        }
    }
    report.check().ok()?;

    let index_of = |name: &str| rules.iter().position(|rule| rule.name == name);
    match loops::find(&rules) {
        None => return Some((rules, names)),
        Some(Loop::EmptyRepeat(rule)) => {
            report.add(Code::BadGrammar, names[index_of(rule)?], |d| {
                d.says(
                    format!("the rule {} would repeat for ever", quote(rule)),
                    "what this repeats can match nothing",
                )
                .with_help("make every repeated part read at least one character")
            })
        }
        Some(Loop::LeftRecursion(path)) => {
            let mut last_rule = written[index_of(path.last()?)?].clone().into_inner().flatten();
            let again = last_rule
                .find(|part| part.as_rule() == Rule::identifier && part.as_str() == path[0])?;
            let way = shorten(&format!("{} -> {}", path.join(" -> "), path[0]));
            let message = format!("rule {} is left-recursive ({way})", path[0]);
            report.add(Code::BadGrammar, span_of(&again), |d| left_recursive(d, &message));
        }
    }
    None
}

/// Replaces tags such as `#left =` with spaces, which keeps every offset. Tags only label parts of
/// the tree. Returns `None` if there are no tags.
fn without_tags(text: &str, pairs: Pairs<'_, Rule>) -> Option<String> {
    let (mut plain, mut parts) = (None::<String>, pairs.flatten());
    while let Some(tag) = parts.find(|part| part.as_rule() == Rule::tag_id) {
        let whole = tag.as_span().start()..parts.next()?.as_span().end();
        plain
            .get_or_insert_with(|| text.to_owned())
            .replace_range(whole.clone(), &" ".repeat(whole.len()));
    }
    plain
}

fn report_pest_errors(report: &mut Report, text: &str, errors: Vec<PestError<Rule>>) {
    for error in errors {
        let span = span_of_error(&error, text);
        let message = error.renamed_rules(rename_meta_rule).variant.message().into_owned();
        report.add(Code::BadGrammar, span, |d| match message.split_once("; ") {
            Some((fault, _)) if fault.contains("left-recursive") => left_recursive(d, fault),
            _ if message.ends_with("is undefined") => undefined(d, text, span),
            _ => d.says(&message, "here"),
        });
    }
}

fn left_recursive(diagnostic: Diagnostic, message: &str) -> Diagnostic {
    diagnostic
        .says(message, "reached again before any text is read")
        .with_help("write `a = { a ~ op ~ b | b }` as `a = { b ~ (op ~ b)* }`")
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
