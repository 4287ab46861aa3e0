//! cexpr: C's expressions, as a table for EmExpr's parser.

use super::{AnyCase, Grammar, LiteralForms, Operator};
use crate::operation::Operation::{self, Builtin};
use crate::vm::Builtin as B;

const UNARY: u8 = 12;
const CAST: Operator = Operator::WORD.prefix(UNARY);

impl Grammar<'_> {
    /// C's operators, casts, literals and comments, and `**` for a power.
    pub const CEXPR: Self = Self { is_cexpr: true, ..TABLE };
}

const TABLE: Grammar<'static> = Grammar::new(&[
    Operator::new("*").left(11),
    Operator::new("+").left(10).prefix(UNARY),
    Operator::new("-").left(10).prefix(UNARY),
    Operator::new("/").left(11),
    Operator::new("%").left(11),
    Operator::new("**").right(13),
    Operator::new("<<").left(9),
    Operator::new(">>").left(9),
    Operator::new("<").left(8),
    Operator::new("<=").left(8),
    Operator::new(">").left(8),
    Operator::new(">=").left(8),
    Operator::new("==").left(7),
    Operator::new("!=").left(7),
    Operator::new("&").left(6),
    Operator::new("^").left(5),
    Operator::new("|").left(4),
    Operator::new("&&").left(3),
    Operator::new("||").left(2),
    Operator::new("!").prefix(UNARY),
    Operator::new("~").prefix(UNARY),
    // These are tokens but are allowed nowhere, so that `--x` is an error and not a double
    // negation.
    Operator::new("++"),
    Operator::new("--"),
])
.words(&[
    ("(int8_t)", CAST),
    ("(uint8_t)", CAST),
    ("(int16_t)", CAST),
    ("(uint16_t)", CAST),
    ("(int32_t)", CAST),
    ("(uint32_t)", CAST),
    ("(int64_t)", CAST),
    ("(int)", CAST),
    ("(long)", CAST),
    ("(float)", CAST),
    ("(double)", CAST),
])
.meanings(&[
    ("**", Operation::Power),
    ("<<", Builtin(B::SHIFT_LEFT)),
    (">>", Builtin(B::SHIFT_RIGHT)),
    ("^", Builtin(B::BIT_XOR)),
    ("&&", Operation::AndThen),
    ("||", Operation::OrElse),
    ("(int8_t)", Builtin(B::INT8)),
    ("(uint8_t)", Builtin(B::UINT8)),
    ("(int16_t)", Builtin(B::INT16)),
    ("(uint16_t)", Builtin(B::UINT16)),
    ("(int32_t)", Builtin(B::INT32)),
    ("(uint32_t)", Builtin(B::UINT32)),
    ("(int64_t)", Builtin(B::TRUNC)),
    ("(int)", Builtin(B::TRUNC)),
    ("(long)", Builtin(B::TRUNC)),
    ("(float)", Builtin(B::DOUBLE)),
    ("(double)", Builtin(B::DOUBLE)),
])
.conditional(1)
.literal_forms(LiteralForms::C)
.line_comment("//")
.block_comments(true)
.name_characters(".")
.name_indices(true)
.any_case(AnyCase::Functions)
.compound_assignment(true)
.locals(true)
.c_library(true)
.postfix_functions(0)
.operator_calls(false);
