//! The limits on a sheet's size. Each `of_` function returns a message if its limit is exceeded.

use super::entry::Contents;

pub(crate) const LONGEST: usize = 1 << 23;
pub(crate) const MOST_STATEMENTS: usize = 250_000;
/// The limit on bytes of formulas that are typeset. Each takes about 500 bytes of memory on a page.
pub(crate) const MOST_DRAWN: usize = 1 << 20;
/// The limit on the number of examples times the sheet's bytes, since each example runs the whole
/// sheet.
const MOST_EXAMPLE_WORK: usize = 100_000_000;
/// The limit on the number of formulas that a document's prose calculates times the sheet's bytes.
/// It is lower than for examples, since each formula is also compiled.
#[cfg(feature = "markdown")]
const MOST_PROSE_WORK: usize = 20_000_000;

pub(super) fn of_text(text: &str) -> Option<String> {
    (text.len() > LONGEST).then(|| format!("the sheet is longer than the limit of {LONGEST} bytes"))
}

pub(super) fn of_statements(count: usize) -> Option<String> {
    (count > MOST_STATEMENTS)
        .then(|| format!("the sheet has more than the limit of {MOST_STATEMENTS} statements"))
}

pub(super) fn of_examples(contents: &Contents) -> Option<String> {
    let (count, most) =
        (contents.examples.len(), MOST_EXAMPLE_WORK / bytes_of_entries(contents).max(1));
    (count > most).then(|| {
        format!("the sheet has {count} examples, and the limit for one of its size is {most}")
    })
}

pub(super) fn of_working(contents: &Contents) -> Option<String> {
    let examples =
        contents.examples.iter().map(|example| example.span.end() - example.span.start());
    (bytes_of_entries(contents) + examples.sum::<usize>() > MOST_DRAWN).then(|| {
        format!("the sheet has more than the limit of {MOST_DRAWN} bytes of statements that a page can show")
    })
}

#[cfg(feature = "markdown")]
pub(super) fn most_formulas_in_prose(contents: &Contents) -> usize {
    MOST_PROSE_WORK / bytes_of_entries(contents).max(1)
}

fn bytes_of_entries(contents: &Contents) -> usize {
    contents.entries.values().map(|entry| entry.statement.end() - entry.statement.start()).sum()
}
