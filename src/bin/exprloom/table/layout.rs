//! Finds a table's delimiter, header and decimal mark, from its first rows.

use std::cmp::Reverse;

use super::find_header::{Found, Rank, Search, words};
use super::flags::TableFlags;
use super::hashes::Hashes;
use super::headers::{self, Headers};
use super::numbers::{DecimalMark, is_number, starts_as_number};
use super::record::{Delimiter, Dialect, Place, Record};
use super::units::is_units;

const MARKS: [u8; 4] = *b",;\t|";
/// How many rows under the header are looked at.
const ROWS: usize = 1000;
const MOST_UNIT_ROWS: usize = 4;

pub struct Layout {
    pub delimiter: Delimiter,
    /// With `--header 0`, it has no text.
    pub header: Record,
    pub width: usize,
    /// The offset at which the rows of units end.
    pub data_start: usize,
    pub decimal: DecimalMark,
    pub hashes: Hashes,
    pub rival: Option<Record>,
    pub names_found: usize,
}

/// The sample as one delimiter splits it.
struct Reading {
    delimiter: Delimiter,
    header: Option<Record>,
    rank: Rank,
    rival: Option<Record>,
    rows: Vec<Record>,
}

impl Layout {
    /// `names` are the headers to look for. `None` if there is no row that could be the header.
    pub fn find(
        sample: &str,
        names: &[&str],
        flags: &TableFlags,
        decimal: Option<char>,
    ) -> Option<Self> {
        let declared = declared_delimiter(sample);
        let read = |delimiter| Reading::new(sample, names, flags, delimiter, declared.is_some());
        let reading = match flags.delimiter.or(declared) {
            // One blank may be meant, where some cells are empty; but seldom is.
            Some(Delimiter::Mark(b' ')) => read(Delimiter::Mark(b' '))
                .filter(Reading::is_regular)
                .or_else(|| read(Delimiter::Blanks)),
            Some(only) => read(only),
            None => {
                let marked = MARKS
                    .into_iter()
                    .filter(|&mark| mark == b',' || sample.contains(char::from(mark)));
                let aligned = read(Delimiter::Blanks).filter(Reading::is_aligned);
                let readings = marked.map(Delimiter::Mark).filter_map(read).chain(aligned);
                readings.rev().max_by_key(Reading::merit)
            }
        };
        Some(reading?.into_layout(names, flags, decimal))
    }
}

/// Excel's `sep=;`.
fn declared_delimiter(sample: &str) -> Option<Delimiter> {
    match sample.trim_start_matches('"').as_bytes().split_at_checked(4)? {
        (start, &[mark, ..])
            if start.eq_ignore_ascii_case(b"sep=")
                && mark.is_ascii()
                && !b"\r\n\"".contains(&mark) =>
        {
            Some(Delimiter::Mark(mark))
        }
        _ => None,
    }
}

impl Reading {
    fn new(
        sample: &str,
        names: &[&str],
        flags: &TableFlags,
        delimiter: Delimiter,
        skips_first: bool,
    ) -> Option<Self> {
        let records = Record::all_of(sample, Dialect { delimiter, comments: &flags.comments })
            .skip(skips_first.into());
        let first_line = flags.header.unwrap_or(0);
        let records = records.filter(|row| row.place.line >= first_line && !row.is_empty());
        let mut rows: Vec<Record> = records.collect();
        let search = Search { rows: &rows, names, delimiter };
        let found = match flags.header {
            None => Some(search.best()?),
            Some(0) => None,
            Some(line) => Some(
                rows.first()
                    .filter(|row| row.place.line == line)
                    .map(|_| Found { index: 0, rival: None })?,
            ),
        };
        let header = found.as_ref().map(|found| search.header(found.index).into_owned());
        let rank = found.as_ref().map(|found| search.rank(found.index)).unwrap_or_default();
        let rival = found.as_ref().and_then(|found| Some(rows[found.rival?].clone()));
        rows.drain(..found.map_or(0, |found| found.index + 1));
        rows.retain(|row| !row.is_comment);
        rows.truncate(ROWS);
        Some(Self { delimiter, header, rank, rival, rows })
    }

