//! The parts of the generator that only an operator table with extensions needs.

use super::{Generator, Place};
use crate::emexpr::AnyCase;
use crate::emexpr::extended_lexer::is_alike;
use crate::emexpr::packed::{self, Standard};
use crate::emexpr::parser::Progress;
use crate::emexpr::table_kind::TableKind;
use crate::vm::instruction::{Instruction, Op, Operand, Space};
use crate::vm::{Decimal, Number};

impl<'a, T: Number, C, K: TableKind> Generator<'a, T, C, K> {
    #[inline]
    pub(super) fn extended_literal(&self, text: &str) -> (Option<T>, usize) {
        let grammar = self.grammar();
        let (value, length) = match grammar.whole_literal(text.as_bytes()) {
            Some(whole) => (
                whole.value.and_then(|value| T::from_decimal(Decimal::new(value, 0))),
                whole.length,
            ),
            None => (self.compiler.literal)(text),
        };
        (value, grammar.with_suffix(text.as_bytes(), length))
    }

    pub(super) fn local_or_variable(&self, name: &str) -> Option<Operand> {
        let in_any_case = self.grammar().extensions.any_case == AnyCase::Names;
        let mut slot = 0;
        while slot < self.locals {
            let local = self.name_at(Place(self.scratch.get(slot)?.operand.0));
            if is_alike(local.as_bytes(), name.as_bytes(), in_any_case) {
                return Some(Operand::new(Space::Slot, slot));
            }
            slot += 1;
        }
        let mut index = self.compiler.find(name, None);
        if in_any_case && index.is_none() {
            index = (0..usize::MAX)
                .map_while(|index| self.compiler.bindings.variable(index))
                .position(|known| is_alike(known.as_bytes(), name.as_bytes(), true));
        }
        index.map(|index| Operand::new(Space::Variable, index))
    }

    /// Adds a local. The statement's value is just above the other locals, so the new local takes
    /// its slot.
    #[inline]
    pub(super) fn add_local(&mut self, name: Place) -> Operand {
        self.set(self.locals, None, Operand(name.0));
        self.locals += 1;
        self.values = self.locals;
        Operand::new(Space::Slot, self.locals - 1)
    }

    /// Finds a function by trying the table's meanings, the caller's functions, and then the
    /// standard ones.
    #[cfg_attr(optimise_for_size, inline(never))]
    pub(super) fn extended_callee(
        &self,
        place: Place,
        count: usize,
    ) -> Option<Result<usize, Standard>> {
        let (grammar, spelling) = (self.grammar(), self.spelling_at(place));
        if let Some(operation) = grammar.meaning(spelling, count) {
            return Some(Err(Standard::of(operation)?));
        }
        let name = grammar.resolve_extended(spelling);
        if let Some(index) = self.compiler.find(name, Some(count)) {
            return Some(Ok(index));
        }
        let in_any_case = count > 0 && grammar.extensions.any_case != AnyCase::None;
        let is_c = grammar.extensions.c_library;
        let mut letters = name.as_bytes();
        loop {
            let is_it = |known: &[u8]| is_alike(known, letters, in_any_case);
            let find = |table| packed::find(table, is_it, count);
            // `E` is a common variable name in C, so it is not a constant there.
            let standard =
                if is_c && matches!(letters, [b'E']) { &[] } else { self.compiler.standard };
            if let Some(found) =
                find(if is_c { &packed::CEXPR } else { &[] }).or_else(|| find(standard))
            {
                return found.exists::<T>().then_some(Err(found));
            }
            // Retry without C's float suffix, so that `sinf` finds `sin`.
            letters = match (letters, in_any_case) {
                ([stem @ .., b'f'], _) | ([stem @ .., b'F'], true)
                    if is_c && count > 0 && letters.len() == name.len() =>
                {
                    stem
                }
                _ => return None,
            };
        }
    }

    /// Returns a token's text, using the table's spelling if it is a word operator.
    #[cfg_attr(optimise_for_size, inline(never))]
    pub(super) fn spelling_at(&self, place: Place) -> &'a str {
        self.grammar().spelling_of(self.text.get(place.range()).unwrap_or_default())
    }

    /// Returns `Some` if a lazy operator needs a jump after `count` operands. The inner value is
    /// the test to apply before the jump, if there is one.
    #[inline]
    pub(super) fn lazy_test(&self, function: Place, count: u32) -> Option<Option<Op>> {
        (2..4).find_map(|operands| match self.extended_callee(function, operands)? {
            Err(Standard::If) => Some(None),
            Err(Standard::Lazy(test)) if count == 1 => Some(Some(test)),
            _ => None,
        })
    }

    /// Finishes `&&` or `||`. `a && b` jumps past `b` if `a` is false, and `a || b` compiles as
    /// `!(!a && !b)`.
    #[inline]
    pub(super) fn end_lazy(&mut self, first: usize, test: Op) -> Progress {
        self.use_top();
        self.writer.write(Instruction { op: test, argument: 0 });
        self.land(first);
        if test == Op::Not {
            self.writer.write(Instruction { op: test, argument: 0 });
        }
        self.accumulator = first;
        self.set_top(first, None)
    }
}
