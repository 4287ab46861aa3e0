//! What is assumed of each math library: how far its float functions may be from the true values.
//!
//! These figures are measured, not proved. The rest of the analysis takes them on trust, and relies
//! on nothing else about a library. `scripts/libm-errors` checks them, and `docs/math-libraries.md`
//! gives the method and the margin.

use std::fmt;

use super::numbers::Interval;
use super::numbers::functions::Function;
use crate::vm::{Builtin as B, NumberType};

/// The math library that a device's float functions come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Libm {
    /// The `libm` crate, which the Rust runtime calls on every platform.
    #[default]
    Rust,
    /// glibc, newlib or picolibc, called by the C runtime.
    C,
    /// avr-libc, called by the C runtime.
    Avr,
}

impl Libm {
    /// Every library.
    pub const ALL: &'static [Self] = &[Self::Rust, Self::C, Self::Avr];

    /// Returns the name used by `--libm` and in a sheet: `rust`, `c` or `avr`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::C => "c",
            Self::Avr => "avr",
        }
    }

    /// Returns the library with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|libm| libm.name() == name)
    }
}

impl fmt::Display for Libm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// How accurate a function is on a set of arguments. Its error is at most `ulps` plus `absolute`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accuracy {
    /// The error in ULP (gaps between floats) at the true result. Infinity means that the function may
    /// return anything, even NaN. For `sqrt`, 0.5 means correctly rounded. For `fma`, 0.5 means
    /// fused, and more means that the product may be rounded first.
    pub ulps: f64,
    /// The error that does not shrink with the result, such as that of reducing a large angle.
    pub absolute: f64,
    /// Whether results respect `Function::limits`, as |sin x| ≤ 1, exp x ≥ 0 and ln 1 = 0 do. For
    /// `pow` it covers the sign and the side of 1, and for `hypot` and `atan2` the sign. Without
    /// this, `sqrt(1 - sin(x)^2)` cannot be proved safe.
    pub keeps_limits: bool,
    /// Whether a function that passes through zero with slope 1, as `sin` and `log1p` do, returns an
    /// argument of at most [`TINY_ARGUMENT`] unchanged. Without this, `sin(x)/x` gets a poor bound.
    pub keeps_tiny_arguments: bool,
}

pub(super) const TINY_ARGUMENT: f64 = 1e-30;

/// The exponent from which `pow` for `f64` uses a less accurate logarithm. This applies to the `libm`
/// crate, newlib and picolibc, which share one algorithm.
const HUGE_EXPONENT: f64 = 2_147_483_648.0;

/// Whether the function gives the same bits in this library as in Rust's, with no assumption.
pub(super) fn is_exact(libm: Libm, builtin: B) -> bool {
    match builtin {
        B::ABS | B::MIN | B::MAX | B::FMIN | B::FMAX | B::SIGN | B::COPYSIGN | B::FDIM => true,
        B::FLOOR | B::CEIL | B::ROUND | B::TRUNC | B::RINT | B::MOD | B::FMOD | B::GCD => true,
        B::REMAINDER | B::LDEXP | B::LOGB | B::NEXTAFTER | B::IS_NAN => true,
        B::BIT_AND | B::BIT_OR | B::BIT_XOR | B::BIT_NOT | B::SHIFT_LEFT | B::SHIFT_RIGHT => true,
        B::INT8 | B::UINT8 | B::INT16 | B::UINT16 | B::INT32 | B::UINT32 => true,
        // The C runtime calculates these in `double`, which has only 32 bits on an AVR.
        B::LCM | B::NCR | B::NPR => libm != Libm::Avr,
        _ => false,
    }
}

/// Returns the accuracy of a function of `f32` or `f64` for all arguments in these intervals. A
/// function of one argument gets the same interval twice.
///
/// The analysis takes the worse of this and Rust's accuracy, since `eval` and the compiler use Rust's.
pub(super) fn accuracy(
    libm: Libm,
    builtin: B,
    number_type: NumberType,
    [x, y]: [Interval; 2],
) -> Accuracy {
    let is_double = number_type == NumberType::F64;
    let mut ulps = base_ulps(libm, builtin, number_type);
    if grows(libm, builtin) {
        ulps += growth(libm, builtin, number_type, [x, y]);
    }
    let absolute = match builtin {
        B::SIN | B::COS => reduction_error(libm, number_type, x),
        B::TAN => tangent_error(reduction_error(libm, number_type, x), number_type, x),
        // These convert between degrees and radians on the way, which may underflow.
        _ if is_in_degrees(builtin) && is_double => f64::from_bits(256),
        _ if is_in_degrees(builtin) => f32::from_bits(256).into(),
        _ => 0.0,
    };
    let is_bounded = ulps.is_finite() && absolute.is_finite();
    Accuracy {
        ulps: if is_bounded { ulps } else { f64::INFINITY },
        absolute,
        keeps_limits: true,
        keeps_tiny_arguments: true,
    }
}

