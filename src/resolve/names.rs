//! What the walk does at a name: reads it, calls it or assigns to it.

use super::Consumer;
use super::walk::{Frame, Task, Walk};
use crate::ir::{Expression, Meaning, NodeId, Text};

impl<'a, C: Consumer + ?Sized> Walk<'a, '_, C> {
    pub(super) fn call(&mut self, node: NodeId, function: Text) {
        let Expression { tree, vocabulary, .. } = self.place.frame.expression;
        let (name, count) = (tree.text(function), tree.children(node).len());
        if let Some(callee) = self.scope.function(name, count, vocabulary) {
            return self.begin(node, callee);
        }
        // A standard name with the wrong arguments might mean something else in another language.
        if self.consumer.takes_unknown_functions() && !vocabulary.has(name) {
            return self.after_children(node, Task::CallUnknown(node, function));
        }
        // Where a name after a value calls it, `a and b` is `b(and(a))`, and `and` is the one mistake.
        let follows_word = matches!(*tree.children(node), [only] if matches!(tree.kind(only), Meaning::Call(word) if matches!(tree.text(word), "and" | "or" | "AND" | "OR") && self.scope.function(tree.text(word), 1, vocabulary).is_none()));
        if !follows_word {
            let is_variable =
                self.local(name).is_some() || self.scope.variable(name, vocabulary).is_some();
            self.place.site(node).unknown_function(name, count, is_variable, &self.scope);
        }
        self.after_children(node, Task::Discard(node));
    }

    /// A parameter, or the index of a sum.
    #[inline]
    pub(super) fn local(&self, name: &str) -> Option<C::Value> {
        let Frame { expression, first_local, .. } = self.place.frame;
        let mut locals = self.locals[first_local..].iter().rev();
        locals
            .find(|(local, _)| expression.vocabulary.is_same_name(local, name))
            .map(|&(_, value)| value)
    }

    #[inline]
    pub(super) fn name(&mut self, node: NodeId, name: &str, may_be_standard: bool) {
        if let Some(value) = self.local(name) {
            return self.values.push(value);
        }
        let vocabulary = &self.place.frame.expression.vocabulary;
        let variable = self.scope.variable(name, vocabulary);
        let is_hidden = variable.is_some() && vocabulary.constants_yield;
        let callee = self.scope.bare_function(name, may_be_standard && !is_hidden, vocabulary);
        let site = &mut self.place.site(node);
        let value = match (variable, callee) {
            (Some(index), callee) => {
                if callee.is_some() {
                    site.ambiguous(name);
                }
                self.consumer.variable(index, name, site)
            }
            (None, Some(callee)) => return self.begin(node, callee),
            (None, None) => self.unknown_name(node, name),
        };
        self.values.push(value);
    }

    fn unknown_name(&mut self, node: NodeId, name: &str) -> C::Value {
        let locals = &self.locals[self.place.frame.first_local..];
        let site = &mut self.place.site(node);
        if let Some(value) = self.consumer.unknown_variable(name, site) {
            return value;
        }
        if let Some(index) = self.scope.admit(name, false) {
            return self.consumer.variable(index, name, site);
        }
        let locals: Vec<&str> = locals.iter().map(|local| local.0).collect();
        site.unknown_variable(name, &locals, &self.scope);
        C::Value::default()
    }

    pub(super) fn assign(&mut self, node: NodeId, name: &'a str) {
        let (value, mut result) = (self.pop(), C::Value::default());
        if let Some(held) = self.assign_local(node, name, value) {
            return self.values.push(held);
        }
        let site = &mut self.place.site(node);
        if !self.callers.is_empty() {
            site.assignment_in_definition();
        } else if let Some(index) =
            self.scope.variable(name, site.vocabulary()).or_else(|| self.scope.admit(name, true))
        {
            result = self.consumer.assign(index, name, value, site);
        } else {
            site.unknown_variable(name, &[], &self.scope);
        }
        self.values.push(result);
    }
}
