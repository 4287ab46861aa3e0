//! Compiles a sheet: places its variables, and hands its values to the compiler.

use std::sync::Arc;

use super::entry::{Contents, Kind, Quantity, next_of, place_of};
use super::formulas;
use crate::compile::Probes;
use crate::compile::sheet::{Assignment, Input, Task};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Error, Remedy, Report};
use crate::ir::{Numeral, Outline};
use crate::resolve::Meanings;
use crate::runtime::Program;
use crate::symbols::{Names, Symbols, UnknownNames};
use crate::vm::Number;

pub(super) struct Built<T> {
    pub program: Program<T>,
    /// For each of its variables, the entry; `None` for one that only the caller listed.
    pub entries: Vec<Option<usize>>,
    /// For each, its default or starting value.
    pub start: Vec<Option<T>>,
    pub probes: Probes,
}

/// Where a sheet's inputs, states and results lie among a program's variables.
pub(super) struct Layout<T> {
    pub variables: Arc<Names>,
    entries: Vec<Option<usize>>,
    start: Vec<Option<T>>,
    pub inputs: Vec<Input<T>>,
    pub assignments: Vec<Assignment>,
}

impl<T: Number> Layout<T> {
    /// `symbols` are the callers' with the sheet's own.
    pub(super) fn new(
        contents: &Contents,
        callers: &Symbols<T>,
        symbols: &Symbols<T>,
        report: &mut Report,
    ) -> Self {
        let variables: Arc<Names> = match callers.unknown_names {
            UnknownNames::All => Arc::new(
                contents
                    .given()
                    .chain(contents.of_kind(Kind::Output))
                    .map(|entry| entry.name.clone())
                    .collect(),
            ),
            _ => callers.variables.clone(),
        };
        let entries: Vec<Option<usize>> = variables
            .iter()
            .map(|name| contents.entries.get_index_of(&contents.find(name)?.name))
            .collect();
        let mut places = vec![None; contents.entries.len()];
        entries
            .iter()
            .enumerate()
            .filter_map(|(place, entry)| Some((place, (*entry)?)))
            .for_each(|(place, entry)| places[entry] = Some(place));
        let place = |entry: &Quantity| places[contents.entries.get_index_of(&entry.name)?];

        let mut start = vec![None; variables.len()];
        let input = |entry: &Quantity| {
            let default = entry.default.as_ref().and_then(|default| value_of::<T>(default, report));
            match place(entry) {
                Some(place) => {
                    start[place] = default;
                    Input::Variable(place)
                }
                None => Input::Fixed(default.unwrap_or_else(|| T::from_bool(false))),
            }
        };
        let inputs: Vec<Input<T>> = contents.given().map(input).collect();
        let assignment = |entry: &Quantity| {
            let defining = match entry.kind {
                Kind::State => contents.entries.get(&next_of(&entry.name))?,
                Kind::Value | Kind::Output => entry,
                _ => return None,
            };
            Some(Assignment {
                definition: place_of(defining, symbols)?,
                variable: place(entry)?,
                span: defining.name_span,
            })
        };
        let assignments: Vec<Assignment> =
            contents.entries.values().filter_map(assignment).collect();
        let unplaced = contents.entries.values().filter(|entry| place(entry).is_none());
        unplaced.for_each(|entry| left_out(entry, report));
        Self { variables, entries, start, inputs, assignments }
    }
}

pub(super) fn build<T: Number>(
    contents: &Contents,
    callers: &Symbols<T>,
    probed: bool,
) -> Result<Built<T>, Error> {
    let (mut report, symbols, none) =
        (contents.report.clone(), contents.symbols(callers), formulas::invalid());
    let Layout { variables, entries, start, inputs, assignments } =
        Layout::new(contents, callers, &symbols, &mut report);
    warn_of_hidden_names(contents, callers, &mut report);

    let mut tree = Vec::new();
    let compiled =
        Meanings::new(&none, &symbols, &contents.options, &mut report).and_then(|meanings| {
            if probed {
                tree = outline(contents, &meanings);
            }
            let task = Task {
                meanings: &meanings,
                inputs: &inputs,
                max_expansion: contents.max_expansion(),
            };
            task.compile(
                &assignments,
                variables.len(),
                contents.options.optimise,
                probed,
                &mut report,
            )
        });
    if assignments.is_empty() && !report.has_errors() {
        report.push(Diagnostic::new(
            Code::BadInput,
            report.source().clone(),
            "none of the sheet's results is among the variables",
        ));
    }
    report.check()?;
    let (code, steps) = compiled.expect("a stage that gives up reports an error");
    let program =
        Program::new(code, variables, callers, report.source().clone(), report.diagnostics())
            .allowing(contents.options.allowed);
    Ok(Built { program, entries, start, probes: Probes { tree, steps } })
}