/// Whether some arguments give a larger error than [`base_ulps`].
fn grows(libm: Libm, builtin: B) -> bool {
    match builtin {
        B::POW | B::ROOT | B::LOG_BASE => true,
        B::SIN | B::COS | B::TAN => libm != Libm::Rust,
        B::EXP | B::SINH | B::COSH => libm == Libm::Avr,
        _ => false,
    }
}

/// Returns the ULP that these arguments add to the error.
fn growth(libm: Libm, builtin: B, number_type: NumberType, [x, y]: [Interval; 2]) -> f64 {
    let is_double = number_type == NumberType::F64;
    // Past this logarithm, a result is infinite or zero.
    let most = if is_double { 746.0 } else { 104.0 };
    let log_of_base = || x.abs().map(libm::log).magnitude();
    // An exponential turns the absolute error of its argument into a relative one.
    let log_of_power = |exponent: f64| (log_of_base() * exponent).min(most);
    let exponent = y.magnitude();
    match builtin {
        // avr-libc takes a huge exponent for a fraction, so a negative base gives NaN.
        B::POW if libm == Libm::Avr && x.low < 0.0 && exponent >= 16_777_216.0 => f64::INFINITY,
        // avr-libc calculates `exp(y * log(x))` with no extra precision.
        B::POW if libm == Libm::Avr => 8.0 * log_of_power(exponent),
        B::POW if is_double && exponent < HUGE_EXPONENT => 0.0,
        B::POW if is_double => 1.5 * log_of_power(exponent),
        B::POW if is_cut_short(x, y) => f64::INFINITY,
        B::POW if libm == Libm::Rust => 0.0,
        // newlib and picolibc lose digits in the logarithm of the base's significand, which is at
        // most 0.4. The logarithm of its power of two is exact.
        B::POW => 2.5 * log_of_power(exponent).min(0.4 * exponent),
        // avr-libc rounds `x / ln 2`. Near the overflow it also inverts a subnormal number.
        B::EXP => 2.0 * x.magnitude().min(most),
        B::SINH | B::COSH => 3.0 * x.magnitude().min(most),
        // `root` is `pow(x, 1/y)`, whose exponent is rounded. It and `logbase` prefer a whole answer
        // if `pow` confirms it.
        B::ROOT => {
            let exponent = y.distance_from_zero().recip();
            let factor = if libm == Libm::Avr { 11.0 } else { 2.0 };
            factor * log_of_power(exponent) + base_ulps(libm, builtin, number_type) * exponent
        }
        // A subnormal number has too few digits to confirm a whole answer, so the result may have a
        // relative error of 1e-9.
        B::LOG_BASE if is_double && x.distance_from_zero() < f64::MIN_POSITIVE => {
            1.2e7 + growth(libm, builtin, number_type, [Interval::ONE, y])
        }
        B::LOG_BASE => {
            base_ulps(libm, builtin, number_type) / y.abs().map(libm::log).distance_from_zero()
        }
        _ => 0.0,
    }
}

/// Whether `pow` for `f32` may give zero or infinity for a result that the type holds. In the `libm`
/// crate and newlib, it does so for an exponent over 2²⁷ unless the base is within 2⁻²¹ of 1.
fn is_cut_short(base: Interval, exponent: Interval) -> bool {
    let meets = |x: Interval, low, high| !x.abs().intersection(Interval::new(low, high)).is_empty();
    meets(base, 0.999_999, 0.999_999_5) && meets(exponent, 134_217_728.0, 2e8)
}

