//! The syntax tree of a statement. Spans are relative to its passage, except that a numeral's span
//! is relative to the whole sheet.

use crate::diagnostic::Span;
use crate::ir::Numeral;

pub(crate) enum Statement {
    Language(Span),
    Libm(Span),
    Input { name: Span, default: Option<Numeral>, range: Option<Range> },
    State { name: Span, start: Numeral, range: Option<Range> },
    Equation { head: Head, formula: Span },
    Output { name: Span, formula: Span },
    Next { name: Span, formula: Span },
    Table { head: Head, pairs: Vec<Point> },
    Example { given: Vec<(Span, Numeral)>, expected: Vec<(Span, Numeral)>, within: Option<Numeral> },
}

pub(crate) type Point = [Numeral; 2];

/// A name, and any parameters after it.
pub(crate) struct Head {
    pub name: Span,
    pub parameters: Vec<Span>,
    pub end: usize,
}

impl Head {
    pub(crate) fn bare(name: Span) -> Self {
        Self { name, parameters: Vec::new(), end: name.end() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Range {
    pub low: Numeral,
    pub high: Numeral,
    pub step: Option<Numeral>,
}
