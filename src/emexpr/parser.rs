//! The Pratt parser: one loop over tokens, with its pending operators on a stack that the client
//! keeps.
//!
//! It tells the client what it finds in postfix order. On a device the client writes code; on the
//! host it builds the IR.

use super::lexer::{Kind, Token};
use super::{ErrorKind, Fixity, Grammar};

/// Signals that parsing failed. The client stores the error, since returning it would take more
/// code.
pub(crate) struct Stopped;

pub(crate) type Progress<T = ()> = Result<T, Stopped>;

pub(crate) trait Client {
    /// The position of a token in the text.
    type Place: Copy;

    /// Whether the table may have extensions. If not, their code is left out.
    const EXTENDED: bool;

    /// Reads the next token. If it is a number, the client also pushes it onto its stack of values.
    fn next(&mut self) -> Token;

    /// Returns the position of the last token.
    fn place(&self) -> Self::Place;

    fn fail(&mut self, kind: ErrorKind, place: Self::Place) -> Stopped;

    fn push_frame(&mut self, frame: Frame<Self::Place>) -> Progress;

    fn top_frame(&mut self) -> Option<&mut Frame<Self::Place>>;

    fn pop_frame(&mut self);

    /// Pushes the value of a variable, or of a function with no arguments.
    fn name(&mut self, name: Self::Place) -> Progress;

    /// Reports that `count` arguments of a function are on the stack, and that another follows.
    /// With extensions, it is also called between the operands of an operator.
    fn comma(&mut self, _function: Self::Place, _count: u32) {}

    /// Reports that the top value was in brackets, which began at or just after `opener`.
    fn group(&mut self, _opener: Self::Place, _closer: Self::Place) {}

    /// Returns the position of the operator in a compound assignment, such as the `+` of `+=`.
    fn without_equals(sign: Self::Place) -> Self::Place;

    /// Returns the position of a whole call, given those of its name and its closing bracket.
    fn call(function: Self::Place, _closer: Self::Place) -> Self::Place {
        function
    }

    /// Replaces the top values by a function's or an operator's result.
    fn apply(&mut self, function: Self::Place, count: u32) -> Progress;

    /// Ends a statement whose value is on top, and assigns it to `target` if given. It clears the
    /// frames.
    fn statement(&mut self, target: Option<Self::Place>) -> Progress;
}

/// An operator or a bracket that waits for the end of its last operand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame<P> {
    place: P,
    /// The number of operands so far, including the one being read.
    count: u32,
    /// The operator's precedence, or zero for an open bracket.
    precedence: u16,
    /// The kind of token that started this frame.
    head: Kind,
    /// The precedence of the starting token as a prefix operator.
    prefix: u8,
}

impl<P> Frame<P> {
    pub(crate) const fn new(place: P, head: Token) -> Self {
        let prefix = head.binding.prefix;
        Self { place, count: 1, precedence: prefix as u16, head: head.kind, prefix }
    }
}

/// The precedence of a frame that has all its operands, and is applied at the next token.
const COMPLETE: u16 = u16::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    StatementDue,
    OperandDue,
    /// A call's bracket has just opened.
    ArgumentsDue,
    /// The top frame is a name or an operator, and the next token says whether it is called.
    Holding,
    /// Like `Holding`, but at the start of a statement, where a name may be assigned.
    HoldingFirst,
    AfterOperand,
}

/// Parses all of the client's tokens. An empty text is accepted, so the client must reject it.
pub(crate) fn parse<C: Client>(grammar: &Grammar<'_>, client: &mut C) -> Progress {
    let mut state = State::StatementDue;
    loop {
        let token = client.next();
        if token.kind == Kind::Invalid {
            return Err(Stopped);
        }
        state = step(grammar, client, state, token)?;
        if token.kind == Kind::End {
            return Ok(());
        }
    }
}

