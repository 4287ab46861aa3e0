//! `exprloom render`.

use clap::{Args, ValueEnum};
use exprloom::{Formula, Language, Markup};

use crate::console::{Console, Outcome};
use crate::formulas::Input;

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
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, ValueEnum)]
enum Output {
    /// MathML Core
    Mathml,
}

impl Render {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let options = self.input.options(Language::AsciiMath).inline(self.inline);
        let markup = match self.to.unwrap_or(Output::Mathml) {
            Output::Mathml => Markup::MathMl,
        };
        self.input.print_each(options.language(), console, |source, console| {
            let formula = Formula::parse(&options, source)?;
            console.warn(&formula.diagnostics())?;
            Ok(formula.render(markup))
        })
    }
}
