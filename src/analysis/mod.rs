//! Proves that a formula cannot fail on a range of inputs, and bounds its rounding error.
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

// Throughout this module, an *actual* value is what the VM calculates, and an *ideal* value is what
// exact real arithmetic would give. Imports point one way, and each folder uses only earlier ones:
// `numbers`, `steps`, `rules`, `graph`, `search` and `feedback`, `report`.

mod answer;
mod feedback;
mod graph;
mod libm;
mod numbers;
mod question;
mod report;
mod rules;
mod search;
mod steps;
mod subject;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use answer::MAX_EXPLAINED;
pub use answer::{Analysis, Cause, Fault, Output, SideBySide};
use graph::grid::Grid;
use graph::sample::Sample;
use graph::{Graph, Kind};
pub use libm::Libm;
use numbers::Interval;
pub use question::Question;
pub(crate) use question::Range;
use report::messages::Messages;
use search::blame::Share;
use search::subdivision::Unsettled;
use search::{Bounds, Failure, Findings};
pub use steps::FaultKind;
use steps::Step;
pub(crate) use subject::{Declared, Subject};

use crate::diagnostic::Error;
use crate::diagnostic::wording::{list, quote};
use crate::vm::instruction::Op;

const REFUTED: &str =
    "an input was further off than the proof allows, so an assumption about a function is wrong";
const NEVER_DEFINED: &str = "the real formula is undefined at every input that does not fail";

pub(crate) fn analyze(mut subject: Subject<'_>, question: &Question) -> Result<Analysis, Error> {
    let (graph, source) = (subject.graph(question)?, subject.report.source().clone());
    let Findings { faults, outputs, is_exhaustive } = search::prove(&graph, question);
    let messages = Messages { graph: &graph, source: &source };
    // With floats, a run continues after a fault, so its result may be anything.
    let may_be_anything = graph.arithmetic.is_float()
        && faults.iter().any(|fault| fault.kind != FaultKind::OutOfRange);
    let output = |(index, bounds): (usize, Bounds)| {
        let mut output = output(&messages, index, bounds);
        if output.range.is_none() {
            output.error_bound = Err("every run fails".to_owned());
            output.causes.clear();
        } else if may_be_anything {
            let unmodelled =
                (index < MAX_EXPLAINED).then(|| messages.unmodelled(graph.outputs[index].1));
            output.error_bound = Err(unmodelled
                .flatten()
                .map_or("a step may fail".to_owned(), |(reason, _)| reason));
            output.causes.clear();
        }
        output.is_exact = is_exhaustive
            && output
                .error_bound()
                .is_ok_and(|bound| bound <= output.error_seen().unwrap_or(0.0) * 1.000_001);
        output
    };
    let mut outputs = Vec::from_iter(outputs.into_iter().enumerate().map(output));
    // A question that fixes a state at one value is about a single run, so no error builds up.
    let is_one_run = graph.fixed.iter().any(|grid| subject.is_state(&grid.name));
    if !is_one_run && graph.states.iter().any(|state| state.input.is_some()) {
        let one_run = Vec::from_iter(
            outputs.iter().map(|output| output.error_bound().unwrap_or(f64::INFINITY)),
        );
        for (output, bound) in outputs.iter_mut().zip(feedback::long_run_bounds(&graph, &one_run)) {
            output.long_run_bound = Some(output.error_bound.clone().and_then(|_| Ok(bound?)));
        }
    }
    let states = outputs.split_off(graph.first_state());
    let mut analysis = Analysis {
        outputs,
        has_states: is_one_run || !states.is_empty(),
        states,
        faults: [subject.initial_state_faults(question), describe_faults(&messages, faults)]
            .concat(),
        assumptions: assumptions(&graph, is_exhaustive),
        warnings: Vec::new(),
        max_error: question.max_error,
        is_exhaustive,
        source,
        graph: Arc::new(graph),
    };
    analysis.state_warnings().into_iter().for_each(|warning| subject.report.push(warning));
    analysis.warnings = subject.report.diagnostics();
    Ok(analysis)
}

fn input(graph: &Graph, point: &[i64]) -> Vec<(String, String)> {
    let value = |(grid, &index): (&Grid, _)| {
        (grid.name.clone(), (graph.arithmetic.show)(grid.value(index, &graph.arithmetic)))
    };
    graph.grids.iter().zip(point).map(value).collect()
}

