//! Characters that word processors, web pages and keyboards put where ASCII was meant.

use super::{Diagnostic, Span};

/// Returns the ASCII text that a lookalike character unambiguously stands for, such as `*` for `×`.
pub(crate) fn ascii_for(c: char) -> Option<String> {
    let ascii = match c {
        '−' | '‐' | '‑' | '‒' | '–' | '—' | '﹣' => "-",
        '×' | '·' | '⋅' | '∙' | '•' | '∗' | '✕' | '✖' => "*",
        '÷' | '∕' | '⁄' => "/",
        '≤' | '⩽' | '≦' => "<=",
        '≥' | '⩾' | '≧' => ">=",
        '≠' => "!=",
        'ˆ' => "^",
        '∣' | '¦' => "|",
        '‚' | '،' | '、' => ",",
        '“' | '”' | '„' | '‟' | '«' | '»' => "\"",
        // These are the full-width forms of ASCII, as typed with an East Asian keyboard.
        '！'..='～' => return char::from_u32(u32::from(c) - 0xFEE0).map(String::from),
        _ => return None,
    };
    Some(ascii.to_owned())
}

fn lowered(raised: char) -> Option<char> {
    let mut pairs = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars());
    pairs.find(|pair| pair.0 == raised).map(|(_, plain)| plain)
}

pub(crate) fn is_raised(c: char) -> bool {
    lowered(c).is_some()
}

/// Converts a superscript at the start of `text`, such as `⁻²`, to ASCII. Also returns its length
/// in bytes.
pub(crate) fn raised(text: &str) -> Option<(String, usize)> {
    let length = text.len() - text.trim_start_matches(is_raised).len();
    (length > 0).then(|| (text.chars().map_while(lowered).collect(), length))
}

/// Replaces the Cyrillic and Greek letters in a name by the Latin ones that they look like.
pub(crate) fn skeleton(name: &str) -> String {
    const FOREIGN: &str = "аеорсухіјѕАВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧον\u{B5}\u{2126}";
    const LATIN: &str = "aeopcyxijsABEKMHOPCTXABEZHIKMNOPTYXovμΩ";
    let latin = |c: char| match FOREIGN.chars().position(|foreign| foreign == c) {
        Some(index) => LATIN.chars().nth(index),
        None => ascii_for(c)?.chars().next(),
    };
    name.chars().map(|c| if c.is_ascii() { c } else { latin(c).unwrap_or(c) }).collect()
}

/// Adds the message, help and fix for an invisible character to a diagnostic.
pub(crate) fn invisible(diagnostic: Diagnostic, c: char, span: Span) -> Diagnostic {
    let message = format!("there is an invisible character here, U+{:04X}", u32::from(c));
    let diagnostic = diagnostic
        .says(message, "draws nothing")
        .with_help("it probably came with pasted text; remove it");
    // Removing a character that reorders text is not a safe fix, since the author may have seen a
    // different formula.
    match matches!(c, '\u{AD}' | '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}')
        && diagnostic.is_error()
    {
        true => diagnostic.with_safe_fix(span, ""),
        false => diagnostic.with_fix(span, ""),
    }
}
