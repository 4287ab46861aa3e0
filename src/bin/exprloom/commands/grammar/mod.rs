//! `exprloom grammar`.

mod check;
mod corpus;
mod diff;
mod parse;
mod samples;
mod trees;
mod watch;

use clap::{Args, Subcommand};
use exprloom::workbench::{self, PestGrammar};
use exprloom::{Code, Language, Options};

use crate::flags::language::language_parser;
use crate::io::console::Console;
use crate::io::outcome::{self, Outcome};

/// Print, check, try, test and compare grammars
#[derive(Args)]
#[command(
    after_help = "Example:\n  exprloom grammar show mep > my.pest\n  exprloom eval --grammar my.pest '2^3^2'"
)]
pub struct Grammar {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print a language's grammar, to edit: pest, or for emexpr and cexpr the operator table as TOML; tcl has none
    #[command(after_help = "Example:\n  exprloom grammar show emexpr > operators.toml")]
    Show {
        #[arg(value_name = "LANG", value_parser = language_parser())]
        language: Language,
    },
    Check(check::Check),
    Parse(parse::Parse),
    Test(corpus::Test),
    Diff(diff::Diff),
}

impl Grammar {
    pub fn run(&self, console: &mut Console) -> Outcome {
        match &self.command {
            Command::Show { language } => {
                let message =
                    "only lalrpop parses this language, so it has no grammar to load at run time";
                let text = workbench::grammar_text(&Options::new(*language));
                console.print(
                    text.ok_or_else(|| {
                        outcome::problem(language.name(), Code::BadGrammar, message)
                    })?,
                )
            }
            Command::Check(command) => command.run(console),
            Command::Parse(command) => command.run(console),
            Command::Test(command) => command.run(console),
            Command::Diff(command) => command.run(console),
        }
    }
}

#[derive(Args)]
struct StartFlag {
    /// The rule to start with [default: `formula`, or else the first]
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
}

impl StartFlag {
    fn rule_of<'a>(&'a self, grammar: &'a PestGrammar) -> &'a str {
        let usual = || grammar.rules().find(|rule| *rule == "formula");
        let first = || grammar.rules().find(|rule| !matches!(*rule, "WHITESPACE" | "COMMENT"));
        self.rule.as_deref().or_else(usual).or_else(first).unwrap_or("formula")
    }
}
