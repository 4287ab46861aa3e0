//! `exprloom check`, and formula files however they were saved.

use std::fs;

use crate::support::{exprloom_in, utf16};

#[test]
fn sums_up_and_fails_on_errors() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.mep"), "# a comment\nx + 1\n-2^2\n").unwrap();
    fs::write(folder.path().join("b.tcl"), "$x +\n").unwrap();
    let check =
        |arguments: &[&str]| exprloom_in(folder.path(), &[&["check"], arguments].concat(), b"");
    assert_eq!(check(&["a.mep"]).status, 0);
    assert_eq!(check(&["a.mep", "--deny-warnings"]).status, 1);
    let run = check(&["a.mep", "b.tcl"]);
    assert_eq!(run.status, 1);
    assert!(run.out.contains("1 error") && run.out.contains("1 warning"), "{}", run.out);
}

#[test]
fn fixing_keeps_the_encoding_and_the_line_ends() {
    let (before, after) = ("# größe\r\n-2^2\r\nsine(1)\r\n", "# größe\r\n(-2)^2\r\nsine(1)\r\n");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        utf16,
        |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    for encode in encodings {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.mep");
        fs::write(&file, encode(before)).unwrap();
        assert_eq!(exprloom_in(folder.path(), &["check", "--fix", "a.mep"], b"").status, 1);
        assert_eq!(fs::read(&file).unwrap(), encode(after));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
