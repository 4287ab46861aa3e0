//! Reports a function with no brackets, as in `cos 2pi`, and guesses where its argument ends.

use super::{Lexicon, Role, skip_space};
use crate::diagnostic::wording::{quote, shorten};
use crate::diagnostic::{Code, Report, Span};

/// The longest argument, in tokens, for which a fix is suggested.
const MAX_TOKENS: usize = 64;

/// Reports a function without brackets, whose argument begins at `start`.
pub(super) fn report<L: Lexicon>(
    lexicon: &L,
    text: &str,
    function: Span,
    start: usize,
    report: &mut Report,
) {
    report.add(Code::NotCalled, function, |d| {
        let name = function.of(text);
        let d = d.says(
            format!("{} needs brackets around its argument", quote(name)),
            "a function, with no `(` after it",
        );
        let vocabulary = lexicon.vocabulary();
        let takes_one = vocabulary.find(name, 1).is_some() || vocabulary.is_reciprocal(name);
        let mut ends = if takes_one { possible_ends(lexicon, text, start) } else { Vec::new() };
        // Put the likelier fix first: `sin pi/2` usually means `sin(pi/2)`, but `sqrt 2/2` means
        // `sqrt(2)/2`.
        if matches!(name, "sin" | "cos" | "tan" | "cot" | "sec" | "csc") {
            ends.reverse();
        }
        let call = |end: usize| format!("{name}({})", &text[start..end]);
        let help = match ends[..] {
            [] => format!("write it as in `{name}(x)`"),
            [only] => format!("write `{}`", shorten(&call(only))),
            [first, second, ..] => {
                let longest = first.max(second);
                let shown = |end| shorten(&format!("{}{}", call(end), &text[end..longest]));
                format!("write `{}`, or `{}`", shown(first), shown(second))
            }
        };
        ends.into_iter().fold(d.with_help(help), |d, end| {
            d.with_fix(Span::new(function.start(), end), call(end))
        })
    });
}

/// Returns the offsets at which the argument might end. The first is after the adjacent factors, as
/// in `2pi x^2`. The second, if any, also includes the factors that follow a `*` or `/` with no
/// space before it.
fn possible_ends<L: Lexicon>(lexicon: &L, text: &str, start: usize) -> Vec<usize> {
    let (mut first_end, mut end, mut depth) = (None, None, 0);
    let (mut at, mut operand_due, mut previous) = (start, true, None);
    for count in 0.. {
        let next = skip_space::<L>(text, at);
        let Some((token, length)) = lexicon.read(&text[next..]) else { break };
        let span = Span::new(next, next + length);
        let token = lexicon.in_context(token, text, span, operand_due);
        let (role, typed, touches) = (lexicon.role(token, operand_due), span.of(text), next == at);
        let is_function = role == Role::Name && lexicon.vocabulary().is_function(typed);
        let is_called = text[span.end()..].starts_with('(');
        let multiplies = previous.is_some_and(|previous| lexicon.multiplies(previous, token));
        match role {
            _ if count == MAX_TOKENS => return Vec::new(),
            Role::Close if depth > 0 => depth -= 1,
            Role::Open if depth > 0 || operand_due || touches => depth += 1,
            _ if depth > 0 => {}
            _ if is_function && !(is_called && count == 0) => break,
            Role::Number | Role::Name | Role::Operand if operand_due || touches || multiplies => {}
            Role::Postfix if touches && !lexicon.vocabulary().is_function(typed) => {}
            Role::Prefix if operand_due => {}
            Role::Infix | Role::RightInfix if typed == lexicon.power() => {}
            Role::Infix if touches && matches!(typed, "*" | "/") => first_end = first_end.or(end),
            // In `max 1, 2`, more arguments follow, so no fix is suggested.
            Role::Comma if !text[..start].bytes().rev().take(1000).any(|byte| byte == b'(') => {
                return Vec::new();
            }
            _ => break,
        }
        (at, operand_due, previous) = (span.end(), role > Role::Postfix, Some(token));
        if depth == 0 && !operand_due {
            end = Some(at);
        }
    }
    let mut ends = Vec::from_iter(first_end.into_iter().chain(end));
    ends.dedup();
    ends
}
