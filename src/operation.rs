//! What an operator or a standard function does, whatever a language calls it.

#![cfg_attr(not(feature = "std"), expect(dead_code, reason = "EmExpr uses only some"))]

use crate::vm::instruction::Op;
use crate::vm::{Arity, Builtin, Decimal, Number};

/// What a node computes from its operands, which are `x`, `y` and `z` below.
///
/// A test gives 1 or 0, and any value but zero counts as true. Operands are evaluated from left to
/// right; all of them, unless the operation says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// `+x`, which is `x`.
    Identity,
    /// `-x`.
    Negate,
    /// `x + y`.
    Add,
    /// `x - y`.
    Subtract,
    /// `x * y`.
    Multiply,
    /// `x * y`, drawn with no sign where that is clear. A view shows it as `Multiply`.
    Juxtapose,
    /// `x / y`.
    Divide,
    /// xʸ. If `y` is a whole literal from 2 to 8, this is repeated multiplication, whose last digit
    /// may differ from that of [`Builtin::POW`].
    Power,
    /// `x / 100`.
    Percent,
    /// `x < y`.
    Less,
    /// `x <= y`.
    LessOrEqual,
    /// `x > y`.
    Greater,
    /// `x >= y`.
    GreaterOrEqual,
    /// `x == y`.
    Equal,
    /// `x != y`.
    NotEqual,
    /// Whether `x` is true.
    Truth,
    /// Whether `x` is false.
    Not,
    /// Whether both are true.
    And,
    /// Whether either is true.
    Or,
    /// Whether exactly one is true.
    Xor,
    /// Like `And`, but `y` is evaluated only if `x` is true.
    AndThen,
    /// Like `Or`, but `y` is evaluated only if `x` is false.
    OrElse,
    /// `y` if `x` is true, and else `z`. The other is not evaluated.
    If,
    /// What cases give when none of them applies: 0/0. It has no operands.
    NoCase,
    /// `min(max(x, y), z)`.
    Clamp,
    /// The mean of one or more operands. A view shows it as their sum, divided by their count.
    Mean,
    /// A built-in function.
    Builtin(Builtin),
    /// A constant. It has no operands.
    Constant(Constant),
    /// What only Tcl has, and only on a host.
    Host(HostOperation),
}

impl Operation {
    /// How many operands it takes.
    pub const fn arity(self) -> Arity {
        use Operation::*;
        Arity::exactly(match self {
            NoCase | Constant(_) | Host(HostOperation::Random) => 0,
            Identity | Negate | Percent | Truth | Not => 1,
            Host(HostOperation::Variable | HostOperation::Seed) => 1,
            If | Clamp => 3,
            Builtin(builtin) => builtin.arity() as u8,
            Mean | Host(HostOperation::Command | HostOperation::Join) => return Arity::at_least(1),
            _ => 2,
        })
    }

    /// Whether some of its operands may not be evaluated.
    pub(crate) fn is_lazy(self) -> bool {
        matches!(self, Self::If | Self::AndThen | Self::OrElse)
    }

    pub(crate) fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Builtin(Builtin::MOD | Builtin::FMOD))
    }

    pub(crate) fn compares(self) -> bool {
        use Operation::*;
        matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
    }

    pub(crate) fn is_bitwise(self) -> bool {
        use Builtin as B;
        matches!(
            self,
            Self::Builtin(
                B::BIT_AND | B::BIT_OR | B::BIT_XOR | B::BIT_NOT | B::SHIFT_LEFT | B::SHIFT_RIGHT
            )
        )
    }
}

macro_rules! same_name_as_opcode {
    ($($name:ident)*) => {
        impl Operation {
            /// The instruction that does it, if a single one does.
            #[cfg_attr(optimise_for_size, inline(never))]
            pub(crate) const fn opcode(self) -> Option<Op> {
                match self {
                    $(Self::$name => Some(Op::$name),)*
                    Self::Juxtapose => Some(Op::Multiply),
                    _ => None,
                }
            }

            pub(crate) fn of_opcode(op: Op) -> Option<Self> {
                match op {
                    $(Op::$name => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

same_name_as_opcode! {
    Negate Add Subtract Multiply Divide Less LessOrEqual Greater GreaterOrEqual Equal NotEqual
    Truth Not And Or Xor
}

/// An operation on Tcl's strings, or one that asks the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HostOperation {
    /// The value of the variable that `x` names.
    Variable,
    /// The element `y` of the array that `x` names.
    Element,
    /// Runs the command `x` on the other operands.
    Command,
    /// All operands as one string.
    Join,
    /// `x eq y`.
    SameText,
    /// `x ne y`.
    OtherText,
    /// `x in y`.
    InList,
    /// `x ni y`.
    NotInList,
    /// `rand()`.
    Random,
    /// `srand(x)`.
    Seed,
}

impl HostOperation {
    /// Compiled code calls each by its place here.
    pub(crate) const ALL: [Self; 10] = {
        use HostOperation::*;
        [Variable, Element, Command, Join, SameText, OtherText, InList, NotInList, Random, Seed]
    };

    pub(crate) fn name(self) -> &'static str {
        ["$", "$element", "[command]", "\"join\"", "eq", "ne", "in", "ni", "rand", "srand"]
            [self as usize]
    }
}

/// A mathematical constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// π.
    Pi,
    /// 2π.
    Tau,
    /// The base of natural logarithms.
    E,
    /// The square root of −1, which only complex numbers have.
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

    /// Lets a function of two arguments take any number from `least` up, by folding from the left.
    pub(crate) const fn folding(mut self, least: u8) -> Self {
        self.arity = Arity::at_least(least);
        self
    }
}
