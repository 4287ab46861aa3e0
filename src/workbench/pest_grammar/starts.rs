//! Finds the prefixes that are necessary, and those that are sufficient, for part of a grammar to
//! match.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;

use pest_meta::ast::{Expr, Rule};

use super::steps::operands;

/// The most prefixes kept for an expression, so that comparing two alternatives stays quick.
const MAX_STARTS: usize = 32;

#[derive(Clone, PartialEq)]
enum Start<'a> {
    Text(&'a str),
    AnyCase(&'a str),
    Character(RangeInclusive<char>),
}

#[derive(Clone, Default)]
pub(super) struct Starts<'a> {
    /// The expression matches any text that starts with one of these prefixes.
    enough: Vec<Start<'a>>,
    /// The expression matches only texts that start with one of these prefixes. `None` if they are
    /// unknown.
    needed: Option<Vec<Start<'a>>>,
    /// The rules that the expression may try before it has consumed any input.
    pub leads: BTreeSet<&'a str>,
    can_be_skipped: bool,
}

impl Start<'_> {
    /// Returns true if every text that starts with `other` also starts with this prefix.
    fn covers(&self, other: &Self) -> bool {
        use Start::*;
        let has_first =
            |range: &RangeInclusive<char>, text: &str| text.starts_with(|c| range.contains(&c));
        match (self, other) {
            (Text(""), _) => true,
            (Text(own), Text(other)) => other.starts_with(own),
            (AnyCase(own), Text(other) | AnyCase(other)) => {
                other.get(..own.len()).is_some_and(|start| start.eq_ignore_ascii_case(own))
            }
            (Character(own), Text(other)) => has_first(own, other),
            (Character(own), Character(other)) => {
                own.contains(other.start()) && own.contains(other.end())
            }
            _ => false,
        }
    }
}

impl<'a> Starts<'a> {
    fn exactly(starts: Vec<Start<'a>>) -> Self {
        Self { needed: Some(starts.clone()), enough: starts, ..Self::default() }
    }

    fn always_matches(&self) -> bool {
        self.enough.contains(&Start::Text(""))
    }

    /// Returns true if this expression matches wherever `later` would.
    pub(super) fn hides(&self, later: &Self) -> bool {
        let is_covered = |start| self.enough.iter().any(|own| own.covers(start));
        self.always_matches()
            || later.needed.as_ref().is_some_and(|needed| needed.iter().all(is_covered))
    }
}

pub(super) struct Finder<'a> {
    pub rules: HashMap<&'a str, &'a Expr>,
    known: HashMap<&'a str, Starts<'a>>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(rules: &'a [Rule]) -> Self {
        Self {
            rules: rules.iter().map(|rule| (&*rule.name, &rule.expr)).collect(),
            known: HashMap::new(),
        }
    }

    pub(super) fn of(&mut self, expression: &'a Expr) -> Starts<'a> {
        match expression {
            Expr::Str(text) => Starts::exactly(vec![Start::Text(text)]),
            Expr::Insens(text) => Starts::exactly(vec![Start::AnyCase(text)]),
            Expr::Range(first, last) => {
                let [first, last] = [first, last].map(|end| end.chars().next().unwrap_or_default());
                Starts::exactly(vec![Start::Character(first..=last)])
            }
            Expr::Ident(name) => self.of_rule(name),
            Expr::RepOnce(inner) | Expr::Push(inner) => self.of(inner),
            Expr::Opt(inner) | Expr::Rep(inner) | Expr::RepMax(inner, _) => Starts {
                enough: vec![Start::Text("")],
                needed: None,
                leads: self.of(inner).leads,
                can_be_skipped: true,
            },
            Expr::Seq(..) => self.of_sequence(&Vec::from_iter(operands(expression))),
            Expr::Choice(..) => {
                operands(expression).fold(Starts::exactly(Vec::new()), |mut all, alternative| {
                    let own = self.of(alternative);
                    all.enough.extend(own.enough);
                    all.enough.truncate(MAX_STARTS);
                    all.needed = all
                        .needed
                        .zip(own.needed)
                        .map(|(a, b)| [a, b].concat())
                        .filter(|all| all.len() <= MAX_STARTS);
                    all.leads.extend(own.leads);
                    all
                })
            }
            _ => Starts::default(),
        }
    }

    pub(super) fn of_sequence(&mut self, terms: &[&'a Expr]) -> Starts<'a> {
        let Some((first, rest)) = terms.split_first() else { return Starts::default() };
        let mut starts = self.of(first);
        for term in rest {
            if !starts.can_be_skipped && starts.enough.is_empty() {
                break;
            }
            let next = self.of(term);
            if !next.always_matches() {
                starts.enough.clear();
            }
            if starts.can_be_skipped {
                starts.leads.extend(next.leads);
                starts.can_be_skipped = next.can_be_skipped;
            }
        }
        starts
    }

    fn of_rule(&mut self, name: &'a str) -> Starts<'a> {
        let Some(&body) = self.rules.get(name) else { return built_in(name) };
        // The empty placeholder ends recursion. It is safe because a rule can only recur after its
        // start.
        if !self.known.contains_key(name) {
            self.known.insert(name, Starts::default());
            let mut starts = self.of(body);
            starts.leads.insert(name);
            self.known.insert(name, starts);
        }
        self.known[name].clone()
    }
}

fn built_in(name: &str) -> Starts<'static> {
    let (digit, lower, upper) = ('0'..='9', 'a'..='z', 'A'..='Z');
    let ranges = match name {
        "ANY" => vec!['\0'..=char::MAX],
        "ASCII_DIGIT" => vec![digit],
        "ASCII_HEX_DIGIT" => vec![digit, 'a'..='f', 'A'..='F'],
        "ASCII_ALPHA_LOWER" => vec![lower],
        "ASCII_ALPHA_UPPER" => vec![upper],
        "ASCII_ALPHA" => vec![lower, upper],
        "ASCII_ALPHANUMERIC" => vec![digit, lower, upper],
        "LETTER" | "ALPHABETIC" => return Starts { needed: None, ..built_in("ASCII_ALPHA") },
        _ => return Starts::default(),
    };
    Starts::exactly(ranges.into_iter().map(Start::Character).collect())
}
