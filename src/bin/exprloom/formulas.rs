//! Where formulas come from: one argument, or the lines of a file or of standard input.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use exprloom::{Code, Formula, Language, Options, Source};

use crate::console::Console;
use crate::language_flags::LanguageFlags;
use crate::neighbours::Neighbours;
use crate::outcome::{self, Outcome};
use crate::sheets::{self, Form, Opened, SheetFlag};
use crate::text::{EncodingFlag, TextReader};
use crate::{files, paths};

#[derive(Args)]
pub struct Input {
    /// The formula. Without it, each line of FILE or of standard input is one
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
    pub fn options(
        &self,
        default: Language,
        has_table: bool,
        console: &mut Console,
    ) -> Outcome<Options> {
        self.language.options(self.file.as_deref(), default, has_table, console)
    }

    /// `None` if the input is formulas.
    pub fn sheet(&self, has_table: bool, console: &mut Console) -> Outcome<Option<Opened>> {
        let Some((form, source)) = self.sheet_text()? else { return Ok(None) };
        form.open(source, &self.language, has_table, console).map(Some)
    }

    pub fn sheet_text(&self) -> Outcome<Option<(Form, Source)>> {
        let Some(form) = self.sheet.form_of(self.file.as_deref()) else { return Ok(None) };
        let path = self.file.as_deref().unwrap_or(Path::new("-"));
        Ok(Some((form, self.argument().map_or_else(|| sheets::read(path, self.encoding), Ok)?)))
    }

    pub fn is_argument(&self) -> bool {
        self.formula.is_some()
    }

    pub fn is_standard_input(&self) -> bool {
        self.formula.is_none() && self.file.as_deref().is_none_or(paths::is_standard_stream)
    }

    fn argument(&self) -> Option<Source> {
        self.formula.as_ref().map(|text| Source::from(text).named("<argument>"))
    }

    fn lines(&self, language: Language) -> Outcome<Lines<TextReader>> {
        let path = self.file.as_deref().unwrap_or(Path::new("-"));
        if self.file.is_none() && io::stdin().is_terminal() && language != Language::CExpr {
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
            if self.file.is_none() {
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

/// The formulas of a text whose lines end in LF, CRLF or CR.
pub struct Lines<R> {
    reader: R,
    name: Arc<str>,
    has_comments: bool,
    /// A file of cexpr is one program.
    is_one_program: bool,
    max_length: usize,
    number: usize,
    offset: usize,
    after_return: bool,
}

impl Lines<TextReader> {
    pub fn open(
        path: &Path,
        encoding: EncodingFlag,
        language: Language,
        max_length: usize,
    ) -> Outcome<Self> {
        let reader = TextReader::open(path, encoding)?;
        Ok(Self { offset: reader.skipped_bytes(), ..Self::new(reader, path, language, max_length) })
    }
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R, path: &Path, language: Language, max_length: usize) -> Self {
        let has_comments = matches!(language, Language::Mep | Language::EmExpr | Language::Tcl);
        let name = paths::name_of(path).into();
        Self {
            reader,
            name,
            has_comments,
            is_one_program: language == Language::CExpr,
            max_length,
            number: 0,
            offset: 0,
            after_return: false,
        }
    }

    pub fn next(&mut self) -> Outcome<Option<Source>> {
        if self.is_one_program {
            self.number += 1;
            return (self.number == 1).then(|| self.whole()).transpose();
        }
        while let Some((line, offset)) =
            self.read().map_err(|error| outcome::failure(&self.name, "read", &error))?
        {
            let line = String::from_utf8_lossy(&line);
            let content = line.trim();
            let overlong = line.len() > self.max_length;
            if (overlong || !content.is_empty()) && !(self.has_comments && content.starts_with('#'))
            {
                return Ok(Some(
                    Source::from(&*line).named(self.name.clone()).starting_at(self.number, offset),
                ));
            }
        }
        Ok(None)
    }

    /// All the lines as one text. Comments become blanks, which leaves every offset as it was.
    fn whole(&mut self) -> Outcome<Source> {
        let mut bytes = Vec::new();
        let read = self
            .reader
            .by_ref()
            .take(self.max_length.saturating_add(8) as u64)
            .read_to_end(&mut bytes);
        read.map_err(|error| outcome::failure(&self.name, "read", &error))?;
        for line in bytes.split_mut(|byte| matches!(byte, b'\n' | b'\r')) {
            if self.has_comments && line.trim_ascii_start().starts_with(b"#") {
                line.fill(b' ');
            }
        }
        let source = Source::from(&*String::from_utf8_lossy(&bytes)).named(self.name.clone());
        Ok(files::with_line_feeds(&source).starting_at(1, self.offset))
    }

    /// A line and its offset. Of one that is too long, it keeps just enough to show that.
    fn read(&mut self) -> io::Result<Option<(Vec<u8>, usize)>> {
        if std::mem::take(&mut self.after_return) && self.reader.fill_buf()?.starts_with(b"\n") {
            self.reader.consume(1);
            self.offset += 1;
        }
        let (mut line, start) = (Vec::new(), self.offset);
        self.number += 1;
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok((self.offset > start).then_some((line, start)));
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let room = self.max_length.saturating_add(8).saturating_sub(line.len());
            line.extend_from_slice(&buffer[..end.unwrap_or(buffer.len()).min(room)]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            self.offset += used;
            if end.is_some() {
                return Ok(Some((line, start)));
            }
        }
    }
}
