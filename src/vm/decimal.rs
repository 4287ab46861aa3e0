//! Decimal literals, scanned without floating point.

/// A scanned literal: `digits × 10^exponent`, cut to 19 significant digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    digits: u64,
    exponent: i32,
    negative: bool,
    exact: bool,
}

impl Decimal {
    /// The smallest number of 19 digits.
    const FULL: u64 = 1_000_000_000_000_000_000;
    /// The limit on an exponent. It is far outside every type's range, even after adjusting for the
    /// digits of any realistic text.
    const EXPONENT_CAP: i32 = 100_000_000;

    /// Creates the literal `digits × 10^exponent`.
    pub const fn new(digits: u64, exponent: i32) -> Self {
        Self { digits, exponent, negative: false, exact: true }
    }

    /// Returns the first 19 significant digits.
    pub fn digits(&self) -> u64 {
        self.digits
    }

    /// Returns the power of ten that scales the digits.
    pub fn exponent(&self) -> i32 {
        self.exponent
    }

    /// Returns true if the literal had a minus sign. Only input values do, since in a formula the
    /// sign is an operator.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// Returns true if every digit after the nineteenth was zero.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    /// Returns the value if it is a whole number that fits in an `i64`.
    pub fn to_i64(&self) -> Option<i64> {
        let mut magnitude = self.digits;
        // A nonzero magnitude overflows or leaves a remainder within twenty steps.
        for _ in 0..self.exponent.unsigned_abs().min(20) {
            magnitude = if self.exponent > 0 {
                magnitude.checked_mul(10)?
            } else {
                magnitude.is_multiple_of(10).then_some(magnitude / 10)?
            };
        }
        match (self.exact, self.negative) {
            (false, _) => None,
            (true, false) => i64::try_from(magnitude).ok(),
            (true, true) => 0_i64.checked_sub_unsigned(magnitude),
        }
    }

    /// Rewrites a whole number with a nonzero exponent, which makes `dynamic` treat it as a float.
    #[cfg(feature = "emexpr")]
    pub(crate) fn as_float(self) -> Self {
        match self.digits.checked_mul(10) {
            Some(digits) => Self { digits, exponent: -1, ..self },
            // A float keeps fewer than nineteen digits, so the last digit can be dropped.
            None => Self { digits: self.digits / 10, exponent: 1, exact: false, ..self },
        }
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (decimal, length) = Self::scan(unsigned.as_bytes());
        (length > 0 && length == unsigned.len())
            .then_some(Self { negative: text.starts_with('-'), ..decimal })
    }

    /// Reads the longest literal at the start of `text`. Returns it and its length, which is zero
    /// if there is no literal.
    #[inline]
    pub(crate) fn scan(text: &[u8]) -> (Self, usize) {
        let mut decimal = Self::new(0, 0);
        let (mut length, mut at) = (0, 0);
        // `sign` is the exponent's sign, or zero until the exponent begins.
        let (mut sign, mut power) = (0, 0);
        let mut in_fraction = false;
        while let Some(&byte) = text.get(at) {
            at += 1;
            let digit = byte.wrapping_sub(b'0');
            if digit < 10 {
                if sign != 0 {
                    power = (power * 10 + i32::from(digit)).min(Self::EXPONENT_CAP);
                } else {
                    decimal.push_digit(digit, in_fraction);
                }
                length = at;
            } else if byte == b'.' && !in_fraction && sign == 0 {
                in_fraction = true;
                length += usize::from(length > 0);
            } else if byte | 0x20 == b'e' && sign == 0 && length > 0 {
                let next = text.get(at).copied().unwrap_or(0);
                at += usize::from(next == b'-' || next == b'+');
                sign = if next == b'-' { -1 } else { 1 };
            } else {
                break;
            }
        }
        decimal.exponent = decimal.exponent.wrapping_add(sign * power);
        (decimal, length)
    }

    #[inline]
    fn push_digit(&mut self, digit: u8, in_fraction: bool) {
        let is_full = self.digits >= Self::FULL;
        if is_full {
            self.exact &= digit == 0;
        } else {
            self.digits = self.digits * 10 + u64::from(digit);
        }
        self.exponent = self.exponent.wrapping_add(i32::from(is_full) - i32::from(in_fraction));
    }
}
