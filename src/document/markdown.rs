//! Reads Markdown as GitHub and mdBook do.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser};

/// The Markdown extensions in use. The parser's front matter option is not among them, since it
/// treats the text between any two horizontal rules as front matter.
const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_HEADING_ATTRIBUTES)
    .union(Options::ENABLE_DEFINITION_LIST);

/// Returns the parser's events after any front matter, with their byte ranges in `text`.
pub(super) fn events(text: &str) -> impl Iterator<Item = (Event<'_>, Range<usize>)> {
    // A byte-order mark would hide a fence on the first line.
    let unmarked = text.trim_start_matches('\u{FEFF}');
    let body = after_front_matter(unmarked).unwrap_or(unmarked);
    let skipped = text.len() - body.len();
    let events = Parser::new_ext(body, EXTENSIONS).into_offset_iter();
    events.map(move |(event, range)| (event, skipped + range.start..skipped + range.end))
}

/// Returns the text after the YAML front matter, if there is any. Front matter must start on the
/// first line and contain a key, which distinguishes it from prose between two horizontal rules.
fn after_front_matter(text: &str) -> Option<&str> {
    let mut lines = text.split_inclusive(['\n', '\r']);
    let mut length = lines.next().filter(|line| line.trim_end() == "---")?.len();
    let mut has_key = false;
    for line in lines {
        length += line.len();
        let line = line.trim_end();
        if matches!(line, "---" | "...") {
            return has_key.then(|| &text[length..]);
        }
        let is_key = line.ends_with(':') || line.contains(": ") || line.contains(":\t");
        let continues_value = has_key && line.starts_with([' ', '\t', '-', ']', '}']);
        match line.trim_start().chars().next() {
            None | Some('#') => {}
            _ if is_key || continues_value => has_key = true,
            _ => return None,
        }
    }
    None
}

/// Returns the part of a heading's text that an event holds.
pub(super) fn words<'a>(event: &'a Event<'_>) -> &'a str {
    match event {
        Event::Text(text) | Event::Code(text) => text,
        _ => "",
    }
}

/// Returns the id that GitHub and mdBook give the first heading with these words.
pub(super) fn slug(words: &str) -> String {
    let is_kept = |&c: &char| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_');
    String::from_iter(words.trim().chars().filter(is_kept)).to_lowercase().replace(' ', "-")
}

/// The ids of the headings so far.
#[derive(Default)]
pub(super) struct HeadingIds {
    taken: HashSet<String>,
    repeats: HashMap<String, usize>,
}

impl HeadingIds {
    /// Returns the slug, with a number appended if an earlier heading has that id.
    pub(super) fn unique(&mut self, slug: &str) -> String {
        let mut id = slug.to_owned();
        while !self.taken.insert(id.clone()) {
            let repeats = self.repeats.entry(slug.to_owned()).or_default();
            *repeats += 1;
            id = format!("{slug}-{repeats}");
        }
        id
    }
}
