//! The messages that say why notation cannot be calculated.

use std::collections::HashSet;

use crate::diagnostic::wording::{comma_in_number, is_invisible, quote, wrong_closer};
use crate::diagnostic::{Code, Diagnostic, Remedy, Report, Source, Span, lookalikes};
use crate::ir::foreign_names::is_module;
use crate::ir::{Meaning, NodeId, Tree, Vocabulary, symbols};
use crate::language::Language;

pub(crate) struct Diagnostics<'a> {
    pub(super) source: &'a Source,
    pub(super) report: &'a mut Report,
    pub has_error: bool,
    /// The texts already reported as having no value. Each is reported only once.
    reported: HashSet<&'a str>,
    /// True if a comma stands between two brackets, as in a matrix. Commas are then unlikely to be
    /// decimal marks.
    has_rows: bool,
}

impl<'a> Diagnostics<'a> {
    pub(super) fn new(source: &'a Source, report: &'a mut Report) -> Self {
        let has_rows =
            ["),(", "), (", "],[", "], ["].iter().any(|rows| source.text().contains(rows));
        Self { source, report, has_error: false, reported: HashSet::new(), has_rows }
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
        self.has_error = true;
    }

    /// Reports an error only if there is none yet, since one part with no value causes follow-on
    /// errors around it.
    fn add_first(
        &mut self,
        code: Code,
        span: Span,
        describe: impl FnOnce(Diagnostic, String) -> Diagnostic,
    ) {
        if !self.has_error && !self.report.has_errors() {
            self.add(code, span, describe);
        }
        self.has_error = true;
    }

    pub(super) fn no_value(&mut self, span: Span, help: &str) {
        if !self.reported.insert(self.text(span)) {
            return;
        }
        self.add(Code::NoValue, span, |d, text| {
            d.says(format!("{text} has no single value"), "can be drawn, but not calculated")
                .with_help(help)
        });
    }

    pub(super) fn no_such_sign(&mut self, span: Span, glyph: &str) {
        let (before, rest) = self.source.text().split_at(span.start());
        if before.ends_with(lookalikes::is_raised) && rest.starts_with(lookalikes::is_raised) {
            // The first raised character of this run was already reported, unless it was inside
            // another construct.
            return self.add_first(Code::NoValue, span, |d, text| {
                d.says(format!("{text} has no single value"), "can be drawn, but not calculated")
            });
        }
        if let Some((exponent, length)) = lookalikes::raised(rest) {
            let span = Span::new(span.start(), span.start() + length);
            let power = if exponent.len() == 1 {
                format!("^{exponent}")
            } else {
                format!("^{{{exponent}}}")
            };
            return self.add(Code::ForeignNotation, span, |d, _| {
                d.says("a raised number is not read as a power", "drawn, but not calculated")
                    .with_help(format!("write `{power}`"))
                    .with_fix(span, power)
            });
        }
        if let Some(ascii) = glyph
            .chars()
            .next()
            .and_then(lookalikes::ascii_for)
            .filter(|ascii| ascii != "\"" && self.text(span) == glyph)
        {
            return self.add(Code::UnexpectedCharacter, span, |d, text| {
                d.says(format!("{text} only looks like `{ascii}`"), "probably from pasted text")
                    .with_help(format!("write `{ascii}`"))
                    .with_fix(span, ascii)
            });
        }
        if let Some(c) = rest.chars().next().filter(|&c| is_invisible(c)) {
            return self
                .add(Code::UnexpectedCharacter, span, |d, _| lookalikes::invisible(d, c, span));
        }
        if matches!(glyph, "“" | "”" | "„") {
            return self.add_first(Code::UnexpectedCharacter, span, |d, _| {
                d.says("curly quotes do not make a name", "probably from pasted text").with_help(
                    "remove the quotes; in asciimath, straight ones make a name of several letters",
                )
            });
        }
        if matches!(self.text(span), "," | "." | ";")
            && rest[1..].trim().is_empty()
            && !before.trim().is_empty()
        {
            return self.add(Code::NoValue, span, |d, text| {
                d.says(format!("the formula ends in {text}"), "the punctuation of a sentence")
                    .with_help("remove it")
                    .with_fix(span, "")
            });
        }
        let module = self.word_before(span.start());
        if glyph == "." && is_module(self.text(module)) {
            return self.add(Code::ForeignNotation, module.to(span), |d, text| {
                d.says("this language has no modules", "a name from another language")
                    .with_help(format!("leave {text} out; a natural logarithm is `ln`"))
            });
        }
        let is_digit = |c: char| c.is_ascii_digit();
        if self.text(span) == ","
            && !self.has_rows
            && before.ends_with(is_digit)
            && rest[1..].starts_with(is_digit)
        {
            let text = self.source.text();
            return self.add(Code::MisplacedComma, span, |d, _| {
                comma_in_number(d, text, span).with_remedy(Remedy::UseDecimalComma)
            });
        }
        let help = match glyph {
            "±" => "for plus a negative number, write `+ -` with a space",
            "∓" => "for minus a positive number, write `- +` with a space",
            "∫" | "∮" | "∂" | "′" | "lim" | "Lim" => {
                "integrals, derivatives and limits are not calculated"
            }
            "^" | "_" => {
                "write the subscript first, as in `x_1^2`, and bracket a tower, as in `a^(b^c)`"
            }
            "∑" | "∏" => "give it an index and bounds, as in `sum_(k=1)^10 k`",
            "," if self.has_rows => "a matrix or a list of pairs is not a number",
            "," => "a comma only separates a function's arguments",
            _ => {
                "only numbers, names, arithmetic, comparisons and the usual functions are calculated"
            }
        };
        self.no_value(span, help);
    }

