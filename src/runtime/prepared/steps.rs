//! The functions that run steps: one for each sequence of operations, made from constants.

use super::Machine;
use crate::vm::instruction::{Instruction, Op, Shape};
use crate::vm::{Builtin, Fault, Kernel, Number, Routine, semantics};

/// Takes the accumulator, runs a step and all that follow it, and gives the result.
pub(super) type Run<T> = fn(T, &Step<T>, &[Step<T>], &mut Machine<T>) -> T;

#[derive(Clone)]
pub(super) struct Step<T> {
    pub run: Run<T>,
    pub load: u8,
    pub operands: [u8; 3],
    pub store: u8,
}

/// Stands for no operation in a chain.
const NONE: u8 = 0;

pub(super) fn chains(op: Op) -> bool {
    (Op::Add as u8..=Op::DivideInto as u8).contains(&(op as u8))
}

/// Matches a number, and makes it the constant `$name` in `$body`.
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

pub(super) fn chain_of<T: Number>(loads: bool, ops: &[Op]) -> Run<T> {
    macro_rules! or_end {
        ($op:expr, $name:ident => $longer:expr, $end:expr) => {
            as_constant!($op.map_or(NONE, |&op| op as u8), $name in [2, 3, 4, 5, 6, 7] => $longer, _ => $end)
        };
    }
    fn of<T: Number, const LOADS: bool>(ops: &[Op]) -> Run<T> {
        or_end!(ops.first(), A => second::<T, LOADS, A>(ops), chain::<T, LOADS, NONE, NONE, NONE>)
    }
    fn second<T: Number, const LOADS: bool, const A: u8>(ops: &[Op]) -> Run<T> {
        or_end!(ops.get(1), B => third::<T, LOADS, A, B>(ops), chain::<T, LOADS, A, NONE, NONE>)
    }
    fn third<T: Number, const LOADS: bool, const A: u8, const B: u8>(ops: &[Op]) -> Run<T> {
        or_end!(ops.get(2), C => chain::<T, LOADS, A, B, C>, chain::<T, LOADS, A, B, NONE>)
    }
    if loads { of::<T, true>(ops) } else { of::<T, false>(ops) }
}

pub(super) fn single_of<T: Number>(loads: bool, instruction: Instruction) -> Option<Run<T>> {
    fn of<T: Number, const LOADS: bool>(instruction: Instruction) -> Option<Run<T>> {
        use Builtin as B;
        Some(match instruction.op {
            Op::Jump => jump::<T, LOADS, false>,
            Op::JumpUnless => jump::<T, LOADS, true>,
            Op::Call => call::<T>,
            Op::Power => {
                as_constant!(instruction.argument as u8, N in [2, 3, 4, 5, 6, 7, 8] => operate::<T, LOADS, { Op::Power as u8 }, N>, _ => return None)
            }
            Op::Apply => as_constant!(
                instruction.builtin().0.0,
                F in [B::SQRT.0, B::ABS.0, B::MIN.0, B::MAX.0, B::SIN.0, B::COS.0, B::TAN.0, B::EXP.0, B::LN.0, B::POW.0] => apply_known::<T, LOADS, F>,
                _ => apply::<T, LOADS>
            ),
            op => {
                as_constant!(op as u8, OP in [8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19] => operate::<T, LOADS, OP, 0>, _ => return None)
            }
        })
    }
    if loads { of::<T, true>(instruction) } else { of::<T, false>(instruction) }
}

impl<T: Number> Machine<T> {
    #[inline(always)]
    fn read(&self, place: u8) -> T {
        self.frame[usize::from(place)].clone()
    }

    #[inline(always)]
    fn start<const LOADS: bool>(&self, value: T, step: &Step<T>) -> T {
        if LOADS { self.read(step.load) } else { value }
    }

