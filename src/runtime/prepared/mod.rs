//! A faster form of verified code, for the built-in real types on a host.
//!
//! Variables, constants and slots share one frame, so an operand is an index that needs no decoding.
//! One step does a store, a load and a few operations, in a function made for just that sequence,
//! and then jumps straight to the next step's function. What each operation means still comes from
//! `vm::semantics` and the type's library.

mod fuse;
mod shared;
mod steps;

use std::any::{Any, TypeId};

use super::bytecode::{Bytecode, Layout};
use super::diagnostics::{Event, Explanation};
use super::linked::Linked;
use crate::diagnostic::Error;
use crate::vm::instruction::Instruction;
use crate::vm::{Number, NumberType};
pub(super) use shared::Shared;
pub(super) use steps::Stop;
use steps::{Large, Reason, Size, Small, Step};

/// How many values the frame of a small program has.
const SMALL_FRAME: usize = 256;

/// A step calls the next, and only an optimiser turns that into a jump. So that the stack is bounded
/// without one, steps run this many at a time.
const WINDOW: usize = 128;

#[derive(Clone)]
pub(super) struct Prepared<T> {
    /// The steps again, if they are small, fit one window and need nothing cleared. Otherwise none.
    direct: Box<[Step<T, Small>]>,
    steps: AnySize<T>,
}

#[derive(Clone)]
enum AnySize<T> {
    Small(Steps<T, Small>),
    Large(Steps<T, Large>),
    /// The type has none, so the plain machine runs, on a frame of the variables alone.
    None,
}

#[derive(Clone)]
struct Steps<T, S: Size> {
    steps: Box<[Step<T, S>]>,
    /// For each step, the offset of its first instruction after the store and the load.
    offsets: Box<[usize]>,
    /// A slot may be read before it is written, and must not give what an earlier run left.
    clears_slots: bool,
}

/// Whether `T` is `f64` or `f32`, whose operations cannot fail.
pub(super) fn is_float<T: Number>() -> bool {
    [TypeId::of::<f64>(), TypeId::of::<f32>()].contains(&TypeId::of::<T>())
}

/// The values that a run starts with, where the variables are zero.
pub(super) fn new_frame<T: Number>(program: &Linked<T>) -> Box<[T]> {
    let mut frame = vec![T::from_bool(false); SMALL_FRAME.max(program.bytecode.layout.spare + 1)];
    write_constants(program, &mut frame);
    frame.into()
}

fn write_constants<T: Number>(program: &Linked<T>, frame: &mut [T]) {
    for (place, constant) in
        frame[program.bytecode.layout.constants..].iter_mut().zip(program.constants())
    {
        *place = constant;
    }
}

impl<T: Number> Prepared<T> {
    pub(super) fn new(bytecode: &Bytecode) -> Self {
        use NumberType as N;
        // The constant keeps the steps' code from being generated for those.
        if const { !matches!(T::TYPE, N::F64 | N::F32 | N::I32 | N::I64 | N::Q16_16) } {
            return Self { direct: Box::default(), steps: AnySize::None };
        }
        let steps = fuse::steps(bytecode).map(AnySize::Small);
        let steps =
            steps.or_else(|| fuse::steps(bytecode).map(AnySize::Large)).unwrap_or(AnySize::None);
        let direct = match &steps {
            AnySize::Small(Steps { steps, clears_slots: false, .. }) if steps.len() <= WINDOW => {
                steps.clone()
            }
            _ => Box::default(),
        };
        Self { direct, steps }
    }

    pub(super) fn has_steps(&self) -> bool {
        !matches!(self.steps, AnySize::None)
    }

    /// Gives the result, unless it sets `stop`. Then the run is to be [finished](Self::finish).
    /// `frame` is like those from [`new_frame`].
    #[inline(always)]
    pub(super) fn start(&self, frame: &mut [T], stop: &mut Option<Stop>) -> T {
        match (self.direct.first(), frame.first_chunk_mut()) {
            (Some(first), Some(frame)) => {
                (first.run)(T::from_bool(false), &self.direct, frame, stop)
            }
            _ => {
                *stop = Some(Stop::AT_START);
                T::from_bool(false)
            }
        }
    }

    pub(super) fn finish(
        &self,
        program: &Linked<T>,
        context: &mut dyn Any,
        frame: &mut [T],
        value: T,
        stop: &mut Option<Stop>,
    ) -> Result<T, Error> {
        match &self.steps {
            AnySize::Small(steps) => {
                let frame = frame.first_chunk_mut().expect("no frame is smaller than a small one");
                steps.finish(program, context, frame, value, stop)
            }
            AnySize::Large(steps) => steps.finish(program, context, frame, value, stop),
            AnySize::None => program.run_plainly(context, frame),
        }
    }
}

impl<T: Number, S: Size> Steps<T, S> {
    /// Does what steps cannot, and runs the windows that are left.
    #[inline]
    fn finish(
        &self,
        program: &Linked<T>,
        context: &mut dyn Any,
        frame: &mut S::Frame<T>,
        mut value: T,
        stop: &mut Option<Stop>,
    ) -> Result<T, Error> {
        if self.clears_slots {
            let Layout { slots, spare, .. } = program.bytecode.layout;
            S::values(frame)[slots..spare].fill(T::from_bool(false));
        }
        // Where the last window ended.
        let mut end = self.steps.len();
        loop {
            let mut next = end;
            if let Some(Stop { steps_left, reason }) = stop.take() {
                next -= steps_left;
                let (offset, frame) = (|| self.offsets[next - 1], S::values(frame));
                match reason {
                    Reason::Start => next = 0,
                    Reason::Jump(distance) => next += distance as usize,
                    Reason::Call => value = call(program, offset(), context, frame)?,
                    Reason::Fault(done, fault) => {
                        let failed = explain(program, offset(), done, Some(value), frame);
                        return Err(failed.fault(fault).into());
                    }
                }
            }
            end = self.steps.len().min(next + WINDOW);
            let Some(window @ [first, ..]) = self.steps.get(next..end) else { return Ok(value) };
            value = (first.run)(value, window, frame, stop);
        }
    }
}

#[inline]
fn call<T: Number>(
    program: &Linked<T>,
    offset: usize,
    context: &mut dyn Any,
    frame: &[T],
) -> Result<T, Error> {
    let call = instruction(&program.bytecode, offset).0.call();
    let arguments = &frame[program.bytecode.layout.slots..][call.slots()];
    (program.host.natives[usize::from(call.function)].body)(context, arguments)
        .map_err(|failure| explain(program, offset, 0, None, frame).failed_call(failure).into())
}

fn instruction(bytecode: &Bytecode, offset: usize) -> (Instruction, usize) {
    Instruction::decode(&bytecode.code.words, offset).expect("a step was made from it")
}

/// The instruction that failed, in a step that began at `offset` and had `done` others.
#[cold]
fn explain<'a, T: Number>(
    program: &'a Linked<T>,
    offset: usize,
    done: u8,
    accumulator: Option<T>,
    frame: &[T],
) -> Explanation<'a> {
    let offset = (0..done).fold(offset, |offset, _| instruction(&program.bytecode, offset).1);
    let (instruction, layout) = (instruction(&program.bytecode, offset).0, program.bytecode.layout);
    let operands = instruction.operands().map(|operand| frame[layout.place(operand)].clone());
    let inputs = accumulator.into_iter().chain(operands).collect();
    program.explain(&Event { offset, instruction, inputs })
}
