//! Builds a meaning tree from notation, and reports notation that is ambiguous to readers.

use super::diagnostics::Diagnostics;
use super::stream::Form;
use crate::diagnostic::Span;
use crate::ir::precedence::{Operator, is_remainder};
use crate::ir::{Level, Meaning, NodeId, Text, Tree, Vocabulary};
use crate::operation::Operation::{self, Builtin, Juxtapose};
use crate::vm::Builtin as B;

/// A node, with the facts about its drawn form that the checks for ambiguity need.
#[derive(Clone, Copy)]
pub(crate) struct Operand {
    node: NodeId,
    level: Level,
    /// True if the operand is in an invisible group.
    hidden: bool,
    /// True if the operand is a product that has `mod` among its operators.
    has_remainder: bool,
    first: Edge,
    last: Edge,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Edge {
    Number(Span),
    /// A fraction of two numbers.
    Ratio,
    Sign,
    Function,
    /// The argument of a function with no brackets.
    BareArgument,
    /// The operand after an inline slash or `mod`.
    Divisor,
    Factorial,
    Other,
}

pub(crate) struct Head {
    pub name: (Text, Span),
    pub base: Option<Operand>,
    pub power: Option<Operand>,
}

pub(crate) struct Builder<'a> {
    pub(super) tree: Tree<Meaning>,
    pub(super) diagnostics: Diagnostics<'a>,
    pub(super) vocabulary: &'a Vocabulary,
    /// Returns true if the caller has defined a function of this name.
    pub(super) is_defined: &'a dyn Fn(&str) -> bool,
}

