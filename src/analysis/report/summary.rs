//! The content that the text and HTML reports share: a table with a column for each number type,
//! followed by notes.

use std::ops::Range;

use crate::analysis::answer::{
    Analysis, Cause, Fault, MAX_EXPLAINED, Output, SideBySide, at_input,
};
use crate::analysis::graph::Kind;
use crate::analysis::numbers::figures::{self, at_least, nearest};
use crate::diagnostic::wording::{count, list};

/// The most faults that a report describes. Any others are only counted.
const MAX_FAULTS: usize = 5;
/// The most values of a worst input that are listed.
const MAX_VALUES: usize = 12;
const ONE_RUN: &str =
    "\"Off by at most\" covers one run, and takes the states that it starts from as exact.";

pub(super) struct Summary<'a> {
    /// A sentence that lists the inputs and their ranges.
    pub inputs: String,
    /// The table's rows, starting with the header. A row with one cell names the output that the
    /// following rows describe.
    pub rows: Vec<Vec<String>>,
    /// A sentence that says what the bounds cover, if the program has states.
    pub scope: Option<&'static str>,
    pub sections: Vec<Section<'a>>,
    pub assumptions: Vec<&'a str>,
}

/// The part of a report that describes one number type.
pub(super) struct Section<'a> {
    pub analysis: Option<&'a Analysis>,
    pub title: String,
    pub notes: Vec<Note>,
}

pub(super) struct Note {
    pub sentence: String,
    pub remarks: Vec<Remark>,
}

/// A message that is attached to a span of the source.
pub(super) struct Remark {
    pub line: usize,
    /// The text of the line before the span, inside it and after it.
    pub parts: [String; 3],
    pub message: String,
    pub advice: Option<String>,
}

impl<'a> Summary<'a> {
    pub(super) fn of(all: &'a SideBySide) -> Self {
        let analyses = || all.0.iter().filter_map(|(_, analysis)| analysis.as_ref().ok());
        let row = |title: &str, cell: &dyn Fn(&Analysis) -> String, otherwise: &str| {
            let cells = all
                .0
                .iter()
                .map(|(_, analysis)| analysis.as_ref().map_or(otherwise.to_owned(), cell));
            Vec::from_iter([title.to_owned()].into_iter().chain(cells))
        };
        let header = [String::new()]
            .into_iter()
            .chain(all.0.iter().map(|(number_type, _)| number_type.to_string()));
        let mut rows = vec![header.collect(), row("Can it fail?", &verdict, "cannot be used")];
        let may_fail = analyses().any(|analysis| !analysis.faults().is_empty());
        let proviso = if may_fail { ", in the runs that do not fail" } else { "" };
        let first = analyses().next();
        for (index, (name, output)) in first.into_iter().flat_map(results).enumerate() {
            rows.push(vec![format!("{name}{proviso}")]);
            let long_run = output.long_run_bound().map(|_| LONG_RUN);
            for (title, cell) in CELLS.into_iter().chain(long_run) {
                let result = |analysis: &Analysis| {
                    let state = || analysis.states().get(index - analysis.outputs().len());
                    analysis.outputs().get(index).or_else(state).map(cell).unwrap_or_default()
                };
                rows.push(row(title, &result, ""));
            }
        }

        let section =
            |(number_type, analysis): &'a (_, Result<Analysis, crate::diagnostic::Error>)| {
                let notes = match analysis {
                    Ok(analysis) => notes(analysis),
                    Err(error) => vec![Note {
                        sentence: format!("It cannot be used: {}.", error.first().message()),
                        remarks: Vec::new(),
                    }],
                };
                Section {
                    analysis: analysis.as_ref().ok(),
                    title: format!("In {number_type}"),
                    notes,
                }
            };
        let mut assumptions: Vec<&str> = Vec::new();
        for assumption in analyses().flat_map(Analysis::assumptions) {
            if !assumptions.contains(&&**assumption) {
                assumptions.push(assumption);
            }
        }
        Self {
            inputs: first.map(inputs).unwrap_or_default(),
            scope: first.filter(|analysis| analysis.has_states).map(|_| ONE_RUN),
            rows,
            sections: all.0.iter().map(section).collect(),
            assumptions,
        }
    }
}

/// Returns the outputs and the states' next values, each with its label in the report.
fn results(analysis: &Analysis) -> impl Iterator<Item = (String, &Output)> {
    let name = |output: &Output| output.name().unwrap_or("The result").to_owned();
    let states =
        analysis.states().iter().map(move |state| (format!("next {}", name(state)), state));
    analysis.outputs().iter().map(move |output| (name(output), output)).chain(states)
}

type Cell = fn(&Output) -> String;

const CELLS: [(&str, Cell); 3] = [
    ("lies in", |output| {
        output.range().map_or("every run fails".to_owned(), |range| {
            figures::range(*range.start(), *range.end())
        })
    }),
    ("is off by at most", |output| {
        output.error_bound().map_or("unknown".to_owned(), |bound| {
            at_least(figures::without_noise(bound), digits(output))
        })
    }),
    ("was seen off by", |output| {
        output.error_seen().map_or("not measured".to_owned(), |seen| nearest(seen, digits(output)))
    }),
];

const LONG_RUN: (&str, Cell) =
    ("after many runs, by at most", |output| match output.long_run_bound() {
        Some(Ok(bound)) => at_least(figures::without_noise(bound), 2),
        _ => "not bounded".to_owned(),
    });

fn digits(output: &Output) -> usize {
    if output.is_exact() { 3 } else { 2 }
}

