//! Reads `grammars/asciimath-symbols.tsv`, the one table of symbols.

/// One line of the table.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub role: &'static str,
    pub glyph: &'static str,
    /// The space-separated spellings in AsciiMath, and those in the asciimath2ml dialect.
    spellings: [&'static str; 2],
    pub latex: &'static str,
}

impl Row {
    pub(crate) fn spellings(&self, dialect: bool) -> impl Iterator<Item = String> + use<> {
        let spellings = self.spellings[usize::from(dialect)].split_ascii_whitespace();
        spellings.map(|spelling| spelling.replace('␣', " "))
    }

    /// Returns the spellings, and also a non-ASCII glyph, which can be typed as itself. The glyph of
    /// a command such as `hat` only decorates an argument, so it is not a spelling.
    pub(crate) fn spellings_and_glyph(&self, dialect: bool) -> Vec<String> {
        let mut spellings = Vec::from_iter(self.spellings(dialect));
        let decorates = self.role == "enclose"
            || self.role.starts_with("over-")
            || self.role.starts_with("under-");
        if !decorates && !self.glyph.is_ascii() && !spellings.is_empty() {
            spellings.push(self.glyph.to_owned());
        }
        spellings
    }
}

pub(crate) fn rows() -> impl Iterator<Item = Row> {
    let lines = include_str!("../../grammars/asciimath-symbols.tsv").lines();
    lines.filter(|line| !line.is_empty() && !line.starts_with('#')).map(|line| {
        let mut columns = line.split('\t');
        let [role, glyph, official, dialect, latex] =
            std::array::from_fn(|_| columns.next().unwrap_or(""));
        Row { role, glyph, spellings: [official, dialect], latex }
    })
}
