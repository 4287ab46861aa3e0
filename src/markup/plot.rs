//! A small plot, as inline SVG. It takes its colours from the page.

use std::fmt::Write;

use crate::escape::text;
use crate::vm::Number;

const WIDTH: f64 = 360.0;
const HEIGHT: f64 = 210.0;
/// The left, top, right and bottom of the frame.
const FRAME: [f64; 4] = [58.0, 8.0, 342.0, 172.0];

pub(crate) struct Plot<'a> {
    pub title: &'a str,
    pub x_label: &'a str,
    /// The points, sorted by x. A point with no y value is shaded as a failure.
    pub points: &'a [(f64, Option<f64>)],
    pub mark: Mark,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Line,
    #[cfg_attr(not(feature = "analysis"), expect(dead_code, reason = "only errors are dotted"))]
    Dots,
}

struct Axis {
    low: f64,
    high: f64,
    pixels: [f64; 2],
}

impl Axis {
    fn over(values: impl Iterator<Item = f64> + Clone, pixels: [f64; 2], margin: f64) -> Self {
        let (low, high) = (
            values.clone().reduce(f64::min).unwrap_or(0.0),
            values.reduce(f64::max).unwrap_or(0.0),
        );
        // Halve before subtracting, so that the widest range does not overflow.
        let margin = match high / 2.0 - low / 2.0 {
            half if half > 1e-14 * high.abs() && half > 1e-300 => 2.0 * margin * half,
            _ if high.abs() > 1e-300 => high.abs() / 10.0,
            _ => 1.0,
        };
        Self { low: (low - margin).max(f64::MIN), high: (high + margin).min(f64::MAX), pixels }
    }

    fn pixel(&self, value: f64) -> f64 {
        let share = (value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// Returns a few round values for the axis, each as its pixel position and its label.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let rough = self.high / 5.0 - self.low / 5.0;
        let decade = libm::exp10(libm::log10(rough).floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .map(|size| size * decade)
            .into_iter()
            .find(|&step| step >= rough)
            .unwrap_or(rough);
        let first = (self.low / step - 1e-9).ceil();
        let values = (0..7)
            .map(move |count| (first + f64::from(count)) * step)
            .take_while(move |value| *value <= self.high + 1e-9 * step);
        values.map(|value| {
            let round: f64 = format!("{value:.12e}").parse().unwrap_or(value);
            let is_plain = round == 0.0 || (1e-3..1e6).contains(&round.abs());
            (
                self.pixel(value),
                if is_plain { round.display().to_string() } else { format!("{round:e}") }
                    .replace('-', "−"),
            )
        })
    }
}

impl Plot<'_> {
    pub(crate) fn figure(&self) -> String {
        let [left, top, right, bottom] = FRAME;
        let x = Axis::over(self.points.iter().map(|point| point.0), [left, right], 0.0);
        let y = Axis::over(self.points.iter().filter_map(|point| point.1), [bottom, top], 0.05);
        let (mut grid, mut labels) = (String::new(), String::new());
        for (at, label) in x.ticks() {
            _ = write!(grid, "M{at:.1} {top}V{bottom}");
            _ = write!(
                labels,
                r#"<text x="{at:.1}" y="{}" text-anchor="middle">{label}</text>"#,
                bottom + 15.0
            );
        }
        for (at, label) in y.ticks() {
            _ = write!(grid, "M{left} {at:.1}H{right}");
            _ = write!(
                labels,
                r#"<text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#,
                left - 5.0,
                at + 4.0
            );
        }
        _ = write!(
            labels,
            r#"<text x="{}" y="{}" text-anchor="middle">{}</text>"#,
            left.midpoint(right),
            HEIGHT - 5.0,
            text(self.x_label)
        );

        let (mut curve, mut gaps, mut is_drawing) = (String::new(), String::new(), false);
        for &(across, up) in self.points {
            _ = match up.map(|up| y.pixel(up)) {
                Some(up) if is_drawing => write!(curve, "L{:.1} {up:.1}", x.pixel(across)),
                Some(up) => write!(curve, "M{:.1} {up:.1}h0", x.pixel(across)),
                None => write!(gaps, "M{:.1} {top}V{bottom}", x.pixel(across)),
            };
            is_drawing = up.is_some() && self.mark == Mark::Line;
        }
        let (title, thickness) =
            (text(self.title), if self.mark == Mark::Line { 1.8 } else { 2.4 });
        let key = if gaps.is_empty() {
            ""
        } else {
            r#" <span class="bad">(no value where shaded)</span>"#
        };
        format!(
            "<figure><figcaption>{title}{key}</figcaption>\
            <svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"{title}\" fill=\"none\" font-size=\"11\">\
            <path d=\"{gaps}\" stroke=\"#e5484d\" stroke-width=\"2\" opacity=\".3\"/>\
            <path d=\"{grid}M{left} {top}H{right}V{bottom}H{left}Z\" stroke=\"#888\" opacity=\".35\"/>\
            <path d=\"{curve}\" stroke=\"#3b82f6\" stroke-width=\"{thickness}\" stroke-linecap=\"round\" stroke-linejoin=\"round\"/>\
            <g fill=\"currentColor\">{labels}</g></svg></figure>\n"
        )
    }
}
