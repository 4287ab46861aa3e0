//! The built-in functions, each a symbol of its own, so that a firmware links only those it names.

use loom::vm::{Builtin, Number, Q16_16, Routine};

use crate::pointers;

/// The header's `exprloom_routine`.
pub struct RawRoutine<T>(Builtin, Routine<T>);

/// The header's `exprloom_library`.
#[repr(C)]
pub struct Library<T: 'static> {
    routines: *const &'static RawRoutine<T>,
    count: usize,
}

// SAFETY: the list is only read.
unsafe impl<T> Sync for Library<T> {}

impl<T> Library<T> {
    pub fn find(&self, builtin: Builtin) -> Option<&Routine<T>> {
        // SAFETY: the list has this many routines.
        let routines = unsafe { pointers::slice(self.routines, self.count) };
        routines.iter().find(|routine| routine.0 == builtin).map(|routine| &routine.1)
    }
}

/// Takes the header's groups of functions one by one, and then exports them all.
macro_rules! library {
    ($module:ident $type:ident $suffix:literal [fractions $($groups:tt)*] $($routines:tt)*) => {
        library! { $module $type $suffix [$($groups)*] $($routines)*
            SQRT "sqrt" LN "ln" EXP "exp" SIN "sin" COS "cos" LOG10 "log10" LOG2 "log2"
        }
    };
    ($module:ident $type:ident $suffix:literal [every_type $($groups:tt)*] $($routines:tt)*) => {
        library! { $module $type $suffix [$($groups)*] $($routines)*
            POW "pow" MIN "min" MAX "max" ABS "abs" MOD "mod" FMOD "fmod" FLOOR "floor" CEIL "ceil"
            ROUND "round" TRUNC "trunc" SIGN "sign" BIT_AND "bitand" BIT_OR "bitor" BIT_XOR "bitxor"
            BIT_NOT "bitnot" SHIFT_LEFT "shl" SHIFT_RIGHT "shr" INT8 "int8" UINT8 "uint8"
            INT16 "int16" INT32 "int32" IS_NAN "isnan"
        }
    };
    ($module:ident $type:ident $suffix:literal [counting $($groups:tt)*] $($routines:tt)*) => {
        library! { $module $type $suffix [$($groups)*] $($routines)*
            FACTORIAL "factorial" GCD "gcd" LCM "lcm" NCR "ncr" NPR "npr" UINT16 "uint16"
        }
    };
    ($module:ident $type:ident $suffix:literal [floats $($groups:tt)*] $($routines:tt)*) => {
        library! { $module $type $suffix [$($groups)*] $($routines)*
            TAN "tan" ATAN2 "atan2" HYPOT "hypot" CBRT "cbrt" ASIN "asin" ACOS "acos" ATAN "atan"
            SINH "sinh" COSH "cosh" TANH "tanh" FMIN "fmin" FMAX "fmax" FDIM "fdim"
            COPYSIGN "copysign" LDEXP "ldexp" FMA "fma" SIND "sind" COSD "cosd" TAND "tand"
            ASIND "asind" ACOSD "acosd" ATAND "atand" ATAN2D "atan2d" ROOT "root" ROUND_TO "roundto"
            RINT "rint" EXP2 "exp2" EXPM1 "expm1" LOG1P "log1p" LOGB "logb" ASINH "asinh"
            ACOSH "acosh" ATANH "atanh" TGAMMA "tgamma" LGAMMA "lgamma" ERF "erf" ERFC "erfc"
            REMAINDER "remainder" NEXTAFTER "nextafter" LOG_BASE "logbase" POLYGAMMA "polygamma"
        }
    };
    ($module:ident $type:ident $suffix:literal [uint32] $($routines:tt)*) => {
        library! { $module $type $suffix [] $($routines)* UINT32 "uint32" }
    };
    ($module:ident $type:ident $suffix:literal [] $($builtin:ident $name:literal)*) => {
        mod $module {
            use super::*;

            $(
                #[unsafe(export_name = concat!("exprloom_", $name, "_", $suffix))]
                static $builtin: RawRoutine<$type> =
                    RawRoutine(Builtin::$builtin, Routine::standard(Builtin::$builtin));
            )*

            /// Its length makes the build fail if the type has a function that is not listed.
            static ALL: [&RawRoutine<$type>; <$type>::LIBRARY.len()] = [$(&$builtin),*];

            #[unsafe(export_name = concat!("exprloom_math_", $suffix))]
            static MATH: Library<$type> = Library { routines: ALL.as_ptr(), count: ALL.len() };
        }
    };
}

library! { single f32 "f32" [fractions every_type counting floats] }
library! { double f64 "f64" [fractions every_type counting floats uint32] }
library! { narrow i32 "i32" [every_type counting] }
library! { wide i64 "i64" [every_type counting uint32] }
library! { fixed Q16_16 "q16" [fractions every_type] }