    /// Reports the word before brackets that hold a comma, as in `AVERAGE(1,2)`. Returns false if
    /// there is no such word.
    pub(super) fn unknown_function(&mut self, brackets: Span) -> bool {
        let word = self.word_before(brackets.start());
        let name = self.text(word);
        let is_call = name.len() > 2 && symbols::letter_name(name).is_none();
        if is_call {
            self.add(Code::UnknownFunction, word, |d, text| {
                d.says(format!("unknown function {text}"), "read as a product")
                    .with_remedy(Remedy::DefineFunction(name.to_owned()))
            });
        }
        is_call
    }

    fn word_before(&self, end: usize) -> Span {
        let before = self.source.text()[..end].bytes().rev().take(32);
        Span::new(end - before.take_while(u8::is_ascii_alphabetic).count(), end)
    }

    pub(super) fn check_commas(
        &mut self,
        tree: &Tree<Meaning>,
        function: &str,
        arguments: &[NodeId],
        vocabulary: &Vocabulary,
    ) {
        tree.check_commas(function, arguments, vocabulary, self.source, self.report);
    }

    /// Reports `log10(x)`, which is drawn as the logarithm of 10, times x. Returns false for
    /// anything else.
    pub(super) fn base_as_argument(&mut self, whole: Span, argument: Span) -> bool {
        let before = &self.source.text()[whole.start()..argument.start().max(whole.start())];
        let name = before.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_base = name.ends_with("log")
            && name.len() < before.len()
            && self.text(argument).starts_with('(');
        if is_base {
            let (base, digits) =
                (Span::new(whole.start() + name.len(), argument.start()), &before[name.len()..]);
            let subscript =
                if digits.len() == 1 { format!("_{digits}") } else { format!("_{{{digits}}}") };
            self.add(Code::TwoReadings, base, |d, _| {
                d.says(
                    format!("{} is drawn as the argument of `log`", quote(digits)),
                    "not its base",
                )
                .with_help(format!(
                    "write the base as a subscript: {}",
                    quote(format!("log{subscript}(x)"))
                ))
                .with_fix(base, subscript)
            });
        }
        is_base
    }

    /// Reports a subscript that cannot be part of a name. `has_name` is false if its base is not a
    /// name.
    pub(super) fn bad_subscript(&mut self, script: Span, has_name: bool) {
        let written = self.text(script).trim_matches(['(', ')', '{', '}']);
        let is_word = !written.is_empty() && written.chars().all(char::is_alphanumeric);
        match (has_name, is_word) {
            (false, _) => self.add(Code::NoValue, script, |d, _| {
                d.says("only a name can have a subscript", "the base is not a name")
                    .with_help("give the whole a name of its own, or leave the subscript out")
            }),
            (true, true) => self.add(Code::NoValue, script, |d, _| {
                d.says(format!("{} holds the spelling of a sign", quote(written)), "not drawn as letters")
                    .with_help(format!("put it in quotes, as in `x_\"{written}\"`"))
                    .with_fix(script, format!("\"{written}\""))
            }),
            (true, false) => self.no_value(script, "a subscript is part of a name, as in `x_1` or `v_max`, so it holds only letters and digits"),
        }
    }

    pub(super) fn two_readings(&mut self, span: Span, label: &str, help: &str) {
        self.add(Code::TwoReadings, span, |d, text| {
            d.says(format!("{text} can be read in two ways"), label).with_help(help)
        });
    }

