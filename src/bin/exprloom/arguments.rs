//! Parsing the command line.

use std::env;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{ArgMatches, Command, Parser};
use exprloom::Code;

/// Parses the command line, or exits with a usage error.
///
/// A formula may begin with `-`, so clap would accept a misspelled flag as the formula. A first,
/// stricter pass catches such flags.
pub fn parse<Cli: Parser>() -> (Cli, ArgMatches) {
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
    let parsed = Cli::command().try_get_matches();
    let parsed = parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    parsed.unwrap_or_else(|mut error| {
        if let Some(tip) = tip(&error, &Cli::command()) {
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    })
}

/// Suggests a fix for a common usage error, such as a formula with no subcommand before it, or
/// `x=2` with no `--var` before it.
fn tip(error: &clap::Error, cli: &Command) -> Option<String> {
    let words = Vec::from_iter(env::args_os().skip(1).filter_map(|word| word.into_string().ok()));
    let invalid = error.get(ContextKind::InvalidArg).or(error.get(ContextKind::InvalidSubcommand));
    let invalid = invalid?.to_string();
    let Some(command) = words.iter().find_map(|word| cli.find_subcommand(word)) else {
        // For `-2+3`, clap reports only the `-2` that it parsed as a flag, so find the whole
        // argument.
        let typed = words.iter().find(|word| word.starts_with(&invalid))?;
        let is_word = typed.chars().all(|c| c.is_alphabetic() || c == '-');
        return (!is_word && !typed.starts_with("--"))
            .then(|| format!("to calculate it, write `exprloom eval {}`", for_shell(typed)));
    };
    let has = |id: &str| command.get_arguments().any(|argument| argument.get_id() == id);
    let is_surplus = error.kind() == ErrorKind::UnknownArgument;
    let conflicts =
        error.kind() == ErrorKind::ArgumentConflict && error.to_string().contains("[FORMULA]");
    let without_flag =
        words.windows(2).filter(|pair| !pair[0].starts_with('-')).map(|pair| &pair[1]);
    let mut values = is_surplus.then_some(&invalid).into_iter().chain(without_flag);
    let is_plain = |text: &&String| is_assignment(text) && !text.contains(' ');
    match values.find(is_plain).filter(|_| is_surplus || conflicts) {
        Some(range) if range.contains("..") && command.get_name() == "analyze" => {
            Some(format!("to give a variable a range, write `--range {}`", for_shell(range)))
        }
        Some(value) if has("given") && (conflicts || !invalid.starts_with('-')) => {
            Some(format!("to give a variable a value, write `--var {}`", for_shell(value)))
        }
        _ => (is_surplus && has("formula") && !invalid.starts_with("--"))
            .then(|| "a formula is one argument, so put it in quotes, as in '1 + 2'".to_owned()),
    }
}

/// Returns true if the text starts with a name and a single `=`, as `x=2` does.
pub fn is_assignment(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '.'));
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && rest.trim_start().strip_prefix('=').is_some_and(|value| !value.starts_with('='))
}

fn for_shell(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "=._-/".contains(c));
    let printable: String = word.chars().filter(|c| !c.is_control()).collect();
    if is_plain { printable } else { format!("'{}'", printable.replace('\'', r"'\''")) }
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
