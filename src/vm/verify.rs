//! Checks every instruction at load time, so that a run can fail only with a fault in the formula.

use super::image::Sections;
use super::instruction::{EXTEND, Instruction, Operand, Shape, Space};
use super::{Bindings, LoadError, Number};

/// Returns how many scratch slots the code uses.
pub(super) fn verify<T: Number, C>(
    image: &Sections<'_>,
    bindings: &dyn Bindings<T, C>,
) -> Result<usize, LoadError> {
    let mut verifier = Verifier { image, bindings, slots: 0 };
    let mut offset = 0;
    while offset / 2 < image.code.len() {
        let invalid = LoadError::Instruction(offset as u32);
        let (instruction, next) = Instruction::decode(image.code, offset).ok_or(invalid)?;
        if !verifier.allows(instruction, next)? {
            return Err(invalid);
        }
        offset = next;
    }
    Ok(verifier.slots)
}

struct Verifier<'a, T, C> {
    image: &'a Sections<'a>,
    bindings: &'a dyn Bindings<T, C>,
    slots: usize,
}

impl<T: Number, C> Verifier<'_, T, C> {
    fn allows(&mut self, instruction: Instruction, next: usize) -> Result<bool, LoadError> {
        let operand = instruction.operand();
        Ok(match instruction.op.shape() {
            Shape::Bare => instruction.argument == 0,
            Shape::Read => self.exists(operand) && (T::ORDERED || !instruction.op.needs_order()),
            Shape::Write => self.exists(operand) && operand.space() != Some(Space::Constant),
            Shape::Exponent => (2..=8).contains(&instruction.argument),
            Shape::Distance => {
                // A jump lands on a word or at the end, and never between a word and its extension.
                let words = usize::try_from(instruction.argument).unwrap_or(usize::MAX);
                let before_target = self.image.code.get((next / 2 - 1).saturating_add(words));
                before_target.is_some_and(|&[opcode, ..]| opcode != EXTEND)
            }
            Shape::Builtin => {
                let (builtin, operand) = instruction.builtin();
                self.bindings.routine(builtin).ok_or(LoadError::Missing(builtin))?;
                match builtin.arity() {
                    1 => operand.0 == 0,
                    2 => self.exists(operand),
                    _ => self.exists(operand.following()),
                }
            }
            Shape::Call => {
                let call = instruction.call();
                let index = usize::from(call.function);
                self.slots = self.slots.max(call.slots().end);
                index < self.image.functions
                    && (self.bindings.function(index))
                        .is_some_and(|function| function.arity.accepts(call.count.into()))
            }
        })
    }

    fn exists(&mut self, operand: Operand) -> bool {
        let index = operand.index();
        match operand.space() {
            Some(Space::Variable) => index < self.image.variables,
            Some(Space::Constant) => index < self.image.constants.len() / T::SIZE.max(1),
            Some(Space::Slot) => {
                self.slots = self.slots.max(index.saturating_add(1));
                // This stops a small image from demanding much scratch space. The margin is for the
                // on-device compiler, which numbers slots by stack position, and so skips the
                // positions of constants.
                index / 2 < self.image.code.len() + 0x4000
            }
            None => false,
        }
    }
}
