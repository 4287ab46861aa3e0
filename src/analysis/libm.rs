//! What is assumed of each math library: how far its float functions may be from the true values.
//!
//! These figures are measured, not proved. The rest of the analysis takes them on trust, and relies
//! on nothing else about a library.

use std::fmt;

use super::numbers::Interval;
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

    /// Its name in `--libm` and in a sheet: `rust`, `c` or `avr`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::C => "c",
            Self::Avr => "avr",
        }
    }

    /// The library with this [`name`](Self::name).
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
    /// The error in gaps between floats at the true result. Infinity means that the function may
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

/// From here up, the `libm` crate's `pow` for `f64` takes a less accurate logarithm.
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
/// function of one argument has it twice.
///
/// The analysis takes the worse of this and Rust's accuracy, since `eval` and the compiler use Rust's.
pub(super) fn accuracy(
    libm: Libm,
    builtin: B,
    number_type: NumberType,
    [x, y]: [Interval; 2],
) -> Accuracy {
    let is_double = number_type == NumberType::F64;
    // A finite result keeps the logarithm of a power under this, and so does one that underflows.
    let most = if is_double { 746.0 } else { 104.0 };
    let log_size = |x: Interval| x.abs().map(libm::log).magnitude();
    let log_of_power = |exponent: f64| (log_size(x) * exponent).min(most);
    let base = base_ulps(libm, builtin, number_type);
    let growth = match (libm, builtin) {
        (Libm::Rust, B::POW) if !is_double || y.magnitude() < HUGE_EXPONENT => 0.0,
        (Libm::Rust | Libm::C, B::POW) => log_of_power(y.magnitude()),
        (Libm::Avr, B::POW) => 10.0 * log_of_power(y.magnitude()),
        (Libm::Avr, B::EXP | B::SINH | B::COSH) => 2.0 * x.magnitude().min(most),
        // `root` is `pow(x, 1/y)`, whose exponent is rounded. It and `logbase` prefer a whole answer
        // if `pow` confirms it.
        (_, B::ROOT) => {
            let exponent = y.distance_from_zero().recip();
            (if libm == Libm::Avr { 11.0 } else { 2.0 }) * log_of_power(exponent) + base * exponent
        }
        (_, B::LOG_BASE) => base / y.abs().map(libm::log).distance_from_zero(),
        (Libm::Avr, B::TAN) if x.magnitude() > 1.5 => f64::INFINITY,
        _ => 0.0,
    };
    let absolute = match (libm, builtin) {
        (Libm::Avr, B::SIN | B::COS) => 2.0 * f64::from(f32::EPSILON) * x.magnitude(),
        // These convert between degrees and radians on the way, which may underflow.
        _ if is_in_degrees(builtin) && is_double => f64::from_bits(256),
        _ if is_in_degrees(builtin) => f32::from_bits(256).into(),
        _ => 0.0,
    };
    let is_rust = libm == Libm::Rust;
    Accuracy { ulps: base + growth, absolute, keeps_limits: is_rust, keeps_tiny_arguments: is_rust }
}

fn is_in_degrees(builtin: B) -> bool {
    matches!(builtin, B::SIND | B::COSD | B::TAND | B::ASIND | B::ACOSD | B::ATAND | B::ATAN2D)
}

/// Returns the part of the error that does not depend on the arguments.
fn base_ulps(libm: Libm, builtin: B, number_type: NumberType) -> f64 {
    let [rust, c, avr] = match builtin {
        B::SQRT => [0.5; 3],
        B::FMA => [0.5, 1.0, 1.0],
        B::SIN | B::COS | B::ATAN | B::HYPOT => [1.5, 2.0, 4.0],
        B::TAN | B::EXP => [1.5, 2.0, 5.0],
        B::ASIN | B::ACOS => [1.5, 2.0, 12.0],
        B::LN | B::LOG10 => [1.5, 2.5, 6.0],
        B::CBRT | B::POW => [1.5, 4.0, 6.0],
        B::EXP2 | B::EXPM1 | B::LOG2 | B::LOG1P => [1.5, 2.5, f64::INFINITY],
        B::ATAN2 | B::SINH | B::COSH | B::TANH => [4.5, 4.5, 12.0],
        B::ASINH | B::ACOSH | B::ATANH => [4.5, 4.5, f64::INFINITY],
        B::ROOT => [3.0, 8.0, 12.0],
        B::LOG_BASE => [8.0, 12.0, f64::INFINITY],
        _ if is_in_degrees(builtin) => [8.0, 8.0, 32.0],
        _ => [f64::INFINITY; 3],
    };
    match libm {
        Libm::Rust => rust,
        Libm::C => c,
        Libm::Avr if number_type == NumberType::F32 => avr,
        Libm::Avr => f64::INFINITY,
    }
}

/// Words what is assumed of a function, to follow "`sin` is" or "`sin` and `cos` are".
pub(super) fn assumption(libm: Libm, builtin: B, number_type: NumberType) -> String {
    let library = match libm {
        Libm::Rust => "Rust's libm crate (libm rust)",
        Libm::C => "glibc, newlib or picolibc (libm c)",
        Libm::Avr => "avr-libc (libm avr)",
    };
    let grows = match builtin {
        B::POW | B::ROOT | B::LOG_BASE => true,
        B::SIN | B::COS | B::TAN | B::EXP | B::SINH | B::COSH => libm == Libm::Avr,
        _ => false,
    };
    let error = match base_ulps(libm, builtin, number_type) {
        f64::INFINITY => String::new(),
        0.5 => ", and correctly rounded".to_owned(),
        _ if builtin == B::FMA => ", and perhaps not fused".to_owned(),
        ulps if grows => format!(", and off by at most {ulps} ULP, or more for extreme arguments"),
        ulps => format!(", and off by at most {ulps} ULP"),
    };
    format!("from {library}{error}")
}
