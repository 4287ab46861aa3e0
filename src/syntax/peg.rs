//! What a pest parser found, and the way from there to a language's builder.
//!
//! Each language has a visitor, which knows some rule names. It looks through all other rules.

use std::sync::Arc;

use crate::diagnostic::Span;

/// One rule that matched. A tree is a list of these, parents first.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub rule: Arc<str>,
    pub span: Span,
    pub depth: usize,
    /// Whether it holds no other rule.
    pub is_leaf: bool,
}

/// A match that has no place where it stands, and why.
pub(crate) struct RuleError<'a> {
    pub found: &'a Match,
    pub problem: Problem,
}

pub(crate) enum Problem {
    Unplaced(&'static str),
    /// A sign, or a rule with a meaning, has too few operands.
    Lacks {
        sign: Span,
        needs: usize,
        has: usize,
    },
    /// An operand that nothing takes.
    Surplus(Span),
}

impl From<&'static str> for Problem {
    fn from(reason: &'static str) -> Self {
        Self::Unplaced(reason)
    }
}

/// The rule names that mean something to a language.
#[derive(Debug)]
pub(crate) struct RuleNames {
    /// What they hold is not looked at.
    pub tokens: Vec<&'static str>,
    /// These are tokens only where they hold no rule.
    pub leaves: Vec<&'static str>,
    pub structures: &'static [&'static str],
    /// The rules whose names say what the signs in them mean.
    pub delimited: &'static [&'static str],
}

pub(super) trait RuleVisitor {
    /// What a rule has collected so far.
    type Parts: Default;

    /// Takes a match if it is a token.
    fn token(&mut self, found: &Match, parts: &mut Self::Parts) -> Option<Visited>;

    /// Hands the parts of a rule that is no token to the rule around it.
    fn structure(&mut self, found: &Match, parts: Self::Parts, outer: &mut Self::Parts) -> Visited;
}

pub(super) type Visited = Result<(), Problem>;

/// Visits the tree in the order of the text, and gives what its outermost rules made.
pub(super) fn walk<'a, P: RuleVisitor>(
    tree: &'a [Match],
    visitor: &mut P,
) -> Result<P::Parts, RuleError<'a>> {
    let (mut parts, mut open) = (P::Parts::default(), Vec::<(&Match, P::Parts)>::new());
    let mut matches = tree.iter().peekable();
    loop {
        let depth = matches.peek().map_or(0, |next| next.depth);
        while let Some((found, outer)) = open.pop_if(|(found, _)| found.depth >= depth) {
            let inner = std::mem::replace(&mut parts, outer);
            visitor
                .structure(found, inner, &mut parts)
                .map_err(|problem| RuleError { found, problem })?;
        }
        let Some(found) = matches.next() else { return Ok(parts) };
        match visitor.token(found, &mut parts) {
            Some(built) => {
                built.map_err(|problem| RuleError { found, problem })?;
                while matches.next_if(|inner| inner.depth > found.depth).is_some() {}
            }
            None => open.push((found, std::mem::take(&mut parts))),
        }
    }
}
