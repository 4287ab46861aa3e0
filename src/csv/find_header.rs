//! Picks the header among a table's first rows.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::headers::Headers;
use super::numbers::is_number;
use super::record::{Delimiter, Record};
use super::units::is_units;

/// How many rows below a header are searched for the first row with a number.
const MOST_ROWS_TO_DATA: usize = 6;

/// How much a row looks like the header. Ranks are compared field by field, in this order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub names_found: usize,
    pub heads_numbers: bool,
    is_no_comment: bool,
    looseness: Reverse<usize>,
    has_no_number: bool,
}

/// A search for the header among these non-empty rows, given the names that it should contain.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub rows: &'a [Record],
    pub names: &'a [&'a str],
    pub delimiter: Delimiter,
}

pub struct Found {
    pub index: usize,
    /// The index of an earlier row that ranks the same as the header, and has numbers below it.
    pub rival: Option<usize>,
}

impl<'a> Search<'a> {
    pub fn best(self) -> Option<Found> {
        // Among the rows that hold only numbers, only the first can be the header.
        let mut has_seen_numbers = false;
        let ranked = (0..self.rows.len()).filter(|&index| {
            let is_numbers =
                self.rows[index].cells().all(|cell| cell.is_empty() || is_number(cell));
            !is_numbers || !std::mem::replace(&mut has_seen_numbers, true)
        });
        let ranked: Vec<(Rank, usize)> = ranked.map(|index| (self.rank(index), index)).collect();
        let top = ranked.iter().map(|(rank, _)| *rank).max()?;
        let mut equals: Vec<usize> =
            ranked.iter().filter(|(rank, _)| *rank == top).map(|(_, index)| *index).collect();
        if !top.heads_numbers || !top.has_no_number {
            // No candidate is clearly a header, so pick the one with the most words, and then the
            // first.
            let words = |&index: &usize| (words(&self.rows[index]), Reverse(index));
            return Some(Found { index: equals.into_iter().max_by_key(words)?, rival: None });
        }
        equals.dedup_by(|&mut later, &mut earlier| self.belongs_to(later, earlier));

        let ends = equals[1..].iter().copied().chain([self.rows.len()]);
        let sizes: Vec<(usize, usize)> = equals
            .iter()
            .zip(ends)
            .map(|(&index, end)| (self.rows_with_numbers(index, end), index))
            .collect();
        // If no name was found, prefer the first candidate with numbers below it. A later row of
        // text is more likely a bad row than the header.
        let most = if top.names_found == 0 { 1 } else { usize::MAX };
        let &(_, index) =
            sizes.iter().max_by_key(|&&(size, index)| (size.min(most), Reverse(index)))?;
        let rival = sizes.iter().rfind(|&&(size, other)| other < index && size > 0);
        Some(Found { index, rival: rival.map(|(_, index)| *index) })
    }

    /// Returns true if the row at `later` repeats the row at `header`, or holds its units.
    fn belongs_to(self, later: usize, header: usize) -> bool {
        let has_units = |data| self.rows[header + 1..=later].iter().all(|row| is_units(row, data));
        self.rows[later].contents() == self.rows[header].contents()
            || (later - header < MOST_ROWS_TO_DATA
                && self.first_with_numbers(later).is_some_and(has_units))
    }

    fn rows_with_numbers(self, header: usize, end: usize) -> usize {
        self.rows[header + 1..end]
            .iter()
            .filter(|row| is_data(row) && row.cells().any(is_number))
            .count()
    }

    fn following(self, index: usize) -> impl Iterator<Item = &'a Record> {
        self.rows[index + 1..]
            .iter()
            .take(20 * MOST_ROWS_TO_DATA)
            .filter(|row| is_data(row))
            .take(MOST_ROWS_TO_DATA)
    }

    fn first_with_numbers(self, index: usize) -> Option<&'a Record> {
        self.following(index).find(|row| row.cells().any(is_number))
    }

    /// Returns the row at `index` as a header. In a space-aligned table, a title may itself contain
    /// spaces, so cells are joined if that makes the header as wide as the data.
    pub fn header(self, index: usize) -> Cow<'a, Record> {
        let row = &self.rows[index];
        let width = self
            .first_with_numbers(index)
            .or_else(|| self.following(index).next())
            .map(Record::len);
        if self.delimiter != Delimiter::Blanks || Some(row.len()) == width {
            return Cow::Borrowed(row);
        }
        let joinings: [fn(&str, &str) -> bool; 2] =
            [|_, cell| cell.starts_with(['(', '[']), |gap, _| gap == " "];
        let mut joined = joinings.into_iter().map(|belongs| row.joined(belongs));
        joined.find(|header| Some(header.len()) == width).map_or(Cow::Borrowed(row), Cow::Owned)
    }

    pub fn rank(self, index: usize) -> Rank {
        let header = self.header(index);
        let headers = Headers::of(&header);
        let found: Vec<_> = self.names.iter().filter_map(|name| headers.closest(name)).collect();
        let has_numbers = |row: &Record| match found.is_empty() {
            true => row.len() == header.len() && row.cells().any(is_number),
            false => {
                row.surplus(header.len()).is_none()
                    && found.iter().any(|(_, columns)| is_number(row.cell(columns[0])))
            }
        };
        Rank {
            names_found: found.len(),
            heads_numbers: self.following(index).any(has_numbers),
            is_no_comment: !header.is_comment,
            looseness: Reverse(found.iter().map(|(looseness, _)| looseness).sum()),
            has_no_number: !header.cells().any(is_number),
        }
    }
}

fn is_data(row: &Record) -> bool {
    !row.is_comment && !row.text.starts_with("# ")
}

pub fn words(row: &Record) -> usize {
    row.cells().filter(|cell| cell.starts_with(char::is_alphabetic)).count()
}
