//! Turns a plan's steps into instructions. A value stays in the accumulator if the next step is its
//! only reader, and otherwise takes a slot until its last use.

use super::Target;
use super::plan::{Action, Plan, Step, Value};
use crate::diagnostic::Span;
use crate::graph::{Const, Numbers};
use crate::ir::Signs;
use crate::vm::instruction::{Call, Instruction, Op, Operand, Space, Word};

#[derive(Clone, Debug, Default)]
pub(crate) struct Code {
    pub words: Vec<Word>,
    pub constants: Vec<u8>,
    pub slots: usize,
    /// For each word, the origins of its two halves.
    pub origins: Vec<[Origin; 2]>,
    /// How the formula's language writes operations, for explaining a fault.
    pub signs: &'static Signs,
    /// Whether it writes a variable, and whether it calls one of the caller's functions.
    pub assigns: bool,
    pub calls_out: bool,
}

/// How many variables, constants or slots a built-in function's operand can tell apart.
pub(super) const MOST_VALUES: usize = 1 << 22;

impl Code {
    /// Returns false if a count overflows its field in an image. That needs raised limits.
    pub(super) fn fits_an_image(&self, variables: usize, constant_size: usize) -> bool {
        const LARGEST_COUNT: usize = (1 << 28) - 1;
        let constants = self.constants.len() / constant_size.max(1);
        variables.max(constants).max(self.slots) < MOST_VALUES
            && self.words.len().max(self.constants.len()) <= LARGEST_COUNT
    }
}

/// The part of the formula that an instruction came from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    pub span: Span,
    pub note: Option<Note>,
}

/// Something unusual about an instruction. It fills its four bytes of an `Origin`, because the
/// processor stalls when it reads a whole `Origin` just after a narrower write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Note {
    /// The operands were swapped, so the accumulator holds the one that was written second.
    Swapped,
    /// This is the 0/0 that runs when none of the cases of a formula applies.
    NoCase,
    /// A jump to the next instruction, at which a trace reads the accumulator.
    Probe,
}

const UNPLACED: u32 = u32::MAX;

pub(super) fn emit(
    plan: &Plan,
    numbers: &dyn Numbers,
    target: Target,
    signs: &'static Signs,
) -> Code {
    let steps = &plan.steps;
    let argument_slots = steps.iter().filter_map(|step| match step.action {
        Action::Argument(place) => Some(usize::from(place) + 1),
        _ => None,
    });
    let first_cell = argument_slots.max().unwrap_or(0);
    let mut emitter = Emitter {
        plan,
        numbers,
        first_cell,
        target,
        code: Code {
            words: Vec::with_capacity(steps.len() + 1),
            constants: Vec::with_capacity(numbers.count().min(4096) * numbers.size()),
            slots: first_cell + plan.cell_count(),
            origins: Vec::with_capacity(steps.len() + 1),
            signs,
            assigns: false,
            calls_out: false,
        },
        places: vec![UNPLACED; steps.len() + numbers.count()],
        free_slots: Vec::new(),
        accumulator: Value::NONE,
        unpaired: None,
        open_jumps: Vec::new(),
        // A step takes at most seven words.
        far_jumps: steps.len() * 7 > 0xFFFF,
        origin: Origin::default(),
    };
    for (index, step) in steps.iter().enumerate() {
        emitter.step(index, step);
    }
    emitter.code
}

struct Emitter<'a> {
    plan: &'a Plan,
    numbers: &'a dyn Numbers,
    first_cell: usize,
    target: Target,
    code: Code,
    /// The slot of each step's value, and then the index of each constant in the image.
    places: Vec<u32>,
    free_slots: Vec<u32>,
    accumulator: Value,
    /// The last instruction, if another may still share its word.
    unpaired: Option<Instruction>,
    /// For each jump whose target is not known yet, its kind and the index of its word.
    open_jumps: Vec<(Op, usize)>,
    far_jumps: bool,
    origin: Origin,
}

