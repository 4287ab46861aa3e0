//! Finds the code blocks and code spans in a Markdown text that hold formulas or sheet statements.

use std::collections::HashSet;

use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};

use super::markdown::{self, HeadingIds};
use crate::diagnostic::Span;
use crate::language::Language;
use crate::sheet::limits::{LONGEST, MOST_DRAWN, MOST_STATEMENTS};
use crate::sheet::lines_in;

#[derive(Clone, Debug)]
pub(super) struct Part {
    /// The span, including the fences or backticks but not the final line ending.
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Block {
        /// The language of the block's formulas, or `None` for a `sheet` block.
        language: Option<Language>,
        /// The block's lines, without the indentation or `>` marks of an enclosing list or quote.
        lines: Vec<Span>,
        /// True if more content follows the block in the same list item or quote.
        is_followed: bool,
    },
    Inline {
        /// The text between the dollar signs, as Markdown reads it.
        text: String,
        is_value: bool,
        context: Context,
    },
    /// The position after the text of a heading whose automatic id would change when it is typeset.
    HeadingEnd {
        /// The heading's id in the original document, which existing links use.
        id: String,
    },
}

/// The surroundings of a code span that affect how Markdown reads its replacement.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Context {
    pub is_in_table: bool,
    /// True if an underscore earlier in the paragraph may have started emphasis.
    pub follows_underscore: bool,
}

/// Returns the document's parts, or a message that says which size limit it exceeds.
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
        Kind::HeadingEnd { .. } => 0,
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
    let mut events = markdown::events(text).peekable();
    let mut parts = Vec::new();
    let mut context = Context::default();
    let mut headings = Headings::default();
    let mut images = 0;
    while let Some((event, range)) = events.next() {
        parts.extend(headings.read(&event, range.end, parts.len()));
        let span =
            Span::new(range.start, range.start + text[range].trim_end_matches(['\n', '\r']).len());
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                let Some(language) = language_of_block(&info) else { continue };
                let mut lines = Vec::new();
                while let Some((Event::Text(_), range)) = events.next() {
                    // The parser puts the LF of a CRLF in the next range, which adds an empty line.
                    lines.extend(lines_in(text, range).filter(|line| !line.is_empty()));
                }
                let is_followed =
                    events.peek().is_some_and(|(next, _)| !matches!(next, Event::End(_)));
                parts.push(Part { span, kind: Kind::Block { language, lines, is_followed } });
            }
            // Skip code in an image's description, which is plain text and cannot hold markup.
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
                parts.push(Part { span, kind: Kind::Inline { text, is_value, context } });
            }
            Event::Start(Tag::Image { .. }) => images += 1,
            Event::End(TagEnd::Image) => images -= 1,
            Event::Start(Tag::Table(_)) => context.is_in_table = true,
            Event::End(TagEnd::Table) => context.is_in_table = false,
            Event::Start(Tag::Paragraph | Tag::Heading { .. } | Tag::Item | Tag::TableCell) => {
                context.follows_underscore = false;
            }
            Event::Start(Tag::Emphasis | Tag::Strong) | Event::Text(_) => {
                context.follows_underscore |= span.of(text).starts_with('_');
            }
            _ => {}
        }
    }
    parts
}

/// Finds the headings that need an explicit id to keep their links working.
#[derive(Default)]
struct Headings {
    ids: HeadingIds,
    /// The slugs of headings that have an explicit id. A later heading with the same slug needs one
    /// too, since its automatic numbering would change.
    stated_slugs: HashSet<String>,
    open: Option<OpenHeading>,
}

struct OpenHeading {
    words: String,
    end: usize,
    parts_before: usize,
}

impl Headings {
    /// Handles one event, and returns a part if it ends a heading that needs an explicit id. `end`
    /// is the event's end offset, and `parts` is the number of parts found so far.
    fn read(&mut self, event: &Event<'_>, end: usize, parts: usize) -> Option<Part> {
        match event {
            Event::Start(Tag::Heading { id: None, .. }) => {
                self.open = Some(OpenHeading { words: String::new(), end, parts_before: parts });
                None
            }
            Event::End(TagEnd::Heading(_)) => {
                let OpenHeading { words, end, parts_before } = self.open.take()?;
                let slug = markdown::slug(&words);
                let id = self.ids.unique(&slug);
                let is_stated = parts > parts_before || self.stated_slugs.contains(&slug);
                (is_stated && !slug.is_empty()).then(|| {
                    self.stated_slugs.insert(slug);
                    Part { span: Span::new(end, end), kind: Kind::HeadingEnd { id } }
                })
            }
            _ => {
                let open = self.open.as_mut()?;
                open.words += markdown::words(event);
                open.end = end;
                None
            }
        }
    }
}

/// Parses a fence's info string. Returns `Some(None)` for a `sheet` block, and `None` for a block
/// that holds no formulas.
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
