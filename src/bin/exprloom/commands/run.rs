//! `exprloom run`.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use exprloom::session::{Runner, Session, Subject};
use exprloom::vm::{LoadError, NumberType};
use exprloom::{Code, Definition, Diagnostic, Error, Image, Language, Source};

use crate::flags::device::OrderFlag;
use crate::flags::encoding::EncodingFlag;
use crate::flags::language::decimal_parser;
use crate::flags::table::{Format, TableFlags};
use crate::flags::values::{ResultFlags, VariableFlags};
use crate::io::console::Console;
use crate::io::outcome::{self, Outcome, Stop};
use crate::io::{files, paths};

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
        if !NumberType::ALL.contains(&image.number_type()) {
            let error = LoadError::NumberType(image.number_type());
            return Err(self.problem(Code::BadImage, error).into());
        }
        let session = Session::for_image(image.number_type()).define(self.stand_ins(image)?);
        let session = self.variables.apply(session).allow_nonfinite(self.results.allow_nonfinite);
        let session = self.values.apply(session, console)?;
        let subject = Subject::Image(bytes.clone());
        let mut runner = session.prepare(&subject).map_err(|error| self.explain(error, image))?;
        console.warn(&self.unused_values(&runner))?;
        if let Some(path) = &self.table.csv {
            let (encoding, digits) = (self.encoding.named, self.results.digits);
            let format = Format { encoding, decimal: self.decimal, digits };
            return self.table.calculate(&session, &subject, path, format, console);
        }
        self.check_given(&runner)?;
        let results = self.results.run(&mut runner, console)?;
        console.line(results)
    }

    fn problem(&self, code: Code, message: impl std::fmt::Display) -> Diagnostic {
        outcome::problem(&paths::name_of(&self.image), code, message)
    }

    /// Parses the `--def` definitions, and fails unless they cover every function that the image
    /// names.
    fn stand_ins(&self, image: Image<'_>) -> Outcome<Vec<Definition>> {
        let parse =
            |text| Definition::parse(Language::Mep, Source::from(text).named("<definition>"));
        let definitions: Vec<_> = self.definitions.iter().map(parse).collect::<Result<_, _>>()?;
        let is_missing = |name: &String| definitions.iter().all(|known| known.name() != name);
        if let Some(name) = image.functions().unwrap_or_default().into_iter().find(is_missing) {
            let message = format!("the image needs the device's function `{name}`");
            let help = format!("stand in for it with `--def '{name}(x)=…'`");
            return Err(self.problem(Code::UnknownFunction, message).with_help(help).into());
        }
        Ok(definitions)
    }

    /// Adds the file's name to an error from loading the image, and suggests flags that would help.
    fn explain(&self, error: Error, image: Image<'_>) -> Stop {
        let Some(&cause) = error.downcast_ref::<LoadError>() else { return error.into() };
        let problem = self.problem(Code::BadImage, cause);
        Stop::from(match (cause, image.variables()) {
            (LoadError::Signature, None) => problem.with_help(
                "its names were stripped; list its variables with `--vars`, and any functions with `--def`, in order",
            ),
            (LoadError::Signature, Some(names)) => {
                problem.with_help(format!("it was built with `--vars {}`", names.join(",")))
            }
            _ => problem,
        })
    }

    fn unused_values(&self, runner: &Runner) -> Vec<Diagnostic> {
        let variables = HashSet::<&str>::from_iter(runner.variables());
        let warning = |name| {
            let message = format!("the image has no variable `{name}`, so its value is not used");
            self.problem(Code::SurprisingReading, message)
        };
        self.values.names().filter(|name| !variables.contains(name)).map(warning).collect()
    }

    fn check_given(&self, runner: &Runner) -> Result<(), Diagnostic> {
        let missing = runner.inputs().filter(|(_, is_given)| !is_given);
        let missing = Vec::from_iter(missing.map(|(name, _)| name));
        let Some(first) = missing.first() else { return Ok(()) };
        let more = if missing.len() > 8 { ", …" } else { "" };
        let listed = missing[..missing.len().min(8)].join("`, `");
        Err(self
            .problem(Code::UnknownVariable, format!("no value for `{listed}`{more}"))
            .with_help(format!("pass `--var {first}=…`")))
    }
}
