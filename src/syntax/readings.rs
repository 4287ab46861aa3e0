//! Warns where an infix language groups operands differently from how a reader may expect.
//!
//! The checks look only at the tree's shape, so they work with any grammar's precedence.

use crate::diagnostic::lookalikes::is_raised;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::ir::{Meaning, NodeId, Tree, Vocabulary};
use crate::operation::Operation::{self, Builtin, Juxtapose, Negate, Percent, Power};
use crate::vm::Builtin as B;

/// The tree built so far, with what is needed to warn about it.
pub(super) struct Readings<'a> {
    pub tree: &'a Tree<Meaning>,
    pub text: &'a str,
    pub vocabulary: &'a Vocabulary,
    pub report: &'a mut Report,
}

impl Readings<'_> {
    /// Returns a node's operation if it is written with an operator, and not as a call or in
    /// brackets.
    pub(super) fn operator(&self, node: NodeId) -> Option<Operation> {
        let (tree, span) = (self.tree, self.tree.span(node));
        let last = tree.span(*tree.children(node).last()?);
        let operation = match tree.kind(node) {
            Meaning::Apply(operation) => operation,
            Meaning::Call(name)
                if last.end() == span.end()
                    && !tree.text(name).starts_with(char::is_alphabetic) =>
            {
                self.vocabulary.find(tree.text(name), tree.children(node).len())?
            }
            _ => return None,
        };
        match operation {
            // A superscript exponent is never ambiguous.
            Power if last.of(self.text).starts_with(is_raised) => None,
            Builtin(B::POW) => Some(Power),
            _ => Some(operation),
        }
    }

    /// Warns if an operator applies to a whole operand, where many readers would apply it to only a
    /// part.
    pub(super) fn check_grouping(&mut self, node: NodeId) {
        let Some(outer) = self.operator(node) else { return };
        for (index, &operand) in self.tree.children(node).iter().enumerate().take(2) {
            let Some(inner) = self.operator(operand) else { continue };
            let is_bitwise = |operation| matches!(operation, Builtin(B::BIT_AND | B::BIT_OR));
            let is_arithmetic = |operation| {
                matches!(
                    operation,
                    Operation::Add
                        | Operation::Subtract
                        | Operation::Multiply
                        | Operation::Divide
                        | Builtin(B::FMOD)
                )
            };
            let (reason, has_other_reading) = match (index, inner, outer) {
                _ if is_bitwise(inner) && is_arithmetic(outer) => {
                    ("in C, arithmetic would come first", true)
                }
                (1, ..) => continue,
                (_, Negate, Power) => ("the sign applies before the power", true),
                (_, Negate, Builtin(B::FACTORIAL)) => {
                    ("the sign applies before the factorial", true)
                }
                (_, Power, Power) => ("powers apply from left to right", true),
                (_, Power, Builtin(B::FACTORIAL) | Percent) => ("the power applies first", true),
                (_, Builtin(B::FACTORIAL), Builtin(B::FACTORIAL)) => {
                    ("this is two factorials, not a double factorial", false)
                }
                (_, Operation::Divide | Builtin(B::MOD), Juxtapose) => {
                    ("the division comes first", true)
                }
                (_, Builtin(B::SQRT), Juxtapose) => ("the root is of the next operand alone", true),
                _ if inner.compares() && outer.compares() => {
                    self.chained_comparison(node, inner, outer);
                    continue;
                }
                _ => continue,
            };
            self.surprising(node, index, reason, has_other_reading);
        }
    }

    /// Warns that a reader may expect `node` to apply to only a part of its operand at `index`.
    pub(super) fn surprising(
        &mut self,
        node: NodeId,
        index: usize,
        reason: &str,
        has_other_reading: bool,
    ) {
        let (tree, operand) = (self.tree, self.tree.children(node)[index]);
        let (whole, parts) = (tree.span(node), tree.children(operand));
        let other = match (index, parts) {
            (0, [.., last]) => Span::new(tree.span(*last).start(), whole.end()),
            (_, [first, ..]) => Span::new(whole.start(), tree.span(*first).end()),
            _ => whole,
        };
        self.two_readings(whole, tree.span(operand), reason, has_other_reading.then_some(other));
    }

    /// Warns of `1 < x < 3`. Brackets would only hide a likely mistake, so no fix is safe.
    fn chained_comparison(&mut self, node: NodeId, inner: Operation, outer: Operation) {
        let (tree, text, and) = (self.tree, self.text, self.vocabulary.signs.and);
        let &[first, last] = tree.children(node) else { return };
        let (whole, &[.., middle]) = (tree.span(node), tree.children(first)) else { return };
        if self.report.has_errors() {
            return;
        }
        let is_equality = |operation| matches!(operation, Operation::Equal | Operation::NotEqual);
        // `a < b == c < d` and `x > 0 == 1` compare the tests themselves.
        let compares_tests = is_equality(outer)
            && (!is_equality(inner) || self.operator(last).is_some_and(Operation::compares));
        self.report.add(Code::SurprisingReading, whole, |d| {
            let (reading, middle) = (bracketed(text, whole, tree.span(first)), tree.span(middle));
            let d = d.says(
                format!("{} is read as {}", quote(whole.of(text)), quote(&reading)),
                "this compares a comparison's 1 or 0",
            );
            let (head, tail) =
                (&text[whole.start()..middle.end()], &text[middle.start()..whole.end()]);
            let both = match has_tighter_neighbour_than_and(text, whole) {
                true => format!("({head} {and} {tail})"),
                false => format!("{head} {and} {tail}"),
            };
            let d = d.with_help(format!("to test both, write {}", quote(&both)));
            match compares_tests {
                true => d.with_fix(whole, reading).with_fix(whole, both),
                false => d.with_fix(whole, both).with_fix(whole, reading),
            }
        });
    }

    /// Warns that `whole` can be read in two ways. `grouped` is the part that is grouped, and
    /// `other` is the part that a reader might group instead.
    pub(super) fn two_readings(
        &mut self,
        whole: Span,
        grouped: Span,
        reason: &str,
        other: Option<Span>,
    ) {
        // After an error, the tree may contain repairs that the author did not write.
        if self.report.has_errors() {
            return;
        }
        let text = self.text;
        self.report.add(Code::SurprisingReading, whole, |d| {
            let reading = bracketed(text, whole, grouped);
            let d =
                d.says(format!("{} is read as {}", quote(whole.of(text)), quote(&reading)), reason);
            let joint =
                if whole.start() == grouped.start() { joint_before(text, whole) } else { "" };
            let d = d.with_safe_fix(whole, format!("{joint}{reading}"));
            match other.map(|other| bracketed(text, whole, other)) {
                Some(other) => d
                    .with_help(format!(
                        "write {} to keep this reading, or {}",
                        quote(&reading),
                        quote(&other)
                    ))
                    .with_fix(whole, other),
                None => d.with_help(format!("write {} if that is what you mean", quote(&reading))),
            }
        });
    }
}

