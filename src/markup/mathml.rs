//! MathML Core.
//!
//! Chromium ignores `mathvariant`, `menclose`, `columnalign` and `columnlines`, so fonts are
//! Unicode alphabets, and strikes, alignment and lines are also given as CSS.

use std::fmt::Write;

use super::alphabets;
use super::layout::{Item, Layout};
use crate::escape;
use crate::ir::{Class, Font, NodeId, Notation, Placement, Style, Tree};
use crate::options::Options;

const THIN_SPACE: &str = r#"<mspace width="0.1667em"></mspace>"#;
const WORD_SPACE: &str = r#"<mspace width="0.3333em"></mspace>"#;
const STRIKE: &str = concat!(
    r#"<menclose notation="updiagonalstrike" style="background: linear-gradient(to top left,"#,
    " transparent calc(50% - 0.04em), currentColor calc(50% - 0.03em) calc(50% + 0.03em),",
    r#" transparent calc(50% + 0.04em))">"#,
);

pub(super) const OPENING: &str = r#"<math xmlns="http://www.w3.org/1998/Math/MathML""#;

pub(super) fn render(tree: &Tree<Notation>, options: &Options) -> String {
    let mut writer = Writer::new(tree, options);
    writer.out.push_str(OPENING);
    writer.out.push_str(match (options.inline, options.is_dialect()) {
        (false, _) => r#" display="block">"#,
        (true, false) => r#" display="inline">"#,
        (true, true) => r#" display="inline" displaystyle="true">"#,
    });
    writer.jobs.push(Job::Text("</math>"));
    writer.line(&[tree.root()]);
    writer.finish()
}

/// One element, for the inside of a `<math>`.
pub(super) fn element(tree: &Tree<Notation>, options: &Options) -> String {
    let mut writer = Writer::new(tree, options);
    writer.jobs.push(Job::Node(tree.root()));
    writer.finish()
}

/// What remains to be written, last first.
enum Job {
    Text(&'static str),
    /// One element.
    Node(NodeId),
    Item(Item),
    Bracket {
        glyph: char,
        tall: bool,
    },
    Accent {
        glyph: char,
        wide: bool,
    },
    Cell {
        cell: NodeId,
        left_aligned: bool,
        line: bool,
    },
    RestoreFont(Option<Font>),
    Scripts(isize),
}

struct Writer<'a> {
    tree: &'a Tree<Notation>,
    layout: Layout<'a>,
    escape_punctuation: bool,
    out: String,
    jobs: Vec<Job>,
    font: Option<Font>,
    /// Chromium spaces operators in scripts as widely as elsewhere, unless told not to.
    in_scripts: isize,
}

impl<'a> Writer<'a> {
    #[inline]
    fn new(tree: &'a Tree<Notation>, options: &Options) -> Self {
        Self {
            tree,
            layout: Layout::new(tree),
            out: String::with_capacity(20 * tree.len() + 100),
            jobs: Vec::with_capacity(32),
            font: None,
            in_scripts: 0,
            escape_punctuation: options.escape_punctuation,
        }
    }

    fn finish(mut self) -> String {
        while let Some(job) = self.jobs.pop() {
            self.run(job);
        }
        self.out
    }

    fn run(&mut self, job: Job) {
        match job {
            Job::Text(text) => self.out.push_str(text),
            Job::Node(node) => self.node(node),
            Job::Item(item) => self.item(item),
            Job::Bracket { glyph, tall } => self.bracket(glyph, tall),
            Job::Accent { glyph, wide } => self.accent(glyph, wide),
            Job::Cell { cell, left_aligned, line } => self.cell(cell, left_aligned, line),
            Job::Scripts(change) => self.in_scripts += change,
            Job::RestoreFont(font) => self.font = font,
        }
    }

    /// Writes `open` now, and then each child as an element, and `close`.
    #[inline(always)]
    fn element(&mut self, open: &str, children: &[NodeId], close: &'static str) {
        self.out.push_str(open);
        self.jobs.push(Job::Text(close));
        self.jobs.extend(children.iter().rev().map(|&child| Job::Node(child)));
    }

