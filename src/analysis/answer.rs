//! What an analysis gives.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::graph::sample::Point;
use super::graph::{Graph, NodeId};
use super::numbers::figures;
use super::steps::FaultKind;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Error, Severity, Source};
use crate::vm::NumberType;

/// How many faults, and how many outputs' causes, are worded. Each takes a pass over the graph.
pub(super) const MOST_WORDED: usize = 100;

/// Each input that has more than one value: its name, and its value as the number type writes it.
type Input = Vec<(String, String)>;

/// What holds of a formula or a sheet in one number type. It displays as a report for people.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(super) graph: Arc<Graph>,
    pub(super) source: Source,
    pub(super) outputs: Vec<Output>,
    pub(super) states: Vec<Output>,
    pub(super) has_states: bool,
    pub(super) faults: Vec<Fault>,
    pub(super) assumptions: Vec<String>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) max_error: Option<f64>,
    pub(super) is_exhaustive: bool,
}

/// What holds of one result, at the inputs where no step fails.
#[derive(Clone, Debug)]
pub struct Output {
    pub(super) name: Option<String>,
    pub(super) range: Option<RangeInclusive<f64>>,
    pub(super) error_bound: Result<f64, String>,
    pub(super) worst: Option<(f64, Input)>,
    pub(super) worst_point: Option<Point>,
    pub(super) is_exact: bool,
    pub(super) long_run_bound: Option<Result<f64, String>>,
    pub(super) causes: Vec<Cause>,
}

/// An operation or a constant that much of an output's error comes from.
#[derive(Clone, Debug)]
pub struct Cause {
    pub(super) span: Range<usize>,
    pub(super) share: f64,
    pub(super) message: String,
    pub(super) advice: Option<String>,
}

/// A step that fails at some input, or that could not be proved safe.
#[derive(Clone, Debug)]
pub struct Fault {
    pub(super) kind: FaultKind,
    pub(super) span: Range<usize>,
    pub(super) input: Option<Input>,
    pub(super) message: String,
    pub(super) advice: String,
}

impl Analysis {
    /// The type that it is about.
    pub fn number_type(&self) -> NumberType {
        self.graph.arithmetic.number_type
    }

    /// Whether no step can fail, and every output is proved as accurate as was asked.
    pub fn holds(&self) -> bool {
        self.faults.is_empty() && self.outputs.iter().all(|output| self.is_accurate(output))
    }

    pub(super) fn is_accurate(&self, output: &Output) -> bool {
        self.allows(output.error_bound())
    }

    pub(super) fn allows(&self, bound: Result<f64, &str>) -> bool {
        self.max_error
            .is_none_or(|allowed| bound.is_ok_and(|bound| figures::without_noise(bound) <= allowed))
    }

    /// In the order written.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    /// The next value of each state that has a range. [`holds`](Self::holds) does not judge their errors.
    pub fn states(&self) -> &[Output] {
        &self.states
    }

    /// Those that have an input come first. At most 100 steps are listed.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// What the proof takes on trust about functions.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// What compiling warned of, what is odd about the ranges, and where a state's error or an error
    /// that builds up may pass the limit.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// An error for each reason that it does not [hold](Self::holds).
    pub fn errors(&self) -> Vec<Diagnostic> {
        let number_type = self.number_type();
        let fault = |fault: &Fault| {
            let (code, message) = match (fault.input(), fault.kind) {
                (None, kind) => {
                    (Code::Unproved, format!("{kind} is not ruled out in {number_type}"))
                }
                (Some(input), kind) => {
                    (kind.code(), format!("{kind} in {number_type}{}", at_input(input)))
                }
            };
            Diagnostic::new(code, self.source.clone(), message)
                .with_label(fault.span(), &fault.message)
                .with_help(&fault.advice)
        };
        let inaccurate = |output: &Output| {
            with_causes(self.excess(&name_of(output), output.error_bound(), ""), output)
        };
        let outputs = self.outputs.iter().filter(|output| !self.is_accurate(output));
        self.faults.iter().map(fault).chain(outputs.map(inaccurate)).collect()
    }

