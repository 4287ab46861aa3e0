//! A language's standard functions and constants.

use crate::operation::{Constant, Entry, Operation};
use crate::vm::Builtin as B;

#[derive(Debug)]
pub(crate) struct Vocabulary {
    /// Earlier tables take precedence.
    pub tables: &'static [&'static [Entry]],
    /// Whether a variable hides a constant of its name. Otherwise the name is ambiguous.
    pub constants_yield: bool,
    /// In Tcl a power is never multiplication, and a variable is never a function.
    pub is_tcl: bool,
}

impl Vocabulary {
    /// The vocabulary of MEP, and of the notations when they are read as programs.
    pub(crate) fn calculator(degrees: bool) -> &'static Self {
        static RADIANS: Vocabulary =
            Vocabulary { tables: &[CALCULATOR], constants_yield: true, is_tcl: false };
        static DEGREES: Vocabulary =
            Vocabulary { tables: &[IN_DEGREES, CALCULATOR], constants_yield: true, is_tcl: false };
        if degrees { &DEGREES } else { &RADIANS }
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &'static Entry> + use<> {
        self.tables.iter().copied().flatten()
    }

    pub(crate) fn find(&self, name: &str, arguments: usize) -> Option<Operation> {
        let entry =
            self.entries().find(|entry| entry.name == name && entry.arity.accepts(arguments));
        entry.map(|entry| entry.operation)
    }

    /// Whether the name is a function that takes arguments.
    pub(crate) fn is_function(&self, name: &str) -> bool {
        self.entries().any(|entry| entry.name == name && entry.arity.least > 0)
    }
}

const IN_DEGREES: &[Entry] = &[
    Entry::builtin("sin", B::SIND),
    Entry::builtin("cos", B::COSD),
    Entry::builtin("tan", B::TAND),
    Entry::builtin("asin", B::ASIND),
    Entry::builtin("acos", B::ACOSD),
    Entry::builtin("atan", B::ATAND),
    Entry::builtin("atan2", B::ATAN2D),
];

const CALCULATOR: &[Entry] = &[
    Entry::constant("pi", Constant::Pi),
    Entry::constant("π", Constant::Pi),
    Entry::constant("tau", Constant::Tau),
    Entry::constant("e", Constant::E),
    Entry::constant("i", Constant::ImaginaryUnit),
    Entry::new("if", 3, Operation::If),
    Entry::new("clamp", 3, Operation::Clamp),
    Entry::builtin("log", B::LOG10),
    Entry::plain(B::MIN).folding(1),
    Entry::plain(B::MAX).folding(1),
    Entry::plain(B::GCD).folding(2),
    Entry::plain(B::LCM).folding(2),
    Entry::plain(B::HYPOT).folding(2),
    Entry::plain(B::SQRT),
    Entry::plain(B::CBRT),
    Entry::plain(B::ROOT),
    Entry::plain(B::POW),
    Entry::plain(B::EXP),
    Entry::plain(B::LN),
    Entry::plain(B::LOG2),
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
    Entry::plain(B::ASINH),
    Entry::plain(B::ACOSH),
    Entry::plain(B::ATANH),
    Entry::plain(B::ABS),
    Entry::plain(B::SIGN),
    Entry::plain(B::FLOOR),
    Entry::plain(B::CEIL),
    Entry::plain(B::ROUND),
    Entry::plain(B::TRUNC),
    Entry::plain(B::NCR),
    Entry::plain(B::NPR),
];
