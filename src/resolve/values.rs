//! Makes a body for the formula, or for each value of a sheet.

use super::walk::{Draft, Task, Walk};
use crate::diagnostic::Span;
use crate::graph::{Body, Kind, Node, Roots};
use crate::ir::NodeId;
use crate::symbols::Role;

impl<'a, 'm: 'a> Walk<'a, 'm> {
    pub(super) fn resolve_roots(&mut self) {
        let definitions = self.module.symbols.definitions;
        let Roots::Assigned(assignments) = &self.module.roots else {
            return self.resolve_value(definitions.len());
        };
        let is_value = |&index: &usize| matches!(definitions[index].role, Role::Value);
        let roots = assignments.iter().map(|assignment| assignment.statement);
        for statement in roots.chain((0..definitions.len()).filter(is_value)) {
            self.resolve_value(statement);
        }
        // A function or a table that the sheet never uses may have mistakes too.
        for (index, definition) in definitions.iter().enumerate() {
            let is_own = definition.report.source().whole().is_some();
            if is_own && !is_value(&index) && !self.graph.is_used[index] && self.budget.is_some() {
                self.begin_body(index, Span::default());
                self.run_tasks();
                self.end_body(index);
            }
        }
    }

    fn resolve_value(&mut self, statement: usize) {
        if self.graph.bodies[statement].is_none() && self.budget.is_some() {
            self.begin_body(statement, Span::default());
            self.run_tasks();
            self.end_body(statement);
            self.graph.order.push(statement);
        }
    }

    /// Leaves a value that a formula names on the stack.
    pub(super) fn use_value(&mut self, node: NodeId, statement: usize) {
        if self.graph.bodies[statement].is_some() {
            return self.push(Kind::Value(statement as u32), node);
        }
        self.tasks.push(Task::EndValue(node));
        self.begin_body(statement, self.frames.top().origin(node));
    }

    pub(super) fn end_used_value(&mut self, node: NodeId) {
        let statement = self.frames.top().statement;
        self.end_body(statement);
        self.graph.order.push(statement);
        self.push(Kind::Value(statement as u32), node);
    }

    /// Starts the body of a statement. The parameters of an uncalled function become `Invalid` nodes.
    fn begin_body(&mut self, statement: usize, named_at: Span) {
        let expression = self.module.expression(statement);
        let capacity = expression.map_or(1, |expression| expression.tree.len());
        self.drafts.push(Draft::new(capacity, self.values.len(), self.series.len()));
        let definition = self.module.symbols.definitions.get(statement);
        let count = definition.map_or(0, |definition| definition.parameters.len());
        match (expression, definition.map(|definition| &definition.role)) {
            (Some(expression), _) => {
                for _ in 0..count {
                    let parameter = self.add_unwritten(Kind::Invalid, &[]);
                    self.values.push(parameter);
                }
                self.enter(statement, expression, named_at, false);
            }
            (None, Some(Role::Table(_))) => {
                let x = self.add_unwritten(Kind::Invalid, &[]);
                self.add_unwritten(Kind::Table(statement as u32), &[x]);
            }
            (None, _) => {}
        }
    }

    /// At the expansion limit the body has what was made so far, and an `Invalid` result.
    fn end_body(&mut self, statement: usize) {
        let is_walked = self.module.expression(statement).is_some() && self.budget.is_some();
        let result = if is_walked {
            self.leave();
            self.pop()
        } else {
            self.add_unwritten(Kind::Invalid, &[])
        };
        let Draft { nodes, expansion, .. } = self.drafts.pop().expect("a body is being made");
        self.graph.bodies[statement] = Some(Body { nodes, result: Some(result), expansion });
    }

    fn add_unwritten(&mut self, kind: Kind, operands: &[NodeId]) -> NodeId {
        let node = Node { kind, written: None, height: 0 };
        self.draft_mut().nodes.push(node, Span::default(), operands)
    }
}
