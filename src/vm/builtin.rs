//! The built-in functions: their numbers in an image, and the routines that implement them.

use core::fmt;

use super::{Fault, Number};

/// A built-in function, by the number that images know it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Builtin(pub(crate) u8);

macro_rules! builtins {
    ($($id:literal $constant:ident $name:literal $doc:literal,)*) => {
        impl Builtin {
            $(#[doc = $doc] pub const $constant: Self = Self($id);)*

            /// The name that a disassembly shows.
            pub const fn name(self) -> &'static str {
                match self.0 {
                    $($id => $name,)*
                    _ => "unknown",
                }
            }
        }
    };
}

// These numbers are part of the image format. The number gives the arity: see `Builtin::arity`.
builtins! {
    0 SQRT "sqrt" "Square root.",
    1 CBRT "cbrt" "Cube root.",
    2 ABS "abs" "Absolute value.",
    3 SIGN "sign" "-1, 0 or 1.",
    4 FLOOR "floor" "Rounds down.",
    5 CEIL "ceil" "Rounds up.",
    6 ROUND "round" "Rounds halves away from zero.",
    7 TRUNC "trunc" "Rounds towards zero.",
    8 RINT "rint" "Rounds halves to even.",
    9 EXP "exp" "eˣ.",
    10 EXP2 "exp2" "2ˣ.",
    11 EXPM1 "expm1" "eˣ − 1.",
    12 LN "ln" "Natural logarithm.",
    13 LOG2 "log2" "Logarithm to base 2.",
    14 LOG10 "log10" "Logarithm to base 10.",
    15 LOG1P "log1p" "ln(1 + x).",
    16 LOGB "logb" "The binary exponent.",
    17 SIN "sin" "Sine.",
    18 COS "cos" "Cosine.",
    19 TAN "tan" "Tangent.",
    20 ASIN "asin" "Inverse sine.",
    21 ACOS "acos" "Inverse cosine.",
    22 ATAN "atan" "Inverse tangent.",
    23 SINH "sinh" "Hyperbolic sine.",
    24 COSH "cosh" "Hyperbolic cosine.",
    25 TANH "tanh" "Hyperbolic tangent.",
    26 ASINH "asinh" "Inverse hyperbolic sine.",
    27 ACOSH "acosh" "Inverse hyperbolic cosine.",
    28 ATANH "atanh" "Inverse hyperbolic tangent.",
    29 SIND "sind" "Sine of degrees.",
    30 COSD "cosd" "Cosine of degrees.",
    31 TAND "tand" "Tangent of degrees.",
    32 ASIND "asind" "Inverse sine, in degrees.",
    33 ACOSD "acosd" "Inverse cosine, in degrees.",
    34 ATAND "atand" "Inverse tangent, in degrees.",
    35 FACTORIAL "factorial" "Γ(x + 1).",
    36 TGAMMA "tgamma" "Γ(x).",
    37 LGAMMA "lgamma" "ln |Γ(x)|.",
    38 ERF "erf" "The error function.",
    39 ERFC "erfc" "1 − erf(x).",
    40 BIT_NOT "bitnot" "Inverts every bit.",
    41 NUMERIC "numeric" "Tcl's unary `+`: the operand, which must be a number.",
    42 DOUBLE "double" "Tcl's `double`.",
    43 WIDE "wide" "Tcl's `int` and `wide`: truncates, and wraps at 64 bits.",
    44 ENTIER "entier" "Tcl's `entier`: truncates.",
    45 ISQRT "isqrt" "Integer square root.",
    128 POW "pow" "xʸ.",
    129 MOD "mod" "Remainder with the divisor's sign.",
    130 FMOD "fmod" "Remainder with the dividend's sign.",
    131 MIN "min" "The lesser; NaN if either is.",
    132 MAX "max" "The greater; NaN if either is.",
    133 ATAN2 "atan2" "The angle of the point (x, y), given y first.",
    134 ATAN2D "atan2d" "`atan2` in degrees.",
    135 HYPOT "hypot" "√(x² + y²).",
    136 ROOT "root" "The yth root of x; an odd root of a negative is real.",
    137 LOG_BASE "logbase" "The logarithm of x to base y.",
    138 GCD "gcd" "Greatest common divisor.",
    139 LCM "lcm" "Least common multiple.",
    140 NCR "ncr" "Combinations.",
    141 NPR "npr" "Permutations.",
    142 BIT_AND "bitand" "Bitwise and.",
    143 BIT_OR "bitor" "Bitwise or.",
    144 BIT_XOR "bitxor" "Bitwise exclusive or.",
    145 SHIFT_LEFT "shl" "x × 2ʸ, on integers.",
    146 SHIFT_RIGHT "shr" "⌊x / 2ʸ⌋, on integers.",
    147 FMIN "fmin" "The lesser, ignoring NaN.",
    148 FMAX "fmax" "The greater, ignoring NaN.",
    149 FDIM "fdim" "x − y if that is positive, else 0.",
    150 COPYSIGN "copysign" "x with the sign of y.",
    151 REMAINDER "remainder" "IEEE 754 remainder.",
    152 LDEXP "ldexp" "x × 2ʸ.",
    153 NEXTAFTER "nextafter" "The neighbour of x towards y.",
    154 FLOAT_POW "fpow" "Tcl's `pow`: xʸ, in floats even for integers.",
    240 FMA "fma" "x × y + z, rounded once.",
}

