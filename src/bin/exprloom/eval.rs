//! `exprloom eval`.

use clap::Args;
use exprloom::vm::Number;
use exprloom::{Formula, Language, NumberVisitor, Options, tcl};

use crate::arguments::TypeFlag;
use crate::console::{Console, Outcome};
use crate::formulas::Input;
use crate::values::{ResultFlags, VariableFlags};

/// Calculate a formula
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom eval 'a*x^2 + 1' --var a=2 --var x=3")]
pub struct Eval {
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    variables: VariableFlags,
    #[command(flatten)]
    results: ResultFlags,
}

impl Eval {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let options = self.input.options(Language::Mep);
        if !self.number_type.is_host_tcl(&options) {
            return self.number_type.visit(&options, Typed(self, &options, console));
        }
        let (definitions, mut scope) =
            (self.input.language.definitions(&options, console)?, self.variables.scope());
        self.input.print_each(Language::Tcl, console, |source, console| {
            let program =
                tcl::Program::compile(&Formula::parse_leniently(&options, source), &definitions)?;
            console.warn(program.warnings())?;
            Ok(self.results.show(program.eval(&mut scope)?))
        })
    }
}

struct Typed<'a>(&'a Eval, &'a Options, &'a mut Console);

impl NumberVisitor for Typed<'_> {
    type Output = Outcome;

    fn visit<T: Number>(self) -> Outcome {
        let Self(Eval { input, variables, results, .. }, options, console) = self;
        let given = variables.parse::<T>()?;
        let symbols = input
            .language
            .symbols(options, console)?
            .variables(variables.names())
            .allow_new_assignments();
        input.print_each(options.language(), console, |source, console| {
            let program = Formula::parse_leniently(options, source).compile(&symbols)?;
            console.warn(program.warnings())?;
            results.result(&program, &mut program.bind(&given))
        })
    }
}
