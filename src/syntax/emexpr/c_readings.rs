//! Warns where C's rules are surprising, and where cexpr's rules differ from C's.

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Source, Span};
use crate::ir::{Expression, Meaning, NodeId, When};
use crate::operation::Operation::{self, Builtin};
use crate::syntax::readings::Readings;
use crate::vm::Builtin as B;

pub(super) fn octal(span: Span, text: &str, report: &mut Report) {
    let digits = span.of(text).trim_end_matches(char::is_alphabetic);
    let (decimal, span) =
        (digits.trim_start_matches('0'), Span::new(span.start(), span.start() + digits.len()));
    if let Some(value) = u64::from_str_radix(digits, 8)
        .ok()
        .filter(|&value| decimal.len() < digits.len() && value > 7)
    {
        report.add(Code::SurprisingReading, span, |d| {
            d.says(format!("{} is octal, and so {value}", quote(digits)), "has a leading zero")
                .with_help(format!("write `{value}` to keep it, or {} for decimal", quote(decimal)))
                .with_safe_fix(span, value.to_string())
                .with_fix(span, decimal)
        });
    }
}

pub(super) fn bit_operators(readings: &mut Readings<'_>, node: NodeId) {
    let (tree, text) = (readings.tree, readings.text);
    let (Some(outer), &[left, right]) = (readings.operator(node), tree.children(node)) else {
        return;
    };
    for (index, operand) in [left, right].into_iter().enumerate() {
        let reason =
            match (outer, readings.operator(operand).filter(|_| tree.children(operand).len() == 2))
            {
                // `a < b & c < d` is just `&&` without short-circuiting, so it gets no warning.
                (Builtin(B::BIT_AND | B::BIT_OR | B::BIT_XOR), Some(inner))
                    if inner.compares()
                        && !readings
                            .operator([right, left][index])
                            .is_some_and(Operation::compares) =>
                {
                    "the comparison comes first"
                }
                (
                    Builtin(B::SHIFT_LEFT | B::SHIFT_RIGHT),
                    Some(Operation::Add | Operation::Subtract),
                ) => "the sum comes before the shift",
                _ => continue,
            };
        readings.surprising(node, index, reason, true);
    }
    let decimal = |node: NodeId| tree.span(node).of(text).parse::<u8>().ok();
    let gap = tree.gap(left, right);
    // In `x^2 + 1`, the right operand is `2 + 1`, so look for its leftmost part.
    let exponent = std::iter::successors(Some(right), |&part| {
        readings.operator(part).and(tree.children(part).first().copied())
    })
    .take(8)
    .last();
    let looks_like_power = matches!(
        (decimal(left), exponent.and_then(decimal)),
        (_, Some(2..=9)) | (Some(2 | 10), Some(_))
    );
    if let Some(at) =
        gap.of(text).find('^').filter(|_| outer == Builtin(B::BIT_XOR) && looks_like_power)
    {
        let caret = Span::new(at, at + 1).shifted(gap.start());
        readings.report.add(Code::SurprisingReading, caret, |d| {
            d.says("`^` is exclusive or, and not a power", "works on bits")
                .with_help(
                    "for a power, write `**`; for exclusive or, write the number in hexadecimal",
                )
                .with_fix(caret, "**")
        });
    }
}

/// Warns of `(A<8)+B` and `(A>4)&15`, since the Torque app writes its shifts as a single `<` or `>`.
pub(super) fn single_angle_shift(readings: &mut Readings<'_>, node: NodeId) {
    use Operation::{Add, Divide, Greater, Less, Subtract};
    let (tree, text) = (readings.tree, readings.text);
    let (Some(outer), &[left, right]) = (readings.operator(node), tree.children(node)) else {
        return;
    };
    let sides = [left, right].map(|side| tree.ungrouped(side));
    let operators = sides.map(|side| readings.operator(side));
    let counts = sides.map(|side| match *tree.children(side) {
        [value, count] if tree.literal(value).is_none() => tree.literal(count)?.parse::<u8>().ok(),
        _ => None,
    });
    for (index, other) in [(0, 1), (1, 0)] {
        let (Some(inner @ (Less | Greater)), Some(count @ 1..64), &[value, amount]) =
            (operators[index], counts[index], tree.children(sides[index]))
        else {
            continue;
        };
        let gap = tree.gap(value, amount);
        let is_bytes = count % 8 == 0;
        let other_is_test = operators[other].is_some_and(|operation| {
            use Operation::{AndThen, Not, OrElse};
            operation.compares() || matches!(operation, AndThen | OrElse | Not)
        });
        let other_is_literal = tree.literal(sides[other]).is_some();
        let is_shift = match (inner, outer) {
            // People add comparisons to count them, but seldom compare with different multiples of 8.
            (Less, Add | Builtin(B::BIT_OR)) if other_is_test => {
                is_bytes
                    && operators[other] == Some(Less)
                    && counts[other].is_some_and(|other| other % 8 == 0 && other != count)
            }
            (Less, Add | Builtin(B::BIT_OR)) => {
                is_bytes || (index == 0 && gap.of(text) == "<" && count < 32 && !other_is_literal)
            }
            (_, Subtract | Divide) => is_bytes && index == 0 && !other_is_test,
            (_, Builtin(B::BIT_AND)) => other_is_literal,
            _ => false,
        };
        let Some(at) = gap.of(text).find(['<', '>']).filter(|_| is_shift) else { continue };
        let sign = Span::new(at, at + 1).shifted(gap.start());
        readings.report.add(Code::SurprisingReading, sign, |d| {
            let shift = sign.of(text).repeat(2);
            d.says(format!("`{}` compares, and does not shift", sign.of(text)), "gives 1 or 0")
                .with_help(format!("for a shift, write `{shift}`; for a test, add `? 1 : 0`"))
                .with_fix(sign, shift)
        });
    }
}

