//! Finds the code blocks and code spans of a Markdown text that are ours.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::diagnostic::Span;
use crate::language::Language;
use crate::sheet::limits::{LONGEST, MOST_DRAWN, MOST_STATEMENTS};

/// What GitHub and mdBook both read.
pub(super) const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_HEADING_ATTRIBUTES)
    .union(Options::ENABLE_YAML_STYLE_METADATA_BLOCKS);

#[derive(Clone, Debug)]
pub(super) struct Part {
    /// With its fences or backticks, and without the last line's end.
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Block {
        /// `None` for a sheet.
        language: Option<Language>,
        /// Without the indentation and the `>` of what it stands in.
        lines: Vec<Span>,
        /// Whether more of the same list item or quote comes after it.
        is_followed: bool,
    },
    Inline {
        /// Between the dollars, as Markdown reads it.
        text: String,
        is_value: bool,
        is_in_table: bool,
    },
}

/// The error says which limit the text passes.
pub(super) fn within_limits(text: &str) -> Result<Vec<Part>, String> {
    const MOST_VALUES: usize = 10_000;
    let check = |count: usize, limit: usize, what: &str| match count <= limit {
        true => Ok(()),
        false => Err(format!("the document has more than the limit of {limit} {what}")),
    };
    check(text.len(), LONGEST, "bytes")?;
    let parts = parts(text);
    let formulas = parts.iter().map(|part| match &part.kind {
        Kind::Block { lines, .. } => lines.len(),
        Kind::Inline { .. } => 1,
    });
    check(formulas.sum(), MOST_STATEMENTS, "formulas")?;
    let bytes = parts.iter().map(|part| part.span.end() - part.span.start());
    check(bytes.sum(), MOST_DRAWN, "bytes of formulas")?;
    let values =
        parts.iter().filter(|part| matches!(part.kind, Kind::Inline { is_value: true, .. }));
    check(values.count(), MOST_VALUES, "values in its prose")?;
    Ok(parts)
}

fn parts(text: &str) -> Vec<Part> {
    // A byte-order mark would hide a fence on the first line.
    let skipped = text.len() - text.trim_start_matches('\u{FEFF}').len();
    let events = Parser::new_ext(&text[skipped..], EXTENSIONS).into_offset_iter();
    let mut events =
        events.map(|(event, range)| (event, skipped + range.start..skipped + range.end)).peekable();
    let (mut parts, mut is_in_table, mut images) = (Vec::new(), false, 0);
    while let Some((event, range)) = events.next() {
        let span =
            Span::new(range.start, range.start + text[range].trim_end_matches(['\n', '\r']).len());
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                let Some(language) = language_of_block(&info) else { continue };
                let mut lines = Vec::new();
                while let Some((Event::Text(_), range)) = events.next() {
                    lines.extend(lines_of(text, range));
                }
                let is_followed =
                    events.peek().is_some_and(|(next, _)| !matches!(next, Event::End(_)));
                parts.push(Part { span, kind: Kind::Block { language, lines, is_followed } });
            }
            // An image's description is plain text, with no room for markup.
            Event::Code(code) if images == 0 => {
                let inside = code.strip_prefix('$').and_then(|rest| rest.strip_suffix('$'));
                let Some(inside) =
                    inside.filter(|inside| !inside.trim().is_empty() && !inside.starts_with('$'))
                else {
                    continue;
                };
                let (text, is_value) = (
                    inside.strip_prefix('=').unwrap_or(inside).to_owned(),
                    inside.starts_with('='),
                );
                parts.push(Part { span, kind: Kind::Inline { text, is_value, is_in_table } });
            }
            Event::Start(Tag::Image { .. }) => images += 1,
            Event::End(TagEnd::Image) => images -= 1,
            Event::Start(Tag::Table(_)) => is_in_table = true,
            Event::End(TagEnd::Table) => is_in_table = false,
            _ => {}
        }
    }
    parts
}

/// `None` if the block is not ours.
fn language_of_block(info: &str) -> Option<Option<Language>> {
    Some(
        match &*info
            .trim_start()
            .split(|c: char| c.is_whitespace() || c == ',')
            .next()?
            .to_ascii_lowercase()
        {
            "sheet" => None,
            "asciimath" | "am" => Some(Language::AsciiMath),
            "asciimath2ml" => Some(Language::AsciiMath2Ml),
            "meval" => Some(Language::MEval),
            "mep" => Some(Language::Mep),
            _ => return None,
        },
    )
}

/// Those that are not empty. The parser gives the LF of a CRLF with the next line.
fn lines_of(text: &str, range: std::ops::Range<usize>) -> impl Iterator<Item = Span> {
    let mut start = range.start;
    let lines = text[range].split('\n').map(move |line| {
        let span = Span::new(start, start + line.trim_end_matches('\r').len());
        start += line.len() + 1;
        span
    });
    lines.filter(|line| !line.is_empty())
}
