//! What can be said of a table, where it is not to be found from the file.

use std::path::PathBuf;

use clap::Args;

use super::record::Delimiter;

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
    pub(super) delimiter: Option<Delimiter>,
    /// The header's line, from 1; 0 if there is none. col1, col2, … name columns by place [default: as found]
    #[arg(long, value_name = "LINE", requires = "csv")]
    pub(super) header: Option<usize>,
    /// Pass over this many lines at the top, such as a logger's settings. --header still counts from the file's first line [default: as found]
    #[arg(long, value_name = "LINES", requires = "csv")]
    pub(super) skip: Option<usize>,
    /// A variable's column, by its header as written
    #[arg(long = "column", value_name = "NAME=HEADER", requires = "csv", value_parser = alias)]
    pub(super) aliases: Vec<(String, String)>,
    /// Skip the lines that start with this. It may be repeated
    #[arg(long = "comment", value_name = "PREFIX", requires = "csv", allow_hyphen_values = true)]
    pub(super) comments: Vec<String>,
    /// A cell that gives an empty result and no error. It may be repeated
    #[arg(long, value_name = "TEXT", requires = "csv", allow_hyphen_values = true)]
    pub(super) missing: Vec<String>,
}

impl TableFlags {
    /// What to look for among the headers.
    pub(super) fn header_of<'a>(&'a self, name: &'a str) -> &'a str {
        self.aliases.iter().rfind(|alias| alias.0 == name).map_or(name, |alias| &alias.1)
    }

    /// `-9999` also stands for `-9999.0` and `-9999,0`.
    pub(super) fn is_missing(&self, cell: &str) -> bool {
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let plain = |text: &str| match text.split_once(['.', ',']) {
            Some((whole, zeros))
                if zeros.bytes().all(|digit| digit == b'0') && zeros.len() != 3 =>
            {
                number(whole)
            }
            _ => number(text),
        };
        self.missing.iter().any(|text| {
            text.trim() == cell || plain(text).is_some_and(|value| plain(cell) == Some(value))
        })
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
