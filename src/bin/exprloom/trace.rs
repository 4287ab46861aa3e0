//! `exprloom trace`.

use clap::{Args, ValueEnum};
use exprloom::vm::Number;
use exprloom::{Error, Formula, Language, NumberVisitor, Options, Sheet, tcl};

use crate::console::Console;
use crate::device_flags::TypeFlag;
use crate::formulas::Input;
use crate::outcome::Outcome;
use crate::value_reader::ValueReader;
use crate::values::VariableFlags;

/// Show why a formula gives its result: tokens, tree, postfix program, each step, and bytecode
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom trace -l tcl '5*2+4/2'")]
pub struct Trace {
    /// Who is to read it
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
        if let Some(opened) = self.input.sheet(false, console)? {
            return self.number_type.visit(
                &opened.options,
                Typed(self, &opened.options, Some(&opened.sheet), console),
            );
        }
        let options = self.input.options(Language::Mep, false, console)?;
        if !self.number_type.is_host_tcl(&options) {
            return self.number_type.visit(&options, Typed(self, &options, None, console));
        }
        let (definitions, mut scope) =
            (self.input.language.definitions(&options, console)?, self.variables.scope());
        self.show_each(&options, console, |formula| {
            tcl::Program::trace(formula, &definitions, &mut scope)
        })
    }

    fn show_each(
        &self,
        options: &Options,
        console: &mut Console,
        mut trace: impl FnMut(&Formula) -> Result<exprloom::Trace, Error>,
    ) -> Outcome {
        self.input.calculate_each(options, console, |formula, console| {
            self.word(&trace(formula)?, console)
        })
    }

    fn word(&self, trace: &exprloom::Trace, console: &mut Console) -> Outcome<String> {
        console.warn_before_run(trace.warnings())?;
        console.report(trace.error().map_or(&[], Error::diagnostics));
        Ok(match self.to {
            Output::Text => trace.to_string(),
            Output::Json => trace.to_json(),
        })
    }
}

struct Typed<'a>(&'a Trace, &'a Options, Option<&'a Sheet>, &'a mut Console);

impl NumberVisitor for Typed<'_> {
    type Output = Outcome;

    fn visit<T: Number>(self) -> Outcome {
        let Self(command, options, sheet, console) = self;
        let reader = ValueReader::new(options, &command.input.language, true);
        let given = command.variables.parse::<T>(&reader, console)?;
        let symbols = command.input.language.symbols(options, console)?;
        if let Some(sheet) = sheet {
            let text = command.word(&sheet.trace(&symbols, &given)?, console)?;
            return console.line(text);
        }
        let symbols = symbols.variables(command.variables.names()).allow_new_assignments();
        command.show_each(options, console, |formula| formula.trace(&symbols, &given))
    }
}
