//! The settings for reading, showing and compiling a formula.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{Allowed, Code, Report, Source};
use crate::emexpr::Grammar;
use crate::ir::{Ir, LabelledToken};
use crate::language::{Language, Precedence};

/// A parser that stands in for a language's default one.
pub(crate) trait FrontEnd: fmt::Debug + Send + Sync + std::panic::RefUnwindSafe {
    fn parse(&self, text: &str, options: &Options, report: &mut Report) -> Option<Ir>;

    /// Returns false if this parser accepts exactly what the default parser does.
    fn is_edited(&self) -> bool {
        true
    }

    /// Returns false for a grammar that has only one way to read signs and powers.
    fn has_textbook_precedence(&self) -> bool {
        true
    }

    /// Returns the tokens in the order of the text. Each closing bracket is a token too.
    fn labelled_tokens(&self, source: &Source, options: &Options) -> Vec<LabelledToken>;
}

/// Something that rewrites a text before its parser reads it.
pub(crate) trait Preprocessor:
    fmt::Debug + Any + Send + Sync + std::panic::RefUnwindSafe
{
    fn parse(
        &self,
        text: &str,
        options: &Options,
        report: &mut Report,
        parse: &dyn Fn(&str, &mut Report) -> Option<Ir>,
    ) -> Option<Ir>;
}

/// A language and its settings. A [`Language`] converts to its defaults.
///
/// ```
/// use exprloom::{Formula, Language, Options, Precedence};
///
/// let options = Options::new(Language::Mep).precedence(Precedence::Textbook).degrees(true);
/// assert_eq!(Formula::parse(&options, "-2^2 * sin(30)")?.eval(&[])?, -2.0);
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) language: Language,
    pub(crate) precedence: Precedence,
    pub(crate) degrees: bool,
    pub(crate) decimal: char,
    pub(crate) separator: char,
    pub(crate) operators: Option<&'static Grammar<'static>>,
    /// The parser to use, or `None` for the language's default.
    pub(crate) front_end: Option<Arc<dyn FrontEnd>>,
    pub(crate) macros: Option<Arc<dyn Preprocessor>>,
    pub(crate) inline: bool,
    pub(crate) escape_punctuation: bool,
    pub(crate) annotate: bool,
    pub(crate) raw_html: bool,
    pub(crate) optimise: bool,
    pub(crate) allowed: Allowed,
    /// Whether diagnostics with a safe fix are kept even past the limit on how many are shown.
    pub(crate) keeps_every_fix: bool,
    pub(crate) max_length: usize,
    pub(crate) max_depth: usize,
    pub(crate) max_expansion: usize,
    pub(crate) max_integer_bits: u32,
}

impl Options {
    /// The highest that a limit can be raised, so that every index in the IR fits 32 bits.
    const CEILING: usize = 1 << 26;

    /// Returns the default options for a language.
    pub fn new(language: Language) -> Self {
        Self {
            language,
            precedence: Precedence::Mep,
            degrees: false,
            decimal: '.',
            separator: ',',
            operators: None,
            front_end: None,
            macros: None,
            inline: false,
            escape_punctuation: false,
            annotate: false,
            raw_html: false,
            optimise: true,
            allowed: Allowed::default(),
            keeps_every_fix: false,
            max_length: 1 << 20,
            max_depth: 1000,
            max_expansion: 1_000_000,
            max_integer_bits: 1_000_000,
        }
    }

    /// The language.
    pub fn language(&self) -> Language {
        self.language
    }

    /// MEP's reading of signs, powers and factorials. This and the next three get a warning in a
    /// language that has no use for them.
    #[must_use]
    pub fn precedence(self, precedence: Precedence) -> Self {
        Self { precedence, ..self }
    }

    /// Whether trigonometry is in degrees. Not for EmExpr, cexpr and Tcl, which follow C.
    #[must_use]
    pub fn degrees(self, degrees: bool) -> Self {
        Self { degrees, ..self }
    }

