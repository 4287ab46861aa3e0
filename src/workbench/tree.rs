//! The tree of rules that a pest grammar finds in a text.

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use pest::iterators::Pairs;
use pest::{RuleType, Token};

use crate::diagnostic::wording::printable;
use crate::diagnostic::{Source, Span};
use crate::ir::{Outline, draw_outline};
use crate::syntax::peg::Match;

/// Lists the pairs, parents first. Those that have no name, such as `EOI`, are left out.
pub(super) fn matches<R: RuleType>(
    pairs: Pairs<'_, R>,
    name: impl Fn(R) -> Option<Arc<str>>,
) -> Vec<Match> {
    let (mut matches, mut open) = (Vec::<Match>::new(), Vec::new());
    for token in pairs.tokens() {
        match token {
            Token::Start { rule, pos } => {
                let depth = open.len();
                let found = name(rule).map(|rule| Match { rule, span: Span::at(pos.pos()), depth });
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

/// The rules that matched a text. It displays as a drawing, one rule a line.
#[derive(Clone, Debug)]
pub struct ParseTree {
    pub(super) source: Source,
    pub(super) matches: Vec<Match>,
}

impl ParseTree {
    /// Each rule's name, depth and bytes, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = (&str, usize, Range<usize>)> {
        self.matches.iter().map(|found| (&*found.rule, found.depth, found.span.into()))
    }

    /// The rule, and its text if it holds no other rule.
    fn label(&self, index: usize) -> String {
        let Match { rule, span, depth } = &self.matches[index];
        match self.matches.get(index + 1).is_some_and(|next| next.depth > *depth) {
            true => rule.to_string(),
            false => format!("{rule} {:?}", span.of(self.source.text())),
        }
    }

    /// One rule a line, indented by its depth, with all of each leaf's text: the form of a corpus.
    pub fn to_indented(&self) -> String {
        let lines = self.matches.iter().enumerate();
        lines
            .map(|(index, found)| format!("{}{}\n", "  ".repeat(found.depth), self.label(index)))
            .collect()
    }

    /// For Graphviz.
    pub fn to_dot(&self) -> String {
        let (mut dot, mut parents) =
            ("digraph {\n  ordering=out\n  node [shape=box]\n".to_owned(), Vec::new());
        for (index, found) in self.matches.iter().enumerate() {
            parents.truncate(found.depth);
            let label = printable(self.label(index))
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;");
            _ = writeln!(dot, "  {index} [label=\"{label}\"]");
            if let Some(parent) = parents.last() {
                _ = writeln!(dot, "  {parent} -> {index}");
            }
            parents.push(index);
        }
        dot + "}"
    }
}

impl fmt::Display for ParseTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |(index, found): (usize, &Match)| Outline {
            label: self.label(index),
            depth: found.depth,
            span: found.span,
        };
        let outline: Vec<Outline> = self.matches.iter().enumerate().map(line).collect();
        draw_outline(&outline).try_for_each(|line| writeln!(f, "{line}"))
    }
}
