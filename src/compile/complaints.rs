//! The wording of the compiler's errors.

use super::names::Scope;
use crate::diagnostic::wording::{closest, count, list, quote};
use crate::diagnostic::{Code, Diagnostic, Report, Source, Span};
use crate::ir::Vocabulary;
use crate::vm::{Arity, Number, NumberType};

/// The place that the compiler has reached: in the formula, or in a definition.
pub(super) struct Site<'a, T> {
    pub report: &'a mut Report,
    pub source: &'a Source,
    pub span: Span,
    pub scope: &'a Scope<'a, T>,
    pub vocabulary: &'static Vocabulary,
}

impl<T: Number> Site<'_, T> {
    fn add(&mut self, code: Code, span: Span, describe: impl FnOnce(Diagnostic) -> Diagnostic) {
        self.report.add_in(self.source, code, span, describe);
    }

    /// Where the name is written, if the site's text holds it as it is.
    fn spelt(&self, name: &str) -> Option<Span> {
        let text = self.span.of(self.source.text());
        let start = if text.starts_with(name) { 0 } else { text.strip_suffix(name)?.len() };
        Some(Span::new(self.span.start() + start, self.span.start() + start + name.len()))
    }

    pub(super) fn unknown_variable(&mut self, name: &str, locals: &[&str]) {
        let (scope, vocabulary, spelt) = (self.scope, self.vocabulary, self.spelt(name));
        if scope.functions(vocabulary).any(|(function, _)| function == name) {
            return self.add(Code::NotCalled, self.span, |d| {
                d.says(format!("{} is a function, not a value", quote(name)), "no `(` after this")
                    .with_help(format!("give it an argument, as in `{name}(x)`"))
            });
        }
        self.add(Code::UnknownVariable, spelt.unwrap_or(self.span), |d| {
            let d = d.says(format!("unknown variable {}", quote(name)), "has no value");
            let constants = scope.functions(vocabulary).filter(|(_, arity)| arity.accepts(0));
            let variables =
                locals.iter().copied().chain(scope.variables.iter().map(String::as_str));
            let known: Vec<&str> = variables.chain(constants.map(|(name, _)| name)).collect();
            let guess = closest(name, known.iter().copied()).map(str::to_owned);
            match guess.or_else(|| as_product(name, &known)) {
                Some(guess) => suggest(d, spelt, &guess),
                None => d.with_help_for_each(
                    "give it a value, or list it in `Symbols::variables`",
                    format!("give it a value with {}", quote(format!("--var {name}=…"))),
                ),
            }
        });
    }

    pub(super) fn unknown_function(&mut self, name: &str, arguments: usize, is_variable: bool) {
        let (scope, vocabulary, spelt) = (self.scope, self.vocabulary, self.spelt(name));
        let span = spelt.unwrap_or(self.span);
        let overloads = scope.functions(vocabulary).filter(|&(function, _)| function == name);
        let mut arities: Vec<Arity> = overloads.map(|(_, arity)| arity).collect();
        arities.sort_by_key(|arity| arity.least);
        arities.dedup();
        if arguments == 1 && (arities == [Arity::exactly(0)] || (is_variable && arities.is_empty()))
        {
            let bracket_follows = self.source.text()[span.end()..].trim_start().starts_with('(');
            return self.add(Code::NotAFunction, span, |d| {
                let d =
                    d.says(format!("{} is a value, not a function", quote(name)), "called here");
                if !bracket_follows {
                    return d;
                }
                d.with_help("to multiply, put `*` before the bracket")
                    .with_fix(Span::at(span.end()), "*")
            });
        }
        if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return self.unbound_operator(name, arguments, &arities, spelt);
        }
        if !arities.is_empty() {
            return self.argument_count(name, arguments, &arities);
        }
        self.add(Code::UnknownFunction, span, |d| {
            let d = d.says(format!("unknown function {}", quote(name)), "not defined");
            let fitting = scope.functions(vocabulary).filter(|(_, arity)| arity.accepts(arguments));
            match closest(name, fitting.map(|(name, _)| name)) {
                Some(guess) => suggest(d, spelt, guess),
                None => d.with_help_for_each(
                    "define it with `Symbols::define` or `Symbols::function`",
                    format!("define it with {}", quote(format!("--def '{name}(x)=…'"))),
                ),
            }
        });
    }

    fn unbound_operator(
        &mut self,
        name: &str,
        given: usize,
        arities: &[Arity],
        spelt: Option<Span>,
    ) {
        let (sign, span) = (quote(name), spelt.unwrap_or(self.span));
        match given {
            _ if arities.is_empty() => self.add(Code::UnknownFunction, span, |d| {
                d.says(format!("the operator {sign} is bound to no function"), "has no meaning yet")
                    .with_help_for_each(
                        "add a function of that name with `Symbols::function`",
                        format!("name its function in the operator table, or pass `--func '{name}/{given}'`"),
                    )
            }),
            1 => self.add(Code::MissingOperand, span, |d| {
                d.says(format!("{sign} needs a value before it"), "no value before this")
                    .with_help(format!("add the value, or remove the {sign}"))
            }),
            _ => self.argument_count(name, given, arities),
        }
    }

    fn argument_count(&mut self, name: &str, given: usize, arities: &[Arity]) {
        self.add(Code::ArgumentCount, self.span, |d| {
            let wanted = arities.iter().map(|arity| match arity.open_ended {
                true => format!("at least {}", arity.least),
                false => arity.least.to_string(),
            });
            let plural =
                if arities.last().is_some_and(|arity| arity.least == 1) { "" } else { "s" };
            let message = format!("{} takes {} argument{plural}", quote(name), list(wanted, "or"));
            d.says(message, format!("given {}", count(given, "argument")))
        });
    }

    pub(super) fn call_too_large(&mut self, name: &str) {
        self.add(Code::ArgumentCount, self.span, |d| {
            d.says(format!("an image cannot hold this call to {}", quote(name)), "too large")
                .with_help("a call has at most 255 arguments, and reaches the first 256 functions")
        });
    }

    pub(super) fn assignment_in_definition(&mut self) {
        self.add(Code::MisplacedAssignment, self.span, |d| {
            d.says("a definition cannot assign", "an assignment")
                .with_help("let the function give the value, and assign that in the formula")
        });
    }

    pub(super) fn bad_bound(&mut self) {
        self.add(Code::BadBound, self.span, |d| {
            d.says(
                "this bound must be a constant whole number",
                "a sum or a product is written out in full",
            )
            .with_help_for_each(
                "write a number, or give the name a value with `Symbols::define`, as in `n = 10`",
                "write a number, or give the name a value with `--def n=10`",
            )
        });
    }

    pub(super) fn not_on_a_device(&mut self, what: &str) {
        self.add(Code::Unsupported, self.span, |d| {
            d.says(format!("Tcl on a device has no {what}"), "only the host can do this")
                .with_help_for_each(
                    "use numbers and variables alone, or evaluate it with `tcl::Program`",
                    "use numbers and variables alone, with 1 and 0 for true and false",
                )
        });
    }

    pub(super) fn not_for_tcl(&mut self) {
        self.add(Code::Unsupported, self.span, |d| {
            d.says(
                format!("Tcl cannot be calculated in {}", T::TYPE),
                "has both integers and floats",
            )
            .with_help_for_each(
                "compile it for `vm::Dynamic`, or with `tcl::Program`",
                "leave `--type` out, or pass `--type dynamic`",
            )
        });
    }

    pub(super) fn ambiguous(&mut self, name: &str) {
        self.add(Code::AmbiguousName, self.span, |d| {
            d.says(format!("{} is both a variable and a function", quote(name)), "could be either")
                .with_help(format!("rename the variable, or write `{name}()` for the function"))
        });
    }

    pub(super) fn recursive(&mut self, name: &str) {
        self.add(Code::RecursiveDefinition, self.span, |d| {
            d.says(format!("{} is defined in terms of itself", quote(name)), "used again here")
                .with_help("a definition is expanded in place, so it cannot be recursive")
        });
    }

    pub(super) fn out_of_range(&mut self, spelling: &str) {
        self.add(Code::LiteralOutOfRange, self.span, |d| {
            let d = d.says(format!("{} cannot hold {}", T::TYPE, quote(spelling)), "does not fit");
            match T::TYPE {
                NumberType::I32 => d.with_help("i32 holds whole numbers up to 2147483647"),
                NumberType::I64 => d.with_help("i64 holds whole numbers up to 9223372036854775807"),
                NumberType::Q16_16 => {
                    d.with_help("q16.16 holds numbers below 32768, in steps of 0.000015")
                }
                NumberType::F32 => d.with_help("f32 holds numbers up to about 3.4e38"),
                NumberType::F64 => d.with_help("f64 holds numbers up to about 1.8e308"),
                _ => d,
            }
        });
    }

    pub(super) fn unsupported(&mut self, what: &str) {
        self.add(Code::Unsupported, self.span, |d| {
            d.says(format!("{} has no {what}", T::TYPE), "not available in this number type")
                .with_help_for_each(
                    "compile for a number type that has it",
                    "choose a number type that has it, with `--type`",
                )
        });
    }
}

pub(super) fn too_much_expansion(report: &mut Report, span: Span, limit: usize) {
    report.add(Code::TooMuchExpansion, span, |d| {
        d.says(format!("this expands to more than the limit of {limit} nodes"), "too large")
            .with_help_for_each(
                "raise the limit with `Options::max_expansion`",
                "raise the limit with `--max-expansion`",
            )
    });
}

fn suggest(diagnostic: Diagnostic, spelt: Option<Span>, guess: &str) -> Diagnostic {
    let helped = diagnostic.with_help(format!("did you mean {}?", quote(guess)));
    match spelt {
        Some(span) => helped.with_fix(span, guess),
        None => helped,
    }
}

/// `a*b` for `ab`, if both are known.
fn as_product(name: &str, known: &[&str]) -> Option<String> {
    let mut splits = name.char_indices().skip(1).take(16).map(|(at, _)| name.split_at(at));
    let (left, right) =
        splits.find(|(left, right)| known.contains(left) && known.contains(right))?;
    Some(format!("{left}*{right}"))
}
