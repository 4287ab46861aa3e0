//! Error-free transformations: the sum and the product of two `f64`s, each with its exact rounding
//! error.

/// The rounding error of a product smaller than this may itself underflow.
pub(super) const TINY: f64 = 1e-290;

/// Returns `a + b` and its rounding error, by Knuth's TwoSum. The error is NaN if the sum is
/// infinite.
#[inline]
pub(super) fn sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// Returns `a * b` and its rounding error, by Dekker's method, which is fast even without a fused
/// multiply-add. The error is NaN if a number is near `f64::MAX`.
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
