//! A program that is ready to run, in any number type.

use std::fmt;

use crate::diagnostic::{Diagnostic, Error};
use crate::tcl;
use crate::vm::{Number, NumberType};

/// What [`Session::prepare`](super::Session::prepare) makes. What a run assigns, such as a sheet's
/// state, lasts to the next.
///
/// After a run it displays as its results: a formula's value, or else `x = 6; y = 2` for what it
/// assigned, or a line for each of a sheet's outputs. A precision counts significant digits.
pub struct Runner {
    pub(crate) machine: Box<dyn Machine>,
    /// The variables, in the machine's order.
    pub(crate) variables: Vec<Variable>,
    /// The indices of a sheet's outputs, or of the variables that a formula assigns.
    pub(super) outputs: Vec<usize>,
    pub(crate) result: ResultKind,
    /// The type that it calculates in, or `None` for Tcl, where a value may also be a string.
    #[cfg_attr(
        not(feature = "csv"),
        expect(dead_code, reason = "only a table's messages name it")
    )]
    pub(crate) number_type: Option<NumberType>,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(crate) struct Variable {
    pub name: String,
    pub need: Need,
    /// Whether the session gave it a value.
    pub is_given: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    /// It takes no value from outside.
    None,
    /// A sheet's input that has a default, or that no result uses.
    Optional,
    /// A variable that only a definition of Tcl's reads, which may never be called.
    IfCalled,
    Required,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ResultKind {
    Value,
    Assignments,
    Outputs,
}

/// The part of a runner that depends on the number type.
pub(crate) trait Machine {
    /// Returns false if the text is no value of the type.
    fn set(&mut self, variable: usize, text: &str) -> bool;

    /// Returns the run's warnings. A run that fails changes nothing.
    fn run(&mut self) -> Result<Vec<Diagnostic>, Error>;

    fn get(&self, variable: usize) -> Option<Value<'_>>;

    /// Returns the last run's value, if it is a formula.
    fn value(&self) -> Option<Value<'_>> {
        None
    }

    /// Runs, and keeps the value for [`print_kept`](Self::print_kept), if that is all there is to
    /// report. Otherwise it changes nothing and returns false.
    #[cfg(feature = "csv")]
    fn run_and_keep(&mut self, _digits: Option<u8>) -> bool {
        false
    }

    /// Writes a line for each value that was kept.
    #[cfg(feature = "csv")]
    fn print_kept(&mut self, _out: &mut Vec<u8>) {}
}

impl Runner {
    /// The warnings from parsing and compiling.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The variables that a run reads or assigns.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(|variable| &*variable.name)
    }

    /// The variables that a run needs a value for, each with whether it has been given one.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, bool)> {
        let inputs = self.variables.iter().filter(|variable| variable.need == Need::Required);
        inputs.map(|variable| (&*variable.name, variable.is_given))
    }

    /// Gives an input a plain number, or in Tcl any string. Returns false if it has no such input, or
    /// if the number type cannot read the text.
    #[must_use]
    pub fn set(&mut self, name: &str, text: &str) -> bool {
        let Some(index) = self.variables().position(|known| known == name) else { return false };
        let is_set = self.machine.set(index, text);
        self.variables[index].is_given |= is_set;
        is_set
    }

    /// Runs it once, and returns the run's warnings. A run that fails changes nothing.
    pub fn run(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.machine.run()
    }

    /// The value of a formula's last run. For one that ends in an assignment, it is what that assigned.
    pub fn value(&self) -> Option<Value<'_>> {
        self.machine.value()
    }

    /// False for a sheet, and for a formula that ends in an assignment.
    pub fn has_value(&self) -> bool {
        self.result == ResultKind::Value
    }

    /// The value of a variable, such as a sheet's state.
    pub fn get(&self, name: &str) -> Option<Value<'_>> {
        self.machine.get(self.variables().position(|known| known == name)?)
    }

    /// A sheet's outputs, or what a formula assigned.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        let output =
            |&index: &usize| Some((&*self.variables[index].name, self.machine.get(index)?));
        self.outputs.iter().filter_map(output)
    }
}

impl fmt::Display for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = match self.result {
            ResultKind::Value => return self.value().map_or(Ok(()), |value| value.0.show(f)),
            ResultKind::Assignments => "; ",
            ResultKind::Outputs => "\n",
        };
        self.outputs().enumerate().try_for_each(|(index, (name, value))| {
            write!(f, "{}{name} = ", if index == 0 { "" } else { separator })?;
            value.0.show(f)
        })
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables = Vec::from_iter(self.variables());
        f.debug_struct("Runner").field("variables", &variables).finish_non_exhaustive()
    }
}

/// A value of a [`Runner`]'s. It displays with all its digits, or with a precision, that many
/// significant ones.
#[derive(Clone, Copy)]
pub struct Value<'a>(pub(super) &'a dyn AnyValue);

impl Value<'_> {
    /// The nearest `f64`, if it is a real number.
    pub fn to_f64(self) -> Option<f64> {
        self.0.real()
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.show(f)
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.show(f)
    }
}

pub(super) trait AnyValue {
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn real(&self) -> Option<f64>;
}

impl<T: Number> AnyValue for T {
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Number::show(self, f)
    }

    fn real(&self) -> Option<f64> {
        self.real_value()
    }
}

impl AnyValue for tcl::Value {
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }

    fn real(&self) -> Option<f64> {
        self.to_f64()
    }
}
