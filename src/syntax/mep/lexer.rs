//! MEP's tokens.

use logos::Logos;

use crate::diagnostic::Span;
use crate::ir::Vocabulary;
use crate::language::Precedence;
use crate::options::Options;
use crate::syntax::infix::{self, Respellings, Role};

/// A token. It is as wide as the `u32` offsets stored beside it, so that the parser copies whole
/// machine words.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(subpattern digits = "[0-9]+(_[0-9]+)*")]
#[repr(u32)]
pub(crate) enum Token {
    #[regex(r"((?&digits)(\.(?&digits)?)?|\.(?&digits))([eE][+\-−]?[0-9]+)?")]
    #[regex("0[xX][0-9a-fA-F]+(_[0-9a-fA-F]+)*|0[bB][01]+(_[01]+)*")]
    Number,
    #[regex(r"[\p{L}_--ˆ][\p{L}\p{M}0-9₀-₉_--ˆ]*")]
    #[regex("`([^`]|``)+`")]
    Name,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token("+")]
    Plus,
    #[regex("[-−]")]
    Minus,
    #[regex("[*×·⋅]")]
    Times,
    #[regex("[/÷]")]
    Slash,
    #[token("mod")]
    Mod,
    #[token("^")]
    Caret,
    #[regex("[⁺⁻]?[⁰¹²³⁴-⁹]+")]
    Superscript,
    #[token("√")]
    Root,
    #[token("!")]
    Bang,
    #[token("%")]
    Percent,
    #[token("<")]
    Less,
    #[token("<=")]
    LessOrEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterOrEqual,
    #[token("==")]
    Equal,
    #[token("!=")]
    NotEqual,
    /// Another language's operator, which would otherwise be read as two operators.
    #[regex(r"\*\*|<>")]
    Foreign,

    // The lexer reads these as names, and `in_context` turns them into operators.
    And,
    Or,
    Not,

    // These tokens are inserted for the grammar, and never appear in the text.
    Missing,
    Juxtaposed,
    MepPrecedence,
    TextbookPrecedence,
}

fn any_token(text: &str) -> Option<(Token, usize)> {
    // `3!==6` has a factorial, where `3!=6` has none.
    if text.starts_with("!==") {
        return Some((Token::Bang, 1));
    }
    let mut lexer = Token::lexer(text);
    let token = lexer.next()?.ok().filter(|&token| token != Token::Foreign)?;
    Some((token, lexer.span().end))
}

/// Recognises the common one-byte tokens directly, since starting the logos lexer takes longer than
/// reading them.
#[inline(always)]
fn one_byte_token(text: &[u8]) -> Option<Token> {
    let ends = || matches!(text.get(1), None | Some(b' '..=b'-' | b'/' | b'^'));
    Some(match *text.first()? {
        b'(' => Token::Open,
        b')' => Token::Close,
        b'+' => Token::Plus,
        b'-' => Token::Minus,
        b'/' => Token::Slash,
        b'^' => Token::Caret,
        b'*' if text.get(1) != Some(&b'*') => Token::Times,
        b'0'..=b'9' if ends() => Token::Number,
        b'A'..=b'Z' | b'a'..=b'z' if ends() => Token::Name,
        _ => return None,
    })
}

/// Returns true if a text is a valid name without backticks.
pub(super) fn is_bare_name(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Name))
        && lexer.span().end == text.len()
        && !text.starts_with('`')
        && !matches!(text, "and" | "or" | "not")
}

#[cfg(feature = "workbench")]
pub(super) fn is_exponent(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Superscript)) && lexer.span().end == text.len()
}

/// Returns the name inside backticks, or `None` if it is not quoted. A backtick inside it is
/// written twice.
#[inline]
pub(super) fn unquoted(name: &str) -> Option<String> {
    Some(name.strip_prefix('`')?.strip_suffix('`')?.replace("``", "`"))
}

pub(in crate::syntax) struct Lexicon {
    pub vocabulary: &'static Vocabulary,
    precedence: Precedence,
}

impl Lexicon {
    pub(in crate::syntax) fn new(options: &Options) -> Self {
        Self { vocabulary: Vocabulary::mep(options.degrees), precedence: options.precedence }
    }
}

impl infix::Lexicon for Lexicon {
    type Token = Token;

    const MISSING: Token = Token::Missing;
    const JUXTAPOSED: Token = Token::Juxtaposed;
    const CLOSE: Token = Token::Close;
    const FOREIGN: Respellings = &[
        ("**", "^"),
        ("<>", "!="),
        ("=<", "<="),
        ("=>", ">="),
        ("=", "=="),
        (";", ","),
        ("&&", "and"),
        ("||", "or"),
    ];

    #[inline]
    fn read(&self, text: &str) -> Option<(Token, usize)> {
        one_byte_token(text.as_bytes()).map(|token| (token, 1)).or_else(|| any_token(text))
    }

    #[inline]
    fn in_context(&self, token: Token, text: &str, span: Span, operand_due: bool) -> Token {
        if !matches!(token, Token::Name | Token::Mod) || span.end() - span.start() == 1 {
            return token;
        }
        let after = &text[span.end()..];
        let next = || self.read(after.trim_start()).map(|(next, _)| next);
        let starts_operand = || match next() {
            Some(Token::Mod) => after.trim_start()["mod".len()..].trim_start().starts_with('('),
            next => matches!(next, Some(Token::Number | Token::Name | Token::Open | Token::Root)),
        };
        let has_sign = || matches!(next(), Some(Token::Plus | Token::Minus));
        match (span.of(text), operand_due) {
            ("mod", true) if next() == Some(Token::Open) => Token::Name,
            // `not(x)` stays a call, so that the caller's own function named `not` can handle it.
            ("not", true) if starts_operand() && !after.starts_with('(') => Token::Not,
            (word @ ("and" | "or"), false) if starts_operand() || has_sign() => {
                if word == "and" {
                    Token::And
                } else {
                    Token::Or
                }
            }
            _ => token,
        }
    }

    fn corrected(&self, token: Token, meant: &str) -> Token {
        match meant {
            "and" => Token::And,
            "or" => Token::Or,
            _ => token,
        }
    }

    #[inline]
    fn role(&self, token: Token, operand_due: bool) -> Role {
        match token {
            Token::Number => Role::Number,
            Token::Name => Role::Name,
            Token::Missing => Role::Operand,
            Token::Open => Role::Open,
            Token::Close => Role::Close,
            Token::Comma => Role::Comma,
            Token::Plus | Token::Minus if operand_due => Role::Prefix,
            Token::Root | Token::Not => Role::Prefix,
            Token::Bang | Token::Percent | Token::Superscript => Role::Postfix,
            Token::Caret if self.precedence == Precedence::Textbook => Role::RightInfix,
            _ => Role::Infix,
        }
    }

    fn multiplies(&self, left: Token, right: Token) -> bool {
        use Token::*;
        matches!((left, right), (Number | Close | Superscript, Name | Open | Root) | (Name, Root))
    }

    fn vocabulary(&self) -> &'static Vocabulary {
        self.vocabulary
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_of_one_byte_are_those_that_the_lexer_reads() {
        let characters = || (' '..='~').chain(['é', '₂']);
        for (first, second) in characters().flat_map(|a| characters().map(move |b| (a, b))) {
            let text = format!("{first}{second}1");
            if let Some(token) = one_byte_token(text.as_bytes()) {
                assert_eq!(any_token(&text), Some((token, 1)), "{text}");
            }
        }
    }
}
