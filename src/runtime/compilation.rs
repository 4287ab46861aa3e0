//! Builds programs from a checked formula or sheet.

use std::sync::Arc;

use super::Program;
use crate::compile::{Checked, Probe, Probes, Style};
use crate::diagnostic::{Error, Report};
use crate::symbols::{Names, Symbols};
use crate::vm::Number;

/// A formula or a sheet that has no errors in its number type.
pub(crate) struct Compilation<'a> {
    pub checked: Checked<'a>,
    /// The program's variables, in order.
    pub variables: Arc<Names>,
    /// The warnings that have been reported so far.
    pub report: Report,
}

impl Compilation<'_> {
    /// Generates a program that calls `functions`. For Tcl on a host these are the host's
    /// operations, not the functions that the formula names.
    pub(crate) fn program<T: Number>(
        &mut self,
        style: Style,
        functions: &Symbols<T>,
    ) -> Result<(Program<T>, Vec<Probe>), Error> {
        let mut variables = self.variables.clone();
        let (code, probes) = self.checked.bytecode(style, &mut variables, &mut self.report);
        self.report.check()?;
        let files = self.checked.graph.files.clone();
        Ok((Program::new(code, variables, functions, files, &self.report), probes))
    }

    /// Returns the program that a trace runs, and its probes. Their tree is empty for a sheet.
    pub(crate) fn probed<T: Number>(
        &mut self,
        functions: &Symbols<T>,
    ) -> Result<(Program<T>, Probes), Error> {
        let (program, steps) = self.program(Style::Probed, functions)?;
        let formula = self.checked.folder.module.formula();
        let tree = formula.map(|formula| formula.outline()).unwrap_or_default();
        Ok((program, Probes { tree, steps }))
    }
}
