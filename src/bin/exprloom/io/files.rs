//! Reading and replacing whole files.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use exprloom::csv::{TextEncoding, TextReader};
use exprloom::{Code, Diagnostic, Source};

use super::outcome::{Outcome, Stop, problem};
use super::paths::{name_of, open};

/// The size limit in bytes for a file that is read whole, such as a sheet, a grammar or a corpus.
pub const LONGEST_TEXT: usize = 1 << 24;

/// Reads a bytecode image. Stops after the first few bytes if they show that the file is not one.
pub fn read_image(path: &Path) -> Outcome<Vec<u8>> {
    const LARGEST: u64 = 1 << 30;
    let mut bytes = Vec::new();
    let mut file = open(path)?;
    let mut read = |limit, bytes: &mut Vec<u8>| {
        let read = file.by_ref().take(limit).read_to_end(bytes);
        read.map_err(|error| Diagnostic::of_io(&name_of(path), "read", &error))
    };
    read(16, &mut bytes)?;
    if exprloom::Image::read(&bytes).err() != Some(exprloom::vm::LoadError::NotAnImage) {
        read(LARGEST, &mut bytes)?;
    }
    Ok(bytes)
}

/// Reads a font or a picture, and fails if it exceeds [`LONGEST_TEXT`].
pub fn read_to_embed(path: &Path) -> Outcome<Vec<u8>> {
    let (name, mut bytes) = (name_of(path), Vec::new());
    let read = open(path)?.take(LONGEST_TEXT as u64 + 1).read_to_end(&mut bytes);
    check_length(read.map_err(|error| Diagnostic::of_io(&name, "read", &error))?, &name)?;
    Ok(bytes)
}

pub fn data_address(media_type: &str, bytes: &[u8]) -> String {
    format!("data:{media_type};base64,{}", BASE64_STANDARD.encode(bytes))
}

fn check_length(length: usize, name: &str) -> Outcome {
    let too_long = || {
        problem(
            name,
            Code::TooLong,
            format!("this is longer than the limit of {LONGEST_TEXT} bytes"),
        )
    };
    if length > LONGEST_TEXT { Err(too_long().into()) } else { Ok(()) }
}

pub fn open_text(path: &Path, encoding: Option<TextEncoding>) -> Outcome<TextReader> {
    let reader = TextReader::new(open(path)?, encoding);
    Ok(reader.map_err(|error| Diagnostic::of_io(&name_of(path), "read", &error))?)
}

pub fn read_text(path: &Path) -> Outcome<Source> {
    Ok(read_in(path, None)?.0)
}

/// Reads a whole text file. Also returns the reader, which knows the file's encoding.
pub fn read_in(path: &Path, encoding: Option<TextEncoding>) -> Outcome<(Source, TextReader)> {
    let (name, mut text) = (name_of(path), String::new());
    let mut reader = open_text(path, encoding)?;
    let read = reader.by_ref().take(LONGEST_TEXT as u64 + 1).read_to_string(&mut text);
    check_length(read.map_err(|error| Diagnostic::of_io(&name, "read", &error))?, &name)?;
    Ok((Source::from(text).named(name), reader))
}

/// Replaces CR with LF in a text whose lines end in CR alone. All byte offsets stay the same.
pub fn with_line_feeds(source: &Source) -> Source {
    match source.text().contains('\n') {
        true => source.clone(),
        false => Source::from(source.text().replace('\r', "\n")).named(source.name()),
    }
}

/// Overwrites the file that `reader` read as `old` with `new`, in the same encoding.
pub fn replace_text(path: &Path, reader: TextReader, old: &str, new: &str) -> Outcome {
    let encode = |text: &str| Some([reader.byte_order_mark(), &reader.encode(text)?].concat());
    let is_faithful = encode(old) == fs::read(path).ok();
    let refused = || {
        problem(
            &name_of(path),
            Code::File,
            "cannot change this and keep its encoding; save it as UTF-8",
        )
    };
    let bytes = encode(new).filter(|_| is_faithful).ok_or_else(refused)?;
    // Windows cannot rename over a file that is still open.
    drop(reader);
    replace(path, &bytes)
}

/// Writes a file. The replacement is atomic where that can keep the file's owner and hard links, so
/// that a failure leaves the old file intact.
pub fn replace(path: &Path, bytes: &[u8]) -> Outcome {
    write_over(path, bytes)
        .map_err(|error| Stop::from(Diagnostic::of_io(&name_of(path), "write", &error)))
}

fn write_over(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (target, existing) = (link_target(path)?, fs::metadata(path).ok());
    // A device, a pipe or an open file descriptor must be written to, not replaced.
    if is_descriptor(&target) || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing {
        if !can_stand_in(file.as_file(), &existing) {
            // Overwrite in place. Writing the temporary copy has shown that the disk has room.
            drop(file);
            return fs::write(target, bytes);
        }
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&target).map(drop).map_err(|error| error.error)
}

/// Follows symbolic links and returns the final path, which need not exist.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&target) {
            Ok(next) if !is_descriptor(&target) => target = target.with_file_name("").join(next),
            _ => return Ok(target),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd")
        || (path.starts_with("/proc") && path.parent().is_some_and(|folder| folder.ends_with("fd")))
}

/// Gives the new file the owner of the old one. Returns false if that fails, or if the old file has
/// other hard links.
#[cfg(unix)]
fn can_stand_in(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1 && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

#[cfg(not(unix))]
fn can_stand_in(_: &File, _: &Metadata) -> bool {
    true
}