    /// The header's, or else that of the middle row by width.
    fn width(&self) -> usize {
        self.header.as_ref().map(Record::len).unwrap_or_else(|| {
            let mut widths: Vec<usize> = self
                .rows
                .iter()
                .filter(|row| !row.text.starts_with('#'))
                .map(Record::len)
                .collect();
            widths.sort_unstable();
            widths.get(widths.len().saturating_sub(1) / 2).copied().unwrap_or(1)
        })
    }

    fn is_regular(&self) -> bool {
        let width = self.width();
        let first = self.header.as_ref().or(self.rows.first());
        first.is_some_and(|row| !row.cells().any(str::is_empty))
            && self.rows.iter().all(|row| row.len() == width)
    }

    fn is_aligned(&self) -> bool {
        let (width, first) = (self.width(), self.header.as_ref().or(self.rows.first()));
        let is_marked = |row: &Record| row.text.bytes().any(|byte| MARKS.contains(&byte));
        width > 1
            && !first.is_some_and(is_marked)
            && 2 * self.rows.iter().filter(|row| row.len() == width).count() > self.rows.len()
    }

    fn merit(&self) -> impl Ord + use<> {
        let width = self.width();
        // One column of decimal commas is not two columns.
        let too_wide = self.rows.iter().filter(|row| row.surplus(width).is_some()).count();
        let cells = || self.rows.iter().flat_map(Record::cells);
        let numbers_in_1000 =
            1000 * cells().filter(|cell| is_number(cell)).count() / cells().count().max(1);
        let words = self.header.as_ref().map_or(0, words);
        (
            self.rank.names_found,
            self.rank.heads_numbers,
            words,
            Reverse(too_wide),
            numbers_in_1000,
            width,
        )
    }

    /// The rows of units that come first.
    fn units(&self) -> &[Record] {
        let is_data = |row: &Record| starts_as_number(row.cell(0)) || row.cells().any(is_number);
        let count = (1..=MOST_UNIT_ROWS).rfind(|&count| {
            let data = self.rows.get(count).filter(|data| self.header.is_some() && is_data(data));
            data.is_some_and(|data| self.rows[..count].iter().all(|row| is_units(row, data)))
        });
        &self.rows[..count.unwrap_or(0)]
    }

    fn into_layout(self, names: &[&str], flags: &TableFlags, decimal: Option<char>) -> Layout {
        let (width, units) = (self.width(), self.units());
        let data_start = units.last().map_or(0, |last| last.next_place().offset);
        let rows = &self.rows[units.len()..];
        let header = self.header.unwrap_or_else(|| {
            let mut none = Record::default();
            none.place = Place { line: 1, offset: 0 };
            none
        });
        let usual = if self.delimiter == Delimiter::Mark(b';') { ',' } else { '.' };
        let mut decimal = decimal.map_or(DecimalMark::Usually(usual), DecimalMark::Known);
        // The columns in use speak first: another may hold versions or dates.
        let headers = Headers::of(&header);
        let column =
            |name: &&str| headers.named(name).first().copied().or_else(|| headers::place(name));
        let used: Vec<usize> = names.iter().filter_map(column).collect();
        let used_cells = rows.iter().flat_map(|row| used.iter().map(|&column| row.cell(column)));
        let cells = used_cells.chain(rows.iter().flat_map(Record::cells));
        cells.filter(|cell| !flags.is_missing(cell)).for_each(|cell| decimal.learn(cell));
        let hashes = if flags.comments.is_empty() { Hashes::among(rows) } else { Hashes::Data };
        Layout {
            delimiter: self.delimiter,
            header,
            width,
            data_start,
            decimal,
            hashes,
            rival: self.rival,
            names_found: used.len(),
        }
    }
}
