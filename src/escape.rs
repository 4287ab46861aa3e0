//! Escaping for XML and HTML.

use std::fmt::Write;

/// Appends a character, escaped so that it is plain text in an element or an attribute, and does
/// not break the line.
#[inline]
pub(crate) fn push_char(out: &mut String, c: char) {
    match c {
        '<' => out.push_str("&lt;"),
        '>' => out.push_str("&gt;"),
        '&' => out.push_str("&amp;"),
        '"' => out.push_str("&quot;"),
        ' '..='~' => out.push(c),
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => push_reference(out, c),
        // XML cannot represent these control characters and noncharacters.
        '\0'..='\u{9F}' | '\u{FFFE}' | '\u{FFFF}' => out.push(char::REPLACEMENT_CHARACTER),
        _ => out.push(c),
    }
}

pub(crate) fn push_text(out: &mut String, text: &str) {
    text.chars().for_each(|c| push_char(out, c));
}

pub(crate) fn text(text: &str) -> String {
    let mut escaped = String::new();
    push_text(&mut escaped, text);
    escaped
}

pub(crate) fn push_reference(out: &mut String, c: char) {
    _ = write!(out, "&#{};", u32::from(c));
}

/// Escapes the punctuation in HTML text as numeric references, so that Markdown does not interpret
/// it. Tags and existing references are unchanged.
pub(crate) fn from_markdown(html: &str) -> String {
    let (mut safe, mut awaited) = (String::with_capacity(html.len()), None);
    for c in html.chars() {
        match (awaited, c) {
            (None, '<') => awaited = Some('>'),
            (None, '&') => awaited = Some(';'),
            (None, _) if c.is_ascii_punctuation() => {
                push_reference(&mut safe, c);
                continue;
            }
            _ => awaited = awaited.filter(|&end| end != c),
        }
        safe.push(c);
    }
    safe
}
