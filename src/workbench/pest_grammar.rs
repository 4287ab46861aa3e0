//! Loads any pest grammar, and runs it within a budget.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use indexmap::IndexMap;
use pest_meta::ast::{Expr, RuleType};
use pest_meta::{optimizer, parser, validator};
use pest_vm::Vm;

use super::{ParseTree, faults, tree};
use crate::diagnostic::{Error, Report, Source, Span};
use crate::syntax::peg::Match;

/// How many rules a parse may try: far more than a grammar needs that takes linear time.
const TRIES: usize = 200_000;
const TRIES_A_BYTE: usize = 2_000;

/// Any pest grammar, loaded at run time.
///
/// A parse that tries too many rules is stopped by unwinding. Where panics abort, as on
/// WebAssembly, it is not: run it where it can be ended, such as in a worker.
pub struct PestGrammar {
    pub(super) source: Source,
    rules: IndexMap<Arc<str>, Definition>,
    machine: Vm,
}

pub(super) struct Definition {
    pub name: Span,
    pub is_silent: bool,
    /// The rules that it uses outside of lookaheads; none if it is atomic.
    uses: Vec<String>,
}

/// One rule that a parse tried.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attempt {
    /// The rule's name.
    pub rule: String,
    /// Where it was tried, in bytes.
    pub offset: usize,
}

/// pest's own call limit is for the whole process, which a library must not set.
#[derive(Default)]
struct Meter {
    tries_left: usize,
    attempts: Option<Vec<Attempt>>,
}

thread_local!(static METER: RefCell<Meter> = RefCell::default());

/// What a parse unwinds with when its budget is spent.
struct Runaway(Attempt);

fn count(rule: String, offset: usize) {
    METER.with_borrow_mut(|meter| {
        let attempt = Attempt { rule, offset };
        if meter.tries_left == 0 && cfg!(panic = "unwind") {
            resume_unwind(Box::new(Runaway(attempt)));
        }
        meter.tries_left = meter.tries_left.saturating_sub(1);
        if let Some(attempts) = meter.attempts.as_mut().filter(|attempts| attempts.len() < TRIES) {
            attempts.push(attempt);
        }
    });
}

impl PestGrammar {
    /// Checks and prepares a grammar. The error points into it.
    pub fn load(source: impl Into<Source>) -> Result<Self, Error> {
        let source = source.into();
        let fail = |errors: Vec<_>| faults::in_grammar(&source, errors);
        let pairs = parser::parse(parser::Rule::grammar_rules, source.text())
            .map_err(|error| fail(vec![error]))?;
        faults::check_size(&source, pairs.clone())?;
        validator::validate_pairs(pairs.clone()).map_err(fail)?;
        let names = pairs.clone().filter_map(|rule| rule.into_inner().next());
        let names = names.filter(|name| name.as_rule() == parser::Rule::identifier);
        let names: IndexMap<&str, Span> = names
            .map(|name| (name.as_str(), Span::new(name.as_span().start(), name.as_span().end())))
            .collect();
        let parsed = parser::consume_rules(pairs).map_err(fail)?;
        let rules = parsed.iter().map(|rule| {
            let uses = if rule.ty == RuleType::Atomic { Vec::new() } else { uses(&rule.expr) };
            (
                Arc::from(&*rule.name),
                Definition {
                    name: names[&*rule.name],
                    is_silent: rule.ty == RuleType::Silent,
                    uses,
                },
            )
        });
        let rules = rules.collect();
        let listener = Box::new(|rule, at: &pest::Position<'_>| {
            count(rule, at.pos());
            false
        });
        let machine = Vm::new_with_listener(optimizer::optimize(parsed), listener);
        Ok(Self { source, rules, machine })
    }

    /// The names of its rules, in the order of the file.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.rules.keys().map(|name| &**name)
    }

    /// Parses a text, starting with a rule. As in pest, the rule need not read all of it.
    pub fn parse(&self, rule: &str, text: impl Into<Source>) -> Result<ParseTree, Error> {
        let source = text.into();
        let mut report = Report::new(source.clone());
        let matches = self.matches(rule, source.text(), &mut report);
        report.check()?;
        Ok(ParseTree { source, matches: matches.unwrap_or_default() })
    }

    /// The grammar's rules that [`parse`](Self::parse) tries, in order; cut short if very long.
    pub fn attempts(&self, rule: &str, text: &str) -> Vec<Attempt> {
        METER.with_borrow_mut(|meter| meter.attempts = Some(Vec::new()));
        self.matches(rule, text, &mut Report::new(text.into()));
        let mut attempts = METER.with_borrow_mut(|meter| meter.attempts.take()).unwrap_or_default();
        attempts.retain(|attempt| self.definition(&attempt.rule).is_some());
        attempts
    }

    pub(super) fn matches(
        &self,
        rule: &str,
        text: &str,
        report: &mut Report,
    ) -> Option<Vec<Match>> {
        if self.definition(rule).is_none() {
            faults::no_such_rule(report, self, rule);
            return None;
        }
        METER.with_borrow_mut(|meter| {
            meter.tries_left = TRIES.saturating_add(TRIES_A_BYTE.saturating_mul(text.len()))
        });
        let name = |rule: &str| Some(self.rules.get_key_value(rule)?.0.clone());
        match catch_unwind(AssertUnwindSafe(|| self.machine.parse(rule, text))) {
            Ok(Ok(pairs)) => return Some(tree::matches(pairs, name)),
            Ok(Err(error)) => faults::no_match(report, &error, text, name),
            Err(payload) => match payload.downcast::<Runaway>() {
                Ok(runaway) => faults::runaway(report, &runaway.0),
                Err(other) => resume_unwind(other),
            },
        }
        None
    }

    pub(super) fn definition(&self, rule: &str) -> Option<&Definition> {
        self.rules.get(rule)
    }

    /// The rules that can be children of this one in a tree.
    pub(super) fn rules_shown_in(&self, rule: &str) -> BTreeSet<&str> {
        let (mut shown, mut silent, mut pending) =
            (BTreeSet::new(), BTreeSet::new(), Vec::from_iter(self.definition(rule)));
        while let Some(definition) = pending.pop() {
            for (name, used) in
                definition.uses.iter().filter_map(|name| self.rules.get_key_value(&**name))
            {
                if !used.is_silent {
                    shown.insert(&**name);
                } else if silent.insert(name) {
                    pending.push(used);
                }
            }
        }
        shown
    }
}

fn uses(expression: &Expr) -> Vec<String> {
    let without_lookaheads = expression.clone().map_top_down(|part| match part {
        Expr::PosPred(_) | Expr::NegPred(_) => Expr::Str(String::new()),
        other => other,
    });
    without_lookaheads
        .iter_top_down()
        .filter_map(|part| if let Expr::Ident(name) = part { Some(name) } else { None })
        .collect()
}

impl fmt::Debug for PestGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PestGrammar").field(&self.source.name()).finish()
    }
}
