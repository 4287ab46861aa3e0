//! Builds the IR from the callbacks of the device's Pratt parser. Operators become calls, since the
//! user may define any of them, unless the operator table gives their meaning.

use super::lexicon::Lexeme;
use crate::diagnostic::Span;
use crate::emexpr::lexer::{Kind, Token};
use crate::emexpr::parser::{Client, Frame, Progress, Stopped};
use crate::emexpr::{Binding, ErrorKind, Fixity, Grammar};
use crate::ir::{Meaning, NodeId, Text, Tree};
use crate::operation::Operation;
use crate::syntax::Spanned;
use crate::vm::{Builtin, Decimal};

/// A token's span, and the end of the construct that it starts, such as a call.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    span: Span,
    end: usize,
    /// True if the token stands in for an operator that is missing, misplaced or misspelled.
    is_invalid: bool,
}

pub(super) struct Builder<'a> {
    text: &'a str,
    grammar: &'a Grammar<'a>,
    tokens: std::slice::Iter<'a, Spanned<Lexeme>>,
    tree: Tree<Meaning>,
    frames: Vec<Frame<Position>>,
    values: Vec<NodeId>,
    statements: Vec<NodeId>,
    place: Position,
    pub error: Option<(ErrorKind, Span)>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        text: &'a str,
        grammar: &'a Grammar<'a>,
        tokens: &'a [Spanned<Lexeme>],
    ) -> Self {
        let (tree, tokens) = (Tree::with_capacity(tokens.len()), tokens.iter());
        Self {
            text,
            grammar,
            tokens,
            tree,
            frames: Vec::new(),
            values: Vec::new(),
            statements: Vec::new(),
            place: Position::default(),
            error: None,
        }
    }

    pub(super) fn finish(mut self) -> Tree<Meaning> {
        if let [first, _, ..] = self.statements[..] {
            self.tree.push_over(Meaning::Sequence, self.tree.span(first), &self.statements);
        }
        self.tree
    }

    /// Replaces the top `count` values on the stack with one node that has them as children.
    fn reduce(&mut self, kind: Meaning, span: Span, count: usize) {
        let first = self.values.len() - count;
        let node = self.tree.push_over(kind, span, &self.values[first..]);
        self.values.truncate(first);
        self.values.push(node);
    }

    fn intern(&mut self, name: Position) -> Text {
        self.tree.intern(self.name_at(name))
    }

    fn name_at(&self, place: Position) -> &'a str {
        self.grammar.resolve_extended(self.grammar.spelling_of(place.span.of(self.text)))
    }
}

impl Client for Builder<'_> {
    type Place = Position;

    const EXTENDED: bool = true;

    fn next(&mut self) -> Token {
        let end = self.text.len() as u32;
        let (start, lexeme, end) =
            self.tokens.next().copied().unwrap_or((end, Lexeme::Read(Token::new(Kind::End)), end));
        let span = crate::syntax::span(start, end);
        let token = match lexeme {
            Lexeme::Read(token) if token.kind == Kind::Number => {
                self.values
                    .push(self.tree.number(&plain_literal(span.of(self.text), self.grammar), span));
                token
            }
            Lexeme::Read(token) | Lexeme::Corrected(token) => token,
            Lexeme::Missing => {
                self.values.push(self.tree.invalid(span));
                Token::new(Kind::Number)
            }
            Lexeme::Juxtaposed => Token {
                kind: Kind::Operator,
                binding: Binding { prefix: 0, after: 1, fixity: Fixity::Left },
            },
        };
        self.place =
            Position { span, end: span.end(), is_invalid: !matches!(lexeme, Lexeme::Read(_)) };
        token
    }

    fn place(&self) -> Position {
        self.place
    }

    fn fail(&mut self, kind: ErrorKind, place: Position) -> Stopped {
        self.error = Some((kind, place.span));
        Stopped
    }

    fn push_frame(&mut self, frame: Frame<Position>) -> Progress {
        self.frames.push(frame);
        Ok(())
    }

    fn top_frame(&mut self) -> Option<&mut Frame<Position>> {
        self.frames.last_mut()
    }

    fn pop_frame(&mut self) {
        self.frames.pop();
    }

    fn name(&mut self, place: Position) -> Progress {
        let name = self.name_at(place);
        self.values.push(self.tree.name(name, place.span));
        Ok(())
    }

    fn group(&mut self, opener: Position, closer: Position) {
        let before_bracket = self.text[opener.span.start()..closer.end].find('(').unwrap_or(0);
        self.reduce(Meaning::Group, Span::new(opener.span.start() + before_bracket, closer.end), 1);
    }

    fn without_equals(sign: Position) -> Position {
        Position { span: Span::new(sign.span.start(), sign.span.end() - 1), ..sign }
    }

    fn call(function: Position, closer: Position) -> Position {
        Position { end: closer.end, ..function }
    }

    fn apply(&mut self, function: Position, count: u32) -> Progress {
        let spelling = self.grammar.spelling_of(function.span.of(self.text));
        let kind = match self.grammar.meaning(spelling, count as usize) {
            _ if function.is_invalid => Meaning::Invalid,
            // A device's compiler treats the built-in `pow` and the power operation as the same.
            Some(Operation::Builtin(Builtin::POW)) => Meaning::Apply(Operation::Power),
            Some(operation) => Meaning::Apply(operation),
            None => Meaning::Call(self.intern(function)),
        };
        self.reduce(kind, Span::new(function.span.start(), function.end), count as usize);
        Ok(())
    }

    fn statement(&mut self, target: Option<Position>) -> Progress {
        if let Some(target) = target {
            let name = self.intern(target);
            self.reduce(Meaning::Assign(name), target.span, 1);
        }
        self.frames.clear();
        self.statements.extend(self.values.pop());
        Ok(())
    }
}

/// Returns a literal without its suffix, converted to decimal if it was octal.
fn plain_literal(written: &str, grammar: &Grammar<'_>) -> String {
    match grammar.whole_literal(written.as_bytes()) {
        Some(whole) if written.contains(['x', 'X', 'b', 'B']) && whole.value.is_some() => {
            written[..whole.length].to_owned()
        }
        // A malformed literal has already been reported, so its value does not matter.
        Some(whole) => whole.value.unwrap_or(0).to_string(),
        None => written[..Decimal::scan(written.as_bytes()).1].to_owned(),
    }
}
