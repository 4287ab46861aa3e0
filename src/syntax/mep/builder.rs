//! Builds MEP's tree, and warns where a reader may expect another.
//!
//! The warnings go by the tree's shape, so they suit any precedence that a grammar gives.

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::ir::{Expression, Meaning, NodeId, Tree, Vocabulary};
use crate::operation::Operation::{self, Builtin, Juxtapose, Machine, Percent};
use crate::vm::Builtin as B;
use crate::vm::instruction::Op;

const POWER: Operation = Builtin(B::POW);
const FACTORIAL: Operation = Builtin(B::FACTORIAL);
const NEGATE: Operation = Machine(Op::Negate);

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
    pub(super) fn finish(self, vocabulary: &'static Vocabulary) -> Expression {
        Expression { tree: self.tree, vocabulary, is_straight: !self.has_branches }
    }

    pub(super) fn number(&mut self, span: Span) -> NodeId {
        self.tree.leaf(Meaning::Number, span.of(self.text), span)
    }

    pub(super) fn name(&mut self, span: Span) -> NodeId {
        self.tree.leaf(Meaning::Name, span.of(self.text), span)
    }

    pub(super) fn invalid(&mut self, span: Span) -> NodeId {
        self.tree.push(Meaning::Invalid, span, &[])
    }

    pub(super) fn group(&mut self, span: Span, inner: NodeId) -> NodeId {
        self.tree.push(Meaning::Group, span, &[inner])
    }

    /// Keeps a call's next argument, and gives how many it then has.
    pub(super) fn argument(&mut self, earlier: u32, argument: NodeId) -> u32 {
        self.arguments.push(argument);
        earlier + 1
    }

    pub(super) fn call(&mut self, name: Span, count: u32, span: Span) -> NodeId {
        self.has_branches |= name.of(self.text) == "if";
        let (name, first) =
            (self.tree.intern(name.of(self.text)), self.arguments.len() - count as usize);
        let node = self.tree.push(Meaning::Call(name), span, &self.arguments[first..]);
        self.arguments.truncate(first);
        node
    }

    pub(super) fn prefix(&mut self, start: u32, operation: Operation, operand: NodeId) -> NodeId {
        self.tree.push_over(Meaning::Apply(operation), Span::at(start as usize), &[operand])
    }

    pub(super) fn postfix(&mut self, operand: NodeId, operation: Operation, end: u32) -> NodeId {
        let node =
            self.tree.push_over(Meaning::Apply(operation), Span::at(end as usize), &[operand]);
        self.check_reading(node, operation, operand);
        node
    }

    #[inline]
    pub(super) fn infix(&mut self, left: NodeId, operation: Operation, right: NodeId) -> NodeId {
        let span = self.tree.span(left).to(self.tree.span(right));
        let node = self.tree.push(Meaning::Apply(operation), span, &[left, right]);
        if !matches!(operation, Machine(Op::Add | Op::Subtract | Op::Multiply | Op::Divide)) {
            self.check_reading(node, operation, left);
        }
        node
    }

    /// Warns if `outer` takes all of `first`, where many readers would give it only the last part.
    fn check_reading(&mut self, node: NodeId, outer: Operation, first: NodeId) {
        let Meaning::Apply(inner) = self.tree.kind(first) else { return };
        let compares = |operation| match operation {
            Machine(op) => op.needs_order() || matches!(op, Op::Equal | Op::NotEqual),
            _ => false,
        };
        let (reason, has_other_reading) = match (inner, outer) {
            (NEGATE, POWER) => ("the sign applies before the power", true),
            (NEGATE, FACTORIAL) => ("the sign applies before the factorial", true),
            (POWER, POWER) => ("powers apply from left to right", true),
            (POWER, FACTORIAL | Percent) => ("the power applies first", true),
            (FACTORIAL, FACTORIAL) => ("this is two factorials, not a double factorial", false),
            (Machine(Op::Divide) | Builtin(B::MOD), Juxtapose) => {
                ("the division comes first", true)
            }
            _ if compares(inner) && compares(outer) => {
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
            if compares(outer) {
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
