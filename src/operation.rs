//! What an operator or a standard function does, whatever a language calls it.

#![cfg_attr(not(feature = "std"), expect(dead_code, reason = "EmExpr uses only some"))]

use crate::vm::instruction::Op;
use crate::vm::{Arity, Builtin, Decimal, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    /// Gives its operand.
    Identity,
    /// One instruction. With more than two operands, it folds from the left.
    Machine(Op),
    /// A built-in function. One of two arguments folds from the left, if given more or fewer.
    Builtin(Builtin),
    /// Evaluates a condition, and then one of two branches.
    If,
    Constant(Constant),
    /// A product with no sign between its factors.
    Juxtapose,
    /// Divides by a hundred.
    Percent,
    /// `min(max(x, low), high)`.
    Clamp,
    /// What cases give when none of them applies: 0/0.
    NoCase,
    /// 1 or 0, and the second operand is evaluated only if the first does not decide.
    AndThen,
    OrElse,
    Tcl(TclOperation),
}

/// What Tcl does by a call on the host. Each one's number is its function's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TclOperation {
    Variable,
    /// An array's name, and an index.
    Element,
    Command,
    /// The parts of a string.
    Join,
    SameText,
    OtherText,
    InList,
    NotInList,
    Random,
    Seed,
}

impl TclOperation {
    pub(crate) const ALL: [Self; 10] = {
        use TclOperation::*;
        [Variable, Element, Command, Join, SameText, OtherText, InList, NotInList, Random, Seed]
    };

    /// No formula can write those that start with a sign as a function's name.
    pub(crate) fn name(self) -> &'static str {
        ["$", "$element", "[command]", "\"join\"", "eq", "ne", "in", "ni", "rand", "srand"]
            [self as usize]
    }
}

impl Operation {
    /// `i` is an ordinary name in the types that have no use for it.
    pub(crate) fn exists<T: Number>(self) -> bool {
        self != Self::Constant(Constant::ImaginaryUnit) || T::IMAGINARY_UNIT.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constant {
    Pi,
    Tau,
    E,
    ImaginaryUnit,
}

impl Constant {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Pi => "pi",
            Self::Tau => "tau",
            Self::E => "e",
            Self::ImaginaryUnit => "i",
        }
    }

    /// `None` if the type cannot hold it. `read` is the compiler's way with a literal.
    pub(crate) fn value<T: Number>(self, read: impl FnOnce(Decimal) -> Option<T>) -> Option<T> {
        let digits = match self {
            Self::Pi => 3_141_592_653_589_793_238,
            Self::Tau => 6_283_185_307_179_586_477,
            Self::E => 2_718_281_828_459_045_235,
            Self::ImaginaryUnit => return T::IMAGINARY_UNIT,
        };
        read(Decimal::new(digits, -18))
    }
}

/// A name in a language's standard library.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub name: &'static str,
    pub arity: Arity,
    pub operation: Operation,
}

impl Entry {
    pub(crate) const fn new(name: &'static str, count: u8, operation: Operation) -> Self {
        Self { name, arity: Arity::exactly(count), operation }
    }

    pub(crate) const fn builtin(name: &'static str, builtin: Builtin) -> Self {
        Self::new(name, builtin.arity() as u8, Operation::Builtin(builtin))
    }

    /// A built-in function under its own name.
    pub(crate) const fn plain(builtin: Builtin) -> Self {
        Self::builtin(builtin.name(), builtin)
    }

    pub(crate) const fn constant(name: &'static str, constant: Constant) -> Self {
        Self::new(name, 0, Operation::Constant(constant))
    }

    /// Lets it take any number of arguments from `least` up.
    pub(crate) const fn folding(mut self, least: u8) -> Self {
        self.arity = Arity::at_least(least);
        self
    }
}
