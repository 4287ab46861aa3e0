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
    /// `dx`: letters that stay together.
    Differential,
    Space,
    Open,
    Close,
    Bar,
    /// The `||` of `v_||`.
    Parallel,
    /// The dialect's matrices.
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
    /// The text in the brackets after it is taken as it is.
    Text,
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    SquareRoot,
    /// Between the glyph's two characters.
    Enclose,
    /// `placement` is that of any scripts on the result.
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
    spelling: String,
    pub role: Role,
    pub glyph: &'static str,
}

pub(super) struct Symbols {
    /// By first byte.
    buckets: Vec<Bucket>,
}

#[derive(Default)]
struct Bucket {
    /// Longest first.
    symbols: Vec<Symbol>,
    /// A bit for each second byte, modulo 128. Most letters start no longer symbol.
    seconds: u128,
}

impl Symbols {
    pub(super) fn of_dialect(dialect: bool) -> &'static Self {
        static OFFICIAL: LazyLock<Symbols> = LazyLock::new(|| Symbols::index(false));
        static DIALECT: LazyLock<Symbols> = LazyLock::new(|| Symbols::index(true));
        if dialect { &DIALECT } else { &OFFICIAL }
    }

    fn index(dialect: bool) -> Self {
        let mut buckets: Vec<Bucket> = (0..256).map(|_| Bucket::default()).collect();
        for row in symbols::rows() {
            let Some(role) = role(&row) else { continue };
            let mut spellings: Vec<String> = row.spellings(dialect).collect();
            let stands_alone =
                matches!(role, Role::Atom(_) | Role::Limits(_) | Role::Open | Role::Close);
            if stands_alone && !row.glyph.is_ascii() && !spellings.is_empty() {
                spellings.push(row.glyph.to_owned());
            }
            for spelling in spellings {
                let bucket = &mut buckets[usize::from(spelling.as_bytes()[0])];
                bucket.seconds |=
                    spelling.as_bytes().get(1).map_or(0, |second| 1 << (second % 128));
                bucket.symbols.push(Symbol { spelling, role, glyph: row.glyph });
            }
        }
        for bucket in &mut buckets {
            bucket.symbols.sort_by_key(|symbol| Reverse(symbol.spelling.len()));
        }
        Self { buckets }
    }

    /// The longest symbol that starts `text`, and its length.
    #[inline]
    pub(super) fn longest(&self, text: &[u8]) -> Option<(&Symbol, usize)> {
        let (bucket, second) =
            (&self.buckets[usize::from(*text.first()?)], text.get(1).copied().unwrap_or(0));
        let symbol = match bucket.seconds >> (second % 128) & 1 {
            0 => bucket.symbols.last().filter(|symbol| symbol.spelling.len() == 1),
            _ => bucket.symbols.iter().find(|symbol| {
                let spelling = symbol.spelling.as_bytes();
                text.get(..spelling.len()).is_some_and(|start| same(&start[1..], &spelling[1..]))
            }),
        }?;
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
