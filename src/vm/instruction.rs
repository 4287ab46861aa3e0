//! The instruction set, described once for the encoder, verifier, machines and disassembler.
//!
//! Code is a sequence of three-byte words:
//!
//! ```text
//! 00aaabbb  operand  operand     two of the first eight operations
//! 01oooooo  low      high        one operation, with a 16-bit argument
//! 11111111  low      high        the upper 16 bits of the next word's argument
//! ```
//!
//! An instruction's *offset* is twice its word's index, plus one for the second of a pair.

use super::Builtin;

pub(crate) type Word = [u8; 3];

/// The first opcode that is not a pair.
pub(crate) const SINGLE: u8 = 0x40;
pub(crate) const EXTEND: u8 = 0xFF;

/// What an instruction's argument means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The argument is unused, and must be zero.
    Bare,
    /// An [`Operand`] to read.
    Read,
    /// An [`Operand`] to write, which cannot be a constant.
    Write,
    /// A whole exponent from 2 to 8.
    Exponent,
    /// How many words to skip.
    Distance,
    /// See [`Instruction::builtin`].
    Builtin,
    /// See [`Instruction::call`].
    Call,
}

macro_rules! operations {
    ($($code:literal $op:ident $mnemonic:literal $shape:ident,)*) => {
        /// An operation on the accumulator. The `semantics` module defines those that compute a
        /// value.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Op {
            $($op = $code,)*
        }

        impl Op {
            #[inline(always)]
            pub(crate) const fn from_code(code: u8) -> Option<Self> {
                match code {
                    $($code => Some(Self::$op),)*
                    _ => None,
                }
            }

            pub(crate) const fn shape(self) -> Shape {
                match self {
                    $(Self::$op => Shape::$shape,)*
                }
            }

            #[cfg(feature = "std")]
            pub(crate) const fn mnemonic(self) -> &'static str {
                match self {
                    $(Self::$op => $mnemonic,)*
                }
            }
        }
    };
}

// These numbers are part of the image format.
operations! {
    0 Load "load" Read,
    1 Store "store" Write,
    2 Add "add" Read,
    3 Subtract "sub" Read,
    4 Multiply "mul" Read,
    5 Divide "div" Read,
    6 SubtractFrom "rsub" Read,
    7 DivideInto "rdiv" Read,
    8 Less "lt" Read,
    9 LessOrEqual "le" Read,
    10 Greater "gt" Read,
    11 GreaterOrEqual "ge" Read,
    12 Equal "eq" Read,
    13 NotEqual "ne" Read,
    14 And "and" Read,
    15 Or "or" Read,
    16 Xor "xor" Read,
    17 Negate "neg" Bare,
    18 Not "not" Bare,
    19 Truth "bool" Bare,
    20 Power "powi" Exponent,
    21 Apply "apply" Builtin,
    22 Call "call" Call,
    23 Jump "jump" Distance,
    24 JumpUnless "unless" Distance,
}

impl Op {
    /// Returns true for the first eight operations, any two of which can share a word.
    #[inline(always)]
    pub(crate) fn pairs(self) -> bool {
        (self as u8) < 8
    }

    #[cfg(feature = "std")]
    pub(crate) fn compares(self) -> bool {
        self.needs_order() || matches!(self, Self::Equal | Self::NotEqual)
    }

    pub(crate) fn needs_order(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual)
    }
}

/// Where a value lives: the low two bits give the [`Space`], and the rest the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operand(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Variable = 0,
    Constant = 1,
    Slot = 2,
}

impl Operand {
    #[inline(always)]
    pub(crate) fn space(self) -> Option<Space> {
        match self.0 & 3 {
            0 => Some(Space::Variable),
            1 => Some(Space::Constant),
            2 => Some(Space::Slot),
            _ => None,
        }
    }

    /// Tests a single bit, as `is_slot` does. That is enough because verified code has no invalid
    /// space.
    #[inline(always)]
    pub(super) fn is_constant(self) -> bool {
        self.0 & Space::Constant as u32 != 0
    }

