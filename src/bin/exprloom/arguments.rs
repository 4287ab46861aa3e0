//! Parsing the command line.

use clap::error::{ContextKind, ErrorKind};
use clap::{Command, Parser};
use exprloom::Code;

/// A formula may begin with `-`, so clap would take a misspelt flag for one.
pub fn parse<Cli: Parser>() -> Cli {
    let looks_like_flag = |text: &str| {
        let name = text.strip_prefix("--").and_then(|rest| rest.split('=').next()).unwrap_or("");
        name.len() > 2
            && name.starts_with(char::is_alphabetic)
            && name.bytes().all(|c| c.is_ascii_alphabetic() || c == b'-')
    };
    if let Err(error) = without_hyphen_values(Cli::command()).try_get_matches()
        && error.kind() == ErrorKind::UnknownArgument
        && error.get(ContextKind::InvalidArg).is_some_and(|text| looks_like_flag(&text.to_string()))
    {
        error.exit();
    }
    Cli::parse()
}

fn without_hyphen_values(command: Command) -> Command {
    let command = command.mut_args(|argument| match argument.is_positional() {
        true => argument.allow_hyphen_values(false),
        false => argument,
    });
    command.mut_subcommands(without_hyphen_values)
}

pub fn code(text: &str) -> Result<Code, &'static str> {
    Code::from_name(text).ok_or("there is no such code; `exprloom explain` lists them")
}
