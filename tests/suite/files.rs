//! Files that cannot be read or written.

use std::fs::{self, File};
use std::process::{Command, Stdio};

use crate::support::exprloom_in;

#[test]
fn what_cannot_be_read_gets_one_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("folder")).unwrap();
    fs::write(
        folder.path().join("binary"),
        b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\0\0\0\xF0\x9F\n\x80\n",
    )
    .unwrap();
    let commands: [&[&str]; 7] = [
        &["eval", "-f"],
        &["render", "-f"],
        &["check"],
        &["run"],
        &["eval", "x", "--csv"],
        &["eval", "1", "--grammar"],
        &["grammar", "diff"],
    ];
    for (command, file) in commands
        .iter()
        .flat_map(|command| ["missing", "folder", "binary"].map(|file| (command, file)))
    {
        let run = exprloom_in(folder.path(), &[command, &[file][..]].concat(), b"");
        assert_eq!(
            (run.status, run.err.trim_end().lines().count()),
            (1, 1),
            "{command:?} {file}: {}",
            run.err
        );
        assert!(run.err.starts_with(&format!("{file}: error[E070")), "{}", run.err);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_gets_one_line() {
    for arguments in [&["eval", "1"][..], &["compile", "1", "-o", "/dev/full"]] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_exprloom"));
        let output =
            command.args(arguments).stdout(File::create("/dev/full").unwrap()).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(
            message.trim_end().ends_with("no space left on device")
                && message.trim_end().lines().count() == 1,
            "{message}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_exprloom"));
    let output = command
        .args(["completions", "bash"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}
