//! Reports text that people put around a formula: a spreadsheet's `=`, an equation's left side, or
//! C's `;`.

use super::{Lexicon, Role};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};

/// Reports any such surrounding text. Returns the offset at which the formula starts, and the text
/// up to the formula's end.
#[inline]
pub(super) fn formula_within<'a, L: Lexicon>(
    lexicon: &L,
    text: &'a str,
    report: &mut Report,
) -> (usize, &'a str) {
    let start =
        text.find('=').and_then(|equals| left_side(lexicon, text, equals, report)).unwrap_or(0);
    let Some(formula) = text
        .trim_end()
        .strip_suffix(';')
        .filter(|rest| rest.len() > start && lexicon.read(";").is_none())
    else {
        return (start, text);
    };
    let semicolon = Span::new(formula.len(), formula.len() + 1);
    report.add(Code::ForeignNotation, semicolon, |d| {
        d.says("a formula does not end in `;`", "not read here")
            .with_help("remove it")
            .with_fix(semicolon, "")
    });
    (start, formula)
}

/// Reports a leading `=` or an equation's left side, and returns the offset at which the right side
/// starts.
#[cold]
fn left_side<L: Lexicon>(
    lexicon: &L,
    text: &str,
    equals: usize,
    report: &mut Report,
) -> Option<usize> {
    let (left, right) = (text[..equals].trim(), &text[equals + 1..]);
    if right.starts_with(['=', '<', '>']) || right.trim().is_empty() {
        return None;
    }
    let start = text.len() - right.trim_start().len();
    let (sign, frame) =
        (Span::new(equals, equals + 1), Span::new(text.len() - text.trim_start().len(), start));
    let own_sign = lexicon.read(&text[equals..]).map(|(token, _)| lexicon.role(token, true));
    if left.is_empty() && own_sign != Some(Role::Prefix) {
        report.add(Code::ForeignNotation, sign, |d| {
            d.says("a formula does not start with `=`", "as in a spreadsheet")
                .with_help("remove it")
                .with_fix(frame, "")
        });
        return Some(start);
    }
    let (name, parameters) = left.split_once('(').unwrap_or((left, ")"));
    let is_list =
        parameters.strip_suffix(')')?.chars().all(|c| is_word(c) || matches!(c, ',' | ' '));
    (is_name(name) && is_list && own_sign.is_none() && !is_start_of_test(left, right)).then(|| {
        report.add(Code::ForeignNotation, sign, |d| {
            let d = d
                .says("a formula is only the right side of an equation", "not read here")
                .with_help(format!(
                    "remove {}, or put the equation in a sheet; to compare, write `==`",
                    quote(frame.of(text).trim_end())
                ));
            // If the right side is only a number or a name, a comparison is more likely, so suggest
            // `==` first.
            match is_literal(right) || is_name(right.trim()) {
                true => d.with_fix(sign, "==").with_fix(frame, ""),
                false => d.with_fix(frame, "").with_fix(sign, "=="),
            }
        });
        start
    })
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '$')
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit()) && text.chars().all(is_word)
}

/// This looks only at the characters, because a float parser would add a tenth to the WebAssembly
/// module that only renders.
fn is_literal(text: &str) -> bool {
    let text = text.trim();
    let is_of_number = |c: char| c.is_ascii_digit() || ".eE+-".contains(c);
    text.starts_with('"') || (text.contains(char::is_numeric) && text.chars().all(is_of_number))
}

/// Returns true if the equation is a condition, as in `$x = 1 ? a : b` and `x = 1 or y > 2`.
fn is_start_of_test(left: &str, right: &str) -> bool {
    let after_test = ["?", "&&", "||", " and ", " or "].iter().filter_map(|sign| right.find(sign));
    let Some(operand) = after_test.min().map(|end| &right[..end]) else { return false };
    let has_own_test = operand.contains(['<', '>', '=', '!']) || operand.contains('(');
    !has_own_test && (is_literal(operand) || left.starts_with('$'))
}
