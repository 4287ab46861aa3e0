//! Decimal literals, scanned without floating point.

/// A scanned literal: `digits × 10^exponent`, cut to 19 significant digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    digits: u64,
    exponent: i32,
    negative: bool,
    exact: bool,
    written_whole: bool,
}

impl Decimal {
    /// The smallest number of 19 digits.
    const FULL: u64 = 1_000_000_000_000_000_000;
    /// Far beyond any type's range, and beyond what the digits of a real text could offset.
    const EXPONENT_CAP: i32 = 100_000_000;

    /// The literal `digits × 10^exponent`.
    pub const fn new(digits: u64, exponent: i32) -> Self {
        Self { digits, exponent, negative: false, exact: true, written_whole: exponent == 0 }
    }

    /// The first 19 significant digits.
    pub fn digits(&self) -> u64 {
        self.digits
    }

    /// The power of ten that scales the digits.
    pub fn exponent(&self) -> i32 {
        self.exponent
    }

    /// Whether a minus sign came first. That happens in inputs; in a formula it is an operator.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// Whether every digit past the nineteenth was zero.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    /// The value, if it is a whole number that fits.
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

    /// Whether it has neither a point nor an exponent: `12`, but not `12.0` or `12e0`.
    pub fn is_written_whole(&self) -> bool {
        self.written_whole
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (negative, unsigned) = split_sign(text.as_bytes());
        let (decimal, length) = Self::scan(unsigned)?;
        (length == unsigned.len()).then_some(Self { negative, ..decimal })
    }

    /// Reads the longest literal at the start of `text`, and gives its length.
    pub(crate) fn scan(text: &[u8]) -> Option<(Self, usize)> {
        let mut decimal = Self::new(0, 0);
        let mut rest = text;
        while let [byte, tail @ ..] = rest {
            match byte {
                b'0'..=b'9' => decimal.push_digit(byte - b'0'),
                b'.' if decimal.written_whole => decimal.written_whole = false,
                _ => break,
            }
            rest = tail;
        }
        if text.len() - rest.len() <= usize::from(!decimal.written_whole) {
            return None;
        }
        if let [b'e' | b'E', tail @ ..] = rest
            && let (negative, digits @ [b'0'..=b'9', ..]) = split_sign(tail)
        {
            let mut power = 0;
            rest = digits;
            while let [digit @ b'0'..=b'9', tail @ ..] = rest {
                power = (power * 10 + i32::from(digit - b'0')).min(Self::EXPONENT_CAP);
                rest = tail;
            }
            let power = if negative { -power } else { power };
            decimal.exponent = decimal.exponent.saturating_add(power);
            decimal.written_whole = false;
        }
        Some((decimal, text.len() - rest.len()))
    }

    fn push_digit(&mut self, digit: u8) {
        let mut scale = -i32::from(!self.written_whole);
        if self.digits < Self::FULL {
            self.digits = self.digits * 10 + u64::from(digit);
        } else {
            self.exact &= digit == 0;
            scale += 1;
        }
        self.exponent = self.exponent.saturating_add(scale);
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}