    #[inline(always)]
    fn finish(&mut self, value: T, step: &Step<T>, rest: &[Step<T>]) -> T {
        self.frame[usize::from(step.store)] = value.clone();
        match rest {
            [next, rest @ ..] => (next.run)(value, next, rest, self),
            [] => value,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operate<const OP: u8>(&self, value: T, operand: u8, exponent: u8) -> T {
        sure(match const { Op::from_code(OP) } {
            Some(op) if OP != NONE && op.shape() == Shape::Read => {
                semantics::binary(op, value, self.read(operand))
            }
            Some(op) if OP != NONE => semantics::unary(op, exponent.into(), value),
            _ => Ok(value),
        })
    }

    #[inline(always)]
    fn apply(&self, kernel: Kernel<T>, value: T, step: &Step<T>) -> T {
        let [second, third, _] = step.operands;
        sure(match kernel {
            Kernel::Unary(function) => function(value),
            Kernel::Binary(function) => function(value, self.read(second)),
            Kernel::Ternary(function) => function(value, self.read(second), self.read(third)),
        })
    }
}

/// The operations of `f64` and `f32` never fail.
#[inline(always)]
fn sure<T: Number>(result: Result<T, Fault>) -> T {
    result.unwrap_or_else(|_| T::from_bool(false))
}

fn chain<T: Number, const LOADS: bool, const A: u8, const B: u8, const C: u8>(
    value: T,
    step: &Step<T>,
    rest: &[Step<T>],
    machine: &mut Machine<T>,
) -> T {
    let value = machine.start::<LOADS>(value, step);
    let value = machine.operate::<A>(value, step.operands[0], 0);
    let value = machine.operate::<B>(value, step.operands[1], 0);
    let value = machine.operate::<C>(value, step.operands[2], 0);
    machine.finish(value, step, rest)
}

fn operate<T: Number, const LOADS: bool, const OP: u8, const EXPONENT: u8>(
    value: T,
    step: &Step<T>,
    rest: &[Step<T>],
    machine: &mut Machine<T>,
) -> T {
    let value =
        machine.operate::<OP>(machine.start::<LOADS>(value, step), step.operands[0], EXPONENT);
    machine.finish(value, step, rest)
}

/// For the functions that are used most, whose routines are then inlined.
fn apply_known<T: Number, const LOADS: bool, const BUILTIN: u8>(
    value: T,
    step: &Step<T>,
    rest: &[Step<T>],
    machine: &mut Machine<T>,
) -> T {
    let Some(kernel) = (const { Routine::<T>::standard_kernel(Builtin(BUILTIN)) }) else {
        return value;
    };
    let value = machine.apply(kernel, machine.start::<LOADS>(value, step), step);
    machine.finish(value, step, rest)
}

fn apply<T: Number, const LOADS: bool>(
    value: T,
    step: &Step<T>,
    rest: &[Step<T>],
    machine: &mut Machine<T>,
) -> T {
    let kernel = machine.kernels[usize::from(step.operands[2])];
    let value = machine.apply(kernel, machine.start::<LOADS>(value, step), step);
    machine.finish(value, step, rest)
}

fn call<T: Number>(value: T, step: &Step<T>, rest: &[Step<T>], machine: &mut Machine<T>) -> T {
    let (_, instruction) = machine.calls[usize::from(step.operands[0])];
    let native = &machine.natives[usize::from(instruction.call().function)];
    match (native.body)(&mut (), machine.arguments(instruction)) {
        Ok(value) => machine.finish(value, step, rest),
        Err(failure) => {
            machine.failure = Some((step.operands[0], failure));
            value
        }
    }
}

fn jump<T: Number, const LOADS: bool, const TESTS: bool>(
    value: T,
    step: &Step<T>,
    rest: &[Step<T>],
    machine: &mut Machine<T>,
) -> T {
    let value = machine.start::<LOADS>(value, step);
    if TESTS && value.is_true() == Ok(true) {
        return machine.finish(value, step, rest);
    }
    machine.finish(value, step, rest.get(step.operands[0].into()..).unwrap_or_default())
}
