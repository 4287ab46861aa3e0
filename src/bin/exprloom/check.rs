//! `exprloom check`.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::vm::Number;
use exprloom::{
    Code, Definition, Diagnostic, Document, Formula, Language, NumberVisitor, Options, Severity,
    Sheet, Source, Symbols, apply_safe_fixes, tcl,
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

/// Report every problem in files of formulas, and run the examples of sheets
#[derive(Args)]
#[command(
    after_help = "Formulas in asciimath, asciimath2ml and meval are checked as notation, and as \
    programs too if --type or --vars is given.\n\nExample:\n  exprloom check --fix --deny-warnings rates.mep"
)]
pub struct Check {
    /// Sheets, Markdown documents, or files with one formula a line
    #[arg(required_unless_present = "flagged_files", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The same as FILE, for those who are used to the other commands
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    flagged_files: Vec<PathBuf>,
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
    /// What the proofs take on trust.
    assumptions: BTreeSet<String>,
}

/// What checking a sheet or a document found.
struct Findings {
    diagnostics: Vec<Diagnostic>,
    /// `None` for a document with no sheet.
    examples: Option<usize>,
    assumptions: Vec<String>,
}

impl Check {
    pub fn run(&self, console: &mut Console) -> Outcome {
        console.surface = Surface::Device;
        if self.question.are_given() && !self.analyze {
            return Err(Stop::Usage("--max-error, --effort and --libm need --analyze"));
        }
        let mut tally = Tally::default();
        let files = Vec::from_iter(self.files.iter().chain(&self.flagged_files));
        for path in &files {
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
        let checked = format!("checked {what} in {}", count(files.len(), "file"));
        let fixed = if self.fix { format!(", {} fixed", tally.fixes) } else { String::new() };
        console.line(format!(
            "{checked}: {}, {}{fixed}",
            count(console.errors, "error"),
            count(console.warnings, "warning")
        ))?;
        let mut assumptions = tally.assumptions.iter();
        assumptions.try_for_each(|text| console.line(format_args!("assuming that {text}")))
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
        let check = |options: &Options, source, analyzes| {
            let checker = Checker { options, ..checker };
            self.number_type.visit(options, OfSheet { checker, form, source, analyzes })
        };
        let skipped_bytes = reader.skipped_bytes();
        if self.fix && !paths::is_standard_stream(path) {
            let (text, count) = apply_safe_fixes(&options, source.text(), |options, source| {
                check(options, source, false).diagnostics
            });
            if count > 0 {
                files::replace_text(path, reader, source.text(), &text)?;
                source = Source::from(text).named(source.name());
                tally.fixes += count;
            }
        }
        let Findings { diagnostics, examples, assumptions } =
            check(&options, source.starting_at(1, skipped_bytes), self.analyze);
        tally.assumptions.extend(assumptions);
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
            // A cexpr file whose lines end in CR is read with LF, so the fixes go to the file's own text.
            // A line that is too long is read only in part, and may end inside a character.
            let Some(written) = text[source.offset()..].get(..source.text().len()) else {
                continue;
            };
            let (line, count) = apply_safe_fixes(self.options, written, |options, source| {
                let source = files::with_line_feeds(&source);
                Checker { options, ..self }.diagnostics(source)
            });
            if count > 0 {
                fixed.extend([&text[copied..source.offset()], &line]);
                (copied, fixes) = (source.offset() + source.text().len(), fixes + count);
            }
        }
        if fixes > 0 {
            files::replace_text(path, reader, &text, &(fixed + &text[copied..]))?;
        }
        Ok(fixes)
    }

    fn symbols<T>(self) -> Symbols<T> {
        self.command.device.symbols(self.definitions)
    }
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
    type Output = Findings;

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
        let mut assumptions = Vec::new();
        if let Some(sheet) = sheet.as_ref().filter(|_| analyzes && compiles) {
            let question = checker.command.question.question();
            let more = match question::with_progress(&question, T::TYPE, |question| {
                sheet.analyze(&symbols, question)
            }) {
                Ok(analysis) => {
                    assumptions = analysis.assumptions().to_vec();
                    [analysis.warnings(), &analysis.errors()].concat()
                }
                Err(error) => error.diagnostics().to_vec(),
            };
            let known = Vec::from_iter(found.iter().map(Diagnostic::to_string));
            found.extend(more.into_iter().filter(|new| !known.contains(&new.to_string())));
        }
        Findings {
            diagnostics: found,
            examples: sheet.as_ref().map(Sheet::example_count),
            assumptions,
        }
    }
}
