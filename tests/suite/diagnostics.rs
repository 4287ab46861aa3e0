//! What a user reads about the bad formulas in `bad/`, and what every format makes of odd text.

mod fixes;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Run, exprloom, exprloom_in};

fn files() -> Vec<PathBuf> {
    fs::read_dir("tests/suite/bad").unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn language(file: &Path) -> &str {
    file.extension().unwrap().to_str().unwrap()
}

const EVAL: [&str; 4] = ["eval", "--var=x=2", "--var=width=1", "--var=x_in=1"];

fn diagnostics(run: &Run) -> Vec<Value> {
    run.err.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

fn found_in(language: &str, formula: &str) -> Vec<Value> {
    diagnostics(&exprloom(
        &[&EVAL[..], &["-l", language, "--error-format", "json", "--", formula]].concat(),
    ))
}

#[test]
fn messages_read_as_in_the_snapshots() {
    for file in files() {
        assert!(fs::read_to_string(&file).unwrap().lines().count() >= 15);
        let name = file.file_name().unwrap().to_str().unwrap();
        let run = exprloom_in(file.parent().unwrap(), &[&EVAL[..], &["-f", name]].concat(), b"");
        insta::assert_snapshot!(language(&file), run.err);
    }
}

#[test]
fn every_formula_is_reported_and_every_fix_removes_its_diagnostic() {
    for file in files() {
        for formula in fs::read_to_string(&file).unwrap().lines() {
            let before = found_in(language(&file), formula);
            assert!(!before.is_empty(), "{formula}");
            for diagnostic in &before {
                let alike = |all: &[Value]| {
                    all.iter().filter(|other| other["message"] == diagnostic["message"]).count()
                };
                for fix in diagnostic["fixes"].as_array().unwrap() {
                    let [start, end] =
                        ["start", "end"].map(|edge| fix[edge].as_u64().unwrap() as usize);
                    let mut fixed = formula.to_owned();
                    fixed.replace_range(start..end, fix["replacement"].as_str().unwrap());
                    let mut after = found_in(language(&file), &fixed);
                    assert!(alike(&after) < alike(&before), "{formula} became {fixed}");
                    // Only a formula that is mended gets far enough to have no value, or to fail as it runs.
                    after.retain(|other| {
                        !matches!(&other["code"].as_str().unwrap()[..3], "E04" | "E05")
                    });
                    assert!(after.len() < before.len(), "{formula} became {fixed}: {after:?}");
                }
            }
        }
    }
}

#[test]
fn formats_agree_on_the_place_in_odd_text() {
    let long = format!("{}§", "1 + ".repeat(250_000));
    let cases = [
        ("1 +", "1:3"),
        ("1\r\n\r\n2 § 3\r\n", "3:3"),
        ("1\r2 § 3\r", "2:3"),
        ("\t1 +\t§", "1:6"),
        ("長さ + 幅 §", "1:8"),
        ("1 + \u{301}", "1:5"),
        ("1 + \u{1B}[2J", "1:5"),
        ("1 + \u{202E}2", "1:5"),
        ("1\u{2028}+\u{C}§", "1:5"),
        (&long, "1:1000001"),
    ];
    for (text, place) in cases {
        let run = |format| {
            exprloom_in(
                Path::new("."),
                &["eval", "--error-format", format, "--var", "長さ=1", "--var", "幅=1"],
                text.as_bytes(),
            )
        };
        let label = &diagnostics(&run("json"))[0]["labels"][0];
        assert_eq!(format!("{}:{}", label["line"], label["column"]), place);
        for format in ["rich", "plain", "short", "narrated"] {
            let Run { status, err, .. } = run(format);
            let spoken = format!("Line {}, column {}", label["line"], label["column"]);
            assert!(
                status == 1 && (err.contains(place) || err.contains(&spoken)),
                "{format}, {place}: {err}"
            );
            assert!(
                err.len() < 4000 && !err.contains(['\u{1B}', '\u{202E}', '\r']),
                "{format}: {err:?}"
            );
        }
    }
}

#[test]
fn formats_survive_an_empty_text_and_a_span_at_the_end() {
    for format in ["rich", "plain", "short", "narrated", "json"] {
        for (text, code) in [("", "E0109"), ("(1", "E0104")] {
            let run = exprloom(&["eval", "--error-format", format, text]);
            assert!(run.status == 1 && run.err.contains(code), "{format}: {}", run.err);
        }
    }
}

#[test]
fn help_speaks_of_flags_only_on_the_command_line() {
    let error =
        exprloom::Formula::parse(exprloom::Language::Mep, "f(1)").unwrap().eval(&[]).unwrap_err();
    assert!(error.first().help().unwrap().contains("`Symbols::define`"));
    assert!(exprloom(&["eval", "f(1)"]).err.contains("--def"));
}

#[test]
fn each_command_words_a_remedy_for_itself() {
    let help = |arguments: &[&str], input: &str| {
        exprloom_in(Path::new("."), arguments, input.as_bytes()).err
    };
    assert!(help(&["eval", "w"], "").contains("`--var w=…`"));
    assert!(help(&["compile", "-o", "-", "--vars", "x", "w"], "").contains("add it to `--vars`"));
    assert!(help(&["repl"], "w\n").contains("as in `x = 3`"));
    assert!(help(&["repl"], "\\int x\n").contains("; or enter `:lang asciimath`"));
}
