//! `exprloom grammar parse`.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use exprloom::workbench::{Attempt, ParseTree, PestGrammar};
use exprloom::{Code, Diagnostic, Source};

use super::watch::WatchFlag;
use super::{StartFlag, trees};
use crate::flags::input::{ARGUMENT, as_sheet};
use crate::io::console::Console;
use crate::io::files;
use crate::io::grammar_file::GrammarFile;
use crate::io::outcome::{Outcome, Stop};

/// Show the tree that any pest grammar finds in a text
#[derive(Args)]
#[command(
    after_help = "Example:\n  exprloom grammar parse my.pest '1 + 2*3' --to dot | dot -Tsvg > tree.svg"
)]
pub struct Parse {
    /// A .pest file
    grammar: PathBuf,
    /// The text. Without it, all of FILE or of standard input
    #[arg(allow_hyphen_values = true, conflicts_with = "file")]
    input: Option<String>,
    /// Read the text from a file, whole
    #[arg(short, long)]
    file: Option<PathBuf>,
    #[command(flatten)]
    start: StartFlag,
    /// How to print the tree
    #[arg(long, value_enum, default_value = "tree", value_name = "OUTPUT")]
    to: Output,
    /// First list each rule that is tried, and where; with json or dot, on standard error
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    watch: WatchFlag,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Output {
    Tree,
    Json,
    Dot,
}

impl Parse {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let text = self.text_file();
        let files = Vec::from_iter([&*self.grammar].into_iter().chain(text));
        self.watch.run(&files, console, |console| self.parse(console))
    }

    /// Returns the file to parse, or `None` if the argument is the text itself.
    fn text_file(&self) -> Option<&Path> {
        match &self.input {
            Some(argument) => as_sheet(argument),
            None => Some(self.file.as_deref().unwrap_or("-".as_ref())),
        }
    }

    fn parse(&self, console: &mut Console) -> Outcome {
        let grammar = PestGrammar::load(GrammarFile::read(&self.grammar)?.0)?;
        let source = match self.text_file() {
            Some(path) => files::read_text(path)?,
            None => Source::from(self.input.as_deref().unwrap_or_default()).named(ARGUMENT),
        };
        let rule = self.start.rule_of(&grammar);
        let (tree, attempts) = match self.trace {
            true => grammar.parse_traced(rule, source.clone()),
            false => (grammar.parse(rule, source.clone()), Vec::new()),
        };
        let nodes = tree.iter().filter(|_| self.trace).flat_map(ParseTree::nodes);
        let kept: HashSet<_> = nodes.map(|node| (node.rule(), node.range().start)).collect();
        let mut positions = HashMap::new();
        for Attempt { rule, offset, .. } in attempts {
            let (line, column) =
                *positions.entry(offset).or_insert_with(|| source.line_and_column(offset));
            let verdict = if kept.contains(&(&*rule, offset)) { ", in the tree" } else { "" };
            let step = format!("{line}:{column} {rule}{verdict}");
            if self.to == Output::Tree { console.line(step)? } else { console.aside(step) }
        }
        let began = format!("parsing began with the rule `{rule}`, and `--rule` names another");
        let tree = tree.map_err(|error| match (error.first(), error.first().help()) {
            (first, _) if first.code() != Code::UnexpectedToken => Stop::from(error),
            (first, help) => first
                .clone()
                .with_help(help.map_or(began.clone(), |help| format!("{help}; {began}")))
                .into(),
        })?;
        let end = source.text().trim_end().len();
        if tree.length() < end {
            let warning = Diagnostic::new(
                Code::IgnoredText,
                source,
                "the grammar stops reading before the end",
            );
            console.warn(&[warning
                .with_label(tree.length()..end, "not read")
                .with_help(format!("{began}; to read all, end it with `EOI`"))])?;
        }
        match self.to {
            Output::Tree => console.print(tree),
            Output::Json => console.line(trees::to_json(&tree)),
            Output::Dot => console.line(trees::to_dot(&tree)),
        }
    }
}
