//! A formula's tokens, for a trace.

use super::{asciimath, emexpr, infix, mep, meval, span, tcl};
use crate::diagnostic::{Report, Source, Span};
use crate::options::{Language, Options};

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
        Language::EmExpr => emexpr::chunks(text, options.emexpr_grammar(), options, report),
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
    pub(super) const GROUP: &str = "GROUP";
    pub(super) const CLOSE: &str = "CLOSE";

    pub(super) fn new(label: &'static str, start: u32, end: u32) -> Self {
        Self { label, span: span(start, end), depth: 0 }
    }

    pub(crate) fn number_label(spelling: &str) -> &'static str {
        if spelling.bytes().all(|byte| byte.is_ascii_digit()) { "INT" } else { "FLOAT" }
    }
}
