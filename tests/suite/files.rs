//! Files that are saved in other ways, or that cannot be read or written.

use std::fs::{self, File};
use std::process::{Command, Stdio};

use crate::support::{exprloom_in, utf16};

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

#[test]
#[cfg(target_os = "linux")]
fn an_output_keeps_its_links_and_what_the_shell_appends_to() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("first"), "old").unwrap();
    fs::hard_link(path("first"), path("second")).unwrap();
    std::os::unix::fs::symlink("later", path("dangling")).unwrap();
    for (output, other) in [("first", "second"), ("dangling", "later")] {
        assert_eq!(exprloom_in(folder.path(), &["compile", "1", "-o", output], b"").status, 0);
        assert!(exprloom::Image::read(&fs::read(path(other)).unwrap()).is_ok(), "{other}");
    }

    fs::write(path("all.h"), "// kept\n").unwrap();
    let header = File::options().append(true).open(path("all.h")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_exprloom"));
    command
        .args(["compile", "1", "--emit", "c", "-o", "/dev/stdout"])
        .stdout(header)
        .status()
        .unwrap();
    assert!(
        fs::read_to_string(path("all.h"))
            .unwrap()
            .strip_prefix("// kept\n")
            .unwrap()
            .contains("0x")
    );
}

#[test]
fn sheets_and_documents_read_the_same_however_they_are_saved() {
    let sheet = "input t = 20 in -40..85 step 0.5 # in °C\ntable f(x) = 0: 0, 40: 8\nstate s = 0\n\
        next s = s + y\noutput y = f(t) * 2\n + 1 + s # in µV\nexample t = 10 gives y = 5 within 0.1\n";
    let savings: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{FEFF}{text}").into(),
        utf16,
        |text| utf16(text).chunks(2).flat_map(|unit| [unit[1], unit[0]]).collect(),
        |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.into(),
    ];
    let folder = tempfile::tempdir().unwrap();
    let document = format!("```sheet \n{sheet}```\n\nIt is `$= y + 1$`.\n");
    for (name, text) in [("a.sheet", sheet), ("a.md", &document)] {
        let read = |bytes: Vec<u8>| {
            fs::write(folder.path().join(name), bytes).unwrap();
            [&["check"][..], &["eval", "-f"], &["render", "--to", "latex", "-f"]].map(|command| {
                let run = exprloom_in(folder.path(), &[command, &[name]].concat(), b"");
                assert_eq!(run.err, "");
                run.out.replace(['~', '\u{A0}', '\t'], " ")
            })
        };
        let expected = read(text.into());
        assert_eq!(expected[1], "y = 9\n");
        for (save, blank) in
            savings.iter().flat_map(|save| [" ", "\t", "\u{A0}"].map(|blank| (save, blank)))
        {
            assert_eq!(read(save(&text.replace(' ', blank))), expected, "{name}, {blank:?}");
        }
    }
}
