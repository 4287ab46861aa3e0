//! The functions that run steps. Const generics produce one for each sequence of operations.

use super::SMALL_FRAME;
use crate::vm::instruction::{Instruction, Op, Shape};
use crate::vm::{Builtin, Fault, Kernel, Number, NumberType, Routine, semantics};

/// The width of the frame indices in a step, and the type of frame that they index.
pub(super) trait Size: Clone + 'static {
    type Index: Copy + Default + Into<u32> + TryFrom<usize>;
    type Frame<T>: ?Sized;
    const IS_SMALL: bool;

    fn values<T>(frame: &mut Self::Frame<T>) -> &mut [T];
}

/// Indices are bytes, so they need no bounds check.
#[derive(Clone)]
pub(super) struct Small;

#[derive(Clone)]
pub(super) struct Large;

impl Size for Small {
    type Index = u8;
    type Frame<T> = [T; SMALL_FRAME];
    const IS_SMALL: bool = true;

    #[inline(always)]
    fn values<T>(frame: &mut [T; SMALL_FRAME]) -> &mut [T] {
        frame
    }
}

impl Size for Large {
    type Index = u32;
    type Frame<T> = [T];
    const IS_SMALL: bool = false;

    #[inline(always)]
    fn values<T>(frame: &mut [T]) -> &mut [T] {
        frame
    }
}

/// A step's function. It takes the accumulator and a slice that starts with its own step, runs all
/// the steps in the slice, and returns the accumulator.
pub(super) type Run<T, S> =
    fn(T, &[Step<T, S>], &mut <S as Size>::Frame<T>, &mut Option<Stop>) -> T;

#[derive(Clone)]
pub(super) struct Step<T, S: Size> {
    pub run: Run<T, S>,
    /// Where the accumulator is saved before a load. Compiled code usually stores one part of a
    /// formula just before it loads the next.
    pub store: S::Index,
    pub load: S::Index,
    /// Frame indices, except that the last is a routine's index in the library, or a jump's
    /// distance.
    pub operands: [S::Index; 3],
}

/// Where and why execution stopped before the end of a window.
pub(in crate::runtime) struct Stop {
    pub(super) steps_left: usize,
    pub(super) reason: Reason,
}

impl Stop {
    pub(super) const AT_START: Self = Self { steps_left: 0, reason: Reason::Start };
}

pub(super) enum Reason {
    /// No step has run yet.
    Start,
    /// A jump skips this many steps, and lands past the end of the window.
    Jump(u32),
    Call,
    /// A fault occurred after this many of the step's operations. The accumulator has their result.
    Fault(u8, Fault),
}

/// The opcode that means "no operation" in a chain.
const NONE: u8 = Op::Load as u8;
const NEGATE: u8 = Op::Negate as u8;
/// In a chain, this opcode always means squaring.
const POWER: u8 = Op::Power as u8;

/// Returns the most operations in a step. Each extra one needs eight times as many functions.
pub(super) const fn longest_chain<T: Number, S: Size>() -> usize {
    if S::IS_SMALL && matches!(T::TYPE, NumberType::F64 | NumberType::F32) { 3 } else { 2 }
}

pub(super) fn chains(instruction: Instruction) -> bool {
    match instruction.op {
        Op::Load | Op::Store => false,
        Op::Power => instruction.argument == 2,
        op => op.pairs() || op == Op::Negate,
    }
}

/// What a step does after its load.
#[derive(Clone, Copy)]
pub(super) enum Work<'a> {
    Chain(&'a [Op]),
    Single(Instruction),
    /// A jump that is taken unless this comparison holds.
    Branch(Op),
}

/// Matches `$value` against the listed cases, and evaluates `$body` with it as the constant
/// `$name`.
macro_rules! as_constant {
    ($value:expr, $name:ident in [$($case:expr),*] => $body:expr, _ => $otherwise:expr) => {
        match $value {
            $(value if value == $case => {
                const $name: u8 = $case;
                $body
            })*
            _ => $otherwise,
        }
    };
}

pub(super) fn function_for<T: Number, S: Size, const LOADS: bool>(
    work: Work<'_>,
) -> Option<Run<T, S>> {
    use Builtin as B;
    let instruction = match work {
        Work::Chain(ops) => return Some(chain_of::<T, S, LOADS>(ops)),
        Work::Branch(op) => {
            return as_constant!(op as u8, TEST in [8, 9, 10, 11, 12, 13] => Some(branch::<T, S, LOADS, TEST>), _ => None);
        }
        Work::Single(instruction) => instruction,
    };
    Some(match instruction.op {
        Op::Jump => jump::<T, S, LOADS>,
        Op::JumpUnless => branch::<T, S, LOADS, NONE>,
        Op::Call => call::<T, S, LOADS>,
        Op::Power => {
            as_constant!(instruction.argument as u8, N in [3, 4, 5, 6, 7, 8] => single::<T, S, LOADS, POWER, N>, _ => return None)
        }
        Op::Apply => as_constant!(
            instruction.builtin().0.0,
            F in [B::SQRT.0, B::ABS.0, B::MIN.0, B::MAX.0, B::SIN.0, B::COS.0, B::TAN.0, B::EXP.0, B::LN.0, B::POW.0] => apply_known::<T, S, LOADS, F>,
            _ => apply::<T, S, LOADS>
        ),
        op => {
            as_constant!(op as u8, OP in [8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 19] => single::<T, S, LOADS, OP, 0>, _ => return None)
        }
    })
}

