//! Builds MEP's tree, and warns where a reader may expect another.
//!
//! The warnings go by the tree's shape, so they suit any precedence that a grammar gives.

use super::lexer::unquoted;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::ir::{Expression, Meaning, NodeId, Tree, Vocabulary};
use crate::operation::Operation::{self, Builtin, Juxtapose, Negate, Percent, Power};
use crate::vm::Builtin as B;

const FACTORIAL: Operation = Builtin(B::FACTORIAL);

pub(crate) struct Builder<'a> {
    text: &'a str,
    tree: Tree<Meaning>,
    /// Those of all calls that are open.
    arguments: Vec<NodeId>,
    has_branches: bool,
    report: &'a mut Report,
}

impl<'a> Builder<'a> {
    pub(super) fn new(text: &'a str, tokens: usize, report: &'a mut Report) -> Self {
        Self {
            text,
            tree: Tree::with_capacity(tokens),
            arguments: Vec::new(),
            has_branches: false,
            report,
        }
    }

    /// Both parsers call the builder in the order of evaluation.
    pub(super) fn finish(self, vocabulary: &Vocabulary) -> Expression {
        Expression { tree: self.tree, vocabulary: *vocabulary, is_straight: !self.has_branches }
    }

    pub(super) fn number(&mut self, span: Span) -> NodeId {
        self.tree.number(span.of(self.text), span)
    }

    pub(super) fn name(&mut self, span: Span) -> NodeId {
        match unquoted(span.of(self.text)) {
            Some(name) => self.tree.variable(&name, span),
            None => self.tree.name(span.of(self.text), span),
        }
    }

    pub(super) fn invalid(&mut self, span: Span) -> NodeId {
        self.tree.invalid(span)
    }

    pub(super) fn group(&mut self, span: Span, inner: NodeId) -> NodeId {
        self.tree.group(inner, span)
    }

    /// Keeps a call's next argument, and gives how many it then has.
    pub(super) fn argument(&mut self, earlier: u32, argument: NodeId) -> u32 {
        self.arguments.push(argument);
        earlier + 1
    }

    pub(super) fn call(&mut self, name: Span, count: u32, span: Span) -> NodeId {
        let quoted = unquoted(name.of(self.text));
        let name = quoted.as_deref().unwrap_or(name.of(self.text));
        self.has_branches |= name == "if";
        let first = self.arguments.len() - count as usize;
        let node = self.tree.call(name, &self.arguments[first..], span);
        self.arguments.truncate(first);
        node
    }

    pub(super) fn prefix(&mut self, start: u32, operation: Operation, operand: NodeId) -> NodeId {
        self.tree.operator(operation, &[operand], Span::at(start as usize))
    }

    pub(super) fn postfix(&mut self, operand: NodeId, operation: Operation, end: u32) -> NodeId {
        let node = self.tree.operator(operation, &[operand], Span::at(end as usize));
        self.check_reading(node, operation, operand);
        node
    }

    #[inline]
    pub(super) fn infix(&mut self, left: NodeId, operation: Operation, right: NodeId) -> NodeId {
        let span = self.tree.span(left).to(self.tree.span(right));
        let node = self.tree.apply(operation, &[left, right], span);
        if !matches!(
            operation,
            Operation::Add | Operation::Subtract | Operation::Multiply | Operation::Divide
        ) {
            self.check_reading(node, operation, left);
        }
        node
    }

    /// Warns if `outer` takes all of `first`, where many readers would give it only the last part.
    fn check_reading(&mut self, node: NodeId, outer: Operation, first: NodeId) {
        let Meaning::Apply(inner) = self.tree.kind(first) else { return };
        let (reason, has_other_reading) = match (inner, outer) {
            (Negate, Power) => ("the sign applies before the power", true),
            (Negate, FACTORIAL) => ("the sign applies before the factorial", true),
            (Power, Power) => ("powers apply from left to right", true),
            (Power, FACTORIAL | Percent) => ("the power applies first", true),
            (FACTORIAL, FACTORIAL) => ("this is two factorials, not a double factorial", false),
            (Operation::Divide | Builtin(B::MOD), Juxtapose) => ("the division comes first", true),
            _ if inner.compares() && outer.compares() => {
                ("this compares a comparison's 1 or 0", false)
            }
            _ => return,
        };
        // What the repair pass made up is no reading of the author's.
        if self.report.has_errors() {
            return;
        }
        let (whole, first_span, text) = (self.tree.span(node), self.tree.span(first), self.text);
        let last_part =
            self.tree.children(first).last().map_or(whole, |&part| self.tree.span(part));
        self.report.add(Code::SurprisingReading, whole, |d| {
            let reading = bracketed(text, whole, first_span);
            let other = bracketed(text, whole, Span::new(last_part.start(), whole.end()));
            let d =
                d.says(format!("{} is read as {}", quote(whole.of(text)), quote(&reading)), reason);
            // Brackets in `1 < x < 3` would only hide what is almost surely a mistake.
            if outer.compares() {
                return d
                    .with_help("to test both, multiply them, as in `(1 < x) * (x < 3)`")
                    .with_fix(whole, reading);
            }
            let d = d.with_safe_fix(whole, reading.as_str());
            if has_other_reading {
                let (reading, other_reading) = (quote(&reading), quote(&other));
                d.with_help(format!("write {reading} to keep this reading, or {other_reading}"))
                    .with_fix(whole, other)
            } else {
                d.with_help(format!("write {} if that is what you mean", quote(&reading)))
            }
        });
    }
}

/// The text of `whole`, with brackets around `part`.
fn bracketed(text: &str, whole: Span, part: Span) -> String {
    let (before, after) = (&text[whole.start()..part.start()], &text[part.end()..whole.end()]);
    format!("{before}({}){after}", part.of(text))
}
