//! Where a Tcl expression's variables and commands come from.

use std::collections::HashMap;

use super::limits::{self, Limits};
use super::{Program, Value, calls};
use crate::diagnostic::wording::quote;
use crate::formula::Formula;
use crate::language::Language;
use crate::options::Options;

/// Provides the variables and commands of an evaluation. A method is called only when evaluation
/// reaches it, so never in a branch that `&&`, `||` or `?:` skips. `()` is a host with no variables
/// and no commands.
///
/// ```
/// use exprloom::tcl::{Host, Program, Value};
/// use exprloom::{Formula, Language};
///
/// struct Counter(i64);
///
/// impl Host for Counter {
///     fn command(&mut self, _name: &str, _arguments: &[Value]) -> Result<Value, String> {
///         self.0 += 1;
///         Ok(self.0.into())
///     }
/// }
///
/// let formula = Formula::parse(Language::Tcl, "[next] + (0 && [next]) + [next]")?;
/// assert_eq!(Program::compile(&formula, &[])?.eval(&mut Counter(0))?.to_i64(), Some(3));
/// # Ok::<(), exprloom::Error>(())
/// ```
pub trait Host {
    /// Returns the value of `$name`. An array element has a name such as `t(2)`.
    fn variable(&mut self, name: &str) -> Option<Value> {
        _ = name;
        None
    }

    /// Runs `[name arguments…]`, and returns its result or an error message.
    fn command(&mut self, name: &str, arguments: &[Value]) -> Result<Value, String> {
        _ = arguments;
        Err(format!("there is no command {}", quote(name)))
    }

    /// Returns the names of the variables, which are used to suggest a fix for a misspelled name.
    fn variable_names(&self) -> Vec<String> {
        Vec::new()
    }
}

impl Host for () {}

/// A [`Host`] with a set of variables, and one command: `expr`.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    variables: HashMap<String, Value>,
    /// The current nesting depth of `expr` commands.
    depth: usize,
}

impl Scope {
    /// The nesting limit. A string can evaluate itself with `expr`, and each level uses stack
    /// space.
    const MOST_DEPTH: usize = 16;
    /// The work charged for compiling an `expr` command: for each byte, and once for each call.
    const BITS_A_BYTE: f64 = 1000.0;
    const BITS_A_CALL: f64 = 20_000.0;

    /// Creates a scope with no variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a variable.
    pub fn set(&mut self, name: impl Into<String>, value: impl Into<Value>) {
        self.variables.insert(name.into(), value.into());
    }
}

impl Host for Scope {
    fn variable(&mut self, name: &str) -> Option<Value> {
        self.variables.get(name).or_else(|| self.variables.get(name.strip_prefix("::")?)).cloned()
    }

    fn command(&mut self, name: &str, arguments: &[Value]) -> Result<Value, String> {
        if name != "expr" {
            return Err(format!("there is no command {}; the only one is `expr`", quote(name)));
        }
        if self.depth == Self::MOST_DEPTH {
            return Err(format!("`expr` within `expr` has a limit of {} levels", Self::MOST_DEPTH));
        }
        let longest = Limits::current().string_bytes;
        let text = calls::joined(arguments.iter().map(|word| &word.0), " ")
            .map_err(|_| format!("this expression is longer than the limit of {longest} bytes"))?;
        limits::spend_linear(Self::BITS_A_CALL + Self::BITS_A_BYTE * text.len() as f64)
            .map_err(|fault| fault.to_string())?;
        self.depth += 1;
        let options = Options::new(Language::Tcl).max_length(longest);
        let program = Program::compile(&Formula::parse_leniently(options, text), &[]);
        let result = program.and_then(|program| program.eval(self));
        self.depth -= 1;
        result.map_err(|error| error.first().message().to_owned())
    }

    fn variable_names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.variables.keys().cloned().collect();
        names.sort_unstable();
        names
    }
}
