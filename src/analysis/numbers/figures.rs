//! Formats numbers with few digits, rounding so that a bound stays true.

use crate::vm::Number;

/// Formats `x`, rounded to this many significant digits.
pub(crate) fn nearest(x: f64, digits: usize) -> String {
    let rounded: f64 = format!("{x:.*e}", digits - 1).parse().unwrap_or(x);
    match rounded.abs() {
        // Rounding `f64::MAX` up would overflow, so all its digits are shown.
        f64::INFINITY if x.is_finite() => format!("{x:e}"),
        0.0 | 1e-4..1e10 => rounded.display().to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// Formats `x`, rounded up to this many significant digits.
pub(crate) fn at_least(x: f64, digits: usize) -> String {
    let shown = nearest(x, digits);
    let Some(rounded) = shown.parse().ok().filter(|&rounded: &f64| rounded < x) else {
        return shown;
    };
    let last_digit = 10_f64.powi(libm::log10(x.abs()).floor() as i32 + 1 - digits as i32);
    let next = nearest(rounded + last_digit, digits);
    if next.parse().is_ok_and(|next: f64| next >= x && next.is_finite()) {
        next
    } else {
        nearest(x, 17)
    }
}

/// Removes the last bits that outward rounding added to a bound, so that an error of exactly 100
/// meets a limit of 100.
pub(crate) fn without_noise(bound: f64) -> f64 {
    bound * (1.0 - 2.0 * f64::EPSILON)
}

/// Formats a range, rounded outwards. The ends get enough digits to tell them apart, and an integer
/// part below 1e10 is shown in full.
pub(crate) fn range(low: f64, high: f64) -> String {
    let size = low.abs().max(high.abs());
    let whole_digits = if size < 1e10 { libm::log10(size).floor() + 1.0 } else { 0.0 };
    let digits =
        (libm::log10(size / (high - low)).ceil() + 4.0).max(whole_digits).clamp(4.0, 17.0) as usize;
    let below = at_least(-low, digits);
    let below = below.strip_prefix('-').map_or_else(
        || if below == "0" { below.clone() } else { format!("-{below}") },
        str::to_owned,
    );
    if low == high {
        format!("always {}", nearest(low, 17))
    } else {
        format!("{below} to {}", at_least(high, digits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_outwards() {
        assert_eq!(at_least(9.01e-5, 2), "9.1e-5");
        assert_eq!(at_least(0.0999, 2), "0.1");
        assert_eq!(at_least(100.0, 2), "100");
        assert_eq!(range(-77.123, 527.81), "-77.13 to 527.9");
        assert_eq!(range(0.0, 65535.0), "0 to 65535");
        assert_eq!(range(1.00012, 1.00018), "1.00012 to 1.00018");
    }
}
