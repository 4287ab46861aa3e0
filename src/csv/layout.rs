//! Finds a table's delimiter, header and decimal mark, from its first rows.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::Settings;
use super::find_header::{Found, Rank, Search, words};
use super::hashes::Hashes;
use super::headers::{self, Headers};
use super::numbers::{DecimalMark, is_number, starts_as_number};
use super::preamble::{Preamble, is_setting};
use super::record::{Delimiter, Dialect, Position, Record};
use super::units::is_units;

const MARKS: [u8; 4] = *b",;\t|";
/// The maximum number of rows below the header that are examined.
const ROWS: usize = 1000;
const MOST_UNIT_ROWS: usize = 4;

pub struct Layout {
    pub delimiter: Delimiter,
    /// The header row. Its text is empty if the table has no header.
    pub header: Record,
    pub width: usize,
    /// Where the rows start, after the header and any lines that are skipped.
    pub body: Position,
    pub preamble: Option<Preamble>,
    /// The contents of the header and of the rows around it, which a logger repeats when it restarts.
    pub headings: HashSet<String>,
    /// False if the sample ends before the data starts, and holds mostly a logger's settings.
    pub has_readings: bool,
    /// The offset at which the rows of units end.
    pub data_start: usize,
    pub decimal: DecimalMark,
    pub hashes: Hashes,
    pub rival: Option<Record>,
    pub names_found: usize,
}

/// One way to read the sample: the header and rows that result from one delimiter.
struct Candidate {
    delimiter: Delimiter,
    header: Option<Record>,
    rank: Rank,
    rival: Option<Record>,
    /// The rows above the header.
    titles: Vec<Record>,
    body: Position,
    preamble: Option<Preamble>,
    rows: Vec<Record>,
}

impl Layout {
    /// Detects the layout of `sample`, in which `names` are the headers to look for. Returns `None`
    /// if no row could be the header.
    pub fn find(sample: &str, names: &[&str], settings: &Settings) -> Option<Self> {
        let declared = declared_delimiter(sample);
        let read =
            |delimiter| Candidate::new(sample, names, settings, delimiter, declared.is_some());
        let candidate = match settings.delimiter.or(declared) {
            // A single space is the delimiter only if all rows then have the same width, as when
            // some cells are empty. Usually a run of spaces is meant.
            Some(Delimiter::Mark(b' ')) => read(Delimiter::Mark(b' '))
                .filter(Candidate::is_regular)
                .or_else(|| read(Delimiter::Blanks)),
            Some(only) => read(only),
            None => {
                let marked = MARKS
                    .into_iter()
                    .filter(|&mark| mark == b',' || sample.contains(char::from(mark)));
                let aligned = read(Delimiter::Blanks).filter(Candidate::is_aligned);
                let candidates = marked.map(Delimiter::Mark).filter_map(read).chain(aligned);
                candidates.rev().max_by_key(Candidate::score)
            }
        };
        Some(candidate?.into_layout(names, settings))
    }
}

/// Returns the delimiter that a first line such as Excel's `sep=;` declares.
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

impl Candidate {
    fn new(
        sample: &str,
        names: &[&str],
        settings: &Settings,
        delimiter: Delimiter,
        skips_first: bool,
    ) -> Option<Self> {
        let dialect = Dialect { delimiter, comments: &settings.comments };
        let skipped =
            Position::after_lines(sample, settings.skip.unwrap_or(0).max(skips_first.into()));
        let rows_from =
            |position| Record::all_from(sample, position, dialect).filter(|row| !row.is_empty());
        let mut rows = match settings.header {
            None | Some(0) => Vec::from_iter(rows_from(skipped)),
            Some(line) => {
                let header = rows_from(Position::after_lines(sample, line - 1)).next()?;
                let next = header.next_position();
                let below = rows_from(if next.offset < skipped.offset { skipped } else { next });
                Vec::from_iter([header].into_iter().chain(below))
            }
        };
        let search = Search { rows: &rows, names, delimiter };
        let found = match settings.header {
            None => Some(search.best()?),
            Some(0) => None,
            Some(line) => Some(
                rows.first()
                    .filter(|row| row.position.line == line)
                    .map(|_| Found { index: 0, rival: None })?,
            ),
        };
        let header = found.as_ref().map(|found| search.header(found.index).into_owned());
        let rank = found.as_ref().map(|found| search.rank(found.index)).unwrap_or_default();
        let rival = found.as_ref().and_then(|found| Some(rows[found.rival?].clone()));
        let mut titles = Vec::from_iter(rows.drain(..found.map_or(0, |found| found.index + 1)));
        titles.pop();
        rows.retain(|row| !row.is_comment);
        let after_header = header.as_ref().map(Record::next_position);
        let body =
            after_header.filter(|position| position.offset > skipped.offset).unwrap_or(skipped);
        let mut candidate =
            Self { delimiter, header, rank, rival, titles, body, preamble: None, rows };
        // There is no need to look for a preamble if the settings say where the rows start.
        let is_settled = settings
            .skip
            .is_some_and(|lines| lines == 0 || settings.header.is_some_and(|line| line <= lines));
        if !is_settled && candidate.units().is_empty() {
            candidate.skip_preamble(settings);
        }
        candidate.rows.truncate(ROWS);
        Some(candidate)
    }

