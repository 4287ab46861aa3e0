//! The command on a table of two million rows, beside mawk. Each writes its results to a file.

use std::fmt::Write;
use std::fs::{self, File};
use std::process::Command;
use std::time::Instant;

use crate::evaluate::agree;
use crate::timing::Scores;

const ROWS: usize = 2_000_000;

pub fn scores() -> Scores {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/target");
    let (table, results) = (format!("{folder}/rows.csv"), format!("{folder}/results.txt"));
    let mut text = "time,a,b,c\n".to_owned();
    for row in 0..ROWS {
        let (a, b) = ((row * 7919 % 100_003) as f64 / 1e3, (row * 104_729 % 9973) as f64 / 1e2);
        writeln!(text, "{row},{a:.3},{:.2},{}", b - 20.0, row * 31 % 4096).unwrap();
    }
    fs::write(&table, text).unwrap();

    // The time, and the sum of the results.
    let run = |program: &str, arguments: &[&str]| {
        let (output, start) = (File::create(&results).unwrap(), Instant::now());
        let status = Command::new(program).args(arguments).arg(&table).stdout(output).status();
        assert!(status.expect(program).success());
        let (time, lines) = (start.elapsed(), fs::read_to_string(&results).unwrap());
        (time.as_secs_f64() * 1e9, lines.lines().map(|line| line.parse::<f64>().unwrap()).sum())
    };
    let command = std::env::var("EXPRLOOM").unwrap_or("exprloom".to_owned());
    let ours = run(&command, &["eval", "a*b+c/3", "--csv"]);
    let theirs = run("mawk", &["-F,", r#"NR > 1 { printf "%.17g\n", $2*$3+$4/3 }"#]);
    assert!(agree(ours.1, theirs.1));
    Scores(vec![("exprloom", ours.0), ("mawk", theirs.0)]).each_of(ROWS)
}
