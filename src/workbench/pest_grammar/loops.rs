//! Finds rules that would loop for ever without consuming any input.
//!
//! pest's validator does this within each rule. Across rules it can take exponential time.

use std::collections::{BTreeMap, BTreeSet};

use pest_meta::ast::{Expr, Rule};

pub(super) enum Loop<'a> {
    /// Each rule starts with the next, and the last with the first.
    LeftRecursion(Vec<&'a str>),
    /// A rule that repeats something which can match the empty string.
    EmptyRepeat(&'a str),
}

pub(super) fn find(rules: &[Rule]) -> Option<Loop<'_>> {
    let mut empty = Empty(BTreeSet::new());
    loop {
        let known = empty.0.len();
        // Go backwards, since rules usually come before the rules that they use.
        for rule in rules.iter().rev() {
            if empty.can_be(&rule.expr, &mut |_| {}) {
                empty.0.insert(&rule.name);
            }
        }
        if empty.0.len() == known {
            break;
        }
    }
    let spins = |rule: &&Rule| {
        (super::steps::is_skipped(&rule.name) && empty.0.contains(&*rule.name))
            || rule.expr.iter_top_down().any(|part| match &part {
                Expr::Rep(inner) | Expr::RepOnce(inner) | Expr::RepMin(inner, _) => {
                    empty.can_be(inner, &mut |_| {})
                }
                _ => false,
            })
    };
    let repeat = rules.iter().find(spins).map(|rule| Loop::EmptyRepeat(&rule.name));
    repeat.or_else(|| cycle(rules, &empty).map(Loop::LeftRecursion))
}

/// The rules that can match without reading anything.
struct Empty<'a>(BTreeSet<&'a str>);

impl Empty<'_> {
    /// Returns true if the expression can match the empty string. Calls `leads` with each rule that
    /// can be tried before any input is consumed.
    fn can_be<'e>(&self, expression: &'e Expr, leads: &mut dyn FnMut(&'e str)) -> bool {
        match expression {
            Expr::Str(text) | Expr::Insens(text) => text.is_empty(),
            Expr::Ident(name) => {
                leads(name);
                matches!(&**name, "SOI" | "EOI") || self.0.contains(&**name)
            }
            Expr::Seq(first, second) => self.can_be(first, leads) && self.can_be(second, leads),
            Expr::Choice(first, second) => self.can_be(first, leads) | self.can_be(second, leads),
            Expr::PosPred(inner)
            | Expr::NegPred(inner)
            | Expr::Opt(inner)
            | Expr::Rep(inner)
            | Expr::RepMax(inner, _) => {
                self.can_be(inner, leads);
                true
            }
            Expr::RepExact(inner, least)
            | Expr::RepMin(inner, least)
            | Expr::RepMinMax(inner, least, _) => self.can_be(inner, leads) || *least == 0,
            Expr::RepOnce(inner) | Expr::Push(inner) => self.can_be(inner, leads),
            _ => false,
        }
    }
}

/// Finds left recursion by a depth-first search. Each edge is removed when it is followed, so it is
/// visited once.
fn cycle<'a>(rules: &'a [Rule], empty: &Empty<'_>) -> Option<Vec<&'a str>> {
    let mut leads: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for rule in rules {
        empty.can_be(&rule.expr, &mut |lead| leads.entry(&rule.name).or_default().push(lead));
    }
    for rule in rules {
        let mut path = vec![&*rule.name];
        while let Some(&last) = path.last() {
            match leads.get_mut(last).and_then(Vec::pop) {
                None => _ = path.pop(),
                Some(next) => match path.iter().position(|earlier| *earlier == next) {
                    Some(start) => return Some(path.split_off(start)),
                    None => path.push(next),
                },
            }
        }
    }
    None
}
