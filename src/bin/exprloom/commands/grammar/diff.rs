//! `exprloom grammar diff`.

use std::path::PathBuf;

use clap::Args;
use exprloom::workbench::{self, Engine};
use exprloom::{Formula, Language, Options};

use super::samples::samples;
use crate::flags::encoding::EncodingFlag;
use crate::flags::language::language_parser;
use crate::io::console::{Console, count};
use crate::io::files;
use crate::io::grammar_file::GrammarFile;
use crate::io::lines::Lines;
use crate::io::outcome::Outcome;

/// List formulas that an edited grammar and the built-in one read differently
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom grammar diff my.pest --lang mep -f rates.mep")]
pub struct Diff {
    /// A .pest grammar, or a .toml operator table
    grammar: PathBuf,
    /// The language that it is a copy of [default: the one that it names, else mep]
    #[arg(short, long, value_name = "LANG", value_parser = language_parser())]
    lang: Option<Language>,
    /// Compare the formulas of this file, and not generated ones
    #[arg(short, long)]
    file: Option<PathBuf>,
    /// Show at most this many [default: all of a file, and 10 generated ones]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    encoding: EncodingFlag,
}

impl Diff {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let grammar = GrammarFile::read(&self.grammar)?;
        let built_in = Options::new(self.lang.or(grammar.language()).unwrap_or(Language::Mep));
        // Use pest for both grammars. The engines recover from errors differently, which would show
        // as a difference that the edit did not cause.
        let built_in = built_in.engine(Engine::Pest);
        let edited = grammar.apply(built_in.clone())?;
        let limit = self.limit.unwrap_or(if self.file.is_some() { usize::MAX } else { 10 });
        let (mut compared, mut different) = (0, 0);
        let mut compare = |text: &str| {
            compared += 1;
            let [before, after] = [&built_in, &edited]
                .map(|options| Some(workbench::reading(&Formula::parse(options, text).ok()?)));
            if before == after {
                return Ok(());
            }
            different += 1;
            let [text, before, after] = [Some(text.to_owned()), before, after].map(|reading| {
                reading.map_or("an error".to_owned(), |text| {
                    text.replace(char::is_control, "\u{FFFD}")
                })
            });
            if different <= limit {
                console.line(format_args!("{text}\n  built-in: {before}\n  edited:   {after}"))
            } else {
                Ok(())
            }
        };
        match &self.file {
            Some(path) => {
                let mut lines = Lines::open(
                    path,
                    self.encoding.named,
                    built_in.language(),
                    files::LONGEST_TEXT,
                )?;
                while let Some(source) = lines.next()? {
                    compare(source.text())?;
                }
            }
            None => {
                samples(&built_in, grammar.0.text()).iter().try_for_each(|text| compare(text))?
            }
        }
        console.line(format_args!("{different} of {} read differently", count(compared, "formula")))
    }
}
