//! `exprloom render`.

use clap::{Args, ValueEnum};
use exprloom::{Formula, Language, Markup, Options, Symbols};

use crate::console::Console;
use crate::derive::DeriveFlag;
use crate::formulas::Input;
use crate::outcome::Outcome;

/// Typeset a formula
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

    #[command(flatten)]
    input: Input,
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
        let options =
            (self.input.options(Language::AsciiMath, false, console)?.inline(self.inline))
                .escape_punctuation(self.escape_punctuation)
                .raw_html(self.raw_html);
        // Only a derivative looks into definitions.
        let symbols = match self.derive.is_given() {
            true => self.input.language.symbols::<f64>(&options, console)?,
            false => Symbols::new(),
        };
        let default =
            if options.language() == Language::MEval { Output::Html } else { Output::Mathml };
        let markup = match self.to.unwrap_or(default) {
            Output::Mathml => Markup::MathMl,
            Output::Html => Markup::Html,
            Output::Latex => Markup::Latex,
            Output::Page => return self.page(&options, &symbols, console),
        };
        self.input.print_each(options.language(), console, |source, console| {
            let formula = Formula::parse(&options, source)?;
            let formula = self.derive.apply(&formula, &symbols)?;
            console.warn(&formula.diagnostics())?;
            Ok(formula.render(markup))
        })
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
