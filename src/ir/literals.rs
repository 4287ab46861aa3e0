//! Converts each language's number literals to values.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::vm::tcl_spelling::{self, Spelling};
use crate::vm::{Decimal, Number, NumberType};

/// The most digits to convert. No number type holds more, and conversion takes quadratic time.
const MAX_DIGITS: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Literals {
    /// Leading zeros are ignored. Allows `0x` and `0b`, `_` between digits, and `−` in an exponent.
    Decimal,
    /// `010` is octal, and the prefixes `0x`, `0o` and `0b` are allowed.
    Tcl,
}

impl Literals {
    /// Returns the literal's value by this language's rules, even if `T::parse` would read the
    /// spelling differently.
    #[inline]
    pub(crate) fn value<T: Number>(self, spelling: &str) -> Option<T> {
        // Most literals are this short, and a single division or multiplication converts them to a
        // float.
        if matches!((self, T::TYPE), (Self::Decimal, NumberType::F64 | NumberType::F32))
            && spelling.len() <= 7
            && let (decimal, length @ 1..) = Decimal::scan(spelling.as_bytes())
            && length == spelling.len()
            && decimal.exponent().abs() <= 7
        {
            return T::from_decimal(decimal);
        }
        T::parse(&self.in_decimal(spelling)?)
    }

    /// Returns the literal in plain decimal, which all languages and number types read alike.
    #[inline]
    pub(crate) fn in_decimal(self, spelling: &str) -> Option<Cow<'_, str>> {
        if self == Self::Tcl
            && let Some(Spelling::Integer { radix: radix @ (2 | 8 | 16), digits, .. }) =
                tcl_spelling::read(spelling)
        {
            return converted(digits, radix).map(Cow::Owned);
        }
        if spelling.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.')) || self == Self::Tcl {
            return Some(without_zeros(spelling).into());
        }
        let plain = spelling.replace('_', "").replace('−', "-");
        match plain.as_bytes() {
            [b'0', b'x' | b'X', ..] => converted(&plain[2..], 16),
            [b'0', b'b' | b'B', ..] => converted(&plain[2..], 2),
            _ => Some(without_zeros(&plain).to_owned()),
        }
        .map(Cow::Owned)
    }
}

#[inline]
fn without_zeros(mut digits: &str) -> &str {
    while let [b'0', b'0'..=b'9', ..] = digits.as_bytes() {
        digits = &digits[1..];
    }
    digits
}

fn converted(digits: &str, radix: u32) -> Option<String> {
    (digits.trim_start_matches('0').len() <= MAX_DIGITS).then_some(())?;
    Some(BigUint::parse_bytes(digits.as_bytes(), radix)?.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_literal_is_the_float_that_rust_reads() {
        for digits in (0..1000).chain((1000..10_000_000).step_by(9973)).map(|n| n.to_string()) {
            let pointed =
                (0..=digits.len()).map(|at| format!("{}.{}", &digits[..at], &digits[at..]));
            let scaled = (-9..=9).map(|exponent| format!("{digits}e{exponent}"));
            for text in pointed.chain(scaled).chain([format!("0{digits}"), format!("-{digits}")]) {
                assert_eq!(Literals::Decimal.value::<f64>(&text), text.parse().ok(), "{text}");
                assert_eq!(Literals::Decimal.value::<f32>(&text), text.parse().ok(), "{text}");
            }
        }
    }
}