impl Builtin {
    /// How many arguments it takes.
    pub const fn arity(self) -> usize {
        match self.0 {
            0..128 => 1,
            128..240 => 2,
            240.. => 3,
        }
    }

    /// Searches from the front, where libraries keep the functions that are used most.
    pub(crate) fn find_in<T>(self, library: &[Routine<T>]) -> Option<Kernel<T>> {
        library.iter().find(|routine| routine.builtin == self).map(|routine| routine.kernel)
    }
}

/// One number type's implementation of a [`Builtin`].
pub struct Routine<T> {
    builtin: Builtin,
    kernel: Kernel<T>,
}

impl<T> fmt::Debug for Routine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Routine").field(&self.builtin.name()).finish()
    }
}

pub(crate) enum Kernel<T> {
    Unary(fn(T) -> Result<T, Fault>),
    Binary(fn(T, T) -> Result<T, Fault>),
    Ternary(fn(T, T, T) -> Result<T, Fault>),
}

impl<T> Clone for Kernel<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Kernel<T> {}

impl<T> Routine<T> {
    /// Implements a built-in function of one argument.
    ///
    /// # Panics
    /// If `builtin` has another arity. In a `const` or `static`, that is a compile error.
    pub const fn unary(builtin: Builtin, function: fn(T) -> Result<T, Fault>) -> Self {
        assert!(builtin.arity() == 1);
        Self { builtin, kernel: Kernel::Unary(function) }
    }

    /// Like [`unary`](Self::unary), for two arguments.
    pub const fn binary(builtin: Builtin, function: fn(T, T) -> Result<T, Fault>) -> Self {
        assert!(builtin.arity() == 2);
        Self { builtin, kernel: Kernel::Binary(function) }
    }

    /// Like [`unary`](Self::unary), for three arguments.
    pub const fn ternary(builtin: Builtin, function: fn(T, T, T) -> Result<T, Fault>) -> Self {
        assert!(builtin.arity() == 3);
        Self { builtin, kernel: Kernel::Ternary(function) }
    }
}

impl<T: Number> Routine<T> {
    /// Picks one routine from [`Number::LIBRARY`]. In a `const` or `static`, only the routines
    /// that are picked cost flash.
    ///
    /// ```
    /// use exprloom::vm::{Builtin, Routine, Table};
    ///
    /// const MATH: &[Routine<f32>] = &[Routine::standard(Builtin::LN)];
    /// static BINDINGS: Table<f32> = Table::new(&["ohms"]).library(MATH);
    /// ```
    ///
    /// # Panics
    /// If the type lacks the function. In a `const` or `static`, that is a compile error.
    #[expect(clippy::panic, reason = "meant for constants, where it stops the build")]
    pub const fn standard(builtin: Builtin) -> Self {
        match Self::standard_kernel(builtin) {
            Some(kernel) => Self { builtin, kernel },
            None => panic!("this number type lacks the function; is the `libm` feature on?"),
        }
    }

    pub(crate) const fn standard_kernel(builtin: Builtin) -> Option<Kernel<T>> {
        let mut rest = T::LIBRARY;
        while let [routine, tail @ ..] = rest {
            if routine.builtin.0 == builtin.0 {
                return Some(routine.kernel);
            }
            rest = tail;
        }
        None
    }
}
