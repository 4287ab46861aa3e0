//! The messages for errors in names, definitions and sums.

use std::sync::Arc;

use super::Site;
use super::scope::Scope;
use crate::diagnostic::lookalikes::skeleton;
use crate::diagnostic::wording::{
    closest, count, doubled_sign_help, list, quote, with_number_fixes,
};
use crate::diagnostic::{Code, Diagnostic, Limit, Remedy, Report, Span};
use crate::ir::foreign_names::Advice;
use crate::ir::{Signs, Vocabulary, When};
use crate::symbols::Defined;
use crate::vm::Arity;

impl Site<'_> {
    /// Returns the span of the name, if it appears literally in the node's text.
    fn spelt(&self, name: &str) -> Option<Span> {
        let text = self.span().of(self.source.text());
        let quoted = text.strip_prefix('"').is_some_and(|rest| rest.starts_with(name)).then_some(1);
        let start = text
            .starts_with(name)
            .then_some(0)
            .or(quoted)
            .or_else(|| Some(text.strip_suffix(name)?.len()))?;
        Some(Span::new(self.span().start() + start, self.span().start() + start + name.len()))
    }

    pub(super) fn unknown_variable(&mut self, name: &str, locals: &[&str], scope: &Scope<'_>) {
        if self.report.omits_error() {
            return;
        }
        let (vocabulary, spelt) = (self.vocabulary(), self.spelt(name));
        if scope.functions(vocabulary).any(|(function, _)| function == name) {
            return self.report(Code::NotCalled, |d| {
                d.says(format!("{} is a function, not a value", quote(name)), "no `(` after this")
                    .with_help(format!("give it an argument, as in `{name}(x)`"))
            });
        }
        let (text, span) = (self.source.text(), spelt.unwrap_or(self.span()));
        // A long word in a notation is one mistake, not one for each letter.
        let word = word_around(text, span);
        if vocabulary.spells_out_letters && name.len() == 1 && word.of(text).len() > 3 {
            return self.unquoted_word(word, scope);
        }
        self.report_at(Code::UnknownVariable, span, |d| {
            let d = d.says(format!("unknown variable {}", quote(name)), "has no value");
            if let Some(help) = foreign_help(name, text, span, vocabulary) {
                return d.with_help(help);
            }
            // A notation reads an unknown function as a factor.
            let arguments = usize::from(text[span.end()..].starts_with('('));
            let constants = scope
                .functions(vocabulary)
                .filter(|(_, arity)| arity.accepts(0) || arity.accepts(arguments));
            let variables =
                locals.iter().copied().chain(scope.variables.iter().map(String::as_str));
            // A name that needs quotes is not suggested for one that has none.
            let is_word = |name: &str| {
                name.starts_with(|c: char| !c.is_ascii_digit())
                    && name.chars().all(|c| c.is_alphanumeric() || c == '_')
            };
            let variables = variables.filter(|known| is_word(known) || !is_word(name));
            let known: Vec<&str> = variables.chain(constants.map(|(name, _)| name)).collect();
            let renamed = || match vocabulary.advice_on(name, 0)? {
                Advice::Rename(own) => Some(own),
                _ => None,
            };
            let guess = closest(name, known.iter().copied()).or_else(renamed).map(str::to_owned);
            match guess.or_else(|| as_product(name, &known, &text[..span.start()])) {
                Some(guess) => suggest(d, name, spelt, &guess),
                None => d.with_remedy(Remedy::GiveValue(name.to_owned())),
            }
        });
    }

    /// Reports values that depend on each other. `links` has the definitions that are being resolved,
    /// each with the span that named it.
    pub(super) fn circle(
        &mut self,
        closing: usize,
        links: &[(usize, Span)],
        definitions: &[Arc<Defined>],
    ) {
        const MOST_LINKS: usize = 20;
        let (whole, last) = (self.report.source().clone(), self.origin());
        self.report.add_in(&whole, Code::Circle, last, |_| {
            let links = &links[links.iter().rposition(|link| link.0 == closing).unwrap_or(0)..];
            let name = |index: usize| quote(&definitions[index].name);
            let needed = links[1..].iter().copied().chain([(closing, last)]);
            let (more, message) = (
                links.len().saturating_sub(MOST_LINKS),
                format!("{} depends on itself", name(closing)),
            );
            let circle = links.iter().zip(needed).take(MOST_LINKS).fold(
                Diagnostic::new(Code::Circle, whole.clone(), message),
                |circle, (user, (used, span))| {
                    circle.with_label(span, format!("{} needs {}", name(user.0), name(used)))
                },
            );
            let unshown = if more > 0 {
                format!("the circle has {}; ", count(more, "more link"))
            } else {
                String::new()
            };
            circle.with_help(unshown + "for a value from the run before, use `state` and `next`")
        });
    }

    fn unquoted_word(&mut self, word: Span, scope: &Scope<'_>) {
        let text = word.of(self.source.text());
        let is_known = scope.variable(text, self.vocabulary()).is_some()
            || scope.functions(self.vocabulary()).any(|(name, _)| name == text);
        self.report_at(Code::UnknownVariable, word, |d| {
            let quoted = format!("\"{text}\"");
            let d = (d.says(
                format!("{} is read as a product of letters", quote(text)),
                "not all of them have a value",
            ))
            .with_help(format!("for one name, put it in quotes: {}", quote(&quoted)));
            if is_known { d.with_fix(word, quoted) } else { d }
        });
    }

    pub(super) fn unknown_function(
        &mut self,
        name: &str,
        arguments: usize,
        is_variable: bool,
        scope: &Scope<'_>,
    ) {
        if self.report.omits_error() {
            return;
        }
        let mut doubts = self.expression.doubts.iter();
        if let Some(in_grammar) =
            doubts.find(|doubt| matches!(&doubt.when, When::Uncallable(called) if called == name))
        {
            return self.report.push(in_grammar.warning.clone());
        }
        let (vocabulary, spelt) = (self.vocabulary(), self.spelt(name));
        let span = spelt.unwrap_or(self.span());
        let specialist = vocabulary.specialist.iter().map(|entry| (entry.name, entry.arity));
        let standard = vocabulary.standard_spelling(name);
        let overloads = scope.functions(vocabulary).chain(specialist).filter(|&(function, _)| {
            function == name || (function == standard && vocabulary.has(function))
        });
        let mut arities: Vec<Arity> = overloads.map(|(_, arity)| arity).collect();
        arities.extend(vocabulary.is_reciprocal(name).then_some(Arity::exactly(1)));
        arities.sort_unstable_by_key(|arity| arity.least);
        arities.dedup();
        if arguments == 1 && (arities == [Arity::exactly(0)] || (is_variable && arities.is_empty()))
        {
            let after = &self.source.text()[span.end()..];
            return self.report_at(Code::NotAFunction, span, |d| {
                let d =
                    d.says(format!("{} is a value, not a function", quote(name)), "called here");
                if !after.trim_start().starts_with('(') {
                    return d.with_help(
                        "a name beside a value is a call; to multiply, put `*` between them",
                    );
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
        let text = self.source.text();
        self.report_at(Code::UnknownFunction, span, |d| {
            let d = d.says(format!("unknown function {}", quote(name)), "not defined");
            if let Some(help) = foreign_help(name, text, span, vocabulary) {
                return d.with_help(help);
            }
            let advice = vocabulary.advice_on(name, arguments);
            // A well-known name is no misspelling of a standard one: `log2` does not mean `log`.
            let fitting = scope.functions(vocabulary).filter(|(function, arity)| {
                arity.accepts(arguments) && (advice.is_none() || !vocabulary.has(function))
            });
            let guess = match advice {
                Some(Advice::Rename(own)) => Some(own),
                Some(Advice::Write(formula)) => return d.with_help(format!("write {formula}")),
                _ => closest(name, fitting.map(|(name, _)| name)),
            };
            match guess {
                Some(guess) => suggest(d, name, spelt, guess),
                None => d.with_remedy(Remedy::DefineFunction(name.to_owned())),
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
        let (sign, span) = (quote(name), spelt.unwrap_or(self.span()));
        let doubled = Span::new(span.start().saturating_sub(1), span.end());
        let doubled_help =
            self.source.text().get(doubled.start()..doubled.end()).and_then(doubled_sign_help);
        if let Some(help) = doubled_help.filter(|_| given == 1) {
            return self.report_at(Code::ForeignNotation, doubled, |d| {
                d.says(
                    format!("`{name}{name}` is not an operator in this language"),
                    "not read here",
                )
                .with_help(help)
            });
        }
        match given {
            _ if arities.is_empty() => self.report_at(Code::UnknownFunction, span, |d| {
                d.says(format!("the operator {sign} is bound to no function"), "has no meaning yet")
                    .with_remedy(Remedy::BindOperator(name.to_owned(), given))
            }),
            1 => self.report_at(Code::MissingOperand, span, |d| {
                d.says(format!("{sign} needs a value before it"), "no value before this")
                    .with_help(format!("add the value, or remove the {sign}"))
            }),
            _ => self.argument_count(name, given, arities),
        }
    }

    fn argument_count(&mut self, name: &str, given: usize, arities: &[Arity]) {
        let source = self.source.text();
        let (text, start) = (self.span().of(source), self.span().start());
        self.report(Code::ArgumentCount, |d| {
            let wanted = arities.iter().map(|arity| match arity.open_ended {
                true => format!("at least {}", arity.least),
                false => arity.least.to_string(),
            });
            let plural =
                if arities.last().is_some_and(|arity| arity.least == 1) { "" } else { "s" };
            let message = format!("{} takes {} argument{plural}", quote(name), list(wanted, "or"));
            let d = d.says(message, format!("given {}", count(given, "argument")));
            if (name, given) == ("log", 2) {
                return d.with_help("for the logarithm of x to base b, write `log(x) / log(b)`");
            }
            let is_digit = |c: char| c.is_ascii_digit();
            let in_a_number = text.match_indices(',').find(|&(at, _)| {
                text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit)
            });
            let fewest = usize::from(arities[0].least);
            match in_a_number.filter(|_| given == fewest + 1 && text.matches(',').count() == 1) {
                Some((at, _)) => with_number_fixes(
                    d.with_help("write a number with no comma, and decimals with a point"),
                    source,
                    Span::new(start + at, start + at + 1),
                ),
                None if fewest <= 4 => d.with_help(format!(
                    "write it as in `{name}({})`",
                    ["x", "y", "z", "w"][..fewest].join(", ")
                )),
                None => d,
            }
        });
    }

    pub(super) fn too_many_locals(&mut self, most: usize) {
        self.report(Code::TooLong, |d| {
            d.says(format!("a formula has at most {most} locals"), "one too many")
                .with_help("use a name again, or write a sheet")
        });
    }

    pub(super) fn last_is_local(&mut self, name: &str) {
        self.report(Code::Unused, |d| {
            d.says(
                format!("{} is a local, so nothing keeps this value", quote(name)),
                "it is the formula's result instead",
            )
            .with_help("list it among the variables, or leave the assignment out")
        });
    }

    pub(super) fn assignment_in_definition(&mut self) {
        self.report(Code::MisplacedAssignment, |d| {
            d.says("a definition cannot assign", "an assignment")
                .with_help("let the function give the value, and assign that in the formula")
        });
    }

    pub(super) fn bad_bound(&mut self) {
        self.report(Code::BadBound, |d| {
            d.says(
                "this bound must be a constant whole number",
                "a sum or a product is written out in full",
            )
            .with_help("write a number")
            .with_remedy(Remedy::DefineConstant)
        });
    }

    pub(super) fn joined_indices(&mut self, joined: &str) {
        self.report(Code::SplitName, |d| {
            d.says(
                format!("these indices are written side by side, as in {}", quote(joined)),
                "not multiplied, and not kept apart",
            )
            .with_help("put a comma between two indices, as in `a_(i,j)`")
        });
    }

    pub(super) fn too_many_digits(&mut self) {
        self.report(Code::LiteralOutOfRange, |d| {
            d.says("this number is too large to write in decimal", "too many digits")
        });
    }

    pub(super) fn ambiguous(&mut self, name: &str) {
        self.report(Code::AmbiguousName, |d| {
            d.says(format!("{} is both a variable and a function", quote(name)), "could be either")
                .with_help(format!("rename the variable, or write `{name}()` for the function"))
        });
    }

    pub(super) fn recursive(&mut self, name: &str) {
        self.report(Code::RecursiveDefinition, |d| {
            d.says(format!("{} is defined in terms of itself", quote(name)), "used again here")
                .with_help("a definition is expanded in place, so it cannot be recursive")
        });
    }
}

pub(crate) fn too_much_expansion(report: &mut Report, span: Span, limit: usize) {
    report.add(Code::TooMuchExpansion, span, |d| {
        d.says(format!("this expands to more than the limit of {limit} nodes"), "too large")
            .with_remedy(Remedy::RaiseLimit(Limit::Expansion))
    });
}

pub(super) fn effect_moved(report: &mut Report, call: Span) {
    report.add(Code::NotTransformable, call, |d| {
        d.says(
            "written out in full, the formula would make this call more often, or not in order",
            "may have an effect",
        )
        .with_help("if its result depends on its arguments alone, declare the function pure")
    });
}

/// Returns help for an unknown name that is part of another language's syntax.
fn foreign_help(name: &str, text: &str, span: Span, vocabulary: &Vocabulary) -> Option<String> {
    let (before, after) = (text[..span.end()].strip_suffix(name)?, &text[span.end()..]);
    let is_hexadecimal =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_hexdigit());
    let follows_digit = before.ends_with(|c: char| c.is_ascii_digit());
    let Signs { and, or, .. } = vocabulary.signs;
    Some(match name {
        _ if before.ends_with('\\') && after.starts_with('{') => {
            "this looks like LaTeX; write it as in `sqrt(x) / 2`".into()
        }
        _ if before.ends_with('0')
            && name.strip_prefix(['x', 'X', 'b']).is_some_and(is_hexadecimal) =>
        {
            "write the number in decimal; mep, cexpr and tcl read hexadecimal and binary".into()
        }
        _ if follows_digit && name.strip_prefix('_').is_some_and(is_hexadecimal) => {
            "write the number without `_`".into()
        }
        "and" | "AND" => format!("write `{and}`, with a test on each side"),
        "or" | "OR" => format!("write `{or}`, with a test on each side"),
        _ => return None,
    })
}

/// Returns the run of ASCII letters around a span, up to 32 on each side.
fn word_around(text: &str, span: Span) -> Span {
    let letters = |bytes: &mut dyn Iterator<Item = u8>| {
        bytes.take(32).take_while(u8::is_ascii_alphabetic).count()
    };
    Span::new(
        span.start() - letters(&mut text[..span.start()].bytes().rev()),
        span.end() + letters(&mut text[span.end()..].bytes()),
    )
}

fn suggest(diagnostic: Diagnostic, name: &str, spelt: Option<Span>, guess: &str) -> Diagnostic {
    let mut help = format!("did you mean {}?", quote(guess));
    let differing = name.chars().zip(guess.chars()).find(|(typed, known)| typed != known);
    if let Some((typed, known)) = differing.filter(|_| skeleton(name) == skeleton(guess)) {
        let [typed_code, known_code] = [typed, known].map(u32::from);
        help += &format!(
            " `{typed}` (U+{typed_code:04X}) only looks like `{known}` (U+{known_code:04X})"
        );
    }
    let helped = diagnostic.with_help(help);
    match spelt {
        Some(span) => helped.with_fix(span, guess),
        None => helped,
    }
}

/// Suggests `a*b` for `ab`, if both are known. It needs brackets after a divisor's or an exponent's sign.
fn as_product(name: &str, known: &[&str], before: &str) -> Option<String> {
    let mut splits = name.char_indices().skip(1).take(16).map(|(at, _)| name.split_at(at));
    let (left, right) =
        splits.find(|(left, right)| known.contains(left) && known.contains(right))?;
    let before = before.trim_end_matches([' ', '-']);
    let is_bound = ["/", "^", "**", "%", "mod", "√"].iter().any(|sign| before.ends_with(sign));
    Some(if is_bound { format!("({left}*{right})") } else { format!("{left}*{right}") })
}
