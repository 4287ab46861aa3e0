//! Translates bytecode into steps, each of which is one pass over a block of rows.
//!
//! Both sides of a conditional are calculated for every row, and each row then selects one result.
//! A side that stores, calls a routine or is long gets a mask of the rows that take it, and is
//! skipped if no row does.

use crate::compile::Code;
use crate::vm::Builtin;
use crate::vm::instruction::{Instruction, Op, Operand, Shape, Space, Word};

/// Building a mask costs about as much as running this many instructions.
const SHORT_SIDE: usize = 12;

/// Where an operand's block is.
#[derive(Clone, Copy)]
pub(super) enum BlockId {
    Column(usize),
    /// A block of working storage. It holds a slot, an assigned variable, a repeated value, or a
    /// conditional's temporary values.
    Own(usize),
}

pub(super) enum Step {
    /// Two loads or arithmetic operations, encoded as the opcode of a pair, and their operands.
    Pair(u8, BlockId, BlockId),
    One(Op, BlockId),
    /// Loads the first operand and compares it with the second.
    Compare(Op, BlockId, BlockId),
    Store(usize),
    Unary(Op, u32),
    SquareRoot,
    /// Applies the routine at this index in the library, to the rows in the mask if there is one.
    Apply(usize, [BlockId; 2], Option<BlockId>),
    /// Selects the second block in rows where the first is true, and the third block elsewhere.
    Select([BlockId; 3]),
    /// Skips this many steps if the accumulator is false in every row.
    SkipIfNone(usize),
}

pub(super) struct Steps {
    pub steps: Vec<Step>,
    /// The number of blocks of working storage that the steps need.
    pub blocks: usize,
    /// The slots that some row may read before it has written them.
    pub cleared: Vec<usize>,
}

/// Translates `code`, using the blocks from `first_free` on for temporary values. Returns `None` if
/// the code must run row by row: it calls the caller's functions, its jumps do not nest, or it
/// jumps in a number type whose operations can fail.
pub(super) fn steps(
    code: &Code,
    is_float: bool,
    library: &[Builtin],
    first_free: usize,
    id_of: &dyn Fn(Operand) -> BlockId,
) -> Option<Steps> {
    let words = &code.words;
    let mut writer = Writer {
        words,
        library,
        steps: Vec::new(),
        open: Vec::new(),
        first_free,
        blocks: first_free,
    };
    // `written_until` has, for each slot, the first offset that is reachable without storing to it.
    let (mut offset, mut written_until, mut cleared) = (0, vec![0; code.slots], Vec::new());
    while let Some((instruction, next)) = Instruction::decode(words, offset) {
        for slot in instruction.operands_in(Space::Slot) {
            let until = &mut written_until[slot.index()];
            if instruction.op == Op::Store {
                *until = writer.open.last().map_or(usize::MAX, |side| side.end).max(*until);
            } else if let (true, BlockId::Own(block)) = (*until <= offset, id_of(slot)) {
                cleared.push(block);
                *until = usize::MAX;
            }
        }
        match instruction.op {
            Op::Jump | Op::JumpUnless if !is_float => return None,
            Op::JumpUnless => writer.begin_if(next, instruction.target(next))?,
            Op::Jump => writer.begin_else(next, instruction.target(next))?,
            _ => writer.add(instruction, id_of)?,
        }
        offset = next;
        while writer.open.last().is_some_and(|side| side.end == offset) {
            writer.end_side(offset)?;
        }
    }
    writer.open.is_empty().then_some(Steps { steps: writer.steps, blocks: writer.blocks, cleared })
}

struct Writer<'a> {
    words: &'a [Word],
    library: &'a [Builtin],
    steps: Vec<Step>,
    /// The sides of conditionals that enclose the next instruction, outermost first.
    open: Vec<Side>,
    first_free: usize,
    blocks: usize,
}

struct Side {
    /// The offset of the first instruction after this side.
    end: usize,
    /// The value of the first side, if this is the second.
    first_value: Option<BlockId>,
    first_step: usize,
    /// The index of the step that skips this side, if the side has a mask.
    skip: Option<usize>,
}

/// The temporary blocks that each open conditional has.
#[derive(Clone, Copy)]
enum Temporary {
    Condition,
    Mask,
    FirstValue,
    LastValue,
}

