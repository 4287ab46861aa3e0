//! Writes an image as C or Rust source code.

use super::{Bytecode, Image, Program};
use crate::vm::Number;

impl<T: Number> Program<T> {
    /// Returns a C header that defines the image as `{name}_image`. If `stripped` is true, the
    /// image omits the names of its variables and functions.
    pub fn to_c(&self, name: &str, stripped: bool) -> String {
        self.bytecode().to_c(name, &self.write_image(!stripped))
    }

    /// Like [`to_c`](Self::to_c), but returns a Rust static, for `include!`.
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

    /// Describes the image for a comment. Debug formatting escapes any line break in a name.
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

/// Returns the built-in functions that an image needs, by their names in `exprloom.h`.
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

/// Turns `name` into a prefix for identifiers. It may be a keyword, since a suffix always follows.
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
