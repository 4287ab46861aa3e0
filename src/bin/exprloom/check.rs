//! `exprloom check`.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::vm::Number;
use exprloom::{
    Definition, Diagnostic, Formula, Language, NumberVisitor, Options, Source, Symbols, tcl,
};

use crate::arguments::{DeviceFlags, TypeFlag};
use crate::console::{Console, count};
use crate::formulas::Lines;
use crate::language_flags::LanguageFlags;
use crate::neighbours::Neighbours;
use crate::outcome::Outcome;
use crate::remedies::Surface;
use crate::text::{EncodingFlag, TextReader};
use crate::{files, paths};

/// One pass sees twenty diagnostics of a formula, and no two fixes that overlap.
const MOST_PASSES: usize = 100;

/// Report every problem in files of formulas, without running them
#[derive(Args)]
#[command(
    after_help = "Formulas in asciimath, asciimath2ml and meval are checked as notation, and as \
    programs too if --type or --vars is given.\n\nExample:\n  exprloom check --fix --deny-warnings rates.mep"
)]
pub struct Check {
    /// Files with one formula a line
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Apply the fixes that cannot change what a formula computes
    #[arg(long)]
    fix: bool,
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
    fixes: usize,
}

impl Check {
    pub fn run(&self, console: &mut Console) -> Outcome {
        console.surface = Surface::Device;
        let mut tally = Tally::default();
        for path in &self.files {
            let outcome = self.file(path, console, &mut tally);
            console.recover(outcome)?;
        }
        let checked = format!(
            "checked {} in {}",
            count(tally.formulas, "formula"),
            count(self.files.len(), "file")
        );
        let fixed = if self.fix { format!(", {} fixed", tally.fixes) } else { String::new() };
        console.line(format!(
            "{checked}: {}, {}{fixed}",
            count(console.errors, "error"),
            count(console.warnings, "warning")
        ))
    }

    fn file(&self, path: &Path, console: &mut Console, tally: &mut Tally) -> Outcome {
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
        let warnings = match number_type.is_host_tcl(self.options) && !device.order.is_given() {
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
            if let Some((line, count)) = self.fix_line(source.text()) {
                fixed.extend([&text[copied..source.offset()], &line]);
                (copied, fixes) = (source.offset() + source.text().len(), fixes + count);
            }
        }
        if fixes > 0 {
            files::replace_text(path, &reader, &text, &(fixed + &text[copied..]))?;
        }
        Ok(fixes)
    }

    fn fix_line(self, line: &str) -> Option<(String, usize)> {
        let (mut line, mut count) = (line.to_owned(), 0);
        for _ in 0..MOST_PASSES {
            let source = Source::from(&line);
            let diagnostics = self.diagnostics(source.clone());
            let own = diagnostics.iter().filter(|diagnostic| *diagnostic.source() == source);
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
}

struct Typed<'a>(Checker<'a>, &'a Formula);

impl NumberVisitor for Typed<'_> {
    type Output = Result<Vec<Diagnostic>, exprloom::Error>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self(checker, formula) = self;
        let symbols =
            checker.definitions.iter().cloned().fold(Symbols::<T>::new(), Symbols::define);
        Ok(formula.compile(&checker.command.device.apply(symbols))?.warnings().to_vec())
    }
}
