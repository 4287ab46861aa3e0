//! The back ends that render notation as MathML, HTML or LaTeX. Each escapes the user's text.

mod alphabets;
mod equations;
pub(crate) mod flow;
mod html;
mod latex;
mod latex_text;
mod layout;
#[cfg(feature = "markdown")]
mod lines;
mod mathml;
mod page;
mod plot;
mod spacing;

use std::fmt::Display;

pub(crate) use equations::{Equation, Step, equations};
#[cfg(feature = "markdown")]
pub(crate) use page::document;
pub(crate) use page::{Figure, gallery, report};
pub(crate) use plot::{Mark, Plot};

use crate::ir::{Notation, Tree};
use crate::options::Options;

/// A kind of output. Each is one line of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// A `<math>` element in MathML Core, which browsers draw by themselves.
    MathMl,
    /// HTML text with `var`, `sup` and `sub`, for where MathML is not supported.
    Html,
    /// LaTeX for math mode, with no `$` around it.
    Latex,
}

/// Renders notation in a markup. `source` is the text for MathML's optional annotation.
pub(crate) fn render(
    tree: &Tree<Notation>,
    markup: Markup,
    options: &Options,
    source: &dyn Display,
) -> String {
    match markup {
        Markup::MathMl => mathml::render(tree, options, source),
        Markup::Html => html::render(tree),
        Markup::Latex => latex::render(tree),
    }
}
