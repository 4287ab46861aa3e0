//! The wording of why a picture has no value.

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Report, Source, Span};

pub(crate) struct Objections<'a> {
    source: &'a Source,
    report: &'a mut Report,
    pub raised: bool,
}

impl<'a> Objections<'a> {
    pub(super) fn new(source: &'a Source, report: &'a mut Report) -> Self {
        Self { source, report, raised: false }
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        span.of(self.source.text())
    }

    fn add(
        &mut self,
        code: Code,
        span: Span,
        describe: impl FnOnce(Diagnostic, String) -> Diagnostic,
    ) {
        let text = self.text(span);
        self.report.add_in(self.source, code, span, |d| describe(d, quote(text)));
        self.raised = true;
    }

    /// After something that has no value, the structure around it says nothing more.
    fn add_first(
        &mut self,
        code: Code,
        span: Span,
        describe: impl FnOnce(Diagnostic, String) -> Diagnostic,
    ) {
        if !self.raised {
            self.add(code, span, describe);
        }
    }

    pub(super) fn no_value(&mut self, span: Span, help: &str) {
        self.add(Code::NoValue, span, |d, text| {
            d.says(format!("{text} has no single value"), "can be drawn, but not calculated")
                .with_help(help)
        });
    }

    pub(super) fn no_such_sign(&mut self, span: Span, glyph: &str) {
        let help = match glyph {
            "±" => "for plus a negative number, write `+ -` with a space",
            "∓" => "for minus a positive number, write `- +` with a space",
            "∫" | "∮" | "∂" | "′" | "lim" | "Lim" => {
                "integrals, derivatives and limits are not calculated"
            }
            "∑" | "∏" => "give it an index and bounds, as in `sum_(k=1)^10 k`",
            "²" | "³" => "write a power with `^`",
            "," | ";" => {
                "a comma only separates a function's arguments; write decimals with a point"
            }
            _ => {
                "only numbers, names, arithmetic, comparisons and the usual functions are calculated"
            }
        };
        self.no_value(span, help);
    }

    pub(super) fn two_readings(&mut self, span: Span, label: &str, help: &str) {
        self.add(Code::TwoReadings, span, |d, text| {
            d.says(format!("{text} can be read in two ways"), label).with_help(help)
        });
    }

    pub(super) fn misleading_group(&mut self, group: Span) {
        self.add(Code::TwoReadings, group, |d, text| {
            d.says(
                format!("the brackets of {text} are not drawn, so the picture says something else"),
                "an invisible group",
            )
            .with_help("put round brackets inside the group")
        });
    }

    pub(super) fn missing_value(&mut self, near: Span) {
        self.add_first(Code::MissingOperand, near, |d, text| match text.as_str() {
            "``" => d.says("a value is missing", "needed here"),
            _ => d.says(format!("{text} is missing a value"), "something must stand beside this"),
        });
    }

    pub(super) fn unclosed(&mut self, opener: Span) {
        self.add_first(Code::UnclosedBracket, opener, |d, text| {
            d.says(format!("this {text} is never closed"), "opened here")
                .with_help("close it with the same kind of bracket")
        });
    }

    pub(super) fn unopened(&mut self, closer: Span) {
        self.add_first(Code::UnopenedBracket, closer, |d, text| {
            d.says(format!("this {text} closes nothing"), "no bracket of its kind is open")
                .with_help("remove it, or open it")
        });
    }

    pub(super) fn two_numbers(&mut self, left: Span, right: Span) {
        let gap = Span::new(left.end().min(right.start()), right.start());
        let only_space = self.text(gap).trim().is_empty();
        self.add(Code::MissingOperator, right, |d, text| {
            let d = d.says(
                format!("an operator is missing before {text}"),
                "a number right after another",
            );
            let d = d.with_help("to multiply, put `*` between them");
            if only_space { d.with_fix(gap, " * ") } else { d }
        });
    }

    pub(super) fn unreadable(&mut self, whole: Span) {
        self.add(Code::NoValue, whole, |d, _| {
            d.says("this cannot be read as a calculation", "its parts do not fit together")
                .with_help("add round brackets to show what belongs together")
        });
    }
}
