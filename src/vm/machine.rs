//! Runs verified code in stored.

use super::instruction::{EXTEND, Instruction, Op, Operand, SINGLE, Shape, match_pair, pair};
use super::{Fault, Kernel, Number, Program, RunError, semantics};

/// The error for too few variables or slots. It also replaces a panic on a bad index, which
/// verified code cannot have.
const SHORT_BUFFER: RunError = RunError { fault: Fault::ShortBuffer, offset: 0 };

/// Observes each instruction as it runs. The host uses this to trace runs and explain faults.
pub(crate) trait Observer<T> {
    /// False for an observer that does nothing, so that a pair of instructions can run as one.
    const WATCHING: bool = true;

    fn before(
        &mut self,
        offset: usize,
        instruction: Instruction,
        value: &T,
        memory: &Memory<'_, T>,
    );

    /// Receives the accumulator after an instruction. It is not called if the instruction fails.
    fn after(&mut self, value: &T);
}

impl<T> Observer<T> for () {
    const WATCHING: bool = false;

    fn before(&mut self, _: usize, _: Instruction, _: &T, _: &Memory<'_, T>) {}

    fn after(&mut self, _: &T) {}
}

/// The variables, slots and constants that operands refer to.
pub(crate) struct Memory<'a, T> {
    /// The variables and the slots.
    values: [&'a mut [T]; 2],
    /// The encoded constants. The extra reference keeps the machine's stack frame small.
    constants: &'a &'a [u8],
}

impl<T: Number> Memory<'_, T> {
    #[cfg_attr(not(any(optimise_for_size, debug_assertions)), inline(always))]
    pub(crate) fn read(&self, operand: Operand) -> Option<T> {
        if operand.is_constant() {
            return self.constant(operand.index());
        }
        self.values.get(usize::from(operand.is_slot()))?.get(operand.index()).cloned()
    }

    #[inline(always)]
    fn constant(&self, index: usize) -> Option<T> {
        let start = index.wrapping_mul(T::SIZE);
        self.constants.get(start..start.wrapping_add(T::SIZE)).map(T::decode)
    }

    #[inline(always)]
    fn value_mut(&mut self, operand: Operand) -> Option<&mut T> {
        self.values.get_mut(usize::from(operand.is_slot()))?.get_mut(operand.index())
    }

    /// Runs a load, a store or basic arithmetic, which make up most of any formula.
    #[cfg_attr(any(optimise_for_size, not(debug_assertions)), inline(always))]
    fn access(&mut self, op: Op, operand: Operand, value: T, offset: usize) -> Outcome<T> {
        let other = if operand.is_constant() {
            self.constant(operand.index()).ok_or(SHORT_BUFFER)?
        } else {
            let stored = self.value_mut(operand).ok_or(SHORT_BUFFER)?;
            if op == Op::Store {
                *stored = value.clone();
                return Ok(value);
            }
            stored.clone()
        };
        semantics::arithmetic(op, value, other).map_err(|fault| RunError { fault, offset })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pair(&mut self, ops: [Op; 2], [a, b]: [Operand; 2], value: T, offset: usize) -> Outcome<T> {
        let [first, second] = ops;
        let value = self.access(first, a, value, offset)?;
        self.access(second, b, value, offset + 1)
    }
}

type Outcome<T> = Result<T, RunError>;

impl<T: Number, C> Program<'_, T, C> {
    #[inline]
    pub(crate) fn execute<O: Observer<T>>(
        &self,
        context: &mut C,
        variables: &mut [T],
        slots: &mut [T],
        observer: &mut O,
    ) -> Outcome<T> {
        if variables.len() < self.variables || slots.len() < self.slots {
            return Err(SHORT_BUFFER);
        }
        let memory = Memory { values: [variables, slots], constants: &self.constants };
        let mut machine = Machine { memory, program: self, context };
        if O::WATCHING { machine.watch(observer) } else { machine.run() }
    }
}

struct Machine<'a, T, C> {
    memory: Memory<'a, T>,
    program: &'a Program<'a, T, C>,
    context: &'a mut C,
}

