//! The flags that say how to typeset a Markdown document.

use clap::{Args, ValueEnum};
use exprloom::vm::Number;
use exprloom::{Document, Markup, NumberVisitor, Options, Source, Typeset};

use crate::console::Console;
use crate::device_flags::TypeFlag;
use crate::language_flags::LanguageFlags;
use crate::outcome::Outcome;
use crate::sheets::Form;
use crate::value_reader::ValueReader;
use crate::values::VariableFlags;

#[derive(Args)]
pub struct DocumentFlags {
    /// What formulas become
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
        let options = Form::Markdown
            .options(&source, &self.language, false, console)?
            .annotate(self.annotate);
        let document = Document::parse(&options, source).digits(self.digits);
        self.number_type
            .visit(&options, Typed { flags: self, document, options: &options, variables, console })
    }
}

struct Typed<'a> {
    flags: &'a DocumentFlags,
    document: Document,
    options: &'a Options,
    variables: &'a VariableFlags,
    console: &'a mut Console,
}

impl NumberVisitor for Typed<'_> {
    type Output = Outcome<Typeset>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self { flags, document, options, variables, console } = self;
        let given =
            variables.parse::<T>(&ValueReader::new(options, &flags.language, false), console)?;
        let markup = if flags.math == Math::Latex { Markup::Latex } else { Markup::MathMl };
        let typeset =
            document.typeset(markup, &flags.language.symbols(options, console)?, &given)?;
        console.warn(typeset.warnings())?;
        Ok(typeset)
    }
}
