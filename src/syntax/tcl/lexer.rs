//! Splits a Tcl expression into tokens. Each string, variable or command is one chunk, which
//! `substitution` splits further.

use super::token::{Token, is_word_character};
use super::{quoting, substitution};
use crate::ir::Vocabulary;
use crate::syntax::infix::{self, Respellings, Role};
use crate::vm::tcl_spelling::{self, Spelling};

/// The operators. Each spelling comes before any shorter spelling that is its prefix.
const OPERATORS: &[(&str, Token)] = &[
    ("**", Token::Power),
    ("||", Token::Or),
    ("&&", Token::And),
    ("==", Token::Equal),
    ("!=", Token::NotEqual),
    ("<=", Token::LessOrEqual),
    (">=", Token::GreaterOrEqual),
    ("<<", Token::ShiftLeft),
    (">>", Token::ShiftRight),
    ("eq", Token::SameText),
    ("ne", Token::OtherText),
    ("in", Token::InList),
    ("ni", Token::NotInList),
    ("(", Token::Open),
    (")", Token::Close),
    (",", Token::Comma),
    ("?", Token::Question),
    (":", Token::Colon),
    ("|", Token::BitOr),
    ("^", Token::BitXor),
    ("&", Token::BitAnd),
    ("<", Token::Less),
    (">", Token::Greater),
    ("+", Token::Plus),
    ("-", Token::Minus),
    ("*", Token::Times),
    ("/", Token::Slash),
    ("%", Token::Percent),
    ("!", Token::Not),
    ("~", Token::BitNot),
];

fn operator(text: &str) -> Option<(Token, usize)> {
    let &(spelling, token) = OPERATORS.iter().find(|(spelling, _)| text.starts_with(spelling))?;
    let is_part_of_word =
        spelling.starts_with(char::is_alphabetic) && text[2..].starts_with(char::is_alphabetic);
    (!is_part_of_word && !text.starts_with("<>")).then_some((token, spelling.len()))
}

/// Returns the length of the number at the start of `text`. A number that runs into a word is part
/// of that word, unless the word is an operator: `1eq1`.
fn number(text: &str) -> Option<usize> {
    let (_, length) = tcl_spelling::scan(text)?;
    let (number, rest) = text.split_at(length);
    let stands_apart =
        !rest.starts_with(is_word_character) || !number.chars().all(is_word_character);
    (stands_apart || operator(rest).is_some()).then_some(length)
}

pub(super) fn number_label(spelling: &str) -> &'static str {
    if matches!(tcl_spelling::read(spelling), Some(Spelling::Integer { .. })) {
        "INT"
    } else {
        "FLOAT"
    }
}

pub(super) struct Lexicon;

impl infix::Lexicon for Lexicon {
    type Token = Token;

    const MISSING: Token = Token::Missing;
    const JUXTAPOSED: Token = Token::Juxtaposed;
    const CLOSE: Token = Token::Close;
    const FOREIGN: Respellings =
        &[("<>", "!="), ("=<", "<="), ("=>", ">="), ("=", "=="), ("and", "&&"), ("or", "||")];

    fn blank_length(text: &str) -> usize {
        let mut rest = text.trim_start();
        while let Some(next_line) = rest.strip_prefix("\\\n") {
            rest = next_line.trim_start();
        }
        text.len() - rest.len()
    }

    fn read(&self, text: &str) -> Option<(Token, usize)> {
        if let Some(length) = substitution::length(text) {
            return Some((Token::Substituted, length));
        }
        if let Some(found) = operator(text).or_else(|| Some((Token::Number, number(text)?))) {
            return Some(found);
        }
        let (word, rest) =
            text.split_at(text.find(|c| !is_word_character(c)).unwrap_or(text.len()));
        let token = match quoting::boolean(word) {
            _ if word.is_empty() => return None,
            _ if rest[Self::blank_length(rest)..].starts_with('(') => Token::Function,
            _ if matches!(word, "and" | "or") => return None,
            Some(_) => Token::Boolean,
            None => Token::Bareword,
        };
        Some((token, word.len()))
    }

    fn role(&self, token: Token, operand_due: bool) -> Role {
        match token {
            Token::Number => Role::Number,
            Token::Function | Token::Bareword => Role::Name,
            Token::Boolean | Token::Substituted | Token::Missing => Role::Operand,
            Token::Open => Role::Open,
            Token::Close => Role::Close,
            Token::Comma => Role::Comma,
            Token::Not | Token::BitNot => Role::Prefix,
            Token::Plus | Token::Minus if operand_due => Role::Prefix,
            Token::Power | Token::Question => Role::RightInfix,
            _ => Role::Infix,
        }
    }

    fn vocabulary(&self) -> &'static Vocabulary {
        &super::vocabulary::VOCABULARY
    }
}
