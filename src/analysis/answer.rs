//! The public results of an analysis.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::graph::sample::Point;
use super::graph::{Graph, NodeId};
use super::numbers::figures;
use super::steps::FaultKind;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Error, Source};
use crate::vm::NumberType;

/// The most faults, and the most outputs, that get an explanation. Each takes a pass over the graph.
pub(super) const MAX_EXPLAINED: usize = 100;

/// The name and the formatted value of each input that is not fixed at one value.
type Input = Vec<(String, String)>;

/// The result of analysing a formula or a sheet in one number type. `Display` formats it as a report.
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

/// The range and error bound of one output. They cover the inputs at which no step fails.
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

/// An operation or a constant that causes a large share of an output's error.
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
    /// Returns the number type that was analysed.
    pub fn number_type(&self) -> NumberType {
        self.graph.arithmetic.number_type
    }

    /// Returns true if no step can fail, and every output is proved to be as accurate as was asked.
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

    /// Returns the outputs, in the order of the source.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    /// Returns the next value of each state that has a range. [`holds`](Self::holds) ignores their
    /// errors.
    pub fn states(&self) -> &[Output] {
        &self.states
    }

    /// Returns up to 100 steps that may fail. Faults with a known failing input come first.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Returns the assumptions that the proof makes about functions.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// Returns the compiler's warnings, warnings about the ranges, and a warning wherever the error
    /// of a state, or the error after many runs, may exceed the limit.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Returns an error for each reason why the analysis does not [hold](Self::holds).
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
            with_causes(
                self.excess(Code::Inaccurate, &name_of(output), output.error_bound(), ""),
                output,
            )
        };
        let outputs = self.outputs.iter().filter(|output| !self.is_accurate(output));
        self.faults.iter().map(fault).chain(outputs.map(inaccurate)).collect()
    }

    /// Warns if the error of a state (a value that is kept between runs), or of an output after many
    /// runs, may exceed `max_error`. These are only warnings, because that limit applies to the
    /// outputs of one run.
    pub(super) fn state_warnings(&self) -> Vec<Diagnostic> {
        let built_up = |(output, &(_, node)): (&Output, &(_, NodeId))| {
            let bound = output
                .long_run_bound()
                .filter(|&bound| self.is_accurate(output) && !self.allows(bound))?;
            let help = match bound {
                Ok(_) => {
                    "feedback adds up the errors of earlier runs: use a wider type, or feedback that decays faster"
                }
                Err(_) => {
                    "the bound covers one run: reset the state now and then, or multiply it by a factor just below 1"
                }
            };
            Some(
                self.excess(Code::InaccurateState, &name_of(output), bound, " after many runs")
                    .with_label(self.graph.nodes[node].span, "depends on earlier runs")
                    .with_help(help),
            )
        };
        let next = |state: &Output| {
            let name = format!("the next {}", name_of(state));
            with_causes(self.excess(Code::InaccurateState, &name, state.error_bound(), ""), state)
        };
        let (outputs, states) = self.graph.outputs.split_at(self.outputs.len());
        let mut warnings = Vec::from_iter(self.outputs.iter().zip(outputs).filter_map(built_up));
        // A warning about an output already covers the states that feed it.
        if warnings.is_empty() {
            warnings.extend(self.states.iter().zip(states).filter_map(built_up));
        }
        // If a fault is reported, it already explains why a state has no bound.
        let needs_warning = |state: &&Output| {
            !self.is_accurate(state) && (state.error_bound.is_ok() || self.faults.is_empty())
        };
        warnings.extend(self.states.iter().filter(needs_warning).map(next));
        warnings
    }

    fn excess(&self, code: Code, name: &str, bound: Result<f64, &str>, when: &str) -> Diagnostic {
        let number_type = self.number_type();
        let message = match bound {
            Ok(bound) => format!(
                "{name} may be off by {} in {number_type}{when}, and {} is allowed",
                figures::at_least(figures::without_noise(bound), 3),
                figures::nearest(self.max_error.unwrap_or_default(), 15)
            ),
            Err(reason) => format!("{name} has no known bound in {number_type}{when}: {reason}"),
        };
        Diagnostic::new(code, self.source.clone(), message)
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
    /// Returns the output's name. The result of a plain formula has none.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Returns a range that contains every value that the VM can produce, or `None` if every run
    /// fails.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        self.range.clone()
    }

    /// Returns a bound on the distance between the VM's result and the exact result, for one run. The
    /// `Err` says why no bound is known.
    pub fn error_bound(&self) -> Result<f64, &str> {
        self.error_bound.as_ref().copied().map_err(String::as_str)
    }

    /// Returns the error bound after any number of runs that do not fail, including the error that
    /// builds up in the states. Returns `None` if no state feeds back, or if the question fixes a
    /// state at one value.
    pub fn long_run_bound(&self) -> Option<Result<f64, &str>> {
        self.long_run_bound.as_ref().map(|bound| bound.as_ref().copied().map_err(String::as_str))
    }

    /// Returns the largest error at any input that was tried.
    pub fn error_seen(&self) -> Option<f64> {
        self.worst.as_ref().map(|worst| worst.0)
    }

    /// Returns the input with the largest error seen, as the name and value of each variable that is
    /// not fixed.
    pub fn worst_input(&self) -> Option<&[(String, String)]> {
        self.worst.as_ref().map(|worst| &*worst.1)
    }

    /// Returns true if every input was tried, so that the bound equals the worst error.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Returns the main causes of the error, largest first.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }
}

impl Cause {
    /// Returns the byte range of the operation or constant in the source text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Returns this cause's share of the error, from 0 to 1, at the inputs where the bound is
    /// highest.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// Returns a description of how the error arises.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Returns advice on how to reduce the error, if there is a simple fix.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }
}

impl Fault {
    /// Returns the way in which the step fails.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }

    /// Returns the byte range of the step in the source text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Returns an input at which the step fails, in the form of [`Output::worst_input`]. Returns
    /// `None` if the fault was neither found nor ruled out.
    pub fn input(&self) -> Option<&[(String, String)]> {
        self.input.as_deref()
    }

    /// Returns a description of the fault.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Returns advice on how to avoid the fault.
    pub fn advice(&self) -> &str {
        &self.advice
    }
}

/// Formats an input as ` at x = 1, y = 2`. Returns an empty string if it has no values.
pub(super) fn at_input(input: &[(String, String)]) -> String {
    let values = Vec::from_iter(input.iter().map(|(name, value)| format!("{name} = {value}")));
    if values.is_empty() { String::new() } else { format!(" at {}", values.join(", ")) }
}

/// A report that compares several number types. `Display` formats it as text.
///
/// Build it with `collect`, from pairs of a number type and the result of analysing in that type.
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
