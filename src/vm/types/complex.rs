//! `complex`: two `f64`s, with principal values.
//!
//! The functions are implemented here with `libm`. Those in `num-complex` switch to the platform's
//! library when any crate in a build enables `std`, and the host would then differ from a device.

use core::cmp::Ordering;
use core::f64::consts::{FRAC_PI_2, LN_2, LN_10};
use core::fmt;

use libm::{atan2, copysign, cos, cosh, hypot, sin, sinh};
use num_complex::Complex64 as Z;

use crate::vm::{Builtin as B, Decimal, Fault, Number, NumberType, Routine};

impl Number for Z {
    const TYPE: NumberType = NumberType::COMPLEX;
    const SIZE: usize = 16;
    const ORDERED: bool = false;
    const IMAGINARY_UNIT: Option<Self> = Some(Z::I);
    const LIBRARY: &'static [Routine<Self>] = &[
        Routine::unary(B::ABS, |z| Ok(hypot(z.re, z.im).into())),
        Routine::unary(B::SQRT, |z| Ok(sqrt(z))),
        Routine::binary(B::POW, |z, w| Ok(power(z, w))),
        Routine::unary(B::EXP, |z| Ok(exp(z))),
        Routine::unary(B::LN, |z| Ok(ln(z))),
        Routine::unary(B::LOG2, |z| Ok(logarithm(z, libm::log2, LN_2))),
        Routine::unary(B::LOG10, |z| Ok(logarithm(z, libm::log10, LN_10))),
        Routine::unary(B::SIN, |z| Ok(clockwise(hyperbolic_sine(anticlockwise(z))))),
        Routine::unary(B::COS, |z| Ok(hyperbolic_cosine(anticlockwise(z)))),
        Routine::unary(B::TAN, |z| Ok(clockwise(hyperbolic_tangent(anticlockwise(z))))),
        Routine::unary(B::SINH, |z| Ok(hyperbolic_sine(z))),
        Routine::unary(B::COSH, |z| Ok(hyperbolic_cosine(z))),
        Routine::unary(B::TANH, |z| Ok(hyperbolic_tangent(z))),
        Routine::unary(B::ASIN, |z| Ok(asin(z))),
        Routine::unary(B::ACOS, |z| Ok(FRAC_PI_2 - asin(z))),
        Routine::unary(B::ATAN, |z| Ok(atan(z))),
    ];

    fn from_bool(truth: bool) -> Self {
        f64::from_bool(truth).into()
    }

    fn from_decimal(decimal: Decimal) -> Option<Self> {
        f64::from_decimal(decimal).map(Self::from)
    }

    fn parse(text: &str) -> Option<Self> {
        f64::parse(text).map(Self::from).or_else(|| text.parse().ok().filter(Number::is_finite))
    }

    fn decode(bytes: &[u8]) -> Self {
        Self::new(f64::decode(bytes), f64::decode(bytes.get(8..).unwrap_or_default()))
    }

    fn encode(&self, bytes: &mut [u8]) {
        self.re.encode(bytes);
        self.im.encode(bytes.get_mut(8..).unwrap_or_default());
    }

    fn try_add(self, other: Self) -> Result<Self, Fault> {
        Ok(self + other)
    }

    fn try_sub(self, other: Self) -> Result<Self, Fault> {
        Ok(self - other)
    }

    fn try_mul(self, other: Self) -> Result<Self, Fault> {
        Ok(self * other)
    }

    fn try_div(self, other: Self) -> Result<Self, Fault> {
        Ok(quotient(self, other))
    }

    fn compare(&self, other: &Self) -> Option<Ordering> {
        (self == other).then_some(Ordering::Equal)
    }

    fn is_finite(&self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    fn real_value(&self) -> Option<f64> {
        (self.im == 0.0).then_some(self.re)
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.re != 0.0 || self.im == 0.0 {
            self.re.show(f)?;
        }
        if self.im == 0.0 {
            return Ok(());
        }
        if self.im < 0.0 || self.re != 0.0 {
            f.write_str(if self.im < 0.0 { "-" } else { "+" })?;
        }
        if self.im.abs() != 1.0 {
            self.im.abs().show(f)?;
        }
        f.write_str("i")
    }
}

/// Divides by Smith's method, which avoids overflow when the result fits.
fn quotient(z: Z, w: Z) -> Z {
    if w.im == 0.0 {
        return Z::new(z.re / w.re, if z.im == 0.0 { 0.0 } else { z.im / w.re });
    }
    let (z, w) = if w.re.abs() >= w.im.abs() { (z, w) } else { (clockwise(z), clockwise(w)) };
    let ratio = w.im / w.re;
    Z::new(z.re + z.im * ratio, z.im - z.re * ratio) / (w.re + w.im * ratio)
}

fn anticlockwise(z: Z) -> Z {
    Z::new(-z.im, z.re)
}

fn clockwise(z: Z) -> Z {
    Z::new(z.im, -z.re)
}

// Adding zero turns -0 into +0, so that `sqrt(-1)` is `i` however the -1 was computed.

fn sqrt(z: Z) -> Z {
    let larger = libm::sqrt(hypot(z.re, z.im) / 2.0 + z.re.abs() / 2.0);
    let smaller = if larger == 0.0 { 0.0 } else { z.im.abs() / (2.0 * larger) };
    let (re, im) = if z.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
    Z::new(re, copysign(im, z.im + 0.0))
}

fn logarithm(z: Z, real: fn(f64) -> f64, ln_base: f64) -> Z {
    Z::new(real(hypot(z.re, z.im)), atan2(z.im + 0.0, z.re) / ln_base)
}

fn ln(z: Z) -> Z {
    logarithm(z, libm::log, 1.0)
}

fn exp(z: Z) -> Z {
    let size = libm::exp(z.re);
    if z.im == 0.0 { size.into() } else { Z::new(cos(z.im), sin(z.im)) * size }
}

fn power(z: Z, w: Z) -> Z {
    let is_whole = libm::trunc(w.re) == w.re;
    match w {
        Z { re, im: 0.0 } if z.im == 0.0 && (z.re >= 0.0 || is_whole) => libm::pow(z.re, re).into(),
        Z { re: 0.5, im: 0.0 } => sqrt(z),
        Z { re, im: 0.0 } if is_whole && re.abs() <= 1024.0 => {
            let product = z.powu(re.abs() as u32);
            if re < 0.0 { quotient(Z::ONE, product) } else { product }
        }
        _ if z == Z::ZERO && w.re > 0.0 => Z::ZERO,
        _ => exp(w * ln(z)),
    }
}

fn hyperbolic_sine(z: Z) -> Z {
    Z::new(sinh(z.re) * cos(z.im), cosh(z.re) * sin(z.im))
}

fn hyperbolic_cosine(z: Z) -> Z {
    Z::new(cosh(z.re) * cos(z.im), sinh(z.re) * sin(z.im))
}

fn hyperbolic_tangent(z: Z) -> Z {
    if z.re.abs() > 40.0 {
        copysign(1.0, z.re).into()
    } else {
        quotient(hyperbolic_sine(z), hyperbolic_cosine(z))
    }
}

/// Uses Kahan's formula, which is accurate near the real axis.
fn asin(z: Z) -> Z {
    let (below, above) = (sqrt(1.0 - z), sqrt(1.0 + z));
    Z::new(atan2(z.re, (below * above).re), libm::asinh((below.conj() * above).im))
}

fn atan(z: Z) -> Z {
    if z.im == 0.0 {
        return libm::atan(z.re).into();
    }
    clockwise(ln(1.0 + anticlockwise(z)) - ln(1.0 - anticlockwise(z))) / 2.0
}
