//! Compiles a sheet: assigns indices to its variables, and passes its values to the compiler as a
//! module.

use std::sync::Arc;

use super::entry::{Contents, Kind, Quantity, definition_index, next_of};
use super::{Calculator, Sheet};
use crate::compile::{self, Checked, Style, Target};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Error, Remedy, Report};
use crate::graph::{Assignment, Const, Folder, Input, Module, Numbers, Pool, Roots};
use crate::ir::Numeral;
use crate::runtime::Compilation;
use crate::symbols::{Declared, Names, Symbols, UnknownNames};
use crate::vm::Number;

/// How a sheet's inputs, states and results map to a program's variables.
pub(super) struct Layout {
    /// Indexed by variable: the index of its sheet entry, or `None` if only the caller listed it.
    pub entries: Vec<Option<usize>>,
    /// Indexed by variable: its default or starting value.
    pub start: Vec<Option<Const>>,
}

/// The form of a [`Layout`] that the compiler needs.
struct Connections {
    variables: Arc<Names>,
    /// The source of each input and state: a variable, or a fixed value.
    inputs: Vec<Input>,
    assignments: Vec<Assignment>,
}

impl Sheet {
    /// Resolves and checks the sheet, and passes the result to `then`.
    pub(super) fn with_checked<T: Number, R>(
        &self,
        callers: &Symbols<T>,
        marks_steps: bool,
        then: impl FnOnce(Compilation<'_>, Layout) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let contents = &*self.0;
        let (mut pool, mut report) = (Pool::new(&callers.natives), contents.report.clone());
        let symbols = contents.symbols(callers);
        let (layout, Connections { variables, inputs, assignments }) =
            lay_out(contents, &callers.declared(), &symbols.declared(), &mut pool, &mut report);
        let assigns_nothing = assignments.is_empty();
        let roots = Roots::Assigned(assignments);
        let module = Module::new(roots, symbols.declared(), contents.max_expansion(), &mut report);
        let folder = Folder { inputs, ..Folder::new(&module, &mut pool) };
        let checked = Checked::new(folder, Target::Image, marks_steps, &mut report);
        if !report.has_errors() && assigns_nothing {
            let message = "none of the sheet's results is among the variables";
            report.push(Diagnostic::new(Code::BadInput, report.source().clone(), message));
        }
        report.check()?;
        let checked = checked.expect("a stage that gives up reports an error");
        then(Compilation { checked, variables, report }, layout)
    }

    /// Generates the bytecode of a checked sheet, and sets the `given` inputs and states.
    pub(super) fn calculator<T: Number>(
        &self,
        compilation: &mut Compilation<'_>,
        layout: Layout,
        callers: &Symbols<T>,
        given: &[(&str, T)],
    ) -> Result<Calculator<T>, Error> {
        let style = Style::optimised_if(self.0.options.optimise);
        let program = compilation.program(style, callers)?.0;
        let numbers = &*compilation.checked.folder.numbers;
        let start = layout.start.iter().map(|start| start.map(|start| numbers.value(start)));
        let mut calculator =
            Calculator::new(self.0.clone(), program, layout.entries, start.collect());
        given.iter().try_for_each(|(name, value)| calculator.set(name, value.clone()))?;
        Ok(calculator)
    }
}

/// Maps the sheet's entries to variables. `callers` has the caller's symbols, and `symbols` has
/// those together with the sheet's own.
fn lay_out(
    contents: &Contents,
    callers: &Declared<'_>,
    symbols: &Declared<'_>,
    numbers: &mut dyn Numbers,
    report: &mut Report,
) -> (Layout, Connections) {
    let variables: Arc<Names> = match callers.unknown_names {
        UnknownNames::All => {
            let own = contents.given().chain(contents.of_kind(Kind::Output));
            Arc::new(own.map(|entry| entry.name.clone()).collect())
        }
        _ => callers.variables.clone(),
    };
    let entry_of = |name: &String| contents.entries.get_index_of(&contents.find(name)?.name);
    let entries = Vec::from_iter(variables.iter().map(entry_of));
    let mut indices = vec![None; contents.entries.len()];
    for (variable, entry) in entries.iter().enumerate() {
        entry.iter().for_each(|&entry| indices[entry] = Some(variable));
    }
    let variable_of = |entry: &Quantity| indices[contents.entries.get_index_of(&entry.name)?];

    let mut start = vec![None; variables.len()];
    let input = |entry: &Quantity| {
        let default = entry.default.as_ref().and_then(|default| value_of(default, numbers, report));
        match variable_of(entry) {
            Some(variable) => {
                start[variable] = default;
                Input::Variable(variable)
            }
            None => Input::Fixed(default.unwrap_or_else(|| numbers.truth(false))),
        }
    };
    let inputs = Vec::from_iter(contents.given().map(input));
    let assignment = |entry: &Quantity| {
        let defining = match entry.kind {
            Kind::State => contents.entries.get(&next_of(&entry.name))?,
            Kind::Value | Kind::Output => entry,
            _ => return None,
        };
        Some(Assignment {
            statement: definition_index(defining, symbols)?,
            variable: variable_of(entry)?,
            span: defining.name_span,
        })
    };
    let assignments = Vec::from_iter(contents.entries.values().filter_map(assignment));

    let unlisted = contents.entries.values().filter(|entry| variable_of(entry).is_none());
    unlisted.for_each(|entry| left_out(entry, report));
    warn_of_hidden_names(contents, callers, report);
    (Layout { entries, start }, Connections { variables, inputs, assignments })
}

pub(super) fn value_of(
    numeral: &Numeral,
    numbers: &mut dyn Numbers,
    report: &mut Report,
) -> Option<Const> {
    let value = numbers.parse(&numeral.text).filter(|&value| numbers.is_finite(value));
    let (text, number_type) = (quote(&numeral.text), numbers.number_type());
    match value.map(|value| numbers.real(value)) {
        None => report.add(Code::LiteralOutOfRange, numeral.span, |d| {
            d.says(format!("{number_type} cannot hold {text}"), "does not fit")
                .with_remedy(Remedy::WidenNumberType)
        }),
        Some(Some(actual)) if compile::is_far_off(actual, numeral.real()) => {
            report.add(Code::InexactConstant, numeral.span, |d| {
                let message = format!("{text} is {:.4} in {number_type}", actual.display());
                d.says(message, "off by more than 1%").with_remedy(Remedy::WidenNumberType)
            })
        }
        Some(_) => {}
    }
    value
}

/// Warns about each of the caller's definitions, constants and functions that the sheet shadows.
fn warn_of_hidden_names(contents: &Contents, callers: &Declared<'_>, report: &mut Report) {
    // Skip an earlier sheet's definitions, which the REPL keeps and which are meant to be replaced.
    let defined = callers.definitions.iter().filter(|each| each.report.source().whole().is_none());
    let natives = callers.natives.iter().filter(|native| {
        let own = contents.find(native.name).and_then(|entry| entry.definition.as_ref());
        own.is_some_and(|own| native.arity.accepts(own.parameters.len()))
    });
    let names = (defined.map(|definition| &*definition.name))
        .chain(callers.constants.keys().map(String::as_str))
        .chain(natives.map(|native| native.name));
    for entry in names.filter_map(|name| contents.find(name)) {
        report.add(Code::Unused, entry.name_span, |d| {
            let name = quote(&entry.name);
            let d = d.says(
                format!("the definition of {name} from outside the sheet has no effect"),
                "the sheet's own is used",
            );
            match entry.kind {
                Kind::Input | Kind::State => d.with_remedy(Remedy::SetInput(entry.name.clone())),
                _ => d.with_help("remove one of the two"),
            }
        });
    }
}

/// Reports an entry that the caller's list of variables lacks.
fn left_out(entry: &Quantity, report: &mut Report) {
    let (code, fate) = match (entry.kind, &entry.default) {
        (Kind::Input, Some(_)) => (Code::Unused, "is fixed at its default"),
        (Kind::Output, _) => (Code::Unused, "is not returned"),
        (Kind::Input | Kind::State, _) => (Code::UnknownVariable, "needs a variable"),
        _ => return,
    };
    report.add(code, entry.name_span, |d| {
        d.says(format!("{} is not among the variables that were listed", quote(&entry.name)), fate)
            .with_help("add it to the list")
    });
}
