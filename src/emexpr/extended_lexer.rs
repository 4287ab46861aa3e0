//! The tokens, comments and literals of a table that has extensions.

use super::lexer::{self, Kind, Token, continues_name};
use super::{AnyCase, Binding, Fixity, Grammar, LiteralForms, Operator};
use crate::operation::Operation;

/// Counts the consecutive bytes from `start` on that satisfy `is_wanted`.
#[cfg_attr(optimise_for_size, inline(never))]
fn run(text: &[u8], start: usize, is_wanted: fn(u8) -> bool) -> usize {
    text.iter().skip(start).take_while(|&&byte| is_wanted(byte)).count()
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn is_digit(byte: u8) -> bool {
    byte.is_ascii_digit()
}

/// Returns true if `text` starts with `sign`. An empty `sign` is an unused setting, and never
/// matches.
#[inline(always)]
fn starts_with(text: &[u8], sign: &str) -> bool {
    !sign.is_empty()
        && text.get(..sign.len()).is_some_and(|start| is_alike(start, sign.as_bytes(), false))
}

#[cfg_attr(optimise_for_size, inline(never))]
pub(crate) fn is_alike(a: &[u8], b: &[u8], in_any_case: bool) -> bool {
    a.len() == b.len()
        && a.iter()
            .zip(b)
            .all(|(a, b)| a == b || (in_any_case && a ^ b == 0x20 && a.is_ascii_alphabetic()))
}

/// A hexadecimal, binary or octal literal.
pub(crate) struct Whole {
    /// The value, or `None` if the literal has an invalid digit or exceeds 63 bits.
    pub value: Option<u64>,
    pub length: usize,
}

impl<'a> Grammar<'a> {
    /// Returns the length of the comment at the start of `text`: 0 if there is no comment, and
    /// `None` if it is never closed.
    pub(crate) fn comment_length(&self, text: &[u8]) -> Option<usize> {
        if starts_with(text, self.extensions.line_comment) {
            return Some(run(text, 0, |byte| !matches!(byte, b'\n' | b'\r')));
        }
        let (true, [b'/', b'*', rest @ ..]) = (self.extensions.block_comments, text) else {
            return Some(0);
        };
        let (mut length, mut previous) = (2, b' ');
        for &byte in rest {
            length += 1;
            if (previous, byte) == (b'*', b'/') {
                return Some(length);
            }
            previous = byte;
        }
        None
    }

    pub(crate) fn starts_literal(&self, text: &[u8]) -> bool {
        match text {
            [b'0'..=b'9', ..] => true,
            [b'.', b'0'..=b'9', ..] => self.extensions.literal_forms.has(LiteralForms::BARE_POINT),
            _ => false,
        }
    }

    /// Reads a hexadecimal, binary or octal literal. Returns `None` if `text` starts with a decimal
    /// one.
    pub(crate) fn whole_literal(&self, text: &[u8]) -> Option<Whole> {
        let digits = run(text, 0, is_digit);
        let (form, bits, start) = match text {
            [b'0', b'x' | b'X', ..] => (LiteralForms::HEXADECIMAL, 4, 2),
            [b'0', b'b' | b'B', ..] => (LiteralForms::BINARY, 1, 2),
            [b'0', b'0'..=b'9', ..] if !matches!(text.get(digits), Some(b'.' | b'e' | b'E')) => {
                (LiteralForms::OCTAL, 3, 1)
            }
            _ => return None,
        };
        if !self.extensions.literal_forms.has(form) {
            return None;
        }
        let (mut value, mut length, mut is_valid) = (0_u64, start, true);
        loop {
            let digit = match text.get(length) {
                Some(byte @ b'0'..=b'9') => byte - b'0',
                Some(byte) if bits == 4 && (byte | 0x20).wrapping_sub(b'a') < 6 => (byte & 7) + 9,
                _ => {
                    return Some(Whole {
                        value: (is_valid && length > start).then_some(value),
                        length,
                    });
                }
            };
            // Shifting a `u64` by a variable amount would link an extra routine on small targets.
            for _ in 0..bits {
                value <<= 1;
                is_valid &= value >> 63 == 0;
            }
            is_valid &= digit >> bits == 0;
            (value, length) = (value | u64::from(digit), length + 1);
        }
    }

    /// Returns the length, including any suffix, of a literal whose digits end at `end`.
    pub(crate) fn with_suffix(&self, text: &[u8], end: usize) -> usize {
        let has_suffixes = self.extensions.literal_forms.has(LiteralForms::SUFFIXES);
        end + if has_suffixes {
            run(text, end, |byte| matches!(byte | 0x20, b'f' | b'u' | b'l')).min(3)
        } else {
            0
        }
    }

    fn name_length(&self, text: &[u8]) -> usize {
        let is_own = |byte: u8| self.extensions.name_characters.bytes().any(|own| own == byte);
        let mut length = 0;
        loop {
            length += match text.get(length..) {
                Some([b'.', next, ..]) if length > 0 && is_own(b'.') && continues_name(*next) => 1,
                Some([b'[', index @ ..]) if length > 0 && self.extensions.name_indices => {
                    match run(index, 0, is_digit) {
                        digits @ 1.. if index.get(digits) == Some(&b']') => digits + 2,
                        _ => return length,
                    }
                }
                Some(&[byte, ..]) if continues_name(byte) || (byte != b'.' && is_own(byte)) => 1,
                _ => return length,
            };
        }
    }

    /// Returns the table's entry for the word operator at the start of `text`, and its length in
    /// `text`.
    fn word(&self, text: &[u8]) -> Option<(&'a (&'a str, Operator), usize)> {
        let has_brackets = matches!(text, [b'(', ..]);
        let start = if has_brackets { 1 + run(text, 1, is_blank) } else { 0 };
        let rest = text.get(start..)?;
        let name = rest.get(..self.name_length(rest))?;
        let mut end = start + name.len();
        if has_brackets {
            end += run(text, end, is_blank) + 1;
            text.get(end - 1).filter(|&&byte| byte == b')')?;
        }
        let entry = self.extensions.words.iter().find(|(spelling, _)| {
            match (spelling.as_bytes(), has_brackets) {
                ([b'(', inside @ .., b')'], true) | (inside, false) => {
                    is_alike(inside, name, self.extensions.any_case == AnyCase::Names)
                }
                _ => false,
            }
        })?;
        Some((entry, end))
    }

    /// Like [`lexer::read`], which it falls back on.
    pub(crate) fn read_extended(&self, text: &[u8]) -> (Token, usize) {
        let extensions = &self.extensions;
        if let Some(((_, operator), length)) = self.word(text) {
            return (Token { kind: Kind::Operator, binding: operator.binding }, length);
        }
        let (kind, length) = match (self.name_length(text), text) {
            (length @ 1.., _) => (Kind::Name, length),
            _ if starts_with(text, extensions.assignment_sign) => {
                (Kind::Assign, extensions.assignment_sign.len())
            }
            (_, [b'?', ..]) if extensions.conditional > 0 => (Kind::Question, 1),
            (_, [b':', ..]) if extensions.conditional > 0 => (Kind::Colon, 1),
            _ => {
                let (token, length) = lexer::read_sign(text, self);
                let Binding { after, fixity, .. } = token.binding;
                let assigns =
                    extensions.compound_assignment && after > 0 && fixity != Fixity::Postfix;
                match text.get(length.wrapping_sub(1)..) {
                    Some([last, b'=', ..]) if assigns && *last != b'=' => {
                        (Kind::Compound, length + 1)
                    }
                    _ => return (token, length),
                }
            }
        };
        (Token::new(kind), length)
    }

    /// Returns a token's text, using the table's spelling if it is a word operator.
    #[inline]
    pub(crate) fn spelling_of(&self, token: &'a str) -> &'a str {
        self.word(token.as_bytes()).map_or(token, |((spelling, _), _)| spelling)
    }

    /// Returns the operation that the table maps an operator to, for this many operands. `spelling`
    /// must be the table's own spelling.
    pub(crate) fn meaning(&self, spelling: &str, operands: usize) -> Option<Operation> {
        if let (b"?", 3) = (spelling.as_bytes(), operands) {
            return Some(Operation::If);
        }
        let fits = |(known, operation): &&(&str, Operation)| {
            is_alike(known.as_bytes(), spelling.as_bytes(), false)
                && operation.arity().accepts(operands)
        };
        self.extensions.meanings.iter().find(fits).map(|(_, operation)| *operation)
    }

    /// Returns the name that an alias stands for, or `spelling` itself if it is not an alias.
    pub(crate) fn resolve_extended(&self, spelling: &'a str) -> &'a str {
        let in_any_case = self.extensions.any_case != AnyCase::None;
        let alias = self
            .aliases
            .iter()
            .find(|(alias, _)| is_alike(alias.as_bytes(), spelling.as_bytes(), in_any_case));
        alias.map_or(spelling, |(_, name)| name)
    }
}
