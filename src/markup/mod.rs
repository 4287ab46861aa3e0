//! The back ends that draw: notation to markup. Users' text stays text in each of them.

mod alphabets;
mod equations;
mod html;
mod latex;
mod latex_text;
mod layout;
mod mathml;
mod page;
mod plot;

pub(crate) use equations::{Equation, Step, equations};
pub(crate) use page::{Figure, page, report, sheet_page};
pub(crate) use plot::{Mark, Plot};

use crate::ir::{Notation, Tree};
use crate::options::Options;

/// A kind of output. Each is one line of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// A `<math>` element in MathML Core, which browsers draw by themselves.
    MathMl,
    /// Text with `var`, `sup` and `sub`, for where MathML cannot go.
    Html,
    /// For LaTeX's math mode, with no `$` around it.
    Latex,
}

pub(crate) fn render(tree: &Tree<Notation>, markup: Markup, options: &Options) -> String {
    match markup {
        Markup::MathMl => mathml::render(tree, options),
        Markup::Html => html::render(tree),
        Markup::Latex => latex::render(tree),
    }
}
