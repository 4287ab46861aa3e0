//! `exprloom check`.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::session::{Form, Session, Subject};
use exprloom::vm::NumberType;
use exprloom::{Code, Diagnostic, Language, Options, Severity, Source};

use crate::flags::device::{DeviceFlags, TypeFlag};
use crate::flags::encoding::EncodingFlag;
use crate::flags::language::LanguageFlags;
use crate::flags::question::{self, QuestionFlags};
use crate::flags::sheet::{self, SheetFlag};
use crate::io::console::{Console, count};
use crate::io::lines::Lines;
use crate::io::neighbours::Neighbours;
use crate::io::outcome::{self, Outcome, Stop};
use crate::io::remedies::Surface;
use crate::io::{files, paths};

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
    /// The number of Markdown documents that contain no sheet.
    documents: usize,
    examples: usize,
    fixes: usize,
    /// The assumptions that the proofs rely on.
    assumptions: BTreeSet<String>,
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
        let session = self.session(&options, console)?;
        if self.fixes(path) {
            let outcome = self.fix_formulas(path, &session);
            tally.fixes += console.recover(outcome)?.unwrap_or(0);
        }
        let mut lines =
            Lines::open(path, self.encoding.named, options.language(), self.language.max_length)?;
        let mut neighbours = Neighbours::new(&options, true);
        while let Some(source) = lines.next()? {
            tally.formulas += 1;
            if session.calculates_formulas() {
                console.report(&neighbours.warnings(&source));
            }
            console.report(&session.check(&session.parse(Form::Formula, source)));
        }
        Ok(())
    }

    fn session(&self, options: &Options, console: &mut Console) -> Outcome<Session> {
        Ok(self.device.apply(self.language.session(options, &self.number_type, console)?))
    }

    fn fixes(&self, path: &Path) -> bool {
        self.fix && !paths::is_standard_stream(path)
    }

    /// Applies the safe fixes to a file of formulas, and returns how many there were. The rest of
    /// the file stays the same, byte for byte.
    fn fix_formulas(&self, path: &Path, session: &Session) -> Outcome<usize> {
        let mut text = String::new();
        // The check that follows reports a file that cannot be read.
        let Ok(mut reader) = files::open_text(path, self.encoding.named) else { return Ok(0) };
        if reader.read_to_string(&mut text).is_err() {
            return Ok(0);
        }
        let language = session.options().language();
        let mut lines = Lines::new(text.as_bytes(), path, language, self.language.max_length);
        let mut fixed = String::new();
        let (mut copied, mut fixes) = (0, 0);
        while let Some(source) = lines.next()? {
            // Fix the file's own text, since `source` may have LF in place of CR. A line that is
            // too long is read only in part, and may end inside a character.
            let Some(written) = text[source.offset()..].get(..source.text().len()) else {
                continue;
            };
            let (line, count) = session.fix(Form::Formula, written);
            if count > 0 {
                fixed.extend([&text[copied..source.offset()], &line]);
                copied = source.offset() + written.len();
                fixes += count;
            }
        }
        if fixes > 0 {
            files::replace_text(path, reader, &text, &(fixed + &text[copied..]))?;
        }
        Ok(fixes)
    }

    fn sheet_file(
        &self,
        path: &Path,
        form: Form,
        console: &mut Console,
        tally: &mut Tally,
    ) -> Outcome {
        let (mut source, reader) = files::read_in(path, self.encoding.named)?;
        let skipped_bytes = reader.skipped_bytes();
        let options = sheet::options(form, &source, &self.language, false, console)?;
        let session = self.session(&options, console)?;
        if let Some((text, count @ 1..)) =
            self.fixes(path).then(|| session.fix(form, source.text()))
        {
            files::replace_text(path, reader, source.text(), &text)?;
            source = Source::from(text).named(source.name());
            tally.fixes += count;
        }
        let subject = session.parse(form, source.starting_at(1, skipped_bytes));
        let mut found = session.check(&subject);
        match (&subject, subject.sheet()) {
            (Subject::Document(document), _) if !document.has_sheet() => tally.documents += 1,
            (_, sheet) => {
                tally.sheets += 1;
                tally.examples += sheet.map_or(0, |sheet| sheet.example_count());
                let compiles = found.iter().all(|found| {
                    found.severity() == Severity::Warning || found.code() == Code::FailedExample
                });
                if self.analyze && compiles {
                    let known = Vec::from_iter(found.iter().map(Diagnostic::to_string));
                    let more = self.prove(&subject, &session, tally).into_iter();
                    found.extend(more.filter(|new| !known.contains(&new.to_string())));
                }
            }
        }
        console.report(&found);
        Ok(())
    }

    fn prove(&self, subject: &Subject, session: &Session, tally: &mut Tally) -> Vec<Diagnostic> {
        let number_type = self.number_type.number_type.unwrap_or(NumberType::F64);
        let analyze = |question: &_| session.analyze(subject, question);
        match question::with_progress(&self.question.question(), number_type, analyze) {
            Ok(analysis) => {
                tally.assumptions.extend(analysis.assumptions().iter().cloned());
                [analysis.warnings(), &analysis.errors()].concat()
            }
            Err(error) => error.diagnostics().to_vec(),
        }
    }
}
