//! Unrolls `sum` and `prod`. The VM only jumps forward, so their bounds must be constants.

use super::lower::{Lowering, Task};
use super::plan::{Action, Value};
use crate::ir::{Meaning, NodeId};
use crate::vm::Number;
use crate::vm::instruction::Op;

/// A sum or a product that is being unrolled.
pub(super) struct Series {
    next: i64,
    last: i64,
    total: Option<Value>,
}

impl<T: Number> Lowering<'_, T> {
    /// The bounds are folded even if nothing else is.
    pub(super) fn begin_series(&mut self, node: NodeId) {
        let optimise = std::mem::replace(&mut self.plan.optimise, true);
        let bounds = self.children(node);
        self.tasks.extend([
            Task::Bounds(node, optimise),
            Task::Visit(bounds[1]),
            Task::Visit(bounds[0]),
        ]);
    }

    pub(super) fn take_bounds(&mut self, node: NodeId, optimise: bool) {
        self.plan.optimise = optimise;
        let [last, next] = [1, 0].map(|child| {
            let bound = self.pop();
            let whole = self
                .plan
                .value_of(bound)
                .and_then(|bound| bound.display().to_string().parse().ok());
            if whole.is_none() && bound != Value::None {
                self.site(self.children(node)[child]).bad_bound();
            }
            whole
        });
        let (Some(next), Some(last)) = (next, last) else { return self.values.push(Value::None) };
        self.enter_expansion(node);
        self.series.push(Series { next, last, total: None });
        self.next_term(node);
    }

    pub(super) fn take_term(&mut self, node: NodeId) {
        let (term, span) = (self.pop(), self.origin(node));
        self.locals.pop();
        if let (Some(series), Meaning::Series { op, .. }) =
            (self.series.last_mut(), self.frame.expression.tree.kind(node))
        {
            series.total =
                Some(series.total.map_or(term, |total| {
                    self.plan.compute(Action::Machine(op), [total, term], span)
                }));
        }
        self.next_term(node);
    }

    fn next_term(&mut self, node: NodeId) {
        let tree = &self.frame.expression.tree;
        let (Some(series), Meaning::Series { op, index }) =
            (self.series.last_mut(), tree.kind(node))
        else {
            return;
        };
        if series.next > series.last || series.next == i64::MAX {
            let total = series
                .total
                .unwrap_or_else(|| self.plan.constant(T::from_bool(op == Op::Multiply)));
            self.series.pop();
            return self.values.push(total);
        }
        let spelling = series.next.to_string();
        series.next += 1;
        let value = self.literal(node, &spelling, T::parse(&spelling));
        self.locals.push((tree.text(index), value));
        self.tasks.extend([Task::Term(node), Task::Visit(tree.children(node)[2])]);
    }

    /// `x_3` for `x_k`, while `k` is 3.
    pub(super) fn with_indices(&self, name: &str) -> Option<String> {
        let (base, subscript) = name.split_once('_').filter(|_| !self.series.is_empty())?;
        let index = |part: &str| match self.local(part).and_then(|value| self.plan.value_of(value))
        {
            Some(value) => value.display().to_string(),
            None => part.to_owned(),
        };
        Some(format!("{base}_{}", subscript.split(',').map(index).collect::<Vec<_>>().join(",")))
    }
}
