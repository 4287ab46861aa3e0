//! The built-in functions of `f64` and `f32`.
//!
//! The host uses the `libm` crate too, not the platform's library, so that it gives the same bits
//! as a device.

use super::{bits, polygamma, special};
use crate::vm::builtin_table::builtin_table;
use crate::vm::{Builtin, Fault, Routine};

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
    // The functions that `libm` lacks are implemented once, in `f64`, and converted for `f32`.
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

/// Adds the `uint32` cast, which only `f64` has because `f32` cannot hold every `uint32_t`.
macro_rules! routines_with_uint32 {
    ($($table:tt)*) => {
        routines! { $($table)* 0 UINT32 "" "" => unary(|x| cast(x, |x| (x as u32).into())); }
    };
}

macro_rules! library {
    ($float:ident, $routines:ident) => {{
        type F = $float;
        type M = libm::Libm<F>;

        /// Uses `std` if possible, since only that version vectorises. IEEE 754 makes the results
        /// identical.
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

        /// Applies a bit operation. Returns NaN unless both operands and the result are whole
        /// numbers that fit in an `i64`.
        fn on_bits(x: F, y: F, operation: fn(i64, i64) -> Result<i64, Fault>) -> F {
            let whole = |x: F| Some(x as i64).filter(|&whole| whole as F == x && whole != i64::MAX);
            let result = whole(x).zip(whole(y)).and_then(|(x, y)| operation(x, y).ok());
            result.map_or(F::NAN, |result| result as F)
        }

        fn cast(x: F, wrap: fn(i64) -> i64) -> F {
            match x as i64 {
                i64::MAX => F::NAN,
                whole if x >= i64::MIN as F => wrap(whole) as F,
                _ => F::NAN,
            }
        }

        builtin_table!($routines)
    }};
}

pub(super) const DOUBLE: &[Routine<f64>] = library!(f64, routines_with_uint32);
pub(super) const SINGLE: &[Routine<f32>] = library!(f32, routines);
