//! The formats in which a diagnostic can be shown.

#[cfg(any(feature = "ariadne", feature = "codespan", feature = "miette"))]
mod excerpt;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "miette")]
mod narrated;
#[cfg(feature = "codespan")]
mod plain;
#[cfg(feature = "ariadne")]
mod rich;

#[cfg(any(feature = "ariadne", feature = "codespan", feature = "miette"))]
pub(super) use excerpt::Excerpt;

use super::Diagnostic;

/// How to show a [`Diagnostic`]. All formats agree on line and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The source with arrows to each label, drawn by ariadne.
    #[cfg(feature = "ariadne")]
    Rich,
    /// The source underlined as rustc does, drawn by codespan-reporting.
    #[cfg(feature = "codespan")]
    Plain,
    /// One line: `file:line:column: error[E0203]: message`.
    Short,
    /// Sentences for a screen reader, written by miette.
    #[cfg(feature = "miette")]
    Narrated,
    /// One JSON object on one line.
    #[cfg(feature = "json")]
    Json,
}

impl Diagnostic {
    /// Formats the diagnostic as text that ends in a newline. Nothing in the source can reach a
    /// terminal as a control sequence.
    pub fn render(&self, format: Format) -> String {
        self.render_as(format, false)
    }

    /// Like [`render`](Self::render), with ANSI colours in the formats that show the source.
    pub fn render_in_color(&self, format: Format) -> String {
        self.render_as(format, true)
    }

    #[cfg_attr(not(any(feature = "ariadne", feature = "codespan")), expect(unused_variables))]
    fn render_as(&self, format: Format, color: bool) -> String {
        let drawn = match format {
            #[cfg(feature = "ariadne")]
            Format::Rich => rich::render(self, color),
            #[cfg(feature = "codespan")]
            Format::Plain => plain::render(self, color),
            #[cfg(feature = "miette")]
            Format::Narrated => narrated::render(self),
            #[cfg(feature = "json")]
            Format::Json => Some(json::render(self)),
            Format::Short => None::<String>,
        };
        match (drawn, self.help()) {
            (Some(drawn), _) => drawn,
            (None, Some(help)) => format!("{self} (help: {help})\n"),
            (None, None) => format!("{self}\n"),
        }
    }
}