/// By entry, each value that follows from `given` with no fault. `given` is by entry too.
pub(super) fn values<T: Number>(
    contents: &Contents,
    callers: &Symbols<T>,
    given: impl Fn(&Quantity) -> Option<T>,
) -> Vec<Option<T>> {
    let (mut trial, symbols, none) =
        (contents.report.trial(), contents.symbols(callers), formulas::invalid());
    let input = |(place, entry)| given(entry).map_or(Input::Variable(place), Input::Fixed);
    let inputs: Vec<Input<T>> = contents.given().enumerate().map(input).collect();
    let constants = Meanings::new(&none, &symbols, &contents.options, &mut trial).map(|meanings| {
        Task { meanings: &meanings, inputs: &inputs, max_expansion: contents.max_expansion() }
            .constants(&mut trial)
    });
    let value = |entry: &Quantity| match entry.is_given() {
        true => given(entry),
        false => constants.as_ref()?[place_of(entry, &symbols)?].clone(),
    };
    contents.entries.values().map(value).collect()
}

pub(super) fn value_of<T: Number>(numeral: &Numeral, report: &mut Report) -> Option<T> {
    let (value, text) = (numeral.value::<T>().filter(T::is_finite), quote(&numeral.text));
    match value.as_ref().map(|value| value.real_value()) {
        None => report.add(Code::LiteralOutOfRange, numeral.span, |d| {
            d.says(format!("{} cannot hold {text}", T::TYPE), "does not fit")
                .with_remedy(Remedy::WidenNumberType)
        }),
        Some(Some(actual)) if (actual - numeral.real()).abs() > 0.01 * numeral.real().abs() => {
            report.add(Code::InexactConstant, numeral.span, |d| {
                d.says(
                    format!("{text} is {:.4} in {}", actual.display(), T::TYPE),
                    "off by more than 1%",
                )
                .with_remedy(Remedy::WidenNumberType)
            })
        }
        Some(_) => {}
    }
    value
}

/// Warns of each definition, constant or function of the caller's that the sheet's own name hides.
fn warn_of_hidden_names<T>(contents: &Contents, callers: &Symbols<T>, report: &mut Report) {
    // An earlier sheet's definitions, as the REPL keeps them, are meant to be replaced.
    let defined = callers.definitions.iter().filter(|each| each.report.source().whole().is_none());
    let natives = callers.natives.iter().filter(|native| {
        let own = contents.find(&native.name).and_then(|entry| entry.definition.as_ref());
        own.is_some_and(|own| native.arity.accepts(own.parameters.len()))
    });
    let names = (defined.map(|definition| &definition.name))
        .chain(callers.constants.keys())
        .chain(natives.map(|native| &native.name));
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

/// For an entry that the caller's list of variables lacks.
fn left_out(entry: &Quantity, report: &mut Report) {
    let (code, fate) = match (entry.kind, &entry.default) {
        (Kind::Input, Some(_)) => (Code::Unused, "is fixed at its default"),
        (Kind::Output, _) => (Code::Unused, "is not given out"),
        (Kind::Input | Kind::State, _) => (Code::UnknownVariable, "needs a place"),
        _ => return,
    };
    report.add(code, entry.name_span, |d| {
        d.says(format!("{} is not among the variables that were listed", quote(&entry.name)), fate)
            .with_help("add it to the list")
    });
}

/// The tree of each value, under its name.
fn outline<T: Number>(contents: &Contents, meanings: &Meanings<'_, T>) -> Vec<Outline> {
    let mut outline = Vec::new();
    for entry in contents
        .entries
        .values()
        .filter(|entry| matches!(entry.kind, Kind::Value | Kind::Output | Kind::Next))
    {
        let Some(place) = place_of(entry, meanings.symbols) else { continue };
        let start = meanings.symbols.definitions[place]
            .report
            .source()
            .whole()
            .map_or(0, |(_, start)| start);
        outline.push(Outline {
            label: format!("{}=", entry.name),
            depth: 0,
            span: entry.name_span,
        });
        let lines = meanings.definitions[place].iter().flat_map(|expression| expression.outline());
        outline.extend(lines.map(|line| Outline {
            depth: line.depth + 1,
            span: line.span.shifted(start),
            ..line
        }));
    }
    outline
}
