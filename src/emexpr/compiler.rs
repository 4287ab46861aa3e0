//! The compiler's settings and entry points.

use core::fmt;

use super::generator::{Generator, Scratch};
use super::table_kind::{Cexpr, Extended, Plain, TableKind};
use super::writer::FRAMING;
use super::{Error, ErrorKind, Grammar, lexer, packed, parser};
use crate::vm::instruction::Word;
use crate::vm::{self, Bindings, Decimal, Number, NumberType};

/// Compiles text to an image, in buffers that the caller provides. It never recurses.
///
/// `C` is the context that the caller's functions receive.
pub struct Compiler<'a, T, C = ()> {
    pub(super) bindings: &'a dyn Bindings<T, C>,
    pub(super) grammar: &'a Grammar<'a>,
    pub(super) literal: fn(&str) -> (Option<T>, usize),
    pub(super) folding: bool,
    pub(super) standard: &'static [u8],
    pub(super) lookup: Option<Lookup<'a>>,
    /// The code generator. It is chosen with the grammar, so firmware links only the one that it
    /// uses.
    generate: Generate<T, C>,
}

type Generate<T, C> = for<'r> fn(
    &'r Compiler<'r, T, C>,
    &'r mut C,
    &'r str,
    &'r mut [u8],
    &'r mut [Scratch<T>],
) -> Result<Sizes, Error>;

type Lookup<'a> = &'a (dyn Fn(&str, Option<usize>) -> Option<usize> + Sync);

/// The buffer sizes that compiling a text needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// Bytes of image.
    pub image: usize,
    /// Entries of [`Scratch`].
    pub scratch: usize,
}

impl<'a, T: Number, C> Compiler<'a, T, C> {
    /// Creates a compiler with the standard grammar and library, decimal literals and constant
    /// folding.
    pub const fn new(bindings: &'a dyn Bindings<T, C>) -> Self {
        Self { standard: &packed::ALL, ..Self::arithmetic(bindings) }
    }

    /// Like [`new`](Self::new), but it knows only the operators, `if`, `PI` and `E`. The names of
    /// `math.h` would take some 300 bytes of flash.
    pub const fn arithmetic(bindings: &'a dyn Bindings<T, C>) -> Self {
        let (grammar, standard) = (&Grammar::STANDARD, &packed::ARITHMETIC);
        Self {
            bindings,
            grammar,
            literal: Self::decimal_literal,
            folding: true,
            standard,
            lookup: None,
            generate: generate::<T, C, Plain>,
        }
    }

    /// Sets the operator table, such as [`Grammar::CEXPR`].
    #[must_use]
    #[inline(always)]
    pub const fn grammar(mut self, grammar: &'a Grammar<'a>) -> Self {
        self.grammar = grammar;
        self.generate = match (grammar.is_cexpr, grammar.is_extended) {
            (true, _) => generate::<T, C, Cexpr>,
            (false, true) => generate::<T, C, Extended>,
            (false, false) => generate::<T, C, Plain>,
        };
        self
    }

    /// Sets the literal parser. It receives the text from a token's first digit on. It returns the
    /// value, or `None` for an invalid literal, and the literal's length in bytes.
    #[must_use]
    pub const fn literals(mut self, parser: fn(&str) -> (Option<T>, usize)) -> Self {
        self.literal = parser;
        self
    }

    /// Looks names up with a callback instead of searching the bindings. The callback receives a
    /// name and, for a function, the number of arguments. It returns the name's index in the
    /// bindings.
    #[must_use]
    pub const fn lookup(mut self, lookup: Lookup<'a>) -> Self {
        self.lookup = Some(lookup);
        self
    }

    /// Returns the index of a variable or, if `arguments` is given, of a function that accepts that
    /// many.
    #[inline]
    pub(super) fn find(&self, name: &str, arguments: Option<usize>) -> Option<usize> {
        if let Some(lookup) = self.lookup {
            return lookup(name, arguments);
        }
        let mut index = 0;
        loop {
            let (known, fits) = match arguments {
                None => (self.bindings.variable(index)?, true),
                Some(count) => {
                    self.bindings.function(index).map(|f| (f.name, f.arity.accepts(count)))?
                }
            };
            if fits && lexer::same(known.as_bytes(), name.as_bytes()) {
                return Some(index);
            }
            index += 1;
        }
    }

