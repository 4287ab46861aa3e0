//! What a caller can do about a diagnostic, other than edit the formula.

use std::fmt;

use super::wording::quote;
use crate::language::Language;

/// A change to how the library is called that would resolve a diagnostic.
///
/// It displays as advice on the Rust API. A program with its own settings can describe it
/// differently with [`Diagnostic::word_remedy`](super::Diagnostic::word_remedy).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Give the variable of this name a value.
    GiveValue(String),
    /// Define the function of this name.
    DefineFunction(String),
    /// Bind a function to this operator, which takes this many operands.
    BindOperator(String, usize),
    /// Replace a variable with a constant.
    DefineConstant,
    /// Choose a number type that has the operation.
    ChangeNumberType,
    /// Choose a number type that holds larger values.
    WidenNumberType,
    /// Choose a number type that has both integers and floats.
    UseDynamicType,
    /// Evaluate Tcl on the host, which has strings and commands.
    EvaluateOnHost,
    /// Read the text as this language.
    SwitchLanguage(Language),
    /// Make the comma the decimal mark.
    UseDecimalComma,
    /// Accept an infinite result, or NaN.
    AllowNonFinite,
    /// Trust the markup in mEval's text.
    AllowRawHtml,
    /// Raise this limit.
    RaiseLimit(Limit),
    /// Give the sheet's input of this name a value.
    SetInput(String),
    /// Tell the analysis which values the variable of this name takes.
    GiveRange(String),
}

/// One of the limits of [`Options`](crate::Options).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The length of a text.
    Length,
    /// The depth of nesting.
    Depth,
    /// How many nodes definitions, sums and transformations may add.
    Expansion,
    /// The size of Tcl's integers.
    IntegerBits,
}

impl Limit {
    fn method(self) -> &'static str {
        match self {
            Self::Length => "max_length",
            Self::Depth => "max_depth",
            Self::Expansion => "max_expansion",
            Self::IntegerBits => "max_integer_bits",
        }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::GiveValue(_) => {
                "give it a value: list it in `Symbols::variables`, or set it in Tcl's `Host`"
            }
            Self::DefineFunction(_) => "define it with `Symbols::define` or `Symbols::function`",
            Self::BindOperator(..) => "add a function of that name with `Symbols::function`",
            Self::DefineConstant => "give the name a value with `Symbols::constant`",
            Self::SetInput(_) => "give it one with `Calculator::set`",
            Self::GiveRange(_) => {
                "give it one with `Question::range`, or fix it with `Question::value`"
            }
            Self::ChangeNumberType => "compile for a number type that has it",
            Self::WidenNumberType => "use a wider number type",
            Self::UseDynamicType => "compile it for `vm::Dynamic`, or with `tcl::Program`",
            Self::EvaluateOnHost => "evaluate it with `tcl::Program`",
            Self::SwitchLanguage(language) => {
                return write!(f, "parse it as `Language::{language:?}`");
            }
            Self::UseDecimalComma => "in AsciiMath, set `Options::decimal`",
            Self::AllowNonFinite => "to go on with such a value, use `Program::run`",
            Self::AllowRawHtml => "set `Options::raw_html`, for formulas that you trust",
            Self::RaiseLimit(Limit::Depth) => {
                "raise the limit with `Options::max_depth`; pest grammars stop at 200"
            }
            Self::RaiseLimit(limit) => {
                return write!(f, "raise the limit with `Options::{}`", limit.method());
            }
        })
    }
}

impl Remedy {
    /// Describes the remedy in terms of the flags of `exprloom eval`. This is in the library
    /// because `Diagnostic::for_command_line` offers it to other programs.
    pub(super) fn as_flags(&self) -> String {
        match self {
            Self::GiveValue(name) | Self::SetInput(name) => {
                format!("give it a value with {}", quote(format!("--var {name}=…")))
            }
            Self::GiveRange(name) => {
                format!(
                    "pass {} or {}",
                    quote(format!("--range {name}=LO..HI")),
                    quote(format!("--var {name}=…"))
                )
            }
            Self::DefineFunction(name) => {
                format!("define it with {}", quote(format!("--def '{name}(x)=…'")))
            }
            Self::BindOperator(sign, operands) => format!(
                "name its function in the operator table, or pass `--func '{sign}/{operands}'`"
            ),
            Self::DefineConstant => "give the name a value with `--def n=10`".into(),
            Self::ChangeNumberType => "choose a number type that has it, with `--type`".into(),
            Self::WidenNumberType => "choose a wider `--type`".into(),
            Self::UseDynamicType => "leave `--type` out, or pass `--type dynamic`".into(),
            Self::EvaluateOnHost => "use `exprloom eval`, without `--type`".into(),
            Self::SwitchLanguage(language) => format!("pass `--lang {language}`"),
            Self::UseDecimalComma => "in asciimath, pass `--decimal ,`".into(),
            Self::AllowNonFinite => "to go on with such a value, pass `--allow-nonfinite`".into(),
            Self::AllowRawHtml => "pass `--raw-html`, for formulas that you trust".into(),
            Self::RaiseLimit(Limit::Depth) => {
                "raise the limit with `--max-depth`; pest grammars stop at 200".into()
            }
            Self::RaiseLimit(limit) => {
                format!("raise the limit with `--{}`", limit.method().replace('_', "-"))
            }
        }
    }
}
