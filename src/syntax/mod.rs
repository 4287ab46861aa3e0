//! The front ends, which turn text into IR. Each returns a tree and reports every mistake. It stops
//! early only if a limit is exceeded, or if the text is evidently in another language.

mod asciimath;
pub(crate) mod definition;
pub(crate) mod emexpr;
mod infix;
mod macros;
pub(crate) mod mep;
mod meval;
mod pasted;
#[cfg(feature = "workbench")]
pub(crate) mod peg;
#[cfg(feature = "workbench")]
pub(crate) mod pest_language;
mod readings;
pub(crate) mod tcl;
mod tokens;
mod word;

use lalrpop_util::ParseError;

#[cfg(feature = "workbench")]
pub(crate) use tokens::flat_tokens;
pub(crate) use tokens::labelled_tokens;

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Limit, Remedy, Report, Span, floor_boundary};
use crate::ir::{Ir, Vocabulary};
use crate::language::{Language, Precedence};
use crate::options::Options;

/// Parses a formula. Returns `None` if an error left no tree worth checking further.
pub(crate) fn parse(text: &str, options: &Options, report: &mut Report) -> Option<Ir> {
    if !check_length(text, options, report) {
        return None;
    }
    if options.language.is_notation() && !text.is_ascii() {
        pasted::check(text, options.language, report);
    }
    let parse = |text: &str, report: &mut Report| {
        let parsed = match &options.front_end {
            Some(front_end) => front_end.parse(text, options, report),
            None => parse_with_lalrpop(text, options, report),
        };
        if let (Some(Ir::Notation(tree)), Language::AsciiMath | Language::AsciiMath2Ml) =
            (&parsed, options.language)
        {
            asciimath::latex::check(text, tree, options, report);
        }
        parsed
    };
    match &options.macros {
        Some(macros) => macros.parse(text, options, report, &parse),
        None => parse(text, report),
    }
}

pub(crate) fn parse_with_lalrpop(text: &str, options: &Options, report: &mut Report) -> Option<Ir> {
    match options.language {
        Language::Mep => mep::parse(text, options, report).map(Ir::Meaning),
        Language::Tcl => tcl::parse(text, options, report).map(Ir::Meaning),
        Language::EmExpr | Language::CExpr => {
            emexpr::parse(text, options.emexpr_grammar(), options, report).map(Ir::Meaning)
        }
        Language::MEval => meval::parse(text, options, report).map(Ir::Notation),
        Language::AsciiMath | Language::AsciiMath2Ml => {
            asciimath::parse(text, options, report).map(Ir::Notation)
        }
    }
}

/// Whether a formula goes to its grammar's faster parser, whose stack grows with each token.
fn is_short(tokens: usize) -> bool {
    // A frame takes about 300 bytes, and ten times that in a debug build.
    cfg!(not(optimise_for_size)) && tokens <= if cfg!(debug_assertions) { 24 } else { 160 }
}

/// A token with its start and end offsets, in the form that lalrpop expects.
type Spanned<T> = (u32, T, u32);

fn spanned<T>(token: T, span: Span) -> Spanned<T> {
    (span.start() as u32, token, span.end() as u32)
}

fn span(start: u32, end: u32) -> Span {
    Span::new(start as usize, end as usize)
}

/// Warns of the options that would change a result in another language, but do nothing in this one.
#[inline]
pub(crate) fn check_options(options: &Options, report: &mut Report) {
    let (has_precedence, has_degrees, has_marks) = match options.language {
        Language::Mep => (true, true, false),
        Language::AsciiMath | Language::AsciiMath2Ml => (false, true, true),
        Language::MEval => (false, true, false),
        Language::EmExpr | Language::CExpr | Language::Tcl => (false, false, false),
    };
    let ignored = [
        (
            options.precedence != Precedence::Mep && !has_precedence,
            "the choice of precedence",
            "write brackets",
        ),
        (options.degrees && !has_degrees, "the choice of degrees", "multiply an angle by π/180"),
        (options.decimal != '.' && !has_marks, "the decimal mark", "write decimals with a point"),
        (options.separator != ',' && !has_marks, "the separator", "separate arguments with commas"),
    ];
    for (_, option, help) in ignored.into_iter().filter(|(is_ignored, ..)| *is_ignored) {
        let message = format!("{option} has no effect in {}", options.language);
        report
            .push(Diagnostic::new(Code::Unused, report.source().clone(), message).with_help(help));
    }
}

/// Reports an error and returns false if the text is longer than the limit.
#[inline]
pub(crate) fn check_length(text: &str, options: &Options, report: &mut Report) -> bool {
    let limit = options.max_length;
    if text.len() > limit {
        report.add(Code::TooLong, Span::at(floor_boundary(text, limit)), |d| {
            d.says(
                format!("the formula is longer than the limit of {limit} bytes"),
                "the limit is here",
            )
            .with_remedy(Remedy::RaiseLimit(Limit::Length))
        });
    }
    text.len() <= limit
}

pub(crate) fn too_deep(at: Span, limit: usize, report: &mut Report) {
    report.add(Code::TooDeep, at, |d| {
        d.says(format!("the formula nests deeper than the limit of {limit}"), "one level too deep")
            .with_remedy(Remedy::RaiseLimit(Limit::Depth))
    });
}

/// Reports a token that a grammar rejected. This is a fallback, since earlier passes describe the
/// usual mistakes better.
fn unexpected<T, E>(error: &ParseError<u32, T, E>, text: &str, report: &mut Report) {
    let at = match error {
        ParseError::UnrecognizedToken { token: (start, _, end), .. }
        | ParseError::ExtraToken { token: (start, _, end) } => span(*start, *end),
        _ => Span::at(text.len()),
    };
    report.add(Code::UnexpectedToken, at, |d| match at.of(text) {
        "" => d.says("the formula is incomplete", "something is missing here"),
        "not" => d
            .says("`not` binds more loosely than the operator before it", "cannot stand here")
            .with_help("put brackets around `not` and its operand"),
        token => d.says(format!("{} cannot stand here", quote(token)), "not expected"),
    });
}

impl Language {
    /// Returns the names of the language's standard functions and constants, such as for completion
    /// in an editor.
    pub fn standard_names(self) -> impl Iterator<Item = &'static str> {
        let vocabulary = match self {
            Self::EmExpr => emexpr::VOCABULARY,
            Self::CExpr => emexpr::C_VOCABULARY,
            Self::Tcl => tcl::VOCABULARY,
            Self::Mep => Vocabulary::MEP,
            Self::AsciiMath | Self::AsciiMath2Ml | Self::MEval => Vocabulary::notation(false),
        };
        vocabulary
            .entries()
            .map(|entry| entry.name)
            .chain(vocabulary.reciprocals())
            .filter(|name| name.starts_with(char::is_alphabetic))
    }
}
