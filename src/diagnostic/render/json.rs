//! Renders a diagnostic as one JSON object. Offsets are bytes from the start of the file.

use std::fmt::Write;

use crate::diagnostic::{Diagnostic, Fix, Label, wording};
use crate::json::{Json, object};

pub(super) fn render(diagnostic: &Diagnostic) -> String {
    let source = diagnostic.source();
    let label = |label: &Label| {
        let (line, column) = source.line_and_column(label.range.start);
        object! {
            "start": source.offset() + label.range.start,
            "end": source.offset() + label.range.end,
            "line": line,
            "column": column,
            "message": label.message(),
        }
    };
    let fix = |fix: &Fix| {
        object! {
            "start": source.offset() + fix.range.start,
            "end": source.offset() + fix.range.end,
            "replacement": fix.replacement(),
            "safe": fix.safe,
        }
    };
    let object = object! {
        "severity": diagnostic.severity().to_string(),
        "code": diagnostic.code().as_str(),
        "message": diagnostic.message(),
        "file": source.name(),
        "labels": Json::array(diagnostic.labels().iter().map(label)),
        "help": diagnostic.help(),
        "fixes": Json::array(diagnostic.fixes().iter().map(fix)),
    };

    // JSON allows some control and line-breaking characters unescaped, so escape them here.
    let mut line = String::new();
    for c in object.0.chars() {
        if wording::visible(c) == c {
            line.push(c);
        } else {
            _ = write!(line, "\\u{:04x}", u32::from(c));
        }
    }
    line + "\n"
}
