//! The view of what a formula draws.

use std::ops::Range;

use super::{Node, View};
use crate::ir::{Class, Font, NodeId, Notation, Placement, Style, Tree};

/// What a formula draws. See [`Formula::notation`](crate::Formula::notation).
#[derive(Clone, Debug)]
pub struct NotationTree(pub(crate) Tree<Notation>);

/// What a node of a [`NotationTree`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NotationKind<'a> {
    /// A name, a number, a sign or a text, in the characters that are drawn.
    Atom(Class, &'a str),
    /// A gap, in eighteenths of an em; 0 for white space that the author wrote.
    Space(u8),
    /// A placeholder for an operand that is absent.
    Missing,
    /// The children side by side.
    Row,
    /// The children side by side between these brackets, of which at least one is drawn.
    Fence(Option<char>, Option<char>),
    /// A fraction. The children are the numerator and the denominator.
    Fraction,
    /// A root. The children are the radicand and an optional index.
    Radical,
    /// A base and its lower script.
    Subscript(Placement),
    /// A base and its upper script.
    Superscript(Placement),
    /// A base, its lower script and its upper script.
    BothScripts(Placement),
    /// This sign over the child.
    Over(char),
    /// This sign under the child.
    Under(char),
    /// A table, whose children are `TableRow`s.
    #[non_exhaustive]
    Table {
        /// One character for each column: `|` if a vertical line follows it, and otherwise a space.
        /// It may be shorter than the row.
        lines: &'a str,
        /// True if cells are aligned left, as in cases, instead of centred.
        left_aligned: bool,
    },
    /// A row of a table, whose children are its cells.
    TableRow,
    /// The child in this font.
    Font(Font),
    /// The child in this colour: a name, or `#` and hexadecimal digits.
    Color(&'a str),
    /// The child, with this `id` in HTML.
    Id(&'a str),
    /// The child, with this `class` in HTML.
    HtmlClass(&'a str),
    /// The child, struck through.
    Cancel,
    /// An error message that the language draws in the formula.
    Error(&'a str),
}

impl NotationTree {
    /// Returns the node for the whole formula.
    pub fn root(&self) -> Node<'_, NotationKind<'_>> {
        super::root(self, &self.0)
    }
}

impl<'a> View<'a, NotationKind<'a>> for NotationTree {
    fn kind(&'a self, node: NodeId) -> NotationKind<'a> {
        use NotationKind as Kind;
        let tree = &self.0;
        match tree.kind(node) {
            Notation::Atom(class, glyph) => Kind::Atom(class, tree.text(glyph)),
            Notation::Space(width) => Kind::Space(width),
            Notation::Missing | Notation::Written(_) => Kind::Missing,
            Notation::Row | Notation::Group | Notation::Style(Style::Literal(_)) => Kind::Row,
            Notation::Fence { open, close } => Kind::Fence(open, close),
            Notation::Fraction => Kind::Fraction,
            Notation::Radical => Kind::Radical,
            Notation::Scripts { lower: true, upper: true, placement } => {
                Kind::BothScripts(placement)
            }
            Notation::Scripts { lower: true, placement, .. } => Kind::Subscript(placement),
            Notation::Scripts { placement, .. } => Kind::Superscript(placement),
            Notation::Accent { glyph, under: false } => Kind::Over(glyph),
            Notation::Accent { glyph, under: true } => Kind::Under(glyph),
            Notation::Table { lines, left_aligned } => {
                Kind::Table { lines: tree.text(lines), left_aligned }
            }
            Notation::TableRow => Kind::TableRow,
            Notation::Style(Style::Font(font)) => Kind::Font(font),
            Notation::Style(Style::Color(color)) => Kind::Color(tree.text(color)),
            Notation::Style(Style::Id(id)) => Kind::Id(tree.text(id)),
            Notation::Style(Style::Class(class)) => Kind::HtmlClass(tree.text(class)),
            Notation::Style(Style::Cancel) => Kind::Cancel,
            Notation::Error(text) => Kind::Error(tree.text(text)),
        }
    }

    fn span(&self, node: NodeId) -> Range<usize> {
        self.0.span(node).into()
    }

    fn children(&self, node: NodeId) -> &[NodeId] {
        match self.0.kind(node) {
            // Hide the child that mEval gives these nodes, which only holds their HTML.
            Notation::Atom(..) | Notation::Space(_) => &[],
            _ => self.0.children(node),
        }
    }
}
