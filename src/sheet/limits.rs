//! How large a sheet may be. Each `of_` function gives the message for one that is larger.

use super::entry::Contents;

pub(crate) const LONGEST: usize = 1 << 23;
pub(crate) const MOST_STATEMENTS: usize = 250_000;
/// A page takes some 500 bytes of memory for each byte of mathematics.
pub(crate) const MOST_DRAWN: usize = 1 << 20;
/// Each example runs the whole sheet, so their number times its bytes is limited.
const MOST_EXAMPLE_WORK: usize = 100_000_000;
/// The same goes for each formula that a document's prose calculates, which is also compiled.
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
        format!("the sheet has more than the limit of {MOST_DRAWN} bytes of statements that can be worked out on a page")
    })
}

#[cfg(feature = "markdown")]
pub(super) fn most_formulas_in_prose(contents: &Contents) -> usize {
    MOST_PROSE_WORK / bytes_of_entries(contents).max(1)
}

fn bytes_of_entries(contents: &Contents) -> usize {
    contents.entries.values().map(|entry| entry.statement.end() - entry.statement.start()).sum()
}
