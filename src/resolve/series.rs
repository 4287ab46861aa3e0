//! Writes `sum` and `prod` out. The VM only jumps forward, so their bounds must be constants.

use super::Consumer;
use super::walk::{Task, Walk};
use crate::ir::{Meaning, NodeId};
use crate::operation::Operation;
use crate::vm::Number;

/// A sum or a product that is being written out.
pub(super) struct Series<V> {
    next: i64,
    last: i64,
    total: Option<V>,
}

impl<T: Number, C: Consumer<T>> Walk<'_, T, C> {
    pub(super) fn begin_series(&mut self, node: NodeId) {
        let bounds = self.children(node);
        self.open_bounds += 1;
        self.tasks.extend([Task::Bounds(node), Task::Visit(bounds[1]), Task::Visit(bounds[0])]);
    }

    pub(super) fn take_bounds(&mut self, node: NodeId) {
        self.open_bounds -= 1;
        let [last, next] = [1, 0].map(|child| {
            let bound = self.pop();
            let whole = self.spelling(bound).and_then(|bound| bound.parse().ok());
            if whole.is_none() && bound != C::NOTHING {
                let bound = self.children(node)[child];
                self.place.site(bound).bad_bound();
            }
            whole
        });
        let (Some(next), Some(last)) = (next, last) else { return self.values.push(C::NOTHING) };
        self.enter_expansion(node);
        self.series.push(Series { next, last, total: None });
        self.next_term(node);
    }

    pub(super) fn take_term(&mut self, node: NodeId) {
        let term = self.pop();
        self.locals.pop();
        let site = &mut self.place.site(node);
        if let (Some(series), Meaning::Series { operation, .. }) =
            (self.series.last_mut(), site.expression.tree.kind(node))
        {
            series.total = Some(
                series
                    .total
                    .map_or(term, |total| self.consumer.apply(operation, &[total, term], site)),
            );
        }
        self.next_term(node);
    }

    fn next_term(&mut self, node: NodeId) {
        let tree = &self.place.frame.expression.tree;
        let (Some(series), Meaning::Series { operation, index }) =
            (self.series.last_mut(), tree.kind(node))
        else {
            return;
        };
        let site = &mut self.place.site(node);
        if series.next > series.last || series.next == i64::MAX {
            let empty = if operation == Operation::Multiply { "1" } else { "0" };
            let total = series.total.unwrap_or_else(|| self.consumer.number(empty, site));
            self.series.pop();
            return self.values.push(total);
        }
        let value = self.consumer.number(&series.next.to_string(), site);
        series.next += 1;
        self.locals.push((tree.text(index), value));
        self.tasks.extend([Task::Term(node), Task::Visit(tree.children(node)[2])]);
    }

    /// `x_3` for `x_k`, while `k` is 3.
    #[inline]
    pub(super) fn with_indices(&mut self, name: &str) -> Option<String> {
        let (base, subscript) = if self.series.is_empty() { None } else { name.split_once('_') }?;
        let index = |part: &str| {
            self.local(part)
                .and_then(|value| self.spelling(value))
                .unwrap_or_else(|| part.to_owned())
        };
        Some(format!("{base}_{}", subscript.split(',').map(index).collect::<Vec<_>>().join(",")))
    }

    /// A constant as it prints.
    fn spelling(&mut self, value: C::Value) -> Option<String> {
        self.consumer.constant_value(value).map(|constant| constant.display().to_string())
    }
}
