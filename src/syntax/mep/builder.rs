//! Builds MEP's tree.

use super::lexer::unquoted;
use crate::diagnostic::{Report, Span, lookalikes};
use crate::ir::{Doubts, Expression, Meaning, NodeId, Tree, Vocabulary};
use crate::operation::Operation;

pub(crate) struct Builder<'a> {
    pub(super) text: &'a str,
    pub(super) tree: Tree<Meaning>,
    pub(super) vocabulary: &'static Vocabulary,
    /// The arguments of all the calls that are still open.
    arguments: Vec<NodeId>,
    has_postfix: bool,
    /// True if the formula uses the name `e` or `tau`.
    has_constant: bool,
    pub(super) doubts: Doubts,
    pub(super) report: &'a mut Report,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        text: &'a str,
        tokens: usize,
        vocabulary: &'static Vocabulary,
        report: &'a mut Report,
    ) -> Self {
        Self {
            text,
            tree: Tree::over(text, tokens),
            vocabulary,
            arguments: Vec::new(),
            has_postfix: false,
            has_constant: false,
            doubts: Doubts::default(),
            report,
        }
    }

    pub(super) fn finish(self) -> Expression {
        let Self { tree, vocabulary, doubts, .. } = self;
        let mut expression = Expression { tree, vocabulary: *vocabulary, doubts };
        if self.has_constant {
            expression.doubt_constants(self.report.source());
        }
        expression
    }

    pub(super) fn number(&mut self, span: Span) -> NodeId {
        if !matches!(
            self.text.as_bytes().get(span.end()),
            None | Some(b'*' | b'+' | b'-' | b'/' | b')')
        ) {
            self.check_what_follows_number(span);
        }
        self.tree.part(Meaning::Number, span)
    }

    pub(super) fn name(&mut self, span: Span) -> NodeId {
        let name = span.of(self.text);
        self.has_constant |= matches!(name, "e" | "tau");
        if let Some(name) = unquoted(name) {
            return self.tree.variable(&name, span);
        }
        self.tree.part(Meaning::Name, span)
    }

    pub(super) fn invalid(&mut self, span: Span) -> NodeId {
        self.tree.invalid(span)
    }

    pub(super) fn group(&mut self, span: Span, inner: NodeId) -> NodeId {
        self.tree.group(inner, span)
    }

    /// Stores a call's next argument, and returns the new number of arguments.
    pub(super) fn argument(&mut self, earlier: u32, argument: NodeId) -> u32 {
        self.arguments.push(argument);
        earlier + 1
    }

    pub(super) fn call(&mut self, name: Span, count: u32, span: Span) -> NodeId {
        let quoted = unquoted(name.of(self.text));
        let name = quoted.as_deref().unwrap_or(name.of(self.text));
        let first = self.arguments.len() - count as usize;
        if count > 1 {
            self.tree.check_commas(
                name,
                &self.arguments[first..],
                self.vocabulary,
                &self.report.source().clone(),
                self.report,
            );
        }
        let node = self.tree.call(name, &self.arguments[first..], span);
        self.arguments.truncate(first);
        if name == "not" {
            self.check_call_of_not(span);
        }
        node
    }

    pub(super) fn prefix(&mut self, start: u32, operation: Operation, operand: NodeId) -> NodeId {
        self.tree.operator(operation, &[operand], Span::at(start as usize))
    }

    pub(super) fn postfix(&mut self, operand: NodeId, operation: Operation, end: u32) -> NodeId {
        self.has_postfix = true;
        let node = self.tree.operator(operation, &[operand], Span::at(end as usize));
        self.readings().check_grouping(node);
        node
    }

    /// Builds a power whose exponent is in superscript characters, such as `x²` or `x⁻¹`.
    pub(super) fn raised(&mut self, base: NodeId, span: Span) -> NodeId {
        let spelling =
            lookalikes::raised(span.of(self.text)).map(|(plain, _)| plain).unwrap_or_default();
        let mut exponent = self.tree.number(spelling.trim_start_matches(['+', '-']), span);
        if spelling.starts_with('-') {
            exponent = self.tree.apply(Operation::Negate, &[exponent], span);
        }
        self.tree.operator(Operation::Power, &[base, exponent], span)
    }

    pub(super) fn infix(&mut self, left: NodeId, operation: Operation, right: NodeId) -> NodeId {
        let span = self.tree.span(left).to(self.tree.span(right));
        let node = self.tree.apply(operation, &[left, right], span);
        match operation {
            Operation::Multiply | Operation::Divide => {}
            Operation::Add | Operation::Subtract if !self.has_postfix => {}
            Operation::Add | Operation::Subtract => self.check_percent(node, left, right),
            Operation::Juxtapose => self.check_product(node, left, right),
            _ => self.readings().check_grouping(node),
        }
        node
    }

    /// Builds an `and` or an `or`, whose keyword is at the offset `start`.
    pub(super) fn logical(
        &mut self,
        left: NodeId,
        operation: Operation,
        start: u32,
        right: NodeId,
    ) -> NodeId {
        self.check_word_as_operator(start as usize);
        self.tree.operator(operation, &[left, right], self.tree.span(left))
    }
}
