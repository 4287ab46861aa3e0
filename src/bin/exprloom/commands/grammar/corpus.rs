//! `exprloom grammar test` and its corpus files, whose format docs/grammars.md describes.

use std::ops::Range;
use std::path::PathBuf;

use clap::Args;
use exprloom::workbench::PestGrammar;
use exprloom::{Code, Diagnostic, Label, Source};

use super::watch::WatchFlag;
use super::{StartFlag, trees};
use crate::io::console::{Console, count};
use crate::io::files;
use crate::io::grammar_file::GrammarFile;
use crate::io::outcome::{self, Outcome};

/// Check a pest grammar against a corpus of inputs and their trees
#[derive(Args)]
#[command(
    after_help = "A case is a line `=== title`, the input, a line `---`, and then the tree or `error`.\n\n\
    Example:\n  exprloom grammar test my.pest cases.txt --update"
)]
pub struct Test {
    /// A .pest file
    grammar: PathBuf,
    /// The file of cases
    corpus: PathBuf,
    /// Write what the grammar gives into the corpus
    #[arg(long)]
    update: bool,
    #[command(flatten)]
    start: StartFlag,
    #[command(flatten)]
    watch: WatchFlag,
}

/// The parts of a test case, as byte ranges in the corpus file.
struct Case {
    title: Range<usize>,
    input: Range<usize>,
    /// The expected result, or `None` if the case has no `---` line yet.
    expected: Option<Range<usize>>,
}

fn cases(text: &str) -> Vec<Case> {
    let (mut cases, mut end) = (Vec::<Case>::new(), 0);
    for line in text.split_inclusive('\n') {
        let start = end;
        end += line.len();
        match cases.last_mut() {
            _ if line.starts_with("=== ") => cases.push(Case {
                title: start + 4..start + line.trim_end().len().max(4),
                input: end..end,
                expected: None,
            }),
            Some(Case { expected: Some(expected), .. }) if !line.trim().is_empty() => {
                expected.end = end
            }
            Some(Case { expected: expected @ None, .. }) if line.trim_end() == "---" => {
                *expected = Some(end..end)
            }
            Some(Case { input, expected: None, .. }) => input.end = end,
            _ => {}
        }
    }
    cases
}

impl Test {
    pub fn run(&self, console: &mut Console) -> Outcome {
        self.watch.run(&[&self.grammar, &self.corpus], console, |console| self.test(console))
    }

    fn test(&self, console: &mut Console) -> Outcome {
        let grammar = PestGrammar::load(GrammarFile::read(&self.grammar)?.0)?;
        let (saved, reader) = files::read_in(&self.corpus, Default::default())?;
        let corpus = files::with_line_feeds(&saved);
        let (text, cases) = (corpus.text(), cases(corpus.text()));
        if cases.is_empty() {
            let problem =
                outcome::problem(corpus.name(), Code::FailedCase, "there is no case in this file");
            return Err(problem.with_help("a case starts with a line such as `=== powers`").into());
        }
        let line_end =
            ["\r\n", "\n", "\r"].into_iter().find(|end| saved.text().contains(end)).unwrap_or("\n");
        let (mut edits, mut failures) = (Vec::new(), Vec::new());
        for case in &cases {
            let input = text[case.input.clone()].trim_end_matches(['\r', '\n']);
            let expected = case.expected.clone().map_or("", |range| &text[range]);
            let found = self.outcome(&grammar, &input.replace("\r\n", "\n"), expected)?;
            if expected.lines().map(str::trim_end).eq(found.lines())
                || (expected.trim() == "error" && found.starts_with("error at "))
            {
                continue;
            }
            failures.push(failure(&corpus, case, &found));
            let input_end = case.input.start + input.len();
            let (range, replacement) = match case.expected.clone() {
                Some(range) if text[..range.start].ends_with('\n') => (range, found),
                Some(range) => (range, format!("\n{found}")),
                None => (input_end..input_end, format!("\n---\n{}", found.trim_end())),
            };
            edits.push((range, replacement.replace('\n', line_end)));
        }
        let total = count(cases.len(), "case");
        if !self.update {
            console.report(&failures);
            return console
                .line(format_args!("{} of {total} passed", cases.len() - failures.len()));
        }
        if !edits.is_empty() {
            let mut updated = saved.text().to_owned();
            edits
                .iter()
                .rev()
                .for_each(|(range, replacement)| updated.replace_range(range.clone(), replacement));
            files::replace_text(&self.corpus, reader, saved.text(), &updated)?;
        }
        console.line(format_args!("updated {} of {total}", edits.len()))
    }

    /// Returns the parse tree as text, or the position of the syntax error. A problem in the
    /// grammar itself is returned as an error, since no case can expect it.
    ///
    /// A syntax error has two positions, and a case may expect either: the furthest that the parser
    /// reached, and the start of the rule that failed.
    fn outcome(&self, grammar: &PestGrammar, input: &str, expected: &str) -> Outcome<String> {
        match grammar.parse(self.start.rule_of(grammar), Source::from(input).named("<case>")) {
            Ok(tree) => Ok(trees::to_indented(&tree)),
            Err(error) if error.code() == Code::UnexpectedToken => {
                let position = |label: &Label| {
                    let (line, column) =
                        error.first().source().line_and_column(label.range().start);
                    format!("error at {line}:{column}\n")
                };
                let labels = error.first().labels();
                Ok(labels
                    .iter()
                    .map(position)
                    .find(|position| position.trim() == expected.trim())
                    .unwrap_or_else(|| position(&labels[0])))
            }
            Err(error) => Err(error.into()),
        }
    }
}

/// Builds the diagnostic for a failed case, with a label on the first expected line that differs.
fn failure(corpus: &Source, case: &Case, found: &str) -> Diagnostic {
    let text = corpus.text();
    let (mut found, expected) = (found.lines(), case.expected.clone().unwrap_or_default());
    let (mut at, mut wrong) = (expected.start, None);
    for line in text[expected].split_inclusive('\n') {
        let given = found.next();
        if given != Some(line.trim_end()) {
            wrong = Some((at..at + line.trim_end().len(), given));
            break;
        }
        at += line.len();
    }
    let (range, label) = match wrong {
        Some((range, Some(given))) => (
            range,
            format!(
                "the grammar gives `{}` here, at depth {}",
                given.trim(),
                (given.len() - given.trim_start().len()) / 2
            ),
        ),
        Some((range, None)) => (range, "the tree ends before this".to_owned()),
        None if case.expected.is_none() => {
            (case.title.clone(), "has no expected result yet".to_owned())
        }
        None => (
            case.title.clone(),
            format!("the grammar goes on with `{}`", found.next().unwrap_or_default().trim()),
        ),
    };
    Diagnostic::new(
        Code::FailedCase,
        corpus.clone(),
        format!("the case `{}` fails", &text[case.title.clone()]),
    )
    .with_label(range, label)
    .with_help("if the grammar is right, pass `--update`")
}
