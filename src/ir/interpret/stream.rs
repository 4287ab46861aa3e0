//! Collects the tokens of notation. It tracks whether an operand is expected and which brackets are
//! open, so that it can insert implicit multiplication and function application, and report what is
//! missing.

use super::diagnostics::Diagnostics;
use crate::diagnostic::Span;
use crate::ir::precedence::Operator;
use crate::ir::{Class, Level, Meaning, Text, Tree};
use crate::operation::Operation;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    Number((Text, Span)),
    Name((Text, Span)),
    Function((Text, Span)),
    Series((Operation, Text, Span)),
    Open((Form, Span)),
    Arguments,
    Close(Span),
    Comma,
    AppliedTo,
    Power,
    Base,
    Postfix((Operation, Span)),
    Product(Operation),
    Sign((Operation, Span)),
    Relation(Operation),
    Not(Span),
    And,
    Or,
}

impl Token {
    /// Returns the token for an operator, or `None` if the grammar has no tier for its level.
    pub(super) fn of(operator: &Operator, span: Span) -> Option<Self> {
        Some(match operator.level {
            Level::Or => Self::Or,
            Level::And => Self::And,
            Level::Not => Self::Not(span),
            Level::Comparison => Self::Relation(operator.operation),
            Level::Sum => Self::Sign((operator.operation, span)),
            Level::Product => Self::Product(operator.operation),
            Level::Compound => Self::Postfix((operator.operation, span)),
            Level::Loosest | Level::Bitwise | Level::Signed | Level::Atom => return None,
        })
    }
}

/// What a bracketed list stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Brackets,
    Invisible,
    Absolute,
    Floor,
    Ceiling,
    Fraction,
    Radical,
    Cases,
    /// One case: a value and then its condition, which the default case omits.
    Case,
    /// A script, or the bounds of a sum.
    Script,
    Arguments,
}

