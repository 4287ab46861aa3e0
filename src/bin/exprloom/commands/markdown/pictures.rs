//! Embeds a document's pictures in its HTML page.

use std::path::Path;

use exprloom::{Code, Diagnostic};

use crate::io::{files, outcome, paths};

/// The limit on the total bytes of pictures that are read for one page.
const MOST_BYTES: usize = 1 << 27;

pub struct Pictures<'a> {
    document: &'a Path,
    bytes_read: usize,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Pictures<'a> {
    pub fn of(document: &'a Path) -> Self {
        Self { document, bytes_read: 0, warnings: Vec::new() }
    }

    /// Returns a `data:` URL for the picture at `address`, or warns and returns `None`.
    pub fn embed(&mut self, address: &str) -> Option<String> {
        if address.starts_with("data:") {
            return Some(address.to_owned());
        }
        let folder = self.document.with_file_name(".");
        let without_query = address.split(['?', '#']).next().unwrap_or_default();
        let names = [percent_decoded(without_query), address.to_owned()];
        let path = names.map(|name| folder.join(name)).into_iter().find(|path| path.is_file());
        let embedded = path.as_deref().ok_or(NO_FILE).and_then(|path| self.read(path));
        match embedded {
            Err(help) => self.warn(format!("the page cannot show the picture `{address}`"), help),
            Ok(_) if path.is_some_and(|path| !is_inside(&path, &folder)) => self.warn(
                format!("the page holds `{address}`, which is outside the document's folder"),
                "check that the page's readers may see it; a copy in the folder gets no warning",
            ),
            Ok(_) => {}
        }
        embedded.ok()
    }

    /// Reads a picture as a `data:` URL. On failure, returns the help text for the warning.
    fn read(&mut self, path: &Path) -> Result<String, &'static str> {
        let length = path.metadata().map_err(|_| NO_FILE)?.len();
        if length > files::LONGEST_TEXT as u64 || self.bytes_read + length as usize > MOST_BYTES {
            return Err("a picture may have 16 MiB, and all pictures together 128 MiB");
        }
        let bytes = files::read_to_embed(path).map_err(|_| NO_FILE)?;
        self.bytes_read += bytes.len();
        let kind = kind_of(&bytes)
            .ok_or("the file's contents are not a PNG, JPEG, GIF, WebP, AVIF or SVG picture")?;
        Ok(files::data_address(&format!("image/{kind}"), &bytes))
    }

    fn warn(&mut self, message: String, help: &str) {
        let warning = outcome::problem(&paths::name_of(self.document), Code::Unused, message);
        self.warnings.push(warning.with_help(help));
    }
}

const NO_FILE: &str = "the page loads nothing, so each picture must be a file that can be read";

/// Returns true if `path` is inside `folder` after symbolic links are resolved.
fn is_inside(path: &Path, folder: &Path) -> bool {
    matches!(
        (path.canonicalize(), folder.canonicalize()),
        (Ok(path), Ok(folder)) if path.starts_with(&folder)
    )
}

fn percent_decoded(address: &str) -> String {
    let mut pieces = address.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend("%".bytes().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Returns the image's media subtype, such as `png`, detected from its first bytes.
fn kind_of(bytes: &[u8]) -> Option<&'static str> {
    let has = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    let is_avif = |at| has(at, b"avif") || has(at, b"avis");
    Some(match () {
        _ if has(0, b"\x89PNG\r\n\x1A\n") => "png",
        _ if has(0, b"\xFF\xD8\xFF") => "jpeg",
        _ if has(0, b"GIF87a") || has(0, b"GIF89a") => "gif",
        _ if has(0, b"RIFF") && has(8, b"WEBP") => "webp",
        _ if has(4, b"ftyp") && (8..40).step_by(4).any(is_avif) => "avif",
        _ if is_svg(&encoding_rs::UTF_8.decode(bytes).0) => "svg+xml",
        _ => return None,
    })
}

/// Returns true if the first element is `svg`. Declarations and comments may come before it.
fn is_svg(mut text: &str) -> bool {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ']' | '>'));
        let rest = match text.as_bytes() {
            [b'<', b'!', b'-', b'-', ..] => text.split_once("-->"),
            [b'<', b'?' | b'!', ..] => text.split_once(['>', '[']),
            _ => return text.starts_with("<svg"),
        };
        text = rest.map_or("", |(_, rest)| rest);
    }
}
