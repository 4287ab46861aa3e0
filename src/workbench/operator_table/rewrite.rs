//! The settings of an operator table that devices do not support. They are applied by rewriting the
//! parsed tree.

use crate::diagnostic::Span;
use crate::ir::{Expression, Meaning, NodeId, Tree};
use crate::operation::Operation::{self, Builtin};
use crate::vm::Builtin as B;

#[derive(Debug, Default)]
pub(super) struct Rewrites {
    pub constants: Vec<(String, f64)>,
    /// Whether `%`, the bit operators and hexadecimal literals use 32-bit signed integers.
    pub uses_int32: bool,
}

impl Rewrites {
    pub(super) fn apply(&self, expression: Expression) -> Expression {
        if self.constants.is_empty() && !self.uses_int32 {
            return expression;
        }
        let (old, vocabulary) = (&expression.tree, &expression.vocabulary);
        let mut new = old.with_same_texts();
        old.fold(old.root(), |node, children| {
            let (kind, span, children) = (old.kind(node), old.span(node), children.as_slice());
            let operation = match kind {
                Meaning::Name(name) => {
                    let mut constants = self.constants.iter();
                    match constants.find(|(own, _)| vocabulary.is_same_name(own, old.text(name))) {
                        Some(&(_, value)) => return constant(&mut new, value, span),
                        None => None,
                    }
                }
                Meaning::Number(digits) if self.uses_int32 && sets_bit_31(old.text(digits)) => {
                    let number = new.push(kind, span, &[]);
                    return int32(&mut new, number);
                }
                Meaning::Apply(operation) => Some(operation),
                Meaning::Call(name) if !old.text(name).starts_with(char::is_alphabetic) => {
                    vocabulary.find(old.text(name), children.len())
                }
                _ => None,
            };
            match operation.filter(|_| self.uses_int32) {
                Some(operation) if operation.is_bitwise() || operation == Builtin(B::FMOD) => {
                    on_int32(&mut new, kind, operation, children, span)
                }
                _ => new.push(kind, span, children),
            }
        });
        Expression { tree: new, ..expression }
    }
}

fn constant(tree: &mut Tree<Meaning>, value: f64, span: Span) -> NodeId {
    // There is no literal for infinity or NaN, so such a value is written as a division by zero.
    let magnitude = if value.is_finite() {
        tree.number(&format!("{:?}", value.abs()), span)
    } else {
        let operands = [if value.is_nan() { "0" } else { "1" }, "0"].map(|n| tree.number(n, span));
        tree.apply(Operation::Divide, &operands, span)
    };
    if value < 0.0 { tree.apply(Operation::Negate, &[magnitude], span) } else { magnitude }
}

fn sets_bit_31(literal: &str) -> bool {
    let digits = literal.strip_prefix("0x").or_else(|| literal.strip_prefix("0X"));
    digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).is_some_and(|n| n >> 31 == 1)
}

fn int32(tree: &mut Tree<Meaning>, node: NodeId) -> NodeId {
    tree.apply(Builtin(B::INT32), &[node], tree.span(node))
}

fn on_int32(
    tree: &mut Tree<Meaning>,
    kind: Meaning,
    operation: Operation,
    operands: &[NodeId],
    span: Span,
) -> NodeId {
    let is_small_literal = |tree: &Tree<Meaning>, node, limit: u32| {
        tree.literal(node).and_then(|digits| digits.parse::<u32>().ok()).is_some_and(|n| n < limit)
    };
    let mut operands = Vec::from_iter(operands.iter().map(|&operand| {
        if is_small_literal(tree, operand, 1 << 31) { operand } else { int32(tree, operand) }
    }));
    if let (Builtin(B::SHIFT_LEFT | B::SHIFT_RIGHT), [_, count]) = (operation, &mut operands[..])
        && !is_small_literal(tree, *count, 32)
    {
        let mask = tree.number("31", span);
        *count = tree.apply(Builtin(B::BIT_AND), &[*count, mask], span);
    }
    let result = tree.push(kind, span, &operands);
    // A remainder needs the cast too, since an integer is never -0.
    match operation {
        Builtin(B::SHIFT_LEFT | B::FMOD) => int32(tree, result),
        _ => result,
    }
}
