//! Encodes instructions as words, for both the host compiler and the on-device compiler.

use super::Builtin;
use super::instruction::{Call, EXTEND, Instruction, Op, Operand, SINGLE, Space, Word};

impl Operand {
    pub(crate) fn new(space: Space, index: usize) -> Self {
        Self((index as u32) << 2 | space as u32)
    }
}

impl Op {
    /// Returns the operation that has the same result when the accumulator and operand are swapped.
    pub(crate) fn mirrored(self) -> Option<Self> {
        Some(match self {
            Self::Subtract => Self::SubtractFrom,
            Self::Divide => Self::DivideInto,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Add | Self::Multiply | Self::Equal | Self::NotEqual => self,
            Self::And | Self::Or | Self::Xor => self,
            _ => return None,
        })
    }
}

impl Instruction {
    pub(crate) fn new(op: Op, operand: Operand) -> Self {
        Self { op, argument: operand.0 }
    }

    pub(crate) fn applying(builtin: Builtin, operand: Operand) -> Self {
        Self { op: Op::Apply, argument: operand.0 << 8 | u32::from(builtin.0) }
    }

    /// Sets the operand of an instruction that was created with an operand of zero.
    pub(crate) fn with_operand(mut self, operand: Operand) -> Self {
        self.argument |= if self.op == Op::Apply { operand.0 << 8 } else { operand.0 };
        self
    }

    pub(crate) fn calling(call: Call) -> Self {
        let [low, high] = call.first_slot.to_le_bytes();
        Self { op: Op::Call, argument: u32::from_le_bytes([call.function, call.count, low, high]) }
    }

    /// Encodes the instruction as an unpaired word, with the lower 16 bits of its argument.
    pub(crate) fn word(self) -> Word {
        let [low, high, ..] = self.argument.to_le_bytes();
        [SINGLE + self.op as u8, low, high]
    }

    pub(crate) fn needs_extension(self) -> bool {
        self.argument > 0xFFFF
    }

    /// Returns the prefix word that holds the upper 16 bits of the argument.
    pub(crate) fn extension(self) -> Word {
        let [.., low, high] = self.argument.to_le_bytes();
        [EXTEND, low, high]
    }

    /// Returns true if the instruction can share a word with another.
    pub(crate) fn pairs(self) -> bool {
        self.op.pairs() && self.argument <= 0xFF
    }

    /// Encodes two instructions in one word. [`pairs`](Self::pairs) must be true for both.
    pub(crate) fn paired_with(self, second: Self) -> Word {
        [(self.op as u8) << 3 | second.op as u8, self.argument as u8, second.argument as u8]
    }
}
