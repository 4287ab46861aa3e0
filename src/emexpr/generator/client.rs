//! The generator's implementation of the parser's callbacks.

use super::{Generator, Place};
use crate::emexpr::lexer::{self, Kind, Token};
use crate::emexpr::parser::{Client, Frame, Progress, Stopped};
use crate::emexpr::table_kind::TableKind;
use crate::emexpr::{Error, ErrorKind};
use crate::vm::Number;
use crate::vm::instruction::{Instruction, Op, Operand};

impl<T: Number, C, K: TableKind> Client for Generator<'_, T, C, K> {
    type Place = Place;

    const EXTENDED: bool = K::EXTENDED;

    #[inline]
    fn next(&mut self) -> Token {
        let (bytes, mut start) = (self.text.as_bytes(), self.place.range().end);
        let grammar = self.grammar();
        loop {
            start += match bytes.get(start..) {
                Some([b' ' | b'\t'..=b'\r', ..]) => 1,
                Some(rest) if K::EXTENDED => match grammar.comment_length(rest) {
                    Some(0) => break,
                    Some(length) => length,
                    None => {
                        self.fail(ErrorKind::UnclosedBracket, Place::new(start, start + 2));
                        return Token::new(Kind::Invalid);
                    }
                },
                _ => break,
            };
        }
        let rest = self.text.get(start..).unwrap_or_default();
        let is_literal = if K::EXTENDED {
            grammar.starts_literal(rest.as_bytes())
        } else {
            matches!(rest.as_bytes(), [b'0'..=b'9', ..])
        };
        let (token, length, value) = if is_literal {
            let (value, length) = if K::EXTENDED {
                self.extended_literal(rest)
            } else {
                (self.compiler.literal)(rest)
            };
            (
                Token::new(if value.is_some() { Kind::Number } else { Kind::Invalid }),
                length.max(1),
                value,
            )
        } else {
            let (token, length) = if K::EXTENDED {
                grammar.read_extended(rest.as_bytes())
            } else {
                lexer::read(rest.as_bytes(), grammar)
            };
            (token, length, None)
        };
        self.place = Place::new(start, start + length.min(rest.len()));
        if token.kind == Kind::Invalid {
            self.fail(
                if is_literal { ErrorKind::Literal } else { ErrorKind::Character },
                self.place,
            );
        } else if value.is_some() {
            self.after_literal = true;
            if self.set_top(self.values, value).is_err() {
                return Token::new(Kind::Invalid);
            }
        }
        token
    }

    #[inline]
    fn place(&self) -> Place {
        self.place
    }

    #[cold]
    fn fail(&mut self, kind: ErrorKind, place: Place) -> Stopped {
        self.error = Error { kind, start: place.range().start, end: place.range().end };
        Stopped
    }

    #[inline]
    fn push_frame(&mut self, frame: Frame<Place>) -> Progress {
        if let Some(entry) = self.scratch.get_mut(self.frames) {
            entry.frame = frame;
        }
        self.frames += 1;
        self.claim(self.frames - 1)
    }

    #[inline]
    fn top_frame(&mut self) -> Option<&mut Frame<Place>> {
        Some(&mut self.scratch.get_mut(self.frames.wrapping_sub(1))?.frame)
    }

    #[inline]
    fn pop_frame(&mut self) {
        self.frames -= 1;
    }

    #[inline]
    fn name(&mut self, place: Place) -> Progress {
        #[cfg(not(optimise_for_size))]
        if let Some(progress) = self.plain_variable(place) {
            return progress;
        }
        self.resolve(place, 0, true)
    }

    fn comma(&mut self, function: Place, count: u32) {
        let test = match K::EXTENDED {
            true => self.lazy_test(function, count),
            false => self.is_conditional(self.name_at(function)).then_some(None),
        };
        if let Some(test) = test {
            let top = self.use_top();
            if let Some(op) = test {
                self.writer.write(Instruction { op, argument: 0 });
            }
            let jump = self.writer.jump(if count == 1 { Op::JumpUnless } else { Op::Jump });
            self.set(top, None, Operand(jump as u32));
            if count > 1 {
                self.land(top - 1);
            }
        }
    }

    fn without_equals(sign: Place) -> Place {
        Place::new(sign.range().start, sign.range().end - 1)
    }

    #[inline]
    fn apply(&mut self, function: Place, count: u32) -> Progress {
        #[cfg(not(optimise_for_size))]
        if count == 2 && self.plain_arithmetic(function).is_some() {
            return Ok(());
        }
        self.resolve(function, count as usize, false)
    }

    fn statement(&mut self, target: Option<Place>) -> Progress {
        (self.values, self.frames) = (self.use_top(), 0);
        if let Some(target) = target {
            let mut operand = self.variable(self.name_at(target));
            if K::EXTENDED && operand.is_none() && self.grammar().extensions.locals {
                operand = Some(self.add_local(target));
            }
            let operand = operand.ok_or_else(|| self.fail(ErrorKind::UnknownVariable, target))?;
            self.writer.write(Instruction::new(Op::Store, operand));
        }
        Ok(())
    }
}