    pub(super) fn misleading_group(&mut self, group: Span) {
        self.add(Code::TwoReadings, group, |d, text| {
            d.says(
                format!("the brackets of {text} are not drawn, so a reader sees something else"),
                "an invisible group",
            )
            .with_help("put round brackets inside the group")
        });
    }

    pub(super) fn missing_value(&mut self, near: Span) {
        let text = self.source.text();
        let starts = [near.start().saturating_sub(1), near.start()];
        let doubled = starts.into_iter().find_map(|at| match text.get(at..at + 2)? {
            "**" => Some((Span::new(at, at + 2), "^")),
            "==" => Some((Span::new(at, at + 2), "=")),
            _ => None,
        });
        if let Some((span, meant)) = doubled {
            return self.add_first(Code::ForeignNotation, span, |d, text| {
                d.says(format!("{text} is not an operator in this language"), "not read here")
                    .with_help(format!("write `{meant}`"))
                    .with_fix(span, meant)
            });
        }
        self.add_first(Code::MissingOperand, near, |d, text| match text.as_str() {
            "``" => d.says("a value is missing", "needed here"),
            _ => d
                .says(format!("{text} is missing a value"), "something must stand beside this")
                .with_help(format!("add the value, or remove the {text}")),
        });
    }

    pub(super) fn unclosed(&mut self, opener: Span) {
        let rest = self.source.text()[opener.start()..].trim_end();
        let end = Span::at(opener.start() + rest.len());
        self.add_first(Code::UnclosedBracket, opener, |d, text| {
            let d = d.says(format!("this {text} is never closed"), "opened here");
            // If the bracket is inside another kind of bracket, closing it at the end of the
            // formula would be wrong.
            if text != "`(`" || rest.contains(['}', ']']) {
                return d.with_help("close it with the same kind of bracket");
            }
            d.with_label(end, "the formula ends without `)`")
                .with_help("add `)` where it should end")
                .with_fix(end, ")")
        });
    }

    pub(super) fn unopened(&mut self, closer: Span) {
        self.add_first(Code::UnopenedBracket, closer, |d, text| {
            d.says(format!("this {text} closes nothing"), "no bracket of its kind is open")
                .with_help("remove it, or open the bracket where it should start")
                .with_fix(closer, "")
        });
    }

    pub(super) fn wrong_closer(&mut self, opener: Span, closer: Span, wanted: char) {
        let text = self.source.text();
        self.add_first(Code::UnopenedBracket, closer, |d, _| {
            wrong_closer(d, text, opener, closer, wanted)
        });
    }

    pub(super) fn two_numbers(&mut self, left: Span, right: Span) {
        let gap = Span::new(left.end().min(right.start()), right.start());
        let only_space = self.text(gap).trim().is_empty();
        let is_group = only_space
            && !gap.is_empty()
            && self.text(right).bytes().take_while(u8::is_ascii_digit).count() == 3;
        self.add(Code::MissingOperator, right, |d, text| {
            let d = d.says(
                format!("an operator is missing before {text}"),
                "a number right after another",
            );
            let d = match is_group {
                true => d
                    .with_help(
                        "write one number without spaces, or put `*` between two to multiply them",
                    )
                    .with_fix(gap, ""),
                false => d.with_help("to multiply, put `*` between them"),
            };
            if only_space { d.with_fix(gap, " * ") } else { d }
        });
    }

    /// Reports a LaTeX fraction command, such as `\frac{`. Returns false for any other word.
    pub(super) fn latex_command(&mut self, word: Span) -> bool {
        let is_command = self.text(word).starts_with('\\')
            && self.text(word).ends_with("frac")
            && self.source.text()[word.end()..].starts_with('{');
        if is_command {
            let mut commands = self.source.text().split('\\').skip(1);
            self.add(Code::ForeignNotation, word, |d, _| {
                let d = d
                    .says("this is LaTeX, which this language does not read", "a LaTeX command")
                    .with_help("write it as in `(a + b)/2`");
                // Suggest AsciiMath only if every command is `\frac`, since it may misread the
                // others.
                match commands.all(|command| command.starts_with("frac{")) {
                    true => d.with_remedy(Remedy::SwitchLanguage(Language::AsciiMath)),
                    false => d,
                }
            });
        }
        is_command
    }

    pub(super) fn unreadable(&mut self, whole: Span) {
        self.add(Code::NoValue, whole, |d, _| {
            d.says("this cannot be read as a calculation", "its parts do not fit together")
                .with_help("add round brackets to show what belongs together")
        });
    }
}
