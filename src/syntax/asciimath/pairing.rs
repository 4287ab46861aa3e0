//! A linear pass between the lexer and the grammar, which adjusts the tokens so that any text parses.
//!
//! It pairs brackets and bars, counts the operands that commands and scripts still need, and
//! decides whether a function takes the next item as its argument.

use super::diagnostics;
use super::lexer::{Lexeme, Lexer};
use super::symbols::Role;
use crate::diagnostic::{Report, Span};
use crate::ir::Class;
use crate::options::Options;
use crate::syntax::{Spanned, spanned, too_deep};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    Symbol(Lexeme),
    Open(Lexeme),
    Close(Lexeme),
    Function(Lexeme),
    Unary(Lexeme),
    Binary(Lexeme),
    Slash(Lexeme),
    Subscript(Lexeme),
    Superscript(Lexeme),
    MatrixOpen(Lexeme),
    MatrixClose(Lexeme),
    NextCell,
    NextRow,
    AppliedTo,
    Missing,
}

/// Returns the tokens for the grammar, or `None` if the text nests too deeply.
pub(super) fn tokens(
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<Spanned<Token>>> {
    let mut pairing = Pairing {
        text,
        options,
        report,
        tokens: Vec::with_capacity(text.len().min(4096)),
        level: Level::default(),
        outer: Vec::new(),
        signs_operand: false,
    };
    let mut lexer = Lexer::new(text, options);
    let mut waiting: Option<Lexeme> = None;
    loop {
        // Stay one lexeme ahead, since a lexeme's role depends on the next one.
        let next = lexer.next();
        let Some(lexeme) = std::mem::replace(&mut waiting, next) else {
            match next {
                Some(_) => continue,
                None => break,
            }
        };
        if matches!(lexeme.role(), Role::Open)
            && pairing.awaits_bar()
            && lexeme.span.of(text) == "|:"
        {
            pairing.close(lexer.only_bar(lexeme));
            (waiting, pairing.signs_operand) = (None, false);
            continue;
        }
        pairing.push(lexeme, next.as_ref());
        if pairing.level.depth + pairing.level.chain > options.max_depth {
            too_deep(lexeme.span, options.max_depth, pairing.report);
            return None;
        }
    }
    while pairing.level.opener.is_some() {
        pairing.abandon_level();
    }
    pairing.supply_missing();
    Some(pairing.tokens)
}

/// The state of one row: the whole formula, or the inside of a bracket or a bar.
#[derive(Default)]
struct Level {
    opener: Option<Lexeme>,
    /// True if a closing bracket here has an open bracket to close. `in_matrix` says the same of a
    /// matrix.
    in_brackets: bool,
    in_matrix: bool,
    /// How many operands are still needed. `asker` is the operator or command that last required one.
    needed: usize,
    asker: Span,
    /// The role of the current item's first lexeme, or `None` at the start of the row.
    head: Option<Role>,
    head_is_bare: bool,
    scripted: bool,
    in_denominator: bool,
    /// True if the current item is a denominator or a function's argument, and so is not an operator.
    is_operand: bool,
    depth: usize,
    /// How many commands and scripts are nested in the current item.
    chain: usize,
}

struct Pairing<'a> {
    text: &'a str,
    options: &'a Options,
    report: &'a mut Report,
    tokens: Vec<Spanned<Token>>,
    level: Level,
    outer: Vec<Level>,
    /// True if the last token was `/`, `_`, `^` or a minus after one of them. A minus here is then
    /// part of the operand.
    signs_operand: bool,
}

