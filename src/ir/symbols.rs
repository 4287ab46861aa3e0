//! Looks up glyphs and letter names in the symbol table, which all languages share.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::Class;
pub(crate) use super::symbol_table::{Row, rows};

impl Row {
    /// Returns the class of an atom that draws this symbol, or `None` if it is not drawn as one atom.
    pub(crate) fn class(&self) -> Option<Class> {
        Some(match self.role {
            "identifier" => Class::Identifier,
            "upright" => Class::Upright,
            "binary" => Class::Binary,
            "relation" | "relation-limits" => Class::Relation,
            "prefix" => Class::Prefix,
            "postfix" => Class::Postfix,
            "punctuation" => Class::Punctuation,
            "other" => Class::Other,
            "large" | "large-limits" => Class::Large,
            "function" | "name" | "name-limits" => Class::Function,
            "word" => Class::Word,
            "open" | "opening" => Class::Opening,
            "close" | "closing" => Class::Closing,
            "bar" | "lone-bar" => Class::Bar,
            _ => return None,
        })
    }

    /// Returns true for the Greek letters and ħ, which can name variables.
    fn is_letter(&self) -> bool {
        self.role == "identifier"
            || (self.role == "upright" && self.glyph.starts_with(|c| matches!(c, 'Α'..='Ω' | 'ℏ')))
    }
}

static BY_GLYPH: LazyLock<HashMap<&str, Row>> = LazyLock::new(|| {
    let mut by_glyph = HashMap::new();
    for row in rows().filter(|row| row.class().is_some() && !row.glyph.is_empty()) {
        by_glyph.entry(row.glyph).or_insert(row);
    }
    by_glyph.insert("|", rows().find(|row| row.role == "bar").expect("the table has a bar"));
    by_glyph
});

/// Maps each letter's glyph and spellings to its longest name and its row.
static LETTERS: LazyLock<HashMap<String, (String, Row)>> = LazyLock::new(|| {
    let letters = rows().filter(Row::is_letter).flat_map(|row| {
        let name = row.spellings(false).max_by_key(String::len).unwrap_or_default();
        row.spellings(false)
            .chain([row.glyph.to_owned()])
            .map(move |key| (key, (name.clone(), row)))
    });
    letters.collect()
});

pub(crate) fn class_of(glyph: &str) -> Option<Class> {
    BY_GLYPH.get(glyph)?.class()
}

pub(crate) fn latex_of(glyph: &str) -> Option<&'static str> {
    BY_GLYPH.get(glyph).map(|row| row.latex).filter(|latex| !latex.is_empty())
}

/// Returns a letter's name: `alpha` for either `α` or `alpha`.
pub(crate) fn letter_name(letter: &str) -> Option<&'static str> {
    LETTERS.get(letter).map(|(name, _)| name.as_str())
}

/// Returns a letter's class and glyph: `α` for either `α` or `alpha`.
pub(crate) fn letter_glyph(letter: &str) -> Option<(Class, &'static str)> {
    let (_, row) = LETTERS.get(letter)?;
    Some((row.class()?, row.glyph))
}

/// Returns a variable's name with its Greek letters spelled out: `theta_0` for `θ_0`.
pub(crate) fn spelt_out(name: &str) -> String {
    name.split('_').map(|part| letter_name(part).unwrap_or(part)).collect::<Vec<_>>().join("_")
}
