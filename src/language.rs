//! The built-in languages.

use std::fmt;

/// A language that formulas are written in. Each has a page under `docs/languages/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// A scientific calculator: `2^10 + 5!`.
    Mep,
    /// AsciiMath 2.5: `sum_(i=1)^n i^3`.
    AsciiMath,
    /// The dialect of the asciimath2ml package: `{a+b}/2`, `[| a; b ;; c; d |]`.
    AsciiMath2Ml,
    /// Light mathematics for HTML: `\sin &alpha; = y_1^2`.
    MEval,
    /// Expressions and assignments for a device: `y = x * 2 K; y > limit`.
    EmExpr,
    /// The `expr` command of Tcl 8.6: `$n % 2 ? 3*$n + 1 : $n / 2`.
    Tcl,
    /// C's expressions, which a device compiles too: `(int16_t)(A << 8 | B) / 10.0`.
    CExpr,
}

impl Language {
    /// Every language.
    pub const ALL: &[Self] = &[
        Self::Mep,
        Self::AsciiMath,
        Self::AsciiMath2Ml,
        Self::MEval,
        Self::EmExpr,
        Self::Tcl,
        Self::CExpr,
    ];

    /// Returns the name on the command line, which is also the extension of the language's files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mep => "mep",
            Self::AsciiMath => "asciimath",
            Self::AsciiMath2Ml => "asciimath2ml",
            Self::MEval => "meval",
            Self::EmExpr => "emexpr",
            Self::Tcl => "tcl",
            Self::CExpr => "cexpr",
        }
    }

    /// Whether its formulas say what to draw. They are then calculated as a reader would read them.
    pub fn is_notation(self) -> bool {
        matches!(self, Self::AsciiMath | Self::AsciiMath2Ml | Self::MEval)
    }

    /// Whether an operator table says how it is read. Such a language has statements of its own.
    pub fn has_operator_table(self) -> bool {
        matches!(self, Self::EmExpr | Self::CExpr)
    }

    /// Returns the language with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name() == name)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// How MEP reads signs, powers and factorials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precedence {
    /// As the original calculator does: `-2^2` is 4 and `2^3^2` is 64, each with a warning.
    #[default]
    Mep,
    /// As in mathematics: `-2^2` is -4 and `2^3^2` is 512.
    Textbook,
}
