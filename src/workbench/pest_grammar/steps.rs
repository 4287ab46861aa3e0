//! Turns rules into what pest's interpreter runs.
//!
//! This replaces pest's optimiser, which takes cubic time on a long rule, recurses from rule to
//! rule, and produces repeats that a budget cannot count. The rules match the same texts as they
//! would in pest.

use std::cell::RefCell;
use std::collections::BTreeSet;

use pest_meta::ast::{Expr, Rule, RuleType};
use pest_meta::optimizer::{OptimizedExpr as Step, OptimizedRule};

use super::expectations::{END, HIDDEN, TOKEN, WANTED};

/// The names of our internal rules, which no grammar can use. `ROUND` always fails. Each iteration
/// of a repeat tries it, so that the budget counts the iteration.
pub(super) const ROUND: &str = "";
const POP: &str = "(pop)";
/// The internal rule that matches white space and comments.
pub(super) const SKIP: &str = "(skip)";
/// The prefix of an internal rule that wraps a silent rule, to show how much text it matches.
pub(super) const WHOLE: &str = "(whole)";

pub(super) fn is_skipped(rule: &str) -> bool {
    matches!(rule, "WHITESPACE" | "COMMENT")
}

/// Converts rules for the interpreter. With `is_marked`, markers are added that tell the listener
/// what is expected.
pub(super) fn of(rules: &[Rule], is_marked: bool) -> Vec<OptimizedRule> {
    let pushes = |rule: &Rule| rule.expr.iter_top_down().any(|part| matches!(part, Expr::Push(_)));
    let (has_stack, marks) = (rules.iter().any(pushes), RefCell::default());
    let defined = BTreeSet::from_iter(rules.iter().map(|rule| &*rule.name));
    let rule = |name: &str, ty, expr| OptimizedRule { name: name.to_owned(), ty, expr };
    let convert = |own: &Rule| {
        let marks = is_marked.then_some(&marks);
        let converter = Converter {
            has_stack,
            is_atomic: own.ty == RuleType::Atomic,
            defined: &defined,
            marks,
        };
        rule(&own.name, own.ty, converter.body(own))
    };
    let mut all = Vec::from_iter(rules.iter().map(convert));

    let never = || Step::Range("b".to_owned(), "a".to_owned());
    all.extend(marks.take().iter().map(|mark| rule(mark, RuleType::Silent, never())));
    let silent = rules.iter().filter(|own| own.ty == RuleType::Silent);
    all.extend(silent.map(|own| {
        rule(&format!("{WHOLE}{}", own.name), RuleType::Normal, Step::Ident(own.name.clone()))
    }));
    let skipped =
        defined.iter().filter(|name| is_skipped(name)).map(|&name| Step::Ident(name.to_owned()));
    let skip = Step::Rep(
        balanced(
            [Step::Ident(ROUND.to_owned())].into_iter().chain(skipped).collect(),
            Step::Choice,
        )
        .into(),
    );
    let pop = Step::Seq(Step::PeekSlice(-1, None).into(), Step::Ident("DROP".to_owned()).into());
    all.extend([
        rule(ROUND, RuleType::Silent, never()),
        rule(POP, RuleType::Atomic, pop),
        rule(SKIP, RuleType::Atomic, skip),
    ]);
    all
}

struct Converter<'a> {
    has_stack: bool,
    is_atomic: bool,
    defined: &'a BTreeSet<&'a str>,
    /// The markers used so far, or `None` if no markers are wanted.
    marks: Option<&'a RefCell<BTreeSet<String>>>,
}

