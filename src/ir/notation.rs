//! The nodes of a notation tree, which says what to draw.

use super::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Atom(Class, Text),
    /// A gap, in eighteenths of an em; 0 for white space that the author wrote.
    Space(u8),
    /// A placeholder for an operand that is absent.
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
    /// A fraction. The children are the numerator and the denominator.
    Fraction,
    /// A root. The children are the radicand and an optional index.
    Radical,
    /// The children are the base, then the lower script and the upper script, if present.
    Scripts {
        lower: bool,
        upper: bool,
        placement: Placement,
    },
    /// An accent over or under the child.
    Accent {
        glyph: char,
        under: bool,
    },
    /// A table, whose children are `TableRow`s. `lines` has one character for each column: `|` if a
    /// vertical line follows the column, and otherwise a space.
    Table {
        lines: Text,
        left_aligned: bool,
    },
    /// A row of a table, whose children are its cells.
    TableRow,
    Style(Style),
    /// An error message that is drawn in the formula, as the asciimath2ml dialect requires.
    Error(Text),
    /// The sanitised HTML of the parent atom or space. Only mEval has this, since it is defined by
    /// its HTML output.
    Written(Text),
}

/// An atom's role, which decides its shape and the space around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// A variable's name, in italics.
    Identifier,
    /// A symbol that acts as an operand: Γ, ∞, ℝ.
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
    /// A symbol whose role is unknown.
    Other,
}

/// Where scripts are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// To the right of the base.
    Beside,
    /// Under and over the base in a display, and beside it in a line of text.
    Limits,
    /// Always under and over the base.
    Stacked,
}

/// What a `Style` node does to its child. A colour, id or class is validated when the node is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Font(Font),
    Color(Text),
    Id(Text),
    Class(Text),
    Cancel,
    /// Has no visual effect. It records that the child draws the number literal with this spelling.
    Literal(Text),
}

/// The shape of letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Font {
    /// Not italic.
    Upright,
    /// The same letters in a heavier weight. The fonts listed after this one are separate alphabets
    /// in Unicode.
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
    /// Returns true if an operand is expected after an atom of this class.
    pub(crate) fn precedes_operand(self) -> bool {
        use Class::*;
        matches!(
            self,
            Function | Word | Binary | Relation | Punctuation | Prefix | Large | Opening | Other
        )
    }
}
