//! The table of MEP's functions and constants. Each row holds a built-in function's name, how it is
//! drawn, and its derivative. The code that computes it is in `vm`.

use self::Drawing::{
    Between, FirstAsSubscript, InDegrees, LastAsSubscript, Named, Radical, Subscripted,
};
use crate::operation::{Constant, Entry, Operation};
use crate::vm::Builtin as B;

/// How a function is drawn, if not as a call by its name.
#[derive(Clone, Copy)]
pub(crate) enum Drawing {
    /// Drawn as a call with this name.
    Named(&'static str),
    /// Drawn as a call with this name in degree mode, unless the formula used the explicit name,
    /// such as `sind`.
    InDegrees(&'static str),
    /// Drawn as a call with this name and subscript.
    Subscripted(&'static str, &'static str),
    /// Drawn as a call with this name, with the first argument as its subscript.
    FirstAsSubscript(&'static str),
    LastAsSubscript(&'static str),
    Between(char, char),
    /// Drawn as a root with this index, or else with the second argument as the index, if there is
    /// one.
    Radical(Option<&'static str>),
}

/// Defines the tables. A row is `entry, drawn DRAWING, derivative RULE;`, and its last two parts
/// are optional.
///
/// A rule is the derivative written in MEP, where the arguments are `x`, `y` and `z`, and their
/// derivatives are `dx`, `dy` and `dz`. If a rule does not use an argument's derivative, that
/// argument must be constant.
macro_rules! functions {
    ($($(#[$doc:meta])* $table:ident { $($entry:expr $(, drawn $drawing:expr)? $(, derivative $rule:literal)?;)* })*) => {
        $($(#[$doc])* pub(super) const $table: &[Entry] = &[$($entry,)*];)*

        pub(crate) const FUNCTIONS: &[Function] = &[$($(Function {
            entry: $entry,
            drawing: functions!(@optional $($drawing)?),
            derivative: functions!(@optional $($rule)?),
        },)*)*];
    };
    (@optional) => { None };
    (@optional $value:expr) => { Some($value) };
}

pub(crate) struct Function {
    pub entry: Entry,
    pub drawing: Option<Drawing>,
    pub derivative: Option<&'static str>,
}

impl Function {
    /// Returns the first row for the operation.
    pub(crate) fn of(operation: Operation) -> Option<&'static Self> {
        FUNCTIONS.iter().find(|function| function.entry.operation == operation)
    }
}

functions! {
    /// The functions and constants that MEP shares with AsciiMath and mEval.
    CALCULATOR {
        Entry::constant("pi", Constant::Pi);
        Entry::constant("π", Constant::Pi);
        Entry::constant("tau", Constant::Tau);
        Entry::constant("e", Constant::E);
        Entry::constant("i", Constant::ImaginaryUnit);
        Entry::new("if", 3, Operation::If), derivative "if(x, dy, dz)";
        Entry::new("clamp", 3, Operation::Clamp), derivative "if(max(x, y) > z, dz, if(x < y, dy, dx))";
        Entry::new("pow", 2, Operation::Power), derivative "y * x^(y - 1) * dx + x^y * ln(x) * dy";
        Entry::plain(B::MIN).folding(1), derivative "if(x < y, dx, dy)";
        Entry::plain(B::MAX).folding(1), derivative "if(x > y, dx, dy)";
        Entry::plain(B::GCD).folding(2);
        Entry::plain(B::LCM).folding(2);
        Entry::plain(B::HYPOT).folding(2), derivative "(x*dx + y*dy) / hypot(x, y)";
        Entry::plain(B::SQRT), drawn Radical(None), derivative "dx / (2*sqrt(x))";
        Entry::plain(B::CBRT), drawn Radical(Some("3")), derivative "dx / (3*cbrt(x)^2)";
        Entry::plain(B::ROOT), drawn Radical(None), derivative "root(x, y) * (dx/(y*x) - ln(x)*dy/y^2)";
        Entry::plain(B::EXP), derivative "exp(x) * dx";
        Entry::plain(B::LN), drawn Named("ln"), derivative "dx / x";
        Entry::plain(B::LOG2), drawn Subscripted("log", "2"), derivative "dx / (x*ln(2))";
        Entry::plain(B::LOG10), drawn Subscripted("log", "10"), derivative "dx / (x*ln(10))";
        Entry::builtin("log", B::LOG10);
        Entry::plain(B::SIN), derivative "cos(x) * dx";
        Entry::plain(B::COS), derivative "-sin(x) * dx";
        Entry::plain(B::TAN), derivative "dx / cos(x)^2";
        Entry::plain(B::ASIN), drawn Named("arcsin"), derivative "dx / sqrt(1 - x^2)";
        Entry::plain(B::ACOS), drawn Named("arccos"), derivative "-dx / sqrt(1 - x^2)";
        Entry::plain(B::ATAN), drawn Named("arctan"), derivative "dx / (1 + x^2)";
        Entry::plain(B::ATAN2), derivative "(y*dx - x*dy) / (x^2 + y^2)";
        Entry::plain(B::SINH), derivative "cosh(x) * dx";
        Entry::plain(B::COSH), derivative "sinh(x) * dx";
        Entry::plain(B::TANH), derivative "dx / cosh(x)^2";
        Entry::plain(B::ASINH), derivative "dx / sqrt(x^2 + 1)";
        Entry::plain(B::ACOSH), derivative "dx / sqrt(x^2 - 1)";
        Entry::plain(B::ATANH), derivative "dx / (1 - x^2)";
        Entry::plain(B::ABS), drawn Between('|', '|'), derivative "sign(x) * dx";
        Entry::plain(B::SIGN);
        Entry::plain(B::FLOOR), drawn Between('⌊', '⌋');
        Entry::plain(B::CEIL), drawn Between('⌈', '⌉');
        Entry::plain(B::ROUND);
        Entry::plain(B::TRUNC);
        Entry::plain(B::NCR);
        Entry::plain(B::NPR);
    }

    ONLY_MEP {
        Entry::plain(B::MOD);
        Entry::builtin("log", B::LOG_BASE), drawn LastAsSubscript("log"), derivative "dx/(x*ln(y)) - ln(x)*dy/(y*ln(y)^2)";
        Entry::builtin("round", B::ROUND_TO);
        Entry::new("sum", 2, Operation::Add).folding(1);
        Entry::new("mean", 1, Operation::Mean).folding(1);
        Entry::new("avg", 1, Operation::Mean).folding(1);
        Entry::new("not", 1, Operation::Not);
    }

    /// The other built-in functions, so that a formula of any language can be written in MEP.
    SPECIALIST {
        Entry::plain(B::SIND), drawn InDegrees("sin"), derivative "pi * cosd(x) * dx / 180";
        Entry::plain(B::COSD), drawn InDegrees("cos"), derivative "-pi * sind(x) * dx / 180";
        Entry::plain(B::TAND), drawn InDegrees("tan"), derivative "pi * dx / (180*cosd(x)^2)";
        Entry::plain(B::ASIND), drawn InDegrees("arcsin"), derivative "180 * dx / (pi*sqrt(1 - x^2))";
        Entry::plain(B::ACOSD), drawn InDegrees("arccos"), derivative "-180 * dx / (pi*sqrt(1 - x^2))";
        Entry::plain(B::ATAND), drawn InDegrees("arctan"), derivative "180 * dx / (pi*(1 + x^2))";
        Entry::plain(B::ATAN2D), drawn InDegrees("atan2"), derivative "180 * (y*dx - x*dy) / (pi*(x^2 + y^2))";
        Entry::plain(B::EXP2), derivative "exp2(x) * ln(2) * dx";
        Entry::plain(B::EXPM1), derivative "exp(x) * dx";
        Entry::plain(B::LOG1P), derivative "dx / (1 + x)";
        Entry::plain(B::LOG_BASE);
        Entry::plain(B::LOGB);
        Entry::plain(B::LDEXP), derivative "ldexp(dx, y)";
        Entry::plain(B::FACTORIAL), derivative "x! * polygamma(0, x + 1) * dx";
        Entry::plain(B::TGAMMA), derivative "tgamma(x) * polygamma(0, x) * dx";
        Entry::plain(B::LGAMMA), derivative "polygamma(0, x) * dx";
        Entry::plain(B::POLYGAMMA), drawn FirstAsSubscript("ψ"), derivative "polygamma(x + 1, y) * dy";
        Entry::plain(B::ERF), derivative "2 * exp(-x^2) * dx / sqrt(pi)";
        Entry::plain(B::ERFC), derivative "-2 * exp(-x^2) * dx / sqrt(pi)";
        Entry::plain(B::FMIN), derivative "if(x < y, dx, dy)";
        Entry::plain(B::FMAX), derivative "if(x > y, dx, dy)";
        Entry::plain(B::FDIM), derivative "if(x > y, dx - dy, 0)";
        Entry::plain(B::FMA), derivative "dx*y + x*dy + dz";
        Entry::plain(B::COPYSIGN), derivative "sign(x) * copysign(1, y) * dx";
        Entry::plain(B::RINT);
        Entry::plain(B::FMOD);
        Entry::plain(B::REMAINDER);
        Entry::plain(B::NEXTAFTER);
        Entry::plain(B::BIT_NOT);
        Entry::plain(B::BIT_AND);
        Entry::plain(B::BIT_OR);
        Entry::plain(B::BIT_XOR);
        Entry::plain(B::SHIFT_LEFT);
        Entry::plain(B::SHIFT_RIGHT);
        Entry::plain(B::INT8);
        Entry::plain(B::UINT8);
        Entry::plain(B::INT16);
        Entry::plain(B::UINT16);
        Entry::plain(B::INT32);
        Entry::plain(B::UINT32);
        Entry::plain(B::IS_NAN);
        Entry::plain(B::NUMERIC);
        Entry::plain(B::DOUBLE);
        Entry::plain(B::WIDE);
        Entry::plain(B::ENTIER);
        Entry::plain(B::ISQRT);
        Entry::plain(B::FLOAT_POW);
    }

    IN_DEGREES {
        Entry::builtin("sin", B::SIND);
        Entry::builtin("cos", B::COSD);
        Entry::builtin("tan", B::TAND);
        Entry::builtin("asin", B::ASIND);
        Entry::builtin("acos", B::ACOSD);
        Entry::builtin("atan", B::ATAND);
        Entry::builtin("atan2", B::ATAN2D);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A formula from the `Builder` could not be displayed if it used a function that has no row.
    #[test]
    fn every_built_in_function_has_a_row() {
        for builtin in
            (0..=u8::MAX).map(B).filter(|builtin| builtin.name() != "unknown" && *builtin != B::POW)
        {
            assert!(Function::of(Operation::Builtin(builtin)).is_some(), "{}", builtin.name());
        }
    }
}
