//! Paths on the command line, where `-` is a standard stream.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::outcome::{Outcome, failure};

pub fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Opening one of these anew would empty a file that the shell is appending to.
pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].map(Path::new).contains(&path)
}

pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| failure(&name_of(path), "read", &error))?))
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    std::fs::canonicalize(one)
        .is_ok_and(|one| std::fs::canonicalize(other).is_ok_and(|other| one == other))
}
