//! Checks a sheet's statements against each other, and finds its outputs.

use std::collections::HashSet;

use super::entry::{Contents, Kind, Quantity, Setting, definition_index, next_of};
use crate::diagnostic::wording::{closest, quote};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::graph::{Module, Pool, Roots};
use crate::resolve::plain;
use crate::symbols::Symbols;

pub(super) fn relate(contents: &mut Contents, is_quoted: impl Fn(&str) -> bool) {
    let mut report = contents.report.clone();
    // Skip these checks after an error, since a name may then be missing or of the wrong kind.
    if !report.has_errors() {
        check_states(contents, &mut report);
        check_examples(contents, &mut report);
    }
    let (unused, is_sound) = unused(contents);
    let has_marked = contents.of_kind(Kind::Output).next().is_some();
    for index in unused {
        let entry = &mut contents.entries[index];
        if entry.kind == Kind::Value && !has_marked {
            entry.kind = Kind::Output;
        } else if is_sound
            && !report.has_errors()
            && !matches!(entry.kind, Kind::Output | Kind::Next)
            && !is_quoted(entry.name_span.of(report.source().text()))
        {
            report.add(Code::Unused, entry.name_span, |d| {
                let help = if entry.kind == Kind::Value {
                    "remove it, or mark it with `output`"
                } else {
                    "remove it, or use it"
                };
                d.says(format!("nothing uses {}", quote(&entry.name)), "has no effect")
                    .with_help(help)
            });
        }
    }
    if is_sound && !report.has_errors() && contents.of_kind(Kind::Output).next().is_none() {
        let problem =
            Diagnostic::new(Code::BadStatement, report.source().clone(), "the sheet has no result");
        report.push(problem.with_help("add one, as in `output y = 2*x`"));
    }
    contents.report = report;
}

/// Returns the indices of the entries that no formula uses, and whether every formula resolved
/// without errors.
fn unused(contents: &Contents) -> (Vec<usize>, bool) {
    let symbols = contents.symbols(&Symbols::<f64>::new());
    // Discard the errors here. Compiling reports them, when the caller's names are known.
    let mut trial = contents.report.trial();
    let roots = Roots::Assigned(Vec::new());
    let module = Module::new(roots, symbols.declared(), contents.max_expansion(), &mut trial);
    let graph = plain::view(&module, &mut Pool::<f64>::new(&[]), true, &mut trial);
    if !graph.is_complete {
        return (Vec::new(), false);
    }
    let read = plain::inputs(&graph);
    let is_used = |entry: &Quantity| {
        definition_index(entry, &module.symbols)
            .map_or_else(|| read.contains(&*entry.name), |index| graph.is_used[index])
    };
    let unused = (0..contents.entries.len()).filter(|&index| !is_used(&contents.entries[index]));
    (unused.collect(), !trial.has_errors())
}

fn check_states(contents: &Contents, report: &mut Report) {
    let nexts: HashSet<String> =
        contents.of_kind(Kind::State).map(|state| next_of(&state.name)).collect();
    for next in contents.of_kind(Kind::Next).filter(|next| !nexts.contains(&next.name)) {
        report.add(Code::BadStatement, next.name_span, |d| {
            let name = next.name_span.of(d.source().text()).to_owned();
            d.says(format!("{} is not a state", quote(&name)), "has no next value")
                .with_help(format!("declare it, as in `state {name} = 0`"))
        });
    }
    for state in contents
        .of_kind(Kind::State)
        .filter(|state| !contents.entries.contains_key(&next_of(&state.name)))
    {
        report.add(Code::Unused, state.name_span, |d| {
            let name = state.name_span.of(d.source().text()).to_owned();
            d.says(format!("the state {} never changes", quote(&name)), "has no `next`")
                .with_help(format!("add `next {name} = …`"))
        });
    }
}

fn check_examples(contents: &Contents, report: &mut Report) {
    let is_result =
        |entry: &Quantity| matches!(entry.kind, Kind::Value | Kind::Output | Kind::State);
    for example in &contents.examples {
        check_settings(contents, &example.given, Quantity::is_given, "an input or a state", report);
        check_settings(contents, &example.expected, is_result, "a value or a state", report);
    }
}

fn check_settings(
    contents: &Contents,
    settings: &[Setting],
    suits: impl Fn(&Quantity) -> bool,
    wanted: &str,
    report: &mut Report,
) {
    let mut seen = HashSet::new();
    for Setting { name, span, .. } in settings {
        if !contents.entries.get(name).is_some_and(&suits) {
            report.add(Code::BadStatement, *span, |d| {
                let d = d.says(
                    format!("{} is not {wanted} of this sheet", quote(name)),
                    "cannot stand here",
                );
                let names =
                    contents.entries.values().filter(|entry| suits(entry)).map(Quantity::name);
                closest(name, names)
                    .into_iter()
                    .fold(d, |d, guess| d.with_help(format!("did you mean {}?", quote(guess))))
            });
        } else if !seen.insert(name) {
            report.add(Code::DefinedTwice, *span, |d| {
                d.says(format!("the example has {} twice", quote(name)), "again here")
            });
        }
    }
}
