//! Every stage of one evaluation: tokens, tree, postfix program, the stack at each step, bytecode.
//!
//! The values come from the VM itself. The formula is compiled unoptimised, with a probe after each
//! node, and a probe that never runs marks a branch that was skipped.

#[cfg(feature = "json")]
mod json;
mod text;

use crate::compile::Probes;
use crate::diagnostic::{Code, Diagnostic, Error, Source, Span};
use crate::ir::{LabelledToken, Outline};
use crate::runtime::Program;
use crate::vm::Number;

/// The limit on steps. Nobody could read a longer trace, and its size grows quadratically.
const MOST_NODES: usize = 5000;

/// Why a formula gives what it does. It displays as text for people.
///
/// ```
/// use exprloom::{Formula, Language, Symbols};
///
/// let trace = Formula::parse(Language::Mep, "5*2+4/2")?.trace::<f64>(&Symbols::new(), &[])?;
/// assert!(trace.to_string().contains("5 2 * 4 2 / +"));
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trace {
    source: Source,
    tokens: Vec<LabelledToken>,
    tree: Vec<Outline>,
    steps: Vec<Step>,
    bytecode: String,
    /// The value is `None` for a program that ends in an assignment.
    result: Result<Option<Shown>, Error>,
    warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
struct Shown {
    kind: String,
    text: String,
}

#[derive(Clone, Debug)]
struct Step {
    word: String,
    #[cfg_attr(not(feature = "json"), expect(dead_code, reason = "only JSON shows it"))]
    span: Span,
    outcome: Outcome,
}

#[derive(Clone, Debug)]
enum Outcome {
    /// The step ran, and left this stack.
    Ran(Vec<Shown>),
    Skipped,
    Failed,
    NotReached,
}

/// One run of a program that has probes.
pub(crate) struct Evaluation<'a, T> {
    pub probes: Probes,
    /// The index and value of each probe that ran.
    pub probed: &'a [(usize, T)],
    /// The value is `None` for a program that ends in an assignment.
    pub result: Result<Option<T>, Error>,
}

impl Trace {
    /// `program` is the optimised program, whose bytecode is listed. For Tcl on the host, `literals`
    /// has the constants, which that code reads as variables.
    pub(crate) fn new<T: Number>(
        tokens: Vec<LabelledToken>,
        Evaluation { probes, probed, result }: Evaluation<'_, T>,
        kind: impl Fn(&T) -> String,
        program: &Program<T>,
        literals: &[T],
    ) -> Result<Self, Error> {
        let source = program.source().clone();
        let Probes { tree, steps } = probes;
        if steps.len() > MOST_NODES {
            let message = format!("a trace has a limit of {MOST_NODES} steps");
            return Err(Diagnostic::new(Code::TooLong, source, message)
                .with_help("trace a part of the formula")
                .into());
        }
        let show = |value: &T| Shown { kind: kind(value), text: value.display().to_string() };
        let last_run = probed.last().map_or(0, |&(index, _)| index + 1);
        let failed = result.as_ref().err().map(|error| {
            let place = error.first().labels().first().map(|label| label.range());
            let is_culprit = |&index: &usize| Some(steps[index].span.into()) == place;
            (last_run..steps.len()).find(is_culprit).ok_or(last_run)
        });

        let (mut stack, mut probed) = (Vec::new(), probed.iter().peekable());
        let steps = steps.into_iter().enumerate().map(|(index, probe)| {
            let outcome = match (probed.next_if(|&&(ran, _)| ran == index), failed) {
                (Some((_, value)), _) => {
                    stack.truncate(probe.height - 1);
                    stack.extend((!probe.assigns).then(|| show(value)));
                    Outcome::Ran(stack.clone())
                }
                (None, Some(Ok(culprit))) if index == culprit => Outcome::Failed,
                (None, Some(Ok(end) | Err(end))) if index >= end => Outcome::NotReached,
                (None, _) => Outcome::Skipped,
            };
            Step { word: probe.word, span: probe.span, outcome }
        });
        Ok(Self {
            steps: steps.collect(),
            tokens,
            tree,
            bytecode: program.listing(literals),
            result: result.map(|value| value.as_ref().map(show)),
            // The warning that a step always fails is left out, since the trace shows the failure.
            warnings: program
                .warnings()
                .iter()
                .filter(|warning| warning.code() != Code::AlwaysFails)
                .cloned()
                .collect(),
            source,
        })
    }

    /// Shows what a sheet assigned, in place of a value.
    pub(crate) fn with_result(mut self, kind: String, text: String) -> Self {
        self.result = self.result.map(|_| Some(Shown { kind, text }));
        self
    }

    pub(crate) fn warning_of(mut self, warnings: impl IntoIterator<Item = Diagnostic>) -> Self {
        self.warnings.extend(warnings);
        self
    }

    /// Why evaluation stopped, if it failed.
    pub fn error(&self) -> Option<&Error> {
        self.result.as_ref().err()
    }

    /// Returns the warnings from parsing, compiling and evaluating.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
