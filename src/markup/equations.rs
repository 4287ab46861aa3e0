//! Equations that are aligned at their relations, each with a note beside it.

use super::layout::width;
use super::{Markup, html, latex, latex_text, mathml};
use crate::escape;
use crate::ir::{Notation, Tree};
use crate::options::Options;

/// The approximate width of a row of steps, in characters.
const WIDTH: usize = 44;
/// How many points of a lookup table are drawn in one row.
pub(super) const POINTS: usize = 6;

const RIGHT: &str = "text-align: right; text-align: -webkit-right";
const LEFT: &str = "text-align: left; text-align: -webkit-left";

#[derive(Default)]
pub(crate) struct Equation {
    /// The pieces of the left side, which are drawn next to each other.
    pub left: Vec<Tree<Notation>>,
    pub steps: Vec<Step>,
    /// For a lookup table, which has no steps: the titles of its two rows, followed by its points.
    pub grid: Vec<[Tree<Notation>; 2]>,
    pub note: String,
    /// The equation's source text, for the MathML annotation.
    pub source: String,
}

pub(crate) struct Step {
    /// The symbol before the step, such as `=`. It is empty for a line that has no relation.
    pub relation: String,
    pub right: Vec<Tree<Notation>>,
}

impl Step {
    pub(crate) fn new(relation: &str, right: Tree<Notation>) -> Self {
        Self { relation: relation.to_owned(), right: vec![right] }
    }
}

/// Writes equations and their parts in one kind of markup.
#[derive(Clone, Copy)]
pub(super) struct Writer<'a> {
    pub markup: Markup,
    pub options: &'a Options,
}

pub(crate) fn equations(equations: &[Equation], markup: Markup, options: &Options) -> String {
    Writer { markup, options }.table(equations)
}