    fn node(&mut self, node: NodeId) {
        let (tree, node) = (self.tree, self.layout.alone(node));
        let children = tree.children(node);
        match tree.kind(node) {
            Notation::Atom(class, text) => self.atom(class, tree.text(text), ""),
            Notation::Space(width) => {
                let em = (f32::from(width) / 0.018).round() / 1000.0;
                _ = write!(self.out, r#"<mspace width="{em}em"></mspace>"#);
            }
            Notation::Row
            | Notation::Group
            | Notation::Missing
            | Notation::TableRow
            | Notation::Written(_) => {
                self.element("<mrow>", &[], "</mrow>");
                self.line(children);
            }
            Notation::Error(text) => {
                self.element("<merror>", &[], "</merror>");
                self.atom(Class::Text, tree.text(text), "");
            }
            Notation::Fence { open, close } => {
                let tall = self.layout.of(node).tall;
                self.element("<mrow>", &[], "</mrow>");
                self.jobs.extend(close.map(|glyph| Job::Bracket { glyph, tall }));
                self.line(children);
                self.jobs.extend(open.map(|glyph| Job::Bracket { glyph, tall }));
            }
            Notation::Fraction => self.element("<mfrac>", children, "</mfrac>"),
            Notation::Radical if children.len() == 1 => {
                self.element("<msqrt>", children, "</msqrt>")
            }
            Notation::Radical => self.element("<mroot>", children, "</mroot>"),
            Notation::Scripts { lower, upper, placement } => {
                self.scripts(children, lower, upper, placement)
            }
            Notation::Accent { glyph, under } => {
                let (open, close) = if under {
                    (r#"<munder accentunder="true">"#, "</munder>")
                } else {
                    (r#"<mover accent="true">"#, "</mover>")
                };
                self.element(open, &[], close);
                self.jobs
                    .push(Job::Accent { glyph, wide: !self.layout.is_one_character(children[0]) });
                self.jobs.push(Job::Node(children[0]));
            }
            Notation::Table { lines, left_aligned } => {
                self.table(children, tree.text(lines), left_aligned)
            }
            Notation::Style(style) => self.style(style, children),
        }
    }

    fn line(&mut self, nodes: &[NodeId]) {
        self.layout.line(nodes, |item| self.jobs.push(Job::Item(item)));
    }

    /// A node in a line. An atom takes the form that its neighbours call for.
    #[inline]
    fn item(&mut self, item: Item) {
        let Item { node, before, after, .. } = item;
        if self.layout.wants_thin_space(item) {
            self.out.push_str(THIN_SPACE);
        }
        let Notation::Atom(class, text) = self.tree.kind(node) else { return self.node(node) };
        let text = self.tree.text(text);
        let is_tall = |node: Option<NodeId>| node.is_some_and(|node| self.layout.of(node).tall);
        let attributes = match class {
            Class::Binary if self.layout.is_sign(item) => r#" form="prefix" lspace="0" rspace="0""#,
            Class::Binary | Class::Relation if self.in_scripts > 0 => r#" lspace="0" rspace="0""#,
            Class::Opening if is_tall(after) => r#" stretchy="true" form="prefix""#,
            Class::Closing if is_tall(before) => r#" stretchy="true" form="postfix""#,
            _ => "",
        };
        let spaced = class == Class::Word;
        if spaced && before.is_some() {
            self.out.push_str(WORD_SPACE);
        }
        self.atom(class, text, attributes);
        if spaced && after.is_some() {
            self.out.push_str(WORD_SPACE);
        }
    }

    #[inline]
    fn atom(&mut self, class: Class, text: &str, attributes: &str) {
        // Tags whose lengths are constants are written without a call.
        if let (&[only @ (b'('..=b';' | b'=' | b'A'..=b'z')], None, "") =
            (text.as_bytes(), self.font, attributes)
        {
            match class {
                Class::Identifier => return self.short("<mi>", only, "</mi>"),
                Class::Number => return self.short("<mn>", only, "</mn>"),
                Class::Binary | Class::Relation | Class::Punctuation => {
                    return self.short("<mo>", only, "</mo>");
                }
                _ => {}
            }
        }
        let upright = self.font == Some(Font::Upright);
        let is_one_character = || text.chars().nth(1).is_none();
        let (open, close) = match class {
            Class::Identifier if upright => (r#"<mi mathvariant="normal">"#, "</mi>"),
            Class::Identifier if is_one_character() => ("<mi>", "</mi>"),
            Class::Identifier => (r#"<mi style="font-style: italic">"#, "</mi>"),
            Class::Upright => (r#"<mi mathvariant="normal">"#, "</mi>"),
            Class::Function => ("<mi>", "</mi>"),
            Class::Number => ("<mn>", "</mn>"),
            Class::Text | Class::Word => ("<mtext>", "</mtext>"),
            _ if !attributes.is_empty() => {
                self.out.extend(["<mo", attributes]);
                (">", "</mo>")
            }
            Class::Opening | Class::Closing | Class::Bar => (r#"<mo stretchy="false">"#, "</mo>"),
            Class::Other | Class::Postfix => (r#"<mo lspace="0" rspace="0">"#, "</mo>"),
            _ => ("<mo>", "</mo>"),
        };
        self.out.push_str(open);
        self.characters(class, text);
        self.out.push_str(close);
    }

    #[inline(always)]
    fn short(&mut self, open: &str, ascii: u8, close: &str) {
        self.out.push_str(open);
        self.out.push(char::from(ascii));
        self.out.push_str(close);
    }

    fn characters(&mut self, class: Class, text: &str) {
        let mut previous = ' ';
        for (at, c) in text.char_indices() {
            // Browsers trim and merge ordinary spaces.
            let c =
                if c == ' ' && (previous == ' ' || at + 1 == text.len()) { '\u{A0}' } else { c };
            let drawn = self.font.map_or(c, |font| alphabets::in_font(c, font));
            if self.escape_punctuation
                && class == Class::Text
                && !c.is_ascii_alphanumeric()
                && !c.is_control()
                && c < '\u{FFFE}'
            {
                escape::push_reference(&mut self.out, drawn);
            } else {
                escape::push_char(&mut self.out, drawn);
            }
            previous = c;
        }
    }

    fn bracket(&mut self, glyph: char, tall: bool) {
        self.out.push_str(if tall { "<mo>" } else { r#"<mo stretchy="false">"# });
        escape::push_char(&mut self.out, glyph);
        self.out.push_str("</mo>");
    }

    fn accent(&mut self, glyph: char, wide: bool) {
        let stretchy = wide || matches!(glyph, '⏞' | '⏟' | '⏜' | '_' | '¯');
        // Math fonts keep the sized forms of most accents under the combining characters, which
        // Chromium misplaces unless they stretch.
        let glyph = match glyph {
            '^' if !wide => 'ˆ',
            '~' if !wide => '˜',
            '→' if !wide => {
                return self.out.push_str(r#"<mo stretchy="false" mathsize="60%">→</mo>"#);
            }
            '^' => '\u{302}',
            '~' => '\u{303}',
            '→' => '\u{20D7}',
            '_' => '\u{332}',
            '¯' => '\u{305}',
            other => other,
        };
        _ = write!(self.out, r#"<mo stretchy="{stretchy}">{glyph}</mo>"#);
    }

    fn scripts(&mut self, children: &[NodeId], lower: bool, upper: bool, placement: Placement) {
        let (open, close) = match (placement, lower, upper) {
            (Placement::Beside, true, true) => ("<msubsup>", "</msubsup>"),
            (Placement::Beside, true, false) => ("<msub>", "</msub>"),
            (Placement::Beside, false, _) => ("<msup>", "</msup>"),
            (_, true, true) => ("<munderover>", "</munderover>"),
            (_, true, false) => ("<munder>", "</munder>"),
            (_, false, _) => ("<mover>", "</mover>"),
        };
        self.element(open, &[], close);
        self.jobs.push(Job::Scripts(-1));
        self.jobs.extend(children[1..].iter().rev().map(|&script| Job::Node(script)));
        self.jobs.push(Job::Scripts(1));
        match (placement, self.tree.kind(children[0])) {
            // Only an operator can move its limits aside in a line of text.
            (Placement::Limits, Notation::Atom(Class::Function, name)) => {
                self.atom(
                    Class::Large,
                    self.tree.text(name),
                    r#" movablelimits="true" lspace="0" rspace="0""#,
                );
            }
            _ => self.jobs.push(Job::Node(children[0])),
        }
    }

    fn table(&mut self, rows: &[NodeId], lines: &str, left_aligned: bool) {
        self.out.push_str(if left_aligned { r#"<mtable columnalign="left">"# } else { "<mtable>" });
        self.jobs.push(Job::Text("</mtable>"));
        for &row in rows.iter().rev() {
            self.jobs.push(Job::Text("</mtr>"));
            for (column, &cell) in self.tree.children(row).iter().enumerate().rev() {
                let line = lines.as_bytes().get(column) == Some(&b'|');
                self.jobs.push(Job::Cell { cell, left_aligned, line });
            }
            self.jobs.push(Job::Text("<mtr>"));
        }
    }

    fn cell(&mut self, cell: NodeId, left_aligned: bool, line: bool) {
        let open = match (left_aligned, line) {
            (false, false) => "<mtd>",
            (false, true) => r#"<mtd style="border-right: 0.06em solid">"#,
            (true, false) => r#"<mtd style="text-align: left; text-align: -webkit-left">"#,
            (true, true) => {
                r#"<mtd style="text-align: left; text-align: -webkit-left; border-right: 0.06em solid">"#
            }
        };
        self.element(open, &[cell], "</mtd>");
    }

    fn style(&mut self, style: Style, children: &[NodeId]) {
        let (attribute, value) = match style {
            Style::Literal(_) => return self.jobs.push(Job::Node(children[0])),
            Style::Cancel => return self.element(STRIKE, children, "</menclose>"),
            Style::Font(Font::Heavy) => ("style", "font-weight: bold"),
            Style::Font(font) => {
                let outer = self.font.replace(font);
                return self.jobs.extend([Job::RestoreFont(outer), Job::Node(children[0])]);
            }
            Style::Color(value) => ("mathcolor", self.tree.text(value)),
            Style::Id(value) => ("id", self.tree.text(value)),
            Style::Class(value) => ("class", self.tree.text(value)),
        };
        self.out.extend(["<mrow ", attribute, "=\""]);
        escape::push_text(&mut self.out, value);
        self.element("\">", children, "</mrow>");
    }
}
