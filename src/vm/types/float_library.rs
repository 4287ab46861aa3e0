//! The built-in functions of `f64` and `f32`.
//!
//! The host uses the `libm` crate too, not the platform's library, so that it gives the same bits
//! as a device.

use super::{polygamma, special};
use crate::vm::builtin_table::builtin_table;
use crate::vm::{Builtin, Routine};

macro_rules! routine {
    (unary, $builtin:ident, $function:expr) => {
        Routine::unary(
            Builtin::$builtin,
            #[inline]
            |x: F| Ok($function(x)),
        )
    };
    (binary, $builtin:ident, $function:expr) => {
        Routine::binary(
            Builtin::$builtin,
            #[inline]
            |x: F, y: F| Ok($function(x, y)),
        )
    };
    (ternary, $builtin:ident, $function:expr) => {
        Routine::ternary(Builtin::$builtin, |x: F, y: F, z: F| Ok($function(x, y, z)))
    };
    // What `libm` lacks is written once, in double precision.
    (wide_unary, $builtin:ident, $function:expr) => {
        routine!(unary, $builtin, |x| $function(f64::from(x)) as F)
    };
    (wide_binary, $builtin:ident, $function:expr) => {
        routine!(binary, $builtin, |x, y| $function(f64::from(x), f64::from(y)) as F)
    };
}

macro_rules! routines {
    ($($id:literal $builtin:ident $name:literal $doc:literal $(=> $kind:ident($function:expr))?;)*) => {
        &[$($(routine!($kind, $builtin, $function),)?)*]
    };
}

macro_rules! library {
    ($float:ident) => {{
        type F = $float;
        type M = libm::Libm<F>;

        /// IEEE 754 fixes its result, and only the standard library's form can be vectorised.
        #[inline]
        fn square_root(x: F) -> F {
            #[cfg(feature = "std")]
            return x.sqrt();
            #[cfg(not(feature = "std"))]
            M::sqrt(x)
        }

        fn modulo(x: F, y: F) -> F {
            let remainder = M::fmod(x, y);
            if remainder != 0.0 && (remainder < 0.0) != (y < 0.0) {
                remainder + y
            } else {
                remainder
            }
        }

        fn sign(x: F) -> F {
            if x == 0.0 || x.is_nan() { x } else { M::copysign(1.0, x) }
        }

        fn exponent_of(x: F) -> F {
            if x == 0.0 || !x.is_finite() { M::log2(x.abs()) } else { M::ilogb(x) as F }
        }

        builtin_table!(routines)
    }};
}

pub(super) const DOUBLE: &[Routine<f64>] = library!(f64);
pub(super) const SINGLE: &[Routine<f32>] = library!(f32);
