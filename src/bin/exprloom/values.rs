//! Values in from `--var`, and results out.

use std::fmt::Display;

use clap::Args;
use exprloom::vm::Number;
use exprloom::{Error, Formula, Language, Options, Precedence, Program, Source, Symbols, tcl};

use crate::outcome::Outcome;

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

    pub fn parse<T: Number>(&self) -> Outcome<Vec<(&str, T)>> {
        self.given.iter().map(|(name, text)| Ok((name.as_str(), value(name, text)?))).collect()
    }

    pub fn scope(&self) -> tcl::Scope {
        let mut scope = tcl::Scope::new();
        self.given.iter().for_each(|(name, text)| scope.set(name, text.as_str()));
        scope
    }
}

impl ResultFlags {
    pub fn run<T: Number>(&self, program: &Program<T>, variables: &mut [T]) -> Result<T, Error> {
        if self.allow_nonfinite { program.run(variables) } else { program.run_finite(variables) }
    }

    /// Runs a program, and words its result.
    pub fn result<T: Number>(&self, program: &Program<T>, given: &[(&str, T)]) -> Outcome<String> {
        let mut variables = program.bind(given);
        let value = self.run(program, &mut variables)?;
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
        match self.digits {
            Some(digits) => format!("{value:.*}", digits.into()),
            None => value.to_string(),
        }
    }
}

/// A number, or else a calculation.
pub fn value<T: Number>(name: &str, text: &str) -> Outcome<T> {
    if let Some(value) = T::parse(text.trim()) {
        return Ok(value);
    }
    let options = Options::new(Language::Mep).precedence(Precedence::Textbook);
    let formula =
        Formula::parse_leniently(options, Source::from(text).named(format!("<--var {name}>")));
    Ok(formula.compile::<T>(&Symbols::new().variables([""; 0]))?.run_finite(&mut [])?)
}