impl Emitter<'_> {
    #[inline]
    fn step(&mut self, index: usize, step: &Step) {
        let (action, [first, second]) = oriented(step, self.accumulator);
        self.origin =
            Origin { span: step.span, note: (first != step.inputs[0]).then_some(Note::Swapped) };
        if first != self.accumulator && first != Value::NONE {
            self.access(Op::Load, first);
            self.accumulator = first;
        }
        match action {
            Action::Machine(op) => self.access(op, second),
            Action::NoCase => {
                self.origin.note = Some(Note::NoCase);
                self.access(Op::Divide, second);
            }
            Action::Power(2) if matches!(first, Value::Variable(_)) => {
                self.access(Op::Multiply, first)
            }
            Action::Power(exponent) => {
                self.write(Instruction { op: Op::Power, argument: exponent.into() })
            }
            Action::Apply(builtin) => {
                let operand = match builtin.arity() {
                    3 => Operand::new(Space::Slot, 0),
                    _ => self.operand(second),
                };
                self.write(Instruction::applying(builtin, operand));
            }
            Action::Argument(place) => {
                self.write(Instruction::new(Op::Store, Operand::new(Space::Slot, place.into())));
            }
            Action::Call { function, count } => {
                self.code.calls_out = true;
                self.write(Instruction::calling(Call { function, count, first_slot: 0 }));
            }
            Action::Assign => {
                self.code.assigns |= matches!(second, Value::Variable(_));
                self.access(Op::Store, second);
            }
            Action::If => self.jump(Op::JumpUnless),
            Action::Else => {
                let past_first_branch = self.open_jumps.pop();
                self.jump(Op::Jump);
                self.land(past_first_branch);
            }
            Action::EndIf => {
                let past_second_branch = self.open_jumps.pop();
                self.land(past_second_branch);
            }
            Action::Probe => {
                self.origin.note = Some(Note::Probe);
                self.write(Instruction { op: Op::Jump, argument: 0 });
            }
            Action::Copy => {}
        }
        if !matches!(action, Action::Argument(_) | Action::If | Action::Probe) {
            self.accumulator = Value::Step(index as u32);
        }
        self.release_inputs(index, step);
        if step.last_use != 0 && !self.only_read_next(index, step) {
            self.keep(index);
        }
    }

    fn only_read_next(&self, index: usize, step: &Step) -> bool {
        let value = Value::Step(index as u32);
        step.last_use as usize == index + 1
            && oriented(&self.plan.steps[index + 1], value).1[1] != value
    }

    fn keep(&mut self, index: usize) {
        self.places[index] = self.free_slots.pop().unwrap_or_else(|| {
            self.code.slots += 1;
            self.code.slots as u32 - 1
        });
        self.access(Op::Store, Value::Step(index as u32));
    }

    #[inline]
    fn release_inputs(&mut self, index: usize, step: &Step) {
        for input in step.inputs {
            if let Value::Step(source) = input
                && self.plan.steps[source as usize].last_use as usize == index
                && self.places[source as usize] != UNPLACED
            {
                self.free_slots
                    .push(std::mem::replace(&mut self.places[source as usize], UNPLACED));
            }
        }
    }

    #[inline]
    fn operand(&mut self, value: Value) -> Operand {
        match value {
            Value::Variable(index) => Operand::new(Space::Variable, index as usize),
            Value::Step(index) => Operand::new(Space::Slot, self.places[index as usize] as usize),
            Value::Cell(index) => Operand::new(Space::Slot, self.first_cell + index as usize),
            Value::Constant(index) => self.constant(index as usize),
            Value::Absent(_) => Operand(0),
        }
    }

    /// Returns the operand for a constant, and adds the constant to the image at its first use.
    fn constant(&mut self, index: usize) -> Operand {
        if self.target == Target::Host {
            return Operand::new(Space::Variable, index);
        }
        let place = &mut self.places[self.plan.steps.len() + index];
        if *place == UNPLACED {
            let (start, size) = (self.code.constants.len(), self.numbers.size());
            *place = (start / size.max(1)) as u32;
            self.code.constants.resize(start + size, 0);
            self.numbers.encode(Const(index as u32), &mut self.code.constants[start..]);
        }
        Operand::new(Space::Constant, *place as usize)
    }

    #[inline]
    fn access(&mut self, op: Op, value: Value) {
        let operand = self.operand(value);
        self.write(Instruction::new(op, operand));
    }

    #[inline(always)]
    fn write(&mut self, instruction: Instruction) {
        let pairs = instruction.pairs();
        if pairs && let Some(first) = self.unpaired {
            self.unpaired = None;
            let last = self.code.words.len() - 1;
            self.code.words[last] = first.paired_with(instruction);
            self.code.origins[last][1] = self.origin;
            return;
        }
        if instruction.needs_extension() {
            self.push_word(instruction.extension());
        }
        self.push_word(instruction.word());
        self.unpaired = pairs.then_some(instruction);
    }

    #[inline]
    fn push_word(&mut self, word: Word) {
        self.code.words.push(word);
        // Writing `[origin; 2]` would copy through the stack, which stalls the processor.
        let Origin { span, note } = self.origin;
        self.code.origins.push([Origin { span, note }, Origin { span, note }]);
    }

    fn jump(&mut self, op: Op) {
        self.write(Instruction { op, argument: if self.far_jumps { u32::MAX } else { 0 } });
        self.open_jumps.push((op, self.code.words.len() - 1));
    }

    fn land(&mut self, jump: Option<(Op, usize)>) {
        let Some((op, at)) = jump else { return };
        let jump = Instruction { op, argument: (self.code.words.len() - at - 1) as u32 };
        self.code.words[at] = jump.word();
        if self.far_jumps {
            self.code.words[at - 1] = jump.extension();
        }
        self.unpaired = None;
    }
}

/// Returns the step, with its operands swapped if that lets it start from the accumulator.
#[inline]
fn oriented(step: &Step, accumulator: Value) -> (Action, [Value; 2]) {
    let [first, second] = step.inputs;
    if let Action::Machine(op) = step.action
        && (second == accumulator && first != accumulator && second != Value::NONE)
        && let Some(mirrored) = op.mirrored()
    {
        return (Action::Machine(mirrored), [second, first]);
    }
    (step.action, step.inputs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_operand_that_is_allowed_survives_encoding() {
        let survives = |index| {
            let operand = Operand::new(Space::Slot, index);
            Instruction::applying(crate::vm::Builtin::MAX, operand).builtin().1 == operand
        };
        let fits = |slots| Code { slots, ..Code::default() }.fits_an_image(0, 8);
        assert!(fits(MOST_VALUES - 1) && survives(MOST_VALUES - 1));
        assert!(!fits(MOST_VALUES + 1) && !survives(MOST_VALUES));
    }
}
