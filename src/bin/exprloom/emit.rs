//! An image as source code, for `compile --emit`.

use std::path::Path;

use clap::ValueEnum;
use exprloom::vm::Number;
use exprloom::{Image, Program};

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    /// The bytes as they are
    Bin,
    /// A C array
    C,
    /// A Rust static
    Rust,
}

impl Emit {
    pub fn wrap<T: Number>(self, image: Vec<u8>, program: &Program<T>, output: &Path) -> Vec<u8> {
        let (name, length) = (identifier(output), image.len());
        let rows = image
            .chunks(12)
            .map(|row| row.iter().map(|byte| format!(" 0x{byte:02x},")).collect::<String>());
        let bytes: String = rows.map(|row| format!("   {row}\n")).collect();
        // The debug form keeps a name from ending the comment's line.
        let variables: Vec<&str> = program.variables().collect();
        let comment =
            format!("An exprloom image for {}, with the variables {variables:?}.", T::TYPE);
        let needs = match Image::read(&image).map(|image| image.c_routines()) {
            Ok(routines) if !routines.is_empty() => {
                format!("// Its library must list {}.\n", routines.join(", "))
            }
            _ => String::new(),
        };
        match self {
            Self::Bin => return image,
            Self::C => format!(
                "// {comment}\n{needs}static const unsigned char {name}[{length}] = {{\n{bytes}}};\n"
            ),
            Self::Rust => format!(
                "/// {comment}\npub static {}: [u8; {length}] = [\n{bytes}];\n",
                name.to_uppercase()
            ),
        }
        .into_bytes()
    }
}

/// `pid_image` for `pid.h`. The suffix keeps it clear of keywords.
fn identifier(output: &Path) -> String {
    let stem = output.file_stem().unwrap_or_default().to_string_lossy();
    let stem: String =
        stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    match stem.trim_start_matches(|c: char| !c.is_ascii_alphabetic()) {
        "" => "formula_image".to_owned(),
        stem => format!("{stem}_image"),
    }
}
