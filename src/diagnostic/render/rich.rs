//! Renders a diagnostic with ariadne.

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};

use super::Excerpt;
use crate::diagnostic::Diagnostic;

/// A placeholder for the file's name, which is replaced after rendering. It cannot clash, since no
/// message or excerpt contains a control character.
const FILE: &str = "\u{1}";

pub(super) fn render(diagnostic: &Diagnostic, color: bool) -> Option<String> {
    let excerpt = Excerpt::new(diagnostic);
    let (kind, primary) = if diagnostic.is_error() {
        (ReportKind::Error, Color::Red)
    } else {
        (ReportKind::Warning, Color::Yellow)
    };
    let mut report = Report::build(kind, (FILE, excerpt.labels.first()?.clone()))
        .with_config(Config::new().with_color(color).with_index_type(IndexType::Byte))
        .with_code(diagnostic.code())
        .with_message(diagnostic.message());
    let mut labels: Vec<_> = diagnostic.labels().iter().zip(excerpt.labels).enumerate().collect();
    // Sort the labels, since ariadne starts a new block whenever one lies before the previous one.
    labels.sort_by_key(|(_, (_, range))| range.start);
    for (index, (label, range)) in labels {
        let color = if index == 0 { primary } else { Color::Blue };
        report.add_label(Label::new((FILE, range)).with_message(label.message()).with_color(color));
    }
    if let Some(help) = diagnostic.help() {
        report.set_help(help);
    }
    let source = Source::from(excerpt.text).with_display_line_offset(excerpt.first_line - 1);
    let mut drawn = Vec::new();
    report.finish().write((FILE, source), &mut drawn).ok()?;

    let mut text = String::new();
    for line in String::from_utf8(drawn).ok()?.lines() {
        if let Some((before, after)) = line.split_once(FILE) {
            let after = after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
            text.extend([before, &diagnostic.location(), after]);
        } else {
            text.push_str(line.trim_end());
        }
        text.push('\n');
    }
    Some(text)
}
