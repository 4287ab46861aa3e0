//! A compiled sheet, with the values of its variables.

use std::fmt;
use std::sync::Arc;

use super::entry::{Contents, Kind, Quantity};
use crate::diagnostic::wording::{closest, list, quote};
use crate::diagnostic::{Code, Diagnostic, Error, Remedy, Report};
use crate::ir::Numeral;
use crate::runtime::Program;
use crate::vm::Number;

/// A sheet compiled for the number type `T`, with the current values of its inputs, states and
/// outputs.
///
/// ```
/// use exprloom::{Language, Sheet, Symbols};
///
/// let text = "input x\nstate sum = 0\nnext sum = total\noutput total = sum + x";
/// let mut adder = Sheet::parse(Language::Mep, text)?.compile::<i32>(&Symbols::new())?;
/// for x in [1, 2, 4] {
///     adder.set("x", x)?;
///     adder.run()?;
/// }
/// assert_eq!(adder.get("total"), Some(&7));
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Clone)]
pub struct Calculator<T> {
    pub(super) contents: Arc<Contents>,
    program: Arc<Program<T>>,
    variables: Arc<[Variable<T>]>,
    values: Vec<T>,
    has_value: Vec<bool>,
    allows_nonfinite: bool,
}

struct Variable<T> {
    entry: Option<usize>,
    start: Option<T>,
    is_read: bool,
    /// The declared range, widened to include its ends as `T` rounds them.
    bounds: Option<[f64; 2]>,
}

impl<T: Number> Calculator<T> {
    pub(super) fn new(
        contents: Arc<Contents>,
        program: Program<T>,
        entries: Vec<Option<usize>>,
        start: Vec<Option<T>>,
    ) -> Self {
        let mut is_read = vec![false; entries.len()];
        program.inputs().into_iter().for_each(|index| is_read[index] = true);
        let rounded =
            |end: &Numeral| end.value::<T>().and_then(|end| end.real_value()).unwrap_or(end.real());
        let variable = |((entry, start), is_read): ((Option<usize>, _), _)| {
            let range = entry.and_then(|entry| contents.entries[entry].range.as_ref());
            let bounds = range.map(|range| {
                [
                    rounded(&range.low).min(range.low.real()),
                    rounded(&range.high).max(range.high.real()),
                ]
            });
            Variable { entry, start, is_read, bounds }
        };
        let variables = entries.into_iter().zip(start).zip(is_read).map(variable).collect();
        let mut calculator = Self {
            contents,
            program: Arc::new(program),
            variables,
            values: Vec::new(),
            has_value: Vec::new(),
            allows_nonfinite: false,
        };
        calculator.reset();
        calculator
    }

    /// Returns the compiled program, for its [image](Program::image), its
    /// [warnings](Program::warnings) or an [evaluator](Program::evaluator).
    pub fn program(&self) -> &Program<T> {
        &self.program
    }

    /// Sets whether a run may produce infinities and NaN, as it does on a device.
    #[must_use]
    pub fn allow_nonfinite(self, allows_nonfinite: bool) -> Self {
        Self { allows_nonfinite, ..self }
    }

    /// Resets every input to its default and every state to its starting value.
    pub fn reset(&mut self) {
        self.values = self.starting_values().collect();
        self.has_value = self.variables.iter().map(|variable| variable.start.is_some()).collect();
    }

    /// Returns the starting value of each of the program's variables, or zero if it has no default.
    pub(super) fn starting_values(&self) -> impl Iterator<Item = T> {
        self.variables
            .iter()
            .map(|variable| variable.start.clone().unwrap_or_else(|| T::from_bool(false)))
    }

    pub(super) fn entry(&self, index: usize) -> Option<&Quantity> {
        Some(&self.contents.entries[self.variables[index].entry?])
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        let by_entry = || {
            let entry = self.contents.entries.get_index_of(&self.contents.find(name)?.name);
            self.variables.iter().position(|variable| variable.entry == entry)
        };
        self.program.variable_index(name).or_else(by_entry)
    }

    /// Sets an input or a state. The value lasts until it is changed.
    pub fn set(&mut self, name: &str, value: T) -> Result<(), Error> {
        match self.index_of(name).is_some_and(|index| self.set_at(index, value)) {
            true => Ok(()),
            false => Err(self.contents.not_an_input(name).into()),
        }
    }

