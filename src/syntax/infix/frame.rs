//! What people put around a formula: a spreadsheet's `=`, an equation's left side, or C's `;`.

use super::{Lexicon, Role};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};

/// Reports such a frame, and gives where the formula in it starts, and the text up to its end.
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

/// Gives where the right side starts.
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
    let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$');
    let is_name =
        name.starts_with(|c: char| is_word(c) && !c.is_ascii_digit()) && name.chars().all(is_word);
    let is_list =
        parameters.strip_suffix(')')?.chars().all(|c| is_word(c) || matches!(c, ',' | ' '));
    (is_name && is_list && own_sign.is_none()).then(|| {
        report.add(Code::ForeignNotation, sign, |d| {
            d.says("a formula is only the right side of an equation", "not read here")
                .with_help(format!(
                    "remove {}, or put the equation in a sheet; to compare, write `==`",
                    quote(frame.of(text).trim_end())
                ))
                .with_fix(frame, "")
        });
        start
    })
}