impl<T: Number, C> Machine<'_, T, C> {
    /// Runs the code one instruction at a time, and reports each to the observer.
    fn watch(&mut self, observer: &mut impl Observer<T>) -> Outcome<T> {
        let (mut value, mut offset) = (T::from_bool(false), 0);
        while let Some((instruction, mut next)) = Instruction::decode(self.program.code, offset) {
            let (op, at) = (instruction.op, |fault| RunError { fault, offset });
            observer.before(offset, instruction, &value, &self.memory);
            if op.pairs() {
                value = self.memory.access(op, instruction.operand(), value, offset)?;
            } else if op.shape() != Shape::Distance {
                value = self.compute(instruction, value).map_err(at)?;
            } else if op == Op::Jump || !value.is_true().map_err(at)? {
                next = instruction.target(next);
            }
            observer.after(&value);
            offset = next;
        }
        Ok(value)
    }

    /// Runs the code one word at a time, in a third of the CPU instructions that `watch` takes.
    #[inline(always)]
    fn run(&mut self) -> Outcome<T> {
        let code = self.program.code;
        let (mut value, mut index) = (T::from_bool(false), 0);
        while let Some(&[mut opcode, low, high]) = code.get(index) {
            let (mut offset, mut argument) = (2 * index, u16::from_le_bytes([low, high]).into());
            index += 1;
            if opcode < SINGLE {
                let (a, b) = (Operand(low.into()), Operand(high.into()));
                // The 64 arms for pairs take kilobytes, so a build for size leaves them out.
                if !cfg!(optimise_for_size) {
                    value = match_pair!(
                        opcode,
                        |first, second| self.memory.pair([first, second], [a, b], value, offset),
                        _ => Ok(value)
                    )?;
                    continue;
                }
                value = self.memory.access(pair(opcode).0, a, value, offset)?;
                (argument, offset) = (b.0, offset + 1);
            } else {
                if opcode == EXTEND {
                    let &[extended, low, high] = code.get(index).ok_or(SHORT_BUFFER)?;
                    argument = argument << 16 | u32::from(u16::from_le_bytes([low, high]));
                    (opcode, index) = (extended, index + 1);
                }
                if opcode >= SINGLE + 8 {
                    let at = |fault| RunError { fault, offset };
                    if opcode < SINGLE + Op::Jump as u8 {
                        let op = Op::from_code(opcode - SINGLE).ok_or(SHORT_BUFFER)?;
                        value = self.compute(Instruction { op, argument }, value).map_err(at)?;
                    } else if opcode == SINGLE + Op::Jump as u8 || !value.is_true().map_err(at)? {
                        index = index.wrapping_add(argument as usize);
                    }
                    continue;
                }
            }
            value = self.memory.access(pair(opcode).1, Operand(argument), value, offset)?;
        }
        Ok(value)
    }

    /// Runs the less common operations. Keeping them out of the main loop frees its registers for
    /// basic arithmetic.
    #[inline(never)]
    fn compute(&mut self, instruction: Instruction, value: T) -> Result<T, Fault> {
        const UNVERIFIED: Fault = SHORT_BUFFER.fault;
        let (Instruction { op, argument }, bindings) = (instruction, self.program.bindings);
        let read = |operand| self.memory.read(operand).ok_or(UNVERIFIED);
        match op {
            Op::Negate | Op::Not | Op::Truth | Op::Power => semantics::unary(op, argument, value),
            Op::Apply => {
                let (builtin, operand) = instruction.builtin();
                match bindings.routine(builtin).ok_or(UNVERIFIED)?.kernel {
                    Kernel::Unary(function) => function(value),
                    Kernel::Binary(function) => function(value, read(operand)?),
                    Kernel::Ternary(function) => {
                        function(value, read(operand)?, read(operand.following())?)
                    }
                }
            }
            Op::Call => {
                let (call, [_, slots]) = (instruction.call(), &self.memory.values);
                let arguments = slots.get(call.slots()).ok_or(UNVERIFIED)?;
                bindings
                    .call(call.function.into(), self.context, arguments)
                    .map_err(Fault::Function)
            }
            _ => {
                let other = read(instruction.operand())?;
                semantics::test(op, &value, &other).map(T::from_bool)
            }
        }
    }
}
