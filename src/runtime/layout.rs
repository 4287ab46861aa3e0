//! One row of places for a program's variables, constants and slots, in that order.

use super::Program;
use crate::vm::Number;
use crate::vm::instruction::{Operand, Space};

/// Where each kind of value starts.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub constants: usize,
    pub slots: usize,
    /// One more place, for a step that lacks an operand or has nothing to store.
    pub spare: usize,
}

impl Layout {
    pub(super) fn of<T: Number>(program: &Program<T>) -> Self {
        let constants = program.host.variables.len();
        let slots = constants + program.constants().len();
        Self { constants, slots, spare: slots + program.code.slots }
    }

    pub(super) fn place(self, operand: Operand) -> usize {
        operand.index()
            + match operand.space() {
                Some(Space::Variable) => 0,
                Some(Space::Constant) => self.constants,
                _ => self.slots,
            }
    }
}
