//! Uses the nearby text to tell a bracket that is unpaired on purpose from a mistake.

use crate::diagnostic::Span;

/// How many bytes are examined on each side. The limit keeps a text full of brackets quick to check.
const REACH: usize = 200;

fn before(text: &str, at: usize) -> &[u8] {
    &text.as_bytes()[at.saturating_sub(REACH)..at]
}

fn after(text: &str, at: usize) -> &[u8] {
    &text.as_bytes()[at..text.len().min(at + REACH)]
}

/// Returns true for the end of the ket `|psi:)`, or for either end of the interval `]a, b]`.
pub(super) fn is_closer_meant(text: &str, closer: Span) -> bool {
    match closer.of(text) {
        ":)" | ">>" | "rangle" | "⟩" => before(text, closer.start()).contains(&b'|'),
        "]" => starts_interval(text, closer) || ends_interval(text, closer),
        _ => false,
    }
}

/// Returns true for either end of the interval `[a, oo[`, for the start of the bra `(:psi|`, or for
/// a bracket that is closed in quoted text before `end`.
pub(super) fn is_opener_meant(text: &str, opener: Span, end: usize) -> bool {
    let inside = after(&text[..end.max(opener.end())], opener.end());
    let is_closed_in_text = |open: u8, close: u8| {
        let count = |quoted: &[u8], sign| quoted.iter().filter(|&&byte| byte == sign).count();
        inside
            .split(|&byte| byte == b'"')
            .skip(1)
            .step_by(2)
            .any(|quoted| count(quoted, close) > count(quoted, open))
    };
    match opener.of(text) {
        "(:" | "<<" | "langle" | "⟨" => inside.contains(&b'|'),
        "[" => {
            let is_half_open = starts_interval(text, opener)
                && inside.iter().find(|byte| is_square(byte)) == Some(&b'[');
            let is_last = !text[opener.end()..].starts_with(char::is_alphanumeric);
            is_half_open
                || (is_last && ends_interval(text, opener))
                || is_closed_in_text(b'[', b']')
        }
        "(" => is_closed_in_text(b'(', b')'),
        _ => false,
    }
}

fn is_square(byte: &u8) -> bool {
    matches!(byte, b'[' | b']')
}

fn starts_interval(text: &str, bracket: Span) -> bool {
    let rest = after(text, bracket.end());
    let end = rest.iter().position(is_square);
    let is_index =
        |end: usize| rest[end] == b'[' && rest.get(end + 1).is_some_and(u8::is_ascii_alphanumeric);
    end.is_some_and(|end| is_pair(&rest[..end]) && !is_index(end))
}

fn ends_interval(text: &str, bracket: Span) -> bool {
    let rest = before(text, bracket.start());
    rest.iter().rposition(is_square).is_some_and(|start| is_pair(&rest[start + 1..]))
}

fn is_pair(inside: &[u8]) -> bool {
    let separator = if inside.contains(&b';') { b';' } else { b',' };
    let ends = inside.split(|&byte| byte == separator);
    ends.clone().count() == 2 && ends.into_iter().all(|end| !end.trim_ascii().is_empty())
}

/// Returns the length of the optional primes and the bracketed arguments at the start of a text.
pub(super) fn length_of_arguments(text: &str) -> Option<usize> {
    let (near, mut depth) = (after(text, 0), 0);
    let open = near.iter().position(|&byte| byte != b'\'').filter(|&open| near[open] == b'(')?;
    let close = near[open..].iter().position(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    Some(open + close? + 1)
}
