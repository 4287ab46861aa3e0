//! A faster form of verified code, for the built-in real types on a host.
//!
//! Variables, constants and slots share one array, the frame, so an operand is an index that needs
//! no decoding. Each step does a store, a load and a few operations in a function specialised for
//! that sequence, and then jumps straight to the next step's function. The operations themselves
//! still come from `vm::semantics` and the type's library.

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

/// The length of a small program's frame, which a byte can index.
const SMALL_FRAME: usize = 256;

/// The most steps that run in one chain of calls. Each step calls the next, and only an optimised
/// build turns those calls into jumps, so this limit bounds the stack in other builds.
const WINDOW: usize = 128;

#[derive(Clone)]
pub(super) struct Prepared<T> {
    /// A copy of the steps for the fast path, if they are small, fit in one window and need no
    /// slots cleared. Otherwise it is empty.
    direct: Box<[Step<T, Small>]>,
    steps: AnySize<T>,
}

#[derive(Clone)]
enum AnySize<T> {
    Small(Steps<T, Small>),
    Large(Steps<T, Large>),
    /// This number type has no prepared steps, so the plain VM runs. The frame holds only
    /// variables.
    None,
}

#[derive(Clone)]
struct Steps<T, S: Size> {
    steps: Box<[Step<T, S>]>,
    /// Indexed by step: the offset of its first instruction after the store and the load.
    offsets: Box<[usize]>,
    /// True if a slot may be read before it is written, so values from an earlier run must be
    /// cleared.
    clears_slots: bool,
}

/// Returns true if `T` is `f64` or `f32`, whose operations cannot fail.
pub(super) fn is_float<T: Number>() -> bool {
    [TypeId::of::<f64>(), TypeId::of::<f32>()].contains(&TypeId::of::<T>())
}

/// Returns a frame that holds the constants, with zeros for the variables and slots.
pub(super) fn new_frame<T: Number>(program: &Linked<T>) -> Box<[T]> {
    let mut frame = vec![T::from_bool(false); SMALL_FRAME.max(program.bytecode.layout.spare + 1)];
    write_constants(program, &mut frame);
    frame.into()
}

fn write_constants<T: Number>(program: &Linked<T>, frame: &mut [T]) {
    for (value, constant) in
        frame[program.bytecode.layout.constants..].iter_mut().zip(program.constants())
    {
        *value = constant;
    }
}

impl<T: Number> Prepared<T> {
    pub(super) fn new(bytecode: &Bytecode) -> Self {
        use NumberType as N;
        // Testing this at compile time avoids generating the step functions for the other types.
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

    /// Starts a run and returns its result, unless it sets `stop`. In that case the caller must
    /// call [`finish`](Self::finish). `frame` must be laid out as [`new_frame`] does.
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
    /// Runs the remaining windows, and handles what stops a window: calls, long jumps and faults.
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
        // This is the index of the step after the last window.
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

/// Explains the instruction that failed, which is `done` instructions after the one at `offset`.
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
    let operands = instruction.operands().map(|operand| frame[layout.index_of(operand)].clone());
    let inputs = accumulator.into_iter().chain(operands).collect();
    program.explain(&Event { offset, instruction, inputs })
}
