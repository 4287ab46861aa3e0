//! What a row that starts with `#` is, where `--comment` does not say.

use super::numbers::starts_as_number;
use super::record::Record;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hashes {
    /// As in a column of colours.
    Data,
    /// The other rows start with a number or a date.
    Comments,
    Doubtful,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hashed {
    No,
    Remark,
    /// Skipped, with a warning.
    LikelyComment,
    /// Calculated, with a warning.
    LikelyData,
}

/// A spreadsheet's `#N/A` and `#DIV/0!` are cells.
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
