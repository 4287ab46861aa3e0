//! The EmExpr lexer. It does not read numbers: each client checks for one first and parses it
//! itself.

use super::grammar::LONGEST_OPERATOR;
use super::{Binding, Grammar};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Name,
    Operator,
    Open,
    Close,
    Comma,
    Assign,
    /// A compound assignment, such as `+=`.
    Compound,
    Question,
    Colon,
    Semicolon,
    End,
    /// A lexical error. The client has recorded the details.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(4))]
pub(crate) struct Token {
    pub kind: Kind,
    pub binding: Binding,
}

impl Token {
    pub(crate) const fn new(kind: Kind) -> Self {
        Self { kind, binding: Binding::NOWHERE }
    }
}

/// Returns true if a name can start with `byte`. A device has no room for Unicode tables, so every
/// non-ASCII character counts as a letter.
#[inline]
pub(crate) const fn starts_name(byte: u8) -> bool {
    (byte | 0x20).wrapping_sub(b'a') < 26 || byte == b'_' || !byte.is_ascii()
}

#[cfg_attr(optimise_for_size, inline(never))]
pub(super) fn continues_name(byte: u8) -> bool {
    starts_name(byte) || byte.is_ascii_digit()
}

/// Returns the token at the start of `text`, and its length.
#[inline]
pub(crate) fn read(text: &[u8], grammar: &Grammar<'_>) -> (Token, usize) {
    match text.iter().take_while(|&&byte| continues_name(byte)).count() {
        0 => read_sign(text, grammar),
        length => (Token::new(Kind::Name), length),
    }
}

/// Like [`read`], for text that does not start with a name.
#[inline]
pub(super) fn read_sign(text: &[u8], grammar: &Grammar<'_>) -> (Token, usize) {
    let kind = match text.first() {
        None => Kind::End,
        Some(b'(') => Kind::Open,
        Some(b')') => Kind::Close,
        Some(b',') => Kind::Comma,
        Some(b';') => Kind::Semicolon,
        Some(b'=') => Kind::Assign,
        _ => Kind::Invalid,
    };
    let mut longest = (Token::new(kind), usize::from(kind != Kind::End));
    // Stopping at a byte that no operator contains only saves time.
    let may_go_on = |byte: u8| !continues_name(byte) && !matches!(byte, b' ' | b'(' | b')');
    let (mut spelling, mut length) = (u32::MAX, 0);
    while let Some(&byte) =
        text.get(length).filter(|&&byte| length < LONGEST_OPERATOR && may_go_on(byte))
    {
        (spelling, length) = (spelling << 8 | u32::from(byte), length + 1);
        if let Some(operator) =
            grammar.operators.iter().find(|operator| operator.spelling == spelling)
        {
            longest = (Token { kind: Kind::Operator, binding: operator.binding }, length);
        }
    }
    longest
}

/// Compares two names. They are so short that a loop is smaller and faster than `==`, which calls
/// `memcmp`.
#[inline]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a == b)
}
