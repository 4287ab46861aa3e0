//! Tcl's math functions, and its rules for names and numbers.

use crate::ir::{Literals, Signs, Vocabulary};
use crate::operation::{Entry, HostOperation, Operation};
use crate::vm::Builtin as B;

pub(in crate::syntax) static VOCABULARY: Vocabulary = Vocabulary {
    tables: &[FUNCTIONS],
    specialist: &[],
    literals: Literals::Tcl,
    signs: &Signs {
        variable: "$",
        power: "**",
        modulo: "%",
        conditional: "?:",
        and: "&&",
        or: "||",
    },
    bare_names_call: false,
    has_typed_numbers: true,
    has_reciprocals: false,
    ..Vocabulary::MEP
};

const FUNCTIONS: &[Entry] = &[
    Entry::new("bool", 1, Operation::Truth),
    Entry::new("rand", 0, Operation::Host(HostOperation::Random)),
    Entry::new("srand", 1, Operation::Host(HostOperation::Seed)),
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
