//! Iterators over instructions and their operands, which only the host needs.

use crate::vm::instruction::{Instruction, Operand, Shape, Space, Word};

impl Instruction {
    /// Iterates over the instructions, with their offsets.
    pub(crate) fn each(code: &[Word]) -> impl Iterator<Item = (usize, Self)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (instruction, after) = Self::decode(code, next)?;
            Some((std::mem::replace(&mut next, after), instruction))
        })
    }

    /// Returns the operands that the instruction reads or writes, not counting the accumulator.
    pub(crate) fn operands(self) -> impl Iterator<Item = Operand> {
        let (first, count) = match self.op.shape() {
            Shape::Read | Shape::Write => (self.operand(), 1),
            Shape::Builtin => (self.builtin().1, self.builtin().0.arity() - 1),
            Shape::Call => {
                (Operand::new(Space::Slot, self.call().slots().start), self.call().slots().len())
            }
            Shape::Bare | Shape::Exponent | Shape::Distance => (Operand(0), 0),
        };
        std::iter::successors(Some(first), |operand| Some(operand.following())).take(count)
    }

    pub(super) fn operands_in(self, space: Space) -> impl Iterator<Item = Operand> {
        self.operands().filter(move |operand| operand.space() == Some(space))
    }
}
