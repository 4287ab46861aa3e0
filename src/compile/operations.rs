//! Which steps each operation takes, in a number type.

use super::diagnostics;
use super::lower::{Lowering, Mark};
use super::plan::{Action, Value};
use crate::diagnostic::Span;
use crate::ir::Meaning;
use crate::operation::{Constant, HostOperation, Operation};
use crate::resolve::Site;
use crate::vm::instruction::Op;
use crate::vm::{Builtin, Decimal, Number, semantics};

impl<T: Number> Lowering<'_, T> {
    pub(super) fn operate(
        &mut self,
        operation: Operation,
        operands: &[Value],
        site: &mut Site<'_>,
    ) -> Value {
        let (span, x) = (site.origin(), operands.first().copied().unwrap_or(Value::NONE));
        if let Some(op) = operation.opcode() {
            if op.needs_order() && !T::ORDERED {
                diagnostics::unsupported::<T>(site, "order, so no `<` or `>`");
            }
            return match operands {
                [_] if operation.arity().accepts(1) => {
                    self.plan.compute(Action::Machine(op), [x, Value::NONE], span)
                }
                _ => self.fold_left(Action::Machine(op), operands, span),
            };
        }
        match operation {
            Operation::Power => match self.small_exponent(operands[1], site) {
                Some(exponent) => {
                    self.plan.compute(Action::Power(exponent), [x, Value::NONE], span)
                }
                None => self.builtin(Builtin::POW, operands, site),
            },
            Operation::Builtin(Builtin::DOUBLE) if T::TYPE.has_fractions() => x,
            Operation::Builtin(
                builtin @ (Builtin::BIT_AND | Builtin::BIT_OR | Builtin::BIT_NOT),
            ) if site.vocabulary().bits_need_integers && T::TYPE.has_fractions() => {
                diagnostics::unsupported::<T>(
                    site,
                    &format!("`{}`", written_name(site).unwrap_or(builtin.name())),
                );
                Value::NONE
            }
            Operation::Builtin(builtin) => self.builtin(builtin, operands, site),
            Operation::Percent => {
                let hundred = self.literal("100", T::from_decimal(Decimal::new(100, 0)), site);
                self.plan.compute(Action::Machine(Op::Divide), [x, hundred], span)
            }
            Operation::Clamp => {
                require::<T>(Builtin::MIN, site);
                let raised = self.builtin(Builtin::MAX, &operands[..2], site);
                self.plan.compute(Action::Apply(Builtin::MIN), [raised, operands[2]], span)
            }
            Operation::NoCase => {
                let zero = self.plan.constant(T::from_bool(false));
                self.plan.compute(Action::NoCase, [zero; 2], span)
            }
            Operation::Constant(constant) => self.constant(constant, site),
            Operation::Host(operation) => self.ask_host(operation, operands, site),
            // Only `Identity` is left, since the lazy operations do not come here.
            _ => x,
        }
    }

    /// For a definition that was written for another kind of arithmetic than the formula's. In Tcl,
    /// `7/2` is 3; in the other languages it is 3.5, and so it must stay when Tcl calls them.
    #[cold]
    pub(super) fn across_arithmetics(
        &mut self,
        operation: Operation,
        operands: &[Value],
        site: &mut Site<'_>,
    ) -> Option<Value> {
        let tree = &site.expression.tree;
        if !self.has_typed_numbers {
            let is_whole = |&child| {
                tree.literal(child).is_some_and(|digits| !digits.contains(['.', 'e', 'E']))
            };
            if operation == Operation::Divide
                && !T::TYPE.has_integers_and_floats()
                && tree.children(site.node).iter().all(is_whole)
            {
                diagnostics::not_tcl_s_division::<T>(site);
            }
            return None;
        }
        let needs_float = match operation {
            Operation::Divide | Operation::Percent => true,
            Operation::Power => self.small_exponent(operands[1], site).is_none(),
            _ => false,
        };
        needs_float.then(|| {
            let mut operands = operands.to_vec();
            operands[0] = self.builtin(Builtin::DOUBLE, &operands[..1], site);
            self.operate(operation, &operands, site)
        })
    }

    #[inline]
    pub(super) fn literal(
        &mut self,
        spelling: &str,
        value: Option<T>,
        site: &mut Site<'_>,
    ) -> Value {
        let Some(value) = value else {
            diagnostics::out_of_range::<T>(site, spelling);
            return Value::NONE;
        };
        self.plan.constant(value)
    }

    fn constant(&mut self, constant: Constant, site: &mut Site<'_>) -> Value {
        // The same bits as `from_decimal`, which is made to be small and is slow on 19 digits.
        let read = |decimal: Decimal| {
            T::parse(&format!("{}e{}", decimal.digits(), decimal.exponent()))
                .or_else(|| T::from_decimal(decimal))
        };
        let Some(value) = constant.value(read) else {
            diagnostics::unsupported::<T>(
                site,
                &format!("`{}`", written_name(site).unwrap_or(constant.name())),
            );
            return Value::NONE;
        };
        let value = self.plan.constant(value);
        self.mark(value, site, || Some(Mark::Constant(constant)))
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Value], site: &mut Site<'_>) -> Value {
        require::<T>(builtin, site);
        let (action, span) = (Action::Apply(builtin), site.origin());
        match (builtin.arity(), operands) {
            (1, &[x]) => self.plan.compute(action, [x, Value::NONE], span),
            // `max(x)` must still be of a number.
            (2, &[x]) => self.plan.compute(action, [x, x], span),
            (3, &[x, y, z]) => self.plan.apply_ternary(builtin, [x, y, z], span),
            _ => self.fold_left(action, operands, span),
        }
    }

    #[inline]
    fn fold_left(&mut self, action: Action, operands: &[Value], span: Span) -> Value {
        let compute = |left, right| self.plan.compute(action, [left, right], span);
        operands.iter().copied().reduce(compute).unwrap_or(Value::NONE)
    }

    /// A power whose exponent is a whole literal from 2 to 8 is multiplication.
    fn small_exponent(&self, exponent: Value, site: &Site<'_>) -> Option<u8> {
        let exponent = self.plan.value_of(exponent).filter(|_| site.has_literal_exponent())?;
        semantics::small_exponent(exponent).map(|exponent| exponent as u8)
    }

    pub(super) fn ask_host(
        &mut self,
        operation: HostOperation,
        operands: &[Value],
        site: &mut Site<'_>,
    ) -> Value {
        if operands.len() > usize::from(u8::MAX) {
            diagnostics::call_too_large(site, operation.name());
            return Value::NONE;
        }
        self.plan.call(operation as u8, operands, site.origin())
    }
}

fn require<T: Number>(builtin: Builtin, site: &mut Site<'_>) {
    if builtin.find_in(T::LIBRARY).is_none() {
        let cast = site.span().of(site.source.text()).split_inclusive(')').next().filter(|cast| {
            builtin.arity() == 1 && cast.starts_with('(') && builtin != Builtin::FACTORIAL
        });
        let name = written_name(site).or(cast).unwrap_or(builtin.name());
        let unit = if builtin.name().strip_suffix('d') == Some(name) { " in degrees" } else { "" };
        diagnostics::unsupported::<T>(site, &format!("`{name}`{unit}"));
    }
}

/// What the formula calls the function or the constant at a site, if it has a name there.
fn written_name<'a>(site: &Site<'a>) -> Option<&'a str> {
    let tree = &site.expression.tree;
    match tree.kind(site.node) {
        Meaning::Call(name) | Meaning::Name(name) => Some(tree.text(name)),
        _ => None,
    }
}
