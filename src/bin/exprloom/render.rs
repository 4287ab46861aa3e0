//! `exprloom render`.

use clap::{Args, ValueEnum};
use exprloom::vm::Number;
use exprloom::{Code, Formula, Language, Markup, NumberVisitor, Options, Symbols};

use crate::console::Console;
use crate::derive::DeriveFlag;
use crate::device_flags::TypeFlag;
use crate::font::FontFlag;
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
    /// In MathML, spell punctuation as numeric references, which Markdown leaves alone
    #[arg(long)]
    escape_punctuation: bool,
    /// In MathML, keep the source as an annotation
    #[arg(long)]
    annotate: bool,
    #[command(flatten)]
    font: FontFlag,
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
    /// A whole HTML document, with each formula beside its source; for a sheet, a report
    Page,
}

impl Render {
    pub fn run(&self, console: &mut Console) -> Outcome {
        if self.font.is_given() && !matches!(self.to, Some(Output::Page)) {
            return Err(Stop::Usage("only a page can hold a font; add `--to page`"));
        }
        if let Some((form, source)) = self.input.sheet_text()? {
            self.derive.refuse_sheet()?;
            let options =
                self.styled(form.options(&source, &self.input.language, false, console)?);
            let opened = Opened { sheet: form.parse(&options, source), options };
            return self.number_type.visit(&opened.options, OfSheet(self, &opened, console));
        }
        if !self.variables.given.is_empty() || self.number_type.number_type.is_some() {
            return Err(Stop::Usage(
                "only a sheet is drawn with its numbers put in; see `--sheet`",
            ));
        }
        let options = self.styled(self.input.options(Language::AsciiMath, false, console)?);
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

    fn styled(&self, options: Options) -> Options {
        let options = options.inline(self.inline).escape_punctuation(self.escape_punctuation);
        options.annotate(self.annotate).raw_html(self.raw_html)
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
        let page = self.font.embed(exprloom::page(&formulas), console)?;
        console.line(page)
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
        let symbols = input.language.symbols(options, console)?;
        let worked = sheet.work(&symbols, &given)?.digits(command.digits);
        console.warn(worked.warnings())?;
        if let Some(markup) = command.markup(sheet.language()) {
            return console.line(worked.render(markup));
        }
        let failures =
            sheet.check(&symbols).into_iter().filter(|found| found.code() == Code::FailedExample);
        console.report(&Vec::from_iter(failures));
        let page = command.font.embed(worked.page(&symbols), console)?;
        console.line(page)
    }
}
