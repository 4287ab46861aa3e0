//! The symbol table, indexed for finding the longest spelling.

use std::cmp::Reverse;
use std::sync::LazyLock;

use crate::emexpr::lexer::same;
use crate::ir::{Class, Font, Placement, symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Atom(Class),
    /// An atom whose scripts go under and over it.
    Limits(Class),
    Function,
    /// `f` and `g`, which take an argument only in brackets.
    LetterFunction,
    /// Letters that stay together as one operand, such as `dx`.
    Differential,
    Space,
    Open,
    Close,
    Bar,
    /// The `||` in `v_||`, which is drawn as ∥.
    Parallel,
    /// This role and the next three are the brackets and separators of the dialect's matrices.
    MatrixOpen,
    MatrixClose,
    NextCell,
    NextRow,
    /// An ASCII character that the dialect does not know.
    Unknown,
    Slash,
    Subscript,
    Superscript,
    Quote,
    /// A command whose bracketed argument is literal text.
    Text,
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    SquareRoot,
    /// Draws the argument between the two characters of the glyph, as `floor` does.
    Enclose,
    /// Draws an accent on the argument. `placement` applies to any scripts on the result.
    Accent {
        under: bool,
        placement: Placement,
    },
    Cancel,
    Font(Font),
    Color,
    Id,
    Class,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Fraction,
    Root,
    Overset,
    Underset,
}

#[derive(Debug)]
pub(super) struct Symbol {
    spelling: &'static str,
    pub role: Role,
    /// What to draw, or `None` for a symbol that is not in the table and is drawn as typed.
    pub glyph: Option<&'static str>,
}

impl Symbol {
    pub(super) const NUMBER: Self = Self::as_typed(Role::Atom(Class::Number));
    pub(super) const LETTER: Self = Self::as_typed(Role::Atom(Class::Identifier));
    pub(super) const OTHER: Self = Self::as_typed(Role::Atom(Class::Other));
    pub(super) const PARALLEL: Self = Self::as_typed(Role::Parallel);

    pub(super) const fn as_typed(role: Role) -> Self {
        Self { spelling: "", role, glyph: None }
    }
}

pub(super) struct Symbols {
    /// Indexed by the first byte of a spelling.
    buckets: Vec<Bucket>,
}

struct Bucket {
    /// Grouped by second byte, with the longest first in each group. A one-byte spelling comes last.
    symbols: Vec<Symbol>,
    /// Indexed by a text's second byte modulo 128: the index of the first symbol that could match.
    first_by_second: [u16; 128],
}

impl Symbols {
    pub(super) fn of_dialect(dialect: bool) -> &'static Self {
        static OFFICIAL: LazyLock<Symbols> = LazyLock::new(|| Symbols::index(false));
        static DIALECT: LazyLock<Symbols> = LazyLock::new(|| Symbols::index(true));
        if dialect { &DIALECT } else { &OFFICIAL }
    }

    fn index(dialect: bool) -> Self {
        let mut buckets: Vec<Bucket> =
            (0..256).map(|_| Bucket { symbols: Vec::new(), first_by_second: [0; 128] }).collect();
        for row in symbols::rows() {
            let Some(role) = role(&row) else { continue };
            for spelling in row.spellings_and_glyph(dialect) {
                let bucket = &mut buckets[usize::from(spelling.as_bytes()[0])];
                bucket.symbols.push(Symbol {
                    spelling: spelling.leak(),
                    role,
                    glyph: Some(row.glyph),
                });
            }
        }
        for bucket in &mut buckets {
            let second = |symbol: &Symbol| symbol.spelling.as_bytes().get(1).map(|byte| byte % 128);
            bucket.symbols.sort_by_key(|symbol| Reverse((second(symbol), symbol.spelling.len())));
            let first_with = |byte| {
                let mut seconds = bucket.symbols.iter().map(second);
                let index = seconds.position(|second| second.is_none_or(|second| second == byte));
                index.unwrap_or(bucket.symbols.len()) as u16
            };
            bucket.first_by_second = std::array::from_fn(|byte| first_with(byte as u8));
        }
        Self { buckets }
    }

    /// Returns the longest symbol at the start of `text`, and its length.
    #[inline]
    pub(super) fn longest(&self, text: &[u8]) -> Option<(&Symbol, usize)> {
        let (bucket, second) =
            (&self.buckets[usize::from(*text.first()?)], text.get(1).copied().unwrap_or(0));
        let first = usize::from(bucket.first_by_second[usize::from(second % 128)]);
        let symbol = bucket.symbols[first..].iter().find(|symbol| {
            let spelling = symbol.spelling.as_bytes();
            text.get(..spelling.len()).is_some_and(|start| same(&start[1..], &spelling[1..]))
        })?;
        Some((symbol, symbol.spelling.len()))
    }
}

fn role(row: &symbols::Row) -> Option<Role> {
    let accent = |under, placement| Role::Unary(Unary::Accent { under, placement });
    Some(match row.role {
        "large-limits" | "name-limits" | "relation-limits" => Role::Limits(row.class()?),
        "matrix-open" => Role::MatrixOpen,
        "matrix-close" => Role::MatrixClose,
        "next-cell" => Role::NextCell,
        "next-row" => Role::NextRow,
        "function" => Role::Function,
        "letter-function" => Role::LetterFunction,
        "differential" => Role::Differential,
        "space" => Role::Space,
        "open" => Role::Open,
        "close" => Role::Close,
        "bar" => Role::Bar,
        "slash" => Role::Slash,
        "subscript" => Role::Subscript,
        "superscript" => Role::Superscript,
        "quote" => Role::Quote,
        "text" => Role::Text,
        "sqrt" => Role::Unary(Unary::SquareRoot),
        "enclose" => Role::Unary(Unary::Enclose),
        "over-accent" => accent(false, Placement::Beside),
        "under-accent" => accent(true, Placement::Beside),
        "over-brace" => accent(false, Placement::Stacked),
        "under-brace" => accent(true, Placement::Stacked),
        "cancel" => Role::Unary(Unary::Cancel),
        "font" => Role::Unary(Unary::Font(font(row.glyph)?)),
        "color" => Role::Unary(Unary::Color),
        "id" => Role::Unary(Unary::Id),
        "class" => Role::Unary(Unary::Class),
        "fraction" => Role::Binary(Binary::Fraction),
        "root" => Role::Binary(Binary::Root),
        "overset" => Role::Binary(Binary::Overset),
        "underset" => Role::Binary(Binary::Underset),
        _ => Role::Atom(row.class()?),
    })
}

fn font(name: &str) -> Option<Font> {
    Some(match name {
        "upright" => Font::Upright,
        "heavy" => Font::Heavy,
        "bold" => Font::Bold,
        "italic" => Font::Italic,
        "bold-italic" => Font::BoldItalic,
        "script" => Font::Script,
        "bold-script" => Font::BoldScript,
        "fraktur" => Font::Fraktur,
        "bold-fraktur" => Font::BoldFraktur,
        "double-struck" => Font::DoubleStruck,
        "sans-serif" => Font::Sans,
        "bold-sans-serif" => Font::SansBold,
        "sans-serif-italic" => Font::SansItalic,
        "sans-serif-bold-italic" => Font::SansBoldItalic,
        "monospace" => Font::Monospace,
        _ => return None,
    })
}
