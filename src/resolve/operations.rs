//! Makes the nodes for literals and operations. An operation that no single instruction performs is
//! broken into simpler ones here, so that no back end has to.

use super::Target;
use super::walk::Walk;
use crate::diagnostic::{Code, Remedy};
use crate::graph::Kind;
use crate::ir::{Meaning, NodeId, Quotient};
use crate::operation::{HostOperation, Operation};
use crate::vm::{Builtin, semantics};

impl<'a, 'm: 'a> Walk<'a, 'm> {
    #[inline]
    pub(super) fn number(&mut self, spelling: &str, node: NodeId) -> NodeId {
        let vocabulary = &self.frames.top().expression.vocabulary;
        let spelling = self.intern(spelling);
        // On the host, `eq` sees how a number in Tcl is spelt.
        let kind = match self.target == Target::Host && vocabulary.has_typed_numbers {
            true => Kind::Text(spelling),
            false => Kind::Number(spelling, vocabulary.literals),
        };
        self.add(kind, node, &[])
    }

    pub(super) fn text(&mut self, text: &str, node: NodeId) {
        if self.target == Target::Image {
            return self.refuse_on_a_device(node, HostOperation::Join);
        }
        let text = self.intern(text);
        self.push(Kind::Text(text), node);
    }

    /// Reports the operation as a whole, without looking at its operands.
    pub(super) fn refuse_on_a_device(&mut self, node: NodeId, operation: HostOperation) {
        let what = match operation {
            HostOperation::Command => "commands",
            HostOperation::Random | HostOperation::Seed => "random numbers",
            HostOperation::Element => "arrays with a computed index",
            _ => "strings",
        };
        self.frames.site(node).report(Code::Unsupported, |d| {
            d.says(format!("Tcl on a device has no {what}"), "only the host can do this")
                .with_help("use numbers and variables alone, with 1 and 0 for true and false")
                .with_remedy(Remedy::EvaluateOnHost)
        });
        self.push(Kind::Invalid, node);
    }

    /// Takes the values of the node's children from the stack, and leaves the result.
    #[inline]
    pub(super) fn apply(&mut self, node: NodeId, operation: Operation) {
        let count = self.tree().children(node).len();
        if operation.opcode().is_some() && operation.arity().accepts(count) && !self.lacks_floats()
        {
            return self.reduce(node, Kind::Apply(operation));
        }
        let operands = self.values.split_off(self.values.len() - count);
        let value = match (operation, &operands[..]) {
            (Operation::Mean, _) => {
                let total = self.fold_left(node, Operation::Add, &operands);
                let count = self.number(&count.to_string(), node);
                self.operate(node, Operation::Divide, &[total, count])
            }
            _ if operation.arity().accepts(count) => self.operate(node, operation, &operands),
            // The operand of `max(x)` must still be a number.
            (Operation::Builtin(_), &[x]) => {
                let result = self.add(Kind::Apply(operation), node, &[x, x]);
                self.compound(node, operation, result, &operands)
            }
            _ => self.fold_left(node, operation, &operands),
        };
        self.values.push(value);
    }

    /// Takes the argument of `cot`, `sec` or `csc` from the stack, and leaves the result.
    pub(super) fn quotient(&mut self, node: NodeId, Quotient { top, bottom }: Quotient) {
        let argument = self.values.split_off(self.values.len() - 1);
        let top = match top {
            Some(top) => self.operate(node, Operation::Builtin(top), &argument),
            None => self.number("1", node),
        };
        let bottom = self.operate(node, Operation::Builtin(bottom), &argument);
        let value = self.operate(node, Operation::Divide, &[top, bottom]);
        self.values.push(value);
    }

    fn fold_left(&mut self, node: NodeId, operation: Operation, operands: &[NodeId]) -> NodeId {
        let operate = |left, &right| self.operate(node, operation, &[left, right]);
        operands[1..].iter().fold(operands[0], operate)
    }

    /// There must be just as many operands as the operation takes.
    pub(super) fn operate(
        &mut self,
        node: NodeId,
        operation: Operation,
        operands: &[NodeId],
    ) -> NodeId {
        let tree = self.tree();
        let exponent = tree.children(node).get(1).and_then(|&exponent| tree.literal(exponent));
        let result = match operation {
            Operation::Divide if self.lacks_floats() => {
                let top = self.as_float(node, operands[0]);
                self.add(Kind::Apply(operation), node, &[top, operands[1]])
            }
            Operation::Power if self.lacks_floats() && !self.is_small(exponent) => {
                let base = self.as_float(node, operands[0]);
                self.add(Kind::Apply(operation), node, &[base, operands[1]])
            }
            Operation::Power if exponent.is_some() => {
                return self.add(Kind::LiteralPower, node, operands);
            }
            Operation::Percent => {
                let top = self.as_float(node, operands[0]);
                let hundred = self.number("100", node);
                self.add(Kind::Apply(Operation::Divide), node, &[top, hundred])
            }
            Operation::Clamp => {
                let [max, min] = [Builtin::MAX, Builtin::MIN].map(Operation::Builtin);
                let raised = self.add(Kind::Apply(max), node, &operands[..2]);
                self.add(Kind::Apply(min), node, &[raised, operands[2]])
            }
            _ => return self.add(Kind::Apply(operation), node, operands),
        };
        self.compound(node, operation, result, operands)
    }

    /// Notes which operation `result` stands for, and returns `result`.
    fn compound(
        &mut self,
        node: NodeId,
        operation: Operation,
        result: NodeId,
        operands: &[NodeId],
    ) -> NodeId {
        if matches!(self.target, Target::View { .. }) {
            self.add(Kind::Compound(operation), node, &[&[result], operands].concat());
        }
        result
    }

    /// Whether Tcl has called a function of another language. In Tcl `7/2` is 3, but in that function
    /// it must stay 3.5.
    #[inline]
    fn lacks_floats(&self) -> bool {
        self.module.vocabulary().has_typed_numbers
            && !self.frames.top().expression.vocabulary.has_typed_numbers
    }

    fn as_float(&mut self, node: NodeId, value: NodeId) -> NodeId {
        let cast = Kind::Apply(Operation::Builtin(Builtin::DOUBLE));
        if self.lacks_floats() { self.add(cast, node, &[value]) } else { value }
    }

    fn is_small(&self, exponent: Option<&str>) -> bool {
        let literals = self.frames.top().expression.vocabulary.literals;
        let exponent = exponent.and_then(|spelling| literals.value::<f64>(spelling));
        exponent.as_ref().and_then(semantics::small_exponent).is_some()
    }

    /// Takes the value of one child of `if`, `&&` or `||`.
    ///
    /// `a && b` is `if(a, truth(b), 0)`, and `a || b` is `if(a, 1, truth(b))`.
    pub(super) fn branch(&mut self, node: NodeId, operation: Operation, child: usize) {
        let value = self.pop();
        match (operation, child) {
            (_, 0) => {
                self.add_at_child(Kind::If, node, 0, value);
                self.branches.push(value);
                if operation == Operation::OrElse {
                    let truth = self.add(Kind::Truth(true), node, &[]);
                    self.begin_else(node, truth);
                }
            }
            (Operation::If, 1) => self.begin_else(node, value),
            (Operation::If, _) => _ = self.end_if(node, value),
            _ => {
                let mut last = self.add_at_child(Kind::Apply(Operation::Truth), node, 1, value);
                if operation == Operation::AndThen {
                    self.begin_else(node, last);
                    last = self.add(Kind::Truth(false), node, &[]);
                }
                let (condition, result) = self.end_if(node, last);
                self.compound(node, operation, result, &[condition, value]);
            }
        }
    }

    /// Adds a node whose run-time faults are shown at one of the children.
    fn add_at_child(&mut self, kind: Kind, node: NodeId, child: usize, operand: NodeId) -> NodeId {
        self.add(kind, self.tree().children(node)[child], &[operand])
    }

    fn begin_else(&mut self, node: NodeId, first_value: NodeId) {
        self.add(Kind::Else, node, &[first_value]);
        self.branches.push(first_value);
    }

    /// Leaves the result on the stack, and returns the condition and the result.
    fn end_if(&mut self, node: NodeId, second_value: NodeId) -> (NodeId, NodeId) {
        let mut operands = self.branches.split_off(self.branches.len() - 2);
        operands.push(second_value);
        let result = self.add(Kind::EndIf, node, &operands);
        self.values.push(result);
        (operands[0], result)
    }

    /// Compares each operand of `a < b < c` with the next, so that it is evaluated only once.
    pub(super) fn chain(&mut self, node: NodeId) {
        let tree = self.tree();
        let operands = self.values.split_off(self.values.len() - tree.children(node).len());
        let mut all = None;
        for (pair, &link) in operands.windows(2).zip(&tree.children(node)[1..]) {
            let Meaning::Link(comparison) = tree.kind(link) else { continue };
            let holds = self.operate(node, comparison, pair);
            all = Some(all.map_or(holds, |all| self.operate(node, Operation::And, &[all, holds])));
        }
        let all = all.unwrap_or_else(|| self.add(Kind::Invalid, node, &[]));
        self.values.push(all);
    }
}
