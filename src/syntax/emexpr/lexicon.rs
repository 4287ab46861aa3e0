//! EmExpr's tokens, for the error recovery pass in `infix`.

use crate::diagnostic::floor_boundary;
use crate::emexpr::lexer::{self, Kind, Token};
use crate::emexpr::{Fixity, Grammar};
use crate::ir::Vocabulary;
use crate::syntax::infix::{self, Respellings, Role};
use crate::vm::Decimal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexeme {
    Read(Token),
    /// An operator that was misspelled.
    Corrected(Token),
    Missing,
    Juxtaposed,
}

impl Lexeme {
    pub(super) const fn plain(kind: Kind) -> Self {
        Self::Read(Token::new(kind))
    }
}

pub(in crate::syntax) struct Lexicon<'a> {
    pub grammar: &'a Grammar<'a>,
}

impl infix::Lexicon for Lexicon<'_> {
    type Token = Lexeme;

    const MISSING: Lexeme = Lexeme::Missing;
    const JUXTAPOSED: Lexeme = Lexeme::Juxtaposed;
    const CLOSE: Lexeme = Lexeme::plain(Kind::Close);
    const FOREIGN: Respellings = &[("**", "^"), ("<>", "!="), ("=<", "<="), ("=>", ">=")];

    fn read(&self, text: &str) -> Option<(Lexeme, usize)> {
        let (grammar, bytes) = (self.grammar, text.as_bytes());
        if grammar.starts_literal(bytes) {
            let digits = grammar
                .whole_literal(bytes)
                .map_or_else(|| Decimal::scan(bytes).1, |whole| whole.length);
            return Some((Lexeme::plain(Kind::Number), grammar.with_suffix(bytes, digits)));
        }
        // The device treats every non-ASCII character as a letter. The host has Unicode tables, so
        // it is stricter.
        let is_letter =
            |c: char| c.is_alphabetic() || matches!(c, '\u{300}'..='\u{36F}' | '₀'..='₉');
        let read = |text: &str| match grammar.is_extended {
            true => grammar.read_extended(text.as_bytes()),
            false => lexer::read(text.as_bytes(), grammar),
        };
        let (mut token, mut length) = read(text);
        if let Some((at, _)) = text[..floor_boundary(text, length)]
            .char_indices()
            .find(|&(_, c)| !c.is_ascii() && !is_letter(c))
        {
            (token, length) = read(&text[..at]);
        }
        let is_foreign = Self::FOREIGN
            .iter()
            .any(|(foreign, _)| text.starts_with(foreign) && length < foreign.len());
        let stands_nowhere = token.kind == Kind::Operator
            && token.binding.prefix == 0
            && token.binding.after == 0
            && !grammar.operator_calls;
        (!is_foreign && !stands_nowhere && !matches!(token.kind, Kind::Invalid | Kind::End))
            .then_some((Lexeme::Read(token), length))
    }

    fn role(&self, token: Lexeme, operand_due: bool) -> Role {
        let (Lexeme::Read(token) | Lexeme::Corrected(token)) = token else { return Role::Operand };
        let Token { kind, binding } = token;
        match kind {
            Kind::Number => Role::Number,
            Kind::Name if !operand_due && self.grammar.postfix_functions > 0 => Role::Postfix,
            Kind::Name => Role::Name,
            Kind::Open => Role::Open,
            Kind::Close => Role::Close,
            Kind::Comma => Role::Comma,
            Kind::Semicolon | Kind::End | Kind::Invalid => Role::Separator,
            Kind::Assign | Kind::Compound => Role::Infix,
            Kind::Question | Kind::Colon => Role::RightInfix,
            Kind::Operator => match binding.fixity {
                _ if binding.after == 0 => Role::Prefix,
                _ if operand_due && (binding.prefix > 0 || self.grammar.operator_calls) => {
                    Role::Prefix
                }
                Fixity::Left => Role::Infix,
                Fixity::Right => Role::RightInfix,
                Fixity::Postfix => Role::Postfix,
            },
        }
    }

    fn corrected(&self, token: Lexeme, _: &str) -> Lexeme {
        match token {
            Lexeme::Read(token) if token.kind == Kind::Operator => Lexeme::Corrected(token),
            other => other,
        }
    }

    fn takes_arguments(&self, role: Role) -> bool {
        role == Role::Name || (role == Role::Prefix && self.grammar.operator_calls)
    }

    fn vocabulary(&self) -> &'static Vocabulary {
        if self.grammar.extensions.c_library { &super::C_VOCABULARY } else { &super::VOCABULARY }
    }
}
