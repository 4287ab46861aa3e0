//! `exprloom run`.

use std::path::PathBuf;

use clap::Args;
use exprloom::vm::{LoadError, Number};
use exprloom::{Code, Diagnostic, Image, NumberVisitor, Program, Symbols};

use crate::arguments::VariablesFlag;
use crate::console::{Console, Outcome};
use crate::files;
use crate::values::{self, ValueFlags};

/// Run an image, with the same results as a device
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom run q.img --var a=2 --var b=3 --var c=4 --var x=5")]
pub struct Run {
    /// The output of `exprloom compile`
    image: PathBuf,
    #[command(flatten)]
    variables: VariablesFlag,
    #[command(flatten)]
    values: ValueFlags,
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
        files::problem(&files::name_of(&self.image), code, message)
    }

    fn load<T: Number>(&self, bytes: &[u8], image: Image<'_>) -> Result<Program<T>, Diagnostic> {
        let symbols = self.variables.apply(Symbols::new());
        Program::from_image(bytes, &symbols).map_err(|error| {
            let problem = self.problem(Code::BadImage, error);
            match (error, image.variables()) {
                (LoadError::Signature, None) => problem.with_help(
                    "its names were stripped; list its variables, in order, with `--vars`",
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

    fn visit<T: Number>(self) -> Outcome {
        let Self { command, bytes, image, console } = self;
        let program = command.load::<T>(bytes, image)?;
        command.check_given(&program)?;
        let mut variables = values::bind(&program, &command.values.parse()?);
        console.line(command.values.result(&program, &mut variables)?)
    }
}