    /// Sets the variable with this index. Returns false unless it is an input or a state.
    pub(crate) fn set_at(&mut self, index: usize, value: T) -> bool {
        let is_given = self.entry(index).is_some_and(Quantity::is_given);
        if is_given {
            self.values[index] = value;
            self.has_value[index] = true;
        }
        is_given
    }

    pub(crate) fn get_at(&self, index: usize) -> Option<&T> {
        self.has_value[index].then(|| &self.values[index])
    }

    /// Returns the value of an input, a state or an output, if it has one yet.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.get_at(self.index_of(name)?)
    }

    /// Returns the outputs of the last run, in source order.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, &T)> {
        self.contents
            .of_kind(Kind::Output)
            .filter_map(|output| Some((output.name(), self.get(&output.name)?)))
    }

    /// Returns the inputs that a run needs and that have no value yet.
    pub fn missing_inputs(&self) -> impl Iterator<Item = &Quantity> {
        let is_missing = |&index: &usize| self.variables[index].is_read && !self.has_value[index];
        (0..self.values.len()).filter(is_missing).filter_map(|index| self.entry(index))
    }

    /// Calculates the outputs, and advances every state. A run that fails changes nothing.
    ///
    /// Returns warnings about values outside their ranges, and about a fault in an intermediate
    /// value that the results do not show.
    pub fn run(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.check_inputs()?;
        let mut warnings = self.outside_ranges();
        let mut values = self.values.clone();
        warnings.extend(self.program.run_checked(&mut values, !self.allows_nonfinite)?.1);
        self.values = values;
        for index in 0..self.values.len() {
            self.has_value[index] |= self.entry(index).is_some_and(|entry| !entry.is_given());
        }
        Ok(warnings)
    }

    pub(super) fn values(&self) -> &[T] {
        &self.values
    }

    pub(super) fn check_inputs(&self) -> Result<(), Error> {
        let mut report = Report::new(self.contents.report.source().clone());
        for input in self.missing_inputs() {
            report.add(Code::UnknownVariable, input.name_span, |d| {
                d.says(format!("no value is given for {}", quote(&input.name)), "has no default")
                    .with_remedy(Remedy::SetInput(input.name.clone()))
            });
        }
        report.check()
    }

    pub(super) fn outside_ranges(&self) -> Vec<Diagnostic> {
        let warning = |(index, variable): (usize, &Variable<T>)| {
            let ([low, high], value) = (variable.bounds?, &self.values[index]);
            // Skip a default value, since parsing already warned if it is outside the range.
            let is_default = variable.start.as_ref().map(T::real_value) == Some(value.real_value());
            let is_outside = self.has_value[index]
                && !is_default
                && value.real_value().is_some_and(|value| !(low..=high).contains(&value));
            let entry = self
                .entry(index)
                .filter(|_| is_outside && !self.contents.options.allowed.has(Code::OutOfRange))?;
            let (range, source) = (entry.range.as_ref()?, self.contents.report.source().clone());
            let message = format!(
                "{} is {}, outside {}..{}",
                quote(&entry.name),
                value.display(),
                range.low.text,
                range.high.text
            );
            Some(
                Diagnostic::new(Code::OutOfRange, source, message)
                    .with_label(range.low.span.to(range.high.span), "its range"),
            )
        };
        self.variables.iter().enumerate().filter_map(warning).collect()
    }
}

impl Contents {
    pub(super) fn not_an_input(&self, name: &str) -> Diagnostic {
        let (source, names) = (self.report.source().clone(), || self.given().map(Quantity::name));
        let problem = Diagnostic::new(
            Code::BadInput,
            source,
            format!("the sheet has no input {}", quote(name)),
        );
        match (self.find(name), closest(name, names())) {
            (Some(entry), _) if entry.is_given() => {
                problem.with_label(entry.name_span, "fixed, since it is not among the variables")
            }
            (Some(entry), _) => {
                problem.with_label(entry.name_span, "the sheet defines this").with_help(format!(
                    "to change it from outside, declare it as in `input {name} = 1`"
                ))
            }
            (None, Some(guess)) => problem.with_help(format!("did you mean {}?", quote(guess))),
            (None, None) if names().next().is_none() => problem.with_help("it has none at all"),
            (None, None) => {
                problem.with_help(format!("it has {}", list(names().take(20).map(quote), "and")))
            }
        }
    }
}

impl<T> fmt::Debug for Calculator<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Calculator").field("program", &self.program).finish_non_exhaustive()
    }
}
