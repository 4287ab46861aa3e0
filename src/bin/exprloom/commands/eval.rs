//! `exprloom eval`.

use clap::Args;
use exprloom::session::Subject;
use exprloom::{Code, Language};

use crate::flags::derive::DeriveFlag;
use crate::flags::device::TypeFlag;
use crate::flags::input::Input;
use crate::flags::table::{Format, TableFlags};
use crate::flags::values::{ResultFlags, VariableFlags};
use crate::io::console::Console;
use crate::io::outcome::{self, Outcome};
use crate::io::paths;

/// Calculate a formula or a sheet
#[derive(Args)]
#[command(
    after_help = "Example:\n  exprloom eval 'a*x^2 + 1' --var a=2 --var x=3\n  exprloom eval 'flow_rate * 60' --csv log.csv --append per_hour"
)]
pub struct Eval {
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    derive: DeriveFlag,

    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    variables: VariableFlags,
    #[command(flatten)]
    results: ResultFlags,
    #[command(flatten)]
    table: TableFlags,
}

impl Eval {
    pub fn run(&self, console: &mut Console) -> Outcome {
        if self.table.csv.as_deref().is_some_and(paths::is_standard_stream)
            && self.input.is_standard_input()
        {
            let message = "the formula and the table cannot both come from here";
            return Err(outcome::problem("<stdin>", Code::BadInput, message)
                .with_help("give the formula as an argument")
                .into());
        }
        let opened = self.input.open(Language::Mep, self.table.csv.is_some(), console)?;
        let session = self.input.language.session(&opened.options, &self.number_type, console)?;
        let session = self.derive.apply(session).allow_nonfinite(self.results.allow_nonfinite);
        let session = self.variables.apply(session, console)?;
        if let Some(path) = &self.table.csv {
            let subject = opened.single(&session)?;
            self.check_append(&subject)?;
            let format = Format {
                encoding: self.input.encoding.named,
                decimal: self.input.language.decimal,
                digits: self.results.digits,
            };
            return self.table.calculate(&session, &subject, path, format, console);
        }
        // Only a formula needs the check for odd names: a sheet already rejects an unknown input,
        // and a Tcl name may be any string.
        let checks_names = self.input.is_argument()
            && !opened.is_sheet()
            && opened.options.language() != Language::Tcl;
        opened.calculate_each(&session, console, |subject, console| {
            let mut runner = session.prepare(subject)?;
            console.warn_before_run(runner.warnings())?;
            if checks_names {
                console.warn(&self.variables.odd_names(&runner))?;
            }
            self.results.run(&mut runner, console)
        })
    }

    /// Rejects `--append FORMULA`, where the formula would be used as the new column's name.
    fn check_append(&self, subject: &Subject) -> Outcome {
        if let (Some(Some(name)), Subject::Formula(formula)) = (&self.table.append, subject)
            && self.input.is_standard_input()
            && formula.source().text().trim().is_empty()
        {
            let message = format!("there is no formula, since `{name}` names the new column");
            return Err(outcome::problem("--append", Code::BadInput, message)
                .with_help("put the formula before `--append`")
                .into());
        }
        Ok(())
    }
}
