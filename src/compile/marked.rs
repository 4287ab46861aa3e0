//! A plan for the analysis: nothing is folded, and marks say what its constants and tables stand for.

use std::collections::HashMap;
use std::sync::Arc;

use super::Target;
use super::lower::Lowering;
pub(crate) use super::lower::Mark;
pub(crate) use super::plan::{Action, Value};
use super::plan::{Folding, Plan};
use super::sheet::{Assignment, Task, assign};
pub(crate) use super::table::{Piece, pieces};
use crate::diagnostic::Report;
use crate::resolve::{Consumer, Meanings};
use crate::symbols::Names;
use crate::vm::Number;

pub(crate) struct Marked<T> {
    pub plan: Plan<T>,
    /// By the index of a step.
    pub marks: HashMap<usize, Mark>,
    /// The names of the caller's functions.
    pub functions: Vec<String>,
}

impl<T: Number> Marked<T> {
    fn of(lowering: Lowering<'_, T>, meanings: &Meanings<'_, T>) -> Self {
        let functions = meanings.symbols.natives.iter().map(|native| native.name.clone()).collect();
        Self { plan: lowering.plan, marks: lowering.marks.unwrap_or_default(), functions }
    }
}

/// For a formula that compiles. Gives its variables too.
pub(crate) fn formula<T: Number>(
    meanings: &Meanings<'_, T>,
    max_expansion: usize,
    report: &mut Report,
) -> Option<(Marked<T>, Arc<Names>)> {
    let tree = &meanings.formula.tree;
    let plan = Plan::new(tree.len(), Folding::Remember);
    let mut lowering = Lowering::new(plan, meanings.symbols, Target::Image, false, false).marking();
    let (result, variables) =
        meanings.resolve(&mut lowering as &mut dyn Consumer<Value = _>, max_expansion, report)?;
    lowering.plan.finish(result, tree.span(tree.root()));
    Some((Marked::of(lowering, meanings), variables))
}

/// For a sheet that compiles. A value that several branches need is written out in each.
pub(crate) fn sheet<T: Number>(
    task: &Task<'_, T>,
    assignments: &[Assignment],
    report: &mut Report,
) -> Option<Marked<T>> {
    let roots = Vec::from_iter(assignments.iter().map(|assignment| assignment.definition));
    let (survey, _) = task.meanings.survey(
        &roots,
        &mut task.lowering(Folding::Replace, false),
        task.max_expansion,
        report,
    )?;
    let start = || task.lowering(Folding::Remember, false).marking();
    let (mut lowering, values) = task.lower(&survey, &roots, false, start, report)?;
    assign(&mut lowering.plan, values, assignments);
    Some(Marked::of(lowering, task.meanings))
}
