//! Characters, which may be written as HTML entities.

use std::collections::HashMap;
use std::sync::LazyLock;

/// One character as the author wrote it.
#[derive(Clone, Copy)]
pub(super) struct Character<'a> {
    pub written: &'a str,
    /// The decoded character. A few entities stand for two code points.
    decoded: (char, Option<char>),
}

impl<'a> Character<'a> {
    pub(super) fn first(text: &'a str) -> Option<Self> {
        let first = text.chars().next()?;
        let plain = Self { written: &text[..first.len_utf8()], decoded: (first, None) };
        Some(if first == '&' { Self::entity(text).unwrap_or(plain) } else { plain })
    }

    fn entity(text: &'a str) -> Option<Self> {
        static NAMED: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
            let entries = include_str!(concat!(env!("OUT_DIR"), "/entities.txt")).split('\0');
            entries.filter_map(|entry| entry.split_once(';')).collect()
        });
        const LONGEST: usize = 40;

        let written = &text[..=text.bytes().take(LONGEST).position(|byte| byte == b';')?];
        let Some(number) = written[..written.len() - 1].strip_prefix("&#") else {
            let mut decoded = NAMED.get(&written[1..written.len() - 1])?.chars();
            return Some(Self { written, decoded: (decoded.next()?, decoded.next()) });
        };
        let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |hex| (hex, 16));
        let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
        let decoded = char::from_u32(code).filter(|c| c.is_whitespace() || !c.is_control())?;
        Some(Self { written, decoded: (decoded, None) })
    }

    pub(super) fn all(mut text: &'a str) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            Self::first(text).inspect(|first| text = &text[first.written.len()..])
        })
    }

    pub(super) fn value(self) -> char {
        self.decoded.0
    }

    pub(super) fn decoded(self) -> impl Iterator<Item = char> {
        [self.decoded.0].into_iter().chain(self.decoded.1)
    }

    pub(super) fn is_entity(self) -> bool {
        self.written.len() > 1 && self.written.starts_with('&')
    }

    /// Returns true for the letters that mEval wraps in `<var>`.
    pub(super) fn is_variable_letter(self) -> bool {
        matches!(self.decoded, ('A'..='Z' | 'a'..='z' | 'Α'..='Ρ' | 'Σ'..='Ω' | 'α'..='ω', None))
    }

    /// Appends the character as HTML. An entity is kept as it was written.
    pub(super) fn push_html(self, html: &mut String) {
        if self.is_entity() {
            html.push_str(self.written)
        } else {
            crate::escape::push_char(html, self.value())
        }
    }
}
