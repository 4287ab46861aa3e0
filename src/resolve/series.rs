//! Writes `sum` and `prod` out. The VM only jumps forward, so their bounds must be constants.

use std::ops::RangeInclusive;

use super::Consumer;
use super::walk::{Task, Walk};
use crate::ir::{Meaning, NodeId};
use crate::operation::Operation;

/// A sum or a product that is being written out.
pub(super) struct Series<V> {
    indices: RangeInclusive<i64>,
    total: Option<V>,
}

impl<C: Consumer + ?Sized> Walk<'_, '_, C> {
    pub(super) fn begin_series(&mut self, node: NodeId) {
        let bounds = self.children(node);
        self.open_bounds += 1;
        self.tasks.extend([Task::Bounds(node), Task::Visit(bounds[1]), Task::Visit(bounds[0])]);
    }

    pub(super) fn take_bounds(&mut self, node: NodeId) {
        self.open_bounds -= 1;
        let [last, next] = [1, 0].map(|child| {
            let bound = self.pop();
            let whole = self.consumer.constant_spelling(bound).and_then(|bound| bound.parse().ok());
            if whole.is_none() && bound != C::Value::default() {
                let bound = self.children(node)[child];
                self.place.site(bound).bad_bound();
            }
            whole
        });
        let (Some(next), Some(last)) = (next, last) else {
            return self.values.push(C::Value::default());
        };
        self.enter_expansion(node);
        self.series.push(Series { indices: next..=last, total: None });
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
        let Some(next) = series.indices.next() else {
            let empty = if operation == Operation::Multiply { "1" } else { "0" };
            let total = series.total.unwrap_or_else(|| self.consumer.number(empty, site));
            self.series.pop();
            return self.values.push(total);
        };
        let value = self.consumer.number(&next.to_string(), site);
        self.locals.push((tree.text(index), value));
        self.tasks.extend([Task::Term(node), Task::Visit(tree.children(node)[2])]);
    }

    /// `x_3` for `x_k` while `k` is 3, and `a_12` for `a_(i j)`.
    #[inline]
    pub(super) fn with_indices(&mut self, node: NodeId, name: &str) -> Option<String> {
        let (base, subscript) = if self.locals.is_empty() { None } else { name.split_once('_') }?;
        let parts: Vec<String> =
            subscript.split(',').map(|part| self.indices(node, name, part)).collect();
        let indexed = format!("{base}_{}", parts.join(","));
        // Outside a sum, the `x` of `v_x` is more often a label than the parameter of that name.
        (self.is_in_series() || (self.is_declared(&indexed) && !self.is_declared(name)))
            .then_some(indexed)
    }

    /// One part of a subscript, with the values of the indices in it.
    fn indices(&mut self, node: NodeId, name: &str, part: &str) -> String {
        if let Some(value) = self.index(part) {
            return value;
        }
        let written = self.place.site(node).span().of(self.place.frame.source.text());
        let is_word = written.contains('"') || written.contains("text") || self.is_declared(name);
        if is_word || !self.place.frame.expression.vocabulary.spells_out_letters {
            return part.to_owned();
        }
        let (mut pieces, mut rest, mut other_letters) = (Vec::new(), part, 0);
        while let Some(first) = rest.chars().next() {
            let locals = self.locals[self.place.frame.first_local..].iter().map(|local| local.0);
            // At least a character, since a parameter that could not be read has an empty name.
            let length = locals
                .filter(|local| rest.starts_with(local))
                .map(str::len)
                .fold(first.len_utf8(), usize::max);
            let value = self.index(&rest[..length]);
            other_letters += usize::from(value.is_none() && !first.is_ascii_digit());
            pieces.push(value.unwrap_or_else(|| rest[..length].to_owned()));
            rest = &rest[length..];
        }
        // The letters of `v_(air)` are no indices, though one of them is `i`.
        if other_letters > 0 && pieces.len() > 2 {
            return part.to_owned();
        }
        let joined = pieces.concat();
        if joined != part
            && (part.starts_with(|c: char| c.is_ascii_digit())
                || joined.len() > pieces.len() && other_letters == 0)
        {
            self.place.site(node).joined_indices(&joined);
        }
        joined
    }

    fn index(&mut self, name: &str) -> Option<String> {
        self.local(name).and_then(|value| self.consumer.constant_spelling(value))
    }

    fn is_declared(&self, name: &str) -> bool {
        let symbols = &self.scope.symbols;
        self.local(name).is_some()
            || symbols.variables.contains(name)
            || symbols.constants.contains_key(name)
            || symbols.find_definition((name, 0)).is_some()
    }
}