/// Returns the text of `whole`, with brackets around `part`.
fn bracketed(text: &str, whole: Span, part: Span) -> String {
    let (before, after) = (&text[whole.start()..part.start()], &text[part.end()..whole.end()]);
    format!("{before}({}){after}", part.of(text))
}

/// Returns the text to insert before a new bracket at the start of `span`, so that the bracket does
/// not turn a preceding name into a call, as it would in `y√2x`.
fn joint_before(text: &str, span: Span) -> &'static str {
    let before = text[..span.start()].trim_end();
    let word = &before[before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..];
    match word.trim_start_matches(|c: char| c.is_ascii_digit()) {
        _ if !span.of(text).starts_with('√') => "",
        "not" | "and" | "or" | "mod" => " ",
        "" if !before.ends_with('`') => "",
        _ => "*",
    }
}

/// Returns true if `not` or a bitwise operator is next to a comparison.
fn has_tighter_neighbour_than_and(text: &str, comparison: Span) -> bool {
    let before = text[..comparison.start()].trim_end();
    let after = text[comparison.end()..].trim_start();
    let bits = ["&", "|", "^"];
    before.ends_with("not")
        || bits.iter().any(|sign| before.ends_with(sign) && !before.ends_with(&sign.repeat(2)))
        || bits.iter().any(|sign| after.starts_with(sign) && !after.starts_with(&sign.repeat(2)))
}
