//! `--font`, which embeds a math font in a page for readers who have none installed.

use std::path::{Path, PathBuf};

use clap::Args;
use exprloom::Code;

use crate::io::console::Console;
use crate::io::outcome::{Outcome, problem};
use crate::io::{files, paths};

/// The family name of the embedded font. The library's pages list it first in their CSS.
const FAMILY: &str = "Exprloom Math";

#[derive(Args)]
pub struct FontFlag {
    /// Put this math font into the page: a .woff2, .woff, .otf or .ttf
    #[arg(long, value_name = "FILE")]
    font: Option<PathBuf>,
}

impl FontFlag {
    pub fn is_given(&self) -> bool {
        self.font.is_some()
    }

    pub fn embed(&self, page: String, console: &mut Console) -> Outcome<String> {
        let Some(path) = &self.font else { return Ok(page) };
        Ok(page.replacen("<style>", &format!("<style>\n{}", face(&[read(path, console)?])), 1))
    }
}

/// Returns the `@font-face` rule that loads the font from the first of these URLs that works.
pub fn face(addresses: &[String]) -> String {
    let sources = Vec::from_iter(addresses.iter().map(|address| format!("url(\"{address}\")")));
    format!("@font-face {{ font-family: \"{FAMILY}\"; src: {} }}", sources.join(", "))
}

/// Returns the CSS that selects the best math font, for pages without the library's stylesheet.
pub fn choice() -> String {
    format!(
        r#"math {{ font-family: "{FAMILY}", "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.1em }}"#
    )
}

/// Reads a font file as a `data:` URL, and warns if it is not a math font.
pub fn read(path: &Path, console: &mut Console) -> Outcome<String> {
    let (bytes, name) = (files::read_to_embed(path)?, paths::name_of(path));
    let (kind, has_math) = match bytes.get(..4).unwrap_or_default() {
        b"wOF2" => ("woff2", woff2_has_math(&bytes).unwrap_or(false)),
        b"wOFF" => ("woff", lists_math(&bytes, 12, 44, 20)),
        b"OTTO" => ("otf", lists_math(&bytes, 4, 12, 16)),
        b"\0\x01\0\0" | b"true" => ("ttf", lists_math(&bytes, 4, 12, 16)),
        _ => Err(problem(&name, Code::File, "this is not a font")
            .with_help("give a .woff2, .woff, .otf or .ttf"))?,
    };
    if !has_math {
        let warning = problem(
            &name,
            Code::Unused,
            "this is not a math font, so brackets and roots will not grow",
        );
        console.warn(&[warning.with_help("use one with a MATH table, such as STIX Two Math")])?;
    }
    Ok(files::data_address(&format!("font/{kind}"), &bytes))
}

fn count_at(font: &[u8], at: usize) -> usize {
    font.get(at..at + 2).map_or(0, |count| usize::from(count[0]) << 8 | usize::from(count[1]))
}

/// Returns true if the font's table directory has a `MATH` entry. `count` and `directory` are the
/// offsets of the entry count and the first entry. Each entry has `size` bytes, and starts with its
/// name.
fn lists_math(font: &[u8], count: usize, directory: usize, size: usize) -> bool {
    let entries = font.get(directory..).unwrap_or_default().chunks(size);
    entries.take(count_at(font, count)).any(|entry| entry.starts_with(b"MATH"))
}

/// Returns whether a WOFF2 font has a `MATH` table, or `None` if the file is truncated. WOFF2
/// identifies common tables by number, and stores lengths with seven bits per byte.
fn woff2_has_math(font: &[u8]) -> Option<bool> {
    const GLYF: u8 = 10;
    const LOCA: u8 = 11;
    const MATH: u8 = 31;
    const NAMED: u8 = 63;
    let mut rest = font.get(48..)?;
    for _ in 0..count_at(font, 12) {
        let (table, transform) = (rest.first()? & 63, rest.first()? >> 6);
        if table == MATH || (table == NAMED && rest[1..].starts_with(b"MATH")) {
            return Some(true);
        }
        rest = rest.get(if table == NAMED { 5 } else { 1 }..)?;
        let is_transformed = (transform == 0) == matches!(table, GLYF | LOCA);
        for _ in 0..=u8::from(is_transformed) {
            rest = &rest[rest.iter().position(|byte| byte & 128 == 0)? + 1..];
        }
    }
    Some(false)
}
