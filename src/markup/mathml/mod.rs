//! Renders notation as MathML Core.
//!
//! Chromium ignores `mathvariant`, `menclose`, `columnalign` and `columnlines`, so fonts are
//! Unicode alphabets, and strikes, alignment and lines are also given as CSS.

mod accents;
mod atoms;

use std::fmt::{Display, Write};

use super::layout::{Item, Layout};
use super::spacing::Gap;
use crate::escape;
use crate::ir::{Class, Font, NodeId, Notation, Placement, Style, Tree};
use crate::options::Options;

const THIN_SPACE: &str = r#"<mspace width="0.1667em"></mspace>"#;
const WORD_SPACE: &str = r#"<mspace width="0.3333em"></mspace>"#;
/// Opens a strike-through, drawn as a CSS gradient. Firefox draws its own strike, so the second
/// `background`, which only Firefox accepts, removes the gradient there.
const STRIKE: &str = concat!(
    r#"<menclose notation="updiagonalstrike" style="background: linear-gradient(to top left,"#,
    " transparent calc(50% - 0.04em), currentColor calc(50% - 0.03em) calc(50% + 0.03em),",
    r#" transparent calc(50% + 0.04em)); background: -moz-element(#no-strike)">"#,
);

pub(super) const OPENING: &str = r#"<math xmlns="http://www.w3.org/1998/Math/MathML""#;

/// Renders a whole `<math>` element. `source` is the text for the optional annotation.
pub(super) fn render(tree: &Tree<Notation>, options: &Options, source: &dyn Display) -> String {
    let mut writer = Writer::new(tree, options);
    writer.out.push_str(OPENING);
    writer.out.push_str(match (options.inline, options.is_dialect()) {
        (false, _) => r#" display="block">"#,
        (true, false) => r#" display="inline">"#,
        (true, true) => r#" display="inline" displaystyle="true">"#,
    });
    // Put everything in one `mrow`. Some pages style the children of `math` for wrapping, which
    // would undo the spacing.
    writer.out.push_str(if options.annotate { "<semantics><mrow>" } else { "<mrow>" });
    writer.line(&[tree.root()]);
    writer.run_all();
    writer.out.push_str("</mrow>");
    if options.annotate {
        writer.out.extend([&annotation(&source.to_string(), options), "</semantics>"]);
    }
    writer.out + "</math>"
}

