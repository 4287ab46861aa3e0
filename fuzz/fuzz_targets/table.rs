//! The CSV reader is the command's, so this runs `eval --csv` from its source.

#![no_main]

#[path = "../../src/bin/exprloom"]
#[allow(dead_code, reason = "the other commands are left out")]
mod command {
    pub mod arguments;
    pub mod console;
    pub mod derive;
    pub mod device_flags;
    pub mod documents;
    pub mod eval;
    pub mod files;
    pub mod formulas;
    pub mod grammar_file;
    pub mod language_flags;
    pub mod lines;
    pub mod neighbours;
    pub mod outcome;
    pub mod paths;
    pub mod remedies;
    pub mod sheets;
    pub mod table;
    pub mod text;
    pub mod value_reader;
    pub mod values;
}

use std::fs::{self, File};

use clap::Parser;
use command::*;

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    eval: eval::Eval,
    #[command(flatten)]
    console: console::Flags,
}

/// What the command prints, unless it stops early.
fn printed(arguments: &[&str], output: &std::path::Path) -> Option<Vec<u8>> {
    rustix::stdio::dup2_stdout(File::create(output).unwrap()).unwrap();
    let Arguments { eval, console } = Arguments::parse_from(arguments);
    let mut console = console::Console::new(&console);
    let outcome = eval.run(&mut console);
    let is_whole = outcome.is_ok();
    console.finish(outcome);
    is_whole.then(|| fs::read(output).unwrap())
}

libfuzzer_sys::fuzz_target!(|table: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["table", "output"].map(|name| folder.path().join(name));
    fs::write(&input, table).unwrap();
    let formula = ["x + y", "col1 / col2", "x"][table.len() % 3];
    let arguments = ["eval", formula, "--csv", input.to_str().unwrap(), "--append", "z"];
    printed(&arguments[..4], &output);
    if let Some(appended) = printed(&arguments, &output) {
        let mut appended = appended.iter();
        assert!(table.iter().all(|byte| appended.any(|kept| kept == byte)), "a byte was lost");
    }
});
