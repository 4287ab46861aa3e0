//! `exprloom grammar parse`.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use exprloom::Source;
use exprloom::workbench::{ParseTree, PestGrammar};
use serde_json::json;

use super::StartFlag;
use crate::console::{Console, Outcome};
use crate::files;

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
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Output {
    Tree,
    Json,
    Dot,
}

impl Parse {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let grammar = PestGrammar::load(files::read_text(&self.grammar)?)?;
        let source = match &self.input {
            Some(text) => Source::from(text).named("<argument>"),
            None => files::read_text(self.file.as_deref().unwrap_or("-".as_ref()))?,
        };
        let rule = self.start.rule_of(&grammar);
        let tree = grammar.parse(rule, source.clone());
        if self.trace {
            let kept: HashSet<_> = tree
                .iter()
                .flat_map(ParseTree::nodes)
                .map(|(rule, _, range)| (rule, range.start))
                .collect();
            for attempt in grammar.attempts(rule, source.text()) {
                let (line, column) = source.line_and_column(attempt.offset);
                let verdict = if kept.contains(&(&*attempt.rule, attempt.offset)) {
                    ", in the tree"
                } else {
                    ""
                };
                let step = format!("{line}:{column} {}{verdict}", attempt.rule);
                if self.to == Output::Tree { console.line(step)? } else { console.aside(step) }
            }
        }
        match self.to {
            Output::Tree => console.print(tree?),
            Output::Json => console.line(to_json(&tree?, source.text())),
            Output::Dot => console.line(tree?.to_dot()),
        }
    }
}

/// Written as it goes, because a JSON value as deep as the tree would recurse.
fn to_json(tree: &ParseTree, text: &str) -> String {
    let (mut json, mut open) = ("[".to_owned(), 0);
    let mut nodes = tree.nodes().peekable();
    while let Some((rule, depth, range)) = nodes.next() {
        if open > depth {
            json += &("]}".repeat(open - depth) + ",");
        }
        json +=
            &format!(r#"{{"rule":{},"start":{},"end":{},"#, json!(rule), range.start, range.end);
        if nodes.peek().is_none_or(|(_, next, _)| *next <= depth) {
            json += &format!(r#""text":{},"#, json!(text[range]));
        }
        json += r#""children":["#;
        open = depth + 1;
    }
    json + &"]}".repeat(open) + "]"
}