impl Writer<'_> {
    fn add(&mut self, instruction: Instruction, id_of: impl Fn(Operand) -> BlockId) -> Option<()> {
        let (op, operand) = (instruction.op, instruction.operand());
        let step = match op.shape() {
            Shape::Call | Shape::Distance => return None,
            Shape::Write => match (id_of(operand), self.mask()) {
                (BlockId::Column(_), _) => return None,
                (BlockId::Own(index), None) => Step::Store(index),
                (old @ BlockId::Own(index), Some(mask)) => {
                    let value = self.keep(Temporary::LastValue);
                    self.steps.extend([Step::Select([mask, value, old]), Step::Store(index)]);
                    Step::One(Op::Load, value)
                }
            },
            Shape::Read => match self.steps.last() {
                Some(&Step::One(first, first_id)) if first.pairs() && op.pairs() => {
                    self.steps.pop();
                    Step::Pair((first as u8) << 3 | op as u8, first_id, id_of(operand))
                }
                Some(&Step::One(Op::Load, left)) if op.compares() => {
                    self.steps.pop();
                    Step::Compare(op, left, id_of(operand))
                }
                _ => Step::One(op, id_of(operand)),
            },
            Shape::Bare | Shape::Exponent => Step::Unary(op, instruction.argument),
            Shape::Builtin if instruction.builtin().0 == Builtin::SQRT => Step::SquareRoot,
            Shape::Builtin => {
                let mut ids = instruction.operands().map(&id_of);
                let ids = [(); 2].map(|()| ids.next().unwrap_or(BlockId::Own(0)));
                let index = self.library.iter().position(|&known| known == instruction.builtin().0);
                Step::Apply(index?, ids, self.mask())
            }
        };
        self.steps.push(step);
        Some(())
    }

    fn begin_if(&mut self, start: usize, end: usize) -> Option<()> {
        self.open.push(Side { end, first_value: None, first_step: 0, skip: None });
        self.blocks = self.blocks.max(self.block(self.open.len(), Temporary::Condition));
        self.keep(Temporary::Condition);
        self.begin_side(start)
    }

    fn begin_else(&mut self, start: usize, end: usize) -> Option<()> {
        self.open.last().filter(|side| side.end == start && side.first_value.is_none())?;
        let first_value = Some(self.value_of_side(Temporary::FirstValue)?);
        *self.open.last_mut()? = Side { end, first_value, first_step: 0, skip: None };
        self.begin_side(start)
    }

    fn begin_side(&mut self, start: usize) -> Option<()> {
        let (side, outer) = self.open.split_last()?;
        outer.last().is_none_or(|outer| side.end <= outer.end).then_some(())?;
        let (depth, is_second) = (outer.len(), side.first_value.is_some());
        let condition = BlockId::Own(self.block(depth, Temporary::Condition));
        let (is_masked, mut skip) = (self.needs_mask(start, side.end), None);
        if is_masked {
            if is_second {
                self.steps.extend([Step::One(Op::Load, condition), Step::Unary(Op::Not, 0)]);
            }
            if let Some(outer) = depth.checked_sub(1) {
                self.steps
                    .push(Step::One(Op::And, BlockId::Own(self.block(outer, Temporary::Mask))));
            }
            self.keep(Temporary::Mask);
            skip = Some(self.steps.len());
            self.steps.push(Step::SkipIfNone(0));
        }
        let first_step = self.steps.len();
        let side = self.open.last_mut()?;
        (side.first_step, side.skip) = (first_step, skip);
        // A side starts with the condition in the accumulator.
        let loads =
            Instruction::decode(self.words, start).is_some_and(|(first, _)| first.op == Op::Load);
        if (is_masked || is_second) && !(loads && start < side.end) {
            self.steps.push(Step::One(Op::Load, condition));
        }
        Some(())
    }

    /// Returns true if a side needs a mask. In that case, so does every side that encloses it.
    fn needs_mask(&self, start: usize, end: usize) -> bool {
        let mut offset = start;
        for _ in 0..SHORT_SIDE {
            match Instruction::decode(self.words, offset).filter(|_| offset < end) {
                None => return false,
                Some((at, _)) if at.op == Op::Store => return true,
                Some((at, _)) if at.op == Op::Apply && at.builtin().0 != Builtin::SQRT => {
                    return true;
                }
                Some((_, next)) => offset = next,
            }
        }
        true
    }

    fn end_side(&mut self, offset: usize) -> Option<()> {
        let Some(first_value) = self.open.last()?.first_value else {
            return self.begin_else(offset, offset);
        };
        let last_value = self.value_of_side(Temporary::LastValue)?;
        self.open.pop();
        let condition = BlockId::Own(self.block(self.open.len(), Temporary::Condition));
        self.steps.push(Step::Select([condition, first_value, last_value]));
        Some(())
    }

    /// Ends the innermost side, and returns the block that holds its value.
    fn value_of_side(&mut self, temporary: Temporary) -> Option<BlockId> {
        let Side { first_step, skip, .. } = *self.open.last()?;
        let value = match self.steps[first_step..] {
            [Step::One(Op::Load, id)] => {
                self.steps.pop();
                id
            }
            _ => self.keep(temporary),
        };
        if let Some(skip) = skip {
            self.steps[skip] = Step::SkipIfNone(self.steps.len() - skip - 1);
        }
        Some(value)
    }

    fn mask(&self) -> Option<BlockId> {
        self.open
            .last()?
            .skip
            .map(|_| BlockId::Own(self.block(self.open.len() - 1, Temporary::Mask)))
    }

    /// Stores the accumulator in one of the innermost conditional's temporary blocks.
    fn keep(&mut self, temporary: Temporary) -> BlockId {
        let block = self.block(self.open.len() - 1, temporary);
        self.steps.push(Step::Store(block));
        BlockId::Own(block)
    }

    fn block(&self, depth: usize, temporary: Temporary) -> usize {
        self.first_free + 4 * depth + temporary as usize
    }
}
