//! Where formulas come from: one argument, or the lines of a file or of standard input.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::csv::TextReader;
use exprloom::session::{Form, Session, Subject};
use exprloom::{Code, Language, Options, Source};

use super::encoding::EncodingFlag;
use super::language::LanguageFlags;
use super::sheet::{self, SheetFlag, form_by_name};
use crate::io::console::Console;
use crate::io::lines::Lines;
use crate::io::neighbours::Neighbours;
use crate::io::outcome::Outcome;
use crate::io::paths;

/// The name that diagnostics give to a formula on the command line.
pub const ARGUMENT: &str = "<argument>";

#[derive(Args)]
pub struct Input {
    /// The formula, or a .sheet or .md file. Without it, each line of FILE or of standard input is one
    #[arg(allow_hyphen_values = true)]
    formula: Option<String>,
    /// Read a .sheet or a .md, or else formulas, one a line; `compile` and `--csv` take only one, or all of emexpr as one
    #[arg(short, long, conflicts_with = "formula")]
    file: Option<PathBuf>,
    #[command(flatten)]
    sheet: SheetFlag,
    #[command(flatten)]
    pub encoding: EncodingFlag,
    #[command(flatten)]
    pub language: LanguageFlags,
}

impl Input {
    fn file(&self) -> Option<&Path> {
        self.file.as_deref().or_else(|| as_sheet(self.formula.as_ref()?))
    }

    fn formula(&self) -> Option<&String> {
        self.formula.as_ref().filter(|_| self.file().is_none())
    }

    /// Determines the options, and reads the input if it is a sheet or a document. Formulas are
    /// read later, one by one. `default` is their language if no flag or file extension selects
    /// one.
    pub fn open(
        &self,
        default: Language,
        has_table: bool,
        console: &mut Console,
    ) -> Outcome<Opened<'_>> {
        let Some(form) = self.sheet.form_of(self.file()) else {
            let options = self.language.options(self.file(), default, has_table, console)?;
            return Ok(Opened { input: self, options, sheet: None });
        };
        let path = self.file().unwrap_or(Path::new("-"));
        let source = self.argument().map_or_else(|| sheet::read(path, self.encoding.named), Ok)?;
        let options = sheet::options(form, &source, &self.language, has_table, console)?;
        Ok(Opened { input: self, options, sheet: Some((form, source)) })
    }

    /// Returns true if writing to `path` would overwrite the input.
    pub fn is_file(&self, path: &Path) -> bool {
        let source = if self.is_standard_input() { Some(Path::new("-")) } else { self.file() };
        source.is_some_and(|source| paths::is_same_file(source, path))
    }

    pub fn is_argument(&self) -> bool {
        self.formula().is_some()
    }

    pub fn is_standard_input(&self) -> bool {
        self.formula().is_none() && self.file().is_none_or(paths::is_standard_stream)
    }

    fn argument(&self) -> Option<Source> {
        self.formula().map(|text| Source::from(text).named(ARGUMENT))
    }

    fn lines(&self, language: Language) -> Outcome<Lines<TextReader>> {
        let path = self.file().unwrap_or(Path::new("-"));
        if self.is_standard_input() && io::stdin().is_terminal() && language != Language::CExpr {
            eprintln!("Reading formulas from the terminal, one a line. Ctrl-D ends.");
        }
        Lines::open(path, self.encoding.named, language, self.language.max_length)
    }

    /// Calls `work` on each formula. If a formula in a file fails, reports the error, calls `skip`
    /// and continues with the next.
    pub fn each(
        &self,
        language: Language,
        console: &mut Console,
        mut work: impl FnMut(Source, &mut Console) -> Outcome,
        mut skip: impl FnMut(&mut Console) -> Outcome,
    ) -> Outcome {
        if let Some(source) = self.argument() {
            return work(source, console);
        }
        let mut lines = self.lines(language)?;
        while let Some(source) = lines.next()? {
            let outcome = work(source, console);
            if console.recover(outcome)?.is_none() {
                skip(console)?;
            }
            // The program that feeds the pipe may be waiting for this result.
            if self.is_standard_input() {
                console.flush()?;
            }
        }
        Ok(())
    }

    /// Prints one line for each formula. A formula in a file that fails prints an empty line.
    pub fn print_each(
        &self,
        language: Language,
        console: &mut Console,
        mut work: impl FnMut(Source, &mut Console) -> Outcome<String>,
    ) -> Outcome {
        let print = |source, console: &mut Console| {
            work(source, console).and_then(|line| console.line(line))
        };
        self.each(language, console, print, |console| console.line(""))
    }

    /// Returns the input's only formula, or an error if there are several.
    fn single(&self, language: Language) -> Outcome<Source> {
        if let Some(source) = self.argument() {
            return Ok(source);
        }
        let mut lines = self.lines(language)?;
        if language == Language::EmExpr {
            return lines.whole();
        }
        let first = lines.next()?.unwrap_or_else(|| Source::from("").named(lines.name.clone()));
        let Some(second) = lines.next()? else { return Ok(first) };
        let whole = 0..second.text().len();
        Err(exprloom::Diagnostic::new(Code::BadInput, second, "this command takes one formula")
            .with_label(whole, "a second one")
            .with_help("keep one formula in the file, or make it a sheet")
            .into())
    }
}

/// An input whose language and options have been determined.
pub struct Opened<'a> {
    input: &'a Input,
    pub options: Options,
    /// The form and text of the sheet or document, or `None` if the input is plain formulas.
    sheet: Option<(Form, Source)>,
}

impl Opened<'_> {
    /// Parses the input as a sheet or a document. Returns `None` if it is plain formulas.
    pub fn sheet(&self, session: &Session) -> Option<Subject> {
        self.sheet.as_ref().map(|(form, source)| session.parse(*form, source.clone()))
    }

    pub fn is_sheet(&self) -> bool {
        self.sheet.is_some()
    }

    /// Returns the sheet, or the only formula.
    pub fn single(&self, session: &Session) -> Outcome<Subject> {
        let formula =
            || Ok(session.parse(Form::Formula, self.input.single(self.options.language())?));
        self.sheet(session).map_or_else(formula, Ok)
    }

    /// Prints the result of `work` for the sheet, or for each formula. Warns about a line that
    /// seems to depend on an earlier one, since each line is a separate formula.
    pub fn calculate_each(
        &self,
        session: &Session,
        console: &mut Console,
        mut work: impl FnMut(&Subject, &mut Console) -> Outcome<String>,
    ) -> Outcome {
        if let Some(sheet) = self.sheet(session) {
            return work(&sheet, console).and_then(|text| console.line(text));
        }
        let mut neighbours = Neighbours::new(&self.options, false);
        self.input.print_each(self.options.language(), console, |source, console| {
            console.warn(&neighbours.warnings(&source))?;
            work(&session.parse(Form::Formula, source), console)
        })
    }
}

/// Returns the argument as a path, if it names a sheet or a document that exists.
pub fn as_sheet(argument: &str) -> Option<&Path> {
    let path = Path::new(argument);
    (form_by_name(path).is_some() && path.exists() && !path.is_dir()).then_some(path)
}
