//! Writes MathML that wraps to the width of its page, and scrolls where it cannot.
//!
//! Browsers do not break a line inside `<math>`, so a long formula is written as several elements.
//! The styles are inline, since a Markdown document has no stylesheet.

use super::equations::{Equation, POINTS, Step, Writer};
use super::layout::width;
use super::{Markup, mathml};
use crate::escape;
use crate::ir::{Notation, Tree};
use crate::options::Options;

/// A formula of up to this many characters fits the narrowest screen, and stays in one piece.
const NARROW: usize = 24;

const WRAPPING: &str = "display: flex; flex-wrap: wrap; align-items: baseline; gap: 0.5em 0";

/// Wraps HTML in a box that scrolls sideways. The padding leaves room for accents and limits, which
/// extend outside their boxes.
pub(crate) fn scrolling(html: &str) -> String {
    format!(
        r#"<div class="exprloom" style="overflow: auto hidden; padding: 0.4em 0.1em; margin: 0.6em 0">{html}</div>"#
    )
}

/// Renders a formula as a block. `align` is a value of CSS's `justify-content`.
pub(crate) fn formula(
    tree: &Tree<Notation>,
    source: &str,
    align: &str,
    options: &Options,
) -> String {
    let pieces =
        Writer { markup: Markup::MathMl, options }.pieces("", std::slice::from_ref(tree), source);
    scrolling(&format!(r#"<div style="{WRAPPING}; justify-content: safe {align}">{pieces}</div>"#))
}

/// Renders equations aligned at their relations. A note goes beside its equation, or below it if
/// there is no room.
pub(crate) fn equations(equations: &[Equation], options: &Options) -> String {
    let writer = Writer { markup: Markup::MathMl, options };
    let rows = String::from_iter(equations.iter().map(|equation| writer.flowing(equation)));
    scrolling(&format!(
        r#"<div style="display: grid; grid-template-columns: max-content minmax(0, 1fr); align-items: baseline; gap: 0.9em 0">{rows}</div>"#
    ))
}

/// Renders the trees as one `<math>` element that does not wrap, for a table cell or a line of
/// text.
pub(crate) fn unbroken(trees: &[Tree<Notation>], options: &Options) -> String {
    let writer = Writer { markup: Markup::MathMl, options };
    writer.math(&writer.joined(trees), "")
}

impl Writer<'_> {
    fn flowing(self, Equation { left, steps, grid, note, source }: &Equation) -> String {
        let step = |(index, Step { relation, right }): (usize, &Step)| {
            let pieces =
                self.pieces(&self.relation(relation), right, if index == 0 { source } else { "" });
            format!(r#"<div style="{WRAPPING}">{pieces}</div>"#)
        };
        let mut right = String::from_iter(steps.iter().enumerate().map(step));
        if let [titles, points @ ..] = &grid[..] {
            let part = |points| {
                format!(
                    r#"<div style="padding: 0 1em 0 0.3em">{}</div>"#,
                    self.math(&self.grid(titles, points), "")
                )
            };
            right.extend(points.chunks(POINTS).map(part));
        }
        if !note.is_empty() {
            right += &format!(
                r#"<small style="flex: 0 1 19em; margin-left: auto; padding-left: 1.5em; opacity: 0.75">{}</small>"#,
                escape::text(note)
            );
        }
        let left = if left.is_empty() { String::new() } else { self.math(&self.joined(left), "") };
        format!(
            r#"<div style="text-align: right">{left}</div><div style="{WRAPPING}; break-inside: avoid">{right}</div>"#
        )
    }

    /// Renders the trees as `<math>` elements between which the line may break. The first element
    /// starts with `lead`, and has `source` as its annotation.
    fn pieces(self, lead: &str, trees: &[Tree<Notation>], source: &str) -> String {
        let pieces = match trees {
            [tree] => mathml::pieces(tree, width(tree, tree.root()) > NARROW, self.options),
            _ => vec![self.joined(trees)],
        };
        let mut pieces = pieces.into_iter();
        let first = self.math(&format!("{lead}{}", pieces.next().unwrap_or_default()), source);
        pieces.fold(first, |all, piece| all + &self.math(&piece, ""))
    }

    fn math(self, content: &str, source: &str) -> String {
        format!(
            r#"<math displaystyle="true">{}</math>"#,
            self.annotated(format!("<mrow>{content}</mrow>"), source)
        )
    }
}
