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
use crate::sheet::{Quoter, Sheet, Worked};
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
    /// With its own line ends, which the sheet's source may not have.
    written: Source,
    parts: Vec<Part>,
    sheet: Sheet,
    has_sheet: bool,
    /// Then it has no parts, and its sheet has the error.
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
    /// Any text is a document. Mistakes in its formulas come out when it is checked or typeset.
    ///
    /// The language of `options` is that of the sheet, unless that names another.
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

    /// The language that the first statement of a text's sheet names.
    pub fn language_of(text: &Source) -> Option<Language> {
        let source = text.clone().with_line_feeds();
        Sheet::language_in_blocks(
            &source,
            &sheet_blocks(&parts::within_limits(source.text()).ok()?),
        )
    }

    /// How many significant digits a calculated number shows: 6 by default.
    #[must_use]
    pub fn digits(self, digits: u8) -> Self {
        Self { digits, ..self }
    }

    /// Its diagnostics point into the document. If there is none, using it gives an error that says so.
    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    /// Whether it has a block marked `sheet`.
    pub fn has_sheet(&self) -> bool {
        self.has_sheet
    }

    /// Every error and warning of its sheet, its examples and its formulas. A value in the prose
    /// that needs an input is passed over.
    pub fn check<T: Number>(&self, symbols: &Symbols<T>) -> Vec<Diagnostic> {
        let mut found = self.draw(Markup::Latex, symbols, &[]).0.report.diagnostics();
        found.retain(|found| !matches!(found.remedy(), Some(Remedy::SetInput(_))));
        found
    }

    /// The same Markdown, with markup in place of its formulas. All else keeps its bytes.
    ///
    /// Where every input has a value, the sheet's lines are worked. An example that fails is an error.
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
                            &Quoter::<T>::drawn(&number),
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

    /// `None` if there is no sheet, or after an error.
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
    /// The text, for a Markdown processor to read next.
    pub fn markdown(&self) -> &str {
        &self.markdown.text
    }

    /// The same for a processor that reads `{#id}` after a heading, as mdBook does. A heading with
    /// a formula gets its id in that way, and not from an empty `span`.
    pub fn markdown_with_heading_ids(&self) -> String {
        self.markdown.with_heading_attributes()
    }

    /// What its formulas and its sheet warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// One HTML document, which loads nothing and runs no script. It does not draw LaTeX.
    ///
    /// `embed` is given each distinct address of an image, and may answer with a `data:` address for it.
    pub fn page(&self, embed: impl FnMut(&str) -> Option<String>) -> String {
        // The parser does not end every kind of line at a lone CR.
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

/// The next equations, as far as they stand in a block.
fn take_in(
    all: &mut Peekable<impl Iterator<Item = (usize, Equation)>>,
    block: Span,
) -> Vec<Equation> {
    std::iter::from_fn(|| all.next_if(|(start, _)| *start < block.end()))
        .map(|(_, equation)| equation)
        .collect()
}
