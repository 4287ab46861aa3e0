//! Nodes that say what to draw.

use super::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Atom(Class, Text),
    /// A gap, in eighteenths of an em; 0 for white space that the author wrote.
    Space(u8),
    /// A place that should hold something.
    Missing,
    /// Children side by side.
    Row,
    /// A row that the author put in brackets which are not drawn.
    Group,
    /// A row between brackets, of which at least one is drawn.
    Fence {
        open: Option<char>,
        close: Option<char>,
    },
    /// Numerator and denominator.
    Fraction,
    /// The radicand, and perhaps an index.
    Radical,
    /// The base, then whichever of the lower and the upper script it has.
    Scripts {
        lower: bool,
        upper: bool,
        placement: Placement,
    },
    /// A sign over or under its child.
    Accent {
        glyph: char,
        under: bool,
    },
    /// Its children are `TableRow`s. `lines` has a `|` for each column with a line after it, and
    /// a space for each without.
    Table {
        lines: Text,
        left_aligned: bool,
    },
    /// Its children are cells.
    TableRow,
    Style(Style),
    /// Something wrong, which the language asks to have drawn.
    Error(Text),
    /// The child of an atom or a space in a language that is defined by its HTML: that HTML, vetted.
    Written(Text),
}

/// The part that an atom plays, which decides its shape and the space around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// A variable's name, in italics.
    Identifier,
    /// A sign that acts as an operand: Γ, ∞, ℝ.
    Upright,
    /// A number.
    Number,
    /// Words, in upright letters.
    Text,
    /// A function's name: sin.
    Function,
    /// A word between operands: mod, if.
    Word,
    /// An operator between operands, or a sign before one: +.
    Binary,
    /// A relation: =, →.
    Relation,
    /// A comma or a semicolon.
    Punctuation,
    /// An operator before its operand: ¬.
    Prefix,
    /// An operator after its operand: !.
    Postfix,
    /// An operator that grows in a display: ∑, ∫.
    Large,
    /// An opening bracket that stands alone, not as part of a fence.
    Opening,
    /// A closing bracket that stands alone.
    Closing,
    /// A bar that stands alone.
    Bar,
    /// A sign of unknown use.
    Other,
}

/// Where scripts stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// To the right of the base.
    Beside,
    /// Under and over the base in a display, and beside it in a line of text.
    Limits,
    /// Always under and over.
    Stacked,
}

/// What a `Style` node does to its child. The builder lets only plain values through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Font(Font),
    Color(Text),
    Id(Text),
    Class(Text),
    Cancel,
    /// Changes nothing: the child draws the number with this spelling.
    Literal(Text),
}

/// The shape of letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Font {
    /// Not italic.
    Upright,
    /// The same letters, heavier. All those below are alphabets of their own in Unicode.
    Heavy,
    /// 𝐀.
    Bold,
    /// 𝐴.
    Italic,
    /// 𝑨.
    BoldItalic,
    /// 𝒜.
    Script,
    /// 𝓐.
    BoldScript,
    /// 𝔄.
    Fraktur,
    /// 𝔸.
    DoubleStruck,
    /// 𝕬.
    BoldFraktur,
    /// 𝖠.
    Sans,
    /// 𝗔.
    SansBold,
    /// 𝘈.
    SansItalic,
    /// 𝘼.
    SansBoldItalic,
    /// 𝙰.
    Monospace,
}

impl Class {
    /// Whether an operand is expected next.
    pub(crate) fn precedes_operand(self) -> bool {
        use Class::*;
        matches!(
            self,
            Function | Word | Binary | Relation | Punctuation | Prefix | Large | Opening | Other
        )
    }
}
