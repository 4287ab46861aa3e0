//! The lexer, which splits AsciiMath into symbols, numbers, letters and text.

use super::symbols::{Role, Symbol, Symbols, Unary};
use crate::diagnostic::Span;
use crate::ir::Font;
use crate::options::Options;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub(super) symbol: &'static Symbol,
    pub(super) span: Span,
}

impl Lexeme {
    /// Returns an empty lexeme that stands in for a missing closing bracket.
    pub(super) fn absent(at: usize) -> Self {
        Self { symbol: &const { Symbol::as_typed(Role::Close) }, span: Span::at(at) }
    }

    pub(super) fn role(&self) -> Role {
        self.symbol.role
    }

    pub(super) fn glyph<'a>(&self, text: &'a str) -> &'a str {
        self.symbol.glyph.unwrap_or_else(|| self.span.of(text))
    }

    /// Returns the span of the text in quotes or brackets at the lexeme's end, and whether they are
    /// closed.
    pub(super) fn argument(&self, text: &str) -> Option<(Span, bool)> {
        let typed = self.span.of(text);
        let opener = typed.find(['"', '(', '[', '{'])?;
        let closed = typed[opener + 1..].ends_with(closer_of(typed[opener..].chars().next()?)?);
        let end = self.span.end() - usize::from(closed);
        Some((Span::new(self.span.start() + opener + 1, end), closed))
    }
}

