//! Repairs the token stream. It tracks whether an operand or an operator is expected, and which
//! brackets are open.

use super::{Bracket, Lexicon, Role, bad_tokens, bare_argument, diagnostics, skip_space};
use crate::diagnostic::{Report, Span};
use crate::syntax::{Spanned, spanned, too_deep};

pub(super) struct Repair<'a, L: Lexicon> {
    lexicon: &'a L,
    text: &'a str,
    report: &'a mut Report,
    tokens: Vec<Spanned<L::Token>>,
    brackets: Vec<Bracket>,
    previous: Option<(Role, Span)>,
    pub(super) operand_due: bool,
    /// True just after a mistake, so that a missing operand or operator next to it is not reported
    /// as another.
    after_mistake: bool,
    has_statement: bool,
    depth: usize,
    max_depth: usize,
}

impl<'a, L: Lexicon> Repair<'a, L> {
    pub(super) fn new(
        lexicon: &'a L,
        text: &'a str,
        max_depth: usize,
        report: &'a mut Report,
    ) -> Self {
        Self {
            lexicon,
            text,
            report,
            tokens: Vec::with_capacity(text.len().min(4096) + 1),
            brackets: Vec::new(),
            previous: None,
            operand_due: true,
            after_mistake: false,
            has_statement: false,
            depth: 0,
            max_depth,
        }
    }

    /// Adds a token, with any repairs that it needs. Returns `None` if the formula nests too deeply.
    #[cfg_attr(not(any(debug_assertions, optimise_for_size)), inline(always))]
    pub(super) fn push(&mut self, token: L::Token, span: Span) -> Option<()> {
        let role = self.lexicon.role(token, self.operand_due);
        let previous_role = self.previous.map(|(role, _)| role);
        match role {
            Role::Open => {
                let holds_arguments =
                    previous_role.is_some_and(|role| self.lexicon.takes_arguments(role));
                if !holds_arguments {
                    self.start_operand(token, role, span);
                }
                self.depth += 1;
                self.brackets.push(Bracket { opener: span, holds_arguments, depth: self.depth });
            }
            Role::Prefix => {
                self.start_operand(token, role, span);
                self.depth += 1;
            }
            Role::Number | Role::Name | Role::Operand => self.start_operand(token, role, span),
            Role::Close => {
                let Some(bracket) = self.brackets.pop() else {
                    diagnostics::unopened(self.report, self.text, span);
                    self.after_mistake = true;
                    return Some(());
                };
                if !(bracket.holds_arguments && previous_role == Some(Role::Open)) {
                    self.end_operand(Some((role, span)));
                }
                self.depth = bracket.depth - 1;
            }
            Role::Comma if !self.brackets.last().is_some_and(|open| open.holds_arguments) => {
                diagnostics::misplaced_comma(self.report, self.text, span);
                self.after_mistake = true;
                self.end_operand(None);
                self.accept(L::JUXTAPOSED, Role::Infix, span);
                self.after_mistake = true;
                return Some(());
            }
            Role::Comma | Role::Infix => {
                self.end_operand(Some((role, span)));
                self.depth = self.brackets.last().map_or(0, |bracket| bracket.depth);
            }
            Role::Separator => {
                self.end_statement();
                self.accept(token, role, span);
                self.previous = None;
                return Some(());
            }
            Role::RightInfix => {
                self.end_operand(Some((role, span)));
                self.depth += 1;
            }
            // Report the missing operand before a postfix operator once, whatever follows.
            Role::Postfix if self.operand_due => {
                self.end_operand(Some((role, span)));
                self.accept(token, role, span);
                self.after_mistake = true;
                return Some(());
            }
            Role::Postfix => {}
        }
        if self.depth > self.max_depth {
            too_deep(span, self.max_depth, self.report);
            return None;
        }
        self.accept(token, role, span);
        Some(())
    }

    #[inline]
    fn accept(&mut self, token: L::Token, role: Role, span: Span) {
        self.tokens.push(spanned(token, span));
        self.previous = Some((role, span));
        self.after_mistake = false;
        self.operand_due = role > Role::Postfix;
    }

