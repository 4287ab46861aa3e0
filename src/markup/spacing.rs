//! Decides the spacing and invisible operators between two neighbours in a line.

use super::layout::{Item, Layout};
use crate::ir::Class::*;
use crate::ir::{NodeId, Notation};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    /// The gap on either side of a function's name. LaTeX adds this one automatically.
    AtFunction,
    Thin,
    Word,
}

impl Layout<'_> {
    /// Returns the gap before an item, in addition to the spacing that operators already have.
    #[cfg_attr(not(optimise_for_size), inline(always))]
    pub(super) fn gap(&self, item: Item) -> Option<Gap> {
        let before = item.before?;
        let is_apart = || self.are_apart(before, item.start);
        match (self.of(before).last, self.of(item.start).first) {
            (Function, Identifier | Upright | Number | Text | Function)
            | (Identifier | Upright | Number | Text | Closing | Postfix, Function) => {
                Some(Gap::AtFunction)
            }
            (Number, Text) => {
                (is_apart() || self.starts_with_letter(item.node)).then_some(Gap::Thin)
            }
            (Identifier | Upright | Text | Closing | Postfix, Text)
            | (Text, Identifier | Upright | Number) => is_apart().then_some(Gap::Word),
            (Identifier | Upright | Number | Closing | Postfix, Identifier)
                if self.is_differential(item) =>
            {
                is_apart().then_some(Gap::Thin)
            }
            // In mEval, adjacent letters form one name unless white space separates them.
            (Identifier | Number, Identifier | Number) => {
                (is_apart() && self.is_written(item.node)).then_some(Gap::Thin)
            }
            (Identifier | Upright | Number | Closing | Postfix, Opening) => {
                self.modulus(item.node).map(|_| Gap::Word)
            }
            _ => None,
        }
    }

    fn is_written(&self, mut node: NodeId) -> bool {
        while let Some(&first) = self.tree.children(node).first() {
            node = first;
        }
        matches!(self.tree.kind(node), Notation::Written(_))
    }

    fn starts_with_letter(&self, mut node: NodeId) -> bool {
        while let (Notation::Scripts { .. }, &[base, ..]) =
            (self.tree.kind(node), self.tree.children(node))
        {
            node = base;
        }
        self.as_atom(node).is_some_and(|(_, text)| text.starts_with(char::is_alphabetic))
    }

    /// Returns true if the item is the `d` of a differential, as in `dx` or `d theta`.
    fn is_differential(&self, item: Item) -> bool {
        let is_variable = |after| match self.as_atom(after) {
            Some((Identifier, letter)) => !letter.is_ascii() || !self.are_apart(item.node, after),
            _ => false,
        };
        self.atom(item) == Some((Identifier, "d")) && item.after.is_some_and(is_variable)
    }

    /// Returns the `n` of a bracketed `(mod n)`, or `None` for any other node.
    pub(super) fn modulus(&self, fence: NodeId) -> Option<&[NodeId]> {
        let (word, rest) = self.tree.children(fence).split_first()?;
        let is_round =
            self.tree.kind(fence) == Notation::Fence { open: Some('('), close: Some(')') };
        (is_round && self.as_atom(*word) == Some((Word, "mod"))).then_some(rest)
    }

    /// Returns the invisible operator, function application or times, that goes before an item for
    /// screen readers.
    #[inline]
    pub(super) fn invisible_operator(&self, item: Item) -> Option<char> {
        const APPLICATION: char = '\u{2061}';
        const TIMES: char = '\u{2062}';
        match (self.of(item.before?).last, self.of(item.start).first, self.tree.is_typeset) {
            (Function, Identifier | Upright | Number | Text | Function | Opening, _)
            | (Identifier | Upright, Opening, true) => Some(APPLICATION),
            (Number | Closing, Identifier | Upright | Function | Opening, true) => Some(TIMES),
            _ => None,
        }
    }

    /// Returns true if the operator is a unary prefix, with an operand after it and none before.
    #[inline]
    pub(super) fn is_sign(&self, item: Item) -> bool {
        item.after.is_some()
            && item.before.is_none_or(|before| self.of(before).last.precedes_operand())
    }

    /// Returns true if a bar stands between two operands, as in `P(A|B)`, and not around one.
    pub(super) fn is_infix_bar(&self, item: Item) -> bool {
        let (Some(before), Some(after)) = (item.before, item.after) else { return false };
        let is_apart = self.are_apart(before, item.start) && self.are_apart(item.node, after);
        let is_operand_before = !self.of(before).last.precedes_operand();
        let is_operand_after =
            !matches!(self.of(after).first, Binary | Relation | Punctuation | Closing);
        self.of(item.node).is_only_bar || (is_apart && is_operand_before && is_operand_after)
    }

    pub(super) fn has_tall_neighbour(&self, item: Item) -> bool {
        [item.before, item.after].into_iter().flatten().any(|node| self.of(node).tall)
    }

    /// Returns true for a colon with a space after it but none before, as in `f: A -> B`.
    pub(super) fn is_label_colon(&self, item: Item) -> bool {
        let (Some(before), Some(after)) = (item.before, item.after) else { return false };
        !self.are_apart(before, item.node) && self.are_apart(item.node, after)
    }

    /// Returns true if a comma separates thousands, as in `1,000`. Between brackets, `(1,100)` is
    /// more likely a pair.
    #[inline]
    pub(super) fn groups_digits(&self, item: Item) -> bool {
        let digits = |node: Option<NodeId>| match self.as_atom(node?)? {
            (Number, digits) => Some(digits),
            _ => None,
        };
        let Some((left, right)) =
            digits(item.before).and_then(|left| Some((left, digits(item.after)?)))
        else {
            return false;
        };
        let is_group =
            left.len() <= 3 && right.split('.').next().is_some_and(|whole| whole.len() == 3);
        let is_joined = item.after.is_some_and(|after| !self.are_apart(item.node, after));
        is_group
            && is_joined
            && !self.tree.is_typeset
            && (!self.of(item.node).is_bracketed || right.starts_with('0'))
    }
}
