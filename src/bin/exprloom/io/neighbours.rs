//! Warns about lines that are evaluated separately, but seem to have been written to work together.

use std::collections::HashMap;

use exprloom::ir::MeaningKind;
use exprloom::{Code, Diagnostic, Formula, Language, Options, Source};

const HELP: &str = "make the file a `.sheet`, whose lines work together";

/// Remembers what a later line might rely on from the earlier lines of a file.
pub struct Neighbours<'a> {
    options: &'a Options,
    /// True if a line that ends in `;` may be part of a multi-line program for `compile`.
    takes_programs: bool,
    last_indent: Option<usize>,
    /// The number of the line that last assigned each name.
    assigned: HashMap<String, usize>,
}

impl<'a> Neighbours<'a> {
    pub fn new(options: &'a Options, takes_programs: bool) -> Self {
        Self { options, takes_programs, last_indent: None, assigned: HashMap::new() }
    }

    pub fn warnings(&mut self, line: &Source) -> Vec<Diagnostic> {
        self.continuation(line).into_iter().chain(self.forgotten_value(line)).collect()
    }

    fn continuation(&mut self, line: &Source) -> Option<Diagnostic> {
        let rest = line.text().trim_start();
        let indent = line.text().len() - rest.len();
        let is_deeper = indent > self.last_indent.replace(indent)?;
        let first = rest.chars().next()?;
        let continues = match first {
            '+' | '-' | '−' => is_deeper || rest[first.len_utf8()..].starts_with(' '),
            _ => is_deeper && first == '(',
        };
        continues.then(|| {
            Diagnostic::new(Code::SeparateLines, line.clone(), "this line is a formula of its own")
                .with_label(indent..indent + first.len_utf8(), "does not continue the line above")
                .with_help(format!("join the lines; or {HELP}"))
        })
    }

    fn forgotten_value(&mut self, line: &Source) -> Option<Diagnostic> {
        let text = line.text();
        if self.options.language() != Language::EmExpr
            || (self.assigned.is_empty() && !text.contains('='))
        {
            return None;
        }
        let formula = Formula::parse_leniently(self.options, line.clone());
        let warning = formula.variables().iter().find_map(|name| {
            let message = format!(
                "`{name}` does not have the value that line {} gave it",
                self.assigned.get(name)?
            );
            let whole = text.len() - text.trim_start().len()..text.trim_end().len();
            let warning = Diagnostic::new(Code::SeparateLines, line.clone(), message);
            Some(
                warning
                    .with_label(whole, "a program of its own")
                    .with_help(format!("join the lines with `;`; or {HELP}")),
            )
        });
        if !(self.takes_programs && text.trim_end().ends_with(';')) {
            let names = assigned_names(&formula).into_iter();
            self.assigned.extend(names.map(|name| (name, line.line_and_column(0).0)));
        }
        warning
    }
}

fn assigned_names(formula: &Formula) -> Vec<String> {
    let Ok(meaning) = formula.meaning() else { return Vec::new() };
    let root = meaning.root();
    let name = |kind| match kind {
        MeaningKind::Assign(name) => Some(str::to_owned(name)),
        _ => None,
    };
    root.children().chain([root]).filter_map(|statement| name(statement.kind())).collect()
}
