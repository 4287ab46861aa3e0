//! Equations that are aligned at their relations, each with a note beside it.

use super::{Markup, html, latex, latex_text, mathml};
use crate::escape;
use crate::ir::{Notation, Tree};
use crate::options::Options;

/// About how many characters of steps a row holds.
const WIDTH: usize = 44;
/// How many points of a table stand side by side.
const POINTS: usize = 8;

const RIGHT: &str = "text-align: right; text-align: -webkit-right";
const LEFT: &str = "text-align: left; text-align: -webkit-left";

#[derive(Default)]
pub(crate) struct Equation {
    /// Side by side.
    pub left: Vec<Tree<Notation>>,
    pub steps: Vec<Step>,
    /// In place of steps: the titles of a table's two rows, and then its points.
    pub grid: Vec<[Tree<Notation>; 2]>,
    pub note: String,
}

pub(crate) struct Step {
    pub relation: char,
    pub right: Vec<Tree<Notation>>,
}

impl Step {
    pub(crate) fn equals(right: Tree<Notation>) -> Self {
        Self { relation: '=', right: vec![right] }
    }
}

/// How the cells of a row are written.
#[derive(Clone, Copy)]
struct Writer<'a> {
    markup: Markup,
    options: &'a Options,
    /// Whether the rows are an HTML table, whatever their cells hold.
    is_html: bool,
}

pub(crate) fn equations(equations: &[Equation], markup: Markup, options: &Options) -> String {
    Writer { markup, options, is_html: markup == Markup::Html }.table(equations)
}

/// An HTML table with MathML in its cells, so that notes can wrap and a page can break between rows.
pub(super) fn for_a_page(equations: &[Equation], options: &Options) -> String {
    Writer { markup: Markup::MathMl, options, is_html: true }.table(equations)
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
        match self.markup {
            _ if self.is_html => format!("<table class=\"exprloom\">{}</table>", rows.concat()),
            Markup::Latex => format!("\\begin{{aligned}} {} \\end{{aligned}}", rows.join(" \\\\ ")),
            _ => format!(
                r#"{} display="block"><mtable displaystyle="true" columnalign="right left left">{}</mtable></math>"#,
                mathml::OPENING,
                rows.concat()
            ),
        }
    }

    fn row(self, left: &str, right: &str, note: &str, is_first: bool) -> String {
        let mut text = String::new();
        escape::push_text(&mut text, note);
        match self.markup {
            _ if self.is_html => {
                let class = if is_first { "" } else { r#" class="continued""# };
                format!(
                    r#"<tr{class}><td style="text-align: right">{}</td><td>{right}</td><td>{text}</td></tr>"#,
                    self.math(left)
                )
            }
            Markup::Latex if note.is_empty() => format!("{left} &{right}"),
            Markup::Latex => format!("{left} &{right} && {}", latex_text::text(note)),
            _ => {
                let note = if note.is_empty() {
                    String::new()
                } else {
                    format!(r#"<mtext style="font-size: 85%; opacity: .75">{text}</mtext>"#)
                };
                format!(
                    r#"<mtr><mtd style="{RIGHT}; padding-right: 0">{left}</mtd><mtd style="{LEFT}; padding-left: 0">{right}</mtd><mtd style="{LEFT}; padding-left: 1.5em">{note}</mtd></mtr>"#
                )
            }
        }
    }

    /// MathML needs its own element in an HTML cell.
    fn math(self, content: &str) -> String {
        match self.is_html && self.markup == Markup::MathMl && !content.is_empty() {
            true => format!(r#"<math displaystyle="true"><mrow>{content}</mrow></math>"#),
            false => content.to_owned(),
        }
    }

    fn joined(self, trees: &[Tree<Notation>]) -> String {
        let drawn = trees.iter().map(|tree| match self.markup {
            Markup::MathMl => mathml::element(tree, self.options),
            Markup::Html => html::render(tree),
            Markup::Latex => latex::render(tree),
        });
        Vec::from_iter(drawn).join(if self.markup == Markup::Latex { " " } else { "" })
    }

    fn steps(self, steps: &[Step]) -> String {
        let step = |Step { relation, right }: &Step| {
            let right = self.joined(right);
            match self.markup {
                Markup::MathMl => self.math(&format!(r#"<mo lspace="0.2778em" rspace="0.2778em" stretchy="false">{relation}</mo>{right}"#)),
                Markup::Html => format!("&#160;{relation} {right}"),
                Markup::Latex => format!("{} {right} ", latex_text::sign(*relation)),
            }
        };
        steps.iter().map(step).collect::<String>().trim().to_owned()
    }

    fn grid(self, titles: &[Tree<Notation>; 2], points: &[[Tree<Notation>; 2]]) -> String {
        let cells = |row: usize| {
            std::iter::once(titles).chain(points).map(move |point| self.joined(&point[row..=row]))
        };
        let ruled = |row: usize, tag: &str| {
            let cell = |(column, cell): (usize, String)| {
                let rules = [
                    if row == 0 { "; border-bottom: 0.06em solid" } else { "" },
                    if column == 0 { "; border-right: 0.06em solid" } else { "" },
                ]
                .concat();
                format!(
                    r#"<{tag} style="{RIGHT}; padding: .15em .45em{rules}">{}</{tag}>"#,
                    self.math(&cell)
                )
            };
            cells(row).enumerate().map(cell).collect::<String>()
        };
        match self.markup {
            _ if self.is_html => format!(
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
            _ => format!(
                r#"<mtable><mtr>{}</mtr><mtr>{}</mtr></mtable>"#,
                ruled(0, "mtd"),
                ruled(1, "mtd")
            ),
        }
    }
}

/// As many steps to a row as fit. A short one, such as a result, never starts a row.
fn in_rows(steps: &[Step]) -> Vec<&[Step]> {
    let (mut rows, mut start, mut filled) = (Vec::new(), 0, 0);
    for (index, step) in steps.iter().enumerate() {
        let width = 2 + step.right.iter().map(width).sum::<usize>();
        if index > start && filled + width > WIDTH && width > 12 {
            rows.push(&steps[start..index]);
            (start, filled) = (index, 0);
        }
        filled += width;
    }
    rows.extend((start < steps.len()).then(|| &steps[start..]));
    rows
}

/// In characters, roughly.
fn width(tree: &Tree<Notation>) -> usize {
    tree.fold(tree.root(), |node, children| match tree.kind(node) {
        Notation::Atom(class, text) => {
            tree.text(text).chars().count() + usize::from(class.precedes_operand())
        }
        Notation::Fraction | Notation::Table { .. } => children.max().unwrap_or(0),
        _ => children.sum(),
    })
}
