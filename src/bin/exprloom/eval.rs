//! `exprloom eval`.

use std::path::Path;

use clap::Args;
use exprloom::sheet::{Calculator, Quantity};
use exprloom::vm::Number;
use exprloom::{Code, Definition, Formula, Language, NumberVisitor, Options, Sheet, Symbols, tcl};

use crate::console::Console;
use crate::derive::DeriveFlag;
use crate::device_flags::TypeFlag;
use crate::formulas::Input;
use crate::outcome::{self, Outcome, Stop};
use crate::paths;
use crate::sheets::Opened;
use crate::table::{Calculator as _, Numeric, Purpose, Sheeted, Table, TableFlags, Textual};
use crate::value_reader::ValueReader;
use crate::values::{ResultFlags, VariableFlags};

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
        if let Some(opened) = self.input.sheet(self.table.csv.is_some(), console)? {
            self.derive.refuse_sheet()?;
            return self.number_type.visit(&opened.options, OfSheet(self, &opened, console));
        }
        let options = self.input.options(Language::Mep, self.table.csv.is_some(), console)?;
        let number_type = self.derive.number_type(&self.number_type);
        if !number_type.is_host_tcl(&options) {
            return number_type.visit(&options, Typed(self, &options, console));
        }
        let (definitions, mut scope) =
            (self.input.language.definitions(&options, console)?, self.variables.scope());
        if let Some(path) = &self.table.csv {
            return self.tcl_on_table(path, &options, &definitions, console);
        }
        self.input.calculate_each(&options, console, |formula, console| {
            let program = tcl::Program::compile(formula, &definitions)?;
            console.warn_before_run(program.warnings())?;
            Ok(self.results.show(program.eval(&mut scope)?))
        })
    }

    fn tcl_on_table(
        &self,
        path: &Path,
        options: &Options,
        definitions: &[Definition],
        console: &mut Console,
    ) -> Outcome {
        let formula = self.only_formula(options)?;
        let program = tcl::Program::compile(&formula, definitions)?;
        console.warn(program.warnings())?;
        let is_wanted = |name: &String| {
            definitions.iter().all(|known| known.name() != name) && !self.variables.has(name)
        };
        let own: Vec<String> = formula.variables().into_iter().filter(is_wanted).collect();
        let defined: Vec<String> =
            definitions.iter().flat_map(Definition::variables).filter(is_wanted).collect();
        let table =
            self.open(path, Purpose::of_formula([&own[..], &defined].concat(), &self.table)?)?;
        // A definition that is never called needs no column.
        let found =
            defined.into_iter().filter(|name| !matches!(table.columns().find(name), Ok(None)));
        let names: Vec<String> = own.into_iter().chain(found).collect();
        let mut calculator =
            Textual::new(&program, &names, self.variables.scope(), table.columns(), &self.results)?;
        table.run(&mut calculator, console)
    }

    fn only_formula(&self, options: &Options) -> Outcome<Formula> {
        let source = self.input.single(options.language())?;
        if let Some(Some(name)) = &self.table.append
            && self.input.is_standard_input()
            && source.text().trim().is_empty()
        {
            let message = format!("there is no formula, since `{name}` names the new column");
            return Err(outcome::problem("--append", Code::BadInput, message)
                .with_help("put the formula before `--append`")
                .into());
        }
        Ok(Formula::parse_leniently(options, source))
    }

    fn open<'a>(&'a self, path: &'a Path, purpose: Purpose) -> Outcome<Table<'a>> {
        Table::open(&self.table, path, self.input.encoding, self.input.language.decimal, purpose)
    }

    fn sheet_on_table<T: Number>(
        &self,
        path: &Path,
        sheet: &Sheet,
        calculator: Calculator<T>,
        console: &mut Console,
    ) -> Outcome {
        let is_open = |name: &&str| !self.variables.has(name);
        let names: Vec<String> =
            sheet.inputs().map(Quantity::name).filter(is_open).map(str::to_owned).collect();
        let mut results: Vec<String> =
            sheet.outputs().map(|output| output.name().to_owned()).collect();
        match (self.table.append.clone().flatten(), &mut results[..]) {
            (None, _) => {}
            (Some(name), [only]) => *only = name,
            _ => {
                return Err(Stop::Usage(
                    "this sheet has several outputs, so `--append` takes no name",
                ));
            }
        }
        let purpose = Purpose {
            names: names.clone(),
            required: calculator.missing_inputs().count(),
            results,
        };
        let table = self.open(path, purpose)?;
        let mut calculator = Sheeted::new(calculator, &names, table.columns(), &self.results)?;
        table.run(&mut calculator, console)
    }

    fn on_table<T: Number + Send>(
        &self,
        path: &Path,
        options: &Options,
        symbols: Symbols<T>,
        given: &[(&str, T)],
        console: &mut Console,
    ) -> Outcome {
        let formula = self.only_formula(options)?;
        let open = self.derive.compile(&formula, &symbols)?;
        let names: Vec<&str> = open.variables().collect();
        let inputs = open.inputs().into_iter().map(|at| names[at]);
        let wanted: Vec<String> =
            inputs.filter(|name| !self.variables.has(name)).map(str::to_owned).collect();
        let table = self.open(path, Purpose::of_formula(wanted.clone(), &self.table)?)?;
        // With the headers among the names, a column can be called `e`, and a typo gets a suggestion.
        let found =
            wanted.into_iter().filter(|name| !matches!(table.columns().find(name), Ok(None)));
        let names =
            self.variables.names().map(str::to_owned).chain(found).chain(table.columns().names());
        let symbols = symbols.variables(names).allow_new_assignments();
        let program = self.derive.compile(&formula, &symbols).map_err(|error| {
            Stop::Failed(
                error.diagnostics().iter().map(|found| table.columns().explain(found)).collect(),
            )
        })?;
        console.warn(program.warnings())?;
        let mut calculator = Numeric::new(&program, given, table.columns(), &self.results)?;
        let written_out = formula.inline(&symbols).unwrap_or(formula);
        console.warn(&table.columns().passed_over(&written_out, &calculator.columns()))?;
        table.run(&mut calculator, console)
    }
}

