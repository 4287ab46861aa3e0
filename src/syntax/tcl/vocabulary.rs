//! Tcl's math functions.

use crate::ir::Vocabulary;
use crate::operation::{Entry, Operation, TclOperation};
use crate::vm::Builtin as B;
use crate::vm::instruction::Op;

pub(in crate::syntax) static VOCABULARY: Vocabulary =
    Vocabulary { tables: &[FUNCTIONS], constants_yield: true, is_tcl: true };

const FUNCTIONS: &[Entry] = &[
    Entry::new("bool", 1, Operation::Machine(Op::Truth)),
    Entry::new("rand", 0, Operation::Tcl(TclOperation::Random)),
    Entry::new("srand", 1, Operation::Tcl(TclOperation::Seed)),
    Entry::builtin("int", B::WIDE),
    Entry::builtin("log", B::LN),
    Entry::builtin("pow", B::FLOAT_POW),
    Entry::plain(B::MIN).folding(1),
    Entry::plain(B::MAX).folding(1),
    Entry::plain(B::ABS),
    Entry::plain(B::DOUBLE),
    Entry::plain(B::ENTIER),
    Entry::plain(B::WIDE),
    Entry::plain(B::ROUND),
    Entry::plain(B::FLOOR),
    Entry::plain(B::CEIL),
    Entry::plain(B::FMOD),
    Entry::plain(B::SQRT),
    Entry::plain(B::ISQRT),
    Entry::plain(B::HYPOT),
    Entry::plain(B::EXP),
    Entry::plain(B::LOG10),
    Entry::plain(B::SIN),
    Entry::plain(B::COS),
    Entry::plain(B::TAN),
    Entry::plain(B::ASIN),
    Entry::plain(B::ACOS),
    Entry::plain(B::ATAN),
    Entry::plain(B::ATAN2),
    Entry::plain(B::SINH),
    Entry::plain(B::COSH),
    Entry::plain(B::TANH),
];