fn output(
    messages: &Messages<'_>,
    index: usize,
    Bounds { values, error, worst, shares, is_refuted }: Bounds,
) -> Output {
    let (graph, (name, node)) = (messages.graph, &messages.graph.outputs[index]);
    let cause = |share: Share| {
        let (message, advice) = messages.cause(share);
        Cause { span: graph.nodes[share.node].span.into(), share: share.share, message, advice }
    };
    let error_bound = match error {
        _ if is_refuted => Err(REFUTED.to_owned()),
        f64::NEG_INFINITY => Err(NEVER_DEFINED.to_owned()),
        _ if error.is_finite() => Ok(error + 0.0),
        _ if index < MAX_EXPLAINED => Err(messages.why_unbounded(*node)),
        _ => Err("none was found".to_owned()),
    };
    let shares = shares.into_iter().filter(|_| index < MAX_EXPLAINED && error > 0.0);
    Output {
        name: name.clone(),
        // Adding zero turns minus zero into zero.
        range: (!values.is_empty()).then_some(values.low + 0.0..=values.high + 0.0),
        error_bound,
        worst: worst.as_ref().map(|(error, point)| (*error + 0.0, input(graph, point))),
        worst_point: worst.map(|worst| worst.1),
        is_exact: false,
        long_run_bound: None,
        causes: shares.map(cause).collect(),
    }
}

fn describe_faults(messages: &Messages<'_>, mut faults: Vec<Failure>) -> Vec<Fault> {
    let (graph, mut sample, mut spans) =
        (messages.graph, Sample::new(messages.graph), BTreeSet::new());
    // The steps of a power or of an inlined function share a span, so only their first fault is kept.
    faults.retain(|Failure { node, .. }| {
        spans.insert((graph.nodes[*node].span.start(), graph.nodes[*node].span.end()))
    });
    let fault = |Failure { node, kind, witness }| {
        let (message, advice) = match &witness {
            Ok(point) => {
                sample.run(point);
                (messages.found_fault(node, kind, &sample), messages.fault_advice(node, kind))
            }
            Err(Unsettled::At(point)) => {
                messages.possible_fault(node, kind, Some(&input(graph, point)))
            }
            Err(Unsettled::Stopped) => messages.possible_fault(node, kind, None),
        };
        Fault {
            kind,
            span: graph.nodes[node].span.into(),
            input: witness.ok().map(|point| input(graph, &point)),
            message,
            advice,
        }
    };
    faults.into_iter().take(MAX_EXPLAINED).map(fault).collect()
}

/// Lists what the proof assumes about functions. If every input was tried, no accuracy needs to be
/// assumed for q16.16, but a float proof still assumes that the device calls the same math library.
fn assumptions(graph: &Graph, is_exhaustive: bool) -> Vec<String> {
    let arithmetic = &graph.arithmetic;
    let mut routines = BTreeMap::<String, BTreeSet<&str>>::new();
    for &builtin in &graph.routines {
        let claim = if arithmetic.calls_libm(builtin) {
            libm::assumption(arithmetic.libm, builtin, arithmetic.number_type)
        } else if arithmetic.is_approximate(builtin) && !is_exhaustive {
            let error = arithmetic.accuracy(builtin, [Interval::ALL; 2]).absolute;
            format!("off by at most {}/65536 in q16.16", error / arithmetic.tiniest)
        } else {
            continue;
        };
        routines.entry(claim).or_default().insert(builtin.name());
    }
    let calls = BTreeSet::from_iter(graph.nodes.iter().filter_map(|node| match &node.kind {
        Kind::Call(name) => {
            Some(format!("{} gives a finite value, and does not fail", quote(name)))
        }
        _ => None,
    }));
    let routine = |(claim, names): (String, BTreeSet<&str>)| {
        let verb = if names.len() == 1 { "is" } else { "are" };
        format!("{} {verb} {claim}", list(names.into_iter().map(quote), "and"))
    };
    let divides = graph
        .nodes
        .iter()
        .any(|node| matches!(node.kind, Kind::Step(Step::Machine(Op::Divide)) | Kind::Table(_)));
    let quotients = (divides && arithmetic.is_float() && arithmetic.libm == Libm::Avr).then(|| {
        "no quotient lies between 0 and ±1.2e-38, where avr-libc divides inexactly".to_owned()
    });
    routines.into_iter().map(routine).chain(quotients).chain(calls).collect()
}
