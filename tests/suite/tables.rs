//! `--csv`.

use std::fs;

use crate::support::{Run, exprloom_in, utf16};

fn on(table: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("log.csv"), table).unwrap();
    exprloom_in(
        folder.path(),
        &[&["eval", "--csv", "log.csv", "--error-format", "short"], arguments].concat(),
        b"",
    )
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = "Flow Rate,T\n1.5,2\n1200.25,-3\n";
    let saved: [Vec<u8>; 12] = [
        clean.into(),
        format!("\u{FEFF}{clean}").into(),
        utf16(&clean.replace(',', "\t")),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        "Flow Rate,T\n\n1.5,2\n,\n1200.25,-3\n,\n".into(),
        "FLOW RATE;t\n1,5;2\n1.200,25;-3".into(),
        "\"Flow Rate\",\"T\"\n\"1.5\",\"2\"\n\"1,200.25\",\"-3\"\n".into(),
        format!("Pump 4\n\n{clean}").into(),
        "sep=;\nFlow Rate;T\n1.5;2\n1200.25;-3\n".into(),
        "Flow\u{A0}Rate,T\n\u{A0}1.5 ,2\n1\u{A0}200.25,−3\n".into(),
        b"Flow Rate,T,\xB0C\n1.5,2,0\n1200.25,-3,0\n".into(),
    ];
    for table in saved {
        let run = on(&table, &["flow_rate * t"]);
        assert_eq!(
            (run.status, &*run.out),
            (0, "3\n-3600.75\n"),
            "{:?}: {}",
            String::from_utf8_lossy(&table),
            run.err
        );
    }
}

#[test]
fn a_bad_row_gets_an_empty_result_and_the_others_go_on() {
    let run = on("a,b\n1,2\n1,x\n,2\n1,0\n8,2\n", &["a / b"]);
    assert_eq!((run.status, &*run.out), (1, "0.5\n\n\n\n4\n"));
    for place in ["row 3, column 2", "row 4, column 1", "row 5"] {
        assert!(run.err.contains(place), "{}", run.err);
    }
}

#[test]
fn an_ambiguous_number_is_not_guessed() {
    let table = "a\tb\n1,250\t2\n";
    assert!(on(table, &["a + b"]).err.contains("E0704"));
    assert_eq!(on(table, &["a + b", "--decimal", ","]).out, "3.25\n");
    assert_eq!(on(table, &["a + b", "--decimal", "."]).out, "1252\n");
}

#[test]
fn appending_keeps_the_cells_and_the_dialect() {
    let run = on("a;\"Note; long\"\r\n1,5;\"say \"\"hi\"\"\"\r\n", &["a * 3", "--append", "b"]);
    assert_eq!(run.out, "a;\"Note; long\";b\r\n1,5;\"say \"\"hi\"\"\";4,5\r\n");
}

#[test]
fn appending_writes_nothing_that_a_spreadsheet_would_run() {
    let run = on("a\n1\n-1\n", &["-l", "tcl", "$a > 0 ? {=1+1} : $a", "--append", "@b"]);
    assert_eq!(run.out, "a,'@b\n1,'=1+1\n-1,-1\n");
}
