//! Proves that a formula cannot fail on a range of inputs, and bounds how wrong it can be.
//!
//! ```
//! use exprloom::analysis::Question;
//! use exprloom::vm::Q16_16;
//! use exprloom::{Formula, Symbols};
//!
//! let volts: Formula = "x * (3.3 / 4095)".parse()?;
//! let question = Question::new().steps("x", 0, 4095, 1).max_error(0.001);
//! assert!(volts.analyze::<f32>(&Symbols::new(), &question)?.holds());
//!
//! let analysis = volts.analyze::<Q16_16>(&Symbols::new(), &question)?;
//! assert!(!analysis.holds());
//! assert_eq!(analysis.outputs()[0].causes()[0].message(), "`3.3 / 4095` is 0.000793 in q16.16, 1.5% low");
//! # Ok::<(), exprloom::Error>(())
//! ```
//!
//! `docs/analysis.md` says what is proved, what is assumed, and how it works.

mod answer;
mod arithmetic;
mod blame;
mod build;
mod cell;
mod context;
mod encloser;
mod enclosure;
mod functions;
mod graph;
mod grid;
mod ideal;
mod numbers;
mod prove;
mod question;
mod report;
mod rules;
mod sample;
mod search;
mod subject;
mod table;

use std::collections::BTreeSet;
use std::sync::Arc;

use answer::at_input;
pub use answer::{Analysis, Cause, Fault, Output, SideBySide};
use arithmetic::Step;
use graph::{Graph, Kind, NodeId};
use prove::{Bounds, Findings};
pub use question::Question;
pub(crate) use question::Range;
use report::words::Words;
pub use sample::FaultKind;
use sample::{Point, Sample};
pub(crate) use subject::{Declared, Subject};

use crate::diagnostic::Error;
use crate::diagnostic::wording::{list, quote};
use crate::vm::Number;

/// How many faults, and how many outputs' causes, are worded. Each takes a pass over the graph.
const MOST_WORDED: usize = 100;

pub(crate) fn analyze<T: Number>(
    mut subject: Subject<T>,
    question: &Question,
) -> Result<Analysis, Error> {
    let (graph, source) = (subject.graph(question)?, subject.report.source().clone());
    let Findings { faults, outputs, is_exhaustive } = prove::prove(&graph, question);
    let words = Words { graph: &graph, source: &source };
    // A float's run goes on after a fault, to a result that may be anything.
    let may_be_anything =
        graph.arithmetic.is_float() && faults.iter().any(|fault| fault.1 != FaultKind::OutOfRange);
    let output = |(place, bounds): (usize, Bounds)| {
        let mut output = output(&words, place, bounds);
        if may_be_anything {
            let unmodelled =
                (place < MOST_WORDED).then(|| words.unmodelled(graph.outputs[place].1));
            output.error_bound = Err(unmodelled.flatten().unwrap_or("a step may fail".to_owned()));
            output.causes.clear();
        }
        output.is_exact = is_exhaustive
            && output
                .error_bound()
                .is_ok_and(|bound| bound <= output.error_seen().unwrap_or(0.0) * 1.000_001);
        output
    };
    Ok(Analysis {
        outputs: outputs.into_iter().enumerate().map(output).collect(),
        faults: [subject.stray_starts(question), worded_faults(&words, faults)].concat(),
        assumptions: if is_exhaustive { Vec::new() } else { assumptions(&graph) },
        warnings: subject.report.diagnostics(),
        max_error: question.max_error,
        is_exhaustive,
        source,
        graph: Arc::new(graph),
    })
}

fn input(graph: &Graph, point: &[i64]) -> Vec<(String, String)> {
    let value = |(grid, &index): (&grid::Grid, _)| {
        (grid.name.clone(), (graph.arithmetic.show)(grid.value(index, &graph.arithmetic)))
    };
    graph.grids.iter().zip(point).map(value).collect()
}

fn output(
    words: &Words<'_>,
    place: usize,
    Bounds { values, error, worst, shares }: Bounds,
) -> Output {
    let (graph, (name, node)) = (words.graph, &words.graph.outputs[place]);
    let cause = |share: blame::Share| {
        let (message, advice) = words.cause(share);
        Cause { span: graph.nodes[share.node].span.into(), share: share.share, message, advice }
    };
    let why_unbounded = || {
        if place < MOST_WORDED { words.why_unbounded(*node) } else { "none was found".to_owned() }
    };
    Output {
        name: name.clone(),
        // Adding zero leaves no minus zero.
        range: (!values.is_empty()).then_some(values.low + 0.0..=values.high + 0.0),
        error_bound: if error.is_finite() { Ok(error + 0.0) } else { Err(why_unbounded()) },
        worst: worst.as_ref().map(|(error, point)| (*error + 0.0, input(graph, point))),
        worst_point: worst.map(|worst| worst.1),
        is_exact: false,
        causes: shares
            .into_iter()
            .filter(|_| place < MOST_WORDED && error > 0.0)
            .map(cause)
            .collect(),
    }
}

fn worded_faults(
    words: &Words<'_>,
    mut faults: Vec<(NodeId, FaultKind, Option<Point>)>,
) -> Vec<Fault> {
    let (graph, mut sample, mut places) = (words.graph, Sample::new(words.graph), BTreeSet::new());
    // The steps of one power, or of one call of a definition, have one place in the source.
    faults.retain(|(node, ..)| {
        places.insert((graph.nodes[*node].span.start(), graph.nodes[*node].span.end()))
    });
    let fault = |(node, kind, point): (NodeId, FaultKind, Option<Point>)| {
        let found = point.as_ref().map(|point| {
            sample.run(point);
            (words.found_fault(node, kind, &sample), words.fault_advice(node, kind))
        });
        let (message, advice) = found.unwrap_or_else(|| {
            (
                format!("{kind} is not ruled out"),
                "raise the effort, narrow the ranges, or clamp the operands".to_owned(),
            )
        });
        Fault {
            kind,
            span: graph.nodes[node].span.into(),
            input: point.map(|point| input(graph, &point)),
            message,
            advice,
        }
    };
    faults.into_iter().take(MOST_WORDED).map(fault).collect()
}

fn assumptions(graph: &Graph) -> Vec<String> {
    let mut routines = std::collections::BTreeMap::<String, BTreeSet<&str>>::new();
    let mut calls = BTreeSet::new();
    for node in &graph.nodes {
        match &node.kind {
            Kind::Step(Step::Builtin(builtin))
                if functions::is_approximate(*builtin, &graph.arithmetic) =>
            {
                let (spacings, units) =
                    functions::assumed_error(*builtin, graph.arithmetic.is_float());
                let error = match graph.arithmetic.is_float() {
                    true => format!(
                        "{spacings} times the gap between neighbouring floats, as in the libm crate"
                    ),
                    false => format!("{units}/65536 in q16.16"),
                };
                routines.entry(error).or_default().insert(builtin.name());
            }
            Kind::Call(name) => {
                _ = calls.insert(format!("{} gives a finite value, and does not fail", quote(name)))
            }
            _ => {}
        }
    }
    let routine = |(error, names): (String, BTreeSet<&str>)| {
        let verb = if names.len() == 1 { "is" } else { "are" };
        format!("{} {verb} off by at most {error}", list(names.into_iter().map(quote), "and"))
    };
    routines.into_iter().map(routine).chain(calls).collect()
}
