//! A sum and a product of doubles, each with exactly what its rounding lost.

/// Below this, what a product loses may itself underflow.
pub(super) const TINY: f64 = 1e-290;

/// Knuth's. The loss is NaN if the sum is infinite.
#[inline]
pub(super) fn sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// Dekker's, which needs no fused multiplication and so is quick everywhere. The loss is NaN if a
/// number is near the largest.
#[inline]
pub(super) fn product(a: f64, b: f64) -> (f64, f64) {
    let halves = |x: f64| {
        let spread = x * 134_217_729.0;
        let high = spread - (spread - x);
        (high, x - high)
    };
    let (product, (a_high, a_low), (b_high, b_low)) = (a * b, halves(a), halves(b));
    let loss = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low;
    (product, if loss.is_finite() { loss } else { f64::NAN })
}
