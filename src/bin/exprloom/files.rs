//! Reading and replacing whole files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use exprloom::{Code, Diagnostic, Source};

use crate::console::{Outcome, Stop};

/// A problem with a file as a whole, which shows as one line.
pub fn problem(name: &str, code: Code, message: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(code, Source::from("").named(name), message)
}

pub fn failure(name: &str, verb: &str, error: &io::Error) -> Diagnostic {
    let reason = error.to_string();
    let reason = reason.split(" (os error").next().unwrap_or_default();
    let mut letters = reason.chars();
    let reason: String =
        letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
    problem(name, Code::File, format!("cannot {verb} this: {reason}"))
}

pub fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| failure(&name_of(path), "read", &error))?))
}

/// The bytes of an image, or the first few of something that is too large to be one.
pub fn read_image(path: &Path) -> Outcome<Vec<u8>> {
    const LARGEST: u64 = 1 << 30;
    let mut bytes = Vec::new();
    let mut file = open(path)?;
    let mut read = |limit, bytes: &mut Vec<u8>| {
        let read = file.by_ref().take(limit).read_to_end(bytes);
        read.map_err(|error| failure(&name_of(path), "read", &error))
    };
    read(16, &mut bytes)?;
    if exprloom::Image::read(&bytes).err() != Some(exprloom::vm::LoadError::NotAnImage) {
        read(LARGEST, &mut bytes)?;
    }
    Ok(bytes)
}

/// Replaces a file in one step, so that a failure leaves the old one as it was.
pub fn replace(path: &Path, bytes: &[u8]) -> Outcome {
    let written = || {
        let existing = fs::metadata(path).ok();
        // A device or a pipe must be written to, not replaced.
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fs::write(path, bytes);
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // A link goes on pointing at the new content.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder =
            target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.as_file_mut().write_all(bytes)?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    written().map_err(|error| Stop::from(failure(&name_of(path), "write", &error)))
}
