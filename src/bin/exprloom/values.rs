//! Values in from `--var`, and results out.

use std::fmt::{self, Display};

use clap::Args;
use exprloom::vm::Number;
use exprloom::{Code, Diagnostic, Program, tcl};

use crate::console::Console;
use crate::outcome::{self, Outcome};
use crate::value_reader::ValueReader;

#[derive(Args, Clone)]
#[command(next_help_heading = "Values")]
pub struct VariableFlags {
    /// Give a variable a value: x=3, or x=pi/2. In tcl, the value is any string
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = assignment)]
    pub given: Vec<(String, String)>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Values")]
pub struct ResultFlags {
    /// Round results to this many significant digits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    pub digits: Option<u8>,
    /// Print inf, -inf or NaN instead of failing
    #[arg(long)]
    pub allow_nonfinite: bool,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => {
            Ok((name.trim().to_owned(), value.to_owned()))
        }
        _ => Err("write it as in `--var x=3`"),
    }
}

impl VariableFlags {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.given.iter().map(|(name, _)| name.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|given| given == name)
    }

    pub fn parse<T: Number>(
        &self,
        reader: &ValueReader,
        console: &mut Console,
    ) -> Outcome<Vec<(&str, T)>> {
        let mut values = Vec::new();
        for (name, text) in &self.given {
            let (value, warnings) = reader.read(name, text)?;
            console.warn(&warnings)?;
            values.push((name.as_str(), value));
        }
        Ok(values)
    }

    /// Warnings of names that the program does not use, and that may be hard to spell in it.
    pub fn odd_names<T: Number>(&self, program: &Program<T>) -> Vec<Diagnostic> {
        let is_plain = |name: &str| {
            !name.starts_with(|c: char| c.is_ascii_digit())
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let is_used =
            |name| program.variable_index(name).is_some_and(|at| program.inputs().contains(&at));
        let warning = |name| {
            outcome::problem("--var", Code::Unused, format!("the formula does not use `{name}`"))
                .with_help("a plain name has letters, digits and `_`, and starts with a letter")
        };
        self.names().filter(|name| !is_plain(name) && !is_used(name)).map(warning).collect()
    }

    pub fn scope(&self) -> tcl::Scope {
        let mut scope = tcl::Scope::new();
        self.given.iter().for_each(|(name, text)| scope.set(name, text.as_str()));
        scope
    }
}

impl ResultFlags {
    pub fn run<T: Number>(
        &self,
        program: &Program<T>,
        variables: &mut [T],
        console: &mut Console,
    ) -> Outcome<T> {
        let (value, warning) = program.run_checked(variables, !self.allow_nonfinite)?;
        console.warn(warning.as_slice())?;
        Ok(value)
    }

    /// Runs a program, and words its result.
    pub fn result<T: Number>(
        &self,
        program: &Program<T>,
        given: &[(&str, T)],
        console: &mut Console,
    ) -> Outcome<String> {
        let mut variables = program.bind(given);
        let value = self.run(program, &mut variables, console)?;
        Ok(self.word(program, &value, &variables))
    }

    /// The value, or else what the program assigned.
    pub fn word<T: Number>(&self, program: &Program<T>, value: &T, variables: &[T]) -> String {
        if program.has_value() {
            return self.show(value.display());
        }
        let names: Vec<&str> = program.variables().collect();
        let assigned = program
            .outputs()
            .into_iter()
            .map(|at| format!("{} = {}", names[at], self.show(variables[at].display())));
        assigned.collect::<Vec<_>>().join("; ")
    }

    pub fn show(&self, value: impl Display) -> String {
        Rounded(value, self.digits).to_string()
    }
}

/// With so many significant digits, if that is given.
pub struct Rounded<V>(pub V, pub Option<u8>);

impl<V: Display> Display for Rounded<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(value, Some(digits)) => write!(f, "{value:.*}", usize::from(*digits)),
            Self(value, None) => value.fmt(f),
        }
    }
}
