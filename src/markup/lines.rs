//! Splits a line of notation at the relation where it is to be aligned.

use super::equations::{Equation, Step};
use super::layout::{Item, Layout};
use crate::diagnostic::Span;
use crate::ir::{Class, NodeId, Notation, Tree};

impl Equation {
    /// Splits a line at its first relation. A line with none continues the right side of the line
    /// above.
    pub(crate) fn of_line(line: Tree<Notation>) -> Self {
        let mut items = Vec::new();
        Layout::new(&line).line(&[line.root()], |layout, item| {
            let sign = layout
                .atom(item)
                .filter(|&(class, sign)| class == Class::Relation && !matches!(sign, ":" | "∣"));
            items.push((item, sign.map(|(_, sign)| sign.to_owned())));
        });
        items.reverse();
        let Some(at) = items.iter().position(|(_, relation)| relation.is_some()) else {
            return Self { steps: vec![Step::new("", line)], ..Self::default() };
        };
        let side = |part: &[(Item, _)]| {
            let nodes = part.iter().flat_map(|(item, _)| atoms_from(&line, item.start, item.node));
            let (nodes, mut side) = (Vec::from_iter(nodes), line.clone());
            side.push(Notation::Row, Span::default(), &nodes);
            side
        };
        let step = Step::new(items[at].1.as_deref().unwrap_or_default(), side(&items[at + 1..]));
        Self {
            left: Vec::from_iter((at > 0).then(|| side(&items[..at]))),
            steps: vec![step],
            ..Self::default()
        }
    }
}

/// Returns the atoms from `first` up to `last`, and `last` itself, which together draw one symbol.
fn atoms_from(tree: &Tree<Notation>, first: NodeId, last: NodeId) -> impl Iterator<Item = NodeId> {
    let before = tree.ids_from(first.index()).take_while(move |&node| node != last);
    before.filter(|&node| matches!(tree.kind(node), Notation::Atom(..))).chain([last])
}
