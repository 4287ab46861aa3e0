//! Unrolls `sum` and `prod`. The VM only jumps forward, so their bounds must be constants.

use std::ops::RangeInclusive;

use super::walk::{Task, Walk};
use crate::graph::{Kind, Known};
use crate::ir::{Meaning, NodeId};
use crate::operation::Operation;

/// A sum or a product that is being unrolled.
pub(super) struct Series {
    indices: RangeInclusive<i64>,
    total: Option<NodeId>,
}

impl<'a, 'm: 'a> Walk<'a, 'm> {
    pub(super) fn begin_series(&mut self, node: NodeId) {
        let bounds = self.tree().children(node);
        self.draft_mut().open_bounds += 1;
        self.tasks.extend([Task::Bounds(node), Task::Visit(bounds[1]), Task::Visit(bounds[0])]);
    }

    pub(super) fn take_bounds(&mut self, node: NodeId) {
        self.draft_mut().open_bounds -= 1;
        let [last, first] = [1, 0].map(|child| {
            let bound = self.pop();
            let known = self.known(bound);
            let whole = known.constant().and_then(|it| self.folder.numbers.show(it).parse().ok());
            if whole.is_none() && known != Known::Invalid {
                self.frames.site(self.tree().children(node)[child]).bad_bound();
            }
            whole
        });
        let (Some(first), Some(last)) = (first, last) else {
            return self.push(Kind::Invalid, node);
        };
        self.begin_expansion(node);
        self.series.push(Series { indices: first..=last, total: None });
        self.next_term(node, None);
    }

    /// Folds the graph as far as a node. Nothing is folded here unless a sum or a subscript asks.
    fn known(&mut self, value: NodeId) -> Known {
        for &statement in &self.graph.order[self.folded..] {
            if let Some(body) = &self.graph.bodies[statement] {
                self.folder.fold_value(statement, body);
            }
        }
        self.folded = self.graph.order.len();
        let draft = self.drafts.last_mut().expect("a body is being made");
        self.folder.fold_rest(&draft.nodes, &mut draft.known);
        draft.known[value.index()]
    }

    pub(super) fn take_term(&mut self, node: NodeId) {
        let term = self.pop();
        self.locals.pop();
        self.next_term(node, Some(term));
    }

    /// Adds a term to the total, and starts the next one or else leaves the total on the stack.
    fn next_term(&mut self, node: NodeId, term: Option<NodeId>) {
        let tree = self.tree();
        let (Some(mut series), Meaning::Series { operation, index }) =
            (self.series.pop(), tree.kind(node))
        else {
            return;
        };
        series.total = match (series.total, term) {
            (Some(total), Some(term)) => Some(self.operate(node, operation, &[total, term])),
            _ => term,
        };
        let Some(next) = series.indices.next() else {
            let empty = if operation == Operation::Multiply { "1" } else { "0" };
            let total = series.total.unwrap_or_else(|| self.number(empty, node));
            return self.values.push(total);
        };
        self.series.push(series);
        let value = self.number(&next.to_string(), node);
        self.locals.push((tree.text(index), value));
        self.tasks.extend([Task::Term(node), Task::Visit(tree.children(node)[2])]);
    }

    /// Returns `x_3` for `x_k` while `k` is 3, and `a_12` for `a_(i j)`.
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

    /// Returns one part of a subscript, with the values of the indices in it.
    fn indices(&mut self, node: NodeId, name: &str, part: &str) -> String {
        if let Some(value) = self.index(part) {
            return value;
        }
        let written = self.frames.site(node).span().of(self.frames.top().source.text());
        let is_word = written.contains('"') || written.contains("text") || self.is_declared(name);
        if is_word || !self.frames.top().expression.vocabulary.spells_out_letters {
            return part.to_owned();
        }
        let (mut pieces, mut rest, mut other_letters) = (Vec::new(), part, 0);
        while let Some(first) = rest.chars().next() {
            let locals = self.locals[self.frames.top().first_local..].iter().map(|local| local.0);
            // Take at least one character. A parameter with a syntax error has an empty name, which
            // would otherwise match for ever.
            let length = locals
                .filter(|local| rest.starts_with(local))
                .map(str::len)
                .fold(first.len_utf8(), usize::max);
            let value = self.index(&rest[..length]);
            other_letters += usize::from(value.is_none() && !first.is_ascii_digit());
            pieces.push(value.unwrap_or_else(|| rest[..length].to_owned()));
            rest = &rest[length..];
        }
        // The letters of `v_(air)` are not indices, though one of them is `i`.
        if other_letters > 0 && pieces.len() > 2 {
            return part.to_owned();
        }
        let joined = pieces.concat();
        if joined != part
            && (part.starts_with(|c: char| c.is_ascii_digit())
                || joined.len() > pieces.len() && other_letters == 0)
        {
            self.frames.site(node).joined_indices(&joined);
        }
        joined
    }

    fn index(&mut self, name: &str) -> Option<String> {
        let value = self.known(self.local(name)?).constant()?;
        Some(self.folder.numbers.show(value))
    }

    fn is_declared(&self, name: &str) -> bool {
        let symbols = &self.scope.symbols;
        self.local(name).is_some()
            || symbols.variables.contains(name)
            || symbols.constants.contains_key(name)
            || symbols.find_definition((name, 0)).is_some()
    }
}
