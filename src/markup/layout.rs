//! Summarizes how each node looks to its neighbours. That decides spacing, and whether brackets
//! stretch or are needed.

use crate::ir::{Class, NodeId, Notation, Placement, Tree};

#[derive(Clone, Copy)]
pub(super) struct Contour {
    /// The classes of the first and the last symbol that the node draws.
    pub first: Class,
    pub last: Class,
    /// True if the node is taller than a line, so that brackets around it should grow.
    pub tall: bool,
    /// True if the node's parent is a pair of brackets.
    pub is_bracketed: bool,
    /// True if the node is the only vertical bar in its row, and so not one of a pair.
    pub is_only_bar: bool,
}

/// A node in a line, with its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub node: NodeId,
    pub before: Option<NodeId>,
    pub after: Option<NodeId>,
    /// The item's first node. It differs from `node` if several atoms form one of the `LIGATURES`.
    pub start: NodeId,
    ligature: Option<u8>,
}

/// Pairs of adjacent symbols that are drawn as one: the first, the second, and the class and text
/// of the result.
const LIGATURES: [(&str, &str, Class, &str); 6] = [
    ("′", "′", Class::Postfix, "″"),
    ("′", "″", Class::Postfix, "‴"),
    (".", ".", Class::Other, ".."),
    (".", "..", Class::Upright, "…"),
    ("|", "|", Class::Bar, "∥"),
    (":", "=", Class::Relation, ":="),
];

impl Item {
    pub(super) fn alone(node: NodeId) -> Self {
        Self { node, before: None, after: None, start: node, ligature: None }
    }
}