    #[inline]
    fn start_operand(&mut self, token: L::Token, role: Role, span: Span) {
        if let Some(previous) = self.previous.filter(|_| !self.operand_due) {
            let multiplies =
                self.tokens.last().is_some_and(|last| self.lexicon.multiplies(last.1, token));
            self.juxtapose(previous, (role, span), multiplies);
        }
    }

    fn juxtapose(&mut self, left: (Role, Span), right: (Role, Span), multiplies: bool) {
        let (vocabulary, name) = (self.lexicon.vocabulary(), left.1.of(self.text));
        // `sec√2` stays a product, since `sec` may be the user's variable.
        let is_function =
            || vocabulary.is_function(name) || (!multiplies && vocabulary.is_reciprocal(name));
        if left.0 == Role::Name && is_function() {
            if !self.after_mistake {
                bare_argument::report(
                    self.lexicon,
                    self.text,
                    left.1,
                    right.1.start(),
                    self.report,
                );
            }
            self.tokens.pop();
            self.tokens.push(spanned(L::MISSING, left.1));
        } else if !self.after_mistake && !multiplies {
            diagnostics::missing_operator(self.report, self.text, left, right);
        }
        self.tokens.push(spanned(L::JUXTAPOSED, Span::at(right.1.start())));
        self.depth = self.brackets.last().map_or(0, |bracket| bracket.depth);
    }

    /// Ensures that an operand comes before `next`, by reporting an error and inserting a
    /// placeholder if needed.
    #[inline]
    fn end_operand(&mut self, next: Option<(Role, Span)>) {
        if !self.operand_due {
            return;
        }
        if !self.after_mistake {
            diagnostics::missing_operand(self.report, self.text, self.previous, next);
        }
        let end = self.tokens.last().map_or(0, |&(_, _, end)| end as usize);
        self.tokens.push(spanned(L::MISSING, Span::at(end)));
    }

    /// Reports text that the lexer could not read, and continues with what was probably meant.
    /// Returns the offset at which the bad token ends.
    #[cold]
    pub(super) fn push_bad_token(&mut self, start: usize) -> Option<usize> {
        let innermost = self.brackets.last();
        let bad = bad_tokens::report(self.lexicon, self.text, start, innermost, self.report)?;
        self.after_mistake |= bad.meant.is_none();
        let meant = bad.meant.unwrap_or_default();
        let meant = L::FOREIGN
            .iter()
            .find(|(foreign, _)| *foreign == meant)
            .map_or(&*meant, |(_, own)| own);
        let mut at = skip_space::<L>(meant, 0);
        while let Some((token, length)) = self.lexicon.read(&meant[at..]) {
            // An operand becomes a placeholder, since the builder would read its misspelled text
            // from the source.
            let token = self.lexicon.corrected(token, &meant[at..at + length]);
            let is_operand =
                matches!(self.lexicon.role(token, true), Role::Number | Role::Name | Role::Operand);
            self.after_mistake = true;
            self.push(if is_operand { L::MISSING } else { token }, bad.span)?;
            self.after_mistake = is_operand;
            at = skip_space::<L>(meant, at + length);
        }
        Some(bad.span.end())
    }

    fn end_statement(&mut self) {
        let Some((last_role, last)) = self.previous else { return };
        // A trailing `(` is reported only as unclosed, and not also as missing an operand.
        self.after_mistake |= last_role == Role::Open;
        self.end_operand(None);
        for bracket in self.brackets.drain(..) {
            diagnostics::unclosed(self.report, self.text, bracket.opener, last.end());
            self.tokens.push(spanned(L::CLOSE, Span::at(last.end())));
        }
        (self.depth, self.has_statement) = (0, true);
    }

    pub(super) fn finish(mut self) -> Option<Vec<Spanned<L::Token>>> {
        self.end_statement();
        if !self.has_statement && !self.report.has_errors() {
            diagnostics::empty(self.report);
        }
        self.has_statement.then_some(self.tokens)
    }
}
