//! `exprloom check`.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::vm::Number;
use exprloom::{
    Code, Definition, Diagnostic, Document, Formula, Language, NumberVisitor, Options, Severity,
    Sheet, Source, Symbols, tcl,
};

use crate::console::{Console, count};
use crate::device_flags::{DeviceFlags, TypeFlag};
use crate::language_flags::LanguageFlags;
use crate::lines::Lines;
use crate::neighbours::Neighbours;
use crate::outcome::{self, Outcome, Stop};
use crate::question::{self, QuestionFlags};
use crate::remedies::Surface;
use crate::sheets::{Form, SheetFlag};
use crate::text::{EncodingFlag, TextReader};
use crate::{files, paths};

/// One pass sees twenty diagnostics of a formula, and no two fixes that overlap.
const MOST_PASSES: usize = 100;

/// Report every problem in files of formulas, and run the examples of sheets
#[derive(Args)]
#[command(
    after_help = "Formulas in asciimath, asciimath2ml and meval are checked as notation, and as \
    programs too if --type or --vars is given.\n\nExample:\n  exprloom check --fix --deny-warnings rates.mep"
)]
pub struct Check {
    /// Sheets, Markdown documents, or files with one formula a line
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Apply the fixes that cannot change what a formula computes
    #[arg(long)]
    fix: bool,
    /// Also prove that no sheet can fail on its ranges, as `analyze` does
    #[arg(long)]
    analyze: bool,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    sheet: SheetFlag,
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    device: DeviceFlags,
    #[command(flatten)]
    encoding: EncodingFlag,
    #[command(flatten)]
    language: LanguageFlags,
}

#[derive(Default)]
struct Tally {
    formulas: usize,
    sheets: usize,
    /// Those that have no sheet.
    documents: usize,
    examples: usize,
    fixes: usize,
}

impl Check {
    pub fn run(&self, console: &mut Console) -> Outcome {
        console.surface = Surface::Device;
        if self.question.are_given() && !self.analyze {
            return Err(Stop::Usage("--max-error and --effort need --analyze"));
        }
        let mut tally = Tally::default();
        for path in &self.files {
            let outcome = self.file(path, console, &mut tally);
            console.recover(outcome)?;
        }
        let formulas = (tally.formulas > 0 || tally.sheets + tally.documents == 0)
            .then(|| count(tally.formulas, "formula"));
        let sheets = (tally.sheets > 0).then(|| {
            format!("{} with {}", count(tally.sheets, "sheet"), count(tally.examples, "example"))
        });
        let documents =
            (tally.documents > 0).then(|| count(tally.documents, "document") + " with no sheet");
        let what =
            Vec::from_iter([formulas, sheets, documents].into_iter().flatten()).join(" and ");
        let checked = format!("checked {what} in {}", count(self.files.len(), "file"));
        let fixed = if self.fix { format!(", {} fixed", tally.fixes) } else { String::new() };
        console.line(format!(
            "{checked}: {}, {}{fixed}",
            count(console.errors, "error"),
            count(console.warnings, "warning")
        ))
    }

    fn file(&self, path: &Path, console: &mut Console, tally: &mut Tally) -> Outcome {
        if let Some(form) = self.sheet.form_of(Some(path)) {
            return self.sheet_file(path, form, console, tally);
        }
        if self.analyze {
            let warning = outcome::problem(
                &paths::name_of(path),
                Code::Unused,
                "only sheets are analysed, since only they have ranges",
            );
            console.report(&[
                warning.with_help("make it a sheet, or use `exprloom analyze` with `--range`")
            ]);
        }
        let options = self.language.options(Some(path), Language::Mep, false, console)?;
        let checker = Checker {
            command: self,
            definitions: &self.language.definitions(&options, console)?,
            options: &options,
        };
        if self.fix && !paths::is_standard_stream(path) {
            let outcome = checker.fix(path);
            tally.fixes += console.recover(outcome)?.unwrap_or(0);
        }
        let mut lines =
            Lines::open(path, self.encoding, options.language(), self.language.max_length)?;
        let mut neighbours = Neighbours::new(&options, true);
        while let Some(source) = lines.next()? {
            tally.formulas += 1;
            if checker.calculates() {
                console.report(&neighbours.warnings(&source));
            }
            console.report(&checker.diagnostics(source));
        }
        Ok(())
    }

    fn sheet_file(
        &self,
        path: &Path,
        form: Form,
        console: &mut Console,
        tally: &mut Tally,
    ) -> Outcome {
        let (mut source, reader) = files::read_in(path, self.encoding)?;
        let options = form.options(&source, &self.language, false, console)?;
        let checker = Checker {
            command: self,
            definitions: &self.language.definitions(&options, console)?,
            options: &options,
        };
        let check = |source, analyzes| {
            self.number_type.visit(&options, OfSheet { checker, form, source, analyzes })
        };
        let fixed = (self.fix && !paths::is_standard_stream(path))
            .then(|| with_safe_fixes(source.text(), |source| check(source, false).0));
        if let Some((text, count)) = fixed.flatten() {
            files::replace_text(path, &reader, source.text(), &text)?;
            (source, tally.fixes) = (Source::from(text).named(source.name()), tally.fixes + count);
        }
        let (diagnostics, examples) =
            check(source.starting_at(1, reader.skipped_bytes()), self.analyze);
        tally.sheets += usize::from(examples.is_some());
        tally.examples += examples.unwrap_or(0);
        tally.documents += usize::from(examples.is_none());
        console.report(&diagnostics);
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Checker<'a> {
    command: &'a Check,
    options: &'a Options,
    definitions: &'a [Definition],
}

impl Checker<'_> {
    fn calculates(self) -> bool {
        let Check { number_type, device, .. } = self.command;
        !self.options.language().is_notation()
            || number_type.number_type.is_some()
            || device.order.is_given()
    }

