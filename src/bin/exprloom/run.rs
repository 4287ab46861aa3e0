//! `exprloom run`.

use std::path::PathBuf;

use clap::Args;
use exprloom::vm::{Arity, LoadError, Number};
use exprloom::{
    Code, Definition, Diagnostic, Image, Language, NumberVisitor, Program, Source, Symbols,
};

use crate::console::Console;
use crate::device_flags::OrderFlag;
use crate::language_flags::decimal_parser;
use crate::outcome::{self, Outcome};
use crate::table::{Numeric, Purpose, Table, TableFlags};
use crate::text::EncodingFlag;
use crate::value_reader::ValueReader;
use crate::values::{ResultFlags, VariableFlags};
use crate::{files, paths};

/// Run an image, with the same results as a device
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom run q.img --var a=2 --var b=3 --var c=4 --var x=5")]
pub struct Run {
    /// The output of `exprloom compile`
    image: PathBuf,
    #[command(flatten)]
    variables: OrderFlag,
    /// Stand in for a function of the device's, in mep: 'adc(pin)=512'. For a stripped image, give
    /// them in the order of `--func`
    #[arg(long = "def", value_name = "DEFINITION")]
    definitions: Vec<String>,
    #[command(flatten)]
    values: VariableFlags,
    #[command(flatten)]
    results: ResultFlags,
    #[command(flatten)]
    table: TableFlags,
    /// The table's decimal mark: a point or a comma [default: as found]
    #[arg(long, hide_possible_values = true, value_name = "MARK", value_parser = decimal_parser(), requires = "csv")]
    decimal: Option<char>,
    #[command(flatten)]
    encoding: EncodingFlag,
}

impl Run {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let bytes = files::read_image(&self.image)?;
        let image = Image::read(&bytes).map_err(|error| self.problem(Code::BadImage, error))?;
        let outcome =
            image.number_type().visit(Typed { command: self, bytes: &bytes, image, console });
        outcome.ok_or_else(|| {
            self.problem(Code::BadImage, LoadError::NumberType(image.number_type()))
        })?
    }

    fn problem(&self, code: Code, message: impl std::fmt::Display) -> Diagnostic {
        outcome::problem(&paths::name_of(&self.image), code, message)
    }

    /// The definitions as functions, in the order that the image expects.
    fn stand_ins<T: Number + Send + Sync>(&self, image: Image<'_>) -> Outcome<Symbols<T>> {
        let mut bodies = Vec::new();
        for text in &self.definitions {
            let definition =
                Definition::parse(Language::Mep, Source::from(text).named("<definition>"))?;
            bodies.push((definition.name().to_owned(), definition.compile::<T>()?));
        }
        let defined = || bodies.iter().map(|(name, _)| name.clone()).collect();
        image.functions().unwrap_or_else(defined).into_iter().try_fold(
            Symbols::new(),
            |symbols, name| {
                let overloads: Vec<_> = bodies
                    .iter()
                    .filter(|body| body.0 == name)
                    .map(|body| body.1.clone())
                    .collect();
                if overloads.is_empty() {
                    let problem = self.problem(
                        Code::UnknownFunction,
                        format!("the image needs the device's function `{name}`"),
                    );
                    return Err(problem
                        .with_help(format!("stand in for it with `--def '{name}(x)=…'`"))
                        .into());
                }
                Ok(symbols.function(name, Arity::at_least(0), move |arguments| {
                    overloads.iter().find_map(|body| body.eval(arguments).ok()).ok_or(-1)
                }))
            },
        )
    }

    fn load<T: Number>(
        &self,
        bytes: &[u8],
        image: Image<'_>,
        symbols: Symbols<T>,
    ) -> Result<Program<T>, Diagnostic> {
        let symbols = self.variables.apply(symbols);
        Program::from_image(bytes, &symbols).map_err(|error| {
            let problem = self.problem(Code::BadImage, error);
            match (error, image.variables()) {
                (LoadError::Signature, None) => problem.with_help(
                    "its names were stripped; list its variables with `--vars`, and any functions with `--def`, in order",
                ),
                (LoadError::Signature, Some(names)) => {
                    problem.with_help(format!("it was built with `--vars {}`", names.join(",")))
                }
                _ => problem,
            }
        })
    }

    fn check_given<T: Number>(&self, program: &Program<T>) -> Result<(), Diagnostic> {
        let names: Vec<&str> = program.variables().collect();
        let mut given = vec![false; names.len()];
        self.values
            .names()
            .filter_map(|name| program.variable_index(name))
            .for_each(|at| given[at] = true);
        let missing: Vec<&str> =
            program.inputs().into_iter().filter(|&at| !given[at]).map(|at| names[at]).collect();
        let Some(first) = missing.first() else { return Ok(()) };
        let more = if missing.len() > 8 { ", …" } else { "" };
        let listed = missing[..missing.len().min(8)].join("`, `");
        Err(self
            .problem(Code::UnknownVariable, format!("no value for `{listed}`{more}"))
            .with_help(format!("pass `--var {first}=…`")))
    }
}

struct Typed<'a> {
    command: &'a Run,
    bytes: &'a [u8],
    image: Image<'a>,
    console: &'a mut Console,
}

impl NumberVisitor for Typed<'_> {
    type Output = Outcome;

    fn visit<T: Number + Send + Sync>(self) -> Outcome {
        let Self { command, bytes, image, console } = self;
        let program = command.load::<T>(bytes, image, command.stand_ins(image)?)?;
        let reader = ValueReader {
            formula: None,
            degrees: false,
            allow_nonfinite: command.results.allow_nonfinite,
        };
        let given = command.values.parse(&reader, console)?;
        let unused = command.values.names().filter(|name| program.variable_index(name).is_none());
        let warning = |name| {
            command.problem(
                Code::SurprisingReading,
                format!("the image has no variable `{name}`, so its value is not used"),
            )
        };
        console.warn(&Vec::from_iter(unused.map(warning)))?;
        let Some(path) = &command.table.csv else {
            command.check_given(&program)?;
            let result = command.results.result(&program, &given, console)?;
            return console.line(result);
        };
        let names: Vec<&str> = program.variables().collect();
        let inputs = program.inputs().into_iter().map(|at| names[at]);
        let names: Vec<String> =
            inputs.filter(|name| !command.values.has(name)).map(str::to_owned).collect();
        let table = Table::open(
            &command.table,
            path,
            command.encoding,
            command.decimal,
            Purpose::of_formula(names, &command.table)?,
        )?;
        let mut calculator = Numeric::new(&program, &given, table.columns(), &command.results)?;
        table.run(&mut calculator, console)
    }
}