/// The type that a subexpression would have in C, as far as the text shows it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Integer,
    Float,
    Unknown,
}

/// Records doubts about divisions that differ from C's. C divides according to its operands' types,
/// but a formula has one number type throughout.
pub(super) fn doubt_divisions(
    Expression { tree, vocabulary, doubts, .. }: &mut Expression,
    source: &Source,
) {
    let mut kinds: Vec<Kind> = Vec::with_capacity(tree.len());
    for node in tree.ids() {
        let (children, span) = (tree.children(node), tree.span(node));
        let operation = match tree.kind(node) {
            Meaning::Apply(operation) => Some(operation),
            Meaning::Call(name) if !tree.text(name).starts_with(char::is_alphabetic) => {
                vocabulary.find(tree.text(name), children.len())
            }
            Meaning::Group => Some(Operation::Identity),
            _ => None,
        };
        let has = |kind| children.iter().any(|child| kinds[child.index()] == kind);
        let kind = match (operation, tree.literal(node)) {
            (None, Some(_)) => {
                let written = span.of(source.text()).to_ascii_lowercase();
                if written.contains(['.', 'e', 'f']) && !written.starts_with("0x") {
                    Kind::Float
                } else {
                    Kind::Integer
                }
            }
            (Some(Builtin(B::DOUBLE)), _) => Kind::Float,
            (Some(Builtin(B::FMOD)), _) if has(Kind::Unknown) => Kind::Unknown,
            (Some(Builtin(_)), _) => Kind::Integer,
            (None | Some(Operation::Power | Operation::If), _) => Kind::Unknown,
            _ if has(Kind::Float) => Kind::Float,
            _ if has(Kind::Unknown) => Kind::Unknown,
            _ => Kind::Integer,
        };
        kinds.push(kind);
        let (Some(Operation::Divide), &[top, bottom]) = (operation, children) else { continue };
        let whole = |node| tree.literal(node).and_then(|digits| digits.parse::<u64>().ok());
        let is_exact =
            whole(top).zip(whole(bottom)).is_some_and(|(top, bottom)| top.is_multiple_of(bottom));
        let (divisor, code) = (tree.span(bottom), Code::SurprisingReading);
        match kind {
            Kind::Integer if !is_exact => {
                doubts.add(When::HasFractions(true, divisor.start()), code, source, span, |d| {
                    let (written, all) = (divisor.of(source.text()), span.of(source.text()));
                    let is_decimal = written.bytes().all(|byte| byte.is_ascii_digit())
                        && !written.starts_with('0');
                    let as_float = if is_decimal {
                        format!("{written}.0")
                    } else {
                        format!("(float){written}")
                    };
                    let d = d
                        .says(
                            format!("{} keeps its fraction, which C would drop", quote(all)),
                            "divides two integers",
                        )
                        .with_help(format!(
                            "write {} to keep the fraction, or {} to drop it",
                            quote(&as_float),
                            quote(format!("(int)({all})"))
                        ));
                    // The cast is not a safe fix: an integer type rejects it, and the formula may
                    // be compiled for such a type.
                    let d = match tree.children(bottom).len() {
                        _ if is_decimal => d.with_safe_fix(divisor, as_float),
                        2 => d,
                        _ => d.with_fix(divisor, as_float),
                    };
                    d.with_fix(span, format!("(int)({all})"))
                })
            }
            Kind::Float => {
                doubts.add(When::HasFractions(false, divisor.start()), code, source, span, |d| {
                    d.says(
                        format!(
                            "{} drops its fraction, which C would keep",
                            quote(span.of(source.text()))
                        ),
                        "the number type has only integers",
                    )
                    .with_help(
                        "write whole numbers if that is meant, or choose a type with fractions",
                    )
                })
            }
            _ => {}
        }
    }
}
