//! Resolves a name that is read, called or assigned to.

use super::Target;
use super::walk::{Frame, Task, Walk};
use crate::graph::Kind;
use crate::ir::{Expression, Meaning, NodeId, Text};
use crate::operation::{HostOperation, Operation};

impl<'a, 'm: 'a> Walk<'a, 'm> {
    pub(super) fn call(&mut self, node: NodeId, function: Text) {
        let Expression { tree, vocabulary, .. } = self.frames.top().expression;
        let (name, count) = (tree.text(function), tree.children(node).len());
        if let Some(callee) = self.scope.function(name, count, vocabulary) {
            return self.begin(node, callee);
        }
        let keeps_unknown = self.target == Target::View { keeps_unknown_functions: true };
        if let Some(quotient) = vocabulary.quotient(name, count, keeps_unknown) {
            return self.after_children(node, Task::Quotient(node, quotient));
        }
        // A standard name with the wrong arguments might mean something else in another language.
        if keeps_unknown && !vocabulary.has(name) {
            return self.after_children(node, Task::CallUnknown(node, function));
        }
        // EmExpr reads a name after a value as a call, so `a and b` parses as `b(and(a))`. Only `and`
        // is reported there, and not `b` as well.
        let is_unknown_word = |word: &str| {
            matches!(word, "and" | "or" | "AND" | "OR")
                && self.scope.function(word, 1, vocabulary).is_none()
        };
        let follows_word = matches!(*tree.children(node), [only]
            if matches!(tree.kind(only), Meaning::Call(word) if is_unknown_word(tree.text(word))));
        if !follows_word {
            let is_variable =
                self.local(name).is_some() || self.scope.variable(name, vocabulary).is_some();
            self.frames.site(node).unknown_function(name, count, is_variable, &self.scope);
        }
        self.after_children(node, Task::Discard(node));
    }

    /// Returns the value of a parameter, of the index of a sum, or of another local.
    #[inline]
    pub(super) fn local(&self, name: &str) -> Option<NodeId> {
        let Frame { expression, first_local, .. } = *self.frames.top();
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
        let vocabulary = &self.frames.top().expression.vocabulary;
        let variable = self.scope.variable(name, vocabulary);
        let is_hidden = variable.is_some() && vocabulary.constants_yield;
        let callee = self.scope.bare_function(name, may_be_standard && !is_hidden, vocabulary);
        match (variable, callee) {
            (Some(index), callee) => {
                if callee.is_some() {
                    self.frames.site(node).ambiguous(name);
                }
                self.variable(node, index, name);
            }
            (None, Some(callee)) => self.begin(node, callee),
            (None, None) => self.unknown_name(node, name),
        }
    }

    #[inline]
    fn variable(&mut self, node: NodeId, index: usize, name: &str) {
        let name = self.intern(name);
        self.push(Kind::Variable(index as u32, name), node);
    }

    fn unknown_name(&mut self, node: NodeId, name: &str) {
        match self.target {
            Target::View { .. } => {
                let name = self.intern(name);
                self.push(Kind::FreeVariable(name), node);
            }
            Target::Host => {
                let name = self.intern(name);
                let name = self.add(Kind::Text(name), node, &[]);
                let ask = Kind::Apply(Operation::Host(HostOperation::Variable));
                let value = self.add(ask, node, &[name]);
                self.values.push(value);
            }
            Target::Image => match self.scope.admit(name, false) {
                Some(index) => self.variable(node, index, name),
                None => {
                    let locals = &self.locals[self.frames.top().first_local..];
                    let locals = Vec::from_iter(locals.iter().map(|local| local.0));
                    self.frames.site(node).unknown_variable(name, &locals, &self.scope);
                    self.push(Kind::Invalid, node);
                }
            },
        }
    }

    pub(super) fn assign(&mut self, node: NodeId, name: &'a str) {
        let value = self.pop();
        if let Some(held) = self.assign_local(node, name, value) {
            return self.values.push(held);
        }
        let vocabulary = &self.frames.top().expression.vocabulary;
        let kind = if !self.is_in_formula() {
            self.frames.site(node).assignment_in_definition();
            Kind::Invalid
        } else if let Some(index) =
            self.scope.variable(name, vocabulary).or_else(|| self.scope.admit(name, true))
        {
            Kind::Assign(index as u32, self.intern(name))
        } else {
            self.frames.site(node).unknown_variable(name, &[], &self.scope);
            Kind::Invalid
        };
        let statement = self.add(kind, node, &[value]);
        self.values.push(statement);
    }
}
