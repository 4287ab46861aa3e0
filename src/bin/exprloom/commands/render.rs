//! `exprloom render`.

use clap::{Args, ValueEnum};
use exprloom::session::{Session, Subject};
use exprloom::{Code, Formula, Language, Markup, Options, Sheet};

use crate::flags::derive::DeriveFlag;
use crate::flags::device::TypeFlag;
use crate::flags::font::FontFlag;
use crate::flags::input::Input;
use crate::flags::values::VariableFlags;
use crate::io::console::Console;
use crate::io::outcome::{Outcome, Stop};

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
        let opened = self.input.open(Language::AsciiMath, false, console)?;
        if !opened.is_sheet()
            && (!self.variables.given.is_empty() || self.number_type.number_type.is_some())
        {
            return Err(Stop::Usage(
                "only a sheet is drawn with its numbers put in; see `--sheet`",
            ));
        }
        let options = self.styled(opened.options.clone());
        // A formula is drawn as it is written, so only sheets and derivatives need the definitions.
        let session = match opened.is_sheet() || self.derive.is_given() {
            true => self.input.language.session(&options, &self.number_type, console)?,
            false => Session::new(&options),
        };
        let session = self.variables.apply(self.derive.apply(session), console)?;
        if let Some(sheet) = opened.sheet(&session).as_ref().and_then(Subject::sheet) {
            return self.sheet(sheet, &session, console);
        }
        let Some(markup) = self.markup(options.language()) else {
            return self.page(&session, console);
        };
        self.input.print_each(options.language(), console, |source, console| {
            let formula = Formula::parse(&options, source)?;
            let formula = session.derived(&formula)?;
            console.warn(&formula.diagnostics())?;
            Ok(formula.render(markup))
        })
    }

    fn sheet(&self, sheet: &Sheet, session: &Session, console: &mut Console) -> Outcome {
        let worked = session.work(sheet)?.digits(self.digits);
        console.warn(worked.warnings())?;
        if let Some(markup) = self.markup(sheet.language()) {
            return console.line(worked.render(markup));
        }
        let mut failures = session.check(&Subject::Sheet(sheet.clone()));
        failures.retain(|found| found.code() == Code::FailedExample);
        console.report(&failures);
        let page = self.font.embed(session.page(&worked)?, console)?;
        console.line(page)
    }

    fn styled(&self, options: Options) -> Options {
        let options = options.inline(self.inline).escape_punctuation(self.escape_punctuation);
        options.annotate(self.annotate).raw_html(self.raw_html)
    }

    /// Returns the markup to output, or `None` for a whole HTML page.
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

    /// Prints all the formulas as one HTML page. A formula with errors still appears, with its
    /// messages.
    fn page(&self, session: &Session, console: &mut Console) -> Outcome {
        let options = session.options();
        let mut formulas = Vec::new();
        let collect = |source, console: &mut Console| {
            let formula = Formula::parse_leniently(options, source);
            let derived = session.derived(&formula).map_err(Into::into);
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
