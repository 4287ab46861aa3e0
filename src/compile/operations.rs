//! The steps for each operation, once its operands' values are on the stack.

use super::lower::Lowering;
use super::plan::{Action, Value};
use crate::diagnostic::Span;
use crate::ir::{Meaning, NodeId};
use crate::operation::Operation;
use crate::vm::instruction::{Op, Shape};
use crate::vm::{Builtin, Decimal, Number, semantics};

impl<T: Number> Lowering<'_, T> {
    /// `first` is the index of the first operand on the stack.
    #[inline]
    pub(super) fn apply(&mut self, node: NodeId, operation: Operation, first: usize) -> Value {
        let span = self.origin(node);
        let operand =
            |this: &Self, index| this.values.get(first + index).copied().unwrap_or(Value::None);
        let x = operand(self, 0);
        match operation {
            Operation::Identity => x,
            // `Lowering::begin` takes these, since their operands are not all evaluated.
            Operation::If | Operation::AndThen | Operation::OrElse | Operation::Tcl(_) => x,
            Operation::Machine(op) if op.shape() == Shape::Bare => {
                self.plan.compute(Action::Machine(op), [x, Value::None], span)
            }
            Operation::Machine(op) => {
                self.require_order(node, op);
                self.fold_left(Action::Machine(op), first, span)
            }
            Operation::Juxtapose => self.fold_left(Action::Machine(Op::Multiply), first, span),
            Operation::Percent => {
                let hundred = self.literal(node, "100", T::from_decimal(Decimal::new(100, 0)));
                self.plan.compute(Action::Machine(Op::Divide), [x, hundred], span)
            }
            Operation::Constant(constant) => {
                // The same bits as `from_decimal`, which is made to be small and is slow on 19 digits.
                let read = |decimal: Decimal| {
                    T::parse(&format!("{}e{}", decimal.digits(), decimal.exponent()))
                        .or_else(|| T::from_decimal(decimal))
                };
                let Some(value) = constant.value(read) else {
                    let name = self.frame.expression.tree.span(node).of(self.frame.source.text());
                    self.site(node).unsupported(&format!("`{name}`"));
                    return Value::None;
                };
                self.plan.constant(value)
            }
            Operation::NoCase => {
                let zero = self.plan.constant(T::from_bool(false));
                self.plan.compute(Action::NoCase, [zero; 2], span)
            }
            Operation::Clamp => {
                self.require(node, Builtin::MIN);
                self.require(node, Builtin::MAX);
                let raised =
                    self.plan.compute(Action::Apply(Builtin::MAX), [x, operand(self, 1)], span);
                self.plan.compute(Action::Apply(Builtin::MIN), [raised, operand(self, 2)], span)
            }
            Operation::Builtin(builtin) => {
                if builtin == Builtin::POW
                    && !self.frame.expression.vocabulary.is_tcl
                    && let Some(exponent) = self.small_exponent(node)
                {
                    return self.plan.compute(Action::Power(exponent), [x, Value::None], span);
                }
                self.require(node, builtin);
                match builtin.arity() {
                    1 => self.plan.compute(Action::Apply(builtin), [x, Value::None], span),
                    // `max(x)` must still be of a number.
                    2 if self.values.len() == first + 1 => {
                        self.plan.compute(Action::Apply(builtin), [x, x], span)
                    }
                    2 => self.fold_left(Action::Apply(builtin), first, span),
                    _ => self.plan.apply_ternary(
                        builtin,
                        [x, operand(self, 1), operand(self, 2)],
                        span,
                    ),
                }
            }
        }
    }

    #[inline]
    fn fold_left(&mut self, action: Action, first: usize, span: Span) -> Value {
        let Some((&(mut value), others)) = self.values[first..].split_first() else {
            return Value::None;
        };
        for &right in others {
            value = self.plan.compute(action, [value, right], span);
        }
        value
    }

    /// Compares each operand with the next, which is so evaluated only once.
    pub(super) fn chain(&mut self, node: NodeId, first: usize) -> Value {
        let (span, mut all) = (self.origin(node), Value::None);
        for (at, &link) in (first..).zip(&self.children(node)[1..]) {
            let Meaning::Link(op) = self.frame.expression.tree.kind(link) else { continue };
            self.require_order(node, op);
            let holds = self.plan.compute(
                Action::Machine(op),
                [self.values[at], self.values[at + 1]],
                span,
            );
            all = if at == first {
                holds
            } else {
                self.plan.compute(Action::Machine(Op::And), [all, holds], span)
            };
        }
        all
    }

    fn require_order(&mut self, node: NodeId, op: Op) {
        if op.needs_order() && !T::ORDERED {
            self.site(node).unsupported("order, so no `<` or `>`");
        }
    }

    /// A power whose exponent is a whole literal from 2 to 8 is multiplication.
    fn small_exponent(&self, power: NodeId) -> Option<u8> {
        let tree = &self.frame.expression.tree;
        let Meaning::Number(_) = tree.kind(tree.ungrouped(*tree.children(power).get(1)?)) else {
            return None;
        };
        semantics::small_exponent(self.plan.value_of(*self.values.last()?)?)
            .map(|exponent| exponent as u8)
    }

    fn require(&mut self, node: NodeId, builtin: Builtin) {
        if builtin.find_in(T::LIBRARY).is_none() {
            let tree = &self.frame.expression.tree;
            let name = match tree.kind(node) {
                Meaning::Call(name) => tree.text(name),
                _ => builtin.name(),
            };
            let unit =
                if builtin.name().strip_suffix('d') == Some(name) { " in degrees" } else { "" };
            self.site(node).unsupported(&format!("`{name}`{unit}"));
        }
    }

    pub(super) fn call(&mut self, node: NodeId, index: u32, first: usize) -> Value {
        let (native, span) = (&self.scope.symbols.natives[index as usize], self.origin(node));
        let (Ok(index), Ok(_)) = (u8::try_from(index), u8::try_from(self.values.len() - first))
        else {
            self.site(node).call_too_large(&native.name);
            return Value::None;
        };
        self.plan.call(index, native, &self.values[first..], span)
    }
}
