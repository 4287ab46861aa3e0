//! The standard library's table, packed at compile time to a third of its size in flash.
//!
//! An entry is a head byte, a code byte, and the name. The head holds the name's length in its low
//! four bits, then the least number of arguments in two, and then two flags.

use super::standard::{LIBRARY, ONLY_CEXPR};
use crate::operation::{Constant, Entry, Operation};
use crate::vm::instruction::Op;
use crate::vm::{Arity, Builtin, Number};

const OPEN_ENDED: u8 = 0x40;
const BUILTIN: u8 = 0x80;

/// The operators, `if` and the constants, without the named math functions. In every table the
/// constants come first, so that the search for a variable's name can stop early.
pub(super) static ARITHMETIC: [u8; pack(LIBRARY, false, &mut [])] = table(LIBRARY, false);
pub(super) static ALL: [u8; pack(LIBRARY, true, &mut [])] = table(LIBRARY, true);
pub(super) static CEXPR: [u8; pack(ONLY_CEXPR, true, &mut [])] = table(ONLY_CEXPR, true);

/// The meaning of a table entry, in terms of the code that the compiler writes for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standard {
    Identity,
    Instruction(Op),
    Builtin(Builtin),
    If,
    Constant(Constant),
    /// A lazy operator, with the test to apply before its jump. Only a table with extensions has
    /// this variant or `Clamp`.
    Lazy(Op),
    Clamp,
}

impl Standard {
    pub(super) fn of(operation: Operation) -> Option<Self> {
        Some(match operation {
            Operation::Builtin(builtin) => Self::Builtin(builtin),
            Operation::Power => Self::Builtin(Builtin::POW),
            Operation::Identity => Self::Identity,
            Operation::If => Self::If,
            Operation::AndThen => Self::Lazy(Op::Truth),
            Operation::OrElse => Self::Lazy(Op::Not),
            _ => Self::Instruction(operation.opcode()?),
        })
    }

    pub(super) fn exists<T: Number>(self) -> bool {
        self != Self::Constant(Constant::ImaginaryUnit) || T::IMAGINARY_UNIT.is_some()
    }
}

#[inline]
pub(super) fn find(
    mut rest: &[u8],
    is_named: impl Fn(&[u8]) -> bool,
    arguments: usize,
) -> Option<Standard> {
    let (head, code) = loop {
        let (&[head, code], tail) = rest.split_first_chunk()?;
        let (known, tail) = tail.split_at_checked(usize::from(head & 15))?;
        let arity = Arity { least: head >> 4 & 3, open_ended: head & OPEN_ENDED != 0 };
        if is_named(known) && arity.accepts(arguments) {
            break (head, code);
        }
        if arguments == 0 && arity.least > 0 {
            return None;
        }
        rest = tail;
    };
    Some(match (arguments, code) {
        _ if head & BUILTIN != 0 => Standard::Builtin(Builtin(code)),
        (0, 0) => Standard::Constant(Constant::Pi),
        (0, 1) => Standard::Constant(Constant::E),
        (0, _) => Standard::Constant(Constant::ImaginaryUnit),
        _ => match Op::from_code(code)? {
            Op::Load => Standard::Identity,
            Op::Jump => Standard::If,
            Op::Store => Standard::Clamp,
            op => Standard::Instruction(op),
        },
    })
}

const fn table<const LENGTH: usize>(entries: &[Entry], with_math: bool) -> [u8; LENGTH] {
    let mut bytes = [0; LENGTH];
    pack(entries, with_math, &mut bytes);
    bytes
}

/// Returns the packed table's length, and also writes the table unless `bytes` is empty.
#[expect(clippy::indexing_slicing, clippy::panic, reason = "evaluated at compile time")]
const fn pack(entries: &[Entry], with_math: bool, bytes: &mut [u8]) -> usize {
    let (mut rest, mut length) = (entries, 0);
    while let [entry, tail @ ..] = rest {
        rest = tail;
        let is_function = matches!(entry.operation, Operation::Builtin(_) | Operation::Power);
        if !with_math && is_function && entry.name.len() > 1 {
            continue;
        }
        let (flag, code) = match entry.operation {
            Operation::Builtin(builtin) => (BUILTIN, builtin.0),
            Operation::Power => (BUILTIN, Builtin::POW.0),
            Operation::Identity => (0, Op::Load as u8),
            Operation::If => (0, Op::Jump as u8),
            Operation::Clamp => (0, Op::Store as u8),
            Operation::Constant(Constant::Pi) => (0, 0),
            Operation::Constant(Constant::E) => (0, 1),
            Operation::Constant(Constant::ImaginaryUnit) => (0, 2),
            operation => match operation.opcode() {
                Some(op) => (0, op as u8),
                None => panic!("the device's compiler lacks this operation"),
            },
        };
        let name = entry.name.as_bytes();
        assert!(name.len() < 16 && entry.arity.least < 4);
        if !bytes.is_empty() {
            let open_ended = if entry.arity.open_ended { OPEN_ENDED } else { 0 };
            bytes[length] = name.len() as u8 | entry.arity.least << 4 | open_ended | flag;
            bytes[length + 1] = code;
            bytes.split_at_mut(length + 2).1.split_at_mut(name.len()).0.copy_from_slice(name);
        }
        length += 2 + name.len();
    }
    length
}
