//! What a node looks like from outside, which decides spacing and whether brackets stretch.

use crate::ir::{Class, Mark, NodeId, Notation, Placement};

#[derive(Clone, Copy)]
pub(super) struct Outline {
    /// The class of what is drawn first and last.
    pub first: Class,
    pub last: Class,
    /// Taller than a line, so that brackets around it should grow.
    pub tall: bool,
}

pub(super) struct Layout(Vec<Outline>);

impl Layout {
    pub(super) fn new(tree: &Notation) -> Self {
        let mut layout = Self(Vec::with_capacity(tree.len()));
        for node in tree.ids() {
            let outline = layout.outline(tree, node);
            layout.0.push(outline);
        }
        layout
    }

    pub(super) fn of(&self, node: NodeId) -> Outline {
        self.0[node.index()]
    }

    #[inline]
    fn outline(&self, tree: &Notation, node: NodeId) -> Outline {
        let uniform = |class, tall| Outline { first: class, last: class, tall };
        let kind = tree.kind(node);
        if let Mark::Atom(class, _) = kind {
            return uniform(class, class == Class::Large);
        }
        let children = tree.children(node);
        let tall = children.iter().any(|&child| self.of(child).tall);
        let (Some(&first), Some(&last)) = (children.first(), children.last()) else {
            return match kind {
                Mark::Space(_) => uniform(Class::Other, false),
                _ => uniform(Class::Upright, false),
            };
        };
        let (first, last) = (self.of(first), self.of(last));
        match kind {
            Mark::Row | Mark::Group | Mark::Style(_) => {
                Outline { first: first.first, last: last.last, tall }
            }
            Mark::Fence { .. } => Outline { first: Class::Opening, last: Class::Closing, tall },
            Mark::Scripts { placement: Placement::Beside, .. } => first,
            Mark::Scripts { .. } => Outline { tall: true, ..first },
            Mark::Fraction | Mark::Table { .. } => uniform(Class::Upright, true),
            _ => uniform(Class::Upright, tall),
        }
    }

    /// Whether a thin space belongs between two neighbours: on either side of a function's name.
    #[inline]
    pub(super) fn thin_space_between(&self, left: NodeId, right: NodeId) -> bool {
        use Class::*;
        match (self.of(left).last, self.of(right).first) {
            (Function, next) => matches!(next, Identifier | Upright | Number | Text | Function),
            (last, Function) => {
                matches!(last, Identifier | Upright | Number | Text | Closing | Postfix)
            }
            _ => false,
        }
    }

    /// Whether an operator that follows `before` is a sign, with no operand on its left.
    pub(super) fn leaves_operand_due(&self, before: Option<NodeId>) -> bool {
        before.is_none_or(|before| self.of(before).last.precedes_operand())
    }
}
