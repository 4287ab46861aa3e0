//! Compares seeded random expressions, and every power of two, with a real tclsh 8.6.

use std::process::Command;

use exprloom::tcl::{Program, Scope};
use exprloom::{Formula, Language};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

#[path = "suite/generate.rs"]
#[expect(dead_code, reason = "the other generators serve the main suite")]
mod generate;

const EXPRESSIONS: usize = 20_000;

/// tclsh 8.6 finds the float 2⁶³ less than any 64-bit integer that no float equals. We compare exactly.
const TCLSH_IS_WRONG: &str =
    r#"ceil(min(9223372036854775808-0.5,max(9007199254740993,"$n"),floor(1e308)))"#;

/// Evaluates each line of a file. From `?:`, tclsh sometimes gives a literal as it was spelt, so such
/// a result goes through `expr` once more.
const DRIVER: &str = r#"
set file [open [lindex $argv 0]]
while {[gets $file line] >= 0} {
    foreach {name value} [lrange $argv 1 end] { set $name [string range " $value" 1 end] }
    if {[catch {
        set result [expr $line]
        if {"?" in [split $line ""]} { set result [expr {$result}] }
    }]} { puts error } else { puts "= $result" }
}
"#;

#[test]
fn random_expressions_agree_with_tclsh() {
    let (strategy, mut runner) = (generate::tcl(), TestRunner::new(generate::config(0)));
    let mut expressions = std::collections::BTreeSet::new();
    while expressions.len() < EXPRESSIONS {
        expressions.insert(strategy.new_tree(&mut runner).unwrap().current());
    }
    expressions.extend((-1074..1024).map(|power| format!("2.0**{power}")));
    let mut scope = Scope::new();
    generate::TCL_VARIABLES.iter().for_each(|&(name, value)| scope.set(name, value));
    let ours = |text: &String| {
        let program = Program::compile(&Formula::parse_leniently(Language::Tcl, text), &[]);
        program
            .and_then(|program| program.eval(&mut scope))
            .map_or("error".to_owned(), |value| format!("= {value}"))
    };
    let ours: Vec<String> = expressions.iter().map(ours).collect();

    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (driver, input) = (folder.join("driver.tcl"), folder.join("expressions.txt"));
    std::fs::write(&driver, DRIVER).unwrap();
    std::fs::write(&input, expressions.iter().map(|text| format!("{text}\n")).collect::<String>())
        .unwrap();
    let variables = generate::TCL_VARIABLES.iter().flat_map(|&(name, value)| [name, value]);
    let output =
        Command::new("tclsh8.6").args([driver, input]).args(variables).output().expect("tclsh8.6");
    let theirs: Vec<&str> = str::from_utf8(&output.stdout).unwrap().lines().collect();
    assert_eq!(theirs.len(), expressions.len(), "{}", String::from_utf8_lossy(&output.stderr));

    let mut differences: Vec<String> = (expressions.iter().zip(ours.iter().zip(&theirs)))
        .filter(|(text, (ours, theirs))| ours != *theirs && *text != TCLSH_IS_WRONG)
        .map(|(text, (ours, theirs))| format!("{text}\n    ours {ours}, tclsh {theirs}"))
        .collect();
    differences.sort_by_key(String::len);
    let values = theirs.iter().filter(|result| **result != "error").count();
    println!("{} expressions, {values} with a value, {} differ", theirs.len(), differences.len());
    assert!(differences.is_empty(), "{}", differences[..differences.len().min(25)].join("\n"));
    assert!(values > EXPRESSIONS / 3, "the generator gives too many errors to test much");
}
