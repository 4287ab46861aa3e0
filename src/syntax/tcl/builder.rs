//! Builds Tcl's tree.

use super::quoting;
use crate::diagnostic::Span;
use crate::ir::{Meaning, NodeId, Tree};
use crate::operation::HostOperation;
use crate::operation::Operation::{self, Host};

/// How many parts of a string are joined in one call, since a call takes at most 255 arguments.
const PARTS_AT_ONCE: usize = 200;

pub(crate) struct Builder<'a> {
    text: &'a str,
    tree: Tree<Meaning>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(text: &'a str, tokens: usize) -> Self {
        Self { text, tree: Tree::with_capacity(tokens) }
    }

    pub(super) fn finish(self) -> Tree<Meaning> {
        self.tree
    }

    pub(super) fn number(&mut self, span: Span) -> NodeId {
        self.tree.number(span.of(self.text), span)
    }

    pub(super) fn text(&mut self, span: Span) -> NodeId {
        self.tree.leaf(Meaning::Text, &quoting::unescape(span.of(self.text), false), span)
    }

    pub(super) fn block(&mut self, span: Span) -> NodeId {
        let inside = &self.text[span.start() + 1..span.end() - 1];
        self.tree.leaf(Meaning::Text, &quoting::unescape(inside, true), span)
    }

    pub(super) fn variable(&mut self, span: Span) -> NodeId {
        let name = &span.of(self.text)[1..];
        let name =
            name.strip_prefix('{').and_then(|braced| braced.strip_suffix('}')).unwrap_or(name);
        self.tree.name(name, span)
    }

    /// Builds an array element. With a literal index, as in `t(2)`, the element is an ordinary
    /// variable.
    pub(super) fn element(&mut self, array: Span, index: NodeId) -> NodeId {
        let (name, span) = (&array.of(self.text)[1..], array.to(self.tree.span(index)));
        if let Some(index) = self.literal(index) {
            let element = format!("{name}({index})");
            return self.tree.name(&element, span);
        }
        let name = self.tree.leaf(Meaning::Text, name, array);
        self.tree.apply(Host(HostOperation::Element), &[name, index], span)
    }

    pub(super) fn concatenation(&mut self, span: Span, mut parts: Vec<NodeId>) -> NodeId {
        if let Some(text) = parts.iter().map(|&part| self.literal(part)).collect::<Option<String>>()
        {
            return self.tree.leaf(Meaning::Text, &text, span);
        }
        while parts.len() > PARTS_AT_ONCE {
            let joined = parts
                .chunks(PARTS_AT_ONCE)
                .map(|some| self.tree.apply(Host(HostOperation::Join), some, span));
            parts = joined.collect();
        }
        self.tree.apply(Host(HostOperation::Join), &parts, span)
    }

    pub(super) fn script(&mut self, span: Span, commands: &[Vec<NodeId>]) -> NodeId {
        let commands = commands.iter().filter(|words| !words.is_empty());
        let commands: Vec<NodeId> = commands
            .map(|words| self.tree.apply(Host(HostOperation::Command), words, span))
            .collect();
        match commands[..] {
            [] => self.tree.leaf(Meaning::Text, "", span),
            [only] => only,
            _ => self.tree.push(Meaning::Sequence, span, &commands),
        }
    }

    pub(super) fn invalid(&mut self, span: Span) -> NodeId {
        self.tree.invalid(span)
    }

    pub(super) fn group(&mut self, span: Span, inner: NodeId) -> NodeId {
        self.tree.group(inner, span)
    }

    pub(super) fn call(&mut self, name: Span, arguments: &[NodeId], span: Span) -> NodeId {
        self.tree.call(name.of(self.text), arguments, span)
    }

    pub(super) fn prefix(&mut self, start: u32, operation: Operation, operand: NodeId) -> NodeId {
        self.tree.operator(operation, &[operand], Span::at(start as usize))
    }

    pub(super) fn infix(&mut self, left: NodeId, operation: Operation, right: NodeId) -> NodeId {
        self.tree.operator(operation, &[left, right], self.tree.span(left))
    }

    pub(super) fn conditional(
        &mut self,
        condition: NodeId,
        first: NodeId,
        second: NodeId,
    ) -> NodeId {
        self.tree.operator(Operation::If, &[condition, first, second], self.tree.span(first))
    }

    fn literal(&self, node: NodeId) -> Option<&str> {
        match self.tree.kind(node) {
            Meaning::Text(text) => Some(self.tree.text(text)),
            _ => None,
        }
    }
}
