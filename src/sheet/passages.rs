//! Splits a sheet's lines into passages, each of which is the text of one statement.

use crate::diagnostic::Span;
use crate::ir::{Literals, Numeral};

/// The text of one statement: a line, and any indented lines that continue it.
pub(crate) struct Passage {
    /// The text, with comments replaced by spaces so that its offsets match the sheet's from
    /// `start`.
    pub text: String,
    pub start: usize,
    /// The number of lines before the passage.
    pub line: usize,
    pub description: Option<String>,
}

impl Passage {
    pub(crate) fn numeral(&self, span: Span) -> Numeral {
        let written = span.of(&self.text);
        let digits = written.trim_start_matches(['+', '-', '−']);
        let sign = if written.starts_with(['-', '−']) { "-" } else { "" };
        let digits = Literals::Decimal.in_decimal(digits).unwrap_or(digits.into());
        Numeral { text: format!("{sign}{digits}"), span: span.shifted(self.start) }
    }
}

/// Returns the span of every line of a text, without its line ending.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Span> {
    lines_in(text, text.len() - text.trim_start_matches('\u{FEFF}').len()..text.len())
}

/// Returns the span of every line in a range of a text, without its line ending.
pub(crate) fn lines_in(text: &str, range: std::ops::Range<usize>) -> impl Iterator<Item = Span> {
    let mut start = range.start;
    text[range].split('\n').map(move |line| {
        let span = Span::new(start, start + line.trim_end_matches('\r').len());
        start += line.len() + 1;
        span
    })
}

/// Groups lines into [`Passage`]s, one for each statement. Each block is a list of lines, and no
/// statement continues from one block into the next.
pub(super) fn passages(
    text: &str,
    blocks: impl IntoIterator<Item = impl Iterator<Item = Span>>,
) -> Vec<Passage> {
    let (mut passages, mut counted, mut line_ends) = (Vec::<Passage>::new(), 0, 0);
    let lines = blocks
        .into_iter()
        .enumerate()
        .flat_map(|(block, lines)| lines.map(move |line| (block, line)));
    let mut last_block = 0;
    for (block, line) in lines {
        let (code, comment) = split_comment(line.of(text));
        if code.trim().is_empty() {
            continue;
        }
        let description = comment
            .map(|comment| comment.trim_start_matches('#').trim().to_owned())
            .filter(|text| !text.is_empty());
        let continues = std::mem::replace(&mut last_block, block) == block
            && code.starts_with(char::is_whitespace);
        match passages.last_mut().filter(|_| continues) {
            Some(passage) => {
                let between =
                    text.as_bytes()[passage.start + passage.text.len()..line.start()].iter();
                passage.text.extend(between.map(|&byte| if byte == b'\n' { '\n' } else { ' ' }));
                passage.text.push_str(code.trim_end());
                passage.description = description.or(passage.description.take());
            }
            None => {
                line_ends += text[counted..line.start()].matches('\n').count();
                counted = line.start();
                passages.push(Passage {
                    text: code.trim_end().to_owned(),
                    start: line.start(),
                    line: line_ends,
                    description,
                });
            }
        }
    }
    passages
}

/// Splits a line into code and comment. A `#` starts a comment at the start of the line or after
/// white space, unless it is between quotes.
fn split_comment(line: &str) -> (&str, Option<&str>) {
    let mut at = 0;
    while let Some(found) = line[at..].find(['#', '"', '`']).map(|found| at + found) {
        let mark = char::from(line.as_bytes()[found]);
        at = found + 1;
        if mark != '#' {
            at += line[at..].find(mark).map_or(0, |close| close + 1);
        } else if found == 0 || line[..found].ends_with(char::is_whitespace) {
            return (&line[..found], Some(&line[at..]));
        }
    }
    (line, None)
}
