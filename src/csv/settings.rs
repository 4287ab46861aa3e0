//! The settings that override what is detected about a table.

use super::Delimiter;

/// How to read a table, and what to write. A layout setting left at its default is detected from
/// the file.
///
/// The help in diagnostics refers to these settings by the names of the command's flags.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// What separates the cells.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark: a point or a comma.
    pub decimal: Option<char>,
    /// The header's line, counted from 1 at the top of the file; 0 if there is none.
    pub header: Option<usize>,
    /// How many lines to skip at the top.
    pub skip: Option<usize>,
    /// Column aliases: pairs of a variable's name and its column's header, as written in the file.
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
    /// Returns the header to look for: the variable's alias if it has one, or else its name.
    pub(super) fn header_of<'a>(&'a self, name: &'a str) -> &'a str {
        self.columns.iter().rfind(|alias| alias.0 == name).map_or(name, |alias| &alias.1)
    }

    /// Returns true if the cell marks a missing value. `-9999` also matches `-9999.0` and
    /// `-9999,0`.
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
