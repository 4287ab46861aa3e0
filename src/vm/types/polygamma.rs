//! The digamma function ψ and its derivatives, which the derivatives of `x!` and Γ need.

use core::f64::consts::PI;

use libm::{log, pow, round, tan};

const HIGHEST_ORDER: usize = 20;

/// For arguments at least this large, the asymptotic series reaches double precision for every
/// order.
const LARGE: f64 = 40.0;

/// The Bernoulli numbers B₂, B₄, and so on.
const BERNOULLI: [f64; 10] = [
    1.0 / 6.0,
    -1.0 / 30.0,
    1.0 / 42.0,
    -1.0 / 30.0,
    5.0 / 66.0,
    -691.0 / 2730.0,
    7.0 / 6.0,
    -3617.0 / 510.0,
    43867.0 / 798.0,
    -174_611.0 / 330.0,
];

/// Returns the `order`th derivative of ψ at `x`. The result is NaN at the poles, and if `order` is
/// not a whole number from 0 to 20.
pub(super) fn polygamma(order: f64, x: f64) -> f64 {
    if f64::from(order as u8) != order
        || order > HIGHEST_ORDER as f64
        || (x <= 0.0 && round(x) == x)
    {
        return f64::NAN;
    }
    let order = order as u8;
    let sign = if order.is_multiple_of(2) { 1.0 } else { -1.0 };
    if x < 0.0 {
        // ψ(x) = ψ(1 − x) − π cot πx, differentiated `order` times.
        let cotangent = 1.0 / tan(PI * (x - round(x)));
        let scale = pow(PI, f64::from(order) + 1.0);
        return sign * of_positive(order, 1.0 - x) - scale * cotangent_derivative(order, cotangent);
    }
    of_positive(order, x)
}

fn of_positive(order: u8, mut x: f64) -> f64 {
    let n = f64::from(order);
    let factorial = (1..=order).map(f64::from).product::<f64>();
    // The terms share a sign, which is applied at the end.
    let mut sum = 0.0;
    while x < LARGE {
        sum += pow(x, -n - 1.0);
        x += 1.0;
    }
    let power = pow(x, -n);
    sum += if order == 0 { -log(x) } else { power / n } + power / (2.0 * x);
    let (mut term, mut k) = (power * (n + 1.0) / (2.0 * x * x), 2.0);
    for bernoulli in BERNOULLI {
        sum += bernoulli * term;
        term *= (n + k) * (n + k + 1.0) / ((k + 1.0) * (k + 2.0) * x * x);
        k += 2.0;
    }
    if order.is_multiple_of(2) { -factorial * sum } else { factorial * sum }
}

/// Evaluates a derivative of cot. Each is a polynomial in cot, since cot′ = −1 − cot².
fn cotangent_derivative(order: u8, cotangent: f64) -> f64 {
    let mut coefficients = [0.0; HIGHEST_ORDER + 2];
    coefficients[1] = 1.0;
    for _ in 0..order {
        let old = coefficients;
        let scaled = |power: usize| old.get(power).map_or(0.0, |old| old * power as f64);
        coefficients =
            core::array::from_fn(|power| -scaled(power + 1) - scaled(power.saturating_sub(1)));
    }
    coefficients.iter().rev().fold(0.0, |value, coefficient| value * cotangent + coefficient)
}
