//! A faster form of verified code, for `f64` and `f32` on a host.
//!
//! Variables, constants and slots share one frame of 256 values, so an operand is a byte that needs
//! no decoding and no bounds check. One step does a load, up to three operations and a store, in a
//! function made for just that sequence, and then jumps straight to the next step's function. What
//! each operation means still comes from `vm::semantics` and the type's library.

mod steps;

use std::any::TypeId;
use std::sync::Arc;

use super::Program;
use super::monitor::Event;
use crate::symbols::{Failure, Native};
use crate::vm::instruction::{Instruction, Op, Operand, Shape, Space, Word};
use crate::vm::{Kernel, Number, NumberType};
use steps::Step;

/// A place that nothing reads, for a step whose result is not to be kept.
const SPARE: u8 = u8::MAX;

/// A step calls the next, and only an optimiser turns that into a jump. This bounds the stack.
const MOST_STEPS: usize = if cfg!(debug_assertions) { 128 } else { 512 };

#[derive(Clone)]
pub(super) struct Prepared<T> {
    first: Step<T>,
    rest: Box<[Step<T>]>,
    variables: u8,
    machine: Box<Machine<T>>,
}

#[derive(Clone)]
struct Machine<T> {
    frame: [T; 256],
    /// The call that failed in the last run, by its place in `calls`, and why.
    failure: Option<(u8, Failure)>,
    kernels: Vec<Kernel<T>>,
    /// With their offsets in the code.
    calls: Vec<(usize, Instruction)>,
    natives: Arc<Vec<Native<T>>>,
    first_slot: usize,
}

impl<T: Number> Prepared<T> {
    /// `None` for a type whose operations can fail, and for a program that is too large or whose
    /// functions take a context.
    pub(super) fn new(program: &Program<T>) -> Option<Self> {
        // The constant keeps the steps' code from being generated for other types.
        if const { matches!(T::TYPE, NumberType::F64 | NumberType::F32) }
            && [TypeId::of::<f64>(), TypeId::of::<f32>()].contains(&TypeId::of::<T>())
        {
            return Self::for_floats(program);
        }
        None
    }

    fn for_floats(program: &Program<T>) -> Option<Self> {
        let (code, variables) = (&program.code, program.variables().len());
        let constants = code.constants.chunks_exact(T::SIZE).map(T::decode);
        let first_slot = variables + constants.len();
        if first_slot + code.slots > usize::from(SPARE) {
            return None;
        }
        let mut frame = std::array::from_fn(|_| T::from_bool(false));
        frame[variables..]
            .iter_mut()
            .zip(constants)
            .for_each(|(place, constant)| *place = constant);
        let natives = program.host.natives.clone();
        let mut machine = Box::new(Machine {
            frame,
            failure: None,
            kernels: Vec::new(),
            calls: Vec::new(),
            natives,
            first_slot,
        });
        let steps = fuse(&code.words, variables, &mut machine)?;
        let (first, rest) = steps.split_first()?;
        Some(Self { first: first.clone(), rest: rest.into(), variables: variables as u8, machine })
    }

    pub(super) fn variables(&self) -> &[T] {
        &self.machine.frame[..usize::from(self.variables)]
    }

    #[inline]
    pub(super) fn variables_mut(&mut self) -> &mut [T] {
        &mut self.machine.frame[..usize::from(self.variables)]
    }

    /// `None` if a call failed.
    #[inline]
    pub(super) fn run(&mut self) -> Option<T> {
        let value =
            (self.first.run)(T::from_bool(false), &self.first, &self.rest, &mut self.machine);
        self.machine.failure.is_none().then_some(value)
    }

    /// The call that made the last run fail, and why.
    pub(super) fn take_failure(&mut self) -> Option<(Event<T>, Failure)> {
        let (call, failure) = self.machine.failure.take()?;
        let (offset, instruction) = self.machine.calls[usize::from(call)];
        Some((
            Event { offset, instruction, inputs: self.machine.arguments(instruction).to_vec() },
            failure,
        ))
    }
}

impl<T> Machine<T> {
    fn arguments(&self, call: Instruction) -> &[T] {
        &self.frame[self.first_slot..][call.call().slots()]
    }
}

/// Groups instructions into steps. None reaches across a place where a jump lands.
fn fuse<T: Number>(
    words: &[Word],
    variables: usize,
    machine: &mut Machine<T>,
) -> Option<Vec<Step<T>>> {
    let first_slot = machine.first_slot;
    let place = |operand: Operand| match operand.space() {
        Some(Space::Variable) => operand.index() as u8,
        Some(Space::Constant) => (variables + operand.index()) as u8,
        _ => (first_slot + operand.index()) as u8,
    };
    let mut steps: Vec<Step<T>> = Vec::new();
    // Each jump that has not landed: its step, and its target's offset.
    let mut jumps: Vec<(usize, usize)> = Vec::new();
    let mut code = Instruction::each(words).peekable();
    loop {
        let start = code.peek().map_or(usize::MAX, |(offset, _)| *offset);
        for (jump, _) in jumps.extract_if(.., |(_, target)| *target <= start) {
            steps[jump].operands[0] = u8::try_from(steps.len() - jump - 1).ok()?;
        }
        if start == usize::MAX || steps.len() > MOST_STEPS {
            return (steps.len() <= MOST_STEPS).then_some(steps);
        }
        let end = jumps.iter().map(|(_, target)| *target).min().unwrap_or(usize::MAX);
        let mut take = |wanted: fn(Op) -> bool| {
            code.next_if(|(offset, next)| *offset < end && wanted(next.op))
        };

        let load = take(|op| op == Op::Load).map(|(_, load)| place(load.operand()));
        let (mut ops, mut operands) = (Vec::new(), [0; 3]);
        while let Some((_, next)) = take(if ops.len() < 3 { steps::chains } else { |_| false }) {
            operands[ops.len()] = place(next.operand());
            ops.push(next.op);
        }
        let other =
            take(if ops.is_empty() { |op| !matches!(op, Op::Load | Op::Store) } else { |_| false });
        let run = match other {
            None => steps::chain_of(load.is_some(), &ops),
            Some((offset, instruction)) => {
                match instruction.op.shape() {
                    Shape::Read => operands[0] = place(instruction.operand()),
                    Shape::Builtin => {
                        let (builtin, operand) = instruction.builtin();
                        operands = [
                            place(operand),
                            place(operand.following()),
                            u8::try_from(machine.kernels.len()).ok()?,
                        ];
                        machine.kernels.push(builtin.find_in(T::LIBRARY)?);
                    }
                    Shape::Call
                        if machine.natives[usize::from(instruction.call().function)]
                            .takes_context =>
                    {
                        return None;
                    }
                    Shape::Call => {
                        operands[0] = u8::try_from(machine.calls.len()).ok()?;
                        machine.calls.push((offset, instruction));
                    }
                    Shape::Distance => {
                        let (_, next) = Instruction::decode(words, offset)?;
                        jumps.push((steps.len(), instruction.target(next)));
                    }
                    Shape::Bare | Shape::Exponent | Shape::Write => {}
                }
                steps::single_of(load.is_some(), instruction)?
            }
        };
        let is_jump =
            other.is_some_and(|(_, instruction)| instruction.op.shape() == Shape::Distance);
        let store = take(if is_jump { |_| false } else { |op| op == Op::Store });
        steps.push(Step {
            run,
            load: load.unwrap_or(0),
            operands,
            store: store.map_or(SPARE, |(_, store)| place(store.operand())),
        });
    }
}
