//! The on-device code generator. The parser calls it to resolve names and write code in one pass.
//!
//! Constants and variables wait on a stack until an operation needs them. A computed value stays in
//! the accumulator until another value needs it, and is then stored in the slot whose index is its
//! stack position.

mod client;
mod extended;
#[cfg(not(optimise_for_size))]
mod shortcuts;

use core::marker::PhantomData;

use super::lexer::{Kind, Token, same};
use super::packed::{self, Standard};
use super::parser::{Client, Frame, Progress, Stopped};
use super::table_kind::TableKind;
use super::writer::Writer;
use super::{Compiler, Error, ErrorKind, Grammar};
use crate::vm::instruction::{Call, Instruction, Op, Operand, Space};
use crate::vm::{Builtin, Number, Program, semantics};

/// One entry of the compiler's working memory. A text needs about one for each operator or bracket
/// that is open at once, and for each argument of a call.
#[derive(Clone, Copy, Debug)]
pub struct Scratch<T> {
    frame: Frame<Place>,
    constant: Option<T>,
    /// The location of a value that is not a constant. For an argument of `if`, this is instead the
    /// position of the jump after it. For a local, it is the range of the local's name.
    operand: Operand,
}

impl<T> Scratch<T> {
    /// An unused entry, for initialising an array: `[Scratch::EMPTY; 16]`.
    pub const EMPTY: Self = Self {
        frame: Frame::new(Place(0), Token::new(Kind::Number)),
        constant: None,
        operand: Operand(0),
    };
}

/// A token's start and end in the text. Each has 16 bits, so that both fit in one register.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place(u32);

impl Place {
    fn new(start: usize, end: usize) -> Self {
        Self((end as u32) << 16 | start as u32)
    }

    fn range(self) -> core::ops::Range<usize> {
        usize::from(self.0 as u16)..usize::from((self.0 >> 16) as u16)
    }
}

/// Operations are folded if they have at most this many operands.
const FOLDED_OPERANDS: usize = 4;
const NOTHING: usize = usize::MAX;

pub(super) struct Generator<'a, T, C, K> {
    kind: PhantomData<K>,
    compiler: &'a Compiler<'a, T, C>,
    context: &'a mut C,
    text: &'a str,
    /// The range of the last token that was read.
    place: Place,
    scratch: &'a mut [Scratch<T>],
    frames: usize,
    values: usize,
    /// The number of values at the bottom of the stack that are locals.
    locals: usize,
    /// The stack position of the value that is in the accumulator, or `NOTHING`.
    accumulator: usize,
    /// Whether the top value is a literal.
    after_literal: bool,
    /// True if every name has its standard meaning or is a variable, so that shortcuts are safe.
    #[cfg(not(optimise_for_size))]
    is_plain: bool,
    pub scratch_used: usize,
    pub writer: Writer<'a>,
    pub error: Error,
}

impl<'a, T: Number, C, K: TableKind> Generator<'a, T, C, K> {
    #[inline(always)]
    pub(super) fn new(
        compiler: &'a Compiler<'a, T, C>,
        context: &'a mut C,
        text: &'a str,
        buffer: &'a mut [u8],
        scratch: &'a mut [Scratch<T>],
    ) -> Self {
        Self {
            kind: PhantomData,
            compiler,
            context,
            text,
            place: Place(0),
            scratch,
            frames: 0,
            values: 0,
            locals: 0,
            accumulator: NOTHING,
            after_literal: false,
            #[cfg(not(optimise_for_size))]
            is_plain: !K::EXTENDED && shortcuts::is_plain(compiler),
            scratch_used: 0,
            writer: Writer::new(buffer),
            error: Error { kind: ErrorKind::TooLarge, start: 0, end: text.len() },
        }
    }

    #[inline(always)]
    fn grammar(&self) -> &'a Grammar<'a> {
        K::table(self.compiler.grammar)
    }

    pub(super) fn check_not_empty(&mut self) -> Progress {
        if self.writer.is_empty() {
            Err(self.fail(ErrorKind::MissingOperand, self.place))
        } else {
            Ok(())
        }
    }

    /// Records that the scratch entry at `index` is needed, and fails if there is no such entry.
    #[inline]
    fn claim(&mut self, index: usize) -> Progress {
        self.scratch_used = self.scratch_used.max(index + 1);
        if index < self.scratch.len() {
            return Ok(());
        }
        // Each unread byte of the text needs at most one more entry.
        self.error.kind = ErrorKind::ScratchTooSmall(
            self.scratch_used + self.text.len() - self.place.range().start,
        );
        Err(Stopped)
    }

    /// Makes `index` the top of the stack, holding `constant` or else a computed value.
    #[inline]
    fn set_top(&mut self, index: usize, constant: Option<T>) -> Progress {
        self.set(index, constant, Operand::new(Space::Slot, index));
        self.values = index + 1;
        self.claim(index)
    }

    #[inline]
    fn set(&mut self, index: usize, constant: Option<T>, operand: Operand) {
        if let Some(entry) = self.scratch.get_mut(index) {
            (entry.constant, entry.operand) = (constant, operand);
        }
    }

