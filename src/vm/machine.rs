//! Runs verified code in place.

use super::instruction::{Instruction, Op, Operand, SINGLE, Shape, Space, match_pair};
use super::{Fault, Kernel, Number, Program, RunError, semantics};

/// What verified code cannot do. It stands where an index would otherwise panic.
const UNVERIFIED: Fault = Fault::ShortBuffer;

/// Sees each instruction as it runs. The host traces and explains faults through this.
pub(crate) trait Observer<T> {
    /// False for an observer that does nothing, which lets pairs run as one.
    const WATCHING: bool = true;

    fn before(
        &mut self,
        offset: usize,
        instruction: Instruction,
        value: &T,
        memory: &Memory<'_, T>,
    );

    /// Not called for an instruction that fails.
    fn after(&mut self, value: &T);
}

impl<T> Observer<T> for () {
    const WATCHING: bool = false;

    fn before(&mut self, _: usize, _: Instruction, _: &T, _: &Memory<'_, T>) {}

    fn after(&mut self, _: &T) {}
}

/// The three spaces that operands name.
pub(crate) struct Memory<'a, T> {
    pub variables: &'a mut [T],
    /// Behind a second reference, to keep the machine's stack frame small.
    pub constants: &'a &'a [u8],
    pub slots: &'a mut [T],
}

impl<T: Number> Memory<'_, T> {
    #[cfg_attr(not(any(optimise_for_size, debug_assertions)), inline(always))]
    pub(crate) fn read(&self, operand: Operand) -> Option<T> {
        let index = operand.index();
        match operand.space() {
            Some(Space::Variable) => self.variables.get(index).cloned(),
            Some(Space::Constant) => {
                let start = index.wrapping_mul(T::SIZE);
                self.constants.get(start..start.wrapping_add(T::SIZE)).map(T::decode)
            }
            _ => self.slots.get(index).cloned(),
        }
    }

    /// The operations that read or write an operand.
    #[cfg_attr(not(any(optimise_for_size, debug_assertions)), inline(always))]
    fn access(&mut self, op: Op, operand: Operand, accumulator: T) -> Result<T, Fault> {
        if op != Op::Store {
            return semantics::binary(op, accumulator, self.read(operand).ok_or(UNVERIFIED)?);
        }
        *self.place(operand).ok_or(UNVERIFIED)? = accumulator.clone();
        Ok(accumulator)
    }

    #[cfg_attr(optimise_for_size, inline(never))]
    #[cfg_attr(not(any(optimise_for_size, debug_assertions)), inline(always))]
    fn place(&mut self, operand: Operand) -> Option<&mut T> {
        match operand.space() {
            Some(Space::Variable) => self.variables.get_mut(operand.index()),
            _ => self.slots.get_mut(operand.index()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pair(&mut self, ops: [Op; 2], operands: [u8; 2], value: T, offset: usize) -> Outcome<T> {
        let ([first, second], [a, b]) = (ops, operands.map(|byte| Operand(byte.into())));
        let value = self.access(first, a, value).map_err(|fault| RunError { fault, offset })?;
        self.access(second, b, value).map_err(|fault| RunError { fault, offset: offset + 1 })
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
            return Err(RunError { fault: Fault::ShortBuffer, offset: 0 });
        }
        let memory = Memory { variables, constants: &self.constants, slots };
        let mut machine = Machine { memory, program: self, context };
        let mut value = T::from_bool(false);
        let mut offset = 0;
        loop {
            // The 64 fused arms take kilobytes, so a small build steps through the same words.
            if !O::WATCHING && !cfg!(optimise_for_size) {
                while let Some(&[opcode @ ..SINGLE, a, b]) = self.code.get(offset / 2) {
                    value = match_pair!(
                        opcode,
                        |first, second| machine.memory.pair([first, second], [a, b], value, offset),
                        _ => Ok(value)
                    )?;
                    offset += 2;
                }
            }
            let Some((instruction, mut next)) = Instruction::decode(self.code, offset) else {
                return Ok(value);
            };
            observer.before(offset, instruction, &value, &machine.memory);
            value = machine
                .step(instruction, value, &mut next)
                .map_err(|fault| RunError { fault, offset })?;
            observer.after(&value);
            offset = next;
        }
    }
}

struct Machine<'a, T, C> {
    memory: Memory<'a, T>,
    program: &'a Program<'a, T, C>,
    context: &'a mut C,
}

impl<T: Number, C> Machine<'_, T, C> {
    #[inline(always)]
    fn step(&mut self, instruction: Instruction, value: T, next: &mut usize) -> Result<T, Fault> {
        let Instruction { op, argument } = instruction;
        match op.shape() {
            Shape::Read | Shape::Write => self.memory.access(op, instruction.operand(), value),
            Shape::Bare | Shape::Exponent => semantics::unary(op, argument, value),
            Shape::Distance => {
                if op == Op::Jump || !value.is_true()? {
                    *next = instruction.target(*next);
                }
                Ok(value)
            }
            Shape::Builtin | Shape::Call => self.call(instruction, value),
        }
    }

    /// Kept out of the loop, so that plain arithmetic does not pay for its stack frame.
    #[inline(never)]
    fn call(&mut self, instruction: Instruction, value: T) -> Result<T, Fault> {
        let bindings = self.program.bindings;
        if instruction.op == Op::Call {
            let call = instruction.call();
            let arguments = self.memory.slots.get(call.slots()).ok_or(UNVERIFIED)?;
            return bindings
                .call(call.function.into(), self.context, arguments)
                .map_err(Fault::Function);
        }
        let (builtin, operand) = instruction.builtin();
        let read = |operand| self.memory.read(operand).ok_or(UNVERIFIED);
        match bindings.routine(builtin).ok_or(UNVERIFIED)?.kernel {
            Kernel::Unary(function) => function(value),
            Kernel::Binary(function) => function(value, read(operand)?),
            Kernel::Ternary(function) => {
                function(value, read(operand)?, read(operand.following())?)
            }
        }
    }
}
