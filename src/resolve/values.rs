//! Walks a sheet: its values have names, and each is calculated once a run.

use super::links::{Links, Pass};
use super::walk::{Task, Walk};
use super::{Consumer, Meanings, Schedule, Survey};
use crate::diagnostic::{Report, Span};
use crate::ir::NodeId;
use crate::symbols::Role;
use crate::vm::Number;

pub(super) fn survey<T: Number, C: Consumer + ?Sized>(
    meanings: &Meanings<'_, T>,
    roots: &[usize],
    consumer: &mut C,
    max_expansion: usize,
    report: &mut Report,
) -> Option<(Survey, Vec<Option<C::Value>>)> {
    let definitions = &meanings.symbols.definitions;
    let mut survey = Survey::new(definitions.len());
    let mut walk = Walk::new(meanings, consumer, max_expansion, report);
    walk.links = Some(Links::new(Pass::Survey(&mut survey), definitions.len()));
    let is_value = |&index: &usize| matches!(definitions[index].role, Role::Value);
    let mut values = roots.iter().copied().chain((0..definitions.len()).filter(is_value));
    values.try_for_each(|index| walk.finish(Task::Calculate(index as u32)))?;
    // A function of the sheet's that nothing calls may have mistakes too.
    let is_own = |&index: &usize| definitions[index].report.source().whole().is_some();
    (0..definitions.len())
        .filter(is_own)
        .filter(|index| !is_value(index))
        .try_for_each(|index| walk.finish(Task::Inspect(index as u32)))?;
    let known = walk.links.take()?.known;
    drop(walk);
    Some((survey, known))
}

pub(super) fn follow<T: Number, C: Consumer + ?Sized>(
    meanings: &Meanings<'_, T>,
    schedule: &mut Schedule<'_>,
    consumer: &mut C,
    max_expansion: usize,
    report: &mut Report,
) -> Option<Vec<C::Value>> {
    let (roots, first) = (schedule.roots, schedule.first.clone());
    let due = schedule.due(&first, |_| false);
    let mut walk = Walk::new(meanings, consumer, max_expansion, report);
    walk.links = Some(Links::new(Pass::Follow(schedule), meanings.definitions.len()));
    due.into_iter().try_for_each(|index| walk.finish(Task::Calculate(index as u32)))?;
    let known = walk.links.take()?.known;
    roots.iter().map(|&root| known[root]).collect()
}

impl<C: Consumer + ?Sized> Walk<'_, '_, C> {
    /// Leaves a value that a formula names on the stack.
    pub(super) fn use_value(&mut self, node: NodeId, index: usize) {
        let Some(links) = &mut self.links else { return };
        match links.known[index] {
            Some(_) => self.recall(index),
            None if self.is_open[index] => {
                self.place.site(node).circle(index, &links.chain, self.scope.symbols.definitions);
                self.values.push(C::Value::default());
            }
            None => {
                self.tasks.push(Task::Recall(index as u32));
                let origin = self.place.site(node).origin();
                self.calculate(index, origin);
            }
        }
    }

    pub(super) fn recall(&mut self, index: usize) {
        let Some(links) = &mut self.links else { return };
        self.values.push(links.known[index].unwrap_or(C::Value::default()));
        if let Pass::Survey(survey) = &mut links.pass {
            survey.need(index);
        }
    }

    /// Makes a value known, and leaves nothing on the stack.
    pub(super) fn calculate(&mut self, index: usize, named_at: Span) {
        let Some(links) = self.links.as_mut().filter(|links| links.known[index].is_none()) else {
            return;
        };
        let expression = self.bodies[index].as_deref();
        match &mut links.pass {
            Pass::Survey(survey) => survey.begin_value(index),
            Pass::Follow(schedule) => {
                if !schedule.begin_value(index, expression.map_or(0, |body| body.tree.len())) {
                    self.budget = None;
                    self.outermost_expansion = self.statement(index);
                    return;
                }
                schedule.cells[index].into_iter().for_each(|cell| self.consumer.begin_once(cell));
            }
        }
        self.tasks.push(Task::Learn(index as u32));
        match expression {
            Some(expression) => self.enter(index, expression, named_at, false),
            None => self.values.push(C::Value::default()),
        }
    }

    pub(super) fn learn(&mut self, index: usize) {
        let mut value = self.pop();
        if self.probed {
            let (name, span) = (&self.scope.symbols.definitions[index].name, self.statement(index));
            self.consumer.probe_named(name, value, self.values.len() + 1, span);
        }
        let Some(links) = &mut self.links else { return };
        match &mut links.pass {
            Pass::Survey(survey) => survey.end_value(index, self.consumer.is_constant(value)),
            Pass::Follow(schedule) => {
                schedule.end_value();
                value =
                    schedule.cells[index].map_or(value, |cell| self.consumer.end_once(cell, value));
            }
        }
        links.learn(index, value);
    }

    /// Walks a function that nothing has called, with no values for its parameters.
    pub(super) fn inspect(&mut self, index: usize) {
        let Some(Links { pass: Pass::Survey(survey), .. }) = &mut self.links else { return };
        let expression = self.bodies[index].as_deref();
        if let Some(expression) = expression.filter(|_| !survey.is_used[index]) {
            survey.begin_value(index);
            self.values.extend(
                self.scope.symbols.definitions[index]
                    .parameters
                    .iter()
                    .map(|_| C::Value::default()),
            );
            self.enter(index, expression, Span::default(), false);
        }
    }

    /// Where a definition stands in its sheet.
    fn statement(&self, index: usize) -> Span {
        let source = self.scope.symbols.definitions[index].report.source();
        Span::new(0, source.text().trim_end().len())
            .shifted(source.whole().map_or(0, |(_, start)| start))
    }
}
