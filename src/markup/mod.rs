//! The back ends that draw: notation to markup. Users' text stays text in each of them.

mod alphabets;
mod escape;
mod layout;
mod mathml;

use crate::ir::Notation;
use crate::options::Options;

/// A kind of output. Each is one line of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// A `<math>` element in MathML Core, which browsers draw by themselves.
    MathMl,
}

pub(crate) fn render(tree: &Notation, markup: Markup, options: &Options) -> String {
    match markup {
        Markup::MathMl => mathml::render(tree, options),
    }
}
