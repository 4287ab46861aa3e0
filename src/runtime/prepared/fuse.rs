//! Groups instructions into steps. A jump target always starts a new step.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::steps::{self, Size, Step, Work};
use super::{Bytecode, Layout, Steps, is_float};
use crate::vm::Number;
use crate::vm::instruction::{Instruction, Op, Operand, Shape, Space, Word};

/// Builds the steps. Returns `None` if a frame index or a jump distance is too large for `S`.
pub(super) fn steps<T: Number, S: Size>(bytecode: &Bytecode) -> Option<Steps<T, S>> {
    let mut fuser = Fuser {
        words: &bytecode.code.words,
        layout: bytecode.layout,
        offset: 0,
        steps: Vec::with_capacity(bytecode.code.words.len()),
        jumps: BinaryHeap::new(),
        written_until: vec![0; bytecode.code.slots],
        reads_unwritten: false,
    };
    let mut offsets = Vec::with_capacity(bytecode.code.words.len());
    while fuser.peek().is_some() {
        offsets.push(fuser.step()?);
        fuser.land_jumps()?;
    }
    let Fuser { steps, reads_unwritten: clears_slots, .. } = fuser;

    Some(Steps { steps: steps.into(), offsets: offsets.into(), clears_slots })
}

struct Fuser<'a, T, S: Size> {
    words: &'a [Word],
    layout: Layout,
    offset: usize,
    steps: Vec<Step<T, S>>,
    /// The jumps whose targets have not been reached: each target's offset, and the jump's step.
    jumps: BinaryHeap<Reverse<(usize, usize)>>,
    /// Indexed by slot: the first offset that can be reached without storing to that slot.
    written_until: Vec<usize>,
    reads_unwritten: bool,
}

impl<T: Number, S: Size> Fuser<'_, T, S> {
    fn next_landing(&self) -> usize {
        self.jumps.peek().map_or(usize::MAX, |Reverse((target, _))| *target)
    }

    fn land_jumps(&mut self) -> Option<()> {
        while self.next_landing() <= self.offset {
            let Reverse((_, jump)) = self.jumps.pop()?;
            self.steps[jump].operands[2] = (self.steps.len() - jump - 1).try_into().ok()?;
        }
        Some(())
    }

    /// Returns the next instruction and the offset after it, if it can be part of the current step.
    fn peek(&self) -> Option<(Instruction, usize)> {
        Instruction::decode(self.words, self.offset).filter(|_| self.offset < self.next_landing())
    }

    fn take(&mut self, is_wanted: impl FnOnce(Instruction) -> bool) -> Option<Instruction> {
        let (instruction, next) = self.peek().filter(|(instruction, _)| is_wanted(*instruction))?;
        let landing = self.next_landing();
        for slot in instruction.operands_in(Space::Slot) {
            let until = &mut self.written_until[slot.index()];
            match instruction.op {
                Op::Store => *until = landing.max(*until),
                _ => self.reads_unwritten |= *until <= self.offset,
            }
        }
        self.offset = next;
        Some(instruction)
    }

    fn index_of(&self, operand: Operand) -> Option<S::Index> {
        self.layout.index_of(operand).try_into().ok()
    }

    /// Adds a step, and returns the offset of its first instruction after the store and the load.
    fn step(&mut self) -> Option<usize> {
        let store = self.take(|next| next.op == Op::Store).map(Instruction::operand);
        let load = self.take(|next| next.op == Op::Load).map(Instruction::operand).or(store);
        let (offset, mut operands) = (self.offset, [S::Index::default(); 3]);
        let mut ops = [Op::Load; 3];
        let work = match self.chain(load, &mut ops, &mut operands)? {
            0 => self.other(&mut operands)?,
            length => Work::Chain(&ops[..length]),
        };
        let spare = self.layout.spare.try_into().ok()?;
        self.steps.push(Step {
            run: match load {
                Some(_) => steps::function_for::<T, S, true>(work)?,
                None => steps::function_for::<T, S, false>(work)?,
            },
            store: store.map_or(Some(spare), |store| self.index_of(store))?,
            load: load.map_or(Some(spare), |load| self.index_of(load))?,
            operands,
        });
        Some(offset)
    }

    /// Consumes as many arithmetic instructions as fit in a step, and returns the operation count.
    fn chain(
        &mut self,
        load: Option<Operand>,
        ops: &mut [Op; 3],
        operands: &mut [S::Index; 3],
    ) -> Option<usize> {
        let mut length = 0;
        // A cube or fourth power of the loaded value becomes two operations. Only floats allow
        // this, since a fault in the second operation could not be traced to its instruction.
        if let Some(base) = load.filter(|_| is_float::<T>())
            && let Some(power) =
                self.take(|next| next.op == Op::Power && matches!(next.argument, 3 | 4))
        {
            ops[..2].copy_from_slice(&[
                Op::Power,
                if power.argument == 3 { Op::Multiply } else { Op::Power },
            ]);
            (operands[1], length) = (self.index_of(base)?, 2);
        }
        while length < steps::longest_chain::<T, S>()
            && let Some(next) = self.take(steps::chains)
        {
            if next.op.shape() == Shape::Read {
                operands[length] = self.index_of(next.operand())?;
            }
            ops[length] = next.op;
            length += 1;
        }
        Some(length)
    }

    /// Consumes an instruction that cannot be part of an arithmetic chain.
    fn other(&mut self, operands: &mut [S::Index; 3]) -> Option<Work<'static>> {
        let Some(mut instruction) = self.take(|next| !matches!(next.op, Op::Load | Op::Store))
        else {
            return Some(Work::Chain(&[]));
        };
        let mut work = Work::Single(instruction);
        if instruction.op != Op::Call {
            for (index, operand) in operands.iter_mut().zip(instruction.operands()) {
                *index = self.index_of(operand)?;
            }
        }
        if instruction.op.compares()
            && let Some(jump) = self.take(|next| next.op == Op::JumpUnless)
        {
            (work, instruction) = (Work::Branch(instruction.op), jump);
        }
        match instruction.op.shape() {
            Shape::Distance => {
                self.jumps.push(Reverse((instruction.target(self.offset), self.steps.len())));
            }
            Shape::Builtin => {
                let builtin = instruction.builtin().0;
                let index = T::LIBRARY.iter().position(|routine| routine.builtin == builtin)?;
                operands[2] = index.try_into().ok()?;
            }
            _ => {}
        }
        Some(work)
    }
}
