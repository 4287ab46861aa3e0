//! The flags that say how to typeset a Markdown document.

use clap::{Args, ValueEnum};
use exprloom::session::Form;
use exprloom::{Document, Markup, Source, Typeset};

use super::device::TypeFlag;
use super::language::LanguageFlags;
use super::sheet;
use super::values::VariableFlags;
use crate::io::console::Console;
use crate::io::outcome::Outcome;

#[derive(Args)]
pub struct DocumentFlags {
    /// The markup to write formulas in
    #[arg(long, value_enum, value_name = "MARKUP", default_value = "mathml")]
    pub math: Math,
    /// In MathML, keep each formula's source as an annotation
    #[arg(long)]
    annotate: bool,
    /// Show this many significant digits of what is calculated
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u8).range(1..))]
    digits: u8,
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    language: LanguageFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Math {
    /// Browsers draw it by themselves
    Mathml,
    /// Between dollars, for GitHub and Pandoc
    Latex,
}

impl DocumentFlags {
    pub fn typeset(
        &self,
        source: Source,
        variables: &VariableFlags,
        console: &mut Console,
    ) -> Outcome<Typeset> {
        let options = sheet::options(Form::Document, &source, &self.language, false, console)?;
        let options = options.annotate(self.annotate);
        let session = self.language.session(&options, &self.number_type, console)?;
        let document = Document::parse(options, source).digits(self.digits);
        let markup = if self.math == Math::Latex { Markup::Latex } else { Markup::MathMl };
        let typeset = variables.apply(session, console)?.typeset(&document, markup)?;
        console.warn(typeset.warnings())?;
        Ok(typeset)
    }
}
