//! Names that a formula assigns for its own later statements.

use super::Consumer;
use super::walk::Walk;
use crate::ir::NodeId;
use crate::symbols::UnknownNames;

/// Each name is looked for among all of them.
const MOST_LOCALS: usize = 255;

impl<'a, C: Consumer + ?Sized> Walk<'a, '_, C> {
    /// Gives the value, if the assignment is to a local.
    pub(super) fn assign_local(
        &mut self,
        node: NodeId,
        name: &'a str,
        value: C::Value,
    ) -> Option<C::Value> {
        let (first, expression) = (self.place.frame.first_local, self.place.frame.expression);
        let (vocabulary, is_outermost) = (&expression.vocabulary, self.callers.is_empty());
        let known =
            self.locals[first..].iter().rposition(|local| vocabulary.is_same_name(local.0, name));
        // A caller who allows new assignments wants to see them.
        let is_variable = self.scope.variable(name, vocabulary).is_some()
            || (is_outermost && self.scope.symbols.unknown_names == UnknownNames::Assigned);
        if !vocabulary.has_locals || (known.is_none() && is_variable) {
            return None;
        }
        let site = &mut self.place.site(node);
        // A definition assigns to no variable, so nothing can change its values.
        let held = if is_outermost { self.consumer.hold(value, site)? } else { value };
        match known {
            Some(place) => self.locals[first + place].1 = held,
            None if self.locals.len() - first == MOST_LOCALS => site.too_many_locals(MOST_LOCALS),
            None => self.locals.push((name, held)),
        }
        let root = expression.tree.root();
        if is_outermost && (root == node || expression.tree.children(root).last() == Some(&node)) {
            site.last_is_local(name);
        }
        Some(held)
    }
}
