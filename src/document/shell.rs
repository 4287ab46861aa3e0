//! Warns about a code span that starts and ends with `$` by chance, such as `$HOME/$USER$`.

use crate::diagnostic::{Code, Diagnostic, Source};

/// Variables and commands of the shell and of Make, and the keywords that version control expands.
const NAMES: &[&str] = &[
    "AR", "CC", "CPP", "CXX", "HOME", "IFS", "LANG", "LD", "MAKE", "PATH", "PS1", "PWD", "TERM",
    "USER", "Author", "Date", "Format", "Header", "Id", "Rev", "Revision", "basename", "cat",
    "date", "dirname", "git", "hostname", "ls", "nproc", "pwd", "shell", "uname", "which",
    "whoami", "wildcard",
];

/// Returns a warning if `formula`, the text between the dollar signs, looks like shell code.
pub(super) fn warning(formula: &Source) -> Option<Diagnostic> {
    looks_like_shell(formula.text()).then(|| {
        let message = "this looks like shell, but it stands between dollars, and so is typeset";
        Diagnostic::new(Code::SurprisingReading, formula.clone(), message)
            .with_label(0..formula.text().len(), "drawn as a formula")
            .with_help("to keep it as code, put a space between the last `$` and the backtick")
    })
}

fn looks_like_shell(text: &str) -> bool {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let has_own_dollar = text.split('"').step_by(2).any(|unquoted| {
        let mut variables = unquoted.split('$').skip(1);
        variables.any(|rest| rest.starts_with(|c: char| c.is_alphabetic() || "({_".contains(c)))
    });
    let bracketed = text.strip_prefix(['(', '{']);
    let inside = bracketed.unwrap_or(text);
    let (name, rest) = inside.split_at(inside.find(|c| !is_word(c)).unwrap_or(inside.len()));
    // Check what follows the name, because `AR = 8` and `Id(x)` are mathematics.
    let ends_as_variable = match bracketed {
        Some(_) => rest.starts_with([')', '}', ' ', ':']) && !rest.contains(['=', '^']),
        None => {
            name.len() + rest.len() > 2 && (rest.is_empty() || rest.starts_with(['/', ':', '$']))
        }
    };
    let is_known = NAMES.contains(&name) || is_in_capitals(name, bracketed.is_some());
    has_own_dollar || text == "Id" || (ends_as_variable && is_known)
}

/// Returns true for a name like `CFLAGS` or `OUT_DIR`, but not for the polygon `ABCDE`, or `V_DD`.
fn is_in_capitals(name: &str, is_bracketed: bool) -> bool {
    let first_word = name.split('_').next().unwrap_or_default().as_bytes();
    let is_alphabetical = first_word.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    name.len() >= if is_bracketed { 3 } else { 5 }
        && name.starts_with(|c: char| c.is_ascii_uppercase())
        && !name.contains(|c: char| c.is_ascii_lowercase())
        && !name.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with('_')
        && !is_alphabetical
}
