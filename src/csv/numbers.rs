//! Parses numbers as spreadsheets write them: with either decimal mark, and any thousands
//! separators.

use std::borrow::Cow;

/// What is known about a file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Known(char),
    /// No cell has settled the mark yet, so this is the usual one for the file's delimiter. An
    /// ambiguous cell is accepted only if it uses this mark.
    Usually(char),
}

pub enum Unreadable {
    NotANumber,
    /// The cell could be read with either decimal mark, as `1,234` can.
    Ambiguous,
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

fn is_group_space(c: char) -> bool {
    matches!(c, ' ' | '\u{A0}' | '\u{202F}' | '\u{2009}' | '\'' | '’')
}

/// Normalizes a cell to the number syntax of formulas, given its decimal mark. Returns `None` if
/// the cell is not a number with that mark.
fn with_mark(cell: &str, mark: char) -> Option<String> {
    let unsigned = cell.strip_prefix(['-', '−', '+']).unwrap_or(cell);
    let (whole, rest) =
        unsigned.split_at(unsigned.find([mark, 'e', 'E']).unwrap_or(unsigned.len()));
    let groups: Vec<&str> = whole.split(|c| c == other(mark) || is_group_space(c)).collect();
    let is_grouped = matches!(groups[0].len(), 1..=3)
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let sign = if cell.starts_with(['-', '−']) { "-" } else { "" };
    // Leading zeros are dropped, because Tcl would read the number as octal.
    let digits = groups.concat();
    let significant = &digits[digits
        .bytes()
        .take_while(|&digit| digit == b'0')
        .count()
        .min(digits.len().saturating_sub(1))..];
    let plain = format!("{sign}{significant}{}", rest.replacen(mark, ".", 1));
    let is_number = digits.bytes().all(|digit| digit.is_ascii_digit())
        && !rest.contains(other(mark))
        && plain.parse::<f64>().is_ok();
    (is_number && (groups.len() == 1 || is_grouped)).then_some(plain)
}

pub fn is_number(cell: &str) -> bool {
    starts_as_number(cell) && (with_mark(cell, '.').is_some() || with_mark(cell, ',').is_some())
}

/// Returns true for a date or time: `12:30`, `5.1.2026`, `2026-01-05T12:30:00.5Z` or `5 Jan 2026`.
pub fn is_timestamp(cell: &str) -> bool {
    let numbers = cell.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let (count, has_year) = (numbers.clone().count(), numbers.clone().any(|year| year.len() == 4));
    let is_date =
        count == 3 && (cell.contains(['-', '/']) || numbers.clone().all(|part| part.len() != 3));
    count >= 2 && (cell.contains(':') || is_date || (has_year && cell.contains([' ', '-', '/'])))
}

/// Returns true if the cell starts with a digit, after any sign or mark. Dates and times do too.
pub fn starts_as_number(cell: &str) -> bool {
    cell.trim_start_matches(['-', '−', '+', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

impl DecimalMark {
    pub fn character(self) -> char {
        let (Self::Known(mark) | Self::Usually(mark)) = self;
        mark
    }

    /// Settles the decimal mark, if it is still unknown and the cell is a number with only one of
    /// the two.
    pub fn learn(&mut self, cell: &str) {
        if let (Self::Usually(_), true) = (*self, cell.contains(['.', ','])) {
            match (with_mark(cell, '.'), with_mark(cell, ',')) {
                (Some(_), None) => *self = Self::Known('.'),
                (None, Some(_)) => *self = Self::Known(','),
                _ => {}
            }
        }
    }

    pub fn read<'a>(&mut self, cell: &'a str) -> Result<Cow<'a, str>, Unreadable> {
        let unsigned = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
        let digits = |bytes: &[u8]| bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (whole, rest) = unsigned.split_at(digits(unsigned));
        let is_plain = matches!(whole, [b'1'..=b'9', ..] | [b'0'])
            && match rest {
                [] => true,
                [b'.', rest @ ..] => *self == Self::Known('.') && digits(rest) == rest.len(),
                _ => false,
            };
        if is_plain {
            return Ok(Cow::Borrowed(cell));
        }
        self.learn(cell);
        match (with_mark(cell, self.character()), *self) {
            (Some(_), Self::Usually(mark)) if cell.contains(other(mark)) => {
                Err(Unreadable::Ambiguous)
            }
            (Some(plain), _) => Ok(Cow::Owned(plain)),
            (None, _) => Err(Unreadable::NotANumber),
        }
    }
}
