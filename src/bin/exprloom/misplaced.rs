//! Explains arguments that clap accepts but that were meant as something else, such as a file name
//! in place of a formula.

use std::path::Path;

use clap::ArgMatches;
use exprloom::{Code, Diagnostic, Severity, Source};

use crate::arguments::is_assignment;
use crate::flags::input::{ARGUMENT, as_sheet};
use crate::flags::sheet::form_by_name;
use crate::io::console::Console;
use crate::io::outcome::{Outcome, Stop};

/// Runs a command. If it fails on a misplaced argument, an explanation replaces that argument's
/// errors.
pub fn explaining(
    matches: &ArgMatches,
    console: &mut Console,
    run: impl FnOnce(&mut Console) -> Outcome,
) -> Outcome {
    let Some((_, matches)) = matches.subcommand() else { return run(console) };
    let formula = matches.try_get_one::<String>("formula").ok().flatten();
    let warning = formula.and_then(|formula| missing_file_warning(formula));
    if console.denies_warnings() {
        console.warn(warning.as_slice())?;
    }
    let outcome = run(console);
    let (mut errors, usage) = match outcome {
        Err(Stop::Failed(errors)) => (errors, None),
        Err(Stop::Usage(usage)) if warning.is_some() => (Vec::new(), Some(usage)),
        Ok(()) if console.errors > 0 => (Vec::new(), None),
        _ => return outcome.and_then(|()| console.warn(warning.as_slice())),
    };
    let formula_failed = usage.is_some()
        || console.errors > 0
        || errors.iter().any(|error| error.source().name() == ARGUMENT);
    let file = formula.filter(|_| formula_failed).and_then(|formula| file_error(formula));
    if file.is_none() {
        console.report(warning.as_slice());
    }
    let values = matches.try_get_many::<(String, String)>("given").ok().flatten();
    let joined = values.into_iter().flatten().filter_map(|(name, text)| joined_values(name, text));
    for explanation in file.into_iter().chain(joined) {
        errors.retain(|error| error.source().name() != explanation.source().name());
        errors.push(explanation.with_severity(Severity::Error));
    }
    Err(Stop::Failed(errors))
}

fn about_argument(code: Code, argument: &str, message: String, label: &str) -> Diagnostic {
    Diagnostic::new(code, Source::from(argument).named(ARGUMENT), message)
        .with_label(0..argument.len(), label)
}

fn is_missing_sheet(argument: &str) -> bool {
    let is_path = argument.chars().all(|c| c.is_alphanumeric() || "_-./\\~: ".contains(c));
    is_path && form_by_name(Path::new(argument)).is_some() && as_sheet(argument).is_none()
}

const CHECK_THE_NAME: &str = "check the file's name, and the folder that you are in";

fn missing_file_warning(argument: &str) -> Option<Diagnostic> {
    is_missing_sheet(argument).then(|| {
        let message = format!("there is no file `{argument}`, so this is read as a formula");
        about_argument(Code::MissingFile, argument, message, "looks like a file's name")
            .with_help(format!("{CHECK_THE_NAME}; for a formula, put it in brackets"))
    })
}

/// Returns a clearer error for a failed formula that is really a file name.
fn file_error(argument: &str) -> Option<Diagnostic> {
    let path = Path::new(argument);
    if is_missing_sheet(argument) {
        let message = format!("there is no file `{argument}`");
        let error = about_argument(Code::File, argument, message, "not a valid formula either");
        return Some(error.with_help(CHECK_THE_NAME));
    }
    let has_extension = path
        .extension()
        .is_some_and(|extension| extension.to_string_lossy().starts_with(char::is_alphabetic));
    (has_extension && path.is_file() && as_sheet(argument).is_none()).then(|| {
        let message = format!("`{argument}` is a file, but is read as a formula here");
        about_argument(Code::BadInput, argument, message, "not a .sheet or a .md file")
            .with_help("pass a file of formulas with `-f`, and a table with `--csv`")
    })
}

/// Returns an error if one `--var` holds several assignments, as in `--var x=2,y=3`.
fn joined_values(name: &str, text: &str) -> Option<Diagnostic> {
    let separators = [',', ';', ' '];
    let starts = text.match_indices(separators).map(|(at, _)| at + 1);
    let mut cuts = Vec::from_iter(starts.filter(|&start| is_assignment(&text[start..])));
    let second = *cuts.first()?;
    cuts.insert(0, 0);
    cuts.push(text.len());
    let parts = cuts.windows(2).map(|cut| text[cut[0]..cut[1]].trim_matches(separators));
    let flags = Vec::from_iter(parts.filter(|part| !part.is_empty())).join(" --var ");
    let source = Source::from(text).named(format!("<--var {name}>"));
    Some(
        Diagnostic::new(Code::BadInput, source, "`--var` gives one variable its value")
            .with_label(second..text.len(), "another variable")
            .with_help(format!("write `--var {name}={flags}`")),
    )
}
