//! Writes definitions out in place, and keeps that and `series` within the expansion limit.

use super::Consumer;
use super::links::{Links, Pass};
use super::walk::{Frame, Task, Walk};
use crate::diagnostic::Span;
use crate::ir::{Expression, NodeId};
use crate::symbols::Role;

impl<'a, C: Consumer + ?Sized> Walk<'a, '_, C> {
    /// Gives a definition's value, once its arguments are on the stack.
    pub(super) fn expand(&mut self, node: NodeId, index: usize) {
        let definition = &self.scope.symbols.definitions[index];
        // A table's own body is walked only to check it.
        if let Some(Links { pass: Pass::Survey(survey), .. }) = &mut self.links {
            survey.is_used[index] |= !self.is_open[index];
        }
        match (&definition.role, &self.bodies[index], &self.links) {
            (Role::Value, _, Some(_)) => self.use_value(node, index),
            (Role::Table(points), ..) => {
                self.enter_expansion(node);
                self.spend(points.pairs.len());
                let x = self.pop();
                self.values.push(self.consumer.interpolate(
                    &definition.name,
                    points,
                    x,
                    &mut self.place.site(node),
                ));
            }
            (_, None, _) => self.tasks.push(Task::Discard(node)),
            (.., links) if self.is_open[index] => {
                match links {
                    Some(links) => self.place.site(node).circle(
                        index,
                        &links.chain,
                        self.scope.symbols.definitions,
                    ),
                    None => self.place.site(node).recursive(&definition.name),
                }
                self.tasks.push(Task::Discard(node));
            }
            (_, Some(expression), _) => {
                self.enter_expansion(node);
                let call = self.place.site(node).origin();
                self.enter(index, expression, call, true);
            }
        }
    }

    pub(super) fn enter(
        &mut self,
        index: usize,
        expression: &'a Expression,
        call: Span,
        is_expansion: bool,
    ) {
        let definition = &self.scope.symbols.definitions[index];
        let source = definition.report.source();
        // A sheet's own statements are in the text that its faults are shown in.
        let base = source.whole().filter(|_| self.links.is_some()).map(|(_, start)| start);
        let frame = Frame {
            expression,
            source,
            first_local: self.locals.len(),
            call: base.is_none().then_some(call),
            base: base.unwrap_or(0),
            is_expansion,
            first_series: if is_expansion {
                self.place.frame.first_series
            } else {
                self.series.len()
            },
        };
        self.is_open[index] = true;
        self.links.iter_mut().for_each(|links| links.chain.push((index, call)));
        let arguments = self.values.drain(self.values.len() - definition.parameters.len()..);
        self.locals.extend(definition.parameters.iter().map(String::as_str).zip(arguments));
        self.callers.push(std::mem::replace(&mut self.place.frame, frame));
        self.tasks.extend([Task::Return(index as u32), Task::Visit(expression.tree.root())]);
    }

    pub(super) fn leave_definition(&mut self, index: usize) {
        self.is_open[index] = false;
        self.links.iter_mut().for_each(|links| _ = links.chain.pop());
        self.locals.truncate(self.place.frame.first_local);
        self.place.frame = self.callers.pop().unwrap_or(self.place.frame);
    }

    /// Whether a sum is being written out, here or around a call that led here.
    pub(super) fn is_in_series(&self) -> bool {
        self.series.len() > self.place.frame.first_series
    }

    pub(super) fn is_expanding(&self) -> bool {
        self.place.frame.is_expansion || self.is_in_series()
    }

    pub(super) fn enter_expansion(&mut self, node: NodeId) {
        if !self.is_expanding() {
            self.outermost_expansion = self.place.site(node).origin();
        }
    }

    /// What visiting a node counts as. Its name may be looked for among all the parameters and
    /// indices in scope, so it counts for more where there are many.
    pub(super) fn expansion_cost(&self, node: NodeId) -> usize {
        if !self.is_expanding() {
            return 0;
        }
        let Frame { expression, first_local, .. } = self.place.frame;
        expression.tree.weight(node).saturating_mul(1 + (self.locals.len() - first_local) / 32)
    }
}
