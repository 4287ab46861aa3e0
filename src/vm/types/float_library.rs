//! The built-in functions of `f64` and `f32`.
//!
//! The host uses the `libm` crate too, not the platform's library, so that it gives the same bits
//! as a device.

use libm::Libm;

use super::special;
use crate::vm::{Builtin, Routine};

macro_rules! library {
    ($float:ident) => {{
        type M = Libm<$float>;
        macro_rules! unary {
            ($builtin:ident, $function:expr) => {
                Routine::unary(
                    Builtin::$builtin,
                    #[inline]
                    |x: $float| Ok($function(x)),
                )
            };
        }
        macro_rules! binary {
            ($builtin:ident, $function:expr) => {
                Routine::binary(
                    Builtin::$builtin,
                    #[inline]
                    |x: $float, y: $float| Ok($function(x, y)),
                )
            };
        }
        // What `libm` lacks is written once, in double precision.
        macro_rules! wide {
            ($builtin:ident, $function:ident(x)) => {
                unary!($builtin, |x| special::$function(f64::from(x)) as $float)
            };
            ($builtin:ident, $function:ident(x, y)) => {
                binary!($builtin, |x, y| special::$function(f64::from(x), f64::from(y)) as $float)
            };
        }
        fn modulo(x: $float, y: $float) -> $float {
            let remainder = M::fmod(x, y);
            if remainder != 0.0 && (remainder < 0.0) != (y < 0.0) {
                remainder + y
            } else {
                remainder
            }
        }
        fn sign(x: $float) -> $float {
            if x == 0.0 || x.is_nan() { x } else { M::copysign(1.0, x) }
        }
        fn exponent_of(x: $float) -> $float {
            if x == 0.0 || !x.is_finite() { M::log2(x.abs()) } else { M::ilogb(x) as $float }
        }
        &[
            // IEEE 754 fixes its result, and only this form of it can be vectorised.
            #[cfg(feature = "std")]
            unary!(SQRT, $float::sqrt),
            #[cfg(not(feature = "std"))]
            unary!(SQRT, M::sqrt),
            binary!(POW, M::pow),
            unary!(ABS, $float::abs),
            binary!(MIN, |x: $float, y| if x < y || x.is_nan() { x } else { y }),
            binary!(MAX, |x: $float, y| if x > y || x.is_nan() { x } else { y }),
            unary!(SIN, M::sin),
            unary!(COS, M::cos),
            unary!(EXP, M::exp),
            unary!(LN, M::log),
            binary!(MOD, modulo),
            binary!(FMOD, M::fmod),
            unary!(FLOOR, M::floor),
            unary!(CEIL, M::ceil),
            unary!(ROUND, M::round),
            unary!(TRUNC, M::trunc),
            unary!(TAN, M::tan),
            unary!(LOG10, M::log10),
            unary!(LOG2, M::log2),
            binary!(ATAN2, M::atan2),
            binary!(HYPOT, M::hypot),
            unary!(SIGN, sign),
            unary!(CBRT, M::cbrt),
            unary!(RINT, M::rint),
            unary!(EXP2, M::exp2),
            unary!(EXPM1, M::expm1),
            unary!(LOG1P, M::log1p),
            unary!(LOGB, exponent_of),
            unary!(ASIN, M::asin),
            unary!(ACOS, M::acos),
            unary!(ATAN, M::atan),
            unary!(SINH, M::sinh),
            unary!(COSH, M::cosh),
            unary!(TANH, M::tanh),
            unary!(ASINH, M::asinh),
            unary!(ACOSH, |x| if x < 1.0 { $float::NAN } else { M::acosh(x) }),
            unary!(ATANH, M::atanh),
            unary!(TGAMMA, M::tgamma),
            unary!(LGAMMA, M::lgamma),
            unary!(ERF, M::erf),
            unary!(ERFC, M::erfc),
            binary!(FMIN, M::fmin),
            binary!(FMAX, M::fmax),
            binary!(FDIM, M::fdim),
            binary!(COPYSIGN, M::copysign),
            binary!(REMAINDER, M::remainder),
            binary!(LDEXP, |x, y: $float| if y.is_nan() { y } else { M::ldexp(x, y as i32) }),
            binary!(NEXTAFTER, M::nextafter),
            Routine::ternary(Builtin::FMA, |x, y, z| Ok(M::fma(x, y, z))),
            wide!(SIND, sin_degrees(x)),
            wide!(COSD, cos_degrees(x)),
            wide!(TAND, tan_degrees(x)),
            wide!(ASIND, asin_degrees(x)),
            wide!(ACOSD, acos_degrees(x)),
            wide!(ATAND, atan_degrees(x)),
            wide!(ATAN2D, atan2_degrees(x, y)),
            wide!(FACTORIAL, factorial(x)),
            wide!(ROOT, root(x, y)),
            wide!(LOG_BASE, log_base(x, y)),
            wide!(GCD, gcd(x, y)),
            wide!(LCM, lcm(x, y)),
            wide!(NCR, combinations(x, y)),
            wide!(NPR, permutations(x, y)),
        ]
    }};
}

pub(super) const DOUBLE: &[Routine<f64>] = library!(f64);
pub(super) const SINGLE: &[Routine<f32>] = library!(f32);