    /// AsciiMath's decimal mark; `.` by default.
    #[must_use]
    pub fn decimal(self, decimal: char) -> Self {
        Self { decimal, ..self }
    }

    /// What separates AsciiMath's matrix cells and arguments; `,` by default.
    #[must_use]
    pub fn separator(self, separator: char) -> Self {
        Self { separator, ..self }
    }

    /// The operator table of EmExpr or cexpr: the same one that the device's compiler has.
    #[must_use]
    pub fn operators(self, grammar: &'static Grammar<'static>) -> Self {
        Self { operators: Some(grammar), ..self }
    }

    /// Whether MathML stands in a line of text, not in a block of its own.
    #[must_use]
    pub fn inline(self, inline: bool) -> Self {
        Self { inline, ..self }
    }

    /// Whether MathML spells punctuation, and all but letters and digits in quoted text, as numeric
    /// references, so that a Markdown processor leaves it alone.
    #[must_use]
    pub fn escape_punctuation(self, escape_punctuation: bool) -> Self {
        Self { escape_punctuation, ..self }
    }

    /// Whether MathML carries its source as an annotation, for tools that copy or search it.
    #[must_use]
    pub fn annotate(self, annotate: bool) -> Self {
        Self { annotate, ..self }
    }

    /// Whether any markup in mEval's `\{…}` passes into HTML. Set it only for text that you trust.
    #[must_use]
    pub fn raw_html(self, raw_html: bool) -> Self {
        Self { raw_html, ..self }
    }

    pub(crate) fn emexpr_grammar(&self) -> &'static Grammar<'static> {
        self.operators.unwrap_or(if self.language == Language::CExpr {
            &Grammar::CEXPR
        } else {
            &Grammar::STANDARD
        })
    }

    #[cfg(feature = "serde")]
    pub(crate) fn has_own_grammar(&self) -> bool {
        self.operators.is_some()
            || self.macros.is_some()
            || self.front_end.as_ref().is_some_and(|parser| parser.is_edited())
    }

    pub(crate) fn is_dialect(&self) -> bool {
        self.language == Language::AsciiMath2Ml
    }

    /// Whether to fold constants and share repeated work. On by default; no result depends on it.
    #[must_use]
    pub fn optimise(self, optimise: bool) -> Self {
        Self { optimise, ..self }
    }

    /// Silences a kind of warning, for formulas that mean what they say. An error cannot be allowed.
    #[must_use]
    pub fn allow(self, warning: Code) -> Self {
        Self { allowed: self.allowed.with(warning), ..self }
    }

    pub(crate) fn report(&self, source: Source) -> Report {
        let report = Report::new(source).allowing(self.allowed);
        if self.keeps_every_fix { report.keeping_every_fix() } else { report }
    }

    /// The longest formula, and string that Tcl joins, in bytes: 1 MiB by default, and at most 64 MiB.
    #[must_use]
    pub fn max_length(self, bytes: usize) -> Self {
        Self { max_length: bytes.min(Self::CEILING), ..self }
    }

    /// The deepest nesting of brackets, scripts and prefix operators: 1,000 by default.
    #[must_use]
    pub fn max_depth(self, max_depth: usize) -> Self {
        Self { max_depth, ..self }
    }

    /// How many nodes definitions, sums and transformations may add: a million by default.
    #[must_use]
    pub fn max_expansion(self, nodes: usize) -> Self {
        Self { max_expansion: nodes.min(Self::CEILING), ..self }
    }

    /// The size of Tcl's largest integer: a million bits by default, and at least 64. A higher one
    /// also lets an evaluation do more work on large values.
    #[must_use]
    pub fn max_integer_bits(self, bits: u32) -> Self {
        Self { max_integer_bits: bits.max(64), ..self }
    }
}

impl From<Language> for Options {
    fn from(language: Language) -> Self {
        Self::new(language)
    }
}

impl From<&Options> for Options {
    fn from(options: &Options) -> Self {
        options.clone()
    }
}
