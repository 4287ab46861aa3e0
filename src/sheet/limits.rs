//! How large a sheet may be. Each function gives the message for one that is larger.

use super::entry::Contents;

pub(crate) const LONGEST: usize = 1 << 23;
pub(crate) const MOST_STATEMENTS: usize = 250_000;
/// Each example runs the whole sheet, so their number times its bytes is limited.
const MOST_EXAMPLE_WORK: usize = 100_000_000;

pub(super) fn of_text(text: &str) -> Option<String> {
    (text.len() > LONGEST).then(|| format!("the sheet is longer than the limit of {LONGEST} bytes"))
}

pub(super) fn of_statements(count: usize) -> Option<String> {
    (count > MOST_STATEMENTS)
        .then(|| format!("the sheet has more than the limit of {MOST_STATEMENTS} statements"))
}

pub(super) fn of_examples(Contents { entries, examples, .. }: &Contents) -> Option<String> {
    let bytes: usize =
        entries.values().map(|entry| entry.statement.end() - entry.statement.start()).sum();
    let most = MOST_EXAMPLE_WORK / bytes.max(1);
    (examples.len() > most).then(|| {
        format!(
            "the sheet has {} examples, and the limit for one of its size is {most}",
            examples.len()
        )
    })
}
