//! The front ends: text to IR. Each gives a tree and reports what is wrong; none stops at the first
//! mistake, unless that is a limit.

mod asciimath;
pub(crate) mod definition;
pub(crate) mod emexpr;
mod infix;
mod mep;
mod meval;
mod pasted;
#[cfg(feature = "workbench")]
pub(crate) mod peg;
pub(crate) mod tcl;

use lalrpop_util::ParseError;

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Source, Span, floor_boundary};
use crate::ir::{Ir, Vocabulary};
use crate::options::{Language, Options};

/// A parser that stands in for a language's default one.
pub(crate) trait FrontEnd:
    std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe
{
    fn parse(&self, text: &str, options: &Options, report: &mut Report) -> Option<Ir>;

    /// As [`flat_chunks`] gives them.
    fn chunks(&self, source: &Source, options: &Options) -> Vec<Chunk>;
}

/// `None` means that an error left no tree worth checking further.
pub(crate) fn parse(text: &str, options: &Options, report: &mut Report) -> Option<Ir> {
    if text.len() > options.max_length {
        too_long(text, options.max_length, report);
        return None;
    }
    if options.language.is_notation() && !text.is_ascii() {
        pasted::check(text, options.language, report);
    }
    match &options.front_end {
        Some(front_end) => front_end.parse(text, options, report),
        None => parse_with_lalrpop(text, options, report),
    }
}

pub(crate) fn parse_with_lalrpop(text: &str, options: &Options, report: &mut Report) -> Option<Ir> {
    match options.language {
        Language::Mep => mep::parse(text, options, report).map(Ir::Meaning),
        Language::Tcl => tcl::parse(text, options, report).map(Ir::Meaning),
        Language::EmExpr => {
            emexpr::parse(text, options.operator_table(), options, report).map(Ir::Meaning)
        }
        Language::MEval => meval::parse(text, options, report).map(Ir::Notation),
        Language::AsciiMath | Language::AsciiMath2Ml => {
            asciimath::parse(text, options, report).map(Ir::Notation)
        }
    }
}

/// A token as a trace shows it. A `GROUP` covers its brackets, and those inside it are one deeper.
#[derive(Clone, Debug)]
pub(crate) struct Chunk {
    pub label: &'static str,
    pub span: Span,
    pub depth: usize,
}

/// The tokens that the default parser sees, with each closing bracket as one of them.
pub(crate) fn flat_chunks(
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<Chunk>> {
    match options.language {
        Language::Mep => {
            infix::chunks(&mep::Lexicon::new(options), text, options.max_depth, report)
        }
        Language::EmExpr => emexpr::chunks(text, options.operator_table(), options, report),
        Language::Tcl => tcl::chunks(text, options, report),
        Language::AsciiMath | Language::AsciiMath2Ml => asciimath::chunks(text, options, report),
        Language::MEval => meval::chunks(text, options, report),
    }
}

/// The tokens of a formula that parses.
pub(crate) fn chunks(source: &Source, options: &Options) -> Vec<Chunk> {
    let flat = match &options.front_end {
        Some(front_end) => front_end.chunks(source, options),
        None => flat_chunks(source.text(), options, &mut Report::new(source.clone()))
            .unwrap_or_default(),
    };
    let (mut chunks, mut open): (Vec<Chunk>, Vec<usize>) = (Vec::new(), Vec::new());
    for chunk in flat {
        if let Some(group) = open.pop_if(|_| chunk.label == Chunk::CLOSE) {
            chunks[group].span = chunks[group].span.to(chunk.span);
        } else if !chunk.span.is_empty() {
            let depth = open.len();
            open.extend((chunk.label == Chunk::GROUP).then_some(chunks.len()));
            chunks.push(Chunk { depth, ..chunk });
        }
    }
    chunks
}

impl Chunk {
    const GROUP: &str = "GROUP";
    const CLOSE: &str = "CLOSE";

    fn new(label: &'static str, start: u32, end: u32) -> Self {
        Self { label, span: span(start, end), depth: 0 }
    }

    pub(crate) fn number_label(spelling: &str) -> &'static str {
        if spelling.bytes().all(|byte| byte.is_ascii_digit()) { "INT" } else { "FLOAT" }
    }
}

/// A token between its offsets, as lalrpop takes it.
type Spanned<T> = (u32, T, u32);

fn spanned<T>(token: T, span: Span) -> Spanned<T> {
    (span.start() as u32, token, span.end() as u32)
}

fn span(start: u32, end: u32) -> Span {
    Span::new(start as usize, end as usize)
}

fn too_long(text: &str, limit: usize, report: &mut Report) {
    report.add(Code::TooLong, Span::at(floor_boundary(text, limit)), |d| {
        d.says(
            format!("the formula is longer than the limit of {limit} bytes"),
            "the limit is here",
        )
        .with_help_for_each(
            "raise the limit with `Options::max_length`",
            "raise the limit with `--max-length`",
        )
    });
}

pub(crate) fn too_deep(at: Span, limit: usize, report: &mut Report) {
    report.add(Code::TooDeep, at, |d| {
        d.says(format!("the formula nests deeper than the limit of {limit}"), "one level too deep")
            .with_help_for_each(
                "raise the limit with `Options::max_depth`; pest grammars stop at 200",
                "raise the limit with `--max-depth`; pest grammars stop at 200",
            )
    });
}

/// Reports what a grammar refused. The passes before it word the usual mistakes better.
fn unexpected<T, E>(error: &ParseError<u32, T, E>, text: &str, report: &mut Report) {
    let at = match error {
        ParseError::UnrecognizedToken { token: (start, _, end), .. }
        | ParseError::ExtraToken { token: (start, _, end) } => span(*start, *end),
        _ => Span::at(text.len()),
    };
    report.add(Code::UnexpectedToken, at, |d| match at.of(text) {
        "" => d.says("the formula is incomplete", "something is missing here"),
        token => d.says(format!("{} cannot stand here", quote(token)), "not expected"),
    });
}

impl Language {
    /// The names of its standard functions and constants, as an editor might complete them.
    pub fn standard_names(self) -> impl Iterator<Item = &'static str> {
        let vocabulary = match self {
            Self::EmExpr => &emexpr::VOCABULARY,
            Self::Tcl => &tcl::VOCABULARY,
            _ => Vocabulary::calculator(false),
        };
        vocabulary
            .entries()
            .map(|entry| entry.name)
            .filter(|name| name.starts_with(char::is_alphabetic))
    }
}
