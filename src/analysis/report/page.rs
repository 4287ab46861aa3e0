//! Formats the report as an HTML page, with plots of each output and its error against each input.

use std::fmt::Write;

use super::summary::{Note, Remark, Summary};
use crate::analysis::answer::{Analysis, SideBySide};
use crate::analysis::graph::sample::Sample;
use crate::analysis::search::cell::Cell;
use crate::escape::text;
use crate::markup::{self, Mark, Plot};

const MAX_PLOTS: usize = 24;
const POINTS: usize = 400;

impl SideBySide {
    /// Returns a self-contained HTML document, with plots of each output and its error.
    pub fn page(&self) -> String {
        let Summary { inputs, rows, scope, sections, assumptions } = Summary::of(self);
        let mut body =
            format!("<p>{}</p>\n<div class=\"wide\"><table class=\"figures\">\n", text(&inputs));
        for (index, row) in rows.iter().enumerate() {
            body += if row.len() == 1 { "<tr class=\"group\">" } else { "<tr>" };
            for (column, cell) in row.iter().enumerate() {
                let tag = if index == 0 || column == 0 { "th" } else { "td" };
                let class = match cell.split([':', ',']).next().filter(|_| index == 1 && column > 0)
                {
                    Some("no") => " class=\"good\"",
                    Some(_) => " class=\"bad\"",
                    None => "",
                };
                _ = write!(body, "<{tag}{class}>{}</{tag}>", text(cell));
            }
            body += "</tr>\n";
        }
        body += "</table></div>\n";
        body.extend(scope.map(|scope| format!("<p class=\"aside\">{}</p>\n", text(scope))));
        for section in &sections {
            _ = writeln!(body, "<h2>{}</h2>", text(&section.title));
            section.notes.iter().for_each(|each| body += &note(each));
            body.extend(section.analysis.map(plots));
        }
        assumptions.iter().for_each(|assumption| {
            _ = writeln!(body, "<p class=\"aside\">Assumed: {}.</p>", text(assumption))
        });
        let name = sections
            .iter()
            .find_map(|section| section.analysis)
            .map_or("", |analysis| analysis.source.name());
        let title = if name.starts_with('<') {
            "Analysis".to_owned()
        } else {
            format!("Analysis of {name}")
        };
        markup::report(&title, &body)
    }
}

fn note(Note { sentence, remarks }: &Note) -> String {
    let remark = |Remark { line, parts, message, advice }: &Remark| {
        let ([before, inside, after], message) =
            (parts.each_ref().map(|part| text(part)), text(message));
        let advice = advice
            .as_deref()
            .map(|advice| format!("<br><em>{}</em>", text(advice)))
            .unwrap_or_default();
        format!(
            "<li><code title=\"Line {line}\">{before}<mark>{inside}</mark>{after}</code><br>{message}{advice}</li>\n"
        )
    };
    let list = if remarks.is_empty() {
        String::new()
    } else {
        format!("<ul>\n{}</ul>\n", String::from_iter(remarks.iter().map(remark)))
    };
    format!("<p>{}</p>\n{list}", text(sentence))
}

/// Plots each output and its error against each input. The other inputs are held where the output's
/// error was worst.
fn plots(analysis: &Analysis) -> String {
    let (graph, whole) = (&*analysis.graph, Cell::whole(&analysis.graph));
    let (arithmetic, mut sample) = (&graph.arithmetic, Sample::new(graph));
    let pairs = graph
        .outputs
        .iter()
        .zip(analysis.outputs())
        .flat_map(|output| (0..graph.grids.len()).map(move |input| (output, input)));
    let mut figures = String::new();
    for ((&(_, node), output), input) in pairs.take(MAX_PLOTS) {
        let (grid, side) = (&graph.grids[input], &whole.sides[input]);
        let mut point = output.worst_point.clone().unwrap_or_else(|| whole.centre(graph));
        let index_of = |step: usize| side.at(step as f64 / (POINTS - 1) as f64, graph, input);
        let mut indices = Vec::from_iter((0..POINTS).map(index_of));
        indices.push(point[input]);
        indices.sort_unstable();
        indices.dedup();
        let (mut values, mut errors) = (Vec::new(), Vec::new());
        for index in indices {
            point[input] = index;
            sample.run(&point);
            sample.idealise();
            let x = arithmetic.real(grid.value(index, arithmetic));
            let value = sample.actual[node].map(|value| arithmetic.real(value));
            let error = Some(sample.error(node).midpoint()).filter(|error| error.is_finite());
            values.push((x, value.filter(|_| sample.has_results())));
            errors.push((x, error.filter(|_| sample.has_results())));
        }
        let (name, x_label) = (output.name().unwrap_or("result"), &grid.name);
        let plot = |title: &str, points, mark| Plot { title, x_label, points, mark }.figure();
        figures += &plot(&format!("{name} against {x_label}"), &values, Mark::Line);
        figures += &plot(&format!("Error of {name}"), &errors, Mark::Dots);
    }
    let aside = if graph.grids.len() > 1 {
        "<p class=\"aside\">In each plot, the other inputs stay where the error was worst.</p>\n"
    } else {
        ""
    };
    format!("<div class=\"plots\">\n{figures}</div>\n{aside}")
}