    #[inline]
    fn constant(&self, index: usize) -> Option<T> {
        self.scratch.get(index)?.constant.clone()
    }

    #[inline]
    fn operand(&mut self, index: usize) -> Operand {
        match self.scratch.get(index) {
            Some(Scratch { constant: Some(value), .. }) => self.writer.constant(value),
            Some(entry) => entry.operand,
            None => Operand(0),
        }
    }

    #[inline]
    fn access(&mut self, op: Op, index: usize) {
        let operand = self.operand(index);
        self.writer.write(Instruction::new(op, operand));
    }

    #[inline]
    fn spill(&mut self) {
        if self.accumulator != NOTHING {
            self.access(Op::Store, self.accumulator);
            self.accumulator = NOTHING;
        }
    }

    #[inline]
    fn load(&mut self, index: usize) {
        if self.accumulator != index {
            self.spill();
            self.access(Op::Load, index);
            self.computed(index);
        }
    }

    /// Records that the accumulator now holds the value at this stack position.
    #[inline]
    fn computed(&mut self, index: usize) {
        self.set(index, None, Operand::new(Space::Slot, index));
        self.accumulator = index;
    }

    /// Loads the top value into the accumulator for a jump or a store, and returns its stack
    /// position.
    fn use_top(&mut self) -> usize {
        self.load(self.values - 1);
        self.accumulator = NOTHING;
        self.values - 1
    }

    /// Folds an instruction by running it on the VM. Returns `None` if an operand is not constant,
    /// or if the result is a fault or is not finite, so that it is left to run time.
    fn fold(
        &mut self,
        instruction: Instruction,
        first: usize,
        second: usize,
        count: usize,
    ) -> Option<T> {
        let zero = || T::from_bool(false);
        let mut slots: [T; FOLDED_OPERANDS] = [zero(), zero(), zero(), zero()];
        for index in 0..count {
            *slots.get_mut(index)? =
                self.constant(if index == 0 { first } else { second + index - 1 })?;
        }
        let code =
            [Instruction::new(Op::Load, Operand::new(Space::Slot, 0)).word(), instruction.word()];
        let program = Program {
            code: &code,
            constants: &[],
            bindings: self.compiler.bindings,
            variables: 0,
            slots: 0,
        };
        program.run_with(self.context, &mut [], &mut slots).ok().filter(T::is_finite)
    }

    /// Applies an instruction, whose operand is not set yet, to `count` values: the one at `first`,
    /// and the rest from `second` on. The result replaces the value at `first`.
    #[inline]
    fn operate(
        &mut self,
        mut instruction: Instruction,
        first: usize,
        second: usize,
        count: usize,
        pure: bool,
    ) {
        let is_call = instruction.op == Op::Call;
        let has_operand = count > 1 && !is_call;
        if pure && self.compiler.folding && (count == 0 || self.constant(first).is_some()) {
            let operand = if has_operand { Operand::new(Space::Slot, 1) } else { Operand(0) };
            if let constant @ Some(_) =
                self.fold(instruction.with_operand(operand), first, second, count)
            {
                return self.set(first, constant, Operand(0));
            }
        }
        let mut other = second;
        if is_call || count > 2 {
            for index in (first + usize::from(!is_call)..first + count).rev() {
                self.load(index);
            }
            self.spill();
        }
        if let Some(mirrored) = instruction.op.mirrored().filter(|_| self.accumulator == second) {
            (instruction.op, other) = (mirrored, first);
        } else if is_call {
            instruction.argument |= (first as u32) << 16;
        } else {
            self.load(first);
        }
        let operand = if has_operand { self.operand(other) } else { Operand(0) };
        self.writer.write(instruction.with_operand(operand));
        self.computed(first);
    }

    fn land(&mut self, index: usize) {
        let jump = self.operand(index);
        self.writer.land(jump.0 as usize);
    }

