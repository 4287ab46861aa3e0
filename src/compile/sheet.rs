//! Compiles a sheet's values together, into one program that ends by assigning its results.

use super::lower::{Lowering, Probe};
use super::plan::{Folding, Plan, Value};
use super::{Code, Target, constants, diagnostics, emit};
use crate::diagnostic::{Report, Span};
use crate::resolve::{Meanings, Schedule, Survey, plain};
use crate::vm::{Number, NumberType};

/// Where a program finds one of the symbols' variables.
#[derive(Clone)]
pub(crate) enum Input<T> {
    /// At this place among the program's.
    Variable(usize),
    Fixed(T),
}

/// A value that the program assigns.
#[derive(Clone, Copy)]
pub(crate) struct Assignment {
    pub definition: usize,
    pub variable: usize,
    pub span: Span,
}

pub(crate) struct Task<'a, T> {
    pub meanings: &'a Meanings<'a, T>,
    pub inputs: &'a [Input<T>],
    pub max_expansion: usize,
}

impl<'a, T: Number> Task<'a, T> {
    pub(super) fn lowering(&self, folding: Folding, probed: bool) -> Lowering<'a, T> {
        let plan = Plan::new(self.meanings.definitions.len(), folding);
        let mut lowering = Lowering::new(plan, self.meanings.symbols, Target::Image, false, probed);
        let value = |input: &Input<T>| match input {
            Input::Variable(place) => Value::Variable(*place as u32),
            Input::Fixed(value) => lowering.plan.constant(value.clone()),
        };
        lowering.variables = self.inputs.iter().map(value).collect();
        lowering
    }

    /// By definition, each value that the fixed inputs decide, and that has no fault.
    pub(crate) fn constants(&self, report: &mut Report) -> Vec<Option<T>> {
        let mut lowering = self.lowering(Folding::Replace, false);
        let values = self
            .meanings
            .survey(&[], &mut lowering, self.max_expansion, report)
            .map(|(_, values)| values);
        let constant = |index: usize| lowering.plan.value_of(values.as_ref()?[index]?).cloned();
        (0..self.meanings.definitions.len()).map(constant).collect()
    }

    /// `variables` is how many the program has. With `probed`, it gives a trace's steps too.
    pub(crate) fn compile(
        &self,
        assignments: &[Assignment],
        variables: usize,
        optimise: bool,
        probed: bool,
        report: &mut Report,
    ) -> Option<(Code, Vec<Probe>)> {
        let Self { meanings, max_expansion, .. } = *self;
        let roots: Vec<usize> =
            assignments.iter().map(|assignment| assignment.definition).collect();
        let mut checked = self.lowering(Folding::Replace, false);
        let (survey, _) = meanings.survey(&roots, &mut checked, max_expansion, report)?;
        meanings.settle_doubts(report);
        if report.has_errors() {
            return None;
        }
        constants::check(meanings, checked.plan.may_always_fail, report, |report| {
            plain::shared_sheet(meanings, &roots, max_expansion, report)
        });
        drop(checked);

        let folding = if optimise && !probed { Folding::Replace } else { Folding::Remember };
        let (Lowering { mut plan, probes, .. }, values) =
            self.lower(&survey, &roots, true, || self.lowering(folding, probed), report)?;
        assign(&mut plan, values, assignments);
        let code = emit::emit(&plan, Target::Image, meanings.formula.vocabulary.signs);
        if !code.fits_an_image(variables, T::SIZE) {
            diagnostics::too_large(report, Span::default());
        }
        Some((code, probes.unwrap_or_default()))
    }

    /// With `keeps_values`, one that several branches need is calculated once a run, and kept.
    pub(super) fn lower(
        &self,
        survey: &Survey,
        roots: &[usize],
        keeps_values: bool,
        start: impl Fn() -> Lowering<'a, T>,
        report: &mut Report,
    ) -> Option<(Lowering<'a, T>, Vec<Value>)> {
        let follow = |schedule: &mut Schedule<'_>, cells, report: &mut Report| {
            let mut lowering = start();
            lowering.plan.add_cells(cells);
            let values =
                self.meanings.follow(schedule, &mut lowering, self.max_expansion, report)?;
            Some((lowering, values))
        };
        // In floats a fault stops nothing, so the copies need never outgrow the sheet itself.
        let may_be_eager =
            matches!(T::TYPE, NumberType::F64 | NumberType::F32 | NumberType::COMPLEX)
                && self.meanings.symbols.natives.is_empty();
        let size = || self.meanings.expressions().map(|expression| expression.tree.len()).sum();
        let mut schedule =
            Schedule::lazy(survey, roots, if may_be_eager { size() } else { self.max_expansion });
        let mut trial = report.trial();
        let Some(lowered) =
            follow(&mut schedule, 0, if may_be_eager { &mut trial } else { report })
        else {
            return may_be_eager.then(|| follow(&mut Schedule::eager(survey, roots), 0, report))?;
        };
        match schedule.assign_cells() {
            cells @ 1.. if keeps_values => follow(&mut schedule, cells, report),
            _ => Some(lowered),
        }
    }
}

/// Ends a plan. All states change together, so none is read after any is written.
pub(super) fn assign<T: Number>(
    plan: &mut Plan<T>,
    values: Vec<Value>,
    assignments: &[Assignment],
) {
    let outlasting =
        |(value, assignment): (Value, &Assignment)| plan.outlasting(value, assignment.span);
    let values: Vec<Value> = values.into_iter().zip(assignments).map(outlasting).collect();
    for (value, assignment) in values.into_iter().zip(assignments) {
        plan.assign(Value::Variable(assignment.variable as u32), value, assignment.span);
    }
    plan.finish(Value::NONE, Span::default());
}
