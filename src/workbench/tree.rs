//! The tree of rules that a pest grammar finds in a text.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use pest::iterators::Pairs;
use pest::{RuleType, Token};

use crate::diagnostic::{Source, Span};
use crate::ir::{Outline, draw_outline};
use crate::syntax::peg::Match;

/// Flattens pest's pairs into a list, parents first. Pairs for which `name` returns `None`, such as
/// `EOI`, are left out.
pub(super) fn matches<R: RuleType>(
    pairs: Pairs<'_, R>,
    name: impl Fn(R) -> Option<Arc<str>>,
) -> Vec<Match> {
    let (mut matches, mut open) = (Vec::<Match>::new(), Vec::<Option<usize>>::new());
    for token in pairs.tokens() {
        match token {
            Token::Start { rule, pos } => {
                let depth = open.len();
                let span = Span::at(pos.pos());
                let found = name(rule).map(|rule| Match { rule, span, depth, is_leaf: true });
                if let (Some(_), Some(&Some(parent))) = (&found, open.last()) {
                    matches[parent].is_leaf = false;
                }
                open.push(found.is_some().then_some(matches.len()));
                matches.extend(found);
            }
            Token::End { pos, .. } => {
                if let Some(Some(index)) = open.pop() {
                    matches[index].span = matches[index].span.to(Span::at(pos.pos()));
                }
            }
        }
    }
    matches
}

/// The rules that matched a text. It is displayed as a tree, with one rule on each line.
#[derive(Clone, Debug)]
pub struct ParseTree {
    pub(super) source: Source,
    pub(super) matches: Vec<Match>,
    pub(super) end: usize,
}

/// One rule that matched.
#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    found: &'a Match,
    text: &'a str,
}

impl<'a> Node<'a> {
    /// Returns the rule's name.
    pub fn rule(&self) -> &'a str {
        &self.found.rule
    }

    /// Returns how many rules enclose this one.
    pub fn depth(&self) -> usize {
        self.found.depth
    }

    /// Returns the range of bytes that the rule matched.
    pub fn range(&self) -> Range<usize> {
        self.found.span.into()
    }

    /// Returns the text that the rule matched.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Returns true if the match contains no other rule.
    pub fn is_leaf(&self) -> bool {
        self.found.is_leaf
    }
}

impl ParseTree {
    /// Returns how many bytes of the text the start rule matched.
    pub fn length(&self) -> usize {
        self.end
    }

    /// Iterates over every match, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.matches.iter().map(|found| Node { found, text: found.span.of(self.source.text()) })
    }
}

impl fmt::Display for ParseTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |Node { found, text }| Outline {
            label: if found.is_leaf {
                format!("{} {text:?}", found.rule)
            } else {
                found.rule.to_string()
            },
            depth: found.depth,
            span: found.span,
        };
        let outline: Vec<Outline> = self.nodes().map(line).collect();
        draw_outline(&outline).try_for_each(|line| writeln!(f, "{line}"))
    }
}
