//! Phrases that many messages share.

use std::fmt::Display;

use super::{Diagnostic, Span};

/// Returns true for a character that draws nothing, or that reorders the text around it.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{61C}' | '\u{180E}' | '\u{FEFF}')
        || matches!(c, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
}

/// Replaces a character that a terminal would interpret or hide with a harmless placeholder.
pub(crate) fn visible(c: char) -> char {
    match c {
        '\t' => ' ',
        '\0'..' ' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\u{2028}' | '\u{2029}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() || is_invisible(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

pub(crate) fn printable(text: impl Display) -> String {
    text.to_string().chars().map(visible).collect()
}

/// Replaces the middle of a long text with `…`.
pub(crate) fn shorten(text: &str) -> String {
    const KEPT: usize = 24;
    let head = text.char_indices().nth(KEPT).map(|(at, _)| at);
    let tail = text.char_indices().nth_back(KEPT - 1).map(|(at, _)| at);
    match (head, tail) {
        (Some(head), Some(tail)) if head + 4 < tail => {
            format!("{}…{}", &text[..head], &text[tail..])
        }
        _ => text.to_owned(),
    }
}

/// Shortens the user's text and wraps it in backticks.
pub(crate) fn quote(text: impl AsRef<str>) -> String {
    format!("`{}`", shorten(text.as_ref()))
}

/// Formats a count with its noun, as in `1 argument` and `2 arguments`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Joins items as in `a, b and c`. Items after the eighth are only counted.
pub(crate) fn list(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(8).collect();
    if let rest @ 1.. = items.count() {
        shown.push(format!("{rest} more"));
    }
    match shown.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, first)) => format!("{} {conjunction} {last}", first.join(", ")),
        None => String::new(),
    }
}

/// Returns help for `>>`, `<<` or `//`, which are operators in other languages but parse here as
/// one operator written twice.
pub(crate) fn doubled_sign_help(signs: &str) -> Option<&'static str> {
    match signs {
        ">>" => {
            Some("to shift right by n bits, divide by 2^n and round down, as in `floor(raw / 4)`")
        }
        "<<" => Some("to shift left by n bits, multiply by 2^n, as in `raw * 4`"),
        "//" => Some(
            "to divide and round down, write `floor(a / b)`; a comment is a line that starts with `#`",
        ),
        _ => None,
    }
}

/// Returns the candidate that `name` is most likely a misspelling of.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let length = name.chars().count();
    // Skip long names, since edit distance takes quadratic time.
    if length > 64 {
        return None;
    }
    // Case and underscores vary with naming style, so they only break ties.
    let fold = |name: &str| super::lookalikes::skeleton(name).to_lowercase().replace('_', "");
    let folded = fold(name);
    let allowed = if length < 3 { 0 } else { length / 6 + 1 };
    (candidates.into_iter())
        .filter(|candidate| {
            *candidate != name && candidate.len().abs_diff(name.len()) <= 2 * length + 1
        })
        .map(|candidate| (strsim::osa_distance(&folded, &fold(candidate)), candidate))
        // A prefix also matches: `cosine` suggests `cos`, and `temp` suggests `temperature`.
        .filter(|&(distance, candidate)| {
            let shares_start =
                folded.starts_with(&fold(candidate)) || fold(candidate).starts_with(&folded);
            distance <= allowed || (shares_start && length.min(candidate.len()) >= 3)
        })
        .min_by_key(|&(distance, candidate)| {
            (distance, !folded.starts_with(candidate), strsim::osa_distance(name, candidate))
        })
        .map(|(_, candidate)| candidate)
}

/// Describes a closing bracket of the wrong kind, as in `(1 + 2]`.
pub(crate) fn wrong_closer(
    d: Diagnostic,
    text: &str,
    opener: Span,
    closer: Span,
    wanted: char,
) -> Diagnostic {
    let message = format!("{} cannot close {}", quote(closer.of(text)), quote(opener.of(text)));
    d.says(message, "the wrong kind of bracket")
        .with_label(opener, "opened here")
        .with_help(format!("write `{wanted}`"))
        .with_fix(closer, wanted)
}

pub(crate) fn comma_in_number(d: Diagnostic, text: &str, comma: Span) -> Diagnostic {
    let d = d.says("a number cannot hold a comma", "in the middle of a number");
    let d = with_number_fixes(d, text, comma);
    match d.fixes() {
        [only] if only.replacement() == "." => {
            d.with_help("write decimals with a point, as in `1.5`")
        }
        _ => d.with_help("write thousands without a separator, and decimals with a point"),
    }
}

/// Adds a fix for each way to read the digits around a comma: with the comma as a thousands
/// separator, as in `1,234.5`, and as the decimal mark, as in `1.234,5`.
pub(crate) fn with_number_fixes(d: Diagnostic, text: &str, comma: Span) -> Diagnostic {
    const LONGEST_SIDE: usize = 64;
    let length = |bytes: &mut dyn Iterator<Item = u8>| {
        let is_part = |byte: &u8| byte.is_ascii_digit() || matches!(byte, b'.' | b',');
        bytes.take(LONGEST_SIDE).take_while(is_part).count()
    };
    let (before, after) = (&text[..comma.start()], &text[comma.end()..]);
    let before = before[before.len() - length(&mut before.bytes().rev())..].trim_start_matches(',');
    let after = after[..length(&mut after.bytes())].trim_end_matches([',', '.']);
    let span = Span::new(comma.start() - before.len(), comma.end() + after.len());
    let number = &format!("{before},{after}");
    let has_one_mark = number.matches(['.', ',']).count() == 1;
    [(',', '.'), ('.', ',')].into_iter().fold(d, |d, (separator, decimal)| {
        let (whole, fraction) = number.split_once(decimal).unwrap_or((number, ""));
        if fraction.contains(['.', ',']) || !is_grouped(whole, separator) {
            return d;
        }
        match has_one_mark {
            true => d.with_fix(comma, if decimal == ',' { "." } else { "" }),
            false => d.with_fix(span, number.replace(separator, "").replace(decimal, ".")),
        }
    })
}

/// Returns true if any separators group the digits by thousands, or as in India's `1,23,456`.
fn is_grouped(digits: &str, separator: char) -> bool {
    let lengths = Vec::from_iter(digits.split(separator).map(str::len));
    match &lengths[..] {
        [_] => true,
        [1..=3, middle @ .., 3] => {
            !digits.starts_with('0') && middle.iter().all(|length| matches!(length, 2 | 3))
        }
        _ => false,
    }
}
