//! Code, as passes over a block of rows.
//!
//! Both sides of a conditional are calculated for every row, and one is then selected. A side that
//! stores, calls a routine or is long gets a mask of the rows that take it, and is skipped if none does.

use crate::compile::Code;
use crate::vm::Builtin;
use crate::vm::instruction::{Instruction, Op, Operand, Shape, Space, Word};

/// Making a mask costs about as much as a side of this many instructions.
const SHORT_SIDE: usize = 12;

/// Where an operand's block is.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Column(usize),
    /// A slot, a variable that is assigned, one value repeated, or what a conditional keeps.
    Own(usize),
}

pub(super) enum Step {
    /// Two of the first eight operations, neither of which is a store.
    Pair(u8, Place, Place),
    One(Op, Place),
    /// A load, and a comparison with that.
    Compare(Op, Place, Place),
    Store(usize),
    Unary(Op, u32),
    SquareRoot,
    /// For the rows of a mask, if it has one.
    Apply(usize, [Place; 2], Option<Place>),
    /// The second where the first is true, and elsewhere the third.
    Select([Place; 3]),
    /// Skips this many steps if the accumulator is false in every row.
    SkipIfNone(usize),
}

pub(super) struct Steps {
    pub steps: Vec<Step>,
    /// How many blocks of their own they need.
    pub blocks: usize,
    /// The slots that some row may read before it has written them.
    pub cleared: Vec<usize>,
}

