//! `exprloom render`.

use clap::{Args, ValueEnum};
use exprloom::vm::Number;
use exprloom::{Formula, Language, Markup, NumberVisitor, Options, Symbols};

use crate::arguments::TypeFlag;
use crate::console::Console;
use crate::derive::DeriveFlag;
use crate::formulas::Input;
use crate::outcome::{Outcome, Stop};
use crate::sheets::Opened;
use crate::value_reader::ValueReader;
use crate::values::VariableFlags;

/// Typeset a formula, or a sheet with its numbers put in
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom render 'sum_(i=1)^n i^3' --to mathml")]
pub struct Render {
    /// [default: html for meval, else mathml]
    #[arg(long, value_enum, value_name = "OUTPUT")]
    to: Option<Output>,
    /// MathML for a line of text, not a block of its own
    #[arg(long)]
    inline: bool,
    /// In MathML, spell punctuation in quoted text as numeric references
    #[arg(long)]
    escape_punctuation: bool,
    /// Let any markup in meval's \{…} through; only for formulas that you trust
    #[arg(long)]
    raw_html: bool,
    #[command(flatten)]
    derive: DeriveFlag,
    /// In a sheet, show this many significant digits of what is calculated
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u8).range(1..))]
    digits: u8,
    #[command(flatten)]
    number_type: TypeFlag,

    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    variables: VariableFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Output {
    /// MathML Core
    Mathml,
    /// Text with var, sup and sub
    Html,
    /// For math mode
    Latex,
    /// A whole HTML document, with each formula beside its source
    Page,
}

impl Render {
    pub fn run(&self, console: &mut Console) -> Outcome {
        if let Some(opened) = self.input.sheet(false, console)? {
            self.derive.refuse_sheet()?;
            return self.number_type.visit(&opened.options, OfSheet(self, &opened, console));
        }
        if !self.variables.given.is_empty() || self.number_type.number_type.is_some() {
            return Err(Stop::Usage(
                "only a sheet is drawn with its numbers put in; see `--sheet`",
            ));
        }
        let options =
            (self.input.options(Language::AsciiMath, false, console)?.inline(self.inline))
                .escape_punctuation(self.escape_punctuation)
                .raw_html(self.raw_html);
        // Only a derivative looks into definitions.
        let symbols = match self.derive.is_given() {
            true => self.input.language.symbols::<f64>(&options, console)?,
            false => Symbols::new(),
        };
        let Some(markup) = self.markup(options.language()) else {
            return self.page(&options, &symbols, console);
        };
        self.input.print_each(options.language(), console, |source, console| {
            let formula = Formula::parse(&options, source)?;
            let formula = self.derive.apply(&formula, &symbols)?;
            console.warn(&formula.diagnostics())?;
            Ok(formula.render(markup))
        })
    }

    /// `None` for a page.
    fn markup(&self, language: Language) -> Option<Markup> {
        match self.to.unwrap_or(if language == Language::MEval {
            Output::Html
        } else {
            Output::Mathml
        }) {
            Output::Mathml => Some(Markup::MathMl),
            Output::Html => Some(Markup::Html),
            Output::Latex => Some(Markup::Latex),
            Output::Page => None,
        }
    }

    /// A formula that fails keeps its place on the page, with the reason.
    fn page(&self, options: &Options, symbols: &Symbols<f64>, console: &mut Console) -> Outcome {
        let mut formulas = Vec::new();
        let collect = |source, console: &mut Console| {
            let formula = Formula::parse_leniently(options, source);
            let derived = self.derive.apply(&formula, symbols).map_err(Into::into);
            if let Some(formula) = console.recover(derived)? {
                console.report(&formula.diagnostics());
                formulas.push(formula.into_owned());
            }
            Ok(())
        };
        self.input.each(options.language(), console, collect, |_| Ok(()))?;
        console.line(exprloom::page(&formulas))
    }
}

struct OfSheet<'a>(&'a Render, &'a Opened, &'a mut Console);

impl NumberVisitor for OfSheet<'_> {
    type Output = Outcome;

    fn visit<T: Number>(self) -> Outcome {
        let Self(command @ Render { input, variables, .. }, Opened { sheet, options }, console) =
            self;
        let given =
            variables.parse::<T>(&ValueReader::new(options, &input.language, false), console)?;
        let worked =
            sheet.work(&input.language.symbols(options, console)?, &given)?.digits(command.digits);
        console.warn(worked.warnings())?;
        console.line(
            command
                .markup(sheet.language())
                .map_or_else(|| worked.page(), |markup| worked.render(markup)),
        )
    }
}
