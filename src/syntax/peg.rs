//! What a pest parser found, and the way from there to a language's builder.
//!
//! Each language has a placer, which knows some rule names. It looks through all other rules.

use std::sync::Arc;

use super::{asciimath, mep, meval};
use crate::diagnostic::{Report, Span};
use crate::ir::Ir;
use crate::options::{Language, Options};

/// One rule that matched. A tree is a list of these, parents first.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub rule: Arc<str>,
    pub span: Span,
    pub depth: usize,
}

/// A match that has no place where it stands, and why.
pub(crate) struct Misfit<'a> {
    pub found: &'a Match,
    pub reason: &'static str,
}

/// The rule names that mean something to a language.
pub(crate) struct RuleNames {
    /// What they hold is not looked at.
    pub tokens: Vec<&'static str>,
    pub structures: &'static [&'static str],
}

pub(crate) fn rule_names(language: Language) -> RuleNames {
    match language {
        Language::MEval => meval::placer::rule_names(),
        Language::AsciiMath | Language::AsciiMath2Ml => asciimath::placer::rule_names(),
        _ => mep::placer::rule_names(),
    }
}

pub(crate) fn place<'a>(
    tree: &'a [Match],
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Result<Ir, Misfit<'a>> {
    match options.language {
        Language::MEval => meval::placer::place(tree, text, options, report).map(Ir::Notation),
        Language::AsciiMath | Language::AsciiMath2Ml => {
            asciimath::placer::place(tree, text, options, report).map(Ir::Notation)
        }
        _ => mep::placer::place(tree, text, options, report).map(Ir::Meaning),
    }
}

pub(super) trait Placer {
    /// What a rule has collected so far.
    type Parts: Default;

    /// Takes a match if it is a token.
    fn token(&mut self, found: &Match, parts: &mut Self::Parts) -> Option<Placed>;

    /// Hands the parts of a rule that is no token to the rule around it.
    fn structure(&mut self, found: &Match, parts: Self::Parts, outer: &mut Self::Parts) -> Placed;
}

pub(super) type Placed = Result<(), &'static str>;

/// Visits the tree in the order of the text, and gives what its outermost rules made.
pub(super) fn walk<'a, P: Placer>(
    tree: &'a [Match],
    placer: &mut P,
) -> Result<P::Parts, Misfit<'a>> {
    let (mut parts, mut open) = (P::Parts::default(), Vec::<(&Match, P::Parts)>::new());
    let mut matches = tree.iter().peekable();
    loop {
        let depth = matches.peek().map_or(0, |next| next.depth);
        while let Some((found, outer)) = open.pop_if(|(found, _)| found.depth >= depth) {
            let inner = std::mem::replace(&mut parts, outer);
            placer
                .structure(found, inner, &mut parts)
                .map_err(|reason| Misfit { found, reason })?;
        }
        let Some(found) = matches.next() else { return Ok(parts) };
        match placer.token(found, &mut parts) {
            Some(placed) => {
                placed.map_err(|reason| Misfit { found, reason })?;
                while matches.next_if(|inner| inner.depth > found.depth).is_some() {}
            }
            None => open.push((found, std::mem::take(&mut parts))),
        }
    }
}
