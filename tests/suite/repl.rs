//! The REPL, through a pseudo-terminal.
#![cfg(unix)]

use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

fn start(home: &std::path::Path) -> PtySession {
    let mut command = Command::new(env!("CARGO_BIN_EXE_exprloom"));
    command
        .arg("repl")
        .env("HOME", home)
        .env("XDG_STATE_HOME", home)
        .env("TERM", "xterm")
        .env("NO_COLOR", "1");
    let mut terminal = spawn_command(command, Some(20_000)).unwrap();
    terminal.exp_string("mep> ").unwrap();
    terminal
}

/// Types keys and Enter, and waits for the answer and the next prompt.
fn enter(terminal: &mut PtySession, keys: &str, answer: &str) {
    terminal.send(&format!("{keys}\r")).unwrap();
    terminal.flush().unwrap();
    terminal.exp_string(answer).unwrap();
    terminal.exp_string("> ").unwrap();
}

#[test]
fn a_session_has_variables_definitions_completion_and_history() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = start(home.path());
    enter(&mut terminal, "width = 6 * 7", "42");
    enter(&mut terminal, "half(x) = x / 2", "\n");
    enter(&mut terminal, "hal\t(wid\t)", "21");
    enter(&mut terminal, "2 *", "E0102");
    enter(&mut terminal, "ans + 100", "121");
    enter(&mut terminal, "\u{1B}[A", "221");
    enter(&mut terminal, ":lang tcl", "\n");
    enter(&mut terminal, "$width << 4", "672");
    terminal.send_control('d').unwrap();
    terminal.exp_eof().unwrap();

    enter(&mut start(home.path()), "\u{1B}[A", "$width << 4");
}

#[test]
fn a_second_equals_sign_in_a_notation_gets_a_warning() {
    let warnings = |lines: &str| {
        let arguments = ["repl", "--lang", "asciimath", "--error-format", "short"];
        let run = crate::support::exprloom_in(".".as_ref(), &arguments, lines.as_bytes());
        run.err.matches("W0113").count()
    };
    assert_eq!(warnings("a = 4\nb = 3a = 12\n"), 1);
    assert_eq!(warnings("a = 4\nb = (3a = 12)\nc = 3a\n"), 0);
}
