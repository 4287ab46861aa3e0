//! Where formulas come from: one argument, or the lines of a file or of standard input.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::{Code, Formula, Language, Options, Source};

use crate::console::Console;
use crate::language_flags::LanguageFlags;
use crate::lines::Lines;
use crate::neighbours::Neighbours;
use crate::outcome::Outcome;
use crate::paths;
use crate::sheets::{self, Form, Opened, SheetFlag};
use crate::text::{EncodingFlag, TextReader};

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

    pub fn options(
        &self,
        default: Language,
        has_table: bool,
        console: &mut Console,
    ) -> Outcome<Options> {
        self.language.options(self.file(), default, has_table, console)
    }

    /// `None` if the input is formulas.
    pub fn sheet(&self, has_table: bool, console: &mut Console) -> Outcome<Option<Opened>> {
        let Some((form, source)) = self.sheet_text()? else { return Ok(None) };
        form.open(source, &self.language, has_table, console).map(Some)
    }

    pub fn sheet_text(&self) -> Outcome<Option<(Form, Source)>> {
        let Some(form) = self.sheet.form_of(self.file()) else { return Ok(None) };
        let path = self.file().unwrap_or(Path::new("-"));
        Ok(Some((form, self.argument().map_or_else(|| sheets::read(path, self.encoding), Ok)?)))
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.file().is_some_and(|file| paths::is_same_file(file, path))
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
        Lines::open(path, self.encoding, language, self.language.max_length)
    }

    /// Does the work for each formula. In a file, a failure calls `skip` and the rest go on.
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
            // Whoever feeds a pipe may be waiting for this answer.
            if self.is_standard_input() {
                console.flush()?;
            }
        }
        Ok(())
    }

    /// Like [`print_each`](Self::print_each), and warns of lines that need each other.
    pub fn calculate_each(
        &self,
        options: &Options,
        console: &mut Console,
        mut work: impl FnMut(&Formula, &mut Console) -> Outcome<String>,
    ) -> Outcome {
        let mut neighbours = Neighbours::new(options, false);
        self.print_each(options.language(), console, |source, console| {
            console.warn(&neighbours.warnings(&source))?;
            work(&Formula::parse_leniently(options, source), console)
        })
    }

    /// Prints one line for each formula; in a file, an empty one for a formula that fails.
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

    /// The only formula, for a command that makes one thing of it.
    pub fn single(&self, language: Language) -> Outcome<Source> {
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

/// Returns the argument as a path, if it names a sheet or a document that exists.
pub fn as_sheet(argument: &str) -> Option<&Path> {
    let path = Path::new(argument);
    (Form::by_name(path).is_some() && path.exists() && !path.is_dir()).then_some(path)
}