fn verdict(analysis: &Analysis) -> String {
    match analysis.faults().first() {
        None => "no, proved".to_owned(),
        Some(fault) if fault.input().is_some() => format!("YES: {}", fault.kind()),
        Some(fault) => format!("perhaps: {}", fault.kind()),
    }
}

fn inputs(analysis: &Analysis) -> String {
    let graph = &analysis.graph;
    let varying = graph.grids.iter().map(|grid| format!("{} in {}", grid.name, grid.range));
    let fixed = graph.fixed.iter().map(|grid| {
        format!(
            "{} = {}",
            grid.name,
            (graph.arithmetic.show)(grid.value(grid.first, &graph.arithmetic))
        )
    });
    match list(varying.chain(fixed), "and") {
        inputs if inputs.is_empty() => "It has no inputs.".to_owned(),
        inputs => format!("For {inputs}:"),
    }
}

fn notes(analysis: &Analysis) -> Vec<Note> {
    let plain = |sentence: String| Note { sentence, remarks: Vec::new() };
    let remark = |span: Range<usize>, message: String, advice: Option<&str>| {
        let (line, parts) = excerpt(analysis, span);
        Remark { line, parts, message, advice: advice.map(str::to_owned) }
    };
    let fault = |fault: &Fault| {
        let sentence = match fault.input() {
            Some(input) => format!("It fails{}:", at_input(input)),
            None => "This may fail; neither a proof nor an input was found:".to_owned(),
        };
        Note {
            sentence,
            remarks: vec![remark(fault.span(), fault.message().to_owned(), Some(fault.advice()))],
        }
    };
    let mut notes = Vec::from_iter(analysis.faults().iter().take(MAX_FAULTS).map(fault));
    if let more @ 1.. = analysis.faults().len().saturating_sub(MAX_FAULTS) {
        notes.push(plain(format!("And {} may fail.", count(more, "more step"))));
    }
    if analysis.is_exhaustive && analysis.graph.points() > 1 {
        notes.push(plain(format!("All {} inputs were tried.", analysis.graph.points())));
    }
    for (index, (name, output)) in results(analysis).enumerate() {
        let mut sentence = match (output.error_bound(), output.worst_input()) {
            (Err(reason), _) => format!("{name} has no known bound: {reason}."),
            (Ok(0.0), _) => format!(
                "{name} has no error{}{}.",
                if analysis.has_states { " in one run" } else { "" },
                if analysis.faults().is_empty() { "" } else { " where it does not fail" }
            ),
            (Ok(_), Some(input)) if !input.is_empty() && index < MAX_EXPLAINED => {
                format!("{name} was furthest off{}.", at_worst_input(analysis, index, input))
            }
            (Ok(_), _) => String::new(),
        };
        if let Some(allowed) = analysis.max_error.filter(|_| !analysis.is_accurate(output)) {
            let is_seen = output.error_seen().is_some_and(|seen| seen > allowed);
            sentence += &format!(
                " That {} than the {} allowed.",
                if is_seen { "is MORE" } else { "may be more" },
                nearest(allowed, 15)
            );
        }
        let cause = |cause: &Cause| {
            remark(
                cause.span(),
                format!("{:.0}%: {}", 100.0 * cause.share(), cause.message()),
                cause.advice(),
            )
        };
        let remarks = Vec::from_iter(output.causes().iter().map(cause));
        if !remarks.is_empty() {
            sentence += " Its error comes from:";
        }
        // A state only gets a note if its error is unbounded or too large. Otherwise the table is
        // enough.
        let is_notable = index < analysis.outputs().len()
            || output.error_bound().is_err()
            || !analysis.is_accurate(output);
        notes.extend(
            (is_notable && !sentence.is_empty())
                .then(|| Note { sentence: sentence.trim_start().to_owned(), remarks }),
        );
        if let (Ok(_), Some(Err(reason))) = (output.error_bound(), output.long_run_bound()) {
            notes.push(plain(format!(
                "The error that builds up in {name} is not bounded: {reason}."
            )));
        }
    }
    notes
}

/// Formats an output's worst input. Only the first few variables that the output depends on are
/// listed.
fn at_worst_input(analysis: &Analysis, index: usize, input: &[(String, String)]) -> String {
    let graph = &analysis.graph;
    let value = |id: usize| match graph.nodes[id].kind {
        Kind::Input(grid) => Some(input[grid].clone()),
        _ => None,
    };
    let values = Vec::from_iter(graph.cone(graph.outputs[index].1).into_iter().filter_map(value));
    match values.split_at_checked(MAX_VALUES) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", at_input(first), rest.len())
        }
        _ if values.is_empty() => " at every input".to_owned(),
        _ => at_input(&values),
    }
}

/// Returns the number of a span's first line, and that line's text before, inside and after the span,
/// shortened to fit a terminal.
fn excerpt(analysis: &Analysis, span: Range<usize>) -> (usize, [String; 3]) {
    const AROUND: usize = 32;
    let text = analysis.source.text();
    let before = text[..span.start].rsplit('\n').next().unwrap_or_default();
    let inside = text[span.clone()].lines().next().unwrap_or_default();
    let after = text[span.start + inside.len()..].lines().next().unwrap_or_default();
    let after = after.split(" #").next().unwrap_or_default().trim_end();
    let cut = |text: &str, most: usize| match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    };
    let reversed = |text: &str| String::from_iter(text.chars().rev());
    let parts =
        [reversed(&cut(&reversed(before), AROUND)), cut(inside, 2 * AROUND), cut(after, AROUND)];
    (
        analysis.source.line_and_column(span.start).0,
        parts.map(crate::diagnostic::wording::printable),
    )
}
