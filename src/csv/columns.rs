//! Finds a variable's column, and builds the diagnostics for problems with the header.

use crate::diagnostic::{Code, Diagnostic, Source};

use super::Settings;
use super::headers::{self, Headers, as_name, stem};
use super::layout::Layout;
use super::numbers::DecimalMark;
use super::record::{Delimiter, Record};

/// The maximum number of headers that a message lists.
const MOST_LISTED: usize = 24;

pub struct Columns<'a> {
    pub(super) file: String,
    pub(super) settings: &'a Settings,
    pub(super) header: Record,
    pub(super) width: usize,
    pub(super) delimiter: Delimiter,
    pub(super) decimal: DecimalMark,
    pub(super) headers: Headers,
    /// The length of any UTF-8 byte-order mark, which is added to offsets in diagnostics.
    skipped: usize,
}

impl<'a> Columns<'a> {
    pub(super) fn new(
        file: String,
        settings: &'a Settings,
        layout: &Layout,
        skipped: usize,
    ) -> Self {
        let &Layout { ref header, width, delimiter, decimal, .. } = layout;
        Self {
            file,
            settings,
            header: header.clone(),
            width,
            delimiter,
            decimal,
            headers: Headers::of(header),
            skipped,
        }
    }

    pub(super) fn has_header(&self) -> bool {
        !self.header.text.is_empty()
    }

    /// Returns the names that a formula can use: each header as an identifier, and the column
    /// aliases.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let aliases = self.settings.columns.iter().map(|(name, _)| name.clone());
        self.header.cells().map(as_name).filter(|name| !name.is_empty()).chain(aliases)
    }

    pub fn find(&self, name: &str) -> Result<Option<usize>, Diagnostic> {
        let wanted = self.settings.header_of(name);
        match self.headers.named(wanted)[..] {
            [] => Ok(headers::column_index(wanted).filter(|&column| column < self.width)),
            [only] => Ok(Some(only)),
            [first, second, ..] => Err(self
                .problem(
                    &self.header,
                    Code::BadTable,
                    format!("more than one column matches `{wanted}`"),
                )
                .with_label(self.header.range_of(first), "this one")
                .with_label(self.header.range_of(second), "and this one")
                .with_help(format!(
                    "choose one by its header or its position, as in `--column {name}=col{}`",
                    second + 1
                ))),
        }
    }

    pub fn require(&self, name: &str) -> Result<usize, Diagnostic> {
        self.find(name)?.ok_or_else(|| self.missing(name))
    }

    fn missing(&self, name: &str) -> Diagnostic {
        let message = format!("no column matches `{}`", self.settings.header_of(name));
        let problem =
            self.problem(&self.header, Code::UnknownVariable, message).with_help(self.advice(name));
        match self.header.text.len() {
            0 => problem,
            length => problem.with_label(0..length, "this was taken for the header"),
        }
    }

    /// Adds the list of the table's columns to the help of an "unknown variable" diagnostic.
    pub fn explain(&self, diagnostic: &Diagnostic) -> Diagnostic {
        let label =
            diagnostic.labels().first().filter(|_| diagnostic.code() == Code::UnknownVariable);
        let Some(label) = label else { return diagnostic.clone() };
        let guess = diagnostic.help().filter(|_| !diagnostic.fixes().is_empty());
        let advice = self.advice(&diagnostic.source().text()[label.range()]);
        let help = guess.map_or(advice.clone(), |guess| format!("{guess} {advice}"));
        diagnostic.clone().word_remedy(|_| None).with_help(help)
    }

    fn advice(&self, name: &str) -> String {
        let others = format!("`--column {name}=…` picks one, and `--var {name}=…` gives a value");
        if !self.has_header() {
            return format!(
                "with no header, the columns are `col1` to `col{}`; {others}",
                self.width
            );
        }
        let layout = match self.lacks_words() {
            true => "if there is no header, pass `--header 0`",
            false => "`--header` and `--delimiter` say how the file is laid out",
        };
        format!(
            "line {} of {} has the columns {}; {others}; {layout}",
            self.header.position.line,
            self.file,
            self.listing()
        )
    }

    /// Lists the headers, each with its name in a formula where that differs.
    fn listing(&self) -> String {
        let describe = |(column, cell): (usize, &str)| {
            let is_its_name = |name: &String| {
                name.starts_with(char::is_alphabetic) && self.headers.named(name) == [column]
            };
            let name = [stem(cell), as_name(cell)].into_iter().find(is_its_name);
            match name.unwrap_or_else(|| format!("col{}", column + 1)) {
                name if name == cell => format!("`{name}`"),
                name => format!("`{}` as `{name}`", shortened(cell)),
            }
        };
        let listed: Vec<String> =
            self.header.cells().enumerate().take(MOST_LISTED).map(describe).collect();
        listed.join(", ") + if self.width > MOST_LISTED { ", …" } else { "" }
    }

    pub(super) fn problem(
        &self,
        row: &Record,
        code: Code,
        message: impl std::fmt::Display,
    ) -> Diagnostic {
        let source = Source::from(&row.text)
            .named(&*self.file)
            .starting_at(row.position.line, self.skipped + row.position.offset);
        Diagnostic::new(code, source, message)
    }
}

pub fn shortened(cell: &str) -> String {
    cell.chars().take(40).collect()
}