/// Returns how far off an angle may be, once the library has taken its multiples of π/2 away.
fn reduction_error(libm: Libm, number_type: NumberType, x: Interval) -> f64 {
    let size = x.magnitude();
    match (libm, number_type) {
        (Libm::Rust, _) => 0.0,
        // avr-libc's π/2 has 32 bits, and is off by 3.9e-11 of itself.
        (Libm::Avr, _) => 5e-11 * size,
        // newlib's method for large angles, which starts at 64π, drops some digits in `f32`.
        (Libm::C, NumberType::F32) if size > 200.0 => 2.5e-7,
        // glibc's reduction is too coarse for the few doubles that are closest to a multiple of π/2.
        (Libm::C, NumberType::F64) if size > 1e8 => 1e-24,
        (Libm::C, _) => 0.0,
    }
}

/// Returns how far the tangent moves when its angle moves by `shift`.
fn tangent_error(shift: f64, number_type: NumberType, x: Interval) -> f64 {
    if shift == 0.0 {
        return 0.0;
    }
    // No value of the type is closer to a pole than the reciprocal of this.
    let steepest = if number_type == NumberType::F32 { 7e8 } else { 3e18 };
    let tangent = match x.only() {
        Some(x) => libm::tan(x).abs(),
        None => {
            Function::of(B::TAN).map_or(Interval::ALL, |tan| tan.image(x)).magnitude().min(steepest)
        }
    };
    // This follows from tan(x + s) - tan x = tan s (1 + tan² x) / (1 - tan x tan s).
    let shift = libm::tan(shift.min(1.0));
    let room = 1.0 - tangent * shift;
    if room < 0.5 || shift > 0.5 { f64::INFINITY } else { shift * (1.0 + tangent * tangent) / room }
}

fn is_in_degrees(builtin: B) -> bool {
    matches!(builtin, B::SIND | B::COSD | B::TAND | B::ASIND | B::ACOSD | B::ATAND | B::ATAN2D)
}

/// Returns the part of the error that does not depend on the arguments.
fn base_ulps(libm: Libm, builtin: B, number_type: NumberType) -> f64 {
    let [rust, c, avr] = match builtin {
        B::SQRT => [0.5; 3],
        B::FMA => [0.5, 1.0, 1.0],
        B::SIN | B::COS => [1.5, 4.0, 4.0],
        B::TAN => [1.5, 4.5, 7.0],
        B::ASIN => [1.5, 1.5, 12.0],
        B::ACOS | B::ATAN => [1.5, 1.5, 3.0],
        B::HYPOT => [1.5, 2.0, 2.0],
        B::CBRT => [1.5, 5.0, 2.0],
        B::EXP => [1.5, 1.5, 12.0],
        B::POW => [1.5, 4.0, 20.0],
        B::LN => [1.5, 2.5, 7.0],
        B::LOG10 => [1.5, 3.0, 7.0],
        B::LOG2 => [1.5, 3.0, f64::INFINITY],
        B::EXP2 | B::EXPM1 | B::LOG1P => [1.5, 2.0, f64::INFINITY],
        B::ATAN2 => [4.5; 3],
        B::SINH | B::COSH | B::TANH => [4.5, 4.5, 12.0],
        B::ASINH | B::ACOSH | B::ATANH => [4.5, 4.5, f64::INFINITY],
        B::ROOT => [3.0, 8.0, 12.0],
        B::LOG_BASE => [8.0, 12.0, f64::INFINITY],
        _ if is_in_degrees(builtin) => [8.0, 8.0, 16.0],
        _ => [f64::INFINITY; 3],
    };
    match libm {
        Libm::Rust => rust,
        Libm::C => c,
        Libm::Avr if number_type == NumberType::F32 => avr,
        Libm::Avr => f64::INFINITY,
    }
}

/// Describes what is assumed of a function, in a phrase that follows "`sin` is" or "`sin` and `cos`
/// are".
pub(super) fn assumption(libm: Libm, builtin: B, number_type: NumberType) -> String {
    let library = match libm {
        Libm::Rust => "Rust's libm crate (libm rust)",
        Libm::C => "glibc, newlib or picolibc (libm c)",
        Libm::Avr => "avr-libc (libm avr)",
    };
    let grows = grows(libm, builtin);
    let error = match base_ulps(libm, builtin, number_type) {
        f64::INFINITY => String::new(),
        0.5 => ", and correctly rounded".to_owned(),
        _ if builtin == B::FMA => ", and perhaps not fused".to_owned(),
        ulps if grows => format!(", and off by at most {ulps} ULP, or more for extreme arguments"),
        ulps => format!(", and off by at most {ulps} ULP"),
    };
    format!("from {library}{error}")
}
