//! Makes a runner of a formula, an image, a sheet or Tcl.

use std::sync::Arc;

#[cfg(feature = "csv")]
use super::printer::Printer;
use super::runner::{Machine, Need, ResultKind, Runner, Value, Variable};
use super::{Session, problem};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::formula::{Definition, Formula};
use crate::runtime::{Image, Program};
use crate::sheet::{Calculator, Sheet};
use crate::symbols::{Names, Symbols};
use crate::tcl;
use crate::vm::{Arity, LoadError, Number};

impl Session {
    /// `names` are the formula's variables. Without them, each unknown name is one.
    pub(super) fn prepare_formula<T: Number + Send>(
        &self,
        formula: &Formula,
        names: Option<Vec<String>>,
    ) -> Result<Runner, Error> {
        let symbols = names.into_iter().fold(self.symbols::<T>(), Symbols::variables);
        let symbols = symbols.allow_new_assignments();
        self.runner_of(self.derived_in(formula, &symbols)?.compile(&symbols)?)
    }

    /// The error's source is a [`LoadError`], if the image is at fault.
    pub(super) fn load<T: Number + Send + Sync>(&self, bytes: &[u8]) -> Result<Runner, Error> {
        let refusal =
            |error: LoadError| problem("<image>", Code::BadImage, error).caused_by(Arc::new(error));
        let image = Image::read(bytes).map_err(refusal)?;
        let defined = || self.definitions.iter().map(|it| it.name().to_owned()).collect();
        let mut symbols = Symbols::new();
        for name in image.functions().unwrap_or_else(defined) {
            let overloads = self.definitions.iter().filter(|it| it.name() == name);
            let overloads: Vec<Program<T>> =
                overloads.map(Definition::compile).collect::<Result<_, _>>()?;
            symbols = symbols.function(name, Arity::at_least(0), move |arguments| {
                let run = |body: &Program<T>| body.run_checked(&mut arguments.to_vec(), false).ok();
                overloads.iter().find_map(run).map(|(value, _)| value).ok_or(-1)
            });
        }
        let symbols = self.with_listed_variables(symbols);
        self.runner_of(Program::from_image(bytes, &symbols).map_err(refusal)?)
    }

    fn runner_of<T: Number + Send>(&self, program: Program<T>) -> Result<Runner, Error> {
        let mut variables = self.variables_named(&mut program.variables(), Need::None);
        program.inputs().into_iter().for_each(|index| variables[index].need = Need::Required);
        let values = program.bind(&self.values::<T>()?);
        Ok(Runner {
            variables,
            outputs: program.outputs(),
            result: if program.has_value() { ResultKind::Value } else { ResultKind::Assignments },
            number_type: Some(T::TYPE),
            warnings: program.warnings().to_vec(),
            machine: Box::new(FormulaMachine {
                program,
                working: values.clone(),
                values,
                value: None,
                allows_nonfinite: self.allows_nonfinite,
                #[cfg(feature = "csv")]
                printer: None,
            }),
        })
    }

    pub(super) fn prepare_sheet<T: Number>(&self, sheet: &Sheet) -> Result<Runner, Error> {
        let mut calculator =
            sheet.compile(&self.symbols::<T>())?.allow_nonfinite(self.allows_nonfinite);
        for (name, value) in self.values::<T>()? {
            calculator.set(name, value)?;
        }
        let program = calculator.program();
        let mut variables = self.variables_named(&mut program.variables(), Need::None);
        let optional = sheet.inputs().map(|input| (input, Need::Optional));
        for (input, need) in
            optional.chain(calculator.missing_inputs().map(|it| (it, Need::Required)))
        {
            program
                .variable_index(input.name())
                .into_iter()
                .for_each(|at| variables[at].need = need);
        }
        Ok(Runner {
            variables,
            outputs: sheet.outputs().filter_map(|it| program.variable_index(it.name())).collect(),
            result: ResultKind::Outputs,
            number_type: Some(T::TYPE),
            warnings: program.warnings().to_vec(),
            machine: Box::new(calculator),
        })
    }

