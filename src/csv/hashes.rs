//! Decides whether a row that starts with `#` is data or a comment, when `--comment` is not given.

use super::numbers::starts_as_number;
use super::record::Record;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hashes {
    /// Such rows are data, as in a column of colours like `#ff0000`.
    Data,
    /// Such rows are comments, since most other rows start with a number or a date.
    Comments,
    Doubtful,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hashed {
    No,
    Remark,
    /// The row is skipped, with a warning.
    LikelyComment,
    /// The row is calculated, with a warning.
    LikelyData,
}

/// Returns true if the row starts with `#`, except in a spreadsheet error such as `#N/A` or
/// `#DIV/0!`.
fn has_hash(row: &Record) -> bool {
    let first = row.cell(0);
    let is_error = first == "#N/A"
        || (first.ends_with(['!', '?']) && !first.contains(|c: char| c == ' ' || c.is_lowercase()));
    row.text.trim_start().starts_with('#') && !is_error
}

impl Hashes {
    pub fn among(rows: &[Record]) -> Self {
        let others: Vec<&Record> = rows.iter().filter(|row| !has_hash(row)).collect();
        match others.iter().filter(|row| starts_as_number(row.cell(0))).count() {
            _ if others.is_empty() => Self::Data,
            numbers if 2 * numbers > others.len() => Self::Comments,
            _ => Self::Doubtful,
        }
    }

    pub fn judge(self, row: &Record, width: usize) -> Hashed {
        match self {
            _ if !has_hash(row) => Hashed::No,
            _ if row.text.trim_start().starts_with("# ")
                && !row
                    .cells()
                    .any(|cell| starts_as_number(cell.trim_start_matches(['#', ' '])))
                && (row.len() != width || self == Self::Comments) =>
            {
                Hashed::Remark
            }
            Self::Data => Hashed::No,
            Self::Comments => Hashed::LikelyComment,
            Self::Doubtful => Hashed::LikelyData,
        }
    }
}
