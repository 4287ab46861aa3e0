//! A faster form of verified code, for a host with memory to spare.
//!
//! Variables, constants and slots share one frame of 256 values, so an operand is a byte that needs
//! no decoding and no bounds check. What each operation means still comes from `vm::semantics`.

use crate::compile::Code;
use crate::vm::instruction::{Instruction, Op, Operand, SINGLE, Shape, Space, match_pair};
use crate::vm::{Builtin, Fault, Kernel, Number, Routine, semantics};

pub(super) type Frame<T> = [T; 256];

/// A place that nothing reads, for padding a lone operation into a pair.
const SPARE: u8 = u8::MAX;

#[derive(Clone)]
pub(super) struct Prepared<T> {
    steps: Vec<[u8; 3]>,
    /// They follow the variables in the frame.
    constants: Vec<T>,
    kernels: Vec<Kernel<T>>,
}

impl<T: Number> Prepared<T> {
    /// `None` if the values do not fit the frame, or if the code jumps, assigns or calls out.
    pub(super) fn new(code: &Code, variables: usize) -> Option<Self> {
        let constant_count = code.constants.len() / T::SIZE.max(1);
        if variables + constant_count + code.slots > usize::from(SPARE) {
            return None;
        }
        let place = |operand: Operand| {
            let first = match operand.space() {
                Some(Space::Variable) => 0,
                Some(Space::Constant) => variables,
                _ => variables + constant_count,
            };
            (first + operand.index()) as u8
        };
        let constants = code.constants.chunks_exact(T::SIZE.max(1)).map(T::decode).collect();
        let mut prepared =
            Self { steps: Vec::with_capacity(code.words.len()), constants, kernels: Vec::new() };
        let mut half_full = false;
        for (_, instruction) in Instruction::each(&code.words) {
            let Instruction { op, argument } = instruction;
            let assigns = op == Op::Store && instruction.operand().space() == Some(Space::Variable);
            let step = match op.shape() {
                Shape::Call | Shape::Distance => return None,
                Shape::Write if assigns => return None,
                _ if (op as u8) < 8 => {
                    half_full = !half_full;
                    if !half_full {
                        let [opcode, _, second] = prepared.steps.last_mut()?;
                        (*opcode, *second) =
                            (*opcode & !7 | op as u8, place(instruction.operand()));
                        continue;
                    }
                    [(op as u8) << 3 | Op::Store as u8, place(instruction.operand()), SPARE]
                }
                Shape::Builtin => {
                    let (builtin, operand) = instruction.builtin();
                    let kernel = u8::try_from(prepared.kernels.len()).ok()?;
                    prepared.kernels.push(builtin.find_in(T::LIBRARY)?);
                    [SINGLE + op as u8, place(operand), kernel]
                }
                Shape::Read | Shape::Write => [SINGLE + op as u8, place(instruction.operand()), 0],
                Shape::Bare | Shape::Exponent => [SINGLE + op as u8, argument as u8, 0],
            };
            half_full &= step[0] < SINGLE;
            prepared.steps.push(step);
        }
        Some(prepared)
    }

    pub(super) fn frame(&self, variables: usize) -> Frame<T> {
        let mut frame = std::array::from_fn(|_| T::from_bool(false));
        frame[variables..variables + self.constants.len()].clone_from_slice(&self.constants);
        frame
    }

    pub(super) fn eval(&self, variables: &[T]) -> Result<T, Fault> {
        let mut frame = self.frame(variables.len());
        frame[..variables.len()].clone_from_slice(variables);
        self.run(&mut frame)
    }

    pub(super) fn run(&self, frame: &mut Frame<T>) -> Result<T, Fault> {
        let mut value = T::from_bool(false);
        for &[opcode, a, b] in &self.steps {
            value = match_pair!(
                opcode,
                |first, second| access(second, b, access(first, a, value, frame)?, frame),
                _ => self.single(opcode, a, b, value, frame)
            )?;
        }
        Ok(value)
    }

    #[inline(never)]
    fn single(&self, opcode: u8, a: u8, b: u8, value: T, frame: &Frame<T>) -> Result<T, Fault> {
        let operand = |place: u8| frame[usize::from(place)].clone();
        match Op::from_code(opcode - SINGLE) {
            Some(Op::Apply) => match self.kernels[usize::from(b)] {
                Kernel::Unary(function) => function(value),
                Kernel::Binary(function) => function(value, operand(a)),
                Kernel::Ternary(function) => function(value, operand(a), operand(a + 1)),
            },
            Some(op) if op.shape() == Shape::Read => semantics::binary(op, value, operand(a)),
            Some(op) => semantics::unary(op, a.into(), value),
            None => Ok(value),
        }
    }
}

#[inline(always)]
fn access<T: Number>(op: Op, place: u8, value: T, frame: &mut Frame<T>) -> Result<T, Fault> {
    let place = &mut frame[usize::from(place)];
    if op == Op::Store {
        *place = value.clone();
        return Ok(value);
    }
    semantics::binary(op, value, place.clone())
}

/// The type's own routine, in a form that can be inlined.
#[inline(always)]
pub(super) fn square_root<T: Number>(value: T) -> Result<T, Fault> {
    match const { Routine::<T>::standard_kernel(Builtin::SQRT) } {
        Some(Kernel::Unary(function)) => function(value),
        _ => Err(Fault::Domain),
    }
}
