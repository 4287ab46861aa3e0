//! The results of a row.

use exprloom::tcl::{self, Host};
use exprloom::vm::Number;
use exprloom::{Diagnostic, Program, sheet};

use super::columns::Columns;
use super::numbers::DecimalMark;
use super::printer::Printer;
use super::record::Record;
use crate::values::ResultFlags;

#[derive(Default)]
pub struct Results {
    pub cells: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

pub trait Calculator {
    /// The columns that it reads.
    fn columns(&self) -> Vec<usize>;

    /// Returns warnings about the choice of those columns.
    fn doubts(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    fn calculate(&mut self, row: &Record, columns: &mut Columns<'_>)
    -> Result<Results, Diagnostic>;

    /// Keeps a row's result, if to print it is all there is to do. Otherwise it changes nothing that
    /// `calculate` would not.
    fn calculate_bare(&mut self, _cells: &[&str], _: &mut DecimalMark) -> Option<()> {
        None
    }

    /// Writes a line for each result that was kept.
    fn write_bare(&mut self, _out: &mut Vec<u8>) {}
}

/// A program in one of the number types.
pub struct Numeric<'a, T> {
    program: &'a Program<T>,
    flags: &'a ResultFlags,
    /// What the program assigns lasts from row to row, as it would on a device.
    variables: Vec<T>,
    /// A row works on a copy, so that one which fails leaves no half-finished assignments.
    working: Vec<T>,
    has_value: bool,
    /// Each variable that comes from the table, and its column.
    sources: Vec<(usize, usize)>,
    printer: Printer<T>,
}

impl<'a, T: Number + Send> Numeric<'a, T> {
    /// A value from `given` hides a column of the same name.
    pub fn new(
        program: &'a Program<T>,
        given: &[(&str, T)],
        columns: &Columns<'_>,
        flags: &'a ResultFlags,
    ) -> Result<Self, Diagnostic> {
        let names: Vec<&str> = program.variables().collect();
        let needed = program
            .inputs()
            .into_iter()
            .filter(|&at| given.iter().all(|(name, _)| *name != names[at]));
        let sources = needed
            .map(|at| Ok((at, columns.require(names[at])?)))
            .collect::<Result<_, Diagnostic>>()?;
        let (variables, has_value) = (program.bind(given), program.has_value());
        let (working, printer) = (variables.clone(), Printer::new(flags.digits));
        Ok(Self { program, flags, working, variables, has_value, sources, printer })
    }
}

impl<T: Number + Send> Calculator for Numeric<'_, T> {
    fn columns(&self) -> Vec<usize> {
        self.sources.iter().map(|(_, column)| *column).collect()
    }

    fn calculate(
        &mut self,
        row: &Record,
        columns: &mut Columns<'_>,
    ) -> Result<Results, Diagnostic> {
        let allow_nonfinite = self.flags.allow_nonfinite;
        self.working.clone_from_slice(&self.variables);
        for &(variable, column) in &self.sources {
            self.working[variable] = columns.number(row, column, allow_nonfinite)?;
        }
        let ran = self.program.run_checked(&mut self.working, !allow_nonfinite);
        let (value, warning) = ran.map_err(|error| columns.at_row(row, error.first()))?;
        std::mem::swap(&mut self.variables, &mut self.working);
        Ok(Results {
            cells: vec![self.flags.word(self.program, &value, &self.variables)],
            warnings: warning.iter().map(|warning| columns.at_row(row, warning)).collect(),
        })
    }

    fn calculate_bare(&mut self, cells: &[&str], decimal: &mut DecimalMark) -> Option<()> {
        if !self.has_value {
            return None;
        }
        self.working.clone_from_slice(&self.variables);
        for &(variable, column) in &self.sources {
            self.working[variable] = T::parse(&decimal.read(cells[column]).ok()?)?;
        }
        let ran = self.program.run_checked(&mut self.working, !self.flags.allow_nonfinite);
        let Ok((value, None)) = ran else { return None };
        std::mem::swap(&mut self.variables, &mut self.working);
        self.printer.push(value);
        Some(())
    }

    fn write_bare(&mut self, out: &mut Vec<u8>) {
        self.printer.finish(out);
    }
}

/// A sheet, whose state lasts from row to row.
pub struct Sheeted<'a, T> {
    sheet: sheet::Calculator<T>,
    flags: &'a ResultFlags,
    sources: Vec<(&'a str, usize)>,
    doubts: Vec<Diagnostic>,
}

impl<'a, T: Number> Sheeted<'a, T> {
    /// Each of `inputs` comes from its column. One that has a default, or is not needed, may lack one.
    pub fn new(
        sheet: sheet::Calculator<T>,
        inputs: &'a [String],
        columns: &Columns<'_>,
        flags: &'a ResultFlags,
    ) -> Result<Self, Diagnostic> {
        sheet.missing_inputs().try_for_each(|input| columns.require(input.name()).map(drop))?;
        let source = |name: &'a String| {
            columns.find(name).map(|column| Some((name.as_str(), column?))).transpose()
        };
        let sources: Vec<_> = inputs.iter().filter_map(source).collect::<Result<_, _>>()?;
        let with_defaults = sources.iter().filter(|(name, _)| sheet.get(name).is_some());
        let doubts =
            with_defaults.filter_map(|&(name, column)| columns.loose_override(name, column));
        Ok(Self { doubts: doubts.collect(), sheet, flags, sources })
    }
}

impl<T: Number> Calculator for Sheeted<'_, T> {
    fn doubts(&self) -> Vec<Diagnostic> {
        self.doubts.clone()
    }

    fn columns(&self) -> Vec<usize> {
        self.sources.iter().map(|(_, column)| *column).collect()
    }

    fn calculate(
        &mut self,
        row: &Record,
        columns: &mut Columns<'_>,
    ) -> Result<Results, Diagnostic> {
        for &(name, column) in &self.sources {
            let value = columns.number(row, column, self.flags.allow_nonfinite)?;
            self.sheet.set(name, value).map_err(|error| error.first().clone())?;
        }
        let warnings = self.sheet.run().map_err(|error| columns.at_row(row, error.first()))?;
        Ok(Results {
            cells: self
                .sheet
                .outputs()
                .map(|(_, value)| self.flags.show(value.display()))
                .collect(),
            warnings: warnings.iter().map(|warning| columns.at_row(row, warning)).collect(),
        })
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
        columns: &Columns<'_>,
        flags: &'a ResultFlags,
    ) -> Result<Self, Diagnostic> {
        let needed = names.iter().filter(|name| scope.variable(name).is_none());
        let sources = needed
            .map(|name| Ok((name.clone(), columns.require(name)?)))
            .collect::<Result<_, Diagnostic>>()?;
        Ok(Self { program, flags, scope, sources })
    }
}

impl Calculator for Textual<'_> {
    fn columns(&self) -> Vec<usize> {
        self.sources.iter().map(|(_, column)| *column).collect()
    }

    fn calculate(
        &mut self,
        row: &Record,
        columns: &mut Columns<'_>,
    ) -> Result<Results, Diagnostic> {
        for &(ref name, column) in &self.sources {
            self.scope.set(name, &*columns.text(row, column)?.0);
        }
        let value = self
            .program
            .eval(&mut self.scope)
            .map_err(|error| columns.at_row(row, error.first()))?;
        Ok(Results { cells: vec![self.flags.show(value)], warnings: Vec::new() })
    }
}
