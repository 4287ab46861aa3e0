//! The matches that a pest parser found, and the walk that passes them to a language's builder.
//!
//! Each language has a visitor, which recognises some rule names. Any other rule just passes its
//! contents up.

use std::sync::Arc;

use crate::diagnostic::Span;

/// One rule that matched. A tree is a list of these, parents first.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub rule: Arc<str>,
    pub span: Span,
    pub depth: usize,
    /// True if the match contains no other rule.
    pub is_leaf: bool,
}

/// A match that cannot be built where it occurs, and the reason.
pub(crate) struct RuleError<'a> {
    pub found: &'a Match,
    pub problem: Problem,
}

pub(crate) enum Problem {
    Unplaced(&'static str),
    /// An operator, or a rule with a meaning, has too few operands.
    Lacks {
        sign: Span,
        needs: usize,
        has: usize,
    },
    /// An operand that no operator takes.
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
    /// The rules that are tokens. Any rules inside them are ignored.
    pub tokens: Vec<&'static str>,
    /// The rules that are tokens only if they contain no other rule.
    pub leaves: Vec<&'static str>,
    pub structures: &'static [&'static str],
    /// The rules whose names already say what they mean, so their delimiters need no meaning of
    /// their own.
    pub delimited: &'static [&'static str],
}

pub(super) trait RuleVisitor {
    /// What a rule has collected so far.
    type Parts: Default;

    /// Handles a match that is a token. Returns `None` if it is not one, so that the walk visits
    /// its children.
    fn token(&mut self, found: &Match, parts: &mut Self::Parts) -> Option<Visited>;

    /// Finishes a rule that is not a token, and adds the result to the parts of the enclosing rule.
    fn structure(&mut self, found: &Match, parts: Self::Parts, outer: &mut Self::Parts) -> Visited;
}

pub(super) type Visited = Result<(), Problem>;

/// Visits the matches in text order, and returns what the outermost rules built.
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
