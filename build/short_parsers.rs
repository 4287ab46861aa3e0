//! Generates a second parser from some grammars, by recursive ascent. That is faster than a table, but
//! takes a stack frame for each token, so it gets only short formulas.

use std::fs;
use std::path::PathBuf;

pub fn write() {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    for name in ["mep", "asciimath"] {
        let grammar =
            fs::read_to_string(format!("grammars/{name}.lalrpop")).expect("it was just read");
        let copy = out.join(format!("{name}_short.lalrpop"));
        let text = grammar.replacen("\ngrammar", "\n#[recursive_ascent] grammar", 1);
        fs::write(&copy, text).expect("OUT_DIR is writable");
        // An edited grammar may use error recovery, which needs the table.
        if lalrpop::Configuration::new().process_file(&copy).is_err() {
            fs::copy(out.join(format!("{name}.rs")), copy.with_extension("rs"))
                .expect("it was just written");
        }
    }
}
