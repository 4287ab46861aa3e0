//! Warns where what was typed as one number is drawn, and so calculated, as a product.

use super::Diagnostics;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Span};

impl Diagnostics<'_> {
    /// Warns of `x^12`, `e^2t`, `0x1F` and `1e3`.
    pub(super) fn check_number(&mut self, number: Span) {
        let (before, after) =
            (&self.source.text()[..number.start()], &self.source.text()[number.end()..]);
        if let [.., b'^' | b'_', b'0'..=b'9'] = before.as_bytes() {
            let whole = Span::new(number.start() - 1, number.end());
            self.short_script(whole, "only the first digit is in the script");
        }
        let is_exponential = ["e^", "e^-"].iter().any(|base| {
            before.strip_suffix(base).is_some_and(|rest| !rest.ends_with(char::is_alphabetic))
        });
        if is_exponential && after.starts_with(char::is_alphabetic) {
            let letters = after.len() - after.trim_start_matches(char::is_alphabetic).len();
            let whole = Span::new(
                number.start() - usize::from(before.ends_with('-')),
                number.end() + letters,
            );
            self.short_script(whole, "only the number is in the exponent");
        }
        let radix_digits = after.strip_prefix(['x', 'X']).filter(|_| self.text(number) == "0");
        if let Some(length @ 1..) =
            radix_digits.map(|digits| digits.bytes().take_while(u8::is_ascii_hexdigit).count())
        {
            self.report.add_in(
                self.source,
                Code::SplitNumber,
                Span::new(number.start(), number.end() + 1 + length),
                |d| {
                    d.says(
                        "this is zero times a product, and not a hexadecimal number",
                        "read as it is drawn",
                    )
                    .with_help("write the number in decimal")
                },
            );
        }
        let Some(exponent) = after.trim_start_matches(' ').strip_prefix(['e', 'E']) else { return };
        let (letter, letter_end) =
            (&after.trim_start_matches(' ')[..1], self.source.text().len() - exponent.len());
        let unsigned = exponent.strip_prefix(['-', '−', '+']).unwrap_or(exponent);
        if let digits @ 1.. = unsigned.bytes().take_while(u8::is_ascii_digit).count() {
            let exponent = &exponent[..exponent.len() - unsigned.len() + digits];
            let tail = Span::new(number.end(), letter_end + exponent.len());
            self.report.add_in(self.source, Code::SurprisingReading, number.to(tail), |d| {
                let power = format!("*10^{{{exponent}}}");
                d.says(
                    format!("`{letter}` is a factor here, not a power of ten"),
                    "read as it is drawn",
                )
                .with_help(format!("for a power of ten, write {}", quote(&power)))
                .with_fix(tail, power)
            });
        }
    }

    /// Warns that only the start of `whole` is in a script, and suggests braces around all of it.
    fn short_script(&mut self, whole: Span, message: &str) {
        let grouped = format!("{{{}}}", self.text(whole));
        self.report.add_in(self.source, Code::SurprisingReading, whole, |d| {
            d.says(message, "the rest multiplies")
                .with_help(format!("write {}", quote(&grouped)))
                .with_fix(whole, grouped)
        });
    }

    /// Warns of `9.81(2)`, which is how an uncertainty is written.
    pub(super) fn check_uncertainty(&mut self, number: Span, brackets: Span) {
        let digits = self
            .text(brackets)
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .unwrap_or_default();
        let is_digits = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
        if is_digits && number.end() == brackets.start() && self.text(number).contains(['.', ',']) {
            self.report.add_in(self.source, Code::SplitNumber, number.to(brackets), |d| {
                d.says(
                    "this is a product, and not a number with its uncertainty",
                    "read as it is drawn",
                )
                .with_help("leave an uncertainty out; for a product, put `*` before the bracket")
                .with_fix(brackets, "")
            });
        }
    }
}
