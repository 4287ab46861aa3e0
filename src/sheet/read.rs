//! Builds a sheet's contents from its statements, and checks each statement by itself.

use std::cell::OnceCell;
use std::sync::Arc;

use indexmap::map::Entry;

use super::entry::{Contents, Example, Kind, Quantity, Setting, next_of};
use super::foreign_comment::ForeignComment;
use super::passages::Passage;
use super::statement::{Head, Range, Statement};
use super::{formulas, parse};
use crate::diagnostic::wording::{list, quote};
use crate::diagnostic::{Code, Diagnostic, Report, Source, Span};
use crate::ir::{self, Ir, Numeral, Points, Vocabulary};
use crate::language::{Language, Precedence};
use crate::options::Options;
use crate::symbols::{Defined, Role};
use crate::syntax;

/// Returns the language that the first statement declares, if any.
pub(super) fn language(passages: &[Passage], source: &Source) -> Option<Language> {
    let first = passages.first()?;
    match parse::statement(first, &mut Report::new(source.clone())) {
        Ok(Statement::Language(name)) => Language::from_name(name.of(&first.text)),
        _ => None,
    }
}

pub(super) fn read(mut options: Options, source: &Source, passages: &[Passage]) -> Contents {
    let mut report = options.report(source.clone()).of_a_sheet();
    let first = passages
        .first()
        .map_or(Span::default(), |first| Span::new(0, first.text.len()).shifted(first.start));
    let named = language(passages, source).filter(|&named| named != options.language);
    let is_edited = options.operators.is_some()
        || options.front_end.as_ref().is_some_and(|front_end| front_end.is_edited());
    if let Some(named) = named {
        if is_edited {
            report.add(Code::BadStatement, first, |d| {
                d.says(
                    format!("the grammar is for {}", options.language),
                    format!("the sheet is in {named}"),
                )
            });
        }
        options = Options { language: named, front_end: None, operators: None, ..options };
    }
    let has_textbook = options.language == Language::Mep
        && options.front_end.as_ref().is_none_or(|front_end| front_end.has_textbook_precedence());
    options.precedence = if has_textbook { Precedence::Textbook } else { Precedence::Mep };
    syntax::check_options(&options, &mut report);
    if options.language == Language::Tcl {
        report.add(Code::BadStatement, first, |d| {
            d.says("a sheet cannot be in tcl", "its values are strings")
                .with_help("use any other language")
        });
    }
    let mut contents = Contents::new(options, report);
    let whole = Arc::new(source.clone());
    let readable = if contents.report.has_errors() { &[] } else { passages };
    let names = OnceCell::new();
    let names = || names.get_or_init(|| passages.iter().filter_map(parse::defined_name).collect());
    for (index, passage) in readable.iter().enumerate() {
        let is_first = index == 0;
        let has_errors = |passage: &Passage| has_errors(passage, &contents.options, &whole);
        // Treat the text as a comment only if the statement has errors with it and none without it.
        let comment = ForeignComment::find(passage, names)
            .filter(|comment| has_errors(passage) && !has_errors(&comment.removed_from(passage)));
        match comment {
            Some(comment) => {
                comment.report(passage, &mut contents.report);
                read_statement(&mut contents, &comment.removed_from(passage), &whole, is_first);
            }
            None => read_statement(&mut contents, passage, &whole, is_first),
        }
    }
    contents
}

fn read_statement(contents: &mut Contents, passage: &Passage, whole: &Arc<Source>, is_first: bool) {
    if !passage.text.is_empty() {
        let source = Source::part(whole, &passage.text, passage.start, passage.line);
        Reader { contents, passage, source }.statement(is_first);
    }
}

/// Returns true if a statement has errors when it is read by itself.
fn has_errors(passage: &Passage, options: &Options, whole: &Arc<Source>) -> bool {
    let mut trial = Contents::new(options.clone(), Report::new(Source::clone(whole)));
    read_statement(&mut trial, passage, whole, true);
    // Any text parses as notation, so only interpreting it shows a mistake.
    for definition in trial.entries.values().filter_map(|entry| entry.definition.as_ref()) {
        if let Some(Ir::Notation(notation)) = &definition.body {
            let (source, vocabulary) = (definition.report.source(), Vocabulary::notation(false));
            ir::interpret(notation, source, vocabulary, &|_| false, &mut trial.report);
        }
    }
    trial.report.has_errors()
}

struct Reader<'a> {
    contents: &'a mut Contents,
    passage: &'a Passage,
    source: Source,
}