fn chain_of<T: Number, S: Size, const LOADS: bool>(ops: &[Op]) -> Run<T, S> {
    macro_rules! or_end {
        ($op:expr, $name:ident => $longer:expr, $end:expr) => {
            as_constant!($op.map_or(NONE, |&op| op as u8), $name in [2, 3, 4, 5, 6, 7, NEGATE, POWER] => $longer, _ => $end)
        };
    }
    fn second<T: Number, S: Size, const LOADS: bool, const A: u8>(ops: &[Op]) -> Run<T, S> {
        or_end!(ops.get(1), B => third::<T, S, LOADS, A, B>(ops), chain::<T, S, LOADS, A, NONE, NONE>)
    }
    fn third<T: Number, S: Size, const LOADS: bool, const A: u8, const B: u8>(
        ops: &[Op],
    ) -> Run<T, S> {
        if const { longest_chain::<T, S>() > 2 } {
            or_end!(ops.get(2), C => chain::<T, S, LOADS, A, B, C>, chain::<T, S, LOADS, A, B, NONE>)
        } else {
            chain::<T, S, LOADS, A, B, NONE>
        }
    }
    or_end!(ops.first(), A => second::<T, S, LOADS, A>(ops), chain::<T, S, LOADS, NONE, NONE, NONE>)
}

/// The arguments of a [`Run`] other than the accumulator. The optimiser keeps them in registers.
struct Running<'a, T, S: Size> {
    step: &'a Step<T, S>,
    rest: &'a [Step<T, S>],
    frame: &'a mut S::Frame<T>,
    stop: &'a mut Option<Stop>,
}

impl<T: Number, S: Size> Running<'_, T, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(&mut self, index: S::Index) -> &mut T {
        &mut S::values(self.frame)[index.into() as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operand(&mut self, index: u8) -> T {
        self.at(self.step.operands[usize::from(index)]).clone()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&mut self, loads: bool, value: T) -> T {
        if !loads {
            return value;
        }
        *self.at(self.step.store) = value;
        self.at(self.step.load).clone()
    }

    /// Performs the step's operation at `index`. After a fault, `Err` holds the unchanged
    /// accumulator.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operate<const OP: u8>(&mut self, index: u8, exponent: u8, value: T) -> Result<T, T> {
        let result = match const { Op::from_code(OP) } {
            Some(op) if OP != NONE && op.shape() == Shape::Read => {
                semantics::binary(op, value.clone(), self.operand(index))
            }
            Some(op) if OP != NONE => semantics::unary(op, exponent.into(), value.clone()),
            _ => return Ok(value),
        };
        result.map_err(|fault| self.halt(Reason::Fault(index, fault), value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(mut self, kernel: Kernel<T>, value: T) -> T {
        let first = value.clone();
        match match kernel {
            Kernel::Unary(function) => function(first),
            Kernel::Binary(function) => function(first, self.operand(0)),
            Kernel::Ternary(function) => function(first, self.operand(0), self.operand(1)),
        } {
            Ok(value) => self.go_on(value),
            Err(fault) => self.halt(Reason::Fault(0, fault), value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn go_on(self, value: T) -> T {
        match self.rest {
            [next, ..] => (next.run)(value, self.rest, self.frame, self.stop),
            [] => value,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn jump(mut self, value: T) -> T {
        let distance = self.step.operands[2].into();
        match self.rest.get(distance as usize..) {
            Some(rest) => Self { rest, ..self }.go_on(value),
            None => self.halt(Reason::Jump(distance), value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn halt(&mut self, reason: Reason, value: T) -> T {
        *self.stop = Some(Stop { steps_left: self.rest.len(), reason });
        value
    }
}

/// Defines functions of the type [`Run`]. Each body receives the accumulator after the step's load.
macro_rules! step_functions {
    ($($(#[$doc:meta])* fn $name:ident<$($constant:ident),*>($running:pat, $value:ident) $body:block)*) => {$(
        $(#[$doc])*
        fn $name<T: Number, S: Size, const LOADS: bool, $(const $constant: u8),*>(
            value: T,
            steps: &[Step<T, S>],
            frame: &mut S::Frame<T>,
            stop: &mut Option<Stop>,
        ) -> T {
            let [step, rest @ ..] = steps else { return value };
            let mut running = Running { step, rest, frame, stop };
            let ($value, $running) = (running.start(LOADS, value), running);
            $body
        }
    )*};
}

/// Unwraps an operation's result, or returns from the step after a fault.
macro_rules! or_return {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(value) => return value,
        }
    };
}

step_functions! {
    fn chain<A, B, C>(mut running, value) {
        let value = or_return!(running.operate::<A>(0, 2, value));
        let value = or_return!(running.operate::<B>(1, 2, value));
        let value = or_return!(running.operate::<C>(2, 2, value));
        running.go_on(value)
    }

    fn single<OP, EXPONENT>(mut running, value) {
        let value = or_return!(running.operate::<OP>(0, EXPONENT, value));
        running.go_on(value)
    }

    /// Applies one of the most common built-in functions, whose routine is inlined here.
    fn apply_known<BUILTIN>(running, value) {
        match const { Routine::<T>::standard_kernel(Builtin(BUILTIN)) } {
            Some(kernel) => running.apply(kernel, value),
            None => value,
        }
    }

    fn apply<>(running, value) {
        let kernel = T::LIBRARY[running.step.operands[2].into() as usize].kernel;
        running.apply(kernel, value)
    }

    fn call<>(mut running, value) {
        running.halt(Reason::Call, value)
    }

    fn jump<>(running, value) {
        running.jump(value)
    }

    fn branch<TEST>(mut running, value) {
        let value = or_return!(running.operate::<TEST>(0, 0, value));
        match value.is_true() {
            Ok(true) => running.go_on(value),
            Ok(false) => running.jump(value),
            Err(fault) => running.halt(Reason::Fault((TEST != NONE).into(), fault), value),
        }
    }
}
