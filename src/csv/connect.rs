//! Connects a program's inputs to a table's columns.

use super::columns::Columns;
use super::numbers::DecimalMark;
use super::record::Record;
use super::{Purpose, Settings, Table, TextReader};
use crate::diagnostic::{Diagnostic, Error};
use crate::session::runner::{Need, ResultKind, Variable};
use crate::session::{Runner, Session, Subject, rounded};

/// A compiled program, and the columns that it reads.
pub(super) struct Connected {
    runner: Runner,
    /// Pairs of a variable's index and the index of the column that supplies its value.
    sources: Vec<(usize, usize)>,
    allows_nonfinite: bool,
    digits: Option<u8>,
}

#[derive(Default)]
pub(super) struct Results {
    pub cells: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

/// Detects the table's layout, and compiles the formula or sheet for it. Also returns the warnings.
pub(super) fn connect<'a>(
    session: &Session,
    subject: &Subject,
    reader: TextReader,
    file: &str,
    settings: &'a Settings,
) -> Result<(Table<'a>, Connected, Vec<Diagnostic>), Error> {
    // Compile first, because the program's input names help to tell the header from a title row.
    let mut runner = session.prepare_with(subject, None)?;
    let table = Table::open(reader, file, settings, purpose(&runner, subject, settings))?;
    let columns = &table.columns;

    let formula = match subject {
        Subject::Formula(formula) if !session.is_host_tcl() => Some(formula),
        _ => None,
    };
    let mut names = Vec::from_iter(session.value_names().map(str::to_owned));
    if formula.is_some() {
        // Compile again with the headers as known names, so that a column can be called `e` and a
        // typo gets a suggestion.
        let wanted = open_inputs(&runner).map(|(_, variable)| variable.name.clone());
        names.extend(wanted.filter(|name| !matches!(columns.find(name), Ok(None))));
        names.extend(columns.names());
        runner = session.prepare_with(subject, Some(names.clone())).map_err(|error| {
            Error::new(error.diagnostics().iter().map(|found| columns.explain(found)).collect())
        })?;
    }

    let mut warnings = runner.warnings().to_vec();
    let mut sources = Vec::new();
    for (index, Variable { name, need, .. }) in open_inputs(&runner) {
        let column = if *need == Need::Required {
            Some(columns.require(name)?)
        } else {
            columns.find(name)?
        };
        let Some(column) = column else { continue };
        sources.push((index, column));
        if *need == Need::Optional && runner.machine.get(index).is_some() {
            warnings.extend(columns.loose_override(name, column));
        }
    }
    let (allows_nonfinite, digits) = (session.allows_nonfinite, settings.digits);
    let connected = Connected { runner, sources, allows_nonfinite, digits };
    if let Some(formula) = formula {
        let symbols = session.symbols::<f64>().variables(names).allow_new_assignments();
        let written_out = formula.inline(&symbols);
        let formula = written_out.as_ref().unwrap_or(formula);
        warnings.extend(columns.unread_columns(formula, &connected.columns()));
    }
    Ok((table, connected, warnings))
}

/// Returns the inputs that have no value in the session, and so may come from the table. A value in
/// the session overrides a column of the same name.
fn open_inputs(runner: &Runner) -> impl Iterator<Item = (usize, &Variable)> {
    let variables = runner.variables.iter().enumerate();
    variables.filter(|(_, variable)| variable.need != Need::None && !variable.is_given)
}

fn purpose(runner: &Runner, subject: &Subject, settings: &Settings) -> Purpose {
    let inputs = || open_inputs(runner).map(|(_, variable)| variable);
    let outputs = subject.sheet().into_iter().flat_map(|sheet| sheet.outputs());
    let outputs = Vec::from_iter(outputs.map(|output| output.name().to_owned()));
    let results = match (&settings.result_name, outputs.len()) {
        (Some(name), 0 | 1) => vec![name.clone()],
        (None, 0) if settings.appends => vec!["result".to_owned()],
        _ => outputs,
    };
    Purpose {
        names: inputs().map(|variable| variable.name.clone()).collect(),
        required: inputs().filter(|variable| variable.need != Need::Optional).count(),
        results,
    }
}

impl Connected {
    /// Returns the indices of the columns that the program reads.
    pub(super) fn columns(&self) -> Vec<usize> {
        self.sources.iter().map(|(_, column)| *column).collect()
    }

    pub(super) fn calculate(
        &mut self,
        row: &Record,
        columns: &mut Columns<'_>,
    ) -> Result<Results, Diagnostic> {
        let runner = &mut self.runner;
        for &(variable, column) in &self.sources {
            let set = |text: &str| runner.machine.set(variable, text);
            columns.read_cell(row, column, runner.number_type, self.allows_nonfinite, set)?;
        }
        let warnings = runner.run().map_err(|error| columns.at_row(row, error.first()))?;
        let cells = match runner.result {
            ResultKind::Outputs => {
                runner.outputs().map(|(_, value)| rounded(value, self.digits).to_string()).collect()
            }
            _ => vec![rounded(runner, self.digits).to_string()],
        };
        let warnings = warnings.iter().map(|warning| columns.at_row(row, warning)).collect();
        Ok(Results { cells, warnings })
    }

    /// Returns true if the fast path, [`calculate_bare`](Self::calculate_bare), can ever succeed.
    pub(super) fn has_bare_results(&self) -> bool {
        self.runner.has_value() && self.runner.number_type.is_some()
    }

    /// Calculates a row on the fast path, and buffers its result. Returns false if the row needs
    /// more than that, such as a warning. The caller then passes it to `calculate`, which is
    /// unaffected.
    pub(super) fn calculate_bare(&mut self, cells: &[&str], decimal: &mut DecimalMark) -> bool {
        let machine = &mut self.runner.machine;
        let set = |&(variable, column): &(usize, usize)| {
            decimal.read(cells[column]).is_ok_and(|text| machine.set(variable, &text))
        };
        self.sources.iter().all(set) && machine.run_and_keep(self.digits)
    }

    /// Writes one line for each result that `calculate_bare` buffered.
    pub(super) fn write_bare(&mut self, out: &mut Vec<u8>) {
        self.runner.machine.print_kept(out);
    }
}
