//! EmExpr's tokens, but for numbers: each client looks for those first, and reads them its own way.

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
    /// `+=`.
    Compound,
    Question,
    Colon,
    Semicolon,
    End,
    /// Not a token. The client has the error.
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

/// A device has no room for Unicode's tables, so anything outside ASCII counts as a letter.
#[inline]
pub(crate) const fn starts_name(byte: u8) -> bool {
    (byte | 0x20).wrapping_sub(b'a') < 26 || byte == b'_' || !byte.is_ascii()
}

#[cfg_attr(optimise_for_size, inline(never))]
pub(super) fn continues_name(byte: u8) -> bool {
    starts_name(byte) || byte.is_ascii_digit()
}

/// The token that starts `text`, and its length.
#[inline]
pub(crate) fn read(text: &[u8], grammar: &Grammar<'_>) -> (Token, usize) {
    match text.iter().take_while(|&&byte| continues_name(byte)).count() {
        0 => read_sign(text, grammar),
        length => (Token::new(Kind::Name), length),
    }
}

/// The same, where no name starts.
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
    // Going on would be harmless, only slow.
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

/// For names this short, a loop is smaller and faster than the call to `memcmp` that `==` makes.
#[inline]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a == b)
}
