//! What a node looks like from outside, which decides spacing, and whether brackets stretch or are
//! needed.

use crate::ir::{Class, NodeId, Notation, Placement, Tree};

#[derive(Clone, Copy)]
pub(super) struct Contour {
    /// The class of what is drawn first and last.
    pub first: Class,
    pub last: Class,
    /// Taller than a line, so that brackets around it should grow.
    pub tall: bool,
}

/// A node in a line, with its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub node: NodeId,
    pub before: Option<NodeId>,
    pub after: Option<NodeId>,
    /// Whether the author left white space before it.
    pub spaced: bool,
}

pub(super) struct Layout<'a> {
    tree: &'a Tree<Notation>,
    contours: Vec<Contour>,
    pending: Vec<NodeId>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(tree: &'a Tree<Notation>) -> Self {
        let mut layout = Self {
            tree,
            contours: Vec::with_capacity(tree.len()),
            pending: Vec::with_capacity(tree.len()),
        };
        for node in tree.ids() {
            let contour = layout.contour(node);
            layout.contours.push(contour);
        }
        layout
    }

    pub(super) fn of(&self, node: NodeId) -> Contour {
        self.contours[node.index()]
    }

    #[inline]
    fn contour(&self, node: NodeId) -> Contour {
        let uniform = |class, tall| Contour { first: class, last: class, tall };
        let kind = self.tree.kind(node);
        match kind {
            Notation::Atom(class, _) => return uniform(class, class == Class::Large),
            Notation::Space(_) => return uniform(Class::Other, false),
            _ => {}
        }
        let children = self.tree.children(node);
        let tall = children.iter().any(|&child| self.of(child).tall);
        let edge = |child: Option<&NodeId>| {
            child.map_or(uniform(Class::Upright, false), |&child| self.of(child))
        };
        let (first, last) = (edge(children.first()), edge(children.last()));
        match kind {
            Notation::Row | Notation::Group | Notation::Style(_) => {
                Contour { first: first.first, last: last.last, tall }
            }
            Notation::Fence { .. } => Contour { first: Class::Opening, last: Class::Closing, tall },
            Notation::Scripts { placement: Placement::Beside, .. } => first,
            Notation::Scripts { .. } => Contour { tall: true, ..first },
            Notation::Fraction | Notation::Table { .. } => uniform(Class::Upright, true),
            _ => uniform(Class::Upright, tall),
        }
    }

    /// Gives what stands side by side in `nodes`, last first. Rows within rows are opened, so a
    /// long sum does not nest in the output, and the author's own white space is left out.
    #[inline]
    pub(super) fn line(&mut self, nodes: &[NodeId], mut each: impl FnMut(Item)) {
        self.pending.extend_from_slice(nodes);
        let mut later: Option<Item> = None;
        while let Some(node) = self.pending.pop() {
            match (self.tree.kind(node), &mut later) {
                (Notation::Row | Notation::Group, _) if !self.tree.children(node).is_empty() => {
                    self.pending.extend_from_slice(self.tree.children(node));
                }
                (Notation::Space(0), Some(later)) => later.spaced = true,
                (Notation::Space(0), None) => {}
                _ => {
                    let item = Item {
                        node,
                        before: None,
                        after: later.map(|later| later.node),
                        spaced: false,
                    };
                    if let Some(later) = later.replace(item) {
                        each(Item { before: Some(node), ..later });
                    }
                }
            }
        }
        later.into_iter().for_each(each);
    }

    /// The one node inside any rows of one.
    #[inline]
    pub(super) fn alone(&self, mut node: NodeId) -> NodeId {
        while let (Notation::Row | Notation::Group, &[only]) =
            (self.tree.kind(node), self.tree.children(node))
        {
            node = only;
        }
        node
    }

    /// The node's text, if it is one atom in any style.
    pub(super) fn as_atom(&self, mut node: NodeId) -> Option<(Class, &'a str)> {
        loop {
            match (self.tree.kind(node), self.tree.children(node)) {
                (Notation::Atom(class, text), _) => return Some((class, self.tree.text(text))),
                (Notation::Row | Notation::Group | Notation::Style(_), &[only]) => node = only,
                _ => return None,
            }
        }
    }

    pub(super) fn is_one_character(&self, node: NodeId) -> bool {
        self.as_atom(node).is_some_and(|(_, text)| text.chars().count() == 1)
    }

    /// Whether a thin space belongs before an item: on either side of a function's name, and
    /// beside text where the author left one.
    #[inline]
    pub(super) fn wants_thin_space(&self, item: Item) -> bool {
        use Class::*;
        let Some(before) = item.before else { return false };
        match (self.of(before).last, self.of(item.node).first) {
            (Function, next) => matches!(next, Identifier | Upright | Number | Text | Function),
            (last, Function) => {
                matches!(last, Identifier | Upright | Number | Text | Closing | Postfix)
            }
            (Text | Identifier | Number, Text | Identifier | Number) => item.spaced,
            _ => false,
        }
    }

    /// Whether an operator here is a sign, with an operand after it and none before.
    #[inline]
    pub(super) fn is_sign(&self, item: Item) -> bool {
        item.after.is_some()
            && item.before.is_none_or(|before| self.of(before).last.precedes_operand())
    }
}
