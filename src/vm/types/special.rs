//! Calculator functions that `libm` lacks. Each takes bounded time for any argument.

use core::f64::consts::PI;

use libm::{fmod, round};

fn is_whole(x: f64) -> bool {
    x.is_finite() && libm::trunc(x) == x
}

fn is_count(x: f64) -> bool {
    is_whole(x) && x >= 0.0
}

/// Returns the sine of `degrees` plus some quarter turns. Range reduction in degrees is exact, so
/// common angles such as 30° and 90° have exact results.
fn sine(degrees: f64, quarter_turns: i32) -> f64 {
    let degrees = fmod(degrees, 360.0);
    let quarters = round(degrees / 90.0);
    let rest = degrees - 90.0 * quarters;
    let quadrant = (quarters as i32 + quarter_turns) & 3;
    let magnitude = match (quadrant % 2, rest.abs()) {
        (0, 30.0) => libm::copysign(0.5, rest),
        (0, 45.0) => libm::copysign(libm::cos(PI / 4.0), rest),
        (0, _) => libm::sin(rest.to_radians()),
        _ => libm::cos(rest.to_radians()),
    };
    if quadrant < 2 { magnitude } else { 0.0 - magnitude }
}

pub(super) fn sin_degrees(x: f64) -> f64 {
    sine(x, 0)
}

pub(super) fn cos_degrees(x: f64) -> f64 {
    sine(x, 1)
}

pub(super) fn tan_degrees(x: f64) -> f64 {
    sine(x, 0) / sine(x, 1)
}

fn to_degrees(radians: f64) -> f64 {
    radians / PI * 180.0
}

pub(super) fn asin_degrees(x: f64) -> f64 {
    if x.abs() == 0.5 { 60.0 * x } else { to_degrees(libm::asin(x)) }
}

pub(super) fn acos_degrees(x: f64) -> f64 {
    if x.abs() == 0.5 { 90.0 - 60.0 * x } else { to_degrees(libm::acos(x)) }
}

pub(super) fn atan_degrees(x: f64) -> f64 {
    to_degrees(libm::atan(x))
}

pub(super) fn atan2_degrees(y: f64, x: f64) -> f64 {
    to_degrees(libm::atan2(y, x))
}

pub(super) fn factorial(x: f64) -> f64 {
    if !is_count(x) || x > 170.0 {
        return if is_whole(x) && x < 0.0 { f64::NAN } else { libm::tgamma(x + 1.0) };
    }
    // Keeping 120 bits of the product means that only the final conversion rounds noticeably.
    let (mut product, mut dropped_bits) = (1_u128, 0);
    for factor in 2..=x as u128 {
        let excess = 8_u32.saturating_sub(product.leading_zeros());
        product = (product >> excess) * factor;
        dropped_bits += excess as i32;
    }
    libm::ldexp(product as f64, dropped_bits)
}

pub(super) fn root(x: f64, degree: f64) -> f64 {
    let odd = fmod(degree, 2.0).abs() == 1.0;
    match degree {
        0.0 => f64::NAN,
        2.0 => libm::sqrt(x),
        3.0 => libm::cbrt(x),
        _ if x < 0.0 && !odd => libm::pow(x, 1.0 / degree),
        _ => {
            let magnitude = libm::pow(x.abs(), 1.0 / degree);
            let magnitude = whole_if(magnitude, |whole| libm::pow(whole, degree) == x.abs());
            if x < 0.0 { -magnitude } else { magnitude }
        }
    }
}

/// Rounds to decimal places, judging halves by the decimal spelling. For example, 1.005 is slightly
/// less than that in binary, but still rounds to 1.01.
pub(super) fn round_to(x: f64, places: f64) -> f64 {
    if !is_whole(places) {
        return f64::NAN;
    }
    let scale = libm::pow(10.0, places.abs());
    let shift = |value: f64, up: bool| if up { value * scale } else { value / scale };
    let scaled = shift(x.abs(), places >= 0.0);
    // From 2⁵² up, a float has no fraction to round.
    if scaled.is_nan() || scaled >= 4_503_599_627_370_496.0 {
        return x;
    }
    let below = libm::floor(scaled);
    let whole = if x.abs() >= shift(below + 0.5, places < 0.0) { below + 1.0 } else { below };
    libm::copysign(if whole == 0.0 { 0.0 } else { shift(whole, places < 0.0) }, x)
}

pub(super) fn log_base(x: f64, base: f64) -> f64 {
    match base {
        2.0 => libm::log2(x),
        10.0 => libm::log10(x),
        _ => whole_if(libm::log(x) / libm::log(base), |whole| libm::pow(base, whole) == x),
    }
}

/// Corrects an estimate that missed a whole-number answer by a rounding error.
fn whole_if(estimate: f64, is_answer: impl Fn(f64) -> bool) -> f64 {
    let whole = round(estimate);
    if (whole - estimate).abs() < 1e-9 * whole.abs() && is_answer(whole) { whole } else { estimate }
}

pub(super) fn gcd(x: f64, y: f64) -> f64 {
    if !is_whole(x) || !is_whole(y) {
        return f64::NAN;
    }
    let (mut x, mut y) = (x.abs(), y.abs());
    while y != 0.0 {
        (x, y) = (y, fmod(x, y));
    }
    x
}

pub(super) fn lcm(x: f64, y: f64) -> f64 {
    match gcd(x, y) {
        0.0 => 0.0,
        divisor => (x / divisor * y).abs(),
    }
}

pub(super) fn combinations(n: f64, k: f64) -> f64 {
    falling_product(n, k, true)
}

pub(super) fn permutations(n: f64, k: f64) -> f64 {
    falling_product(n, k, false)
}

/// Returns n × (n − 1) × … with k factors, divided by k! if `unordered`. The calculation is exact
/// as long as it fits in 128 bits.
fn falling_product(n: f64, k: f64, unordered: bool) -> f64 {
    if !is_count(n) || !is_count(k) {
        return f64::NAN;
    }
    if k > n {
        return 0.0;
    }
    let k = if unordered { k.min(n - k) } else { k };
    let mut exact = (n < 2e19).then_some(1_u128);
    let mut result = 1.0;
    // The result is at least 2^k, so it overflows to infinity well before 1100 steps.
    for step in 0..k.min(1100.0) as u16 {
        let divisor = if unordered { step + 1 } else { 1 };
        exact = exact.and_then(|product| product.checked_mul(n as u128 - u128::from(step)));
        exact = exact.map(|product| product / u128::from(divisor));
        result = match exact {
            Some(product) => product as f64,
            None => result * ((n - f64::from(step)) / f64::from(divisor)),
        };
    }
    result
}
