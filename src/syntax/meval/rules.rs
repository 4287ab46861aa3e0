//! Calls mEval's builder for the rules of a pest grammar.

use super::lexer::{self, Piece};
use super::{Builder, Token};
use crate::diagnostic::{Report, Span};
use crate::ir::{NodeId, Notation, Tree};
use crate::options::Options;
use crate::syntax::peg::{self, Match, RuleError, RuleNames, RuleVisitor, Visited};

const STRUCTURES: &[&str] = &["group", "subscript", "superscript"];

pub(in crate::syntax) fn rule_names() -> RuleNames {
    RuleNames {
        tokens: vec!["characters", "character", "word", "text", "nothing"],
        leaves: Vec::new(),
        structures: STRUCTURES,
        delimited: STRUCTURES,
    }
}

pub(in crate::syntax) fn build<'a>(
    tree: &'a [Match],
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Result<Tree<Notation>, RuleError<'a>> {
    let mut visitor =
        MEval { text, builder: Builder::new(text, options, tree.len(), report), taken: 0 };
    let items = peg::walk(tree, &mut visitor)?;
    visitor.builder.formula(&items);
    Ok(visitor.builder.finish())
}

struct MEval<'a> {
    text: &'a str,
    builder: Builder<'a>,
    /// The offset at which the last piece ended. A word can extend into the `characters` match
    /// after it.
    taken: usize,
}

impl MEval<'_> {
    fn piece(&mut self, piece: Piece, span: Span) -> NodeId {
        self.taken = span.end();
        self.builder.piece(piece, span)
    }

    fn characters(&mut self, span: Span, items: &mut Vec<NodeId>) {
        let mut at = span.start().max(self.taken);
        while let Some((token, length)) =
            self.text.get(at..span.end()).and_then(|rest| lexer::read(rest, false))
        {
            let piece = if let Token::Piece(piece) = token { piece } else { Piece::Sign };
            items.push(self.piece(piece, Span::new(at, at + length)));
            at += length;
        }
    }
}

impl RuleVisitor for MEval<'_> {
    type Parts = Vec<NodeId>;

    fn token(&mut self, found: &Match, items: &mut Vec<NodeId>) -> Option<Visited> {
        let (span, start) = (found.span, found.span.start());
        let node = match (&*found.rule, span.of(self.text).chars().next()) {
            ("characters", _) => {
                self.characters(span, items);
                return Some(Ok(()));
            }
            ("nothing", _) | ("character" | "word" | "text", None) => {
                self.builder.group(Span::at(start), &[])
            }
            ("character", Some(first)) => self.piece(lexer::kind_of(first), span),
            ("word", _) => match lexer::read(&self.text[start..], false) {
                Some((Token::Piece(Piece::Word), length)) => {
                    self.piece(Piece::Word, span.to(Span::at(start + length)))
                }
                _ => self.piece(Piece::Word, span),
            },
            ("text", _) => self.piece(Piece::Text, span),
            _ => return None,
        };
        items.push(node);
        Some(Ok(()))
    }

    fn structure(&mut self, found: &Match, items: Vec<NodeId>, outer: &mut Vec<NodeId>) -> Visited {
        match (&*found.rule, outer.last_mut(), &items[..]) {
            ("subscript", Some(base), &[script]) => *base = self.builder.subscript(*base, script),
            ("superscript", Some(base), &[script]) => {
                *base = self.builder.superscript(*base, script)
            }
            ("subscript" | "superscript", ..) => {
                return Err(
                    "a script holds one piece or group, and follows its base in the same rule"
                        .into(),
                );
            }
            ("group", ..) => outer.push(self.builder.group(found.span, &items)),
            _ => outer.extend(items),
        }
        Ok(())
    }
}