impl Form {
    /// Returns the form that a bracket opens, and the bracket that closes it.
    pub(super) fn opened_by(opener: char) -> Option<(Self, char)> {
        Some(match opener {
            '(' => (Self::Brackets, ')'),
            '[' => (Self::Brackets, ']'),
            '{' => (Self::Brackets, '}'),
            '|' | '‖' => (Self::Absolute, opener),
            '⌊' => (Self::Floor, '⌋'),
            '⌈' => (Self::Ceiling, '⌉'),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    OperandDue,
    AfterOperand,
    AfterFunction,
    /// In a case, after the value: a condition may follow.
    AfterValue,
}

struct Open {
    form: Form,
    span: Span,
    /// The expected closing bracket, if the opening bracket was a lone atom instead of part of a
    /// fence.
    closer: Option<char>,
    /// The state to continue in once this is closed.
    then: State,
}

pub(super) struct Stream<'a, 'b> {
    pub diagnostics: &'a mut Diagnostics<'b>,
    is_function: &'a dyn Fn(&str) -> bool,
    tree: Tree<Meaning>,
    tokens: Vec<Token>,
    open: Vec<Open>,
    state: State,
    last: Span,
}

impl<'a, 'b> Stream<'a, 'b> {
    pub(super) fn new(
        tree: Tree<Meaning>,
        is_function: &'a dyn Fn(&str) -> bool,
        diagnostics: &'a mut Diagnostics<'b>,
        whole: Span,
    ) -> Self {
        let (tokens, open, last) = (Vec::new(), Vec::new(), Span::at(whole.end()));
        Self { diagnostics, is_function, tree, tokens, open, state: State::OperandDue, last }
    }

    pub(super) fn finish(mut self) -> Option<(Vec<Token>, Tree<Meaning>)> {
        self.end_part();
        (!self.diagnostics.has_error).then_some((self.tokens, self.tree))
    }

    /// Reports something that has no value, and continues as if it were an operand.
    pub(super) fn reject(&mut self, report: impl FnOnce(&mut Diagnostics<'b>)) {
        report(self.diagnostics);
        self.state = State::AfterOperand;
    }

    fn push(&mut self, token: Token, span: Span, state: State) {
        self.tokens.push(token);
        (self.last, self.state) = (span, state);
    }

    fn operand(&mut self, token: Token, span: Span, state: State) {
        match self.state {
            State::OperandDue => {}
            State::AfterOperand => self.tokens.push(Token::Product(Operation::Juxtapose)),
            State::AfterFunction => self.tokens.push(Token::AppliedTo),
            State::AfterValue => self.tokens.push(Token::Comma),
        }
        self.push(token, span, state);
    }

    pub(super) fn number(&mut self, spelling: &str, span: Span) {
        self.diagnostics.check_number(span);
        let spelling = self.tree.intern(spelling);
        self.operand(Token::Number((spelling, span)), span, State::AfterOperand);
    }

    pub(super) fn name(&mut self, name: &str, span: Span) {
        let name = self.tree.intern(name);
        self.operand(Token::Name((name, span)), span, State::AfterOperand);
    }

    pub(super) fn function(&mut self, name: &str, span: Span) {
        let name = self.tree.intern(name);
        self.operand(Token::Function((name, span)), span, State::AfterFunction);
    }

    /// Appends a subscript to the preceding name. Returns false if there is no name and no error
    /// has been reported yet.
    pub(super) fn extend_name(&mut self, index: &str, span: Span) -> bool {
        let Some(Token::Name((name, name_span))) = self.tokens.last_mut() else {
            return self.diagnostics.has_error;
        };
        (*name, *name_span) =
            (self.tree.with_suffix(*name, &format!("_{index}")), name_span.to(span));
        true
    }

    pub(super) fn is_after_name(&self) -> bool {
        matches!(self.tokens.last(), Some(Token::Name(_)))
    }

    pub(super) fn is_after_logarithm(&self) -> bool {
        matches!(self.tokens.last(), Some(&Token::Function((name, _))) if self.tree.text(name).eq_ignore_ascii_case("log"))
    }

    pub(super) fn operator(&mut self, token: Token, span: Span) {
        match (token, self.state) {
            (Token::Sign(_), State::AfterOperand) => {}
            (Token::Sign(_) | Token::Not(_), _) => {
                return self.operand(token, span, State::OperandDue);
            }
            (_, State::AfterOperand) => {}
            _ => self.diagnostics.missing_value(span),
        }
        let state = if matches!(token, Token::Postfix(_)) {
            State::AfterOperand
        } else {
            State::OperandDue
        };
        self.push(token, span, state);
    }

    /// Opens a script, which [`close`](Self::close) ends.
    pub(super) fn script(&mut self, sign: Token, span: Span) {
        if !matches!(self.state, State::AfterOperand | State::AfterFunction) {
            self.diagnostics.missing_value(span);
        }
        self.tokens.push(sign);
        self.begin_script(span, self.state);
    }

    /// Starts a sum or a product and opens its bounds, which [`close`](Self::close) ends.
    pub(super) fn series(&mut self, operation: Operation, index: &str, span: Span) {
        let index = self.tree.intern(index);
        self.operand(Token::Series((operation, index, span)), span, State::OperandDue);
        self.begin_script(span, State::OperandDue);
    }

    fn begin_script(&mut self, span: Span, then: State) {
        self.open.push(Open { form: Form::Script, span, closer: None, then });
        self.push(Token::Open((Form::Script, span)), span, State::OperandDue);
    }

    pub(super) fn open(&mut self, mut form: Form, span: Span) {
        if let (Form::Brackets, State::AfterOperand, Some(last)) =
            (form, self.state, self.tokens.last_mut())
            && let Token::Name(name) = *last
            && (self.is_function)(self.tree.text(name.0))
        {
            (*last, self.state) = (Token::Function(name), State::AfterFunction);
        }
        if form == Form::Brackets && self.state == State::AfterFunction {
            form = Form::Arguments;
            self.push(Token::Arguments, span, State::OperandDue);
        } else {
            self.operand(Token::Open((form, span)), span, State::OperandDue);
        }
        self.open.push(Open { form, span, closer: None, then: State::AfterOperand });
    }

    /// Ends the contents of the innermost structure, or the whole formula, and reports what is
    /// incomplete.
    fn end_part(&mut self) {
        while let Some(unclosed) = self.open.pop_if(|open| open.closer.is_some()) {
            self.diagnostics.unclosed(unclosed.span);
        }
        if matches!(self.state, State::OperandDue | State::AfterFunction) {
            self.diagnostics.missing_value(self.last);
        }
    }

    pub(super) fn next_part(&mut self) {
        self.end_part();
        self.push(Token::Comma, self.last, State::OperandDue);
    }

    pub(super) fn close(&mut self, span: Span) {
        self.end_part();
        let then = self.open.pop().map_or(State::AfterOperand, |open| open.then);
        self.push(Token::Close(span), span, then);
    }

    /// Handles a bracket or bar that is not part of a fence. A bar opens where an operand is
    /// expected, and otherwise closes the innermost bar if it can.
    pub(super) fn lone_bracket(&mut self, glyph: &str, span: Span) {
        let bracket = glyph.chars().next().unwrap_or_default();
        let closes = self.open.last().is_some_and(|open| open.closer == Some(bracket));
        match (Form::opened_by(bracket), self.open.last_mut()) {
            (opens, Some(innermost))
                if closes && (opens.is_none() || self.state == State::AfterOperand) =>
            {
                innermost.closer = None;
                self.close(span);
            }
            (Some((form, closer)), _) => {
                self.open(form, span);
                if let Some(opened) = self.open.last_mut() {
                    opened.closer = Some(closer);
                }
            }
            _ if matches!(bracket, '⟨' | '⟩') => {
                self.reject(|diagnostics| diagnostics.no_such_sign(span, glyph))
            }
            (_, Some(&mut Open { span: opener, closer: Some(wanted @ (')' | ']')), .. })) => {
                self.diagnostics.wrong_closer(opener, span, wanted)
            }
            _ => self.diagnostics.unopened(span),
        }
    }

    pub(super) fn comma(&mut self, glyph: &str, span: Span) {
        match self.open.last().map(|open| (open.form, open.span)) {
            Some((Form::Arguments, _)) => self.operator(Token::Comma, span),
            Some((Form::Case, _)) => self.expect_condition(),
            Some((Form::Brackets, opener)) if self.diagnostics.unknown_function(opener) => {
                self.reject(|_| {})
            }
            _ => self.reject(|diagnostics| diagnostics.no_such_sign(span, glyph)),
        }
    }

    pub(super) fn expect_condition(&mut self) {
        if self.state == State::AfterOperand {
            self.state = State::AfterValue;
        }
    }

    /// Returns true for a word such as `if` or `otherwise` inside a case, which only separates the
    /// value from the condition.
    pub(super) fn takes_as_case_word(&mut self, class: Class, word: &str) -> bool {
        let joins = matches!(class, Class::Word | Class::Text)
            && matches!(word, "if" | "for" | "when" | "otherwise" | "else")
            && self.open.last().is_some_and(|open| open.form == Form::Case);
        if joins {
            self.expect_condition();
        }
        joins
    }
}
