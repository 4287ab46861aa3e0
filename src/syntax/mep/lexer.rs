//! MEP's tokens.

use logos::Logos;

use crate::ir::Vocabulary;
use crate::language::Precedence;
use crate::options::Options;
use crate::syntax::infix::{self, Respellings, Role};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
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
    /// Would otherwise be read as two operators.
    #[regex(r"\*\*|<>")]
    Foreign,

    // These are never in the text.
    Missing,
    Juxtaposed,
    MepPrecedence,
    TextbookPrecedence,
}

/// Whether a text is a name as it stands, with no backticks.
pub(super) fn is_bare_name(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Name))
        && lexer.span().end == text.len()
        && !text.starts_with('`')
}

/// What a name in backticks stands for. A backtick in it is written twice.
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
    const FOREIGN: Respellings =
        &[("**", "^"), ("<>", "!="), ("=<", "<="), ("=>", ">="), ("=", "=="), (";", ",")];

    #[inline]
    fn read(&self, text: &str) -> Option<(Token, usize)> {
        // `3!==6` has a factorial, where `3!=6` has none.
        if text.starts_with("!==") {
            return Some((Token::Bang, 1));
        }
        let mut lexer = Token::lexer(text);
        let token = lexer.next()?.ok().filter(|&token| token != Token::Foreign)?;
        Some((token, lexer.span().end))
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
            Token::Bang | Token::Percent => Role::Postfix,
            Token::Caret if self.precedence == Precedence::Textbook => Role::RightInfix,
            _ => Role::Infix,
        }
    }

    fn multiplies(&self, left: Role, right: Role) -> bool {
        matches!((left, right), (Role::Number | Role::Close, Role::Name | Role::Open))
    }

    fn vocabulary(&self) -> &'static Vocabulary {
        self.vocabulary
    }
}
