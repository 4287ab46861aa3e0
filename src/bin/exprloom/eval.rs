//! `exprloom eval`.

use std::path::Path;

use clap::Args;
use exprloom::vm::Number;
use exprloom::{Code, Formula, Language, NumberVisitor, Options, Symbols, tcl};

use crate::arguments::TypeFlag;
use crate::console::Console;
use crate::derive::DeriveFlag;
use crate::formulas::Input;
use crate::outcome::{self, Outcome};
use crate::paths;
use crate::table::{Numeric, Table, TableFlags, Textual};
use crate::values::{ResultFlags, VariableFlags};

/// Calculate a formula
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
        let options = self.input.options(Language::Mep)?;
        let number_type = self.derive.number_type(&self.number_type);
        if !number_type.is_host_tcl(&options) {
            return number_type.visit(&options, Typed(self, &options, console));
        }
        let (definitions, mut scope) =
            (self.input.language.definitions(&options, console)?, self.variables.scope());
        if let Some(path) = &self.table.csv {
            let formula = self.only_formula(&options, path)?;
            let (program, names) =
                (tcl::Program::compile(&formula, &definitions)?, formula.variables());
            let names: Vec<String> = names
                .into_iter()
                .filter(|name| definitions.iter().all(|known| known.name() != name))
                .collect();
            let table = self.open(path, &names)?;
            let mut calculator =
                Textual::new(&program, &names, scope, table.columns(), &self.results)?;
            return table.run(&mut calculator, console);
        }
        self.input.print_each(Language::Tcl, console, |source, console| {
            let program =
                tcl::Program::compile(&Formula::parse_leniently(&options, source), &definitions)?;
            console.warn(program.warnings())?;
            Ok(self.results.show(program.eval(&mut scope)?))
        })
    }

    fn only_formula(&self, options: &Options, table: &Path) -> Outcome<Formula> {
        if paths::is_standard_stream(table) && self.input.is_standard_input() {
            let message = "the formula and the table cannot both come from here";
            return Err(outcome::problem("<stdin>", Code::BadInput, message)
                .with_help("give the formula as an argument")
                .into());
        }
        Ok(Formula::parse_leniently(options, self.input.single(options.language())?))
    }

    fn open<'a>(&'a self, path: &'a Path, names: &[String]) -> Outcome<Table<'a>> {
        Table::open(&self.table, path, self.input.encoding, self.input.language.decimal, names)
    }

    fn on_table<T: Number>(
        &self,
        path: &Path,
        options: &Options,
        symbols: Symbols<T>,
        console: &mut Console,
    ) -> Outcome {
        let (formula, given) = (self.only_formula(options, path)?, self.variables.parse::<T>()?);
        let is_given = |name: &str| self.variables.names().any(|given| given == name);
        let wanted: Vec<String> = self
            .derive
            .compile(&formula, &symbols)?
            .variables()
            .filter(|name| !is_given(name))
            .map(str::to_owned)
            .collect();
        let table = self.open(path, &wanted)?;
        // With the headers among the names, a column can be called `e`, and a typo gets a suggestion.
        let found =
            wanted.into_iter().filter(|name| !matches!(table.columns().find(name), Ok(None)));
        let names =
            self.variables.names().map(str::to_owned).chain(found).chain(table.columns().names());
        let program =
            self.derive.compile(&formula, &symbols.variables(names).allow_new_assignments())?;
        console.warn(program.warnings())?;
        let mut calculator = Numeric::new(&program, &given, table.columns(), &self.results)?;
        table.run(&mut calculator, console)
    }
}

struct Typed<'a>(&'a Eval, &'a Options, &'a mut Console);

impl NumberVisitor for Typed<'_> {
    type Output = Outcome;

    fn visit<T: Number>(self) -> Outcome {
        let Self(command @ Eval { input, variables, results, .. }, options, console) = self;
        let symbols = input.language.symbols(options, console)?;
        if let Some(path) = &command.table.csv {
            return command.on_table::<T>(path, options, symbols, console);
        }
        let (given, symbols) =
            (variables.parse::<T>()?, symbols.variables(variables.names()).allow_new_assignments());
        input.print_each(options.language(), console, |source, console| {
            let program =
                command.derive.compile(&Formula::parse_leniently(options, source), &symbols)?;
            console.warn(program.warnings())?;
            results.result(&program, &given)
        })
    }
}
