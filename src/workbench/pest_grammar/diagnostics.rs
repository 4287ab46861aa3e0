//! The messages for a text that a pest grammar cannot parse.

use pest::RuleType;
use pest::error::{Error as PestError, ErrorVariant, InputLocation};

use super::expectations::Expectations;
use super::{Attempt, PestGrammar};
use crate::diagnostic::wording::{closest, list, printable, quote};
use crate::diagnostic::{Code, Report, Span};

pub(super) fn span_of_error<R>(error: &PestError<R>, text: &str) -> Span {
    match error.location {
        InputLocation::Span((start, end)) => Span::new(start, end),
        InputLocation::Pos(at) => character_at(at, text),
    }
}

fn character_at(at: usize, text: &str) -> Span {
    Span::new(at, at + text[at..].chars().next().map_or(0, char::len_utf8))
}

pub(in crate::workbench) fn no_such_rule(report: &mut Report, grammar: &PestGrammar, rule: &str) {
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

/// Reports a failed parse at the furthest offset reached. pest's own error points at the start of
/// the last rule that failed, which becomes a second label.
pub(in crate::workbench) fn no_match<R: RuleType>(
    report: &mut Report,
    error: &PestError<R>,
    text: &str,
    expectations: Option<Expectations>,
) {
    let rule_start = span_of_error(error, text);
    if !matches!(error.variant, ErrorVariant::ParsingError { .. }) {
        return report.add(Code::TooDeep, rule_start, |d| {
            d.says(format!("pest gave up: {}", error.variant.message()), "this far in")
                .with_help("nest less deeply, or parse on a thread with a larger stack")
        });
    }
    let at =
        expectations.as_ref().map_or(rule_start, |furthest| character_at(furthest.offset, text));
    report.add(Code::UnexpectedToken, at, |d| {
        let d = match at.of(text) {
            "" => d.says("the text ends too soon", "something is missing here"),
            sign => d.says(format!("{} cannot stand here", quote(sign)), "no rule gets past this"),
        };
        let d = if at == rule_start {
            d
        } else {
            d.with_label(rule_start, "the last rule to fail starts here")
        };
        let Some(wanted) =
            expectations.as_ref().map(Expectations::wanted).filter(|wanted| wanted.len() > 0)
        else {
            return d;
        };
        d.with_help(format!("the grammar expects {}", list(wanted.map(printable), "or")))
    });
}

pub(in crate::workbench) fn help_for_sign(can_be_meant: bool) -> &'static str {
    match can_be_meant {
        true => {
            "give the sign or its rule a meaning, as in `// meaning: bars(x) = abs(x)`; for mere punctuation, that is `= x`"
        }
        false => "read it with a rule that docs/grammars.md lists, or make it a macro",
    }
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
            .with_help("alternatives with a common prefix parse it again at each level; write `a ~ b | a ~ c` as `a ~ (b | c)`")
    });
}
