//! The intermediate representation, which stands between every language and every output.
//!
//! A formula has two trees. Its *meaning* says what to compute, and its *notation* says what to
//! draw. A language's parser produces one of them, and the other is derived from it. Read them
//! through [`Formula::meaning`](crate::Formula::meaning) and
//! [`Formula::notation`](crate::Formula::notation), and make a formula of your own with a
//! [`Builder`](crate::Builder).
//!
//! ```
//! use exprloom::ir::{MeaningKind, Operation};
//! use exprloom::{Formula, Language};
//!
//! let meaning = Formula::parse(Language::AsciiMath, "(x + 1)/2")?.meaning()?;
//! let postfix = meaning.root().fold(|node, operands: Vec<String>| match node.kind() {
//!     MeaningKind::Number(text) | MeaningKind::Variable(text) => text.to_owned(),
//!     MeaningKind::Operation(Operation::Add) => operands.join(" ") + " +",
//!     MeaningKind::Operation(Operation::Divide) => operands.join(" ") + " /",
//!     _ => "?".to_owned(),
//! });
//! assert_eq!(postfix, "x 1 + 2 /");
//! # Ok::<(), exprloom::Error>(())
//! ```

mod commas;
mod constants_and_equations;
mod deferred_warnings;
#[cfg(feature = "workbench")]
mod depth;
pub(crate) mod foreign_names;
pub(crate) mod functions;
pub(crate) mod interpret;
mod literals;
mod meaning;
mod notation;
mod outline;
mod points;
mod precedence;
mod reciprocals;
mod symbol_table;
pub(crate) mod symbols;
mod token;
mod tree;
mod typeset;
mod view;
mod vocabulary;

pub(crate) use deferred_warnings::{Doubts, When};
pub(crate) use interpret::interpret;
pub(crate) use literals::Literals;
pub(crate) use meaning::{Expression, Meaning};
pub use notation::{Class, Font, Placement};
pub(crate) use notation::{Notation, Style};
pub(crate) use outline::{Outline, draw_outline, sign};
pub(crate) use points::{Numeral, Points};
pub(crate) use precedence::Level;
pub(crate) use reciprocals::Quotient;
pub(crate) use token::LabelledToken;
pub(crate) use tree::{NodeId, Text, Tree};
pub(crate) use typeset::typeset;
pub use view::{MeaningKind, MeaningTree, Node, NotationKind, NotationTree, Visit};
pub(crate) use vocabulary::{Signs, Vocabulary};

pub use crate::operation::{Constant, HostOperation, Operation};

/// What a front end produces.
#[derive(Clone, Debug)]
pub(crate) enum Ir {
    Meaning(Expression),
    Notation(Tree<Notation>),
}
