//! Loads any pest grammar at run time. No grammar can make loading or parsing panic or hang.

pub(super) mod diagnostics;
mod expectations;
mod limits;
mod lints;
mod load;
mod loops;
mod machine;
mod starts;
mod steps;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::{fmt, thread};

use indexmap::IndexMap;
use pest::iterators::Pair;
use pest_meta::ast::{Expr, RuleType};

use super::{ParseTree, tree};
use crate::diagnostic::{Error, Report, Source, Span};
use crate::syntax::peg::Match;
pub(super) use lints::{Reading, lint};
use machine::{Machine, Stop};

/// Any pest grammar, loaded at run time.
///
/// A parse that tries too many rules is stopped by unwinding. Where panics abort, as on
/// WebAssembly, it cannot be stopped this way, so run it somewhere that you can terminate, such as
/// a worker.
pub struct PestGrammar {
    pub(super) source: Source,
    rules: IndexMap<Arc<str>, Definition>,
    machine: Machine,
}

pub(super) struct Definition {
    pub name: Span,
    pub is_silent: bool,
    /// The rules that this rule uses outside lookaheads. Empty if this rule is atomic.
    uses: Vec<String>,
}

/// One rule that a parse tried.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attempt {
    /// The rule's name.
    pub rule: String,
    /// The byte offset at which the rule was tried.
    pub offset: usize,
}

impl PestGrammar {
    /// Checks and prepares a grammar. An error's spans refer to the grammar.
    pub fn load(source: impl Into<Source>) -> Result<Self, Error> {
        let source = source.into();
        on_large_stack(|| Self::prepare(source.clone()))
    }

    fn prepare(source: Source) -> Result<Self, Error> {
        let mut report = Report::new(source.clone());
        let loaded = load::rules(source.text(), &mut report);
        report.check()?;
        let (parsed, names) = loaded.unwrap_or_default();
        let rules = parsed.iter().zip(names).map(|(rule, name)| {
            let uses = if rule.ty == RuleType::Atomic { Vec::new() } else { uses(&rule.expr) };
            (
                Arc::from(&*rule.name),
                Definition { name, is_silent: rule.ty == RuleType::Silent, uses },
            )
        });
        Ok(Self { source, rules: rules.collect(), machine: Machine::new(&parsed) })
    }

    /// Returns the names of the rules, in the order of the file.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.rules.keys().map(|name| &**name)
    }

    /// Parses a text, starting with a rule. As in pest, the rule need not read all of it.
    pub fn parse(&self, rule: &str, text: impl Into<Source>) -> Result<ParseTree, Error> {
        self.tree(rule, text.into(), &mut None)
    }

    /// Like [`parse`](Self::parse), but also returns the rules that were tried, in order. A very
    /// long list is truncated.
    pub fn parse_traced(
        &self,
        rule: &str,
        text: impl Into<Source>,
    ) -> (Result<ParseTree, Error>, Vec<Attempt>) {
        let mut attempts = Some(Vec::new());
        let tree = self.tree(rule, text.into(), &mut attempts);
        let is_own = |attempt: &Attempt| self.definition(&attempt.rule).is_some();
        (tree, attempts.into_iter().flatten().filter(is_own).collect())
    }

    fn tree(
        &self,
        rule: &str,
        source: Source,
        attempts: &mut Option<Vec<Attempt>>,
    ) -> Result<ParseTree, Error> {
        let mut report = Report::new(source.clone());
        let matches = self.matches(rule, source.text(), attempts, &mut report);
        report.check()?;
        let matches = matches.unwrap_or_default();
        let end = match self.definition(rule).is_some_and(|definition| definition.is_silent) {
            true => self.length_read(&format!("{}{rule}", steps::WHOLE), source.text()),
            false => matches.first().map_or(0, |whole| whole.span.end()),
        };
        Ok(ParseTree { source, matches, end })
    }

    fn length_read(&self, rule: &str, text: &str) -> usize {
        let whole =
            self.machine.parse(rule, text, &mut None).ok().and_then(|mut pairs| pairs.next());
        whole.map_or(0, |whole| whole.as_span().end())
    }

    /// Returns the length of the white space and comments at the start of a text.
    pub(super) fn skipped_length(&self, text: &str) -> usize {
        self.length_read(steps::SKIP, text)
    }

    pub(super) fn matches(
        &self,
        rule: &str,
        text: &str,
        attempts: &mut Option<Vec<Attempt>>,
        report: &mut Report,
    ) -> Option<Vec<Match>> {
        if self.definition(rule).is_none() {
            diagnostics::no_such_rule(report, self, rule);
            return None;
        }
        let name = |rule: &str| Some(self.rules.get_key_value(rule)?.0.clone());
        match self.machine.parse(rule, text, attempts) {
            Ok(pairs) => return Some(tree::matches(pairs, name)),
            Err(Stop::NoMatch(error)) => {
                diagnostics::no_match(report, &error, text, self.machine.expectations(rule, text))
            }
            Err(Stop::Runaway(last)) => diagnostics::runaway(report, &last),
            Err(Stop::TooDeep(offset)) => diagnostics::out_of_stack(report, Span::at(offset)),
        }
        None
    }

    pub(super) fn definition(&self, rule: &str) -> Option<&Definition> {
        self.rules.get(rule)
    }

    /// Returns the rules that can be children of this rule in a parse tree.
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

/// Runs `work` on a thread with a large stack. pest's loader recurses on a rule's terms, and uses
/// kilobytes for each in a debug build.
fn on_large_stack<R: Send>(work: impl Fn() -> R + Sync) -> R {
    if cfg!(target_family = "wasm") {
        return work();
    }
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

fn span_of<R: pest::RuleType>(pair: &Pair<'_, R>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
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
