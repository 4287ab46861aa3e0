//! Renders a calculated sheet as an HTML report.

use std::fmt::Write;
use std::path::Path;

use super::entry::{Contents, Example, Kind, Quantity};
use super::equations::Typesetter;
use super::{Calculator, Sheet, Worked, examples, unlisted};
use crate::escape::text;
use crate::markup::{self, Mark, Plot, flow};
use crate::symbols::Symbols;
use crate::vm::Number;

const MOST_PLOTS: usize = 24;
const POINTS: usize = 200;
/// The limit on the number of statements evaluated for all the plots together.
const PLOTTING_WORK: usize = 50_000_000;

impl Worked {
    /// Returns a report as a self-contained HTML page: the equations with their numbers, the
    /// examples with their results, and a plot of each output over each input's range.
    ///
    /// Pass the same `symbols` as to [`Sheet::work`].
    pub fn page<T: Number>(&self, symbols: &Symbols<T>) -> String {
        let contents = &*self.contents;
        let mut body =
            introduction(contents) + &flow::equations(&self.equations(), &contents.options) + "\n";
        if let Ok(calculator) = Sheet(self.contents.clone()).compile(&unlisted(symbols)) {
            body += &self.examples(&calculator, symbols);
            body += &self.plots(calculator);
        }
        _ = writeln!(body, "<p class=\"aside\">Calculated in {}.</p>", T::TYPE);
        let file =
            Path::new(contents.report.source().name()).file_name().and_then(|name| name.to_str());
        markup::report(file.filter(|name| !name.starts_with('<')).unwrap_or("Calculation"), &body)
    }

    fn examples<T: Number>(&self, calculator: &Calculator<T>, symbols: &Symbols<T>) -> String {
        let contents = &*self.contents;
        let row = |example: &Example| {
            let mut report = contents.report.trial();
            let results = examples::run(example, calculator.clone(), symbols, &mut report);
            let shown = |result: Option<T>| {
                result.map_or("none".to_owned(), |value| self.rounded(&value.display().to_string()))
            };
            let results = results.map_or("none".to_owned(), |results| {
                Vec::from_iter(results.into_iter().map(shown)).join(", ")
            });
            let [given, expected] = [&example.given, &example.expected].map(|settings| {
                let all = Typesetter { contents }.settings(settings);
                // Each `name = value` is a separate `<math>` element, so that the cell can wrap.
                Vec::from_iter(
                    all.chunks(4).map(|setting| flow::unbroken(setting, &contents.options)),
                )
                .concat()
            });
            let within = example
                .within
                .as_ref()
                .map(|within| format!(" ± {}", within.text))
                .unwrap_or_default();
            let verdict = if report.has_errors() {
                r#"<td class="bad">FAILS"#
            } else {
                r#"<td class="good">holds"#
            };
            format!(
                "<tr><td>{given}</td><td>{expected}{within}</td><td>{}</td>{verdict}</td></tr>\n",
                text(&results).replace('-', "−")
            )
        };
        match &*String::from_iter(contents.examples.iter().map(row)) {
            "" => String::new(),
            rows => format!(
                "<h2>Examples</h2>\n<div class=\"wide\"><table class=\"figures examples\">\n\
                <tr><th>Given</th><th>Expected</th><th>Calculated</th><th></th></tr>\n{rows}</table></div>\n"
            ),
        }
    }

    fn plots<T: Number>(&self, mut start: Calculator<T>) -> String {
        let (contents, mut held) = (&*self.contents, Vec::new());
        for given in contents.given() {
            let Some(value) = self.number::<T>(given).or_else(|| at_share(given, 0.5)) else {
                continue;
            };
            held.push(format!("{} = {}", given.name, value.display()));
            _ = start.set(&given.name, value);
        }
        let outputs = Vec::from_iter(contents.of_kind(Kind::Output));
        let inputs =
            Vec::from_iter(contents.of_kind(Kind::Input).filter(|input| input.range.is_some()));
        let most = MOST_PLOTS.min(PLOTTING_WORK / POINTS / contents.entries.len());
        let pairs =
            outputs.iter().flat_map(|output| inputs.iter().map(move |input| (output, input)));
        let figures =
            String::from_iter(pairs.take(most).map(|(output, input)| plot(&start, output, input)));
        if figures.is_empty() || start.missing_inputs().next().is_some() {
            return String::new();
        }
        let mut aside = String::new();
        if held.len() > 1 {
            aside += &format!(
                "In each plot one input moves, and the others are held: {}. ",
                text(&held.join(", "))
            );
        }
        if let more @ 1.. = (outputs.len() * inputs.len()).saturating_sub(most) {
            aside += &format!("{more} more are not drawn.");
        }
        format!(
            "<h2>Plots</h2>\n<div class=\"plots\">\n{figures}</div>\n<p class=\"aside\">{}</p>\n",
            aside.trim_end()
        )
    }
}

/// Returns the sheet's leading comment as an HTML paragraph, or an empty string.
fn introduction(contents: &Contents) -> String {
    let lines = contents.report.source().text().trim_start_matches('\u{FEFF}').lines();
    let comment = Vec::from_iter(
        lines
            .map_while(|line| line.strip_prefix('#'))
            .map(|line| line.trim_start_matches('#').trim()),
    );
    if comment.is_empty() || contents.is_in_document {
        String::new()
    } else {
        format!("<p>{}</p>\n", text(&comment.join(" ")))
    }
}

/// Returns the value at the fraction `share` of an input's range, rounded down to any step.
fn at_share<T: Number>(input: &Quantity, share: f64) -> Option<T> {
    let (low, high) = input.range()?.into_inner();
    let x = low * (1.0 - share) + high * share;
    let x = input.step().map_or(x, |step| low + ((x - low) / step + 1e-9).floor() * step);
    T::parse(&format!("{x:.11e}")).or_else(|| T::parse(&format!("{:.0}", x.round() + 0.0)))
}

fn plot<T: Number>(start: &Calculator<T>, output: &Quantity, input: &Quantity) -> String {
    let point = |index: usize| {
        let (x, mut calculator) =
            (at_share::<T>(input, index as f64 / POINTS as f64)?, start.clone());
        let across = x.real_value()?;
        calculator.set(&input.name, x).ok()?;
        Some((
            across,
            calculator.run().ok().and_then(|_| calculator.get(&output.name)?.real_value()),
        ))
    };
    let mut points = Vec::from_iter((0..=POINTS).filter_map(point));
    points.dedup();
    let title = format!("{} against {}", output.name, input.name);
    Plot { title: &title, x_label: &input.name, points: &points, mark: Mark::Line }.figure()
}
