//! Writes HTML's named entities as text, which is far smaller than a table of strings.

use std::path::Path;
use std::{env, fs};

/// Writes `entities.txt`, in which each entry is `name;characters` followed by a NUL.
pub fn write() {
    let entries = entities::ENTITIES.iter().filter(|entity| entity.entity.ends_with(';'));
    let text: String =
        entries.flat_map(|entity| [&entity.entity[1..], entity.characters, "\0"]).collect();
    let path = Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("entities.txt");
    fs::write(path, text).expect("the build folder is writable");
}
