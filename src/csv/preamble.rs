//! Finds the settings that a logger writes above its readings, which must not be calculated.

use std::collections::HashSet;

use super::numbers::{is_number, starts_as_number};
use super::record::Record;

/// How many rows, from the first reading on, are checked to be mostly readings.
const RUN: usize = 8;
/// A second row of column labels is recognized only within this many rows of the header.
const MOST_ROWS_TO_LABELS: usize = 100;

/// Rows that start with words, above the readings (data rows that start with a number or a time).
#[derive(Clone)]
pub struct Preamble {
    pub rows: usize,
    pub first: Record,
    pub last: Record,
    /// False if the rows might be ordinary data. They are then calculated, not skipped.
    pub is_skipped: bool,
    /// How many cells a reading has.
    pub width: usize,
}

impl Preamble {
    /// Looks for a preamble at the start of `rows`, which are the rows below the header.
    pub fn find(rows: &[Record]) -> Option<Self> {
        let is_reading = |row: &Record| starts_as_number(row.cell(0));
        let mut widths = Vec::from_iter(rows.iter().filter(|row| is_reading(row)).map(Record::len));
        widths.sort_unstable();
        let width = *widths.get(widths.len() / 2)?;
        let start = rows.iter().position(|row| is_reading(row) && row.len() == width)?;
        let is_remark = |row: &Record| row.text.starts_with('#');
        let count =
            1 + rows[..start].iter().rposition(|row| !is_reading(row) && !is_remark(row))?;
        let above = Vec::from_iter(rows[..count].iter().filter(|row| !is_remark(row)));
        let run = &rows[start..rows.len().min(start + RUN)];
        let are_most = |rows: usize, of: usize| 2 * rows > of;
        if !are_most(run.iter().filter(|row| is_reading(row)).count(), run.len()) {
            return None;
        }

        let (last, settings) = above.split_last()?;
        let has_numbers = above.iter().any(|row| !is_reading(row) && row.cells().any(is_number));
        let ends_in_labels = (1..MOST_ROWS_TO_LABELS).contains(&settings.len())
            && are_most(settings.iter().filter(|row| !is_reading(row)).count(), settings.len())
            && is_labels(last, &rows[start])
            && (has_numbers || last.text.contains(['(', '[']));
        let is_narrow = above.len() > 1
            && has_numbers
            && above.iter().all(|row| filled_width(row) < filled_width(&rows[start]));
        let is_keyed = are_most(above.iter().filter(|row| is_setting(row)).count(), above.len());
        let is_skipped = ends_in_labels || is_narrow || is_keyed;
        let is_doubtful = above.len() > 1
            && has_numbers
            && are_distinct_words(above.iter().map(|row| row.cell(0)))
            && rows[start..].iter().all(is_reading);
        (is_skipped || is_doubtful).then(|| Self {
            rows: count,
            first: above[0].clone(),
            last: (*last).clone(),
            is_skipped,
            width,
        })
    }
}

/// Returns true for a row such as `Channel : RPM` or `Rate=100`, but not for `Mon 08:00` or the
/// address `fa:01:c2`.
pub fn is_setting(row: &Record) -> bool {
    let key = row.text.split([',', ';', '\t', '|']).next().unwrap_or_default();
    key.trim_start_matches(['"', ' ']).starts_with(char::is_alphabetic)
        && (key.ends_with(':') || ["=", " :", ": "].iter().any(|mark| key.contains(mark)))
}

/// Returns the row's width without trailing empty cells, which spreadsheets add as padding.
fn filled_width(row: &Record) -> usize {
    (0..row.len()).rfind(|&column| !row.cell(column).is_empty()).map_or(0, |last| last + 1)
}

/// Returns true if the row has a word above each number of the reading, and the words are not all
/// the same.
fn is_labels(row: &Record, reading: &Record) -> bool {
    let columns = (0..reading.len()).filter(|&column| starts_as_number(reading.cell(column)));
    let labels = Vec::from_iter(columns.map(|column| row.cell(column)));
    labels.iter().all(|label| label.contains(char::is_alphabetic) && !is_number(label))
        && (labels.len() == 1 || labels.iter().any(|label| *label != labels[0]))
}

fn are_distinct_words<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    cells.all(|cell| {
        cell.starts_with(char::is_alphabetic)
            && !cell.contains(|c: char| c.is_numeric())
            && seen.insert(cell)
    })
}
