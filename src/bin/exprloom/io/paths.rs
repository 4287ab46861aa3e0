//! Paths on the command line, where `-` is a standard stream.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use exprloom::Diagnostic;

use super::outcome::Outcome;

pub fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Returns true if the path names standard output. Such a path must not be opened again, since that
/// would truncate a file that the shell is appending to.
pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].map(Path::new).contains(&path)
}

pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(
        File::open(path).map_err(|error| Diagnostic::of_io(&name_of(path), "read", &error))?,
    ))
}

/// Returns true if writing to `output` would replace the regular file that `source` reads, under
/// any of its names. A `source` of `-` is the file that standard input was redirected from.
#[cfg(unix)]
pub fn is_same_file(source: &Path, output: &Path) -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let source = match is_standard_stream(source) {
        true => io::stdin().as_fd().try_clone_to_owned().and_then(|fd| File::from(fd).metadata()),
        false => source.metadata(),
    };
    let (Ok(source), Ok(output)) = (source, output.metadata()) else { return false };
    source.is_file() && (source.dev(), source.ino()) == (output.dev(), output.ino())
}

/// Compares canonical paths. Outside Unix, the standard library cannot tell which file standard
/// input was redirected from.
#[cfg(not(unix))]
pub fn is_same_file(source: &Path, output: &Path) -> bool {
    matches!((source.canonicalize(), output.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
