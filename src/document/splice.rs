//! Puts markup into Markdown, so that the processor which reads it next leaves it whole.

use super::parts::{Kind, Part};
use crate::escape;
use crate::markup::Markup;

/// What takes a part's place.
pub(super) enum Insert {
    /// Each is a block of its own. There are none if the part has nothing to show.
    Blocks(Vec<String>),
    Inline(String),
    /// Digits, with any sign and point.
    Number(String),
}

pub(super) fn splice(text: &str, inserts: Vec<(&Part, Insert)>, markup: Markup) -> String {
    let line_end = text
        .find(['\r', '\n'])
        .map_or("\n", |at| if text[at..].starts_with("\r\n") { "\r\n" } else { &text[at..=at] });
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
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
                // Pandoc takes a dollar before a digit for a price.
                let stop = if after.starts_with(|c: char| c.is_ascii_digit() || c == '$') {
                    "<!-- -->"
                } else {
                    ""
                };
                format!(
                    "${}${stop}",
                    safe_latex(&latex, matches!(kind, Kind::Inline { is_in_table: true, .. }))
                )
            }
            Insert::Inline(html) => escape::from_markdown(&html),
            // At the start of a line, `12.` would begin a list.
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
    out + &text[copied..]
}

fn starts_line(before: &str) -> bool {
    let marks = before.trim_end_matches(|c: char| c.is_ascii_digit() || " \t>-+*.)".contains(c));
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
            // Text must follow a bullet, or the item would end.
            _ if blocks.is_empty() => "<!-- -->".to_owned(),
            Markup::Latex => {
                let displayed =
                    blocks.iter().map(|latex| format!("$${}$$", safe_latex(latex, false)));
                let displayed = Vec::from_iter(displayed).join(&format!("{blank_line}{new_line}"));
                // Unlike a fence, this is a paragraph, and would join one just above it.
                let is_apart = margin != opening || is_blank(earlier.nth(self.line_end.len() - 1));
                if is_apart { displayed } else { format!("{new_line}{displayed}") }
            }
            _ => escape::from_markdown(&blocks.concat()),
        };
        // HTML runs on to the next blank line, and a paragraph even out of its list item.
        let next_line = self.after.split(['\n', '\r']).nth(self.line_end.len());
        if (self.is_followed || markup == Markup::Latex) && !is_blank(next_line) {
            out += &blank_line;
        }
        out
    }
}

/// The same mathematics, without the characters that Markdown acts on before it looks for dollars.
fn safe_latex(latex: &str, is_in_table: bool) -> String {
    let (mut safe, mut rest) = (String::new(), latex);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\\' if rest.starts_with("\\text{") => closing_brace(rest),
            '\\' if rest.starts_with("\\begin{array}{") => 13 + closing_brace(&rest[13..]),
            '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            _ => first.len_utf8(),
        };
        let (piece, later) = rest.split_at(length);
        match piece {
            "\\{" => safe += "\\lbrace ",
            "\\}" => safe += "\\rbrace ",
            "\\|" => safe += "\\Vert ",
            "\\," => safe += "\\thinspace ",
            "\\;" => safe += "\\enspace ",
            "|" => safe += "\\vert ",
            "<" if !later.starts_with(' ') => safe += "< ",
            "]" if later.starts_with(['(', '[']) => safe += "] ",
            _ if piece.starts_with("\\text{") => safe += &safe_text(piece),
            _ if is_in_table => safe += &piece.replace('|', "\\|"),
            _ => safe += piece,
        }
        rest = later;
    }
    // A dollar must not stand next to a space.
    match safe.trim_end() {
        "" => "{}".to_owned(),
        trimmed if trimmed.ends_with('\\') => safe + "{}",
        trimmed => trimmed.to_owned(),
    }
}

/// Empty braces part what Markdown would take for a link, and the rest is spelt by number.
fn safe_text(text: &str) -> String {
    text.replace('*', "\\char42{}").replace('`', "\\char96{}").replace("](", "]{}(")
}

/// The length of a text up to the brace that closes its first.
fn closing_brace(latex: &str) -> usize {
    let (mut depth, mut is_escaped) = (0, false);
    let end = latex.bytes().position(|byte| {
        let counts = !std::mem::replace(&mut is_escaped, false);
        is_escaped = counts && byte == b'\\';
        depth += i32::from(counts && byte == b'{') - i32::from(counts && byte == b'}');
        counts && byte == b'}' && depth == 0
    });
    end.map_or(latex.len(), |end| end + 1)
}
