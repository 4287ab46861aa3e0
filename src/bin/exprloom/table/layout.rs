//! Finds a CSV file's delimiter, header and decimal mark, from its first rows.

use std::cmp::Reverse;

use super::headers::Headers;
use super::numbers::DecimalMark;
use super::records::{Record, Records};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down a header may stand.
pub const MOST_TITLE_ROWS: usize = 50;

pub struct Layout {
    pub delimiter: u8,
    /// How many records come before the header.
    pub titles: usize,
    pub header: Record,
    pub headers: Headers,
    pub decimal: DecimalMark,
}

impl Layout {
    /// The header is the row that has the most of the `names`, and then the most words. `None` if
    /// the sample has no cells at all.
    pub fn find(
        sample: &str,
        names: &[String],
        delimiter: Option<u8>,
        decimal: Option<char>,
    ) -> Option<Self> {
        let first_line = sample.lines().next().unwrap_or_default().trim_start_matches('"');
        let declared = first_line
            .get(..4)
            .filter(|start| start.eq_ignore_ascii_case("sep="))
            .and_then(|_| first_line.as_bytes().get(4).copied());
        let delimiters = delimiter
            .or(declared)
            .filter(u8::is_ascii)
            .map_or(DELIMITERS.to_vec(), |only| vec![only]);
        let candidates = delimiters.into_iter().filter_map(|delimiter| {
            let records = records_of(sample, delimiter);
            let rows =
                records.iter().enumerate().skip(declared.is_some().into()).take(MOST_TITLE_ROWS);
            let (score, titles) = rows
                .filter(|(_, row)| !row.is_blank())
                .map(|(at, row)| (score(row, names), Reverse(at)))
                .max()?;
            // One column of decimal commas is not two columns.
            let width = records[titles.0].len();
            let too_wide = records[titles.0..]
                .iter()
                .filter(|row| row.cells().skip(width).any(|cell| !cell.is_empty()))
                .count();
            Some(((score, Reverse(too_wide)), delimiter, titles.0, records))
        });
        let (_, delimiter, titles, mut records) =
            candidates.rev().max_by_key(|candidate| candidate.0)?;

        let rows = records.split_off(titles + 1);
        let header = records.pop()?;
        let mut decimal = decimal.map_or(
            DecimalMark::Usually(if delimiter == b';' { ',' } else { '.' }),
            DecimalMark::Known,
        );
        // The columns in use speak first: another may hold versions or dates.
        let headers = Headers::of(&header);
        let used: Vec<usize> =
            names.iter().flat_map(|name| headers.named(name).first().copied()).collect();
        rows.iter()
            .flat_map(|row| used.iter().map(|&column| row.cell(column)))
            .for_each(|cell| decimal.learn(cell));
        rows.iter().flat_map(Record::cells).for_each(|cell| decimal.learn(cell));
        Some(Self { delimiter, titles, header, headers, decimal })
    }
}

fn records_of(sample: &str, delimiter: u8) -> Vec<Record> {
    let mut records = Records::new(sample.as_bytes(), delimiter);
    let next = || {
        let mut record = Record::default();
        records.read(&mut record).is_ok_and(|found| found).then_some(record)
    };
    std::iter::from_fn(next).take(1000).collect()
}

fn score(row: &Record, names: &[String]) -> (usize, usize) {
    let headers = Headers::of(row);
    let found = names.iter().filter(|name| !headers.named(name).is_empty()).count();
    (found, row.cells().filter(|cell| cell.starts_with(char::is_alphabetic)).count())
}
