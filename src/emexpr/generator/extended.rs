//! What the generator does for a table that has extensions.

use super::{Generator, Place};
use crate::emexpr::extended_lexer::is_alike;
use crate::emexpr::packed::{self, Standard};
use crate::emexpr::parser::{Client, Progress};
use crate::emexpr::{AnyCase, ErrorKind};
use crate::vm::instruction::{Instruction, Op, Operand, Space};
use crate::vm::{Builtin, Decimal, Number};

impl<T: Number, C, const EXTENDED: bool> Generator<'_, T, C, EXTENDED> {
    #[inline]
    pub(super) fn extended_literal(&self, text: &str) -> (Option<T>, usize) {
        let grammar = self.compiler.grammar;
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
        let in_any_case = self.compiler.grammar.extensions.any_case == AnyCase::Names;
        let is_it = |known: &str| is_alike(known.as_bytes(), name.as_bytes(), in_any_case);
        let mut locals = self.scratch.iter().take(self.locals);
        if let Some(slot) = locals.position(|local| is_it(self.name_at(Place(local.operand.0)))) {
            return Some(Operand::new(Space::Slot, slot));
        }
        let loosely = || {
            (0..usize::MAX)
                .map_while(|index| self.compiler.bindings.variable(index))
                .position(is_it)
        };
        let index = self.compiler.find(name, None).or_else(|| in_any_case.then(loosely)?);
        index.map(|index| Operand::new(Space::Variable, index))
    }

    /// A statement's value lies just above the locals, so its slot becomes the new one's.
    #[inline]
    pub(super) fn add_local(&mut self, name: Place) -> Operand {
        self.set(self.locals, None, Operand(name.0));
        self.locals += 1;
        self.values = self.locals;
        Operand::new(Space::Slot, self.locals - 1)
    }

    /// The table's meaning for an operator; or else the caller's function, or the standard one.
    #[cfg_attr(optimise_for_size, inline(never))]
    pub(super) fn extended_callee(
        &self,
        place: Place,
        count: usize,
    ) -> Option<Result<usize, Standard>> {
        let (grammar, name) = (self.compiler.grammar, self.name_at(place));
        if let Some(operation) =
            grammar.meaning(grammar.spelling_of(self.text.get(place.range())?), count)
        {
            return Standard::of(operation).map(Err);
        }
        if let Some(index) = self.compiler.find(name, Some(count)) {
            return Some(Ok(index));
        }
        // No standard name is longer than this.
        let mut letters = [0; 15];
        let mut letters = letters.get_mut(..name.len())?;
        let is_folded = count > 0 && grammar.extensions.any_case != AnyCase::None;
        for (letter, byte) in letters.iter_mut().zip(name.bytes()) {
            *letter = if is_folded { byte.to_ascii_lowercase() } else { byte };
        }
        loop {
            let is_c = grammar.extensions.c_library;
            let own = packed::find(if is_c { &packed::CEXPR } else { &[] }, letters, count);
            let found = own.or_else(|| {
                packed::find(self.compiler.standard, letters, count)
                    .filter(|_| !(is_c && matches!(letters, [b'E'])))
            });
            match (found, letters) {
                (None, [stem @ .., b'f']) if is_c && count > 0 && stem.len() + 1 == name.len() => {
                    letters = stem
                }
                _ => return found.filter(|found| found.exists::<T>()).map(Err),
            }
        }
    }

    /// Whether a jump follows this many operands, and the test that comes before it, if any.
    #[inline]
    pub(super) fn lazy_test(&self, function: Place, count: u32) -> Option<Option<Op>> {
        match [2, 3].map(|operands| self.extended_callee(function, operands)) {
            [_, Some(Err(Standard::If))] => Some(None),
            [Some(Err(Standard::Lazy(test))), _] if count == 1 => Some(Some(test)),
            _ => None,
        }
    }

    /// `a && b` jumps past `b` with the truth of `a`, and `a || b` is `!(!a && !b)`.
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

    #[inline]
    pub(super) fn clamp(&mut self, first: usize, place: Place) -> Progress {
        for (builtin, second) in [(Builtin::MAX, first + 1), (Builtin::MIN, first + 2)] {
            builtin
                .find_in(self.compiler.bindings.routines())
                .ok_or_else(|| self.fail(ErrorKind::Unsupported, place))?;
            self.operate(Instruction::applying(builtin, Operand(0)), first, second, 2, true);
        }
        self.values = first + 1;
        Ok(())
    }
}
