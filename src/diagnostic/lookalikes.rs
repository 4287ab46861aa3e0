//! Characters that word processors, web pages and keyboards put where ASCII was meant.

use super::{Diagnostic, Span};

/// The ASCII sign that a character can only mean.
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
        // The full-width forms, as typed with an East Asian keyboard.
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

/// The exponent that starts `text`, as in `x⁻²`, in ordinary characters, and its length.
pub(crate) fn raised(text: &str) -> Option<(String, usize)> {
    let length = text.len() - text.trim_start_matches(is_raised).len();
    (length > 0).then(|| (text.chars().map_while(lowered).collect(), length))
}

/// A name with the letters of other alphabets replaced by the Latin ones that they look like.
pub(crate) fn skeleton(name: &str) -> String {
    const FOREIGN: &str = "аеорсухіјѕАВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧον\u{B5}\u{2126}";
    const LATIN: &str = "aeopcyxijsABEKMHOPCTXABEZHIKMNOPTYXovμΩ";
    let latin = |c: char| match FOREIGN.chars().position(|foreign| foreign == c) {
        Some(index) => LATIN.chars().nth(index),
        None => ascii_for(c)?.chars().next(),
    };
    name.chars().map(|c| if c.is_ascii() { c } else { latin(c).unwrap_or(c) }).collect()
}

/// The message for a character that cannot be seen.
pub(crate) fn invisible(diagnostic: Diagnostic, c: char, span: Span) -> Diagnostic {
    let message = format!("there is an invisible character here, U+{:04X}", u32::from(c));
    let diagnostic = diagnostic
        .says(message, "draws nothing")
        .with_help("it probably came with pasted text; remove it");
    // What reorders the text may have changed what its author saw.
    match matches!(c, '\u{AD}' | '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}')
        && diagnostic.is_error()
    {
        true => diagnostic.with_safe_fix(span, ""),
        false => diagnostic.with_fix(span, ""),
    }
}
