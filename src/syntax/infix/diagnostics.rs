//! The messages for mistakes in a formula's structure.

use super::Role;
use crate::diagnostic::wording::{comma_in_number, doubled_sign_help, quote};
use crate::diagnostic::{Code, Report, Span};

type Token = (Role, Span);

pub(super) fn empty(report: &mut Report) {
    report.add(Code::EmptyFormula, Span::at(0), |d| {
        d.says("the formula is empty", "a value is needed here")
            .with_help("write something to calculate, such as `1 + 2`")
    });
}

pub(in crate::syntax) fn unclosed(report: &mut Report, text: &str, opener: Span, end: usize) {
    let closer = match opener.of(text) {
        "[" => "]",
        "\"" => "\"",
        "{" | "\\{" => "}",
        _ => ")",
    };
    report.add(Code::UnclosedBracket, opener, |d| {
        d.says(format!("this {} is never closed", quote(opener.of(text))), "opened here")
            .with_label(Span::at(end), format!("the formula ends without `{closer}`"))
            .with_help(format!("add `{closer}` where it should end"))
            .with_fix(Span::at(end), closer)
    });
}

pub(in crate::syntax) fn unopened(report: &mut Report, text: &str, closer: Span) {
    report.add(Code::UnopenedBracket, closer, |d| {
        d.says(format!("this {} closes nothing", quote(closer.of(text))), "no bracket is open here")
            .with_help("remove it, or open the bracket where it should start")
            .with_fix(closer, "")
    });
}

pub(super) fn misplaced_comma(report: &mut Report, text: &str, comma: Span) {
    report.add(Code::MisplacedComma, comma, |d| {
        let before = &text[..comma.start()];
        let whole = before.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits_after = text[comma.end()..].bytes().take_while(u8::is_ascii_digit).count();
        let in_a_name = whole.ends_with(|c: char| c.is_alphabetic() || c == '_');
        if whole.len() == before.len() || digits_after == 0 || in_a_name {
            return d
                .says("a comma cannot stand here", "not between a function's brackets")
                .with_help("a comma only separates a function's arguments, as in `max(1, 2)`");
        }
        comma_in_number(d, text, comma)
    });
}

pub(super) fn missing_operand(
    report: &mut Report,
    text: &str,
    previous: Option<Token>,
    next: Option<Token>,
) {
    if let Some(((_, first), (_, second))) = previous.zip(next)
        && let Some(help) = doubled_sign_help(first.to(second).of(text))
    {
        return report.add(Code::ForeignNotation, first.to(second), |d| {
            d.says(
                format!("{} is not an operator in this language", quote(first.to(second).of(text))),
                "not read here",
            )
            .with_help(help)
        });
    }
    if let (
        None | Some((Role::Open | Role::Comma | Role::Infix | Role::Prefix, _)),
        Some((Role::Postfix, sign)),
    ) = (previous, next)
        && sign.of(text) == "!"
        && text[sign.end()..].starts_with(|c: char| c.is_alphanumeric() || c == '(')
    {
        return report.add(Code::ForeignNotation, sign, |d| {
            let d = d
                .says("`!` is a factorial in this language", "no value before this")
                .with_help("for the opposite of a test, write `not`");
            // `not` binds loosely, so it cannot follow an arithmetic operator or a comparison.
            let may_follow = |token: &str| matches!(token, "(" | "," | "and" | "or" | "&&" | "||");
            match previous.is_none_or(|(_, previous)| may_follow(previous.of(text))) {
                true if text[..sign.start()].ends_with(char::is_alphabetic) => {
                    d.with_fix(sign, " not ")
                }
                true => d.with_fix(sign, "not "),
                false => d,
            }
        });
    }
    let (span, side) = match (previous, next) {
        (Some((Role::Open, opener)), Some((Role::Close, closer))) => {
            return report.add(Code::MissingOperand, opener.to(closer), |d| {
                d.says("these brackets are empty", "a value is needed inside")
            });
        }
        (Some((Role::Open | Role::Comma, _)) | None, Some((role, next))) if role != Role::Close => {
            (next, "before")
        }
        (Some((_, previous)), _) => (previous, "after"),
        (None, _) => (Span::at(0), "before"),
    };
    report.add(Code::MissingOperand, span, |d| {
        let operator = quote(span.of(text));
        d.says(format!("{operator} needs a value {side} it"), format!("no value {side} this"))
            .with_help(format!("add the value, or remove the {operator}"))
    });
}

pub(super) fn missing_operator(report: &mut Report, text: &str, left: Token, right: Token) {
    let ((left_role, left), (right_role, right)) = (left, right);
    let (left_text, right_text) = (left.of(text), right.of(text));
    let gap = Span::new(left.end().min(right.start()), right.start());
    let numbers = left_role == Role::Number && right_role == Role::Number;
    if numbers && gap.is_empty() {
        return report.add(Code::MalformedNumber, left.to(right), |d| {
            d.says(format!("{} is not a number", quote(left.to(right).of(text))), "not a number")
                .with_help(match left_text.get(..2) {
                    Some("0b" | "0B") => "a binary number has only the digits 0 and 1",
                    Some("0x" | "0X") => "a hexadecimal number is whole",
                    _ => "a number has at most one decimal point, and none in its exponent",
                })
        });
    }
    report.add(Code::MissingOperator, right, |d| {
        let between = format!("{} and {}", quote(left_text), quote(right_text));
        let d =
            d.says(format!("an operator is missing between {between}"), "no operator before this");
        let product = if gap.is_empty() { "*" } else { " * " };
        if (left_role, left_text) == (Role::Postfix, "%") {
            d.with_help("`%` is per cent; for a remainder, write `mod`").with_fix(left, " mod ")
        } else if numbers && right_text.bytes().take_while(u8::is_ascii_digit).count() == 3 {
            d.with_help("write one number without spaces, or put `*` between two to multiply them")
                .with_fix(gap, "")
                .with_fix(gap, product)
        } else {
            d.with_help("to multiply, put `*` between them").with_fix(gap, product)
        }
    });
}
