//! `exprloom repl`.

mod completion;
mod state;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::{Code, Language};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::io::console::Console;
use crate::io::files;
use crate::io::lines::Lines;
use crate::io::outcome::{self, Outcome};
use crate::io::remedies::Surface;
use completion::Completion;
use state::State;

/// Calculate interactively, with variables, functions and history
#[derive(Args)]
#[command(
    after_help = "The history is kept in $XDG_STATE_HOME/exprloom/history, by default under \
    ~/.local/state.\n\nExample:\n  exprloom repl --degrees"
)]
pub struct Repl {
    #[command(flatten)]
    flags: state::Flags,
}

impl Repl {
    pub fn run(&self, console: &mut Console) -> Outcome {
        console.surface = Surface::Repl;
        let state = State::new(&self.flags, console)?;
        if io::stdin().is_terminal() { interact(state, console) } else { run_piped(state, console) }
    }
}

fn is_quit(line: &str) -> bool {
    matches!(line.trim(), ":quit" | ":q" | "quit" | "exit")
}

/// Runs the lines of standard input as a script, with no prompts.
fn run_piped(mut state: State<'_>, console: &mut Console) -> Outcome {
    let mut lines = Lines::open(Path::new("-"), None, Language::Mep, files::LONGEST_TEXT)?;
    while let Some(line) = lines.next()?.filter(|line| !is_quit(line.text())) {
        let outcome = state.enter(line.text().trim(), console);
        console.recover(outcome)?;
        console.flush()?;
    }
    Ok(())
}

fn interact(mut state: State<'_>, console: &mut Console) -> Outcome {
    let broken = |error: ReadlineError| outcome::problem("<terminal>", Code::File, error);
    let config =
        Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor: Editor<Completion, FileHistory> =
        Editor::with_config(config).map_err(broken)?;
    let history = history_file();
    console.line("Type a formula, or :help. Ctrl-D leaves.")?;
    // Ignore errors in reading or saving the history, since the REPL works without it.
    history.iter().for_each(|path| _ = editor.load_history(path));
    loop {
        console.flush()?;
        editor.set_helper(Some(Completion(state.words())));
        let outcome = match editor.readline(&format!("{}> ", state.language())) {
            Ok(line) if is_quit(&line) => break,
            Ok(line) => state.enter(line.trim(), console),
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Err(exprloom::Diagnostic::of_io("<repl>", "read", &error).into())
            }
            Err(error) => return Err(broken(error).into()),
        };
        console.recover(outcome)?;
        history.iter().for_each(|path| _ = editor.append_history(path));
    }
    // Errors in an interactive session do not affect the exit status.
    console.errors = 0;
    Ok(())
}

fn history_file() -> Option<PathBuf> {
    let chosen = std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty());
    let folder = chosen
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("exprloom");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
