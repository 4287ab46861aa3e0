//! Writes definitions out in place, and keeps that and `series` within the expansion limit.

use super::Consumer;
use super::walk::{Frame, Task, Walk};
use crate::ir::NodeId;
use crate::vm::Number;

impl<T: Number, C: Consumer<T>> Walk<'_, T, C> {
    /// Enters a definition's body, once its arguments are on the stack.
    pub(super) fn expand(&mut self, node: NodeId, index: usize) {
        let definition = &self.scope.symbols.definitions[index];
        let Some(expression) = &self.meanings.definitions[index] else {
            return self.tasks.push(Task::Discard(node));
        };
        if std::mem::replace(&mut self.is_open[index], true) {
            self.place.site(node).recursive(&definition.name);
            return self.tasks.push(Task::Discard(node));
        }
        self.enter_expansion(node);
        let frame = Frame {
            expression,
            source: definition.report.source(),
            first_local: self.locals.len(),
            call: Some(self.place.site(node).origin()),
        };
        let arguments = self.values.drain(self.values.len() - definition.parameters.len()..);
        self.locals.extend(definition.parameters.iter().map(String::as_str).zip(arguments));
        self.callers.push(std::mem::replace(&mut self.place.frame, frame));
        self.tasks.extend([Task::Return(index as u32), Task::Visit(expression.tree.root())]);
    }

    pub(super) fn leave_definition(&mut self, index: usize) {
        self.is_open[index] = false;
        self.locals.truncate(self.place.frame.first_local);
        self.place.frame = self.callers.pop().unwrap_or(self.place.frame);
    }

    pub(super) fn is_expanding(&self) -> bool {
        !self.callers.is_empty() || !self.series.is_empty()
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
