//! The table of built-in functions: each one's number, name, and routine for `f64` and `f32`.
//!
//! The numbers are part of the image format, and determine the arity: see `Builtin::arity`. A
//! library is searched from the front, so the most common functions come first.

/// Passes the table to a macro. `builtin.rs` generates the constants from it, and
/// `types/float_library.rs` generates the routines. There, `F` is the float type and `M` has its
/// functions from `libm`.
macro_rules! builtin_table {
    ($consumer:ident) => {
        $consumer! {
            0 SQRT "sqrt" "Square root." => unary(square_root);
            128 POW "pow" "xʸ." => binary(M::pow);
            2 ABS "abs" "Absolute value." => unary(F::abs);
            131 MIN "min" "The lesser; NaN if either is." => binary(|x: F, y| if x < y || x.is_nan() { x } else { y });
            132 MAX "max" "The greater; NaN if either is." => binary(|x: F, y| if x > y || x.is_nan() { x } else { y });
            17 SIN "sin" "Sine." => unary(M::sin);
            18 COS "cos" "Cosine." => unary(M::cos);
            9 EXP "exp" "eˣ." => unary(M::exp);
            12 LN "ln" "Natural logarithm." => unary(M::log);
            129 MOD "mod" "Remainder with the divisor's sign." => binary(modulo);
            130 FMOD "fmod" "Remainder with the dividend's sign." => binary(M::fmod);
            4 FLOOR "floor" "Rounds down." => unary(M::floor);
            5 CEIL "ceil" "Rounds up." => unary(M::ceil);
            6 ROUND "round" "Rounds halves away from zero." => unary(M::round);
            7 TRUNC "trunc" "Rounds towards zero." => unary(M::trunc);
            19 TAN "tan" "Tangent." => unary(M::tan);
            14 LOG10 "log10" "Logarithm to base 10." => unary(M::log10);
            13 LOG2 "log2" "Logarithm to base 2." => unary(M::log2);
            133 ATAN2 "atan2" "The angle of the point (x, y), given y first." => binary(M::atan2);
            135 HYPOT "hypot" "√(x² + y²)." => binary(M::hypot);
            3 SIGN "sign" "-1, 0 or 1." => unary(sign);
            1 CBRT "cbrt" "Cube root." => unary(M::cbrt);
            8 RINT "rint" "Rounds halves to even." => unary(M::rint);
            10 EXP2 "exp2" "2ˣ." => unary(M::exp2);
            11 EXPM1 "expm1" "eˣ − 1." => unary(M::expm1);
            15 LOG1P "log1p" "ln(1 + x)." => unary(M::log1p);
            16 LOGB "logb" "The binary exponent." => unary(exponent_of);
            20 ASIN "asin" "Inverse sine." => unary(M::asin);
            21 ACOS "acos" "Inverse cosine." => unary(M::acos);
            22 ATAN "atan" "Inverse tangent." => unary(M::atan);
            23 SINH "sinh" "Hyperbolic sine." => unary(M::sinh);
            24 COSH "cosh" "Hyperbolic cosine." => unary(M::cosh);
            25 TANH "tanh" "Hyperbolic tangent." => unary(M::tanh);
            26 ASINH "asinh" "Inverse hyperbolic sine." => unary(M::asinh);
            27 ACOSH "acosh" "Inverse hyperbolic cosine." => unary(|x| if x < 1.0 { F::NAN } else { M::acosh(x) });
            28 ATANH "atanh" "Inverse hyperbolic tangent." => unary(M::atanh);
            36 TGAMMA "tgamma" "Γ(x)." => unary(M::tgamma);
            37 LGAMMA "lgamma" "ln |Γ(x)|." => unary(M::lgamma);
            38 ERF "erf" "The error function." => unary(M::erf);
            39 ERFC "erfc" "1 − erf(x)." => unary(M::erfc);
            147 FMIN "fmin" "The lesser, ignoring NaN." => binary(M::fmin);
            148 FMAX "fmax" "The greater, ignoring NaN." => binary(M::fmax);
            149 FDIM "fdim" "x − y if that is positive, else 0." => binary(M::fdim);
            150 COPYSIGN "copysign" "x with the sign of y." => binary(M::copysign);
            151 REMAINDER "remainder" "IEEE 754 remainder." => binary(M::remainder);
            152 LDEXP "ldexp" "x × 2ʸ." => binary(|x, y: F| if y.is_nan() { y } else { M::ldexp(x, y as i32) });
            153 NEXTAFTER "nextafter" "The neighbour of x towards y." => binary(M::nextafter);
            29 SIND "sind" "Sine of degrees." => wide_unary(special::sin_degrees);
            30 COSD "cosd" "Cosine of degrees." => wide_unary(special::cos_degrees);
            31 TAND "tand" "Tangent of degrees." => wide_unary(special::tan_degrees);
            32 ASIND "asind" "Inverse sine, in degrees." => wide_unary(special::asin_degrees);
            33 ACOSD "acosd" "Inverse cosine, in degrees." => wide_unary(special::acos_degrees);
            34 ATAND "atand" "Inverse tangent, in degrees." => wide_unary(special::atan_degrees);
            134 ATAN2D "atan2d" "`atan2` in degrees." => wide_binary(special::atan2_degrees);
            35 FACTORIAL "factorial" "Γ(x + 1)." => wide_unary(special::factorial);
            136 ROOT "root" "The yth root of x; an odd root of a negative is real." => wide_binary(special::root);
            137 LOG_BASE "logbase" "The logarithm of x to base y." => wide_binary(special::log_base);
            138 GCD "gcd" "Greatest common divisor." => wide_binary(special::gcd);
            139 LCM "lcm" "Least common multiple." => wide_binary(special::lcm);
            140 NCR "ncr" "Combinations." => wide_binary(special::combinations);
            141 NPR "npr" "Permutations." => wide_binary(special::permutations);
            155 POLYGAMMA "polygamma" "The xth derivative of the digamma function at y, for whole x from 0 to 20." => wide_binary(polygamma::polygamma);
            156 ROUND_TO "roundto" "Rounds x to y decimal places, halves away from zero." => wide_binary(special::round_to);
            240 FMA "fma" "x × y + z, rounded once." => ternary(M::fma);
            52 IS_NAN "isnan" "1 for NaN, and else 0." => unary(|x: F| F::from(u8::from(x.is_nan())));
            142 BIT_AND "bitand" "Bitwise and." => binary(|x, y| on_bits(x, y, |x, y| Ok(x & y)));
            143 BIT_OR "bitor" "Bitwise or." => binary(|x, y| on_bits(x, y, |x, y| Ok(x | y)));
            144 BIT_XOR "bitxor" "Bitwise exclusive or." => binary(|x, y| on_bits(x, y, |x, y| Ok(x ^ y)));
            40 BIT_NOT "bitnot" "Inverts every bit." => unary(|x| on_bits(x, 0.0, |x, _| Ok(!x)));
            145 SHIFT_LEFT "shl" "x × 2ʸ, on whole numbers." => binary(|x, y| on_bits(x, y, bits::shift_left));
            146 SHIFT_RIGHT "shr" "⌊x / 2ʸ⌋, on whole numbers." => binary(|x, y| on_bits(x, y, bits::shift_right));
            46 INT8 "int8" "Truncates, and wraps as `int8_t` does." => unary(|x| cast(x, |x| (x as i8).into()));
            47 UINT8 "uint8" "Truncates, and wraps as `uint8_t` does." => unary(|x| cast(x, |x| (x as u8).into()));
            48 INT16 "int16" "Truncates, and wraps as `int16_t` does." => unary(|x| cast(x, |x| (x as i16).into()));
            49 UINT16 "uint16" "Truncates, and wraps as `uint16_t` does." => unary(|x| cast(x, |x| (x as u16).into()));
            50 INT32 "int32" "Truncates, and wraps as `int32_t` does." => unary(|x| cast(x, |x| (x as i32).into()));
            51 UINT32 "uint32" "Truncates, and wraps as `uint32_t` does, in the types that can hold every result.";
            41 NUMERIC "numeric" "Tcl's unary `+`: the operand, which must be a number.";
            42 DOUBLE "double" "Tcl's `double`, and C's cast to a float.";
            43 WIDE "wide" "Tcl's `int` and `wide`: truncates, and wraps at 64 bits.";
            44 ENTIER "entier" "Tcl's `entier`: truncates.";
            45 ISQRT "isqrt" "Integer square root.";
            154 FLOAT_POW "fpow" "Tcl's `pow`: xʸ, in floats even for integers.";
        }
    };
}

pub(super) use builtin_table;
