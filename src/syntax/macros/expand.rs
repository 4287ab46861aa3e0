//! Expands macros, the innermost first.

use std::ops::Range;

use super::text::{Expanded, Piece};
use super::{Macro, Macros};
use crate::diagnostic::wording::{count, quote};
use crate::diagnostic::{Code, Limit, Remedy, Report, Span};
use crate::language::Language;
use crate::options::Options;
use crate::syntax::word::{Kind, Word};

/// A bracket or a command that is not complete yet. `start` is the index of its first piece.
struct Open<'a> {
    start: usize,
    /// The command that is waiting for operands, or `None` for a bracket.
    command: Option<Command<'a>>,
    /// The indices of the separators directly inside a bracket.
    separators: Vec<usize>,
}

struct Command<'a> {
    /// The macro, or `None` for a built-in command of the language.
    definition: Option<&'a Macro>,
    span: Span,
    arity: usize,
    operands: Vec<Operand>,
}

#[derive(Clone)]
struct Operand {
    pieces: Range<usize>,
    is_bracketed: bool,
    /// True if the operand may consist of several items, and so needs brackets to stay together.
    is_loose: bool,
    has_separator: bool,
}

impl Operand {
    fn plain(pieces: Range<usize>) -> Self {
        Self { pieces, is_bracketed: false, is_loose: false, has_separator: false }
    }
}

pub(super) struct Expander<'a> {
    macros: &'a Macros,
    options: &'a Options,
    report: &'a mut Report,
    pieces: Vec<Piece<'a>>,
    open: Vec<Open<'a>>,
    /// How many bytes have been copied so far. Nested macros can make this grow exponentially.
    work: usize,
    limit: usize,
}

impl<'a> Expander<'a> {
    pub(super) fn new(macros: &'a Macros, options: &'a Options, report: &'a mut Report) -> Self {
        Self { macros, options, report, pieces: Vec::new(), open: Vec::new(), work: 0, limit: 0 }
    }

    /// Returns the text with its macros expanded, or `None` if it grows past the limit.
    pub(super) fn expand(mut self, text: &'a str, words: &[Word]) -> Option<Expanded> {
        self.limit = self.options.max_expansion.saturating_add(4 * text.len());
        let mut end = 0;
        for &word in words {
            // A piece includes the white space before its word, which can affect parsing.
            let origin = Span::new(end, word.span.end());
            self.word(word, Piece { text: origin.of(text), origin, is_written: true });
            end = word.span.end();
        }
        while !self.open.is_empty() {
            self.abandon_commands();
            // The parser will warn of the bracket that is never closed.
            if let Some(Open { start, .. }) = self.open.pop() {
                self.supply_operand(Operand::plain(start..self.pieces.len()));
            }
        }
        if self.work > self.limit {
            self.report.add(Code::TooMuchExpansion, Span::new(0, text.len()), |d| {
                d.says(
                    format!(
                        "the macros expand to more than the limit of {} bytes",
                        self.options.max_expansion
                    ),
                    "too large",
                )
                .with_remedy(Remedy::RaiseLimit(Limit::Expansion))
            });
            return None;
        }
        Some(Expanded::of(&self.pieces, self.options.language != Language::MEval))
    }

    fn word(&mut self, Word { kind, span }: Word, piece: Piece<'a>) {
        let awaits_operand = self.open.last().is_some_and(|open| open.command.is_some());
        if matches!(kind, Kind::Close | Kind::Separator) {
            self.abandon_commands();
        }
        let start = self.pieces.len();
        let command =
            |definition, arity| Some(Command { definition, span, arity, operands: Vec::new() });
        let opened = |command| Open { start, command, separators: Vec::new() };
        if let Kind::Macro(index) = kind {
            let space = Span::new(piece.origin.start(), span.start());
            let blank = piece.text[..space.end() - space.start()].trim_end_matches('\\');
            self.pieces.push(Piece { text: blank, origin: space, is_written: true });
            let definition = &self.macros.list[index];
            self.open.push(opened(command(Some(definition), definition.arity)));
            return self.finish_commands();
        }
        self.pieces.push(piece);
        match kind {
            Kind::Open => self.open.push(opened(None)),
            Kind::Command(arity) if awaits_operand => self.open.push(opened(command(None, arity))),
            Kind::Separator => {
                self.open.last_mut().into_iter().for_each(|bracket| bracket.separators.push(start))
            }
            Kind::Close => self.open.pop().into_iter().for_each(|bracket| self.bracketed(&bracket)),
            _ => self.supply_operand(Operand::plain(start..start + 1)),
        }
    }