    pub(super) fn prepare_tcl(&self, formula: &Formula) -> Result<Runner, Error> {
        let program = tcl::Program::compile(formula, &self.definitions)?;
        let is_variable = |name: &String| self.definitions.iter().all(|it| it.name() != name);
        let mut names: Names = formula.variables().into_iter().filter(is_variable).collect();
        let own = names.len();
        names.extend(self.definitions.iter().flat_map(Definition::variables).filter(is_variable));
        let mut variables = self.variables_named(&mut names.iter().map(|it| &**it), Need::Required);
        variables[own..].iter_mut().for_each(|variable| variable.need = Need::IfCalled);
        Ok(Runner {
            variables,
            outputs: Vec::new(),
            result: ResultKind::Value,
            number_type: None,
            warnings: program.warnings().to_vec(),
            machine: Box::new(TclMachine { program, names, scope: self.tcl_scope(), value: None }),
        })
    }

    fn variables_named(&self, names: &mut dyn Iterator<Item = &str>, need: Need) -> Vec<Variable> {
        let given = std::collections::HashSet::<&str>::from_iter(self.value_names());
        let variable =
            |name: &str| Variable { name: name.to_owned(), need, is_given: given.contains(name) };
        names.map(variable).collect()
    }
}

struct FormulaMachine<T> {
    program: Program<T>,
    values: Vec<T>,
    /// A run works on this copy, so that one which fails leaves no half-finished assignments.
    working: Vec<T>,
    value: Option<T>,
    allows_nonfinite: bool,
    #[cfg(feature = "csv")]
    printer: Option<Printer<T>>,
}

impl<T: Number> FormulaMachine<T> {
    fn try_run(&mut self) -> Result<(T, Option<Diagnostic>), Error> {
        self.working.clone_from_slice(&self.values);
        self.program.run_checked(&mut self.working, !self.allows_nonfinite)
    }
}

impl<T: Number + Send> Machine for FormulaMachine<T> {
    fn set(&mut self, variable: usize, text: &str) -> bool {
        T::parse(text).map(|value| self.values[variable] = value).is_some()
    }

    fn run(&mut self) -> Result<Vec<Diagnostic>, Error> {
        let (value, warning) = self.try_run()?;
        std::mem::swap(&mut self.values, &mut self.working);
        self.value = Some(value);
        Ok(Vec::from_iter(warning))
    }

    fn get(&self, variable: usize) -> Option<Value<'_>> {
        Some(Value(&self.values[variable]))
    }

    fn value(&self) -> Option<Value<'_>> {
        Some(Value(self.value.as_ref()?))
    }

    #[cfg(feature = "csv")]
    fn run_and_keep(&mut self, digits: Option<u8>) -> bool {
        let Ok((value, None)) = self.try_run() else { return false };
        std::mem::swap(&mut self.values, &mut self.working);
        self.printer.get_or_insert_with(|| Printer::new(digits)).push(value);
        true
    }

    #[cfg(feature = "csv")]
    fn print_kept(&mut self, out: &mut Vec<u8>) {
        self.printer.iter_mut().for_each(|printer| printer.finish(out));
    }
}

impl<T: Number> Machine for Calculator<T> {
    fn set(&mut self, variable: usize, text: &str) -> bool {
        T::parse(text).is_some_and(|value| self.set_at(variable, value))
    }

    fn run(&mut self) -> Result<Vec<Diagnostic>, Error> {
        Self::run(self)
    }

    fn get(&self, variable: usize) -> Option<Value<'_>> {
        Some(Value(self.get_at(variable)?))
    }
}

struct TclMachine {
    program: tcl::Program,
    names: Names,
    scope: tcl::Scope,
    value: Option<tcl::Value>,
}

impl Machine for TclMachine {
    fn set(&mut self, variable: usize, text: &str) -> bool {
        self.scope.set(&self.names[variable], text);
        true
    }

    fn run(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.value = Some(self.program.eval(&mut self.scope)?);
        Ok(Vec::new())
    }

    /// Tcl assigns nothing, so only its result is worth reading.
    fn get(&self, _: usize) -> Option<Value<'_>> {
        None
    }

    fn value(&self) -> Option<Value<'_>> {
        Some(Value(self.value.as_ref()?))
    }
}