    /// Sets whether constant parts are computed while compiling. That calls pure functions of up to
    /// four arguments. It never changes a result.
    #[must_use]
    pub const fn folding(mut self, folding: bool) -> Self {
        self.folding = folding;
        self
    }

    /// Parses digits with an optional fraction and exponent. This is the default literal parser.
    ///
    /// For every literal of at most 19 significant digits, it gives the same bits as the host.
    pub fn decimal_literal(text: &str) -> (Option<T>, usize) {
        let (mut decimal, length) = Decimal::scan(text.as_bytes());
        // `1.5e1` and `15.` are floats, though their digits and exponent are those of `15`.
        if T::TYPE == NumberType::DYNAMIC
            && decimal.exponent() == 0
            && !text.bytes().take(length).all(|c| c.is_ascii_digit())
        {
            decimal = decimal.as_float();
        }
        (if length > 0 { T::from_decimal(decimal) } else { None }, length)
    }

    /// Returns buffer sizes that are enough for `text`, estimated in one pass without parsing it.
    pub fn upper_bound(&self, text: &str) -> Sizes {
        let tokens = most_tokens(text);
        let image = tokens.saturating_mul(4 * size_of::<Word>() + T::SIZE);
        Sizes { image: image.saturating_add(FRAMING), scratch: tokens }
    }

    /// Like [`measure`](Self::measure), with a context for the pure functions that folding calls.
    pub fn measure_with(
        &self,
        context: &mut C,
        text: &str,
        scratch: &mut [Scratch<T>],
    ) -> Result<Sizes, Error> {
        (self.generate)(self, context, text, &mut [], scratch)
    }

    /// Like [`compile`](Self::compile), with a context for the pure functions that folding calls.
    pub fn compile_with<'b>(
        &self,
        context: &mut C,
        text: &str,
        buffer: &'b mut [u8],
        scratch: &mut [Scratch<T>],
    ) -> Result<&'b [u8], Error> {
        let length = (self.generate)(self, context, text, buffer, scratch)?.image;
        buffer.get(..length).ok_or(Error {
            kind: ErrorKind::BufferTooSmall(length),
            start: 0,
            end: text.len(),
        })
    }
}

impl<T: Number> Compiler<'_, T> {
    /// Compiles `text` to an image without names at the start of `buffer`, and returns the image.
    ///
    /// The whole buffer may be overwritten, even on failure, so keep the running image in another
    /// buffer.
    pub fn compile<'b>(
        &self,
        text: &str,
        buffer: &'b mut [u8],
        scratch: &mut [Scratch<T>],
    ) -> Result<&'b [u8], Error> {
        self.compile_with(&mut (), text, buffer, scratch)
    }

    /// Returns the exact buffer sizes for `text`, by compiling it without writing an image.
    pub fn measure(&self, text: &str, scratch: &mut [Scratch<T>]) -> Result<Sizes, Error> {
        self.measure_with(&mut (), text, scratch)
    }
}

/// Compiles `text`. The image is complete only if `buffer` is at least as long as the returned
/// size.
fn generate<'r, T: Number, C, K: TableKind>(
    compiler: &'r Compiler<'r, T, C>,
    context: &'r mut C,
    text: &'r str,
    buffer: &'r mut [u8],
    scratch: &'r mut [Scratch<T>],
) -> Result<Sizes, Error> {
    let (signature, names) = vm::signature(compiler.bindings, [usize::MAX; 2]);
    let mut generator = Generator::<_, _, K>::new(compiler, context, text, buffer, scratch);
    generator.writer.begin::<T>(signature, names);
    if text.len() <= usize::from(u16::MAX)
        && parser::parse(K::table(compiler.grammar), &mut generator).is_ok()
        && generator.check_not_empty().is_ok()
        && let Some(image) = generator.writer.finish()
    {
        return Ok(Sizes { image, scratch: generator.scratch_used });
    }
    Err(generator.error)
}

/// Returns an upper bound on the number of tokens. A run of letters or of digits counts as one, as
/// does every other byte except white space.
fn most_tokens(text: &str) -> usize {
    let (mut tokens, mut previous) = (0, b' ');
    for byte in text.bytes() {
        let continues = (lexer::starts_name(byte) && lexer::starts_name(previous))
            || (byte.is_ascii_digit() && previous.is_ascii_digit());
        tokens += usize::from(byte > b' ' && !continues);
        previous = byte;
    }
    tokens
}

impl<T, C> fmt::Debug for Compiler<'_, T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiler").field("grammar", self.grammar).finish_non_exhaustive()
    }
}
