//! Combines a checked formula or sheet with a question, and reports where the two do not match.

use std::cmp::Ordering;

use indexmap::IndexMap;

use super::answer::Fault;
use super::graph::Graph;
use super::graph::build::{self, Variable};
use super::graph::grid::Grid;
use super::numbers::Real;
use super::question::{Question, Range};
use super::steps::{Arithmetic, FaultKind};
use crate::compile::Checked;
use crate::diagnostic::wording::{closest, quote};
use crate::diagnostic::{Code, Diagnostic, Error, Remedy, Report, Span};
use crate::graph::Kind;
use crate::operation::Operation;

/// The program that is to be analysed.
pub(crate) struct Subject<'a> {
    pub checked: Checked<'a>,
    /// Whether the compiler folds constants. If it does not, the device calculates them.
    pub is_optimised: bool,
    /// The program's variables, in order. The inputs and states of a sheet come with their
    /// declarations.
    pub variables: IndexMap<String, Option<Declared>>,
    /// The compiler's warnings, to which the analysis adds its own.
    pub report: Report,
}

pub(crate) struct Declared {
    pub span: Span,
    pub range: Option<Range>,
    pub is_state: bool,
    /// The initial value of a state, with its span.
    pub start: Option<(String, Span)>,
}

impl Declared {
    /// Returns the range that a state must stay in. The question's range overrides the declared
    /// range, unless it is a single value, which only says where one run starts.
    fn kept<'a>(&'a self, asked: Option<&'a Range>) -> Option<&'a Range> {
        asked
            .filter(|asked| !asked.is_one_value())
            .or(self.range.as_ref())
            .filter(|_| self.is_state)
    }
}

/// The largest program that can be analysed. Each use of a number or a variable counts as a step.
const MAX_STEPS: usize = 1_000_000;
/// Limits memory, because each output stores its worst input, with a value for every variable.
const MAX_INPUTS_TIMES_OUTPUTS: usize = 1_000_000;

