//! An image as C or Rust.

use super::{Bytecode, Image, Program};
use crate::vm::Number;

impl<T: Number> Program<T> {
    /// A C header that holds the image, as `{name}_image`. A `stripped` image has no names of its own.
    pub fn to_c(&self, name: &str, stripped: bool) -> String {
        self.bytecode().to_c(name, &self.write_image(!stripped))
    }

    /// The same as a Rust static, for `include!`.
    pub fn to_rust(&self, name: &str, stripped: bool) -> String {
        self.bytecode().to_rust(name, &self.write_image(!stripped))
    }
}

impl Bytecode {
    fn to_c(&self, name: &str, image: &[u8]) -> String {
        let needs = match c_routines(image).join(", ") {
            routines if routines.is_empty() => routines,
            routines => format!("// Its library must list {routines}.\n"),
        };
        format!("// {}\n{needs}{};\n", self.about(), c_array(&prefix(name, "formula"), image))
    }

    fn to_rust(&self, name: &str, image: &[u8]) -> String {
        format!("/// {}\npub {};\n", self.about(), rust_array(&prefix(name, "formula"), image))
    }

    /// The debug form keeps a name from ending the comment's line.
    fn about(&self) -> String {
        let variables = Vec::from_iter(self.variables.iter());
        format!("An exprloom image for {}, with the variables {variables:?}.", self.number_type)
    }
}

pub(crate) fn c_array(name: &str, image: &[u8]) -> String {
    format!("static const unsigned char {name}_image[{}] = {{\n{}}}", image.len(), hex_rows(image))
}

pub(crate) fn rust_array(name: &str, image: &[u8]) -> String {
    format!("static {}_IMAGE: [u8; {}] = [\n{}]", name.to_uppercase(), image.len(), hex_rows(image))
}

/// The built-in functions that an image needs, as `exprloom.h` names them.
pub(crate) fn c_routines(image: &[u8]) -> Vec<String> {
    let Ok(image) = Image::read(image) else { return Vec::new() };
    let number_type = image.number_type().to_string();
    let suffix = number_type.trim_end_matches(".16");
    image
        .builtins()
        .iter()
        .map(|builtin| format!("&exprloom_{}_{suffix}", builtin.name()))
        .collect()
}

pub(crate) fn identifier(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

/// What the identifiers start with. A suffix keeps each clear of keywords.
pub(crate) fn prefix(name: &str, otherwise: &str) -> String {
    match identifier(name).trim_start_matches(|c: char| !c.is_ascii_alphabetic()) {
        "" => otherwise.to_owned(),
        name => name.to_owned(),
    }
}

fn hex_rows(image: &[u8]) -> String {
    let row = |bytes: &[u8]| {
        bytes.iter().fold("   ".to_owned(), |row, byte| row + &format!(" 0x{byte:02x},")) + "\n"
    };
    image.chunks(12).map(row).collect()
}