    /// The limit on the error judges one run's outputs. These warn of what else passes it.
    pub(super) fn state_warnings(&self) -> Vec<Diagnostic> {
        let built_up = |(output, &(_, node)): (&Output, &(_, NodeId))| {
            let bound = output
                .long_run_bound()
                .filter(|&bound| self.is_accurate(output) && !self.allows(bound))?;
            let help = match bound {
                Ok(_) => {
                    "feedback adds up the errors of earlier runs: use a wider type, or feedback that forgets sooner"
                }
                Err(_) => "the bound covers one run: reset the state now and then, or let it leak",
            };
            Some(
                self.excess(&name_of(output), bound, " after many runs")
                    .with_label(self.graph.nodes[node].span, "depends on earlier runs")
                    .with_help(help),
            )
        };
        let next = |state: &Output| {
            let name = format!("the next {}", name_of(state));
            with_causes(self.excess(&name, state.error_bound(), ""), state)
        };
        let (outputs, states) = self.graph.outputs.split_at(self.outputs.len());
        let mut warnings = Vec::from_iter(self.outputs.iter().zip(outputs).filter_map(built_up));
        // A warning about an output has told of the states' part in it already.
        if warnings.is_empty() {
            warnings.extend(self.states.iter().zip(states).filter_map(built_up));
        }
        // After a fault, the missing bound is no news.
        let is_news = |state: &&Output| {
            !self.is_accurate(state) && (state.error_bound.is_ok() || self.faults.is_empty())
        };
        warnings.extend(self.states.iter().filter(is_news).map(next));
        warnings.into_iter().map(|warning| warning.with_severity(Severity::Warning)).collect()
    }

    fn excess(&self, name: &str, bound: Result<f64, &str>, when: &str) -> Diagnostic {
        let number_type = self.number_type();
        let message = match bound {
            Ok(bound) => format!(
                "{name} may be off by {} in {number_type}{when}, and {} is allowed",
                figures::at_least(figures::without_noise(bound), 3),
                figures::nearest(self.max_error.unwrap_or_default(), 15)
            ),
            Err(reason) => format!("{name} has no known bound in {number_type}{when}: {reason}"),
        };
        Diagnostic::new(Code::Inaccurate, self.source.clone(), message)
    }
}

fn name_of(output: &Output) -> String {
    output.name().map_or("the result".to_owned(), quote)
}

fn with_causes(diagnostic: Diagnostic, output: &Output) -> Diagnostic {
    let labelled = output
        .causes
        .iter()
        .fold(diagnostic, |all, cause| all.with_label(cause.span(), &cause.message));
    output.causes.iter().filter_map(Cause::advice).take(1).fold(labelled, Diagnostic::with_help)
}

impl Output {
    /// `None` for the value of a bare formula.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// It holds every value that the VM gives. `None` if every run fails.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        self.range.clone()
    }

    /// In one run, the VM is never further than this from the formula's real value. Or why that is not known.
    pub fn error_bound(&self) -> Result<f64, &str> {
        self.error_bound.as_ref().copied().map_err(String::as_str)
    }

    /// The same after any number of runs that do not fail, counting the error that builds up in the states.
    /// `None` if no state feeds back, or if the question gives one a single value.
    pub fn long_run_bound(&self) -> Option<Result<f64, &str>> {
        self.long_run_bound.as_ref().map(|bound| bound.as_ref().copied().map_err(String::as_str))
    }

    /// The largest error at any input that was tried.
    pub fn error_seen(&self) -> Option<f64> {
        self.worst.as_ref().map(|worst| worst.0)
    }

    /// That input: the name and the value of each that is not fixed.
    pub fn worst_input(&self) -> Option<&[(String, String)]> {
        self.worst.as_ref().map(|worst| &*worst.1)
    }

    /// Whether every input was tried, so that the bound is the worst error itself.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The few that matter most, the largest first.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }
}

impl Cause {
    /// Bytes of the source's text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Its part of the error, from 0 to 1, where the bound is highest.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// What happens there.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do, if there is a simple remedy.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }
}

impl Fault {
    /// How it fails.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }

    /// Bytes of the source's text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// An input at which it fails, as for [`Output::worst_input`]. `None` if it is only possible.
    pub fn input(&self) -> Option<&[(String, String)]> {
        self.input.as_deref()
    }

    /// What happens there.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn advice(&self) -> &str {
        &self.advice
    }
}

/// ` at x = 1, y = 2`, or nothing.
pub(super) fn at_input(input: &[(String, String)]) -> String {
    let values = Vec::from_iter(input.iter().map(|(name, value)| format!("{name} = {value}")));
    if values.is_empty() { String::new() } else { format!(" at {}", values.join(", ")) }
}

/// One report on several number types, for choosing between them. It displays as text.
///
/// Collect it from each type and its analysis, or the error that kept one from being made.
#[derive(Clone, Debug)]
pub struct SideBySide(pub(super) Vec<(NumberType, Result<Analysis, Error>)>);

impl FromIterator<(NumberType, Result<Analysis, Error>)> for SideBySide {
    fn from_iter<I: IntoIterator<Item = (NumberType, Result<Analysis, Error>)>>(
        analyses: I,
    ) -> Self {
        Self(analyses.into_iter().collect())
    }
}

impl From<Analysis> for SideBySide {
    fn from(analysis: Analysis) -> Self {
        Self(vec![(analysis.number_type(), Ok(analysis))])
    }
}