struct Typed<'a>(&'a Eval, &'a Options, &'a mut Console);

impl NumberVisitor for Typed<'_> {
    type Output = Outcome;

    fn visit<T: Number + Send>(self) -> Outcome {
        let Self(command @ Eval { input, variables, results, .. }, options, console) = self;
        let symbols = input.language.symbols(options, console)?;
        let reader = ValueReader::new(options, &input.language, results.allow_nonfinite);
        let given = variables.parse::<T>(&reader, console)?;
        if let Some(path) = &command.table.csv {
            return command.on_table(path, options, symbols, &given, console);
        }
        let symbols = symbols.variables(variables.names()).allow_new_assignments();
        input.calculate_each(options, console, |formula, console| {
            let program = command.derive.compile(formula, &symbols)?;
            console.warn_before_run(program.warnings())?;
            if input.is_argument() {
                console.warn(&variables.odd_names(&program))?;
            }
            results.result(&program, &given, console)
        })
    }
}

struct OfSheet<'a>(&'a Eval, &'a Opened, &'a mut Console);

impl NumberVisitor for OfSheet<'_> {
    type Output = Outcome;

    fn visit<T: Number>(self) -> Outcome {
        let Self(
            command @ Eval { input, variables, results, .. },
            Opened { sheet, options },
            console,
        ) = self;
        let symbols = input.language.symbols(options, console)?;
        let mut calculator = sheet.compile::<T>(&symbols)?.allow_nonfinite(results.allow_nonfinite);
        let reader = ValueReader::new(options, &input.language, results.allow_nonfinite);
        for (name, value) in variables.parse(&reader, console)? {
            calculator.set(name, value)?;
        }
        if let Some(path) = &command.table.csv {
            console.warn(calculator.program().warnings())?;
            return command.sheet_on_table(path, sheet, calculator, console);
        }
        console.warn_before_run(calculator.program().warnings())?;
        console.warn(&calculator.run()?)?;
        calculator.outputs().try_for_each(|(name, value)| {
            console.line(format_args!("{name} = {}", results.show(value.display())))
        })
    }
}
