//! Groups instructions into steps. None reaches across a place where a jump lands.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::steps::{self, Size, Step, Work};
use super::{Bytecode, Layout, Steps, is_float};
use crate::vm::Number;
use crate::vm::instruction::{Instruction, Op, Operand, Shape, Space, Word};

/// `None` if a place or a jump does not fit `S`.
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
    /// Each jump that has not landed: its target's offset, and its step.
    jumps: BinaryHeap<Reverse<(usize, usize)>>,
    /// For each slot, the first offset that can be reached without a store to it.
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

    /// The next instruction and the offset after it, if it can be part of this step.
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

    fn place(&self, operand: Operand) -> Option<S::Place> {
        self.layout.place(operand).try_into().ok()
    }

    /// Adds a step, and gives the offset at which its work begins.
    fn step(&mut self) -> Option<usize> {
        let store = self.take(|next| next.op == Op::Store).map(Instruction::operand);
        let load = self.take(|next| next.op == Op::Load).map(Instruction::operand).or(store);
        let (offset, mut operands) = (self.offset, [S::Place::default(); 3]);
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
            store: store.map_or(Some(spare), |store| self.place(store))?,
            load: load.map_or(Some(spare), |load| self.place(load))?,
            operands,
        });
        Some(offset)
    }

    /// Takes as much arithmetic as fits a step, and gives how many operations that is.
    fn chain(
        &mut self,
        load: Option<Operand>,
        ops: &mut [Op; 3],
        operands: &mut [S::Place; 3],
    ) -> Option<usize> {
        let mut length = 0;
        // A cube of what was loaded is a square and a product. A fault would have to tell them apart.
        if let Some(base) = load.filter(|_| is_float::<T>())
            && let Some(power) =
                self.take(|next| next.op == Op::Power && matches!(next.argument, 3 | 4))
        {
            ops[..2].copy_from_slice(&[
                Op::Power,
                if power.argument == 3 { Op::Multiply } else { Op::Power },
            ]);
            (operands[1], length) = (self.place(base)?, 2);
        }
        while length < steps::longest_chain::<T, S>()
            && let Some(next) = self.take(steps::chains)
        {
            if next.op.shape() == Shape::Read {
                operands[length] = self.place(next.operand())?;
            }
            ops[length] = next.op;
            length += 1;
        }
        Some(length)
    }

    /// Takes what is not arithmetic.
    fn other(&mut self, operands: &mut [S::Place; 3]) -> Option<Work<'static>> {
        let Some(mut instruction) = self.take(|next| !matches!(next.op, Op::Load | Op::Store))
        else {
            return Some(Work::Chain(&[]));
        };
        let mut work = Work::Single(instruction);
        if instruction.op != Op::Call {
            for (place, operand) in operands.iter_mut().zip(instruction.operands()) {
                *place = self.place(operand)?;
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
