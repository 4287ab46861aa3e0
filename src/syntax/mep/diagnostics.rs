//! MEP's warnings. Adjacent operands multiply, so many typing mistakes still have a value.

use super::Builder;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Span};
use crate::ir::{Meaning, NodeId, When};
use crate::operation::Operation;
use crate::syntax::readings::Readings;
use crate::vm::Builtin;

impl Builder<'_> {
    pub(super) fn readings(&mut self) -> Readings<'_> {
        Readings {
            tree: &self.tree,
            text: self.text,
            vocabulary: self.vocabulary,
            report: self.report,
        }
    }

    /// Warns if the end of a number is read as a separate factor: `1.6 e-19`, `1.5f`, `0o17`.
    pub(super) fn check_what_follows_number(&mut self, number: Span) {
        let (digits, after) = (number.of(self.text), &self.text[number.end()..]);
        let (is_whole, is_decimal) =
            (!digits.contains(['.', 'e', 'E']), !digits.contains(['x', 'X', 'b', 'B']));
        if let Some((length, exponent)) =
            spaced_exponent(after, is_whole).filter(|_| is_decimal && !digits.contains(['e', 'E']))
        {
            let (whole, joined) =
                (Span::new(number.start(), number.end() + length), format!("{digits}e{exponent}"));
            let typed = quote(whole.of(self.text));
            return self.report.add(Code::SplitNumber, whole, |d| {
                d.says(format!("{typed} is not one number"), "the letter is a factor")
                    .with_help(format!(
                        "write {} with no space; for a product, put `*` before the letter",
                        quote(&joined)
                    ))
                    .with_fix(whole, joined)
            });
        }

        let name = &after[..after
            .bytes()
            .take(64)
            .take_while(|c| c.is_ascii_alphanumeric() || *c == b'_')
            .count()];
        let is_suffix = match name {
            "" => false,
            "f" | "F" => !is_whole,
            "u" | "U" | "l" | "L" => is_whole && digits.len() > 2,
            // `0o17` and `0x1G` are almost certainly not meant as products.
            _ => {
                digits == "0"
                    || !is_decimal
                    || ["ul", "ll", "ull", "lu"].contains(&&*name.to_ascii_lowercase())
            }
        };
        if is_suffix && !self.vocabulary.has(name) {
            let suffix = Span::new(number.end(), number.end() + name.len());
            let whole = number.to(suffix);
            self.doubts.add(
                When::Undeclared(vec![name.to_owned()]),
                Code::SplitNumber,
                self.report.source(),
                whole,
                |d| {
                    let d = d
                        .says(
                            format!(
                                "{} is a number times the variable {}",
                                quote(whole.of(self.text)),
                                quote(name)
                            ),
                            "not one number",
                        )
                        .with_help(
                            "a number has no suffix; for a product, put `*` before the name",
                        );
                    // Offer to remove only a C suffix. Removing the rest of `0o17` would leave 0.
                    match name.chars().all(|c| "uUlLfF".contains(c)) {
                        true => d.with_fix(suffix, ""),
                        false => d,
                    }
                },
            );
        }
    }

    /// Warns of `10 % -3`, which is a remainder in most languages.
    pub(super) fn check_percent(&mut self, node: NodeId, left: NodeId, right: NodeId) {
        let (percent, operand) = (self.tree.span(left).end(), self.tree.span(right));
        let Some(before) = self.text[..percent].strip_suffix('%') else { return };
        let sign = &self.text[percent..operand.start().max(percent)];
        let is_signed_operand = match sign {
            " -" | " −" | " +" => before.ends_with(' '),
            "-" | "−" => self.tree.literal(right).is_some_and(|digits| !digits.contains('.')),
            _ => false,
        };
        if is_signed_operand && !operand.of(self.text).ends_with('%') && !self.report.has_errors() {
            let (whole, percent) = (self.tree.span(node), Span::new(before.len(), percent));
            let remainder = if before.ends_with(' ') { "mod" } else { " mod " };
            self.report.add(Code::SurprisingReading, whole, |d| {
                d.says(
                    "`%` is per cent here, and the sign after it adds or subtracts",
                    "not a remainder",
                )
                .with_help("for a remainder, write `mod`; for per cent, put a space after the sign")
                .with_fix(percent, remainder)
            });
        }
    }

    /// Warns of `e^-2t`, where the last factor looks like part of the exponent. `x^2y` gets no
    /// warning, since polynomials are written that way.
    pub(super) fn check_product(&mut self, node: NodeId, left: NodeId, right: NodeId) {
        self.readings().check_grouping(node);
        let tree = &self.tree;
        let ends = std::iter::successors(Some(left), |&node| match tree.kind(node) {
            Meaning::Apply(
                Operation::Negate | Operation::Multiply | Operation::Juxtapose | Operation::Divide,
            ) => tree.children(node).last().copied(),
            _ => None,
        });
        let Some(last) = ends.take(4).last() else { return };
        let (power, factor) = (tree.span(last), tree.span(right));
        let (Meaning::Apply(operation), &[.., operand]) = (tree.kind(last), tree.children(last))
        else {
            return;
        };
        let (reason, first) = match operation {
            Operation::Builtin(Builtin::SQRT) if last != left => {
                ("the root is of the next operand alone", operand)
            }
            Operation::Power => {
                let (base, exponent) = (tree.children(last)[0], tree.span(operand).of(self.text));
                let is_exponential =
                    tree.literal(base).is_some() || tree.span(base).of(self.text) == "e";
                let is_plain = exponent.ends_with(|c: char| c.is_ascii_digit());
                if !is_plain || !(is_exponential || exponent.starts_with(['-', '−'])) {
                    return;
                }
                ("the last factor is not in the exponent", operand)
            }
            _ => return,
        };
        if power.end() == factor.start() {
            let other = tree.span(first).to(factor);
            self.readings().two_readings(power.to(factor), power, reason, Some(other));
        }
    }

    /// Warns of `not(a) > b`, which negates only `a`, whereas `not (a) > b` negates the comparison.
    pub(super) fn check_call_of_not(&mut self, call: Span) {
        let after = self.text[call.end()..].trim_start();
        let ends = after.is_empty()
            || after.starts_with([')', ','])
            || after.starts_with("and")
            || after.starts_with("or");
        if !ends {
            let bracketed = format!("({})", call.of(self.text));
            self.doubts.add(When::Undeclared(vec!["not".to_owned()]), Code::SurprisingReading, self.report.source(), call, |d| {
                d.says("`not` applies to its brackets alone here", "a call")
                    .with_help("put brackets around this, or a space after `not` for it to take the whole comparison")
                    .with_safe_fix(call, bracketed)
            });
        }
    }

    /// Warns of `2 or - 1` if the caller declares a variable named `or`, since it could then be a
    /// product.
    pub(super) fn check_word_as_operator(&mut self, start: usize) {
        let Some(word) =
            ["and", "or"].into_iter().find(|word| self.text[start..].starts_with(word))
        else {
            return;
        };
        let span = Span::new(start, start + word.len());
        if self.text[span.end()..].trim_start().starts_with(['+', '-', '−', '(']) {
            self.doubts.add(
                When::Declared(word.to_owned()),
                Code::SurprisingReading,
                self.report.source(),
                span,
                |d| {
                    d.says(
                        format!("`{word}` is the operator here, and not the name"),
                        "between two operands",
                    )
                    .with_help("for the name, put `*` before it")
                    .with_fix(span, format!("* {word}"))
                },
            );
        }
    }
}

/// Returns the length and the signed digits of an exponent that has a space in it or before it.
fn spaced_exponent(after: &str, follows_whole: bool) -> Option<(usize, String)> {
    let letter = after.trim_start_matches(' ');
    let rest = letter.strip_prefix(['e', 'E'])?;
    let signed = rest.trim_start_matches(' ');
    let unsigned = signed.strip_prefix(['+', '-', '−']).unwrap_or(signed);
    let digits = unsigned.trim_start_matches(' ');
    let end = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let goes_on =
        end.starts_with(|c: char| c.is_alphanumeric() || matches!(c, '.' | '(' | '^' | '_'));
    // `2e - 1` and `0.5E + 1` are spaced like sums, so they are taken to be sums.
    let is_sum = signed.len() < rest.len()
        && digits.len() < unsigned.len()
        && (follows_whole || letter.starts_with('E'));
    let sign = if signed.starts_with(['-', '−']) { "-" } else { "" };
    (end.len() < digits.len() && !goes_on && !is_sum).then(|| {
        (after.len() - end.len(), format!("{sign}{}", &digits[..digits.len() - end.len()]))
    })
}
