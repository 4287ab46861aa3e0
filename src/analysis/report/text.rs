//! Formats the report as text for a terminal.

use std::fmt;

use super::summary::{Remark, Summary};
use crate::analysis::answer::{Analysis, SideBySide};
use crate::diagnostic::wording::printable;

impl fmt::Display for SideBySide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { inputs, mut rows, scope, sections, assumptions } = Summary::of(self);
        writeln!(f, "{}\n", printable(inputs))?;
        rows.iter_mut()
            .skip(2)
            .filter(|row| row.len() > 1)
            .for_each(|row| row[0].insert_str(0, "  "));
        let width = |column: usize| {
            rows.iter()
                .filter(|row| row.len() > 1)
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths = Vec::from_iter((0..rows[0].len()).map(width));
        for row in &rows {
            let line = String::from_iter(
                row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}   ")),
            );
            writeln!(f, "{}", printable(line.trim_end()))?;
        }

        scope.iter().try_for_each(|scope| writeln!(f, "\n{scope}"))?;

        let indent = if sections.len() > 1 { "  " } else { "" };
        for section in sections.iter().filter(|section| !section.notes.is_empty()) {
            writeln!(f)?;
            if sections.len() > 1 {
                writeln!(f, "{}:", section.title)?;
            }
            for note in &section.notes {
                writeln!(f, "{indent}{}", printable(&note.sentence))?;
                note.remarks.iter().try_for_each(|remark| underline(remark, indent, f))?;
            }
        }
        if !assumptions.is_empty() {
            writeln!(f)?;
        }
        assumptions
            .iter()
            .try_for_each(|assumption| writeln!(f, "Assumed: {}.", printable(assumption)))
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        SideBySide::from(self.clone()).fmt(f)
    }
}

fn underline(
    Remark { line, parts, message, advice }: &Remark,
    indent: &str,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let [before, inside, _] = parts.each_ref().map(|part| part.chars().count());
    writeln!(f, "{indent}{line:4} | {}", parts.concat())?;
    writeln!(
        f,
        "{indent}     | {:before$}{} {}",
        "",
        "^".repeat(inside.max(1)),
        printable(message)
    )?;
    advice.iter().try_for_each(|advice| writeln!(f, "{indent}     = {advice}"))
}