impl Converter<'_> {
    fn body(&self, rule: &Rule) -> Step {
        let step = self.step(&rule.expr);
        match &rule.expr {
            _ if is_skipped(&rule.name) => self.enclosed(HIDDEN.to_owned(), step),
            Expr::Str(_) | Expr::Insens(_) => step,
            _ if self.is_atomic => self.enclosed(format!("{TOKEN}`{}`", rule.name), step),
            _ => step,
        }
    }

    fn marked(&self, mark: impl FnOnce() -> String, step: Step) -> Step {
        let Some(marks) = self.marks else { return step };
        let mark = mark();
        marks.borrow_mut().insert(mark.clone());
        Step::Choice(Step::Ident(mark).into(), step.into())
    }

    /// Puts a step between `mark` and an end marker. This may skip white space after the step, so
    /// that must be harmless.
    fn enclosed(&self, mark: String, step: Step) -> Step {
        if self.marks.is_none() {
            return step;
        }
        let matched =
            Step::Seq(step.into(), self.marked(|| END.to_owned(), Step::Str(String::new())).into());
        self.marked(|| mark, Step::Choice(matched.into(), Step::Ident(END.to_owned()).into()))
    }

    fn step(&self, expression: &Expr) -> Step {
        let wanted = match expression {
            _ if self.marks.is_none() => None,
            Expr::Str(text) | Expr::Insens(text) if !text.is_empty() => Some(format!("{text:?}")),
            Expr::Range(first, last) => Some(format!("{first:?} to {last:?}")),
            Expr::Ident(name) if name == "EOI" => Some("the end".to_owned()),
            Expr::Ident(name) if name != "SOI" && !self.defined.contains(&**name) => {
                Some(format!("`{name}`"))
            }
            _ => None,
        };
        let step = self.unmarked(expression);
        wanted
            .into_iter()
            .fold(step, |step, wanted| self.marked(|| format!("{WANTED}{wanted}"), step))
    }

    fn unmarked(&self, expression: &Expr) -> Step {
        let hidden = |inner| Box::new(self.enclosed(HIDDEN.to_owned(), self.step(inner)));
        let times = |count: u32, step: Step| std::iter::repeat_n(step, count as usize);
        match expression {
            Expr::Str(text) => Step::Str(text.clone()),
            Expr::Insens(text) => Step::Insens(text.clone()),
            Expr::Range(first, last) => Step::Range(first.clone(), last.clone()),
            Expr::PeekSlice(start, end) => Step::PeekSlice(*start, *end),
            // These replacements fail on an empty stack, where pest's `PEEK` and `POP` would panic.
            Expr::Ident(name) if name == "PEEK" => Step::PeekSlice(-1, None),
            Expr::Ident(name) if name == "POP" => Step::Ident(POP.to_owned()),
            Expr::Ident(name) => Step::Ident(name.clone()),
            Expr::PosPred(inner) => Step::PosPred(hidden(inner)),
            Expr::NegPred(inner) => Step::NegPred(hidden(inner)),
            Expr::Push(inner) => Step::Push(self.step(inner).into()),
            Expr::Seq(..) => self.terms(operands(expression).collect()),
            Expr::Choice(..) => balanced(
                operands(expression).map(|branch| self.branch(branch)).collect(),
                Step::Choice,
            ),
            Expr::Opt(inner) => self.optional(inner),
            Expr::Rep(inner) => self.repeat(inner),
            Expr::RepOnce(inner) => sequence([self.step(inner), self.repeat(inner)]),
            Expr::RepExact(inner, count) => sequence(times(*count, self.step(inner))),
            Expr::RepMin(inner, least) => {
                sequence(times(*least, self.step(inner)).chain([self.repeat(inner)]))
            }
            Expr::RepMax(inner, most) => sequence(times(*most, self.optional(inner))),
            Expr::RepMinMax(inner, least, most) => {
                let optional = times(most.saturating_sub(*least), self.optional(inner));
                sequence(times(*least.min(most), self.step(inner)).chain(optional))
            }
            // Other kinds come only from pest's optimiser, or from its `grammar-extras`, which we
            // reject.
            _ => Step::Ident(ROUND.to_owned()),
        }
    }

    /// Converts a sequence. Like pest, it rewrites a final `(a ~ b)* ~ a` as `a ~ (b ~ a)*`. That
    /// changes the result: on `a b a b`, it matches all but the last `b`, where the sequence as
    /// written would fail.
    fn terms(&self, terms: Vec<&Expr>) -> Step {
        if let [earlier @ .., Expr::Rep(round), last] = &terms[..]
            && let Expr::Seq(..) = &**round
            && let [item, separator @ ..] = &Vec::from_iter(operands(round))[..]
            && item == last
            // In an atomic rule, pest joins adjacent strings first, so the rewrite does not apply
            // to them.
            && !(self.is_atomic && operands(round).all(|term| matches!(term, Expr::Str(_))))
        {
            let round = sequence(separator.iter().chain([item]).map(|term| self.step(term)));
            let start = earlier.iter().chain([item]).map(|term| self.step(term));
            return sequence(start.chain([self.repeated(self.restoring(round))]));
        }
        sequence(terms.into_iter().map(|term| self.step(term)))
    }

    /// Converts an expression whose failure the parse can recover from. It restores pest's stack on
    /// failure, since any rule may have changed it.
    fn branch(&self, expression: &Expr) -> Step {
        self.restoring(self.step(expression))
    }

    fn restoring(&self, step: Step) -> Step {
        if self.has_stack { Step::RestoreOnErr(step.into()) } else { step }
    }

    fn optional(&self, inner: &Expr) -> Step {
        Step::Opt(self.branch(inner).into())
    }

    fn repeat(&self, inner: &Expr) -> Step {
        self.repeated(self.branch(inner))
    }

    fn repeated(&self, round: Step) -> Step {
        Step::Rep(Step::Choice(Step::Ident(ROUND.to_owned()).into(), round.into()).into())
    }
}

/// Returns the operands of a chain of `~` or of `|`, which pest nests to the left.
pub(super) fn operands(chain: &Expr) -> impl Iterator<Item = &Expr> {
    let (mut rest, mut later) = (chain, Vec::new());
    while let (Expr::Seq(..), Expr::Seq(first, last))
    | (Expr::Choice(..), Expr::Choice(first, last)) = (chain, rest)
    {
        later.push(&**last);
        rest = first;
    }
    [rest].into_iter().chain(later.into_iter().rev())
}

fn sequence(steps: impl IntoIterator<Item = Step>) -> Step {
    balanced(steps.into_iter().collect(), Step::Seq)
}

/// Joins steps into a balanced tree, which needs the least stack, since the interpreter recurses
/// into both sides.
fn balanced(mut steps: Vec<Step>, join: fn(Box<Step>, Box<Step>) -> Step) -> Step {
    if steps.len() < 2 {
        return steps.pop().unwrap_or(Step::Str(String::new()));
    }
    let later = steps.split_off(steps.len() / 2);
    join(balanced(steps, join).into(), balanced(later, join).into())
}
