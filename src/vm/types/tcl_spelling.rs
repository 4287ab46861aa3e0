//! How Tcl 8.6 reads and writes numbers.

use core::fmt::{self, Write};

use super::float::ShortText;

#[derive(Clone, Copy)]
pub(crate) enum Spelling<'a> {
    Integer {
        negative: bool,
        radix: u32,
        digits: &'a str,
    },
    /// A float, whose `text` is in a form that Rust's parser accepts.
    Float {
        negative: bool,
        text: &'a str,
    },
}

/// Parses all of `text` as a number. It may have a sign, and white space around it.
pub(crate) fn read(text: &str) -> Option<Spelling<'_>> {
    let text = text.trim_matches(is_space);
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (spelling, _) = scan(unsigned).filter(|&(_, length)| length == unsigned.len())?;
    let negative = text.starts_with('-');
    Some(match spelling {
        Spelling::Integer { radix, digits, .. } => Spelling::Integer { negative, radix, digits },
        Spelling::Float { text, .. } => Spelling::Float { negative, text },
    })
}

pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

/// Returns the longest number at the start of `text`, and its length.
pub(crate) fn scan(text: &str) -> Option<(Spelling<'_>, usize)> {
    let run = |from: usize, radix: u32| {
        let rest = text.get(from..).unwrap_or_default();
        rest.get(..rest.chars().take_while(|c| c.is_digit(radix)).count()).unwrap_or_default()
    };
    let integer = |from, radix| {
        let digits = run(from, radix);
        (!digits.is_empty())
            .then_some((Spelling::Integer { negative: false, radix, digits }, from + digits.len()))
    };
    let starts =
        |word: &str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));

    let float =
        |length| Some((Spelling::Float { negative: false, text: text.get(..length)? }, length));

    if let Some(word) = ["infinity", "inf", "nan"].into_iter().find(|word| starts(word)) {
        return float(word.len());
    }
    let marked = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(mark, _)| starts(mark));
    if let Some(number) = marked.and_then(|(_, radix)| integer(2, radix)) {
        return Some(number);
    }
    match crate::vm::Decimal::scan(text.as_bytes()).1 {
        length if length > run(0, 10).len() => float(length),
        _ => integer(0, if text.starts_with('0') { 8 } else { 10 }),
    }
}

/// Formats a float as Tcl does. A finite value always has a point or an exponent.
pub(crate) fn write_float(value: f64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_str(if value.is_sign_negative() { "-" } else { "" })?;
    if !value.is_finite() || value == 0.0 {
        return f.write_str(if value.is_nan() {
            "NaN"
        } else if value == 0.0 {
            "0.0"
        } else {
            "Inf"
        });
    }
    let (digits, exponent) = fewest_digits(value.abs()).ok_or(fmt::Error)?;
    let mut text = ShortText::default();
    write!(text, "{digits}")?;
    let digits = text.as_str().trim_end_matches('0');
    let whole = exponent.unsigned_abs() as usize + 1;
    match (exponent, digits.split_at_checked(whole), digits.split_at_checked(1).ok_or(fmt::Error)?)
    {
        (-4..0, ..) => write!(f, "0.{digits:0>width$}", width = digits.len() + whole - 2),
        (0..17, None | Some((_, "")), _) => write!(f, "{digits:0<whole$}.0"),
        (0..17, Some((before, after)), _) => write!(f, "{before}.{after}"),
        (_, _, (first, "")) => write!(f, "{first}e{exponent:+}"),
        (_, _, (first, rest)) => write!(f, "{first}.{rest}e{exponent:+}"),
    }
}

/// Returns the digits that tclsh prints, and the power of ten of the first digit.
///
/// These are the fewest digits that parse back to the same float, with ties rounded to even. At a
/// power of two, the float below is nearer than the float above, and tclsh 8.6 has those two
/// margins swapped. Scripts compare these strings, so this function copies that behaviour.
fn fewest_digits(value: f64) -> Option<(u128, i32)> {
    let scientific = |arguments: fmt::Arguments<'_>| {
        let mut text = ShortText::default();
        text.write_fmt(arguments).ok()?;
        let (digits, exponent) = text.as_str().split_once('e')?;
        let digits = digits
            .bytes()
            .filter(u8::is_ascii_digit)
            .fold(0, |sum, digit| sum * 10 + u128::from(digit - b'0'));
        Some((digits, exponent.parse::<i32>().ok()?))
    };
    let is_power_of_two = value.to_bits() << 12 == 0 && value > f64::MIN_POSITIVE;
    if !is_power_of_two {
        let places = scientific(format_args!("{value:e}"))?.0.ilog10() as usize;
        return scientific(format_args!("{value:.places$e}"));
    }
    let (exact, exponent) = scientific(format_args!("{value:.29e}"))?;
    let digits = (13..30).rev().map(|dropped| 10_u128.pow(dropped)).find_map(|unit| {
        let (kept, below) = (exact / unit, exact % unit);
        let is_nearer_above = 2 * below + kept % 2 > unit;
        match (below < exact >> 53, unit - below <= exact >> 54) {
            (true, _) => Some(kept + u128::from(is_nearer_above)),
            (false, near_above) => near_above.then_some(kept + 1),
        }
    })?;
    Some((digits, exponent))
}