    #[inline]
    fn name_at(&self, place: Place) -> &'a str {
        match K::EXTENDED {
            true => self.grammar().resolve_extended(self.spelling_at(place)),
            false => self.grammar().resolve(self.text.get(place.range()).unwrap_or_default()),
        }
    }

    /// Returns the operand for a variable or a local.
    #[inline]
    fn variable(&self, name: &str) -> Option<Operand> {
        match K::EXTENDED {
            true => self.local_or_variable(name),
            false => {
                self.compiler.find(name, None).map(|index| Operand::new(Space::Variable, index))
            }
        }
    }

    /// Returns true if this name directly follows a digit and looks like the rest of a literal, as
    /// in `0x10` or `1_000`.
    #[inline]
    fn follows_digit(&self, place: Place) -> bool {
        let around = self.text.as_bytes().get(place.range().start.wrapping_sub(1)..);
        matches!(around, Some([b'0', b'x' | b'X' | b'b', ..] | [b'0'..=b'9', b'_', ..]))
    }

    /// Returns true for the standard `if`, which evaluates only one of its branches.
    #[inline]
    fn is_conditional(&self, name: &str) -> bool {
        matches!(name.as_bytes(), b"if") && self.compiler.find(name, Some(3)).is_none()
    }

    /// Finds a function: `Ok` has the index of one of the caller's, and `Err` has a standard one.
    #[inline]
    fn callee(&self, place: Place, name: &str, count: usize) -> Option<Result<usize, Standard>> {
        if K::EXTENDED {
            return self.extended_callee(place, count);
        }
        match self.compiler.find(name, Some(count)).filter(|_| !self.is_conditional(name)) {
            Some(index) => Some(Ok(index)),
            None => {
                packed::find(self.compiler.standard, |known| same(known, name.as_bytes()), count)
                    .filter(|found| found.exists::<T>())
                    .map(Err)
            }
        }
    }

    /// Replaces the top values by a function's result, or pushes the value of a bare name.
    fn resolve(&mut self, place: Place, count: usize, is_bare: bool) -> Progress {
        let (bindings, name) = (self.compiler.bindings, self.name_at(place));
        let (first, after_literal) =
            (self.values - count, core::mem::take(&mut self.after_literal));
        let variable = if is_bare { self.variable(name) } else { None };
        // With more than two arguments, a binary operation is applied to each of them in turn.
        let (mut operands, mut pure) = (count.min(2), true);
        let mut callee = self.callee(place, name, count);
        let is_hidden = K::EXTENDED && variable.is_some() && self.grammar().extensions.c_library;
        // `clamp` is `max` with its second argument, and then `min` with its third.
        let is_clamp = K::EXTENDED && callee == Some(Err(Standard::Clamp));
        if is_clamp && bindings.routine(Builtin::MIN).is_some() {
            callee = Some(Err(Standard::Builtin(Builtin::MAX)));
        }
        let instruction = match callee.filter(|_| !is_hidden) {
            Some(_) if variable.is_some() => Err(ErrorKind::Ambiguous),
            None if is_bare => {
                let operand =
                    variable.ok_or_else(|| self.fail(ErrorKind::UnknownVariable, place))?;
                self.set(first, None, operand);
                self.values += 1;
                return self.claim(first);
            }
            // `0x10` and `1_000` have been read as a number and a function after it.
            None if self.grammar().postfix_functions > 0 && self.follows_digit(place) => {
                Err(ErrorKind::Literal)
            }
            None => Err(ErrorKind::UnknownFunction),
            Some(Ok(index)) if (index | count) > 0xFF => Err(ErrorKind::TooLarge),
            Some(Ok(index)) => {
                (operands, pure) =
                    (count, bindings.function(index).is_some_and(|function| function.pure));
                Ok(Instruction::calling(Call {
                    function: index as u8,
                    count: count as u8,
                    first_slot: 0,
                }))
            }
            Some(Err(Standard::Instruction(op))) if T::ORDERED || !op.needs_order() => {
                Ok(Instruction { op, argument: 0 })
            }
            Some(Err(Standard::Builtin(Builtin::DOUBLE)))
                if K::EXTENDED && T::TYPE.has_fractions() =>
            {
                return Ok(());
            }
            Some(Err(Standard::Builtin(Builtin::BIT_AND | Builtin::BIT_OR | Builtin::BIT_NOT)))
                if T::TYPE.has_fractions()
                    && !(K::EXTENDED && self.grammar().extensions.c_library) =>
            {
                Err(ErrorKind::Unsupported)
            }
            Some(Err(Standard::Lazy(test))) if K::EXTENDED => return self.end_lazy(first, test),
            Some(Err(Standard::Builtin(builtin))) => {
                let exponent =
                    self.constant(first + 1).filter(|_| builtin == Builtin::POW && after_literal);
                if let Some(argument) = exponent.as_ref().and_then(semantics::small_exponent) {
                    (operands, self.values) = (1, first + 1);
                    Ok(Instruction { op: Op::Power, argument })
                } else {
                    operands = builtin.arity();
                    let routine = bindings.routine(builtin).ok_or(ErrorKind::Unsupported);
                    routine.map(|_| Instruction::applying(builtin, Operand(0)))
                }
            }
            Some(Err(Standard::Constant(constant))) => match constant.value(T::from_decimal) {
                None => Err(ErrorKind::Unsupported),
                value => return self.set_top(first, value),
            },
            Some(Err(Standard::If)) => {
                self.use_top();
                self.land(first + 1);
                self.accumulator = first;
                return self.set_top(first, None);
            }
            Some(Err(Standard::Identity)) => return Ok(()),
            Some(Err(_)) => Err(ErrorKind::Unsupported),
        };
        let mut instruction = instruction.map_err(|kind| self.fail(kind, place))?;
        let mut second = first + 1;
        while second + operands <= self.values + 1 {
            self.operate(instruction, first, second, operands, pure);
            second += if operands == 2 { 1 } else { 2 };
            if is_clamp {
                instruction = Instruction::applying(Builtin::MIN, Operand(0));
            }
        }
        self.values = first + 1;
        self.claim(first)
    }
}
