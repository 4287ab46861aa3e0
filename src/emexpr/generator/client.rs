//! What the generator does with each thing that the parser finds.

use super::{Generator, Place};
use crate::emexpr::lexer::{self, Kind, Token};
use crate::emexpr::parser::{Client, Frame, Progress, Stopped};
use crate::emexpr::{Error, ErrorKind};
use crate::vm::Number;
use crate::vm::instruction::{Instruction, Op, Operand, Space};

impl<T: Number, C> Client for Generator<'_, T, C> {
    type Place = Place;

    #[inline]
    fn next(&mut self) -> Token {
        let (bytes, mut start) = (self.text.as_bytes(), self.place.range().end);
        while let Some(b' ' | b'\t'..=b'\r') = bytes.get(start) {
            start += 1;
        }
        let rest = self.text.get(start..).unwrap_or_default();
        let (token, length, value) = if let [b'0'..=b'9', ..] = rest.as_bytes() {
            let (value, length) = (self.compiler.literal)(rest);
            (
                Token::new(if value.is_some() { Kind::Number } else { Kind::Invalid }),
                length.max(1),
                value,
            )
        } else {
            let (token, length) = lexer::read(rest.as_bytes(), self.compiler.grammar);
            (token, length, None)
        };
        self.place = Place::new(start, start + length.min(rest.len()));
        if token.kind == Kind::Invalid {
            let is_literal = matches!(rest.as_bytes(), [b'0'..=b'9', ..]);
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
        if self.is_conditional(self.name_at(function)) {
            let top = self.use_top();
            let jump = self.writer.jump(if count == 1 { Op::JumpUnless } else { Op::Jump });
            self.set(top, None, Operand(jump as u32));
            if count > 1 {
                self.land(top - 1);
            }
        }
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
            let index = self.compiler.find(self.name_at(target), None);
            let index = index.ok_or_else(|| self.fail(ErrorKind::UnknownVariable, target))?;
            self.writer.write(Instruction::new(Op::Store, Operand::new(Space::Variable, index)));
        }
        Ok(())
    }
}
