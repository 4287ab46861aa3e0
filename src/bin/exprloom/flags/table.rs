//! `--csv`, and the flags that override what is detected about the table.

use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::csv::{Delimiter, Settings, TextEncoding};
use exprloom::session::{Session, Subject};

use crate::io::console::Console;
use crate::io::outcome::{Outcome, Stop};
use crate::io::progress::Progress;
use crate::io::{files, paths};

#[derive(Args)]
#[command(next_help_heading = "Tables")]
pub struct TableFlags {
    /// Calculate for each row of a table, whose headers are the variables; - for standard input
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Print the whole table, with the results as one more column of this name; a sheet's outputs have their own
    #[arg(long, value_name = "COLUMN", requires = "csv", num_args = 0..=1)]
    pub append: Option<Option<String>>,
    /// What separates the cells: a character, `tab`, or `space` for runs of blanks [default: as found]
    #[arg(long, value_name = "MARK", requires = "csv", value_parser = delimiter)]
    delimiter: Option<Delimiter>,
    /// The header's line, from 1; 0 if there is none. col1, col2, … name columns by position [default: as found]
    #[arg(long, value_name = "LINE", requires = "csv")]
    header: Option<usize>,
    /// Skip this many lines at the top, such as a logger's settings. --header still counts from the file's first line [default: as found]
    #[arg(long, value_name = "LINES", requires = "csv")]
    skip: Option<usize>,
    /// A variable's column, by its header as written
    #[arg(long = "column", value_name = "NAME=HEADER", requires = "csv", value_parser = alias)]
    aliases: Vec<(String, String)>,
    /// Skip the lines that start with this. It may be repeated
    #[arg(long = "comment", value_name = "PREFIX", requires = "csv", allow_hyphen_values = true)]
    comments: Vec<String>,
    /// A cell that gives an empty result and no error. It may be repeated
    #[arg(long, value_name = "TEXT", requires = "csv", allow_hyphen_values = true)]
    missing: Vec<String>,
}

/// The flags from other groups that affect how a table is read and written.
pub struct Format {
    pub encoding: Option<TextEncoding>,
    pub decimal: Option<char>,
    pub digits: Option<u8>,
}

impl TableFlags {
    /// Prints the subject's results for each row of the table at `path`.
    pub fn calculate(
        &self,
        session: &Session,
        subject: &Subject,
        path: &Path,
        Format { mut encoding, decimal, digits }: Format,
        console: &mut Console,
    ) -> Outcome {
        let new_headers = self.new_headers(subject)?;
        // The new header is written first, but the byte that reveals the encoding may come late in
        // the file. So detect the encoding in advance.
        if !new_headers.concat().is_ascii() && path.is_file() {
            encoding = Some(files::open_text(path, encoding)?.settle());
        }
        let mut settings = Settings::default();
        settings.delimiter = self.delimiter;
        settings.decimal = decimal;
        settings.header = self.header;
        settings.skip = self.skip;
        settings.columns = self.aliases.clone();
        settings.comments = self.comments.clone();
        settings.missing = self.missing.clone();
        settings.appends = self.append.is_some();
        settings.result_name = self.append.clone().flatten();
        settings.digits = digits;

        let (table, name) = (files::open_text(path, encoding)?, paths::name_of(path));
        let mut progress = Progress::new(path, console);
        let calculated = session.calculate_table(subject, table, &name, &settings, &mut progress);
        progress.written?;
        Ok(calculated?)
    }

    /// Returns the headers that `--append` adds.
    fn new_headers<'a>(&'a self, subject: &'a Subject) -> Outcome<Vec<&'a str>> {
        let outputs =
            subject.sheet().map(|sheet| Vec::from_iter(sheet.outputs().map(|it| it.name())));
        match (&self.append, outputs) {
            (None, _) => Ok(Vec::new()),
            (Some(None), Some(outputs)) => Ok(outputs),
            (Some(None), None) => {
                Err(Stop::Usage("a formula's results need a name, as in `--append total`"))
            }
            (Some(Some(_)), Some(outputs)) if outputs.len() > 1 => {
                Err(Stop::Usage("this sheet has several outputs, so `--append` takes no name"))
            }
            (Some(Some(name)), _) => Ok(vec![name]),
        }
    }
}

fn delimiter(text: &str) -> Result<Delimiter, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(Delimiter::Mark(b'\t')),
        b"space" => Ok(Delimiter::Blanks),
        &[mark] if !matches!(mark, b'"' | b'\r' | b'\n') => Ok(Delimiter::Mark(mark)),
        _ => Err("give one character, such as ';', or `tab` or `space`"),
    }
}

fn alias(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=').map(|(name, header)| (name.trim(), header.trim())) {
        Some((name, header)) if !name.is_empty() && !header.is_empty() => {
            Ok((name.to_owned(), header.to_owned()))
        }
        _ => Err("write it as in `--column 'v=Speed (m/s)'`"),
    }
}