#[inline]
fn step<C: Client>(
    grammar: &Grammar<'_>,
    client: &mut C,
    mut state: State,
    token: Token,
) -> Progress<State> {
    if let (State::Holding | State::HoldingFirst, Some(held)) = (state, client.top_frame()) {
        let (is_name, place) = (held.head == Kind::Name, held.place);
        if token.kind == Kind::Open && (is_name || grammar.operator_calls) {
            held.precedence = 0;
            return Ok(State::ArgumentsDue);
        } else if is_name
            && (token.kind == Kind::Assign || (C::EXTENDED && token.kind == Kind::Compound))
            && state == State::HoldingFirst
            && grammar.assignment
        {
            held.head = Kind::Assign;
            if C::EXTENDED && token.kind == Kind::Compound {
                client.name(place)?;
                let operator = C::without_equals(client.place());
                client.comma(operator, 1);
                client.push_frame(Frame {
                    count: 2,
                    ..Frame::new(operator, Token::new(Kind::Assign))
                })?;
            }
            return Ok(State::OperandDue);
        } else if is_name {
            client.pop_frame();
            client.name(place)?;
            state = State::AfterOperand;
        } else if held.precedence == 0 {
            return Err(client.fail(ErrorKind::MissingOperand, place));
        }
    }

    let mut frame = Frame::new(client.place(), token);
    let next = match (state, token.kind) {
        (State::AfterOperand, _) | (State::ArgumentsDue, Kind::Close) => {
            let (precedence, fixity) = match token.kind {
                Kind::Name => (grammar.postfix_functions, Fixity::Postfix),
                Kind::Close | Kind::Comma | Kind::Semicolon | Kind::End => (1, Fixity::Left),
                Kind::Colon if C::EXTENDED => (1, Fixity::Left),
                Kind::Question if C::EXTENDED => (grammar.extensions.conditional, Fixity::Right),
                _ => (token.binding.after, token.binding.fixity),
            };
            if precedence == 0 {
                let error = if token.kind == Kind::Assign
                    || (C::EXTENDED && token.kind == Kind::Compound)
                {
                    ErrorKind::Assignment
                } else {
                    ErrorKind::MissingOperator
                };
                return Err(client.fail(error, frame.place));
            }
            reduce(client, u16::from(precedence) + u16::from(fixity == Fixity::Right))?;
            if C::EXTENDED && token.kind == Kind::Question {
                // Until its `:` is read, a `?` acts as an open bracket.
                frame.prefix = precedence;
                client.comma(frame.place, 1);
                State::OperandDue
            } else if !matches!(token.kind, Kind::Name | Kind::Operator) {
                return delimiter(client, token.kind, state == State::AfterOperand);
            } else if fixity == Fixity::Postfix {
                frame.precedence = COMPLETE;
                State::AfterOperand
            } else {
                (frame.count, frame.precedence) = (2, precedence.into());
                if C::EXTENDED {
                    client.comma(frame.place, 1);
                }
                State::OperandDue
            }
        }
        (_, Kind::Number) => return Ok(State::AfterOperand),
        (State::StatementDue, Kind::Semicolon | Kind::End) => return Ok(state),
        (State::StatementDue, Kind::Name) => State::HoldingFirst,
        (_, Kind::Name | Kind::Operator) => State::Holding,
        (_, Kind::Open) => State::OperandDue,
        _ => return Err(client.fail(ErrorKind::MissingOperand, frame.place)),
    };
    client.push_frame(frame)?;
    Ok(next)
}

/// Applies the pending operators of at least this precedence.
#[inline]
fn reduce<C: Client>(client: &mut C, least: u16) -> Progress {
    while let Some(&mut Frame { place, count, .. }) =
        client.top_frame().filter(|top| top.precedence >= least)
    {
        client.pop_frame();
        client.apply(place, count)?;
    }
    Ok(())
}

/// Handles a comma, a closing bracket or a statement's end, after the pending operators are
/// applied.
#[inline]
fn delimiter<C: Client>(client: &mut C, kind: Kind, has_operand: bool) -> Progress<State> {
    let here = client.place();
    if C::EXTENDED
        && let Some(state) = extended_delimiter(client, kind, here)?
    {
        return Ok(state);
    }
    let top = client.top_frame();
    let target = top.as_ref().map(|top| top.place);
    let (error, place) = match (kind, top.filter(|top| top.head != Kind::Assign)) {
        (Kind::Comma, Some(call)) if call.head != Kind::Open => {
            let (function, count) = (call.place, call.count);
            call.count += 1;
            client.comma(function, count);
            return Ok(State::OperandDue);
        }
        (Kind::Close, Some(bracket)) => {
            let (opener, prefix) = (bracket.place, bracket.prefix);
            bracket.count -= u32::from(!has_operand);
            if bracket.head == Kind::Open {
                client.pop_frame();
                client.group(opener, here);
            } else if bracket.count == 1 && prefix > 0 {
                // After an operator, brackets with no comma only group: `-(x)^2` reads as `-x^2` does.
                bracket.precedence = prefix.into();
                client.group(opener, here);
            } else {
                (bracket.place, bracket.precedence) = (C::call(opener, here), COMPLETE);
            }
            return Ok(State::AfterOperand);
        }
        (Kind::Comma, _) => (ErrorKind::Comma, here),
        (Kind::Close, None) => (ErrorKind::UnopenedBracket, here),
        (_, Some(bracket)) => (ErrorKind::UnclosedBracket, bracket.place),
        (_, None) => return client.statement(target).map(|()| State::StatementDue),
    };
    Err(client.fail(error, place))
}

/// Handles the `:` of a conditional, or applies the operator of a compound assignment.
#[inline]
fn extended_delimiter<C: Client>(
    client: &mut C,
    kind: Kind,
    here: C::Place,
) -> Progress<Option<State>> {
    let top = client
        .top_frame()
        .filter(|top| top.head == Kind::Question || (top.head == Kind::Assign && top.count == 2));
    let place = top.as_ref().map_or(here, |top| top.place);
    match (kind, top) {
        (Kind::Colon, Some(top)) if top.head == Kind::Question => {
            (top.head, top.count, top.precedence) = (Kind::Operator, 3, top.prefix.into());
            client.comma(place, 2);
            Ok(Some(State::OperandDue))
        }
        (Kind::Colon, _) => Err(client.fail(ErrorKind::MissingOperator, here)),
        (_, Some(top)) if top.head == Kind::Question => {
            Err(client.fail(ErrorKind::MissingOperand, here))
        }
        (_, Some(_)) => {
            client.pop_frame();
            client.apply(place, 2).map(|()| None)
        }
        (_, None) => Ok(None),
    }
}