/// `None` for code that must go row by row: that which calls out, that whose jumps do not nest, and
/// that which jumps in a type whose operations may fail. Blocks from `first_free` on are the steps'.
pub(super) fn steps(
    code: &Code,
    is_float: bool,
    library: &[Builtin],
    first_free: usize,
    place: &dyn Fn(Operand) -> Place,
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
    // For each slot, the first offset that can be reached without a store to it.
    let (mut offset, mut written_until, mut cleared) = (0, vec![0; code.slots], Vec::new());
    while let Some((instruction, next)) = Instruction::decode(words, offset) {
        for slot in instruction.operands_in(Space::Slot) {
            let until = &mut written_until[slot.index()];
            if instruction.op == Op::Store {
                *until = writer.open.last().map_or(usize::MAX, |side| side.end).max(*until);
            } else if let (true, Place::Own(block)) = (*until <= offset, place(slot)) {
                cleared.push(block);
                *until = usize::MAX;
            }
        }
        match instruction.op {
            Op::Jump | Op::JumpUnless if !is_float => return None,
            Op::JumpUnless => writer.begin_if(next, instruction.target(next))?,
            Op::Jump => writer.begin_else(next, instruction.target(next))?,
            _ => writer.add(instruction, place)?,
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
    /// The sides that enclose the next instruction.
    open: Vec<Side>,
    first_free: usize,
    blocks: usize,
}

struct Side {
    /// The offset after it.
    end: usize,
    /// The value of the first side, if this is the second.
    first_value: Option<Place>,
    first_step: usize,
    /// If it has a mask, the step that skips it.
    skip: Option<usize>,
}

/// The blocks that each open conditional has.
#[derive(Clone, Copy)]
enum Kept {
    Condition,
    Mask,
    FirstValue,
    LastValue,
}

impl Writer<'_> {
    fn add(&mut self, instruction: Instruction, place: impl Fn(Operand) -> Place) -> Option<()> {
        let (op, operand) = (instruction.op, instruction.operand());
        let step = match op.shape() {
            Shape::Call | Shape::Distance => return None,
            Shape::Write => match (place(operand), self.mask()) {
                (Place::Column(_), _) => return None,
                (Place::Own(index), None) => Step::Store(index),
                (old @ Place::Own(index), Some(mask)) => {
                    let value = self.keep(Kept::LastValue);
                    self.steps.extend([Step::Select([mask, value, old]), Step::Store(index)]);
                    Step::One(Op::Load, value)
                }
            },
            Shape::Read => match self.steps.last() {
                Some(&Step::One(first, first_place)) if first.pairs() && op.pairs() => {
                    self.steps.pop();
                    Step::Pair((first as u8) << 3 | op as u8, first_place, place(operand))
                }
                Some(&Step::One(Op::Load, left)) if op.compares() => {
                    self.steps.pop();
                    Step::Compare(op, left, place(operand))
                }
                _ => Step::One(op, place(operand)),
            },
            Shape::Bare | Shape::Exponent => Step::Unary(op, instruction.argument),
            Shape::Builtin if instruction.builtin().0 == Builtin::SQRT => Step::SquareRoot,
            Shape::Builtin => {
                let mut places = instruction.operands().map(&place);
                let places = [(); 2].map(|()| places.next().unwrap_or(Place::Own(0)));
                let index = self.library.iter().position(|&known| known == instruction.builtin().0);
                Step::Apply(index?, places, self.mask())
            }
        };
        self.steps.push(step);
        Some(())
    }

    fn begin_if(&mut self, start: usize, end: usize) -> Option<()> {
        self.open.push(Side { end, first_value: None, first_step: 0, skip: None });
        self.blocks = self.blocks.max(self.block(self.open.len(), Kept::Condition));
        self.keep(Kept::Condition);
        self.begin_side(start)
    }

    fn begin_else(&mut self, start: usize, end: usize) -> Option<()> {
        self.open.last().filter(|side| side.end == start && side.first_value.is_none())?;
        let first_value = Some(self.value_of_side(Kept::FirstValue)?);
        *self.open.last_mut()? = Side { end, first_value, first_step: 0, skip: None };
        self.begin_side(start)
    }

    fn begin_side(&mut self, start: usize) -> Option<()> {
        let (side, outer) = self.open.split_last()?;
        outer.last().is_none_or(|outer| side.end <= outer.end).then_some(())?;
        let (depth, is_second) = (outer.len(), side.first_value.is_some());
        let condition = Place::Own(self.block(depth, Kept::Condition));
        let (is_masked, mut skip) = (self.needs_mask(start, side.end), None);
        if is_masked {
            if is_second {
                self.steps.extend([Step::One(Op::Load, condition), Step::Unary(Op::Not, 0)]);
            }
            if let Some(outer) = depth.checked_sub(1) {
                self.steps.push(Step::One(Op::And, Place::Own(self.block(outer, Kept::Mask))));
            }
            self.keep(Kept::Mask);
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

    /// If a side does, so do all around it.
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
        let last_value = self.value_of_side(Kept::LastValue)?;
        self.open.pop();
        let condition = Place::Own(self.block(self.open.len(), Kept::Condition));
        self.steps.push(Step::Select([condition, first_value, last_value]));
        Some(())
    }

    /// Ends the innermost side, and gives where its value is.
    fn value_of_side(&mut self, kept: Kept) -> Option<Place> {
        let Side { first_step, skip, .. } = *self.open.last()?;
        let value = match self.steps[first_step..] {
            [Step::One(Op::Load, place)] => {
                self.steps.pop();
                place
            }
            _ => self.keep(kept),
        };
        if let Some(skip) = skip {
            self.steps[skip] = Step::SkipIfNone(self.steps.len() - skip - 1);
        }
        Some(value)
    }

    fn mask(&self) -> Option<Place> {
        self.open.last()?.skip.map(|_| Place::Own(self.block(self.open.len() - 1, Kept::Mask)))
    }

    /// Stores the accumulator for the innermost conditional.
    fn keep(&mut self, kept: Kept) -> Place {
        let block = self.block(self.open.len() - 1, kept);
        self.steps.push(Step::Store(block));
        Place::Own(block)
    }

    fn block(&self, depth: usize, kept: Kept) -> usize {
        self.first_free + 4 * depth + kept as usize
    }
}