impl Pairing<'_> {
    #[inline]
    fn push(&mut self, lexeme: Lexeme, next: Option<&Lexeme>) {
        let may_sign = std::mem::take(&mut self.signs_operand);
        match lexeme.role() {
            Role::Open => self.open(Token::Open(lexeme), lexeme),
            Role::MatrixOpen => self.open(Token::MatrixOpen(lexeme), lexeme),
            Role::Close if self.level.in_brackets => {
                self.abandon_up_to(Role::Open);
                self.close(lexeme);
            }
            Role::MatrixClose if self.level.in_matrix => {
                self.abandon_up_to(Role::MatrixOpen);
                self.close(lexeme);
            }
            Role::NextCell | Role::NextRow if self.level.in_matrix => {
                self.abandon_up_to(Role::MatrixOpen);
                self.supply_missing();
                (self.level.needed, self.level.head, self.level.chain) = (0, None, 0);
                self.level.in_denominator = false;
                let token =
                    if lexeme.role() == Role::NextRow { Token::NextRow } else { Token::NextCell };
                self.tokens.push(spanned(token, lexeme.span));
            }
            Role::Close | Role::MatrixClose | Role::NextCell | Role::NextRow | Role::Unknown => {
                diagnostics::stray(self.report, self.text, lexeme);
                self.operand(Token::Symbol(lexeme), lexeme, 0);
            }
            Role::Bar => self.bar(lexeme, next),
            Role::Slash => self.infix(Token::Slash(lexeme), lexeme),
            Role::Subscript => self.infix(Token::Subscript(lexeme), lexeme),
            Role::Superscript => self.infix(Token::Superscript(lexeme), lexeme),
            Role::Unary(_) => self.operand(Token::Unary(lexeme), lexeme, 1),
            Role::Binary(_) => self.operand(Token::Binary(lexeme), lexeme, 2),
            Role::Function if !next.is_some_and(|next| self.stops_function(next)) => {
                self.operand(Token::Function(lexeme), lexeme, 1);
            }
            Role::LetterFunction if next.is_some_and(|next| self.is_round_opener(next)) => {
                self.operand(Token::Function(lexeme), lexeme, 1);
            }
            Role::Atom(Class::Binary) if may_sign && self.is_sign(&lexeme, next) => {
                self.operand(Token::Function(lexeme), lexeme, 1);
                self.signs_operand = true;
            }
            _ => self.operand(Token::Symbol(lexeme), lexeme, 0),
        }
    }

    /// Adds a token that starts an operand, and that itself needs `arguments` further operands.
    #[cfg_attr(not(any(debug_assertions, optimise_for_size)), inline(always))]
    fn operand(&mut self, token: Token, lexeme: Lexeme, arguments: usize) {
        let level = &mut self.level;
        let starts_item = level.needed == 0 || std::mem::take(&mut level.in_denominator);
        if starts_item {
            let applied = level.needed == 0
                && level.scripted
                && level.head_is_bare
                && match level.head {
                    Some(Role::Function) => {
                        !matches!(token, Token::Symbol(_) if lexeme.role() == Role::Bar)
                    }
                    Some(Role::LetterFunction) => lexeme.role() == Role::Open,
                    _ => false,
                };
            if applied {
                self.tokens.push(spanned(Token::AppliedTo, Span::at(lexeme.span.start())));
            } else {
                level.chain = 0;
            }
            (level.head, level.head_is_bare) = (Some(lexeme.role()), arguments == 0);
            (level.scripted, level.is_operand) = (false, applied || level.needed > 0);
        }
        level.needed = level.needed.saturating_sub(1) + arguments;
        if arguments > 0 {
            level.asker = lexeme.span;
            level.chain += 1;
        }
        self.tokens.push(spanned(token, lexeme.span));
    }

    #[inline]
    fn infix(&mut self, token: Token, lexeme: Lexeme) {
        if self.level.head.is_none() || self.level.needed > 0 {
            diagnostics::nothing_before(self.report, self.text, lexeme.span);
            return self.operand(Token::Symbol(lexeme), lexeme, 0);
        }
        if lexeme.role() == Role::Slash {
            self.level.in_denominator = true;
        } else {
            self.level.scripted = true;
            self.level.chain += 1;
        }
        (self.level.needed, self.level.asker) = (1, lexeme.span);
        self.signs_operand = true;
        self.tokens.push(spanned(token, lexeme.span));
    }

    /// Adds a bar. It opens a pair where an operand is expected, and otherwise closes the innermost
    /// bar if it can.
    fn bar(&mut self, lexeme: Lexeme, next: Option<&Lexeme>) {
        let can_open = next.is_some_and(|next| {
            next.role() != Role::Close && (next.role() == Role::Bar || !self.stops_function(next))
        });
        let Level { head, head_is_bare, scripted, is_operand, .. } = self.level;
        let after_operator = match head {
            None => true,
            Some(Role::Function) => head_is_bare && (scripted || !is_operand),
            Some(Role::Atom(class) | Role::Limits(class)) => {
                !is_operand && class.precedes_operand()
            }
            _ => false,
        };
        if self.is_inside(Role::Bar) && self.level.needed == 0 && !(after_operator && can_open) {
            self.close(lexeme);
        } else if can_open {
            self.open(Token::Open(lexeme), lexeme);
        } else {
            self.operand(Token::Symbol(lexeme), lexeme, 0);
        }
    }

    /// Returns true if an open bar holds a complete operand, so that the next bar closes it.
    fn awaits_bar(&self) -> bool {
        let Level { needed, head, scripted, head_is_bare, .. } = self.level;
        let takes_argument =
            scripted && head_is_bare && matches!(head, Some(Role::Function | Role::LetterFunction));
        self.is_inside(Role::Bar) && needed == 0 && head.is_some() && !takes_argument
    }

    fn is_inside(&self, opener: Role) -> bool {
        self.level.opener.is_some_and(|lexeme| lexeme.role() == opener)
    }

    fn open(&mut self, token: Token, lexeme: Lexeme) {
        self.operand(token, lexeme, 0);
        let Level { in_brackets, in_matrix, depth, chain, .. } = self.level;
        let inner = Level {
            opener: Some(lexeme),
            in_brackets: lexeme.role() == Role::Open || (lexeme.role() == Role::Bar && in_brackets),
            in_matrix: in_matrix || lexeme.role() == Role::MatrixOpen,
            depth: depth + chain + 1,
            ..Level::default()
        };
        self.outer.push(std::mem::replace(&mut self.level, inner));
    }

    fn close(&mut self, closer: Lexeme) {
        self.supply_missing();
        let token =
            if self.is_inside(Role::MatrixOpen) { Token::MatrixClose } else { Token::Close };
        self.level = self.outer.pop().unwrap_or_default();
        self.tokens.push(spanned(token(closer), closer.span));
    }

    fn abandon_up_to(&mut self, opener: Role) {
        while !self.is_inside(opener) {
            self.abandon_level();
        }
    }

    /// Ends a row whose closing bracket is missing. A lone bar gets no warning, since `P(A|B)` is
    /// correct.
    fn abandon_level(&mut self) {
        let end = self.end();
        if let Some(opener) = self.level.opener.filter(|opener| opener.role() != Role::Bar) {
            diagnostics::unclosed(self.report, self.text, opener.span, end);
        }
        self.close(Lexeme::absent(end));
    }

    fn supply_missing(&mut self) {
        if self.level.needed > 0 {
            diagnostics::nothing_after(self.report, self.text, self.level.asker);
            let missing = spanned(Token::Missing, self.level.asker);
            self.tokens.extend(std::iter::repeat_n(missing, self.level.needed));
        }
    }

    fn end(&self) -> usize {
        self.tokens.last().map_or(0, |&(_, _, end)| end as usize)
    }

    fn stops_function(&self, next: &Lexeme) -> bool {
        matches!(next.role(), Role::Slash | Role::Subscript | Role::Superscript | Role::Bar)
            || next.role() != Role::Atom(Class::Number)
                && next.span.of(self.text).chars().eq([self.options.separator])
    }

    fn is_round_opener(&self, next: &Lexeme) -> bool {
        next.role() == Role::Open && next.span.of(self.text).starts_with('(')
    }

    /// Returns true for a minus that is the sign of its operand, as in `x^-1` but not in `x^- + 1`.
    fn is_sign(&self, lexeme: &Lexeme, next: Option<&Lexeme>) -> bool {
        lexeme.glyph(self.text) == "−"
            && !self.text[lexeme.span.end()..].starts_with(' ')
            && next.is_some_and(|next| next.role() != Role::Close && !self.stops_function(next))
    }
}
