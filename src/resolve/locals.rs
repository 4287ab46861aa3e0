//! Names that a formula assigns for its own later statements.

use super::Target;
use super::walk::{Frame, Walk};
use crate::graph::Kind;
use crate::ir::NodeId;
use crate::symbols::UnknownNames;

/// Locals are limited because each use of a name searches all of them.
const MOST_LOCALS: usize = 255;

impl<'a, 'm: 'a> Walk<'a, 'm> {
    /// Returns the value, if the assignment is to a local.
    pub(super) fn assign_local(
        &mut self,
        node: NodeId,
        name: &'a str,
        value: NodeId,
    ) -> Option<NodeId> {
        let Frame { first_local: first, expression, .. } = *self.frames.top();
        let vocabulary = &expression.vocabulary;
        let is_in_formula = self.is_in_formula();
        let known =
            self.locals[first..].iter().rposition(|local| vocabulary.is_same_name(local.0, name));
        // A caller who allows new assignments wants to see them, and so does a view.
        let shows_assignments = self.scope.symbols.unknown_names == UnknownNames::Assigned
            || matches!(self.target, Target::View { .. });
        let is_variable =
            self.scope.variable(name, vocabulary).is_some() || (is_in_formula && shows_assignments);
        if !vocabulary.has_locals || (known.is_none() && is_variable) {
            return None;
        }
        // A definition assigns to no variable, so nothing can change its values.
        let held = if is_in_formula { self.add(Kind::Hold, node, &[value]) } else { value };
        let site = &mut self.frames.site(node);
        match known {
            Some(place) => self.locals[first + place].1 = held,
            None if self.locals.len() - first == MOST_LOCALS => site.too_many_locals(MOST_LOCALS),
            None => self.locals.push((name, held)),
        }
        let root = expression.tree.root();
        if is_in_formula && (root == node || expression.tree.children(root).last() == Some(&node)) {
            site.last_is_local(name);
        }
        Some(held)
    }
}