pub(super) fn annotation(source: &str, options: &Options) -> String {
    let text = escape::text(source.trim());
    let text = if options.escape_punctuation { escape::from_markdown(&text) } else { text };
    format!(r#"<annotation encoding="text/x-{}">{text}</annotation>"#, options.language)
}

/// Renders the tree as one element, to go inside a `<math>`.
pub(super) fn element(tree: &Tree<Notation>, options: &Options) -> String {
    let mut writer = Writer::new(tree, options);
    writer.jobs.push(Job::Node(tree.root()));
    writer.run_all();
    writer.out
}

/// Renders the contents of a row. If `wraps` is true, splits them before each operator at which a
/// line may break.
pub(super) fn pieces(tree: &Tree<Notation>, wraps: bool, options: &Options) -> Vec<String> {
    let mut writer = Writer::new(tree, options);
    writer.layout.line(&[tree.root()], |layout, item| {
        writer.jobs.push(Job::Item(item));
        let is_operator = matches!(layout.atom(item), Some((Class::Binary | Class::Relation, _)));
        writer.jobs.extend(
            (wraps && is_operator && item.before.is_some() && !layout.is_sign(item))
                .then_some(Job::Cut),
        );
    });
    writer.run_all();
    writer.pieces.push(writer.out);
    writer.pieces
}

/// Formats thousandths as a decimal. Formatting a float would add 5 KB to the WebAssembly module
/// that only renders.
fn decimal(thousandths: u32) -> String {
    let text = format!("{}.{:03}", thousandths / 1000, thousandths % 1000);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

fn script_tags(placement: Placement, lower: bool, upper: bool) -> (&'static str, &'static str) {
    match (placement, lower, upper) {
        (Placement::Beside, true, true) => ("<msubsup>", "</msubsup>"),
        (Placement::Beside, true, false) => ("<msub>", "</msub>"),
        (Placement::Beside, false, _) => ("<msup>", "</msup>"),
        (_, true, true) => ("<munderover>", "</munderover>"),
        (_, true, false) => ("<munder>", "</munder>"),
        (_, false, _) => ("<mover>", "</mover>"),
    }
}

/// A piece of output that remains to be written. Jobs are kept on a stack.
enum Job {
    Text(&'static str),
    /// Writes a node as exactly one element.
    Node(NodeId),
    Item(Item),
    Bracket {
        glyph: char,
        tall: bool,
    },
    Accent {
        glyph: char,
        base: NodeId,
    },
    /// Ends the current piece of output, so that the line may break here.
    Cut,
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
    pieces: Vec<String>,
    jobs: Vec<Job>,
    font: Option<Font>,
    /// The nesting depth of subscripts and superscripts. Chromium spaces operators there as widely
    /// as elsewhere, unless told not to.
    in_scripts: isize,
}

impl<'a> Writer<'a> {
    #[inline]
    fn new(tree: &'a Tree<Notation>, options: &Options) -> Self {
        Self {
            tree,
            layout: Layout::new(tree),
            out: String::with_capacity(20 * tree.len() + 100),
            pieces: Vec::new(),
            jobs: Vec::with_capacity(32),
            font: None,
            in_scripts: 0,
            escape_punctuation: options.escape_punctuation,
        }
    }

    fn run_all(&mut self) {
        while let Some(job) = self.jobs.pop() {
            self.run(job);
        }
    }

    fn run(&mut self, job: Job) {
        match job {
            Job::Text(text) => self.out.push_str(text),
            Job::Node(node) => self.node(node),
            Job::Item(item) => self.item(item),
            Job::Bracket { glyph, tall } => self.bracket(glyph, tall),
            Job::Accent { glyph, base } => self.accent_sign(glyph, base),
            Job::Cut => self.pieces.push(std::mem::take(&mut self.out)),
            Job::Cell { cell, left_aligned, line } => self.cell(cell, left_aligned, line),
            Job::Scripts(change) => self.in_scripts += change,
            Job::RestoreFont(font) => self.font = font,
        }
    }

    /// Writes `open` now, and schedules each child as an element, followed by `close`.
    #[inline(always)]
    fn element(&mut self, open: &str, children: &[NodeId], close: &'static str) {
        self.out.push_str(open);
        self.jobs.push(Job::Text(close));
        self.jobs.extend(children.iter().rev().map(|&child| Job::Node(child)));
    }

    #[cfg_attr(not(optimise_for_size), inline(always))]
    fn node(&mut self, node: NodeId) {
        match self.layout.atom(Item::alone(node)) {
            Some((class, text)) => self.atom(class, text, ""),
            None => self.any_node(node),
        }
    }

    fn any_node(&mut self, node: NodeId) {
        let (tree, node) = (self.tree, self.layout.alone(node));
        let children = tree.children(node);
        match tree.kind(node) {
            Notation::Atom(..) => {
                let (class, text) = self.layout.atom(Item::alone(node)).expect("it is an atom");
                self.any_atom(class, text, "")
            }
            Notation::Space(width) => {
                let em = decimal((u32::from(width) * 1000 + 9) / 18);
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
                self.any_atom(Class::Text, tree.text(text), "");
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
            Notation::Accent { glyph, under } => self.accent(glyph, under, children[0]),
            Notation::Table { lines, left_aligned } => {
                self.table(node, tree.text(lines), left_aligned)
            }
            Notation::Style(style) => self.style(style, children),
        }
    }

    fn line(&mut self, nodes: &[NodeId]) {
        self.layout.line(nodes, |_, item| self.jobs.push(Job::Item(item)));
    }

    /// Writes one item of a line, with the spacing and attributes that its neighbours require.
    #[inline]
    fn item(&mut self, item: Item) {
        if let Some(operator) = self.layout.invisible_operator(item) {
            self.out.push_str("<mo>");
            self.out.push(operator);
            self.out.push_str("</mo>");
        }
        if let Some(gap) = self.layout.gap(item) {
            self.out.push_str(if gap == Gap::Word { WORD_SPACE } else { THIN_SPACE });
        }
        let Some((class, text)) = self.layout.atom(item) else { return self.structure(item) };
        let spaced = class == Class::Word;
        if spaced && item.before.is_some() {
            self.out.push_str(WORD_SPACE);
        }
        self.atom(class, text, self.attributes(class, text, item));
        if spaced && item.after.is_some() {
            self.out.push_str(WORD_SPACE);
        }
    }

    /// Writes an item that is not an atom. A bar with scripts, as in `(dy)/(dx)|_(x=0)`, stretches
    /// to the height of what precedes it.
    fn structure(&mut self, item: Item) {
        let children = self.tree.children(item.node);
        if let Notation::Scripts { lower, upper, placement: Placement::Beside } =
            self.tree.kind(item.node)
            && item.before.is_some_and(|before| self.layout.of(before).tall)
            && let Some((Class::Bar, bar)) = self.layout.as_atom(children[0])
        {
            let (open, close) = script_tags(Placement::Beside, lower, upper);
            self.open_scripts(open, close, children);
            // Chromium stretches an operator only if it is a direct child of a row.
            self.out.push_str("<mrow>");
            self.any_atom(
                Class::Bar,
                bar,
                r#" stretchy="true" symmetric="true" minsize="2.2em" lspace="0" rspace="0""#,
            );
            return self.out.push_str("</mrow>");
        }
        self.any_node(item.node);
    }

    /// Starts an element with scripts, whose base must be written next.
    fn open_scripts(&mut self, open: &str, close: &'static str, children: &[NodeId]) {
        self.element(open, &[], close);
        self.jobs.push(Job::Scripts(-1));
        self.jobs.extend(children[1..].iter().rev().map(|&script| Job::Node(script)));
        self.jobs.push(Job::Scripts(1));
    }

    fn scripts(&mut self, children: &[NodeId], lower: bool, upper: bool, placement: Placement) {
        if upper
            && placement == Placement::Beside
            && self.layout.is_primes(children[children.len() - 1])
        {
            return self.primed(children);
        }
        let (open, close) = script_tags(placement, lower, upper);
        // Most bases and scripts are atoms, which can be written directly without jobs.
        if placement == Placement::Beside
            && children.iter().all(|&child| matches!(self.tree.kind(child), Notation::Atom(..)))
        {
            self.out.push_str(open);
            children.iter().for_each(|&child| self.node(child));
            return self.out.push_str(close);
        }
        self.open_scripts(open, close, children);
        match (placement, self.tree.kind(children[0])) {
            // Write the name as `<mo>`, since only an operator can move its limits aside in inline
            // math.
            (Placement::Limits, Notation::Atom(Class::Function, name)) => {
                self.any_atom(
                    Class::Large,
                    self.tree.text(name),
                    r#" movablelimits="true" lspace="0" rspace="0""#,
                );
            }
            _ => self.jobs.push(Job::Node(children[0])),
        }
    }

    /// Writes a base with primes. The prime glyph is already raised, and would be tiny as a
    /// superscript.
    fn primed(&mut self, children: &[NodeId]) {
        if let &[base, lower, primes] = children {
            self.element("<msubsup>", &[], "</mrow></msubsup>");
            let lowered = r#"<mrow scriptlevel="+0" style="position: relative; top: 0.35em">"#;
            self.jobs.extend([Job::Node(primes), Job::Text(lowered), Job::Scripts(-1)]);
            self.jobs.extend([Job::Node(lower), Job::Scripts(1), Job::Node(base)]);
        } else {
            self.element("<mrow>", children, "</mrow>");
        }
    }

    fn table(&mut self, table: NodeId, lines: &str, left_aligned: bool) {
        let rows = self.tree.children(table);
        // Aligned equations keep their fractions at full size; a matrix does not.
        let is_display = !self.layout.of(table).is_bracketed && self.in_scripts == 0;
        self.out.push_str(if left_aligned { r#"<mtable columnalign="left""# } else { "<mtable" });
        self.out.push_str(if is_display { r#" displaystyle="true">"# } else { ">" });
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
