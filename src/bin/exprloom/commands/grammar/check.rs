//! `exprloom grammar check`.

use std::path::PathBuf;

use clap::Args;
use exprloom::{Language, Options, workbench};

use crate::flags::language::language_parser;
use crate::io::console::{Console, count};
use crate::io::grammar_file::GrammarFile;
use crate::io::outcome::Outcome;

/// Find unused rules, alternatives that never match, signs with no meaning, and exponential time
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom grammar check my.pest --deny-warnings")]
pub struct Check {
    /// .pest grammars, or .toml operator tables
    #[arg(required = true, value_name = "FILE")]
    grammars: Vec<PathBuf>,
    /// The language that they are for [default: the one that each names]
    #[arg(short, long, value_name = "LANG", value_parser = language_parser())]
    lang: Option<Language>,
}

impl Check {
    pub fn run(&self, console: &mut Console) -> Outcome {
        for path in &self.grammars {
            let Some(grammar) = console.recover(GrammarFile::read(path))? else { continue };
            match self.lang.or(grammar.language()).filter(|language| language.has_operator_table())
            {
                Some(language) => {
                    _ = console
                        .recover(grammar.apply(Options::new(language)).map_err(Into::into))?
                }
                None => console.report(&workbench::check(grammar.0, self.lang)),
            }
        }
        let [files, errors, warnings] = [
            (self.grammars.len(), "grammar"),
            (console.errors, "error"),
            (console.warnings, "warning"),
        ]
        .map(|(number, noun)| count(number, noun));
        console.line(format_args!("checked {files}: {errors}, {warnings}"))
    }
}
