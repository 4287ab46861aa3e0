//! Markdown that holds formulas and a sheet. Start at [`Document`].

mod formulas;
mod latex;
mod markdown;
mod page;
mod parts;
mod shell;
mod splice;

use std::collections::HashSet;
use std::iter::Peekable;

use formulas::Drawer;
use parts::{Kind, Part};
use splice::{Insert, Spliced};

use crate::diagnostic::{Code, Diagnostic, Error, Remedy, Source, Span};
use crate::language::Language;
use crate::markup::{self, Equation, Markup};
use crate::options::Options;
use crate::sheet::{Quoter, Sheet, Worked, drawn_number};
use crate::symbols::Symbols;
use crate::vm::Number;

/// A Markdown text. Its blocks that are marked `sheet` together make one [`Sheet`], and its other
/// formulas are only drawn. `docs/documents.md` says which blocks and code spans those are.
///
/// ```
/// use exprloom::{Document, Language, Markup, Symbols};
///
/// let text = "~~~sheet\nr = 2\noutput A = 3*r^2\n~~~\n\nIt covers `$= A$` m², or `$3r^2$`.";
/// let document = Document::parse(Language::Mep, text);
/// assert_eq!(document.sheet().eval(&[])?, [("A", 12.0)]);
///
/// let typeset = document.typeset::<f64>(Markup::Latex, &Symbols::new(), &[])?;
/// assert!(typeset.markdown().ends_with("It covers 12 m², or $3r^2$."));
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Document {
    /// The text with its original line endings, which the sheet's source may have replaced.
    written: Source,
    parts: Vec<Part>,
    sheet: Sheet,
    has_sheet: bool,
    /// True if the document exceeds a size limit. `parts` is then empty, and `sheet` holds the
    /// error.
    is_too_large: bool,
    digits: u8,
}

/// A [`Document`] whose formulas have been drawn.
#[derive(Clone, Debug)]
pub struct Typeset {
    markdown: Spliced,
    name: String,
    warnings: Vec<Diagnostic>,
}

