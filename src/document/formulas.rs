//! Renders the formulas of a document that are displayed but not calculated.

use std::sync::Arc;

use super::shell;
use crate::diagnostic::{Diagnostic, Report, Severity, Source, Span};
use crate::formula::Formula;
use crate::ir::{Notation, Tree};
use crate::language::{Language, Precedence};
use crate::markup::{self, Equation, Markup, Step, flow};
use crate::options::Options;

/// The relations that a line of MEP may start with, each with the symbol that is drawn for it.
const RELATIONS: [(&str, &str); 10] = [
    ("==", "="),
    ("<=", "≤"),
    (">=", "≥"),
    ("!=", "≠"),
    ("=", "="),
    ("<", "<"),
    (">", ">"),
    ("≤", "≤"),
    ("≥", "≥"),
    ("≈", "≈"),
];

pub(super) struct Drawer<'a> {
    whole: Arc<Source>,
    /// The options of the document's sheet.
    options: &'a Options,
    markup: Markup,
    pub report: Report,
    /// The last offset passed to `part`, and the number of lines before it.
    counted: (usize, usize),
}

impl<'a> Drawer<'a> {
    pub(super) fn new(source: &Source, options: &'a Options, markup: Markup) -> Self {
        let report = options.report(source.clone()).of_a_sheet();
        Self { whole: Arc::new(source.clone()), options, markup, report, counted: (0, 0) }
    }

    /// Returns the source for a span. Lines are counted incrementally, so spans must come in order.
    fn part(&mut self, span: Span) -> Source {
        let (text, (offset, lines)) = (self.whole.text(), self.counted);
        self.counted = (span.start(), lines + text[offset..span.start()].matches('\n').count());
        Source::part(&self.whole, span.of(text), span.start(), self.counted.1)
    }

    /// Calls `work` on the text of a code span, and adds its diagnostics to the report.
    pub(super) fn with_inline<R>(
        &mut self,
        span: Span,
        text: &str,
        work: impl FnOnce(Source) -> (R, Vec<Diagnostic>),
    ) -> R {
        // Markdown may have removed a line ending or a backslash. The text is then not found in the
        // document, and diagnostics label the whole code span.
        let start =
            span.of(self.whole.text()).rfind(&format!("{text}$")).map(|start| span.start() + start);
        let (result, found) =
            work(start.map_or_else(
                || text.into(),
                |start| self.part(Span::new(start, start + text.len())),
            ));
        for diagnostic in found {
            let is_placed = start.is_some() || diagnostic.source() == &*self.whole;
            self.report.push(if is_placed {
                diagnostic.in_whole()
            } else {
                diagnostic.moved_to(&self.whole, span)
            });
        }
        result
    }

    fn options_for(&self, language: Language) -> Options {
        let own = self.options.clone();
        if own.language == language {
            return own;
        }
        let has_marks = matches!(language, Language::AsciiMath | Language::AsciiMath2Ml);
        Options {
            language,
            precedence: if language == Language::Mep {
                Precedence::Textbook
            } else {
                Precedence::Mep
            },
            decimal: if has_marks { own.decimal } else { '.' },
            separator: if has_marks { own.separator } else { ',' },
            front_end: None,
            operators: None,
            ..own
        }
    }

    pub(super) fn inline(&mut self, span: Span, text: &str) -> String {
        let (options, markup) = (self.options_for(Language::AsciiMath).inline(true), self.markup);
        self.with_inline(span, text, |source| {
            let as_shell = shell::warning(&source);
            let formula = Formula::parse_leniently(options, source);
            let mut found = formula.diagnostics();
            if let Some(warning) = as_shell {
                // Drop the other warnings, which would distract from the one about shell code.
                found.retain(|found| found.severity() == Severity::Error);
                found.push(warning);
            }
            (formula.render(markup), found)
        })
    }

    fn notation(&mut self, span: Span, options: &Options) -> Tree<Notation> {
        let formula = Formula::parse_leniently(options, self.part(span));
        formula.diagnostics().into_iter().for_each(|found| self.report.push(found));
        formula.notation().0
    }

    /// Renders a fenced block of formulas. Returns `None` if the block is empty.
    pub(super) fn block(&mut self, language: Language, lines: &[Span]) -> Option<String> {
        let (options, whole) = (self.options_for(language), self.whole.clone());
        let is_formula = |line: &&Span| {
            let text = line.of(whole.text()).trim();
            !text.is_empty() && (language != Language::Mep || !text.starts_with('#'))
        };
        let lines = Vec::from_iter(lines.iter().filter(is_formula).copied());
        if let [line] = lines[..]
            && (language != Language::Mep || signs_of_equation(line.of(whole.text())).is_empty())
        {
            let (tree, source) = (self.notation(line, &options), line.of(whole.text()));
            return Some(match self.markup {
                Markup::MathMl => flow::formula(&tree, source, "center", &options),
                _ => self.displayed(markup::render(&tree, self.markup, &options, &source)),
            });
        }
        let equation = |&line: &Span| Equation {
            source: line.of(whole.text()).to_owned(),
            ..self.equation(line, &options)
        };
        let equations = Vec::from_iter(lines.iter().map(equation));
        (!equations.is_empty())
            .then(|| self.displayed(markup::equations(&equations, self.markup, &options)))
    }

    fn displayed(&self, markup: String) -> String {
        if self.markup == Markup::Latex { markup } else { flow::scrolling(&markup) }
    }

    /// Parses a line as an equation. MEP has no syntax for equations, so each side is parsed
    /// separately.
    fn equation(&mut self, line: Span, options: &Options) -> Equation {
        let signs = if options.language == Language::Mep {
            signs_of_equation(line.of(self.whole.text()))
        } else {
            Vec::new()
        };
        let Some(&(first, _)) = signs.first() else {
            return Equation::of_line(self.notation(line, options));
        };
        let left = Span::new(0, first.start()).shifted(line.start());
        let left =
            (!left.of(self.whole.text()).trim().is_empty()).then(|| self.notation(left, options));
        let ends =
            signs.iter().skip(1).map(|(sign, _)| sign.start()).chain([line.end() - line.start()]);
        let step = |(&(sign, drawn), end): (&(Span, &str), usize)| {
            Step::new(
                drawn,
                self.notation(Span::new(sign.end(), end).shifted(line.start()), options),
            )
        };
        Equation {
            left: Vec::from_iter(left),
            steps: signs.iter().zip(ends).map(step).collect(),
            ..Equation::default()
        }
    }

    /// Renders the equations of one `sheet` block. Returns `None` if there are none.
    pub(super) fn equations(&self, equations: &[Equation]) -> Option<String> {
        (!equations.is_empty()).then(|| match self.markup {
            Markup::MathMl => flow::equations(equations, self.options),
            _ => self.displayed(markup::equations(equations, self.markup, self.options)),
        })
    }
}

/// Finds where to split a line of MEP: at any relation that starts it, and at each later `=` or
/// `≈`.
fn signs_of_equation(line: &str) -> Vec<(Span, &'static str)> {
    let (mut signs, mut at) = (Vec::new(), line.len() - line.trim_start().len());
    let start = at;
    while let Some(next) = line[at..].chars().next() {
        let relation = RELATIONS.into_iter().find(|(written, _)| line[at..].starts_with(written));
        let end = at + relation.map_or(next.len_utf8(), |(written, _)| written.len());
        if let Some((_, drawn)) =
            relation.filter(|(written, _)| at == start || matches!(*written, "=" | "≈"))
        {
            signs.push((Span::new(at, end), drawn));
        }
        at = end;
    }
    signs
}
