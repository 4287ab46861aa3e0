//! The tokens, comments and literals of a table that has extensions.

use super::lexer::{self, Kind, Token, same, starts_name};
use super::{AnyCase, Binding, Fixity, Grammar, LiteralForms};
use crate::operation::Operation;

/// How many bytes from `start` on are wanted.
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

/// False for an empty `sign`, which stands for none.
#[cfg_attr(optimise_for_size, inline(never))]
fn starts_with(text: &[u8], sign: &str) -> bool {
    !sign.is_empty() && text.get(..sign.len()).is_some_and(|start| same(start, sign.as_bytes()))
}

#[cfg_attr(optimise_for_size, inline(never))]
pub(crate) fn is_alike(a: &[u8], b: &[u8], in_any_case: bool) -> bool {
    a.len() == b.len()
        && a.iter()
            .zip(b)
            .all(|(a, b)| a == b || (in_any_case && a ^ b == 0x20 && a.is_ascii_alphabetic()))
}

/// A literal that a table reads in a way of its own.
pub(crate) struct Whole {
    /// `None` if it has a wrong digit, or passes 63 bits.
    pub value: Option<u64>,
    pub length: usize,
}

impl<'a> Grammar<'a> {
    /// The length of the comment that starts `text`: 0 if none does, and `None` if it never ends.
    pub(crate) fn comment_length(&self, text: &[u8]) -> Option<usize> {
        if starts_with(text, self.extensions.line_comment) {
            return Some(run(text, 0, |byte| !matches!(byte, b'\n' | b'\r')));
        }
        let (true, [b'/', b'*', rest @ ..]) = (self.extensions.block_comments, text) else {
            return Some(0);
        };
        let mut rest = rest;
        loop {
            match rest {
                [b'*', b'/', after @ ..] => return Some(text.len() - after.len()),
                _ => rest = rest.get(1..)?,
            }
        }
    }

    pub(crate) fn starts_literal(&self, text: &[u8]) -> bool {
        match text {
            [b'0'..=b'9', ..] => true,
            [b'.', b'0'..=b'9', ..] => self.extensions.literal_forms.has(LiteralForms::BARE_POINT),
            _ => false,
        }
    }

    /// `None` if the literal that starts `text` is decimal.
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
        let (mut value, mut length, mut is_sound) = (0_u64, start, true);
        while let Some(digit) = text
            .get(length)
            .and_then(|&byte| char::from(byte).to_digit(if bits == 4 { 16 } else { 10 }))
        {
            is_sound &= digit >> bits == 0 && value.leading_zeros() > bits;
            (value, length) = (value << bits | u64::from(digit), length + 1);
        }
        self.extensions
            .literal_forms
            .has(form)
            .then_some(Whole { value: (is_sound && length > start).then_some(value), length })
    }

    /// The length of a literal whose digits end at `end`.
    pub(crate) fn with_suffix(&self, text: &[u8], end: usize) -> usize {
        let has_suffixes = self.extensions.literal_forms.has(LiteralForms::SUFFIXES);
        end + if has_suffixes {
            run(text, end, |byte| matches!(byte | 0x20, b'f' | b'u' | b'l')).min(3)
        } else {
            0
        }
    }

    fn name_length(&self, text: &[u8]) -> usize {
        let mut length = 0;
        while let Some(&byte) = text.get(length) {
            let is_own = self.extensions.name_characters.bytes().any(|own| own == byte);
            let index = run(text, length + 1, is_digit);
            length += match (byte, length) {
                (b'.', _)
                    if length == 0
                        || !text
                            .get(length + 1)
                            .is_some_and(|&next| starts_name(next) || index > 0) =>
                {
                    break;
                }
                (b'[', 1..)
                    if self.extensions.name_indices
                        && index > 0
                        && text.get(length + 1 + index) == Some(&b']') =>
                {
                    index + 2
                }
                _ if starts_name(byte) || is_digit(byte) || is_own => 1,
                _ => break,
            };
        }
        length
    }

    /// The word operator that starts `text`: its spelling in the table, its binding and its length.
    fn word(&self, text: &[u8]) -> Option<(&'a str, Binding, usize)> {
        let has_brackets = matches!(text, [b'(', ..]);
        let start = if has_brackets { 1 + run(text, 1, is_blank) } else { 0 };
        let rest = text.get(start..)?;
        let name = rest.get(..self.name_length(rest))?;
        let mut end = start + name.len();
        if has_brackets {
            end += run(text, end, is_blank) + 1;
            text.get(end - 1).filter(|&&byte| byte == b')')?;
        }
        let (spelling, operator) = self.extensions.words.iter().find(|(spelling, _)| {
            match (spelling.as_bytes(), has_brackets) {
                ([b'(', inside @ .., b')'], true) | (inside, false) => {
                    is_alike(inside, name, self.extensions.any_case == AnyCase::Names)
                }
                _ => false,
            }
        })?;
        Some((spelling, operator.binding, end))
    }

    /// Like [`lexer::read`], which it falls back on.
    pub(crate) fn read_extended(&self, text: &[u8]) -> (Token, usize) {
        let extensions = &self.extensions;
        if let Some((_, binding, length)) = self.word(text) {
            return (Token { kind: Kind::Operator, binding }, length);
        }
        let (kind, length) = match (self.name_length(text), text) {
            (length @ 1.., _) => (Kind::Name, length),
            _ if starts_with(text, extensions.assignment_sign) => {
                (Kind::Assign, extensions.assignment_sign.len())
            }
            (_, [b'?', ..]) if extensions.conditional > 0 => (Kind::Question, 1),
            (_, [b':', ..]) if extensions.conditional > 0 => (Kind::Colon, 1),
            _ => {
                let (token, length) = lexer::read(text, self);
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

    /// A token as the table spells it.
    #[cfg_attr(optimise_for_size, inline(never))]
    pub(crate) fn spelling_of(&self, token: &'a str) -> &'a str {
        self.word(token.as_bytes()).map_or(token, |(spelling, ..)| spelling)
    }

    /// What the table says that an operator does with this many operands. `spelling` is its own.
    pub(crate) fn meaning(&self, spelling: &str, operands: usize) -> Option<Operation> {
        if let (b"?", 3) = (spelling.as_bytes(), operands) {
            return Some(Operation::If);
        }
        let fits = |(known, operation): &&(&str, Operation)| {
            same(known.as_bytes(), spelling.as_bytes()) && operation.arity().accepts(operands)
        };
        self.extensions.meanings.iter().find(fits).map(|(_, operation)| *operation)
    }

    /// The name that a spelling stands for.
    pub(crate) fn resolve_extended(&self, spelling: &'a str) -> &'a str {
        let in_any_case = self.extensions.any_case != AnyCase::None;
        let alias = self
            .aliases
            .iter()
            .find(|(alias, _)| is_alike(alias.as_bytes(), spelling.as_bytes(), in_any_case));
        alias.map_or(spelling, |(_, name)| name)
    }
}