impl Document {
    /// Parses a document. This never fails: errors in its formulas are reported when it is checked
    /// or typeset.
    ///
    /// The sheet uses the language of `options`, unless it declares another.
    pub fn parse(options: impl Into<Options>, text: impl Into<Source>) -> Self {
        let written = text.into();
        let source = written.clone().with_line_feeds();
        let parts = match parts::within_limits(source.text()) {
            Ok(parts) => parts,
            Err(excess) => {
                let sheet = Sheet::too_large(options.into(), &source, excess);
                return Self {
                    written,
                    parts: Vec::new(),
                    sheet,
                    has_sheet: false,
                    is_too_large: true,
                    digits: 6,
                };
            }
        };
        let values = parts.iter().filter_map(|part| match &part.kind {
            Kind::Inline { text, is_value: true, .. } => Some(text),
            _ => None,
        });
        let words = values
            .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '"')));
        let blocks = sheet_blocks(&parts);
        let sheet = Sheet::in_blocks(options.into(), &source, &blocks, &HashSet::from_iter(words));
        let has_sheet = !blocks.is_empty();
        Self { written, parts, sheet, has_sheet, is_too_large: false, digits: 6 }
    }

    /// Returns the language that the first statement of the document's sheet declares.
    pub fn language_of(text: &Source) -> Option<Language> {
        let source = text.clone().with_line_feeds();
        Sheet::language_in_blocks(
            &source,
            &sheet_blocks(&parts::within_limits(source.text()).ok()?),
        )
    }

    /// Sets how many significant digits a calculated number shows. The default is 6.
    #[must_use]
    pub fn digits(self, digits: u8) -> Self {
        Self { digits, ..self }
    }

    /// Returns the document's sheet, whose diagnostics point into the document. If the document has
    /// no sheet, using the result reports an error that says so.
    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    /// Returns true if the document has a block marked `sheet`.
    pub fn has_sheet(&self) -> bool {
        self.has_sheet
    }

    /// Returns every error and warning in the sheet, its examples and the formulas. A value in the
    /// prose that needs a missing input is skipped.
    pub fn check<T: Number>(&self, symbols: &Symbols<T>) -> Vec<Diagnostic> {
        let mut found = self.draw(Markup::Latex, symbols, &[]).0.report.diagnostics();
        found.retain(|found| !matches!(found.remedy(), Some(Remedy::SetInput(_))));
        found
    }

    /// Replaces the formulas in the Markdown with markup. The rest of the text is unchanged.
    ///
    /// If every input has a value, the sheet's equations also show their numbers and results. An
    /// example that fails is an error.
    pub fn typeset<T: Number>(
        &self,
        markup: Markup,
        symbols: &Symbols<T>,
        inputs: &[(&str, T)],
    ) -> Result<Typeset, Error> {
        let (mut drawer, inserts) = self.draw(markup, symbols, inputs);
        if markup == Markup::Latex
            && let Some((part, _)) = inserts.iter().find(|(_, insert)| insert.has_latex_color())
        {
            let message =
                "colours are left out of a document's LaTeX, since Pandoc cannot read them";
            let warning = Diagnostic::new(Code::Unused, self.sheet.source().clone(), message);
            let range = part.span.start()..part.span.end();
            drawer.report.push(warning.with_label(range, "the first that has one"));
        }
        drawer.report.check()?;
        Ok(Typeset {
            markdown: splice::splice(self.written.text(), inserts, markup),
            name: self.written.name().to_owned(),
            warnings: drawer.report.diagnostics(),
        })
    }

    fn draw<T: Number>(
        &self,
        markup: Markup,
        symbols: &Symbols<T>,
        inputs: &[(&str, T)],
    ) -> (Drawer<'_>, Vec<(&Part, Insert)>) {
        let mut drawer = Drawer::new(self.sheet.source(), self.sheet.options(), markup);
        let worked = self.work(symbols, inputs, &mut drawer);
        let quoter = worked.as_ref().map(|worked| Quoter::new(worked, symbols));
        let [mut statements, mut examples] = [Worked::statements, Worked::drawn_examples]
            .map(|drawn| worked.as_ref().map(drawn).unwrap_or_default().into_iter().peekable());
        let mut inserts = Vec::new();
        for part @ Part { span, kind } in &self.parts {
            let insert = match kind {
                Kind::Block { language: None, .. } => {
                    let groups = [&mut statements, &mut examples]
                        .map(|all| drawer.equations(&take_in(all, *span)));
                    Insert::Blocks(groups.into_iter().flatten().collect())
                }
                Kind::Block { language: Some(language), lines, .. } => {
                    Insert::Blocks(Vec::from_iter(drawer.block(*language, lines)))
                }
                Kind::HeadingEnd { id } => Insert::HeadingId(id.clone()),
                Kind::Inline { text, is_value: false, .. } => {
                    Insert::Inline(drawer.inline(*span, text))
                }
                Kind::Inline { text, .. } => {
                    let number = drawer
                        .with_inline(*span, text, |source| self.value(quoter.as_ref(), source));
                    if number.contains('e') {
                        let options = self.sheet.options().clone().inline(true);
                        Insert::Inline(markup::render(
                            &drawn_number(&number),
                            markup,
                            &options,
                            &number,
                        ))
                    } else {
                        Insert::Number(number)
                    }
                }
            };
            inserts.push((part, insert));
        }
        (drawer, inserts)
    }

    /// Checks and runs the sheet, and adds its diagnostics to the drawer's report. Returns `None`
    /// if there is no sheet or it fails.
    fn work<T: Number>(
        &self,
        symbols: &Symbols<T>,
        inputs: &[(&str, T)],
        drawer: &mut Drawer<'_>,
    ) -> Option<Worked> {
        if !self.has_sheet() && inputs.is_empty() && !self.is_too_large {
            return None;
        }
        let worked = self.sheet.work(symbols, inputs).map(|worked| worked.digits(self.digits));
        let of_run = worked.as_ref().map_or_else(Error::diagnostics, Worked::warnings);
        self.sheet
            .check(symbols)
            .into_iter()
            .chain(of_run.iter().cloned())
            .for_each(|found| drawer.report.push(found));
        worked.ok()
    }

    fn value<T: Number>(
        &self,
        quoter: Option<&Quoter<'_, T>>,
        text: Source,
    ) -> (String, Vec<Diagnostic>) {
        let found = match quoter.map(|quoter| quoter.value(text.clone())) {
            Some(Ok(value)) => return value,
            Some(Err(error)) => error.diagnostics().to_vec(),
            None if self.has_sheet() => Vec::new(),
            None => vec![
                Diagnostic::new(
                    Code::UnknownVariable,
                    text.clone(),
                    "the document has no sheet to take this value from",
                )
                .with_label(0..text.text().len(), "not defined")
                .with_help("define it in a fenced block that is marked `sheet`"),
            ],
        };
        (String::new(), found)
    }
}

impl Typeset {
    /// Returns the typeset Markdown, for another Markdown processor to read.
    pub fn markdown(&self) -> &str {
        &self.markdown.text
    }

    /// Returns the typeset Markdown for a processor that supports `{#id}` after a heading, as
    /// mdBook does. A heading with a formula gets its id that way, and not from an empty `span`.
    pub fn markdown_with_heading_ids(&self) -> String {
        self.markdown.with_heading_attributes()
    }

    /// Returns the warnings from the document's formulas and sheet.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Returns a self-contained HTML page that runs no script. LaTeX markup is not drawn.
    ///
    /// `embed` is called with each distinct image URL, and may return a `data:` URL to replace it.
    pub fn page(&self, embed: impl FnMut(&str) -> Option<String>) -> String {
        // Normalize lone CRs, since the parser does not treat them as line endings everywhere.
        let markdown = Source::from(self.markdown_with_heading_ids()).with_line_feeds();
        page::page(markdown.text(), &self.name, embed)
    }
}

fn sheet_blocks(parts: &[Part]) -> Vec<&[Span]> {
    let blocks = parts.iter().filter_map(|part| match &part.kind {
        Kind::Block { language: None, lines, .. } => Some(&lines[..]),
        _ => None,
    });
    blocks.collect()
}

/// Takes the next equations from `all`, up to the end of `block`.
fn take_in(
    all: &mut Peekable<impl Iterator<Item = (usize, Equation)>>,
    block: Span,
) -> Vec<Equation> {
    std::iter::from_fn(|| all.next_if(|(start, _)| *start < block.end()))
        .map(|(_, equation)| equation)
        .collect()
}