fn closer_of(opener: char) -> Option<char> {
    match opener {
        '"' => Some('"'),
        '(' => Some(')'),
        '[' => Some(']'),
        '{' => Some('}'),
        _ => None,
    }
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    /// The whole formula, for looking ahead past the end of `text`.
    whole: &'a str,
    at: usize,
    is_after_script_sign: bool,
    symbols: &'static Symbols,
    options: &'a Options,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, options: &'a Options) -> Self {
        Self {
            text,
            whole: text,
            at: 0,
            is_after_script_sign: false,
            symbols: Symbols::of_dialect(options.is_dialect()),
            options,
        }
    }

    pub(super) fn within(text: &'a str, span: Span, options: &'a Options) -> Self {
        Self { at: span.start(), whole: text, ..Self::new(&text[..span.end()], options) }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Skips white space, and the backslash of a command written as in LaTeX.
    #[inline]
    fn skip_blanks(&mut self) {
        loop {
            match self.text.as_bytes()[self.at..] {
                [b' ', ..] => self.at += 1,
                [b'\\', next, ..]
                    if !matches!(next, b'\\' | b' ') && !self.options.is_dialect() =>
                {
                    self.at += 1
                }
                [b'!'..=b'~', ..] => return,
                _ => match self.rest().chars().next() {
                    Some(space) if space.is_whitespace() => self.at += space.len_utf8(),
                    _ => return,
                },
            }
        }
    }

    #[inline]
    fn number_length(&self) -> usize {
        match self.text.as_bytes().get(self.at) {
            Some(&first)
                if first.is_ascii()
                    && !first.is_ascii_digit()
                    && char::from(first) != self.options.decimal =>
            {
                0
            }
            _ => self.measure_number(),
        }
    }

    fn measure_number(&self) -> usize {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let (rest, mark) = (self.rest(), self.options.decimal);
        let whole = digits(rest);
        if whole > 0 && mark == '.' && self.options.is_dialect() {
            return rest.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
        }
        let Some(after_mark) = rest[whole..].strip_prefix(mark) else { return whole };
        let fraction = digits(after_mark);
        // A decimal mark with no digit after it may be a full stop, an ellipsis or a separator.
        let is_punctuation =
            after_mark.is_empty() || after_mark.starts_with(mark) || mark == self.options.separator;
        if fraction == 0 && (whole == 0 || is_punctuation) {
            return whole;
        }
        whole + mark.len_utf8() + fraction
    }

    /// Moves past an argument such as `"…"` or `(…)`, and returns false if there is none. An
    /// unclosed argument runs to the end of the text.
    fn take_argument(&mut self) -> bool {
        let argument = self.rest().trim_start();
        let Some(closer) = argument.chars().next().and_then(closer_of) else { return false };
        let length = argument[1..].find(closer).map_or(argument.len(), |at| at + 2);
        self.at = self.text.len() - argument.len() + length;
        true
    }

    /// Returns true if a bracketed value and an operand follow. Otherwise `id` is just two letters,
    /// as in `id(x) = x` and `rho_(liquid)`.
    fn has_value_and_operand(&self) -> bool {
        let argument = self.whole[self.at..].trim_start();
        let closer = argument.chars().next().and_then(closer_of);
        let value = closer.and_then(|closer| {
            Some(&argument[1..][..argument[1..].find([closer, '(', '[', '{'])?])
        });
        let after = value.and_then(|value| argument[1 + value.len()..].strip_prefix(closer?));
        after.is_some_and(|after| {
            after.trim_start().starts_with(|c: char| c.is_alphanumeric() || "([{\"\\".contains(c))
        })
    }

    /// Returns true if the bar just read starts the `||` of `v^|| = a`, where a pair of bars cannot
    /// be meant.
    fn is_parallel_script(&self) -> bool {
        let after = &self.whole[self.at..];
        let ends = |rest: &str| {
            rest.is_empty() || rest.starts_with([' ', ')', ']', '}', ',', '=', '+', '/', '^'])
        };
        self.is_after_script_sign
            && after.strip_prefix('|').is_some_and(ends)
            && self.at < self.text.len()
    }

    /// Shortens a `|:` lexeme to its bar, which closes an open bar as in `{|x|: x > 0}`. The colon
    /// is read next.
    pub(super) fn only_bar(&mut self, lexeme: Lexeme) -> Lexeme {
        (self.at, self.is_after_script_sign) = (lexeme.span.start() + 1, false);
        Lexeme {
            symbol: &const { Symbol::as_typed(Role::Bar) },
            span: Span::new(lexeme.span.start(), self.at),
        }
    }

    /// Moves past a symbol and any argument that belongs to it. Returns what the symbol is in that context.
    fn take_symbol(&mut self, symbol: &'static Symbol, length: usize) -> &'static Symbol {
        if !matches!(symbol.role, Role::Quote) {
            self.at += length;
        }
        match symbol.role {
            Role::Quote | Role::Text if self.take_argument() => {
                &const { Symbol::as_typed(Role::Text) }
            }
            Role::Text => &const { Symbol::as_typed(Role::Unary(Unary::Font(Font::Upright))) },
            Role::Unary(Unary::Id | Unary::Class) if !self.has_value_and_operand() => {
                &const { Symbol::as_typed(Role::Differential) }
            }
            Role::Bar if self.is_parallel_script() => {
                self.at += 1;
                &Symbol::PARALLEL
            }
            Role::Unary(Unary::Color | Unary::Id | Unary::Class) => {
                self.take_argument();
                symbol
            }
            _ => symbol,
        }
    }

    fn take_character(&mut self) -> Option<&'static Symbol> {
        let first = self.rest().chars().next()?;
        let is_mark = |c| matches!(c, '\u{300}'..='\u{36F}' | '\u{20D0}'..='\u{20FF}' | '\u{FE00}'..='\u{FE0F}');
        self.at =
            self.text.len() - self.rest()[first.len_utf8()..].trim_start_matches(is_mark).len();
        Some(match first {
            _ if first.is_alphabetic() => &Symbol::LETTER,
            _ if first.is_ascii() && self.options.is_dialect() => {
                &const { Symbol::as_typed(Role::Unknown) }
            }
            _ => &Symbol::OTHER,
        })
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    #[cfg_attr(not(any(debug_assertions, optimise_for_size)), inline(always))]
    fn next(&mut self) -> Option<Lexeme> {
        self.skip_blanks();
        let (start, rest) = (self.at, &self.text.as_bytes()[self.at..]);
        let symbol = if let length @ 1.. = self.number_length() {
            self.at += length;
            &Symbol::NUMBER
        } else if let Some((symbol, length)) = self.symbols.longest(rest) {
            self.take_symbol(symbol, length)
        } else if let [b'A'..=b'Z' | b'a'..=b'z', ..0x80, ..] = rest {
            self.at += 1;
            &Symbol::LETTER
        } else {
            self.take_character()?
        };
        self.is_after_script_sign = matches!(symbol.role, Role::Subscript | Role::Superscript);
        Some(Lexeme { symbol, span: Span::new(start, self.at) })
    }
}
