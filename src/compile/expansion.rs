//! Writes definitions out in place, and keeps that and `series` within the expansion limit.

use super::lower::{Frame, Lowering, Task};
use crate::ir::{Meaning, NodeId};
use crate::vm::Number;

impl<T: Number> Lowering<'_, T> {
    /// Enters a definition's body, once its arguments are on the stack.
    pub(super) fn expand(&mut self, node: NodeId, index: usize) {
        let definition = &self.scope.symbols.definitions[index].0;
        let Some(expression) = &self.definitions[index] else {
            return self.tasks.push(Task::Discard(node));
        };
        if std::mem::replace(&mut self.is_open[index], true) {
            self.site(node).recursive(&definition.name);
            return self.tasks.push(Task::Discard(node));
        }
        self.enter_expansion(node);
        self.call_site = self.origin(node);

        let (source, first_local) = (definition.report.source(), self.locals.len());
        let arguments = self.values.drain(self.values.len() - definition.parameters.len()..);
        self.locals.extend(definition.parameters.iter().map(String::as_str).zip(arguments));
        let frame = Frame { expression, source, first_local };
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        self.tasks.extend([Task::Return(index as u32), Task::Visit(expression.tree.root())]);
    }

    pub(super) fn leave_definition(&mut self, index: usize) {
        self.is_open[index] = false;
        self.locals.truncate(self.frame.first_local);
        self.frame = self.callers.pop().unwrap_or(self.frame);
    }

    pub(super) fn is_expanding(&self) -> bool {
        !self.callers.is_empty() || !self.series.is_empty()
    }

    pub(super) fn enter_expansion(&mut self, node: NodeId) {
        if !self.is_expanding() {
            self.outermost_expansion = self.origin(node);
        }
    }

    /// How many nodes this one counts as, towards the limit. A long spelling, or one that is looked
    /// for among many parameters and indices, takes as long as many short ones.
    pub(super) fn expansion_cost(&self, node: NodeId) -> usize {
        if !self.is_expanding() {
            return 0;
        }
        let tree = &self.frame.expression.tree;
        let length = match tree.kind(node) {
            Meaning::Number(text)
            | Meaning::Text(text)
            | Meaning::Name(text)
            | Meaning::Call(text) => tree.text(text).len(),
            _ => 0,
        };
        let locals = self.locals.len() - self.frame.first_local;
        (1 + length / 32).saturating_mul(1 + locals / 32)
    }
}
