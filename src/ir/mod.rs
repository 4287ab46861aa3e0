//! The intermediate representation: one arena, for two families of nodes.
//!
//! [`Meaning`] says what to compute, and [`Notation`] what to draw. [`typeset`] and
//! [`interpret()`] turn one into the other, so every language reaches every back end.

pub(crate) mod functions;
pub(crate) mod interpret;
mod literals;
mod meaning;
mod notation;
mod outline;
mod precedence;
mod symbol_table;
pub(crate) mod symbols;
mod token;
mod tree;
mod typeset;
mod vocabulary;

pub(crate) use interpret::interpret;
pub(crate) use literals::Literals;
pub(crate) use meaning::{Expression, Meaning};
pub(crate) use notation::{Class, Font, Notation, Placement, Style};
pub(crate) use outline::{Outline, draw_outline, sign};
pub(crate) use precedence::Level;
pub(crate) use token::LabelledToken;
pub(crate) use tree::{NodeId, Text, Tree};
pub(crate) use typeset::typeset;
pub(crate) use vocabulary::{Signs, Vocabulary};

/// What a front end produces.
#[derive(Clone, Debug)]
pub(crate) enum Ir {
    Meaning(Expression),
    Notation(Tree<Notation>),
}
