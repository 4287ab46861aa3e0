//! The results of a batch of rows.

use exprloom::tcl::{self, Host};
use exprloom::vm::{Number, NumberType};
use exprloom::{Code, Diagnostic, Program};

use super::Columns;
use super::records::Record;
use crate::outcome::{Outcome, Stop};
use crate::values::ResultFlags;

type RowResult = Result<String, Diagnostic>;

pub trait Calculator {
    /// A result for each row.
    fn calculate(&mut self, rows: &[&Record], columns: &mut Columns) -> Vec<RowResult>;
}

/// A program in one of the number types.
pub struct Numeric<'a, T> {
    program: &'a Program<T>,
    flags: &'a ResultFlags,
    /// What the program assigns lasts from row to row, as it would on a device.
    variables: Vec<T>,
    assigns: bool,
    /// Each variable that comes from the table, and its column.
    sources: Vec<(usize, usize)>,
}

impl<'a, T: Number> Numeric<'a, T> {
    /// A value from `given` hides a column of the same name.
    pub fn new(
        program: &'a Program<T>,
        given: &[(&str, T)],
        columns: &Columns,
        flags: &'a ResultFlags,
    ) -> Outcome<Self> {
        let names: Vec<&str> = program.variables().collect();
        let needed = program
            .inputs()
            .into_iter()
            .filter(|&at| given.iter().all(|(name, _)| *name != names[at]));
        let source = |at: usize| {
            Ok((at, columns.find(names[at])?.ok_or_else(|| columns.missing(names[at]))?))
        };
        let sources = needed.map(source).collect::<Result<_, Stop>>()?;
        Ok(Self {
            program,
            flags,
            variables: program.bind(given),
            assigns: !program.outputs().is_empty(),
            sources,
        })
    }

    fn read(&mut self, row: &Record, columns: &mut Columns) -> Result<(), Diagnostic> {
        columns.check_width(row)?;
        for &(variable, column) in &self.sources {
            let (text, is_number) = columns.text(row, column)?;
            let is_special = T::TYPE == NumberType::COMPLEX
                || (self.flags.allow_nonfinite
                    && text.starts_with(|c: char| !c.is_ascii_digit())
                    && !text.contains('.'));
            let value = T::parse(&text).filter(|_| is_number || is_special);
            self.variables[variable] = value.ok_or_else(|| {
                let shown: String = row.cell(column).chars().take(40).collect();
                let what = if is_number {
                    format!("{} cannot hold `{shown}`", T::TYPE)
                } else {
                    format!("`{shown}` is not a number")
                };
                let problem = columns.bad_cell(row, column, Code::BadCell, &what);
                match columns.decimal.character() {
                    mark if shown.contains(['.', ',']) && !is_number => problem.with_help(format!(
                        "this file's decimal mark was taken to be `{mark}`; `--decimal` sets it"
                    )),
                    _ => problem,
                }
            })?;
        }
        Ok(())
    }

    fn run(&mut self, row: &Record, columns: &Columns) -> RowResult {
        // A row that fails leaves no half-finished assignments for the next.
        let mut variables = self.variables.clone();
        let value = self
            .flags
            .run(self.program, &mut variables)
            .map_err(|error| columns.failed(row, error.first()))?;
        self.variables = variables;
        Ok(if self.assigns {
            self.flags.word(self.program, &value, &self.variables)
        } else {
            self.flags.show(value.display())
        })
    }
}

impl<T: Number> Calculator for Numeric<'_, T> {
    fn calculate(&mut self, rows: &[&Record], columns: &mut Columns) -> Vec<RowResult> {
        if self.assigns {
            return rows
                .iter()
                .map(|row| self.read(row, columns).and_then(|()| self.run(row, columns)))
                .collect();
        }
        let mut inputs: Vec<Vec<T>> = self.variables.iter().map(|_| Vec::new()).collect();
        let read = |row: &&Record| {
            self.read(row, columns)?;
            self.sources
                .iter()
                .for_each(|&(variable, _)| inputs[variable].push(self.variables[variable].clone()));
            Ok(())
        };
        let readable: Vec<Result<(), Diagnostic>> = rows.iter().map(read).collect();
        let mut values = vec![T::from_bool(false); readable.iter().flatten().count()];
        let slices = inputs.iter().zip(&self.variables).map(|(column, fixed)| {
            if column.is_empty() { std::slice::from_ref(fixed) } else { column }
        });
        let all_ran = self.program.eval_columns(&slices.collect::<Vec<_>>(), &mut values).is_ok();

        let mut values = values.into_iter();
        let result = |(row, readable): (&&Record, Result<(), Diagnostic>)| {
            readable?;
            match values.next().filter(|value| all_ran && value.is_finite()) {
                Some(value) => Ok(self.flags.show(value.display())),
                None => self.read(row, columns).and_then(|()| self.run(row, columns)),
            }
        };
        rows.iter().zip(readable).map(result).collect()
    }
}

/// A Tcl expression, for which a cell may be any string.
pub struct Textual<'a> {
    program: &'a tcl::Program,
    flags: &'a ResultFlags,
    scope: tcl::Scope,
    sources: Vec<(String, usize)>,
}

impl<'a> Textual<'a> {
    pub fn new(
        program: &'a tcl::Program,
        names: &[String],
        mut scope: tcl::Scope,
        columns: &Columns,
        flags: &'a ResultFlags,
    ) -> Outcome<Self> {
        let needed = names.iter().filter(|name| scope.variable(name).is_none());
        let source = |name: &String| {
            Ok((name.clone(), columns.find(name)?.ok_or_else(|| columns.missing(name))?))
        };
        let sources = needed.map(source).collect::<Result<_, Stop>>()?;
        Ok(Self { program, flags, scope, sources })
    }
}

impl Calculator for Textual<'_> {
    fn calculate(&mut self, rows: &[&Record], columns: &mut Columns) -> Vec<RowResult> {
        let result = |row: &&Record| {
            columns.check_width(row)?;
            for &(ref name, column) in &self.sources {
                self.scope.set(name, &*columns.text(row, column)?.0);
            }
            let value = self
                .program
                .eval(&mut self.scope)
                .map_err(|error| columns.failed(row, error.first()))?;
            Ok(self.flags.show(value))
        };
        rows.iter().map(result).collect()
    }
}
