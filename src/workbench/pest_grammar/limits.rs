//! Rejects grammars that would make pest's loader panic, overflow the stack or take too long.

use pest::iterators::Pair;
use pest_meta::ast::Expr;
use pest_meta::parser::Rule;

use super::span_of;
use crate::diagnostic::{Code, Report, Span};

const MAX_BYTES: usize = 1 << 18;
const MAX_RULES: usize = 2_000;
/// pest recurses on a rule's terms, and copies the rest of them at each level.
const MAX_TERMS_PER_RULE: usize = 2_000;
const MAX_TERMS: usize = 20_000;
const MAX_NESTING: usize = 50;
/// Each unclosed comment doubles the time that pest takes to parse the grammar.
const MAX_OPEN_COMMENTS: usize = 12;

fn reject(report: &mut Report, at: Span, message: impl std::fmt::Display, help: &str) {
    report.add(Code::BadGrammar, at, |d| d.says(message, "here").with_help(help));
}

fn too_many(report: &mut Report, at: Span, limit: usize, what: &str) {
    let help = "make it smaller; a long rule can be split into several";
    reject(report, at, format!("this exceeds the limit of {limit} {what}"), help);
}

/// Checks a grammar's text before pest parses it.
pub(super) fn text(text: &str, report: &mut Report) {
    if text.len() > MAX_BYTES {
        return too_many(report, Span::at(0), MAX_BYTES, "bytes in a grammar");
    }
    let (mut open, mut end) = (0usize, 0);
    for (start, _) in text.match_indices("/*") {
        open = open.saturating_sub(text[end..start].matches("*/").count()) + 1;
        end = start + 2;
        if open > MAX_OPEN_COMMENTS {
            let message = format!("more than {MAX_OPEN_COMMENTS} of `/*` have no `*/`");
            let help = r#"close the comments; in a string, write "/" ~ "*""#;
            return reject(report, Span::new(start, end), message, help);
        }
    }
}

/// Checks the parsed rules before pest validates and converts them.
pub(super) fn rules(rules: &[Pair<'_, Rule>], names: &[Span], report: &mut Report) {
    if let Some(rule) = rules.get(MAX_RULES) {
        return too_many(report, span_of(rule), MAX_RULES, "rules in a grammar");
    }
    let mut budget = Budget::default();
    for (rule, &name) in rules.iter().zip(names) {
        let (mut terms, mut nesting, mut previous) = (0, 0, Rule::grammar_rule);
        for part in rule.clone().into_inner().flatten() {
            match part.as_rule() {
                Rule::opening_paren => nesting += 1,
                Rule::closing_paren => nesting -= 1,
                Rule::expression => continue,
                Rule::term
                | Rule::positive_predicate_operator
                | Rule::negative_predicate_operator
                | Rule::optional_operator
                | Rule::repeat_operator
                | Rule::repeat_once_operator
                | Rule::number => terms += 1,
                _ => spelling(&part, previous, report),
            }
            if nesting > MAX_NESTING {
                return too_many(report, span_of(&part), MAX_NESTING, "nested brackets");
            }
            previous = part.as_rule();
        }
        if !budget.admits(terms, name, report) {
            return;
        }
    }
}

/// Rejects constructs that pest's syntax allows but its loader cannot handle.
fn spelling(part: &Pair<'_, Rule>, previous: Rule, report: &mut Report) {
    let is_character = |escape: &str| {
        let digits = escape.strip_prefix("u{").and_then(|rest| rest.split('}').next());
        digits
            .is_none_or(|hex| u32::from_str_radix(hex, 16).ok().and_then(char::from_u32).is_some())
    };
    let (message, help) = match (part.as_rule(), part.as_str()) {
        (Rule::string | Rule::character, text)
            if !text.replace(r"\\", "").split('\\').skip(1).all(is_character) =>
        {
            (
                "this names a character that Unicode does not have",
                r"`\u{…}` goes up to 10FFFF, without D800 to DFFF",
            )
        }
        (Rule::insensitive_string, text) if !text.starts_with("^\"") => {
            ("nothing may stand between `^` and its string", r#"write it as in `^"select"`"#)
        }
        (Rule::integer, text) if text.parse::<i32>().is_err() => (
            "this index is too large",
            "count from 0 at the bottom of the stack, or from -1 at its top",
        ),
        (Rule::_push_literal, _) => {
            ("`PUSH_LITERAL` is not read", "write `PUSH(\"…\")`, which also matches the text")
        }
        (Rule::choice_operator, _) if previous == Rule::opening_paren => {
            ("`|` cannot follow an opening bracket", "remove it")
        }
        _ => return,
    };
    reject(report, span_of(part), message, help);
}

/// Counts the terms of the rules so far, to enforce the limits for a rule and for a grammar.
#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
}

impl Budget {
    pub(super) fn admits(&mut self, terms: usize, name: Span, report: &mut Report) -> bool {
        self.spent = self.spent.saturating_add(terms);
        let (limit, what) = match terms > MAX_TERMS_PER_RULE {
            true => (MAX_TERMS_PER_RULE, "terms in a rule, with its repeats unrolled"),
            false if self.spent > MAX_TERMS => (MAX_TERMS, "terms in a grammar"),
            false => return true,
        };
        too_many(report, name, limit, what);
        false
    }
}

/// Returns how many terms an expression has after pest has unrolled its repeats.
pub(super) fn unrolled_size(expression: &Expr) -> usize {
    let (mut size, mut pending) = (0usize, vec![(expression, 1usize)]);
    while let Some((part, copies)) = pending.pop() {
        let (inner, times) = match part {
            Expr::Seq(first, second) | Expr::Choice(first, second) => {
                pending.extend([(&**first, copies), (second, copies)]);
                continue;
            }
            Expr::PosPred(inner)
            | Expr::NegPred(inner)
            | Expr::Opt(inner)
            | Expr::Rep(inner)
            | Expr::Push(inner) => (Some(inner), 1),
            Expr::RepOnce(inner) => (Some(inner), 2),
            Expr::RepMin(inner, least) => (Some(inner), least.saturating_add(1).max(2)),
            Expr::RepMinMax(inner, _, most) => (Some(inner), *most.max(&2)),
            Expr::RepExact(inner, most) | Expr::RepMax(inner, most) => (Some(inner), *most),
            _ => (None, 0),
        };
        size = size.saturating_add(copies);
        pending.extend(inner.map(|inner| (&**inner, copies.saturating_mul(times as usize))));
    }
    size
}