    #[inline(always)]
    pub(super) fn is_slot(self) -> bool {
        self.0 & Space::Slot as u32 != 0
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        // Saturating keeps an index out of range on 16-bit targets.
        usize::try_from(self.0 >> 2).unwrap_or(usize::MAX)
    }

    /// Returns the operand with the next index in the same space.
    pub(crate) fn following(self) -> Self {
        Self(self.0.wrapping_add(4))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub op: Op,
    pub argument: u32,
}

/// A call to one of the caller's functions, whose arguments lie in consecutive slots.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub function: u8,
    pub count: u8,
    pub first_slot: u16,
}

impl Call {
    pub(crate) fn slots(self) -> core::ops::Range<usize> {
        let first = usize::from(self.first_slot);
        first..first.saturating_add(usize::from(self.count))
    }
}

impl Instruction {
    /// Returns the instruction at `offset` and the offset of the next, or `None` if there is no
    /// valid instruction at `offset`.
    #[inline(always)]
    pub(crate) fn decode(code: &[Word], offset: usize) -> Option<(Self, usize)> {
        let length = match *code.get(offset / 2)? {
            [..SINGLE, ..] => 1,
            [EXTEND, ..] => 4,
            _ => 2,
        };
        Some((Self::at(code, offset)?, offset + length))
    }

    #[inline]
    fn at(code: &[Word], offset: usize) -> Option<Self> {
        let [mut opcode, low, high] = *code.get(offset / 2)?;
        let mut argument = u32::from(u16::from_le_bytes([low, high]));
        if opcode == EXTEND {
            let [extended, low, high] = *code.get(offset / 2 + 1)?;
            argument = argument << 16 | u32::from(u16::from_le_bytes([low, high]));
            opcode = extended.wrapping_sub(SINGLE);
        } else if opcode >= SINGLE {
            opcode -= SINGLE;
        } else if offset.is_multiple_of(2) {
            (opcode, argument) = (opcode >> 3, argument & 0xFF);
        } else {
            (opcode, argument) = (opcode & 7, argument >> 8);
        }
        Some(Self { op: Op::from_code(opcode)?, argument })
    }

    pub(crate) fn operand(self) -> Operand {
        Operand(self.argument)
    }

    pub(crate) fn assigns(self) -> bool {
        self.op == Op::Store && self.operand().space() == Some(Space::Variable)
    }

    /// Decodes the function and operand of an `Apply`. The function's first argument is the
    /// accumulator, its second is the operand, and its third is the value after the operand.
    pub(crate) fn builtin(self) -> (Builtin, Operand) {
        (Builtin(self.argument as u8), Operand(self.argument >> 8))
    }

    pub(crate) fn call(self) -> Call {
        let [function, count, ..] = self.argument.to_le_bytes();
        Call { function, count, first_slot: (self.argument >> 16) as u16 }
    }

    /// Returns the target of a verified jump, given the offset of the instruction after it.
    pub(crate) fn target(self, next: usize) -> usize {
        next.wrapping_add((self.argument as usize).wrapping_mul(2))
    }
}

/// Matches on a pair's opcode, with `$first` and `$second` as constants in each of the 64 arms, so
/// that one dispatch does two operations. Further arms may follow the body.
macro_rules! match_pair {
    ($opcode:expr, |$first:ident, $second:ident| $body:expr, $($rest:tt)*) => {
        $crate::vm::instruction::match_pair!(
            @arms $opcode, $first, $second, $body, [$($rest)*],
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31
            32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59
            60 61 62 63
        )
    };
    (@arms $opcode:expr, $first:ident, $second:ident, $body:expr, [$($rest:tt)*], $($pair:literal)*) => {
        match $opcode {
            $($pair => {
                let ($first, $second) = const { $crate::vm::instruction::pair($pair) };
                $body
            })*
            $($rest)*
        }
    };
}
pub(crate) use match_pair;

/// Returns the two operations that a pair's opcode encodes.
#[inline(always)]
pub(crate) const fn pair(opcode: u8) -> (Op, Op) {
    match (Op::from_code(opcode >> 3 & 7), Op::from_code(opcode & 7)) {
        (Some(first), Some(second)) => (first, second),
        _ => (Op::Load, Op::Load),
    }
}