impl Reader<'_> {
    fn statement(&mut self, is_first: bool) {
        match parse::statement(self.passage, &mut self.contents.report) {
            Ok(Statement::Language(name)) => self.check_language(name, is_first),
            Ok(Statement::Libm(name)) => self.libm(name),
            Ok(Statement::Input { name, default, range }) => {
                self.given(Kind::Input, name, default, range)
            }
            Ok(Statement::State { name, start, range }) => {
                self.given(Kind::State, name, Some(start), range)
            }
            Ok(Statement::Equation { head, formula }) => {
                self.equation(kind_of(&head), &head, Some(formula))
            }
            Ok(Statement::Output { name, formula }) => {
                self.equation(Kind::Output, &Head::bare(name), Some(formula))
            }
            Ok(Statement::Next { name, formula }) => {
                self.equation(Kind::Next, &Head::bare(name), Some(formula))
            }
            Ok(Statement::Table { head, pairs }) => self.table(&head, pairs),
            Ok(Statement::Example { given, expected, within }) => {
                self.example(given, expected, within)
            }
            Err(Some(head)) => self.equation(kind_of(&head), &head, None),
            Err(None) => {}
        }
    }

    /// Reports a diagnostic. `span` is relative to the whole sheet, not to the passage.
    fn report(&mut self, code: Code, span: Span, describe: impl FnOnce(Diagnostic) -> Diagnostic) {
        self.contents.report.add(code, span, describe);
    }

    fn in_sheet(&self, span: Span) -> Span {
        span.shifted(self.passage.start)
    }

    fn check_language(&mut self, name: Span, is_first: bool) {
        let (text, span) = (name.of(&self.passage.text), self.in_sheet(name));
        if Language::from_name(text).is_none() {
            let names = Language::ALL
                .iter()
                .filter(|&&language| language != Language::Tcl)
                .map(|language| quote(language.name()));
            self.report(Code::BadStatement, span, |d| {
                d.says(format!("there is no language {}", quote(text)), "not known")
                    .with_help(format!("write {}", list(names, "or")))
            });
        } else if !is_first {
            self.report(Code::BadStatement, span, |d| {
                d.says("the language must be the first statement", "too late")
                    .with_help("move this line to the top")
            });
        }
    }

    fn libm(&mut self, name: Span) {
        const LIBRARIES: [&str; 3] = ["rust", "c", "avr"];
        let (text, span) = (name.of(&self.passage.text), self.in_sheet(name));
        match (LIBRARIES.into_iter().find(|known| *known == text), self.contents.libm) {
            (Some(library), None) => self.contents.libm = Some((library, span)),
            (Some(_), Some((_, first))) => self.report(Code::DefinedTwice, span, |d| {
                d.says("the sheet names its math library twice", "again here")
                    .with_label(first, "first here")
            }),
            (None, _) => self.report(Code::BadStatement, span, |d| {
                d.says(format!("there is no math library {}", quote(text)), "not known")
                    .with_help("write `rust`, `avr`, or `c` for glibc, newlib and picolibc")
            }),
        }
    }

    fn name(&mut self, span: Span) -> Option<String> {
        let (text, language) = (span.of(&self.passage.text), self.contents.options.language);
        let (name, span) = (formulas::name(text, &self.contents.options), self.in_sheet(span));
        if name.is_none() {
            self.report(Code::BadStatement, span, |d| {
                let d = d.says(
                    format!("{} is not a name in {language}", quote(text)),
                    "a name is needed here",
                );
                let quoted = match text.split_once('_') {
                    _ if !language.is_notation()
                        || !text.chars().all(|c| c.is_alphanumeric() || c == '_') =>
                    {
                        return d;
                    }
                    Some((letter, rest)) if letter.chars().count() == 1 => {
                        format!("{letter}_\"{rest}\"")
                    }
                    _ => format!("\"{text}\""),
                };
                d.with_help(format!(
                    "a word needs quotes, here and in formulas: {}",
                    quote(&quoted)
                ))
                .with_fix(span, quoted)
            });
        }
        name
    }

    fn entry(&mut self, kind: Kind, head: &Head) -> Option<Quantity> {
        let name = self.name(head.name)?;
        Some(Quantity {
            name: if kind == Kind::Next { next_of(&name) } else { name },
            kind,
            description: self.passage.description.clone(),
            default: None,
            range: None,
            name_span: self.in_sheet(head.name),
            head: self.in_sheet(Span::new(head.name.start(), head.end)),
            statement: self.in_sheet(Span::new(0, self.passage.text.len())),
            definition: None,
            formula_start: 0,
        })
    }

    fn add(&mut self, entry: Quantity) {
        match self.contents.entries.entry(entry.name.clone()) {
            Entry::Vacant(vacant) => _ = vacant.insert(entry),
            Entry::Occupied(first) => self.contents.report.add(Code::DefinedTwice, entry.name_span, |d| {
                d.says(format!("{} is defined twice", quote(&entry.name)), "again here")
                    .with_label(first.get().name_span, "first here")
                    .with_help("a name has one value in a run; for one that changes between runs, use `state` and `next`")
            }),
        }
    }

    fn given(&mut self, kind: Kind, name: Span, default: Option<Numeral>, range: Option<Range>) {
        if let Some(Range { low, high, step }) = &range {
            if low.real() > high.real() {
                self.report(Code::BadStatement, low.span.to(high.span), |d| {
                    d.says("this range is empty", "its start is past its end")
                        .with_help("write the lower number first")
                });
            }
            if let Some(step) = step.as_ref().filter(|step| step.real() <= 0.0) {
                self.report(Code::BadStatement, step.span, |d| {
                    d.says("a step must be more than zero", "not positive")
                });
            }
        }
        if let Some(entry) = self.entry(kind, &Head::bare(name)) {
            let entry = Quantity { default, range, ..entry };
            self.check_default(&entry);
            self.add(entry);
        }
    }

    /// Warns if a default is outside its range or between its steps. A device starts with the
    /// default, so a proof over the range must cover it.
    fn check_default(&mut self, entry: &Quantity) {
        let (Some(default), Some(Range { low, high, step })) = (&entry.default, &entry.range)
        else {
            return;
        };
        let steps = (default.real() - low.real()) / step.as_ref().map_or(1.0, Numeral::real);
        let problem = if default.real() < low.real() || default.real() > high.real() {
            format!("outside {}..{}", low.text, high.text)
        } else if let Some(step) = step
            && entry.kind == Kind::Input
            && (steps - steps.round()).abs() > 1e-9 * steps.max(1.0)
        {
            format!("between its steps of {}", step.text)
        } else {
            return;
        };
        if low.real() <= high.real() {
            self.report(Code::OutOfRange, default.span, |d| {
                let message =
                    format!("{} starts as {}, {problem}", quote(&entry.name), default.text);
                d.says(message, "the analysis does not cover this value")
                    .with_label(low.span.to(high.span), "its range")
                    .with_help("change the value, or the range")
            });
        }
    }

    fn parameters(&mut self, head: &Head) -> Vec<String> {
        let mut parameters: Vec<String> = Vec::new();
        for &span in &head.parameters {
            let name = self.name(span).unwrap_or_default();
            if parameters.len() == usize::from(u8::MAX) {
                self.report(Code::BadDefinition, self.in_sheet(span), |d| {
                    d.says("a function has at most 255 parameters", "one too many")
                });
                break;
            }
            if !name.is_empty() && parameters.contains(&name) {
                self.report(Code::BadDefinition, self.in_sheet(span), |d| {
                    d.says(format!("{} is a parameter already", quote(&name)), "again here")
                });
            }
            parameters.push(name);
        }
        parameters
    }

    fn define(&mut self, entry: Quantity, parameters: Vec<String>, body: Option<Ir>, role: Role) {
        let options = self.contents.options.clone();
        let (name, report) = (entry.name.clone(), options.report(self.source.clone()));
        self.add(Quantity {
            definition: Some(Arc::new(Defined { name, parameters, body, options, report, role })),
            ..entry
        });
    }

    /// Adds an entry that a formula defines. `formula` is `None` if the statement had a syntax
    /// error.
    fn equation(&mut self, kind: Kind, head: &Head, formula: Option<Span>) {
        let Contents { options, report, .. } = &mut *self.contents;
        let body = formula.map_or_else(formulas::invalid, |formula| {
            formulas::formula(&self.source, formula.start(), options, report)
        });
        let parameters = self.parameters(head);
        let entry = self
            .entry(kind, head)
            .filter(|entry| formula.is_some() || !self.contents.entries.contains_key(&entry.name));
        if let Some(entry) = entry {
            let role = if kind == Kind::Function { Role::Function } else { Role::Value };
            self.define(
                Quantity { formula_start: formula.map_or(0, Span::start), ..entry },
                parameters,
                Some(body),
                role,
            );
        }
    }

    fn table(&mut self, head: &Head, pairs: Vec<[Numeral; 2]>) {
        let falling = pairs.windows(2).find(|pair| pair[0][0].real() >= pair[1][0].real());
        if let Some([[before, _], [after, _]]) = falling {
            self.report(Code::BadPoints, after.span, |d| {
                d.says(
                    "the first numbers of a table's points must rise",
                    format!("not more than {}", quote(&before.text)),
                )
                .with_label(before.span, "the point before")
                .with_help("sort the points; for a jump, put two close together")
            });
        }
        let parameters = self.parameters(head);
        let Some(entry) = self.entry(Kind::Table, head) else { return };
        if falling.is_some() {
            return self.define(entry, parameters, Some(formulas::invalid()), Role::Function);
        }
        let points = Points { sheet: self.contents.report.source().clone(), pairs };
        self.define(entry, parameters, None, Role::Table(points));
    }

    fn example(
        &mut self,
        given: Vec<(Span, Numeral)>,
        expected: Vec<(Span, Numeral)>,
        within: Option<Numeral>,
    ) {
        if let Some(within) = within.as_ref().filter(|within| within.real() < 0.0) {
            self.report(Code::BadStatement, within.span, |d| {
                d.says("a tolerance cannot be negative", "negative")
            });
        }
        let mut settings = |written: Vec<(Span, Numeral)>| {
            let setting = |(name, value)| {
                Some(Setting { name: self.name(name)?, span: self.in_sheet(name), value })
            };
            written.into_iter().filter_map(setting).collect()
        };
        let (given, expected) = (settings(given), settings(expected));
        let span = self.in_sheet(Span::new(0, self.passage.text.len()));
        self.contents.examples.push(Example { span, given, expected, within });
    }
}

fn kind_of(head: &Head) -> Kind {
    if head.parameters.is_empty() { Kind::Value } else { Kind::Function }
}
