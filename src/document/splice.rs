//! Inserts markup into Markdown, in a form that the next Markdown processor leaves intact.

use super::latex;
use super::parts::{Context, Kind, Part};
use crate::escape;
use crate::markup::Markup;

/// The content that replaces a [`Part`] of the document.
pub(super) enum Insert {
    /// Markup for separate blocks. The list is empty if the part has nothing to show.
    Blocks(Vec<String>),
    Inline(String),
    /// A plain number: digits, with any sign and decimal point.
    Number(String),
    HeadingId(String),
}

/// Markdown with markup in it.
#[derive(Clone, Debug)]
pub(super) struct Spliced {
    pub text: String,
    /// The offset and the id of each [`anchor`] in the text.
    anchors: Vec<(usize, String)>,
}

/// Returns an empty `span` that gives a heading a second id, which works in every processor.
fn anchor(id: &str) -> String {
    format!(" <span id=\"{id}\"></span>")
}

impl Spliced {
    /// Returns the text with `{#id}` at the end of a heading, in place of its anchor.
    pub(super) fn with_heading_attributes(&self) -> String {
        let (mut out, mut copied) = (String::with_capacity(self.text.len()), 0);
        for (offset, id) in &self.anchors {
            out += &self.text[copied..*offset];
            copied = offset + anchor(id).len();
            let rest = self.text[copied..].split(['\n', '\r']).next().unwrap_or_default();
            copied += rest.len();
            out += &match rest.trim_end().strip_suffix('}') {
                Some(attributes) => format!("{attributes} #{id}}}"),
                None => format!("{rest} {{#{id}}}"),
            };
        }
        out + &self.text[copied..]
    }
}

impl Insert {
    pub(super) fn has_latex_color(&self) -> bool {
        match self {
            Self::Blocks(blocks) => blocks.iter().any(|block| block.contains(latex::COLOR)),
            Self::Inline(formula) => formula.contains(latex::COLOR),
            Self::Number(_) | Self::HeadingId(_) => false,
        }
    }
}

pub(super) fn splice(text: &str, inserts: Vec<(&Part, Insert)>, markup: Markup) -> Spliced {
    let line_end = text
        .find(['\r', '\n'])
        .map_or("\n", |at| if text[at..].starts_with("\r\n") { "\r\n" } else { &text[at..=at] });
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    let mut anchors = Vec::new();
    for (Part { span, kind }, insert) in inserts {
        let (before, after) = (&text[..span.start()], &text[span.end()..]);
        out += &before[copied..];
        copied = span.end();
        out += &match insert {
            Insert::Blocks(blocks) => {
                let is_followed = matches!(kind, Kind::Block { is_followed: true, .. });
                Surroundings { before, after, line_end, is_followed }.blocks(&blocks, markup)
            }
            Insert::Inline(latex) if markup == Markup::Latex => {
                // Pandoc reads a `$` before a digit as a price, so separate them with an empty
                // comment.
                let stop = if after.starts_with(|c: char| c.is_ascii_digit() || c == '$') {
                    "<!-- -->"
                } else {
                    ""
                };
                let context = match kind {
                    Kind::Inline { context, .. } => *context,
                    _ => Context::default(),
                };
                format!("${}${stop}", latex::portable(&latex, context))
            }
            Insert::HeadingId(id) => {
                anchors.push((out.len(), id.clone()));
                anchor(&id)
            }
            Insert::Inline(html) => escape::from_markdown(&html),
            // At the start of a line, `12.` would begin a list, so escape its first digit.
            Insert::Number(number) => match number.as_bytes() {
                [first @ b'0'..=b'9', ..]
                    if after.starts_with(['.', ')']) && starts_line(before) =>
                {
                    format!("&#{first};{}", &number[1..])
                }
                _ => number.replace('-', "−"),
            },
        };
    }
    Spliced { text: out + &text[copied..], anchors }
}

fn starts_line(before: &str) -> bool {
    let marks = before.trim_end_matches(|c: char| c.is_ascii_digit() || " \t>-+*.):".contains(c));
    marks.is_empty() || marks.ends_with(['\n', '\r'])
}

struct Surroundings<'a> {
    before: &'a str,
    after: &'a str,
    line_end: &'a str,
    is_followed: bool,
}

impl Surroundings<'_> {
    fn blocks(&self, blocks: &[String], markup: Markup) -> String {
        let is_blank = |line: Option<&str>| {
            line.is_none_or(|line| line.trim_matches([' ', '\t', '>']).is_empty())
        };
        let mut earlier = self.before.rsplit(['\n', '\r']);
        let opening = earlier.next().unwrap_or_default();
        // The next lines need the same quote marks and indentation, but no bullet.
        let margin = String::from_iter(
            opening.chars().map(|c| if matches!(c, '>' | '\t') { c } else { ' ' }),
        );
        let (new_line, blank_line) = (
            format!("{}{margin}", self.line_end),
            format!("{}{}", self.line_end, margin.trim_end()),
        );

        let mut out = match markup {
            // Write an empty comment, since a list item would end if nothing followed its bullet.
            _ if blocks.is_empty() => "<!-- -->".to_owned(),
            Markup::Latex => {
                let displayed = blocks
                    .iter()
                    .map(|latex| format!("$${}$$", latex::portable(latex, Context::default())));
                let displayed = Vec::from_iter(displayed).join(&format!("{blank_line}{new_line}"));
                // Unlike a fenced block, `$$…$$` is a paragraph, and would merge with one just
                // above it.
                let is_apart = margin != opening || is_blank(earlier.nth(self.line_end.len() - 1));
                if is_apart { displayed } else { format!("{new_line}{displayed}") }
            }
            _ => escape::from_markdown(&blocks.concat()),
        };
        // Add a blank line after the block. Without it, HTML would run on into the next line, and
        // so would a paragraph, even past the end of its list item.
        let next_line = self.after.split(['\n', '\r']).nth(self.line_end.len());
        if (self.is_followed || markup == Markup::Latex) && !is_blank(next_line) {
            out += &blank_line;
        }
        out
    }
}
