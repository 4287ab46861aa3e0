//! Finds the parts of a grammar that pest accepts, but that are useless or slow.

use std::collections::{BTreeSet, HashMap};

use pest_meta::ast::{Expr, Rule, RuleType};

use super::diagnostics::help_for_sign;
use super::starts::Finder;
use super::steps::{is_skipped, operands};
use super::{load, on_large_stack};
use crate::diagnostic::wording::{quote, shorten};
use crate::diagnostic::{Code, Report, Source, Span};

/// How many rule references are followed from an alternative when looking for a shared prefix.
const MAX_OPENED: usize = 8;
/// Each alternative is compared with this many before it.
const MAX_COMPARED: usize = 300;

/// How a language treats a grammar's rules.
pub(in crate::workbench) struct Reading<'a> {
    /// Returns true if the named rule is a token, so that all of its text has a meaning.
    pub is_token: &'a (dyn Fn(&str) -> bool + Sync),
    /// Returns true if the named rule may match this text between its child rules.
    pub allows: &'a (dyn Fn(&str, &str) -> bool + Sync),
    pub has_meanings: bool,
}

/// Lints a grammar that is known to load. Parsing begins at those of `starts` that it defines, or
/// else at its first rule.
pub(in crate::workbench) fn lint(
    source: &Source,
    starts: &[&str],
    reading: Option<&Reading<'_>>,
) -> Report {
    on_large_stack(|| {
        let mut report = Report::new(source.clone()).of_a_sheet();
        let (rules, names) = load::rules(source.text(), &mut report).unwrap_or_default();
        let uses = rules.iter().map(|rule| (&*rule.name, names_in(&rule.expr))).collect();
        let name_spans = rules.iter().map(|rule| &*rule.name).zip(names).collect();
        let mut linter = Linter { finder: Finder::new(&rules), uses, name_spans, report };
        let mut starts =
            Vec::from_iter(starts.iter().copied().filter(|start| linter.uses.contains_key(start)));
        if starts.is_empty() {
            starts.extend(rules.iter().map(|rule| &*rule.name).find(|name| !is_skipped(name)));
        }
        linter.unused(&rules, &starts);
        rules.iter().for_each(|rule| linter.choices(rule));
        reading.into_iter().for_each(|reading| linter.signs(&rules, &starts, reading));
        linter.report
    })
}

struct Linter<'a> {
    finder: Finder<'a>,
    uses: HashMap<&'a str, Vec<&'a str>>,
    name_spans: HashMap<&'a str, Span>,
    report: Report,
}

