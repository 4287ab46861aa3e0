//! How a language's literals read.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::vm::Number;
use crate::vm::tcl_spelling::{self, Spelling};

/// No number type holds more digits than this, and converting them takes quadratic time.
const MOST_DIGITS: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Literals {
    /// A leading zero means nothing. There are `0x` and `0b`, `_` between digits, and `−` in an exponent.
    Decimal,
    /// `010` is octal, and there are `0x`, `0o` and `0b`.
    Tcl,
}

impl Literals {
    /// The literal's value, whichever way the number type itself would read that spelling.
    #[inline]
    pub(crate) fn value<T: Number>(self, spelling: &str) -> Option<T> {
        T::parse(&self.in_decimal(spelling)?)
    }

    /// The literal in a spelling that all languages and number types read alike.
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
    (digits.trim_start_matches('0').len() <= MOST_DIGITS).then_some(())?;
    Some(BigUint::parse_bytes(digits.as_bytes(), radix)?.to_string())
}
