//! `--var`, and the flags that control how results are printed.

use clap::Args;
use exprloom::session::{Runner, Session};
use exprloom::{Code, Diagnostic};

use crate::io::console::Console;
use crate::io::outcome::{self, Outcome};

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

    /// Sets each `--var` value in the session.
    pub fn apply(&self, mut session: Session, console: &mut Console) -> Outcome<Session> {
        for (name, text) in &self.given {
            console.warn(&session.set(name, text)?)?;
        }
        Ok(session)
    }

    /// Warns about each `--var` that the formula does not use and whose name is not a plain
    /// identifier.
    pub fn odd_names(&self, runner: &Runner) -> Vec<Diagnostic> {
        let is_plain = |name: &str| {
            !name.starts_with(|c: char| c.is_ascii_digit())
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let is_used = |name: &str| runner.inputs().any(|(input, _)| input == name);
        let warning = |name| {
            outcome::problem("--var", Code::Unused, format!("the formula does not use `{name}`"))
                .with_help("a plain name has letters, digits and `_`, and starts with a letter")
        };
        self.names().filter(|name| !is_plain(name) && !is_used(name)).map(warning).collect()
    }
}

impl ResultFlags {
    /// Runs a program, and returns its results as they are printed.
    pub fn run(&self, runner: &mut Runner, console: &mut Console) -> Outcome<String> {
        console.warn(&runner.run()?)?;
        Ok(match self.digits {
            Some(digits) => format!("{runner:.*}", usize::from(digits)),
            None => runner.to_string(),
        })
    }
}