impl<'a> Linter<'a> {
    fn reached<'n>(&'n self, starts: impl IntoIterator<Item = &'n str>) -> BTreeSet<&'a str> {
        let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(starts));
        while let Some(name) = pending.pop() {
            let Some((&name, uses)) = self.uses.get_key_value(name) else { continue };
            if reached.insert(name) {
                pending.extend(uses.iter().map(|used| &**used));
            }
        }
        reached
    }

    fn unused(&mut self, rules: &[Rule], starts: &[&str]) {
        let reached = self.reached(starts.iter().copied().chain(["WHITESPACE", "COMMENT"]));
        for rule in rules.iter().filter(|rule| !reached.contains(&*rule.name)) {
            self.report.add(Code::DoubtfulGrammar, self.name_spans[&*rule.name], |d| {
                let start = starts.first().copied().unwrap_or_default();
                d.says(
                    format!("the rule {} is never used", quote(&rule.name)),
                    format!("{} does not lead here", quote(start)),
                )
                .with_help("remove it, or use it in another rule")
            });
        }
    }

    /// Returns the span of `part` in its rule, if it occurs there exactly once in canonical form.
    /// Otherwise returns the span of the rule's name.
    fn span_in_rule(&self, rule: &str, part: &Expr) -> Span {
        let (name, text) = (self.name_spans[rule], self.report.source().text());
        let end = self
            .name_spans
            .values()
            .map(|other| other.start())
            .filter(|&start| start > name.start())
            .min();
        let (body, written) = (&text[name.end()..end.unwrap_or(text.len())], written(part));
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let mut found = body.match_indices(&written).map(|(at, _)| at);
        let is_whole = |&at: &usize| {
            !body[..at].ends_with(is_word) && !body[at + written.len()..].starts_with(is_word)
        };
        match (found.find(is_whole), found.find(is_whole)) {
            (Some(at), None) => Span::new(at, at + written.len()).shifted(name.end()),
            _ => name,
        }
    }

    fn choices(&mut self, rule: &'a Rule) {
        let mut pending = vec![&rule.expr];
        while let Some(part) = pending.pop() {
            if let Expr::Choice(..) = part {
                self.alternatives(&rule.name, &Vec::from_iter(operands(part)));
            }
            pending.extend(parts_of(part));
        }
    }

    fn alternatives(&mut self, rule: &'a str, alternatives: &[&'a Expr]) {
        let all = Vec::from_iter(
            alternatives.iter().map(|&part| (part, self.finder.of(part), self.opened(part))),
        );
        let has_rules = alternatives.iter().filter(|part| !names_in(part).is_empty()).count() > 1;
        let back = if has_rules { self.leading_to(rule) } else { BTreeSet::new() };
        let recurs = Vec::from_iter(
            alternatives.iter().map(|part| names_in(part).iter().any(|name| back.contains(name))),
        );
        for (index, (later, starts, terms)) in all.iter().enumerate() {
            // `!ANY ~ ANY` is how a grammar says "never" on purpose.
            if matches!(terms[..], [Expr::NegPred(negated), wanted] if **negated == *wanted) {
                continue;
            }
            let earlier = || all[..index].iter().rev().take(MAX_COMPARED);
            if let Some((hiding, ..)) = earlier().find(|(part, own_starts, own)| {
                own_starts.hides(starts) || terms.starts_with(own) || terms[0] == *part
            }) {
                self.report.add(Code::DoubtfulGrammar, self.span_in_rule(rule, later), |d| {
                    d.says(format!("{} can never match", quote(written(later))), format!("{} comes before it, and matches its start", quote(written(hiding))))
                        .with_help("pest takes the first alternative that matches, so put the longer one first")
                });
                continue;
            }
            let mut recurring = earlier()
                .zip(recurs[..index].iter().rev())
                .filter(|(_, recurs_too)| recurs[index] && **recurs_too);
            let twice = recurring
                .find_map(|((part, _, own), _)| Some((*part, self.read_twice(own, terms, &back)?)));
            if let Some((other, twice)) = twice {
                self.report.add(Code::DoubtfulGrammar, self.span_in_rule(rule, later), |d| {
                    let label = format!(
                        "reads {} again, after {} has",
                        quote(twice),
                        quote(written(other))
                    );
                    d.says(
                        format!(
                            "the rule {} takes twice as long for each level of nesting",
                            quote(rule)
                        ),
                        label,
                    )
                    .with_help("read what they share once: write `a ~ b | a ~ c` as `a ~ (b | c)`")
                });
            }
        }
    }

    /// Returns the rules that use this rule, directly or indirectly.
    fn leading_to(&self, rule: &'a str) -> BTreeSet<&'a str> {
        let mut users = HashMap::<&str, Vec<&str>>::new();
        for (&user, uses) in &self.uses {
            uses.iter().for_each(|&used| users.entry(used).or_default().push(user));
        }
        let (mut found, mut pending) = (BTreeSet::new(), vec![rule]);
        while let Some(used) = pending.pop() {
            pending.extend(
                users.remove(used).into_iter().flatten().filter(|user| found.insert(*user)),
            );
        }
        found
    }

    /// Returns an alternative's terms. If the alternative is only a rule's name, returns that
    /// rule's terms.
    fn opened(&self, mut alternative: &'a Expr) -> Vec<&'a Expr> {
        for _ in 0..MAX_OPENED {
            let Expr::Ident(name) = alternative else { break };
            let Some(&body @ (Expr::Seq(..) | Expr::Ident(_))) = self.finder.rules.get(&**name)
            else {
                break;
            };
            alternative = body;
        }
        if let Expr::Seq(..) = alternative {
            operands(alternative).collect()
        } else {
            vec![alternative]
        }
    }

    /// Returns a rule in `back` that both sequences try at the same offset.
    fn read_twice(
        &mut self,
        one: &[&'a Expr],
        other: &[&'a Expr],
        back: &BTreeSet<&str>,
    ) -> Option<&'a str> {
        let shared = one.iter().zip(other).take_while(|(a, b)| a == b).count();
        let [one_next, other_next] =
            [one, other].map(|terms| self.finder.of_sequence(&terms[shared..]).leads);
        names_in_all(&one[..shared])
            .into_iter()
            .chain(one_next.intersection(&other_next).copied())
            .find(|name| back.contains(name))
    }

    /// Warns of literals that have no meaning. A silent rule's literals count as part of the
    /// visible rule around it.
    fn signs(&mut self, rules: &'a [Rule], starts: &[&'a str], reading: &Reading<'_>) {
        let by_name: HashMap<&str, &Rule> = rules.iter().map(|rule| (&*rule.name, rule)).collect();
        let (mut pending, mut seen) =
            (Vec::from_iter(starts.iter().map(|&start| (start, start))), BTreeSet::new());
        while let Some((shown, name)) = pending.pop() {
            if (reading.is_token)(name) || !seen.insert((shown, name)) {
                continue;
            }
            let mut parts = vec![&by_name[name].expr];
            while let Some(part) = parts.pop() {
                match part {
                    Expr::PosPred(_) | Expr::NegPred(_) => {}
                    Expr::Ident(used) => pending.extend(by_name.get(&**used).map(|rule| {
                        (if rule.ty == RuleType::Silent { shown } else { &*rule.name }, &*rule.name)
                    })),
                    Expr::Str(sign) | Expr::Insens(sign) if !(reading.allows)(shown, sign) => {
                        self.report.add(
                            Code::DoubtfulGrammar,
                            self.span_in_rule(name, part),
                            |d| {
                                d.says(
                                    format!("the sign {} has no meaning", quote(sign)),
                                    "matched, but ignored",
                                )
                                .with_help(help_for_sign(reading.has_meanings))
                            },
                        );
                    }
                    _ => parts.extend(parts_of(part)),
                }
            }
        }
    }
}

fn parts_of(expression: &Expr) -> Vec<&Expr> {
    use Expr::*;
    match expression {
        Seq(..) | Choice(..) => operands(expression).collect(),
        PosPred(inner)
        | NegPred(inner)
        | Opt(inner)
        | Rep(inner)
        | RepOnce(inner)
        | Push(inner)
        | RepExact(inner, _)
        | RepMin(inner, _)
        | RepMax(inner, _)
        | RepMinMax(inner, ..) => vec![inner],
        _ => Vec::new(),
    }
}

fn names_in(expression: &Expr) -> Vec<&str> {
    names_in_all(&[expression])
}

fn names_in_all<'a>(terms: &[&'a Expr]) -> Vec<&'a str> {
    let (mut names, mut pending) = (Vec::new(), terms.to_vec());
    while let Some(part) = pending.pop() {
        match part {
            Expr::Ident(name) => names.push(&**name),
            _ => pending.extend(parts_of(part)),
        }
    }
    names
}

/// Formats an expression in pest's syntax, with `…` in place of rare constructs.
fn written(expression: &Expr) -> String {
    let inner = |part: &Expr| {
        if let Expr::Seq(..) | Expr::Choice(..) = part {
            format!("({})", written(part))
        } else {
            written(part)
        }
    };
    shorten(&match expression {
        Expr::Str(text) => format!("{text:?}"),
        Expr::Insens(text) => format!("^{text:?}"),
        Expr::Range(first, last) => format!("'{first}'..'{last}'"),
        Expr::Ident(name) => name.clone(),
        Expr::Seq(..) => Vec::from_iter(operands(expression).map(inner)).join(" ~ "),
        Expr::Choice(..) => Vec::from_iter(operands(expression).map(written)).join(" | "),
        Expr::PosPred(part) => format!("&{}", inner(part)),
        Expr::NegPred(part) => format!("!{}", inner(part)),
        Expr::Opt(part) => inner(part) + "?",
        Expr::Rep(part) => inner(part) + "*",
        Expr::RepOnce(part) => inner(part) + "+",
        _ => "…".to_owned(),
    })
}
