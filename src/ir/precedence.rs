//! The operators of notation, with the precedence that a reader assumes for each.
//!
//! `typeset` uses this table to add brackets, and `interpret` uses it to parse.

use super::Class;
use crate::operation::{HostOperation, Operation};
use crate::vm::Builtin as B;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    /// The level of cases and statements.
    Loosest,
    Bitwise,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Signed,
    /// A fraction, a root, a power or a factorial. It is one factor, but needs brackets as the base
    /// of a power.
    Compound,
    Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Debug)]
pub(crate) struct Operator {
    pub(super) operation: Operation,
    pub(super) fixity: Fixity,
    pub(super) level: Level,
    pub(super) class: Class,
    /// The sign that is drawn.
    pub(super) glyph: &'static str,
    /// The signs that are read as this operation.
    read_from: &'static [&'static str],
}

#[rustfmt::skip]
static OPERATORS: &[Operator] = {
    use Class::{Binary, Relation, Word};
    use Fixity::{Infix, Postfix, Prefix};
    use Operation::*;

    const fn row(
        operation: Operation, fixity: Fixity, level: Level, class: Class,
        glyph: &'static str, read_from: &'static [&'static str],
    ) -> Operator {
        Operator { operation, fixity, level, class, glyph, read_from }
    }

    &[
        row(Add,                            Infix,   Level::Sum,        Binary,         "+",   &["+"]),
        row(Subtract,                       Infix,   Level::Sum,        Binary,         "−",   &["−"]),
        row(Multiply,                       Infix,   Level::Product,    Binary,         "⋅",   &["⋅", "×", "∗"]),
        row(Juxtapose,                      Infix,   Level::Product,    Binary,         "⋅",   &[]),
        row(Divide,                         Infix,   Level::Product,    Binary,         "/",   &["/", "÷"]),
        row(Builtin(B::MOD),                Infix,   Level::Product,    Word,           "mod", &["mod"]),
        row(Builtin(B::FMOD),               Infix,   Level::Product,    Word,           "rem", &[]),
        row(Identity,                       Prefix,  Level::Signed,     Binary,         "+",   &[]),
        row(Builtin(B::NUMERIC),            Prefix,  Level::Signed,     Binary,         "+",   &[]),
        row(Negate,                         Prefix,  Level::Signed,     Binary,         "−",   &[]),
        row(Builtin(B::BIT_NOT),            Prefix,  Level::Signed,     Class::Prefix,  "∼",   &[]),
        row(Builtin(B::FACTORIAL),          Postfix, Level::Compound,   Class::Postfix, "!",   &["!"]),
        row(Percent,                        Postfix, Level::Compound,   Class::Postfix, "%",   &["%"]),
        row(Less,                           Infix,   Level::Comparison, Relation,       "<",   &["<"]),
        row(LessOrEqual,                    Infix,   Level::Comparison, Relation,       "≤",   &["≤"]),
        row(Greater,                        Infix,   Level::Comparison, Relation,       ">",   &[">"]),
        row(GreaterOrEqual,                 Infix,   Level::Comparison, Relation,       "≥",   &["≥"]),
        row(Equal,                          Infix,   Level::Comparison, Relation,       "=",   &["="]),
        row(NotEqual,                       Infix,   Level::Comparison, Relation,       "≠",   &["≠"]),
        row(Host(HostOperation::SameText),  Infix,   Level::Comparison, Word,           "eq",  &[]),
        row(Host(HostOperation::OtherText), Infix,   Level::Comparison, Word,           "ne",  &[]),
        row(Host(HostOperation::InList),    Infix,   Level::Comparison, Relation,       "∈",   &[]),
        row(Host(HostOperation::NotInList), Infix,   Level::Comparison, Relation,       "∉",   &[]),
        row(Not,                            Prefix,  Level::Not,        Class::Prefix,  "¬",   &["¬"]),
        row(And,                            Infix,   Level::And,        Binary,         "∧",   &["∧", "and"]),
        row(AndThen,                        Infix,   Level::And,        Binary,         "∧",   &[]),
        row(Or,                             Infix,   Level::Or,         Binary,         "∨",   &["∨", "or"]),
        row(OrElse,                         Infix,   Level::Or,         Binary,         "∨",   &[]),
        row(Xor,                            Infix,   Level::Or,         Binary,         "⊕",   &[]),
        row(Builtin(B::BIT_AND),            Infix,   Level::Bitwise,    Binary,         "&",   &[]),
        row(Builtin(B::BIT_OR),             Infix,   Level::Bitwise,    Relation,       "∣",   &[]),
        row(Builtin(B::BIT_XOR),            Infix,   Level::Bitwise,    Word,           "xor", &[]),
        row(Builtin(B::SHIFT_LEFT),         Infix,   Level::Bitwise,    Relation,       "≪",   &[]),
        row(Builtin(B::SHIFT_RIGHT),        Infix,   Level::Bitwise,    Relation,       "≫",   &[]),
    ]
};

impl Operator {
    pub(super) fn of(operation: Operation) -> Option<&'static Self> {
        OPERATORS.iter().find(|operator| operator.operation == operation)
    }

    pub(super) fn read(glyph: &str) -> Option<&'static Self> {
        OPERATORS.iter().find(|operator| operator.read_from.contains(&glyph))
    }

    /// Returns the loosest levels that an infix operator's left and right operands can have without
    /// brackets.
    pub(super) fn operand_levels(&self) -> [Level; 2] {
        match self.level {
            Level::Or => [Level::Or, Level::And],
            Level::And => [Level::And, Level::Not],
            Level::Comparison => [Level::Sum, Level::Sum],
            Level::Sum => [Level::Sum, Level::Product],
            Level::Product => [Level::Product, Level::Signed],
            // Readers do not agree on how the bitwise operators bind.
            _ => [Level::Compound, Level::Compound],
        }
    }

    /// Returns true if, for this operator `∘`, `a ∘ (b • c)` equals `a ∘ b • c` in real numbers,
    /// where `•` is any operator of the same level except a remainder.
    pub(super) fn regroups(&self) -> bool {
        use Operation::*;
        matches!(self.operation, Add | Multiply | Juxtapose | And | Or)
    }
}

pub(super) fn is_remainder(operation: Operation) -> bool {
    matches!(operation, Operation::Builtin(B::MOD | B::FMOD))
}