impl Writer<'_> {
    fn table(self, equations: &[Equation]) -> String {
        let mut rows = Vec::new();
        for equation in equations {
            let mut rights: Vec<String> =
                in_rows(&equation.steps).into_iter().map(|steps| self.steps(steps)).collect();
            if let [titles, points @ ..] = &equation.grid[..] {
                rights.extend(points.chunks(POINTS).map(|points| self.grid(titles, points)));
            }
            rights.resize(rights.len().max(1), String::new());
            for (index, right) in rights.iter().enumerate() {
                let (left, note) = if index == 0 {
                    (self.joined(&equation.left), &*equation.note)
                } else {
                    (String::new(), "")
                };
                rows.push(self.row(&left, right, note, index == 0));
            }
        }
        let rows = rows.join(if self.markup == Markup::Latex { " \\\\ " } else { "" });
        match self.markup {
            Markup::Html => format!("<table class=\"exprloom\">{rows}</table>"),
            Markup::Latex => format!("\\begin{{aligned}} {rows} \\end{{aligned}}"),
            Markup::MathMl => {
                let table = format!(
                    r#"<mtable displaystyle="true" columnalign="right left left">{rows}</mtable>"#
                );
                let sources = Vec::from_iter(equations.iter().map(|equation| &*equation.source));
                let display = if self.options.inline { "inline" } else { "block" };
                format!(
                    r#"{} display="{display}">{}</math>"#,
                    mathml::OPENING,
                    self.annotated(table, &sources.join("\n"))
                )
            }
        }
    }

    pub(super) fn annotated(self, element: String, source: &str) -> String {
        match self.options.annotate && !source.is_empty() {
            true => format!(
                "<semantics>{element}{}</semantics>",
                mathml::annotation(source, self.options)
            ),
            false => element,
        }
    }

    fn row(self, left: &str, right: &str, note: &str, is_first: bool) -> String {
        let text = escape::text(note);
        match self.markup {
            Markup::Html => {
                let class = if is_first { "" } else { r#" class="continued""# };
                format!(
                    r#"<tr{class}><td style="text-align: right">{left}</td><td>{right}</td><td>{text}</td></tr>"#
                )
            }
            Markup::Latex => {
                // The preceding `\\` would read a leading `[` or `*` as its own option.
                let guard = if left.starts_with(['[', '*']) { "{}" } else { "" };
                let note = if note.is_empty() {
                    String::new()
                } else {
                    format!(" && {}", latex_text::text(note))
                };
                format!("{guard}{left} &{right}{note}").trim_start().to_owned()
            }
            Markup::MathMl => {
                let text = if self.options.escape_punctuation {
                    escape::from_markdown(&text)
                } else {
                    text
                };
                let note = match note {
                    "" => String::new(),
                    _ => format!(
                        r#"<mtd style="{LEFT}; padding-left: 1.5em"><mtext style="font-size: 85%; opacity: .75">{text}</mtext></mtd>"#
                    ),
                };
                format!(
                    r#"<mtr><mtd style="{RIGHT}; padding-right: 0">{left}</mtd><mtd style="{LEFT}; padding-left: 0">{right}</mtd>{note}</mtr>"#
                )
            }
        }
    }

    fn drawn(self, tree: &Tree<Notation>) -> String {
        match self.markup {
            Markup::MathMl => mathml::element(tree, self.options),
            Markup::Html => html::render(tree),
            Markup::Latex => latex::render(tree),
        }
    }

    pub(super) fn joined(self, trees: &[Tree<Notation>]) -> String {
        let drawn = Vec::from_iter(trees.iter().map(|tree| self.drawn(tree)));
        drawn.join(if self.markup == Markup::Latex { " " } else { "" })
    }

    pub(super) fn relation(self, relation: &str) -> String {
        let text = escape::text(relation);
        match (self.markup, relation) {
            (Markup::MathMl, "") => r#"<mspace width="1.3em"></mspace>"#.to_owned(),
            (Markup::MathMl, _) => {
                format!(r#"<mo lspace="0.2778em" rspace="0.2778em" stretchy="false">{text}</mo>"#)
            }
            (Markup::Html, _) => format!("&#160;{text} "),
            (Markup::Latex, "") => "\\quad ".to_owned(),
            (Markup::Latex, _) => latex_text::relation(relation) + " ",
        }
    }

    fn steps(self, steps: &[Step]) -> String {
        let steps =
            steps.iter().map(|step| self.relation(&step.relation) + &self.joined(&step.right));
        Vec::from_iter(steps).join(if self.markup == Markup::Latex { " " } else { "" })
    }

    pub(super) fn grid(
        self,
        titles: &[Tree<Notation>; 2],
        points: &[[Tree<Notation>; 2]],
    ) -> String {
        let cells = |row: usize| {
            std::iter::once(titles).chain(points).map(move |point| self.drawn(&point[row]))
        };
        let ruled = |row: usize, tag: &str| {
            let cell = |(column, cell): (usize, String)| {
                let rules = [
                    if row == 0 { "; border-bottom: 0.06em solid" } else { "" },
                    if column == 0 { "; border-right: 0.06em solid" } else { "" },
                ]
                .concat();
                format!(r#"<{tag} style="{RIGHT}; padding: .15em .45em{rules}">{cell}</{tag}>"#)
            };
            cells(row).enumerate().map(cell).collect::<String>()
        };
        match self.markup {
            Markup::Html => format!(
                r#"<table style="border-collapse: collapse; margin-left: .3em"><tr>{}</tr><tr>{}</tr></table>"#,
                ruled(0, "td"),
                ruled(1, "td")
            ),
            Markup::Latex => {
                let [top, bottom] = [0, 1].map(|row| Vec::from_iter(cells(row)).join(" & "));
                format!(
                    "\\;\\begin{{array}}{{r|{}}} {top} \\\\ \\hline {bottom} \\end{{array}}",
                    "r".repeat(points.len())
                )
            }
            Markup::MathMl => format!(
                r#"<mtable><mtr>{}</mtr><mtr>{}</mtr></mtable>"#,
                ruled(0, "mtd"),
                ruled(1, "mtd")
            ),
        }
    }
}

/// Splits the steps into rows that fit [`WIDTH`]. A short step, such as a result, never starts a
/// row.
fn in_rows(steps: &[Step]) -> Vec<&[Step]> {
    let (mut rows, mut start, mut filled) = (Vec::new(), 0, 0);
    for (index, step) in steps.iter().enumerate() {
        let width = 2 + step.right.iter().map(|part| width(part, part.root())).sum::<usize>();
        if index > start && filled + width > WIDTH && width > 12 {
            rows.push(&steps[start..index]);
            (start, filled) = (index, 0);
        }
        filled += width;
    }
    rows.extend((start < steps.len()).then(|| &steps[start..]));
    rows
}
