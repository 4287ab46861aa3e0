//! The intermediate representation: one arena, for two families of nodes.
//!
//! [`Meaning`] says what to compute, and [`Mark`] what to draw.

mod meaning;
mod notation;
pub(crate) mod symbols;
mod tree;
mod vocabulary;

pub(crate) use meaning::{Expression, Meaning};
pub(crate) use notation::{Class, Font, Mark, Notation, Placement, Style};
pub(crate) use tree::{NodeId, Text, Tree};
pub(crate) use vocabulary::Vocabulary;

/// What a front end produces.
#[derive(Clone, Debug)]
pub(crate) enum Ir {
    Meaning(Expression),
    Notation(Notation),
}
