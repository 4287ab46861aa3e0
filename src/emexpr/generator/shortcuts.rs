//! Fast paths for the most common cases of `resolve`, which write the same code as it does. Builds
//! that are optimised for size leave them out.

use super::{Generator, Place};
use crate::emexpr::parser::Progress;
use crate::emexpr::standard::LIBRARY;
use crate::emexpr::table_kind::TableKind;
use crate::emexpr::{Compiler, lexer};
use crate::vm::Number;
use crate::vm::instruction::{Instruction, Op, Operand, Space};

/// Returns true if none of the caller's names can replace an operator or clash with a variable.
pub(super) fn is_plain<T, C>(compiler: &Compiler<'_, T, C>) -> bool {
    let mut functions = (0..usize::MAX).map_while(|index| compiler.bindings.function(index));
    compiler.lookup.is_none()
        && compiler.grammar.resolver.is_none()
        && functions
            .all(|f| !f.arity.accepts(0) && f.name.bytes().next().is_some_and(lexer::starts_name))
}

impl<T: Number, C, K: TableKind> Generator<'_, T, C, K> {
    #[inline(always)]
    pub(super) fn plain_variable(&mut self, place: Place) -> Option<Progress> {
        let mut constants = LIBRARY.iter().take_while(|entry| entry.arity.least == 0);
        let name = self.text.get(place.range()).filter(|_| self.is_plain)?;
        if constants.any(|constant| constant.name == name) {
            return None;
        }
        let index = self.compiler.find(name, None)?;
        self.set(self.values, None, Operand::new(Space::Variable, index));
        (self.values, self.after_literal) = (self.values + 1, false);
        Some(self.claim(self.values - 1))
    }

    #[inline(always)]
    pub(super) fn plain_arithmetic(&mut self, place: Place) -> Option<()> {
        let (op, mirrored) =
            match self.text.as_bytes().get(place.range()).filter(|_| self.is_plain)? {
                b"+" => (Op::Add, Op::Add),
                b"-" => (Op::Subtract, Op::SubtractFrom),
                b"*" => (Op::Multiply, Op::Multiply),
                b"/" => (Op::Divide, Op::DivideInto),
                _ => return None,
            };
        let (first, second) = (self.values - 2, self.values - 1);
        if self.constant(first).is_some() && self.constant(second).is_some() {
            return None;
        }
        let (op, other) = if self.accumulator == second { (mirrored, first) } else { (op, second) };
        if other == second {
            self.load(first);
        }
        let operand = self.operand(other);
        self.writer.write(Instruction::new(op, operand));
        self.computed(first);
        (self.values, self.after_literal) = (second, false);
        Some(())
    }
}
