//! Inlines functions, and keeps inlining and unrolling within the expansion limit.

use super::walk::{Frame, Task, Walk};
use crate::diagnostic::Span;
use crate::graph::Kind;
use crate::ir::{Expression, NodeId};
use crate::symbols::Role;

impl<'a, 'm: 'a> Walk<'a, 'm> {
    /// Leaves a definition's value on the stack, once its arguments are on the stack.
    pub(super) fn expand(&mut self, node: NodeId, index: usize) {
        let module = self.module;
        let definition = &module.symbols.definitions[index];
        self.graph.is_used[index] |= !self.is_open[index];
        match (&definition.role, module.expression(index)) {
            (Role::Table(points), _) => {
                self.begin_expansion(node);
                self.spend(points.pairs.len());
                self.reduce(node, Kind::Table(index as u32));
            }
            (_, None) => self.reduce(node, Kind::Invalid),
            _ if self.is_open[index] => {
                if module.is_sheet() {
                    self.frames.site(node).circle(index, &self.links, module.symbols.definitions);
                } else {
                    self.frames.site(node).recursive(&definition.name);
                }
                self.reduce(node, Kind::Invalid);
            }
            (Role::Value, _) if module.is_sheet() => self.use_value(node, index),
            (_, Some(expression)) => {
                self.begin_expansion(node);
                self.tasks.push(Task::Return);
                self.enter(index, expression, self.frames.top().origin(node), true);
            }
        }
    }

    /// Starts to walk a statement, whose arguments are on the stack.
    pub(super) fn enter(
        &mut self,
        statement: usize,
        expression: &'a Expression,
        call: Span,
        is_expansion: bool,
    ) {
        let source = self.module.source_of(statement);
        let mut frame = Frame {
            statement,
            expression,
            source,
            first_local: self.locals.len(),
            call,
            start: Some(0),
            is_expansion,
        };
        if let Some(definition) = self.module.symbols.definitions.get(statement) {
            // A sheet's faults are shown in its statements, and a formula's in the formula.
            frame.start = (self.module.is_sheet() && source.whole().is_some()).then(|| {
                self.graph.files.add(source);
                self.graph.files.span_of(source).start()
            });
            self.is_open[statement] = true;
            self.links.push((statement, call));
            let arguments = self.values.drain(self.values.len() - definition.parameters.len()..);
            self.locals.extend(definition.parameters.iter().map(String::as_str).zip(arguments));
        }
        self.frames.open.push(frame);
        self.tasks.push(Task::Visit(expression.tree.root()));
    }

    pub(super) fn leave(&mut self) {
        let frame = self.frames.open.pop().expect("a statement is being walked");
        self.locals.truncate(frame.first_local);
        if let Some(is_open) = self.is_open.get_mut(frame.statement) {
            *is_open = false;
            self.links.pop();
        }
    }

    /// Whether the walk is in the formula itself, and not in a definition.
    pub(super) fn is_in_formula(&self) -> bool {
        self.frames.top().statement == self.module.symbols.definitions.len()
    }

    /// Whether a sum is being unrolled, here or around a call that led here.
    pub(super) fn is_in_series(&self) -> bool {
        self.series.len() > self.draft().first_series
    }

    pub(super) fn is_expanding(&self) -> bool {
        self.frames.top().is_expansion || self.is_in_series()
    }

    /// Notes where to point if the expansion limit is passed.
    pub(super) fn begin_expansion(&mut self, node: NodeId) {
        if !self.is_expanding() {
            self.outermost_expansion = self.frames.top().origin(node);
        }
    }

    /// Returns how many nodes a visit counts as. A name may be looked for among all the locals in
    /// scope, so it counts for more where there are many.
    pub(super) fn expansion_cost(&self, node: NodeId) -> usize {
        let locals = self.locals.len() - self.frames.top().first_local;
        self.tree().weight(node).saturating_mul(1 + locals / 32)
    }

    pub(super) fn spend(&mut self, nodes: usize) {
        self.budget = self.budget.and_then(|budget| budget.checked_sub(nodes));
        let expansion = &mut self.draft_mut().expansion;
        *expansion = expansion.saturating_add(nodes);
    }
}