    fn diagnostics(self, source: Source) -> Vec<Diagnostic> {
        let (formula, Check { number_type, device, .. }) =
            (Formula::parse_leniently(self.options, source), self.command);
        if !self.calculates() {
            return formula.diagnostics();
        }
        let warnings = match number_type.is_host_tcl(self.options) && !device.is_given() {
            true => tcl::Program::compile(&formula, self.definitions)
                .map(|program| program.warnings().to_vec()),
            false => number_type.visit(self.options, Typed(self, &formula)),
        };
        warnings.unwrap_or_else(|error| error.diagnostics().to_vec())
    }

    /// Gives the number of fixes. All that is not fixed stays as it was, byte for byte.
    fn fix(self, path: &Path) -> Outcome<usize> {
        let mut text = String::new();
        // The check that follows reports a file that cannot be read.
        let Ok(mut reader) = TextReader::open(path, self.command.encoding) else { return Ok(0) };
        if reader.read_to_string(&mut text).is_err() {
            return Ok(0);
        }
        let (mut fixed, mut copied, mut fixes) = (String::new(), 0, 0);
        let mut lines = Lines::new(
            text.as_bytes(),
            path,
            self.options.language(),
            self.command.language.max_length,
        );
        while let Some(source) = lines.next()? {
            if let Some((line, count)) =
                with_safe_fixes(source.text(), |source| self.diagnostics(source))
            {
                fixed.extend([&text[copied..source.offset()], &line]);
                (copied, fixes) = (source.offset() + source.text().len(), fixes + count);
            }
        }
        if fixes > 0 {
            files::replace_text(path, &reader, &text, &(fixed + &text[copied..]))?;
        }
        Ok(fixes)
    }

    fn symbols<T>(self) -> Symbols<T> {
        self.command.device.symbols(self.definitions)
    }
}

/// The text once they are applied, and how many there were.
fn with_safe_fixes(
    line: &str,
    check: impl Fn(Source) -> Vec<Diagnostic>,
) -> Option<(String, usize)> {
    let (mut line, mut count) = (line.to_owned(), 0);
    for _ in 0..MOST_PASSES {
        let source = Source::from(&line);
        let diagnostics = check(source.clone());
        let own =
            diagnostics.iter().filter(|diagnostic| diagnostic.source().name() == source.name());
        let mut fixes: Vec<_> = own
            .filter_map(|diagnostic| diagnostic.fixes().iter().find(|fix| fix.is_safe()))
            .collect();
        fixes.sort_by_key(|fix| std::cmp::Reverse(fix.range().start));
        let mut untouched = line.len();
        for fix in &fixes {
            if fix.range().end <= untouched {
                line.replace_range(fix.range(), fix.replacement());
                (untouched, count) = (fix.range().start, count + 1);
            }
        }
        if fixes.is_empty() {
            break;
        }
    }
    (count > 0).then_some((line, count))
}

struct Typed<'a>(Checker<'a>, &'a Formula);

impl NumberVisitor for Typed<'_> {
    type Output = Result<Vec<Diagnostic>, exprloom::Error>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self(checker, formula) = self;
        Ok(formula.compile::<T>(&checker.symbols())?.warnings().to_vec())
    }
}

struct OfSheet<'a> {
    checker: Checker<'a>,
    form: Form,
    source: Source,
    analyzes: bool,
}

impl NumberVisitor for OfSheet<'_> {
    /// With the number of examples, unless it is a document with no sheet.
    type Output = (Vec<Diagnostic>, Option<usize>);

    fn visit<T: Number>(self) -> Self::Output {
        let Self { checker, form, source, analyzes } = self;
        let symbols = checker.symbols::<T>();
        let (mut found, sheet) = if form == Form::Markdown {
            let document = Document::parse(checker.options, source);
            (document.check(&symbols), document.has_sheet().then(|| document.sheet().clone()))
        } else {
            let sheet = Sheet::parse_leniently(checker.options, source);
            (sheet.check(&symbols), Some(sheet))
        };
        let compiles = found.iter().all(|found| {
            found.severity() == Severity::Warning || found.code() == Code::FailedExample
        });
        if let Some(sheet) = sheet.as_ref().filter(|_| analyzes && compiles) {
            let question = checker.command.question.question();
            let more = match question::with_progress(&question, T::TYPE, |question| {
                sheet.analyze(&symbols, question)
            }) {
                Ok(analysis) => [analysis.warnings(), &analysis.errors()].concat(),
                Err(error) => error.diagnostics().to_vec(),
            };
            let known = Vec::from_iter(found.iter().map(Diagnostic::to_string));
            found.extend(more.into_iter().filter(|new| !known.contains(&new.to_string())));
        }
        (found, sheet.as_ref().map(Sheet::example_count))
    }
}
