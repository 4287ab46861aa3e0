//! What can be said of a table, where it is not to be found from the file.

use super::Delimiter;

/// How to read a table, and what to write. Whatever is left at its default is found from the file.
///
/// Help in diagnostics names these as the command's flags do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// What separates the cells.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark: a point or a comma.
    pub decimal: Option<char>,
    /// The header's line, counted from 1 at the top of the file; 0 if there is none.
    pub header: Option<usize>,
    /// How many lines to pass over at the top.
    pub skip: Option<usize>,
    /// Variables' names, each with the header of its column as that is written.
    pub columns: Vec<(String, String)>,
    /// Lines that start with one of these are skipped.
    pub comments: Vec<String>,
    /// A cell with one of these texts gives an empty result and no error.
    pub missing: Vec<String>,
    /// Whether to write the whole table, with the results as more columns.
    pub appends: bool,
    /// The header of the result, if there is only one.
    pub result_name: Option<String>,
    /// How many significant digits results are rounded to.
    pub digits: Option<u8>,
}

impl Settings {
    /// What to look for among the headers.
    pub(super) fn header_of<'a>(&'a self, name: &'a str) -> &'a str {
        self.columns.iter().rfind(|alias| alias.0 == name).map_or(name, |alias| &alias.1)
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