    /// Passes a closed bracket to the waiting command. `binom(n, k)` supplies two operands, as
    /// `binom(n)(k)` does.
    fn bracketed(&mut self, Open { start, separators, .. }: &Open<'_>) {
        let end = self.pieces.len();
        let command = self.open.last().and_then(|open| open.command.as_ref());
        let is_list = command.is_some_and(|command| {
            command.definition.is_some()
                && command.operands.is_empty()
                && command.arity > 1
                && command.arity == separators.len() + 1
        });
        if !is_list {
            return self.supply_operand(Operand {
                pieces: *start..end,
                is_bracketed: true,
                is_loose: end - start > 3,
                has_separator: !separators.is_empty(),
            });
        }
        let marks =
            Vec::from_iter([*start].into_iter().chain(separators.iter().copied()).chain([end - 1]));
        for pair in marks.windows(2) {
            self.supply_operand(Operand {
                pieces: pair[0]..pair[1] + 1,
                is_bracketed: true,
                is_loose: pair[1] - pair[0] > 2,
                has_separator: false,
            });
        }
    }

    fn supply_operand(&mut self, operand: Operand) {
        if let Some(command) = self.open.last_mut().and_then(|open| open.command.as_mut()) {
            command.operands.push(operand);
            self.finish_commands();
        }
    }

    fn finish_commands(&mut self) {
        let is_complete = |open: &mut Open<'_>| {
            open.command.as_ref().is_some_and(|command| command.operands.len() >= command.arity)
        };
        while let Some(Open { start, command: Some(command), .. }) = self.open.pop_if(is_complete) {
            if let Some(definition) = command.definition.filter(|_| self.work <= self.limit) {
                self.inline_body(definition, &command, start);
            }
            let operand = Operand::plain(start..self.pieces.len());
            self.open
                .last_mut()
                .and_then(|open| open.command.as_mut())
                .into_iter()
                .for_each(|outer| outer.operands.push(operand.clone()));
        }
    }

    /// Ends the commands that are still waiting for operands, with a warning for each macro.
    fn abandon_commands(&mut self) {
        while let Some(command) = self.open.last_mut().and_then(|open| open.command.as_mut()) {
            if let Some(Macro { name, arity, .. }) = command.definition {
                self.report.add(Code::EmptyPlace, command.span, |d| {
                    d.says(
                        format!("{} needs {}", quote(name), count(*arity, "operand")),
                        "the missing operand is drawn empty",
                    )
                });
            }
            command.arity = command.operands.len();
            self.finish_commands();
        }
    }

    /// Replaces the pieces from `start` on with the macro's body, keeping their leading white space.
    fn inline_body(
        &mut self,
        Macro { body, words, .. }: &'a Macro,
        command: &Command<'_>,
        start: usize,
    ) {
        let origin = self.pieces[start + 1..]
            .last()
            .map_or(command.span, |last| command.span.to(last.origin));
        let own = |text| Piece { text, origin, is_written: false };
        let invisible =
            if self.options.language == Language::AsciiMath { ["{:", ":}"] } else { ["{", "}"] };
        let wraps = words.len() > 1 && !is_one_bracket(words);
        let (mut written, mut end) = (Vec::from_iter(wraps.then(|| own(invisible[0]))), 0);
        for (index, word) in words.iter().enumerate() {
            let Kind::Parameter(parameter) = word.kind else { continue };
            written.push(own(&body[end..word.span.start()]));
            end = word.span.end();
            let kind_at = |index: usize| words.get(index).map(|word| word.kind);
            let stands_alone =
                matches!(kind_at(index.wrapping_sub(1)), Some(Kind::Open | Kind::Separator))
                    && matches!(kind_at(index + 1), Some(Kind::Close | Kind::Separator));
            let operand = command.operands.get(parameter);
            let inside = operand.map_or(0..0, |operand| {
                let brackets = usize::from(operand.is_bracketed);
                operand.pieces.start + brackets..operand.pieces.end - brackets
            });
            let brackets = match operand {
                _ if inside.is_empty() => Some(invisible),
                Some(operand) if stands_alone => operand.has_separator.then_some(invisible),
                Some(operand) if operand.is_loose => Some(["(", ")"]),
                _ => (self.options.language == Language::MEval).then_some(invisible),
            };
            written.extend(brackets.map(|pair| own(pair[0])));
            written.extend_from_slice(&self.pieces[inside]);
            written.extend(brackets.map(|pair| own(pair[1])));
            if written.len() > self.limit {
                break;
            }
        }
        written.extend([own(&body[end..])].into_iter().chain(wraps.then(|| own(invisible[1]))));
        self.work += written.iter().map(|piece| piece.text.len().max(1)).sum::<usize>();
        self.pieces.truncate(start + 1);
        self.pieces.extend(written);
    }
}

/// Returns true if a body is a single bracketed group. It needs no more brackets, which might turn
/// it into a matrix.
fn is_one_bracket(words: &[Word]) -> bool {
    let mut depth = 0;
    let first_closed = words.iter().position(|word| {
        depth += i32::from(word.kind == Kind::Open) - i32::from(word.kind == Kind::Close);
        depth <= 0
    });
    first_closed == Some(words.len() - 1)
}