    fn skip_preamble(&mut self, settings: &Settings) {
        let is_guessed = settings.header.is_none() && self.rank.names_found == 0;
        // In a log with no header, the row chosen as the header may really be a setting or data.
        if let Some(header) = self.header.as_ref().filter(|_| is_guessed) {
            let all = [&self.titles[..], std::slice::from_ref(header), &self.rows].concat();
            let is_reading = starts_as_number(header.cell(0)) && header.cells().any(is_number);
            let is_among = |preamble: &Preamble| {
                preamble.rows > self.titles.len().max(1)
                    && (header.len() != preamble.width || is_setting(header))
            };
            if let Some(preamble) = Preamble::find(&all)
                && preamble.is_skipped
                && (is_setting(&preamble.last) || preamble.last.cells().any(is_number))
                && (is_reading || is_among(&preamble))
            {
                (self.header, self.rival, self.rows) = (None, None, all);
                self.titles.clear();
            }
        }
        self.preamble = Preamble::find(&self.rows);
        if let Some(preamble) = self.preamble.as_ref().filter(|preamble| preamble.is_skipped) {
            self.body = self.rows[preamble.rows].position;
            self.titles.extend(self.rows.drain(..preamble.rows));
        }
    }

    /// Returns the number of cells in the header or, with no header, the median over the rows.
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
            && !first.is_some_and(is_setting)
            && !first.is_some_and(is_marked)
            && 2 * self.rows.iter().filter(|row| row.len() == width).count() > self.rows.len()
    }

    fn score(&self) -> impl Ord + use<> {
        let width = self.width();
        // Rows wider than the header count against a delimiter, so that one column of numbers with
        // decimal commas is not split in two.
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

    /// Returns the rows of units directly below the header.
    fn units(&self) -> &[Record] {
        let is_data = |row: &Record| starts_as_number(row.cell(0)) || row.cells().any(is_number);
        let count = (1..=MOST_UNIT_ROWS).rfind(|&count| {
            let data = self.rows.get(count).filter(|data| self.header.is_some() && is_data(data));
            data.is_some_and(|data| self.rows[..count].iter().all(|row| is_units(row, data)))
        });
        &self.rows[..count.unwrap_or(0)]
    }

    fn into_layout(self, names: &[&str], settings: &Settings) -> Layout {
        let (width, units) = (self.width(), self.units());
        let data_start = units.last().map_or(0, |last| last.next_position().offset);
        let rows = &self.rows[units.len()..];
        let is_heading =
            |row: &&Record| !row.cells().all(|cell| cell.is_empty() || starts_as_number(cell));
        let titles = self.titles.iter().filter(|row| !starts_as_number(row.cell(0)));
        let headings = titles.chain(&self.header).chain(units).filter(is_heading);
        let headings = HashSet::from_iter(headings.map(Record::contents));
        let has_readings = 2 * rows.iter().filter(|row| is_setting(row)).count() < rows.len();
        let header = self.header.unwrap_or_else(|| {
            let mut none = Record::default();
            none.position = Position::START;
            none
        });
        let usual = if self.delimiter == Delimiter::Mark(b';') { ',' } else { '.' };
        let mut decimal = settings.decimal.map_or(DecimalMark::Usually(usual), DecimalMark::Known);
        // Detect the decimal mark from the columns in use first, since others may hold versions or
        // dates.
        let headers = Headers::of(&header);
        let column = |name: &&str| {
            headers.named(name).first().copied().or_else(|| headers::column_index(name))
        };
        let used: Vec<usize> = names.iter().filter_map(column).collect();
        let used_cells = rows.iter().flat_map(|row| used.iter().map(|&column| row.cell(column)));
        let cells = used_cells.chain(rows.iter().flat_map(Record::cells));
        cells.filter(|cell| !settings.is_missing(cell)).for_each(|cell| decimal.learn(cell));
        let hashes = if settings.comments.is_empty() { Hashes::among(rows) } else { Hashes::Data };
        Layout {
            delimiter: self.delimiter,
            header,
            width,
            body: self.body,
            preamble: self.preamble,
            headings,
            has_readings,
            data_start,
            decimal,
            hashes,
            rival: self.rival,
            names_found: used.len(),
        }
    }
}
