//! Error recovery for the infix languages: MEP, Tcl, EmExpr and cexpr.
//!
//! A linear pass between the lexer and the grammar reports each mistake and repairs the token
//! stream. The grammar then sees a well-formed formula, and later stages can report their own
//! errors in the same run.

mod bad_tokens;
mod bare_argument;
mod choices;
mod diagnostics;
mod frame;
mod latex;
mod modules;
mod repair;

use super::{Spanned, span};
use crate::diagnostic::{Report, Span};
use crate::ir::{LabelledToken, Vocabulary};
pub(super) use choices::{Choice, check_choices};
pub(super) use diagnostics::{unclosed, unopened};
pub(super) use modules::report_modules;
use repair::Repair;

/// A token's role. The roles that can end an operand come first, so `role > Role::Postfix` means
/// that an operand must follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub(super) enum Role {
    Number,
    /// A name. A bracket after it holds arguments.
    Name,
    /// Any other operand.
    Operand,
    Close,
    Postfix,
    Open,
    Comma,
    /// Ends a statement, which may be empty.
    Separator,
    Prefix,
    Infix,
    /// An infix operator that groups to the right, so that a chain of them nests.
    RightInfix,
}

/// A bracket that is still open.
struct Bracket {
    opener: Span,
    holds_arguments: bool,
    /// The nesting depth just inside the bracket.
    depth: usize,
}

pub(super) type Respellings = &'static [(&'static str, &'static str)];

/// What the pass needs to know of a language.
pub(super) trait Lexicon {
    type Token: Copy;

    /// Stands for an operand that is absent or already reported.
    const MISSING: Self::Token;
    /// Stands between two operands that have no operator.
    const JUXTAPOSED: Self::Token;
    const CLOSE: Self::Token;
    /// Other languages' operators, each with this language's spelling of it.
    const FOREIGN: Respellings;

    fn power(&self) -> &'static str {
        self.vocabulary().signs.power
    }

    fn blank_length(text: &str) -> usize {
        text.len() - text.trim_start().len()
    }

    /// Returns the token at the start of `text` and its length, or `None` if there is no valid token.
    fn read(&self, text: &str) -> Option<(Self::Token, usize)>;

    fn role(&self, token: Self::Token, operand_due: bool) -> Role;

    /// Reclassifies a token by its context, for a word that may be either a name or an operator.
    fn in_context(
        &self,
        token: Self::Token,
        _text: &str,
        _span: Span,
        _operand_due: bool,
    ) -> Self::Token {
        token
    }

    /// Returns true if two adjacent operands, which end and start with these tokens, are an
    /// implicit product.
    fn multiplies(&self, _left: Self::Token, _right: Self::Token) -> bool {
        false
    }

    /// Returns the token to use in place of a misspelled one. Later stages must not read its text
    /// from the source.
    fn corrected(&self, token: Self::Token, _meant: &str) -> Self::Token {
        token
    }

    /// Returns true if a bracket after a token of this role holds arguments.
    fn takes_arguments(&self, role: Role) -> bool {
        role == Role::Name
    }

    fn vocabulary(&self) -> &'static Vocabulary;
}

/// Returns the tokens, repaired into a well-formed formula, or `None` if there is nothing to parse.
pub(super) fn tokens<L: Lexicon>(
    lexicon: &L,
    text: &str,
    max_depth: usize,
    report: &mut Report,
) -> Option<Vec<Spanned<L::Token>>> {
    let (start, text) = frame::formula_within(lexicon, text, report);
    let mut repair = Repair::new(lexicon, text, max_depth, report);
    let mut at = skip_space::<L>(text, start);
    while at < text.len() {
        let end = match lexicon.read(&text[at..]) {
            Some((token, length)) => {
                let span = Span::new(at, at + length);
                repair.push(lexicon.in_context(token, text, span, repair.operand_due), span)?;
                at + length
            }
            None => repair.push_bad_token(at)?,
        };
        at = skip_space::<L>(text, end);
    }
    repair.finish()
}

pub(super) fn labelled_tokens<L: Lexicon>(
    lexicon: &L,
    text: &str,
    max_depth: usize,
    report: &mut Report,
) -> Option<Vec<LabelledToken>> {
    let label = |(start, token, end): Spanned<L::Token>| match lexicon.role(token, true) {
        Role::Number => LabelledToken::number_label(span(start, end).of(text)),
        Role::Name if text[end as usize..].trim_start().starts_with('(') => "FUNC",
        Role::Name => "NAME",
        Role::Operand => "OPERAND",
        Role::Open => LabelledToken::GROUP,
        Role::Close => LabelledToken::CLOSE,
        _ => "OP",
    };
    Some(
        tokens(lexicon, text, max_depth, report)?
            .into_iter()
            .map(|token| LabelledToken::new(label(token), token.0, token.2))
            .collect(),
    )
}

#[inline]
fn skip_space<L: Lexicon>(text: &str, at: usize) -> usize {
    match text.as_bytes().get(at) {
        Some(&byte @ b'!'..=b'~') if byte != b'\\' => at,
        None => at,
        _ => at + L::blank_length(&text[at..]),
    }
}
