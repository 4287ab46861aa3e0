//! `exprloom eval`.

use clap::Args;
use exprloom::vm::Number;
use exprloom::{Formula, Language, NumberVisitor};

use crate::arguments::TypeFlag;
use crate::console::{Console, Outcome};
use crate::formulas::Input;
use crate::values::{self, ValueFlags};

/// Calculate a formula
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom eval 'a*x^2 + 1' --var a=2 --var x=3")]
pub struct Eval {
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    values: ValueFlags,
}

impl Eval {
    pub fn run(&self, console: &mut Console) -> Outcome {
        self.number_type.visit(Typed(self, console))
    }
}

struct Typed<'a>(&'a Eval, &'a mut Console);

impl NumberVisitor for Typed<'_> {
    type Output = Outcome;

    fn visit<T: Number>(self) -> Outcome {
        let Self(Eval { input, values, .. }, console) = self;
        let options = input.options(Language::Mep);
        let given = values.parse::<T>()?;
        let symbols = input
            .language
            .symbols(&options, console)?
            .variables(values.names())
            .allow_new_assignments();
        input.print_each(options.language(), console, |source, console| {
            let program = Formula::parse_leniently(&options, source).compile(&symbols)?;
            console.warn(program.warnings())?;
            values.result(&program, &mut values::bind(&program, &given))
        })
    }
}