impl Builder<'_> {
    pub(super) fn finish(mut self, operand: Operand) -> Tree<Meaning> {
        self.over(Meaning::Group, self.span(operand), &[operand.node]);
        self.tree
    }

    fn span(&self, operand: Operand) -> Span {
        self.tree.span(operand.node)
    }

    fn over(&mut self, kind: Meaning, span: Span, children: &[NodeId]) -> Operand {
        let node = self.tree.push_over(kind, span, children);
        Operand {
            node,
            level: Level::Atom,
            hidden: false,
            has_remainder: false,
            first: Edge::Other,
            last: Edge::Other,
        }
    }

    /// Reports an invisible group whose contents would not read as one operand here, that is, if
    /// `holds` is false.
    fn require(&mut self, operand: Operand, holds: bool) {
        if operand.hidden && !holds {
            self.diagnostics.misleading_group(self.span(operand));
        }
    }

    pub(super) fn number(&mut self, (spelling, span): (Text, Span)) -> Operand {
        Operand {
            first: Edge::Number(span),
            last: Edge::Number(span),
            ..self.over(Meaning::Number(spelling), span, &[])
        }
    }

    pub(super) fn name(&mut self, (name, span): (Text, Span)) -> Operand {
        self.over(Meaning::Name(name), span, &[])
    }

    pub(super) fn infix(&mut self, left: Operand, operation: Operation, right: Operand) -> Operand {
        let operator = Operator::of(operation).expect("the tokens come from the table");
        let (level, [left_needs, right_needs]) = (operator.level, operator.operand_levels());
        let regroups = operator.regroups() && right.level == level && !right.has_remainder;
        self.require(left, left.level >= left_needs);
        self.require(right, right.level >= right_needs || regroups);
        let node = self.tree.operator(operation, &[left.node, right.node], self.span(left));
        let is_product = level == Level::Product;
        Operand {
            node,
            level,
            hidden: false,
            has_remainder: is_product && (left.has_remainder || is_remainder(operation)),
            first: left.first,
            last: if is_product { right.last } else { Edge::Other },
        }
    }

    pub(super) fn product(
        &mut self,
        left: Operand,
        operation: Operation,
        right: Operand,
    ) -> Operand {
        let (whole, divides) = (
            self.span(left).to(self.span(right)),
            operation != Operation::Multiply && operation != Juxtapose,
        );
        match (left.last, operation, right.first) {
            (_, Juxtapose, Edge::Sign) => self.require(right, false),
            (Edge::Number(before), Juxtapose, Edge::Number(after)) => {
                self.diagnostics.two_numbers(before, after)
            }
            (Edge::Number(before), Juxtapose, Edge::Other)
                if self.tree.literal(right.node).is_some() =>
            {
                self.diagnostics.check_uncertainty(before, self.span(right));
            }
            (Edge::Number(_), Juxtapose, Edge::Ratio) => {
                self.diagnostics.two_readings(
                    whole,
                    "a product, or a mixed number",
                    "put `*` or `+` before the fraction",
                );
            }
            (Edge::Divisor, Juxtapose, _) => {
                let help = "put round brackets around the divisor, or around the division";
                self.diagnostics.two_readings(
                    whole,
                    "the last factor may or may not be part of the divisor",
                    help,
                );
            }
            (Edge::BareArgument, Juxtapose, Edge::Function) => {}
            (Edge::BareArgument, Juxtapose | Operation::Divide, _)
                if self.diagnostics.base_as_argument(whole, self.span(right)) => {}
            (Edge::BareArgument, Juxtapose | Operation::Divide, _) => {
                let help = "put round brackets around the function's argument";
                self.diagnostics.two_readings(
                    whole,
                    "it is not clear where the argument ends",
                    help,
                );
            }
            _ => {}
        }
        let product = self.infix(left, operation, right);
        Operand { last: if divides { Edge::Divisor } else { product.last }, ..product }
    }

    pub(super) fn comparison(&mut self, first: Operand, links: &[(Operation, Operand)]) -> Operand {
        match *links {
            [] => return first,
            [(operation, second)] => return self.infix(first, operation, second),
            _ => self.require(first, first.level > Level::Comparison),
        }
        let mut children = vec![first.node];
        for &(operation, operand) in links {
            self.require(operand, operand.level > Level::Comparison);
            children.push(
                self.over(Meaning::Link(operation), self.span(operand), &[operand.node]).node,
            );
        }
        Operand {
            level: Level::Comparison,
            first: first.first,
            ..self.over(Meaning::Chain, self.span(first), &children)
        }
    }

    pub(super) fn not(&mut self, at: Span, operand: Operand) -> Operand {
        self.require(operand, operand.level >= Level::Not);
        Operand {
            level: Level::Not,
            ..self.over(Meaning::Apply(Operation::Not), at, &[operand.node])
        }
    }

    pub(super) fn signed(&mut self, (sign, at): (Operation, Span), operand: Operand) -> Operand {
        // A reader takes `-5 mod 3` for `(-5) mod 3`.
        let splits_remainder = sign != Operation::Add && operand.has_remainder;
        self.require(operand, operand.level >= Level::Product && !splits_remainder);
        let operation =
            if sign == Operation::Add { Operation::Identity } else { Operation::Negate };
        let signed = self.over(Meaning::Apply(operation), at, &[operand.node]);
        Operand {
            level: operand.level.min(Level::Signed),
            has_remainder: operand.has_remainder,
            first: Edge::Sign,
            last: operand.last,
            ..signed
        }
    }

    pub(super) fn postfix(
        &mut self,
        operand: Operand,
        (operation, at): (Operation, Span),
    ) -> Operand {
        self.require(
            operand,
            operand.level >= Level::Compound && operand.last != Edge::BareArgument,
        );
        let is_factorial = operation == Builtin(B::FACTORIAL);
        if is_factorial && operand.last == Edge::Factorial {
            let help = "for the factorial of a factorial, write `(n!)!`";
            self.diagnostics.two_readings(
                self.span(operand).to(at),
                "two factorials, or a double factorial",
                help,
            );
        }
        let last = if is_factorial { Edge::Factorial } else { Edge::Other };
        let result = self.over(Meaning::Apply(operation), at, &[operand.node]);
        Operand { level: Level::Compound, first: operand.first, last, ..result }
    }

    pub(super) fn power(&mut self, base: Operand, exponent: Operand) -> Operand {
        self.require(base, base.level == Level::Atom);
        let is_power = |node| self.tree.kind(node) == Meaning::Apply(Operation::Power);
        if is_power(base.node) {
            let help = "group the exponents, or put round brackets around the first power";
            self.diagnostics.two_readings(
                self.span(base).to(self.span(exponent)),
                "two exponents in a row",
                help,
            );
        }
        let power = self.over(
            Meaning::Apply(Operation::Power),
            self.span(base),
            &[base.node, exponent.node],
        );
        Operand { level: Level::Compound, first: base.first, ..power }
    }

    pub(super) fn series(
        &mut self,
        (operation, index, at): (Operation, Text, Span),
        from: Operand,
        to: Operand,
        body: Operand,
    ) -> Operand {
        self.require(body, body.level >= Level::Product);
        let series =
            self.over(Meaning::Series { operation, index }, at, &[from.node, to.node, body.node]);
        // A series would absorb any factor after it, so it binds as loosely as a sum.
        Operand { level: Level::Sum, first: Edge::Function, ..series }
    }

    pub(super) fn bracketed(
        &mut self,
        (form, opener): (Form, Span),
        parts: Vec<Operand>,
        closer: Span,
    ) -> Operand {
        let (span, only) = (opener.to(closer), parts[0]);
        let nodes: Vec<NodeId> = parts.iter().map(|part| part.node).collect();
        let apply = |builtin| Meaning::Apply(Builtin(builtin));
        match form {
            Form::Invisible => {
                Operand { node: self.over(Meaning::Group, span, &nodes).node, hidden: true, ..only }
            }
            Form::Brackets | Form::Script | Form::Arguments => {
                self.over(Meaning::Group, span, &nodes)
            }
            Form::Absolute => self.over(apply(B::ABS), span, &nodes),
            Form::Floor => self.over(apply(B::FLOOR), span, &nodes),
            Form::Ceiling => self.over(apply(B::CEIL), span, &nodes),
            Form::Fraction => {
                let is_ratio = nodes.iter().all(|&node| self.tree.literal(node).is_some());
                let fraction = self.over(Meaning::Apply(Operation::Divide), span, &nodes);
                Operand {
                    level: Level::Compound,
                    first: if is_ratio { Edge::Ratio } else { Edge::Other },
                    ..fraction
                }
            }
            Form::Radical => {
                match nodes.get(1).map_or(Some("2"), |&index| self.tree.literal(index)) {
                    Some("2") => self.over(apply(B::SQRT), span, &nodes[..1]),
                    Some("3") => self.over(apply(B::CBRT), span, &nodes[..1]),
                    _ => self.over(apply(B::ROOT), span, &nodes),
                }
            }
            // This node is temporary: `cases` reads its children and discards it.
            Form::Case => self.over(Meaning::Invalid, span, &nodes),
            Form::Cases => self.cases(span, &nodes),
        }
    }

    fn cases(&mut self, span: Span, cases: &[NodeId]) -> Operand {
        let mut rest = self.over(Meaning::Apply(Operation::NoCase), span, &[]);
        for (index, &case) in cases.iter().enumerate().rev() {
            rest = match *self.tree.children(case) {
                [value, condition] => {
                    self.over(Meaning::Apply(Operation::If), span, &[condition, value, rest.node])
                }
                [value] if index + 1 == cases.len() => self.over(Meaning::Group, span, &[value]),
                _ => {
                    self.diagnostics.no_value(
                        self.tree.span(case),
                        "each case but the last needs one value and one condition",
                    );
                    rest
                }
            };
        }
        rest
    }

    pub(super) fn applied(&mut self, head: Head, argument: Operand) -> Operand {
        self.require(argument, argument.level >= Level::Signed);
        let end = self.span(argument);
        Operand {
            level: Level::Compound,
            last: Edge::BareArgument,
            ..self.call(head, vec![argument], end)
        }
    }

    pub(super) fn call(&mut self, head: Head, arguments: Vec<Operand>, end: Span) -> Operand {
        let Head { name: (name, name_span), base, mut power } = head;
        let span = name_span.to(end);
        let mut name = self.tree.text(name).to_owned();
        let mut arguments: Vec<NodeId> = arguments.iter().map(|argument| argument.node).collect();
        self.diagnostics.check_commas(&self.tree, &name, &arguments, self.vocabulary);
        let is_own = (self.is_defined)(&name);
        if crate::ir::symbols::class_of(&name).is_some() && !is_own {
            name.make_ascii_lowercase();
        }
        if let Some(exponent) = power.filter(|&exponent| self.is_negative(exponent)) {
            let negated = self.tree.children(self.tree.ungrouped(exponent.node))[0];
            if self.tree.literal(negated) == Some("1") && trigonometric(&name).is_some() {
                (name, power) = (format!("arc{name}"), None);
            } else {
                let help =
                    "write the power after the argument's brackets, or name the inverse function";
                self.diagnostics.two_readings(span, "a power, or an inverse", help);
            }
        }
        let inverse = name.strip_prefix("arc").and_then(trigonometric);
        let (name, reciprocal) = match (inverse, trigonometric(&name)) {
            _ if (self.is_defined)(&name) => (name, false),
            (Some((plain, reciprocal)), _) => {
                if let (true, [argument]) = (reciprocal, &mut arguments[..]) {
                    *argument = self.reciprocal(*argument, span).node;
                }
                (format!("a{plain}"), false)
            }
            (None, Some((plain, reciprocal))) => (plain.to_owned(), reciprocal),
            (None, None) => (name, false),
        };
        let kind =
            match (base.map(|base| (base.node, self.tree.literal(base.node))), arguments.len()) {
                // `log` with a base is always the built-in logarithm, even if the caller defines
                // `log`.
                (Some((_, Some("10"))), 1) => Meaning::Apply(Builtin(B::LOG10)),
                (Some((_, Some("2"))), 1) => Meaning::Apply(Builtin(B::LOG2)),
                (Some((base, _)), 1) => {
                    arguments.push(base);
                    Meaning::Apply(Builtin(B::LOG_BASE))
                }
                (Some(_), _) => {
                    self.diagnostics.no_value(span, "a logarithm with a base takes one argument");
                    Meaning::Invalid
                }
                _ => Meaning::Call(self.tree.intern(&name)),
            };
        let mut call = self.over(kind, span, &arguments);
        if reciprocal {
            call = self.reciprocal(call.node, span);
        }
        if let Some(exponent) = power {
            let raised =
                self.over(Meaning::Apply(Operation::Power), span, &[call.node, exponent.node]);
            call = self.over(Meaning::Group, span, &[raised.node]);
        }
        Operand { first: Edge::Function, ..call }
    }

    fn is_negative(&self, exponent: Operand) -> bool {
        self.tree.kind(self.tree.ungrouped(exponent.node)) == Meaning::Apply(Operation::Negate)
    }

    fn reciprocal(&mut self, node: NodeId, span: Span) -> Operand {
        let one = self.tree.intern("1");
        let one = self.over(Meaning::Number(one), span, &[]);
        self.over(Meaning::Apply(Operation::Divide), span, &[one.node, node])
    }
}

/// Returns the base function of a trigonometric name, and whether the name is its reciprocal:
/// `("sin", true)` for `csc`.
fn trigonometric(name: &str) -> Option<(&'static str, bool)> {
    const PAIRS: [(&str, &str); 6] = [
        ("sin", "csc"),
        ("cos", "sec"),
        ("tan", "cot"),
        ("sinh", "csch"),
        ("cosh", "sech"),
        ("tanh", "coth"),
    ];
    let (plain, _) =
        PAIRS.into_iter().find(|&(plain, reciprocal)| name == plain || name == reciprocal)?;
    Some((plain, name != plain))
}