pub(super) struct Layout<'a> {
    pub tree: &'a Tree<Notation>,
    contours: Vec<Contour>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(tree: &'a Tree<Notation>) -> Self {
        let mut layout = Self { tree, contours: Vec::with_capacity(tree.len()) };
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
    fn contour(&mut self, node: NodeId) -> Contour {
        let between = |first, last, tall| Contour {
            first,
            last,
            tall,
            is_bracketed: false,
            is_only_bar: false,
        };
        let uniform = |class, tall| between(class, class, tall);
        let kind = self.tree.kind(node);
        match kind {
            Notation::Atom(Class::Other, sign) => {
                let class = class_of_unknown(self.tree.text(sign));
                return uniform(class, class == Class::Large);
            }
            // Text that starts or ends with a space needs no added gap on that side.
            Notation::Atom(Class::Text, text) => {
                let edge = |is_blank| if is_blank { Class::Other } else { Class::Text };
                let (text, blank) = (self.tree.text(text), char::is_whitespace);
                let is_empty = text.is_empty();
                return between(
                    edge(is_empty || text.starts_with(blank)),
                    edge(is_empty || text.ends_with(blank)),
                    false,
                );
            }
            Notation::Atom(class, _) => return uniform(class, class == Class::Large),
            Notation::Space(_) => return uniform(Class::Other, false),
            _ => {}
        }
        let (children, is_bracketed) =
            (self.tree.children(node), matches!(kind, Notation::Fence { .. }));
        let (mut tall, mut bars, mut bar) = (false, 0, node);
        for &child in children {
            let contour = &mut self.contours[child.index()];
            (tall, contour.is_bracketed) = (tall | contour.tall, is_bracketed);
            if contour.first == Class::Bar {
                (bars, bar) = (bars + 1, child);
            }
        }
        if bars == 1 {
            self.contours[bar.index()].is_only_bar = true;
        }
        let edge = |child: Option<&NodeId>| {
            child.map_or(uniform(Class::Upright, false), |&child| self.of(child))
        };
        let (first, last) = (edge(children.first()), edge(children.last()));
        match kind {
            Notation::Row | Notation::Group | Notation::Style(_) => {
                between(first.first, last.last, tall)
            }
            Notation::Fence { .. } => between(Class::Opening, Class::Closing, tall),
            Notation::Scripts { placement, .. } => {
                between(first.first, first.last, first.tall || placement != Placement::Beside)
            }
            Notation::Fraction | Notation::Table { .. } => uniform(Class::Upright, true),
            _ => uniform(Class::Upright, tall),
        }
    }

    /// Calls `each` on the items that `nodes` draw side by side, from right to left. Nested rows
    /// are flattened, so a long sum does not nest in the output. The author's white space is
    /// skipped.
    #[inline]
    pub(super) fn line(&self, nodes: &[NodeId], mut each: impl FnMut(&Self, Item)) {
        // These hold the unvisited nodes of the current row, its parent, and the rows further out.
        let (mut nodes, mut outer, mut outermost) = (nodes, None, Vec::new());
        let mut later: Option<Item> = None;
        loop {
            let Some((&node, earlier)) = nodes.split_last() else {
                let Some(rest) = outer.take().or_else(|| outermost.pop()) else { break };
                nodes = rest;
                continue;
            };
            nodes = earlier;
            match (self.tree.kind(node), &mut later) {
                (Notation::Row | Notation::Group, _) if !self.tree.children(node).is_empty() => {
                    if !nodes.is_empty() {
                        outermost.extend(outer.replace(nodes));
                    }
                    nodes = self.tree.children(node);
                    continue;
                }
                (Notation::Space(0), _) => continue,
                (
                    Notation::Atom(
                        Class::Postfix | Class::Other | Class::Bar | Class::Relation,
                        sign,
                    ),
                    Some(later),
                ) => {
                    if let Some(ligature) = self.ligature(self.tree.text(sign), node, *later) {
                        (later.start, later.ligature) = (node, Some(ligature));
                        continue;
                    }
                }
                _ => {}
            }
            let item = Item { after: later.map(|later| later.start), ..Item::alone(node) };
            if let Some(later) = later.replace(item) {
                each(self, Item { before: Some(node), ..later });
            }
        }
        later.into_iter().for_each(|first| each(self, first));
    }

    fn ligature(&self, sign: &str, node: NodeId, later: Item) -> Option<u8> {
        let mut candidates = (0..).zip(&LIGATURES).filter(|(_, ligature)| ligature.0 == sign);
        let (index, _) = candidates.find(|(_, ligature)| {
            self.atom(later).is_some_and(|(class, next)| class != Class::Text && next == ligature.1)
        })?;
        (!self.are_apart(node, later.start)).then_some(index)
    }

    /// Returns the class and text that an item draws, if it is an atom.
    #[cfg_attr(not(optimise_for_size), inline(always))]
    pub(super) fn atom(&self, item: Item) -> Option<(Class, &'a str)> {
        match (item.ligature, self.tree.kind(item.node)) {
            (Some(index), _) => {
                Some((LIGATURES[usize::from(index)].2, LIGATURES[usize::from(index)].3))
            }
            (_, Notation::Atom(Class::Other, sign)) => {
                Some((self.of(item.node).first, self.tree.text(sign)))
            }
            (_, Notation::Atom(class, text)) => Some((class, self.tree.text(text))),
            _ => None,
        }
    }

    /// Returns true if the author left white space between two neighbours.
    pub(super) fn are_apart(&self, left: NodeId, right: NodeId) -> bool {
        !self.tree.is_typeset
            && self.tree.parsed_span(left).end() < self.tree.parsed_span(right).start()
    }

    /// Unwraps any rows and groups that have a single child, and returns the node inside.
    #[inline]
    pub(super) fn alone(&self, mut node: NodeId) -> NodeId {
        while let (Notation::Row | Notation::Group, &[only]) =
            (self.tree.kind(node), self.tree.children(node))
        {
            node = only;
        }
        node
    }

    /// Returns the node's class and text if it is a single atom, ignoring any style around it.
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

    /// Returns true if a superscript consists only of primes, whose glyphs are already raised.
    pub(super) fn is_primes(&self, script: NodeId) -> bool {
        let is_prime = |&node: &NodeId| self.as_atom(node) == Some((Class::Postfix, "′"));
        let inside = self.tree.children(script);
        is_prime(&script)
            || (self.tree.kind(script) == Notation::Group
                && inside.len() > 1
                && inside.iter().all(is_prime))
    }
}

/// Guesses the class of a symbol that the symbol table lacks, from its Unicode code point.
fn class_of_unknown(sign: &str) -> Class {
    match sign.chars().next().unwrap_or_default() {
        '–' => Class::Binary,
        '∀'..='∇' | '∎' | '√'..='∢' => Class::Other,
        '∏'..='∑' | '∫'..='∳' | '⋀'..='⋃' | '⨀'..='⨜' => Class::Large,
        '∓'..='∙' | '∧'..='∪' | '⊌'..='⊎' | '⊓'..='⊡' | '⋄'..='⋌' | '⨝'..='⩥' => {
            Class::Binary
        }
        '←'..='⋿' | '⟰'..='⟿' | '⤀'..='⥿' | '⩦'..='⫿' => Class::Relation,
        '°' | '²' | '³' | '¹' | '‰'..='‷' | '⁰'..='₎' | '℃' | '℉' => Class::Postfix,
        _ => Class::Other,
    }
}

/// Estimates the width of a node when drawn, in characters.
pub(super) fn width(tree: &Tree<Notation>, node: NodeId) -> usize {
    tree.fold(node, |node, children| match tree.kind(node) {
        Notation::Atom(class, text) => {
            tree.text(text).chars().count() + usize::from(class.precedes_operand())
        }
        Notation::Fraction | Notation::Table { .. } => children.max().unwrap_or(0),
        Notation::Fence { .. } => 1 + children.sum::<usize>(),
        _ => children.sum(),
    })
}
