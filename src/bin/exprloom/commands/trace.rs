//! `exprloom trace`.

use clap::{Args, ValueEnum};
use exprloom::{Error, Language};

use crate::flags::device::TypeFlag;
use crate::flags::input::Input;
use crate::flags::values::VariableFlags;
use crate::io::console::Console;
use crate::io::outcome::Outcome;

/// Show why a formula gives its result: tokens, tree, postfix program, each step, and bytecode
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom trace -l tcl '5*2+4/2'")]
pub struct Trace {
    /// The output format
    #[arg(long, value_enum, value_name = "OUTPUT", default_value = "text")]
    to: Output,
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    variables: VariableFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Output {
    /// People
    Text,
    /// Programs: one line a formula
    Json,
}

impl Trace {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let opened = self.input.open(Language::Mep, false, console)?;
        let session = self.input.language.session(&opened.options, &self.number_type, console)?;
        let session = self.variables.apply(session.allow_nonfinite(true), console)?;
        opened.calculate_each(&session, console, |subject, console| {
            let trace = session.trace(subject)?;
            console.warn_before_run(trace.warnings())?;
            console.report(trace.error().map_or(&[], Error::diagnostics));
            Ok(match self.to {
                Output::Text => trace.to_string(),
                Output::Json => trace.to_json(),
            })
        })
    }
}