impl Subject<'_> {
    pub(super) fn graph(&mut self, question: &Question) -> Result<Graph, Error> {
        let source = self.report.source().clone();
        let problem = |code, message: String| Diagnostic::new(code, source.clone(), message);
        let number_type = self.checked.folder.numbers.number_type();
        let arithmetic = Arithmetic::of(number_type, question.libm.unwrap_or_default())
            .ok_or_else(|| {
                problem(Code::Unsupported, format!("{number_type} cannot be analysed"))
                    .with_help("choose f64, f32, q16.16, i32 or i64")
            })?;
        let is_free = |kind| {
            matches!(kind, Kind::Hold | Kind::Sequence | Kind::BeginValue(_) | Kind::EndValue(_))
                || matches!(
                    kind,
                    Kind::Truth(_) | Kind::NamedConstant(_) | Kind::Apply(Operation::Identity)
                )
        };
        if self.checked.body.iter().filter(|&(_, kind, _)| !is_free(kind)).count() > MAX_STEPS {
            let message = format!(
                "this has more than the analysis's limit of {MAX_STEPS} numbers, names and operations"
            );
            return Err(problem(Code::TooLong, message).into());
        }
        let names = Vec::from_iter(self.variables.keys().cloned());
        let variables = Vec::from_iter(
            names.into_iter().map(|name| self.variable(name, question, &arithmetic)),
        );
        self.report.check()?;

        let graph = build::build(&mut self.checked, self.is_optimised, &variables, arithmetic);
        let graph = graph.map_err(|unranged| {
            for (index, used_at) in unranged {
                let (name, declared) =
                    self.variables.get_index(index).expect("the program reads it");
                self.report.add(
                    Code::UnknownVariable,
                    declared.as_ref().map_or(used_at, |declared| declared.span),
                    |d| {
                        let d =
                            d.says(format!("{} has no range", quote(name)), "could be anything");
                        let given = question.ranges.keys().map(String::as_str);
                        let d = match closest(name, given) {
                            Some(guess) => d.with_help(format!("did you mean {}?", quote(guess))),
                            None if declared.is_some() => d.with_help("add one, as in `in 0..100`"),
                            None => d,
                        };
                        d.with_remedy(Remedy::GiveRange(name.clone()))
                    },
                );
            }
            Error::new(self.report.diagnostics())
        })?;
        let (inputs, outputs) = (graph.grids.len(), graph.first_state());
        let outputs = outputs.max(graph.states.len());
        if inputs.saturating_mul(outputs) > MAX_INPUTS_TIMES_OUTPUTS {
            let message = format!(
                "{inputs} inputs times {outputs} outputs is more than the analysis's limit of {MAX_INPUTS_TIMES_OUTPUTS}"
            );
            return Err(problem(Code::TooLong, message).with_help("split the sheet").into());
        }
        let used = Vec::from_iter(graph.grids.iter().chain(&graph.fixed));
        for grid in used.iter().filter(|grid| grid.is_clipped) {
            let message =
                format!("{number_type} cannot hold all of {} in {}", quote(&grid.name), grid.range);
            self.report.push(
                problem(Code::OutOfRange, message)
                    .with_help("only the values that it holds are analysed"),
            );
        }
        for name in
            question.ranges.keys().filter(|name| used.iter().all(|grid| grid.name != **name))
        {
            self.report
                .push(problem(Code::Unused, format!("no result depends on {}", quote(name))));
        }
        Ok(graph)
    }

    pub(super) fn is_state(&self, name: &str) -> bool {
        self.variables.get(name).and_then(Option::as_ref).is_some_and(|declared| declared.is_state)
    }

    /// Returns a fault for each state whose initial value is outside its range. The proof is by
    /// induction over runs, and this is its base case.
    pub(super) fn initial_state_faults(&self, question: &Question) -> Vec<Fault> {
        let fault = |(name, declared): (&String, &Option<Declared>)| {
            let declared = declared.as_ref()?;
            let ((start, span), range) =
                (declared.start.as_ref()?, declared.kept(question.ranges.get(name))?);
            let is_below =
                |a, b| Some(Real::parse(a)?.sub(&Real::parse(b)?).sign()? == Ordering::Less);
            (is_below(start, &range.low)? || is_below(&range.high, start)?).then(|| Fault {
                kind: FaultKind::OutOfRange,
                span: (*span).into(),
                input: Some(Vec::new()),
                message: format!("starts outside {range}"),
                advice: "give it a starting value in its range, or widen the range".to_owned(),
            })
        };
        self.variables.iter().filter_map(fault).collect()
    }

    fn variable(&mut self, name: String, question: &Question, arithmetic: &Arithmetic) -> Variable {
        let declared = self.variables[&name].as_ref();
        let (asked, own) =
            (question.ranges.get(&name), declared.and_then(|declared| declared.range.as_ref()));
        let is_state = declared.is_some_and(|declared| declared.is_state);
        let mut grid = |range: &Range| {
            // A state can take any value in its range, so a declared step is ignored.
            let range = Range { step: range.step.clone().filter(|_| !is_state), ..range.clone() };
            let grid = Grid::new(&name, &range, arithmetic).map_err(|problem| {
                let message = format!(
                    "the range {} of {} cannot be used: {problem}",
                    quote(range.to_string()),
                    quote(&name)
                );
                let error = Diagnostic::new(Code::BadInput, self.report.source().clone(), message);
                self.report.push(match declared.filter(|_| asked.is_none()) {
                    Some(declared) => error.with_label(declared.span, "has that range"),
                    None => error,
                });
            });
            grid.ok()
        };
        let kept = declared.and_then(|declared| declared.kept(asked));
        let start = declared.and_then(|declared| Some(&declared.start.as_ref()?.0));
        let start_error =
            start.map_or(0.0, |text| match (arithmetic.parse)(text).zip(Real::parse(text)) {
                Some((bits, real)) => arithmetic.to_real(bits).sub(&real).interval().magnitude(),
                None => arithmetic.tiniest,
            });
        Variable {
            start_error,
            grid: asked.or(own).and_then(&mut grid),
            keeps: kept.and_then(grid),
            name,
        }
    }
}
