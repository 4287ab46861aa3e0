//! A compiled sheet as C or Rust, with a name for every number that a firmware needs.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use super::calculator::Calculator;
use super::entry::{Kind, Quantity};
use crate::diagnostic::wording::printable;
use crate::ir::symbols::spelt_out;
use crate::runtime::Image;
use crate::runtime::source_code::{c_routines, hex_rows, identifier, prefix};
use crate::vm::{Number, NumberType};

const DEFAULTS_NOTE: &str =
    "The image does not hold these defaults, so replacing only the image keeps the old ones.";

impl<T: Number> Calculator<T> {
    /// A C header: the image, each variable's name, index and starting value, and the length of
    /// scratch. Its identifiers start with `name`. A `stripped` image has no names of its own.
    pub fn to_c(&self, name: &str, stripped: bool) -> String {
        let (name, image) = (prefix(name, "sheet"), self.program().write_image(!stripped));
        let (upper, comment) = (name.to_uppercase(), |text: &str| {
            format!("/* {} */", text.replace("*/", "* /").replace("/*", "/ *"))
        });
        let mut out =
            format!("/* A sheet for {}, compiled by exprloom. Do not edit. */\n", T::TYPE);
        if T::TYPE == NumberType::Q16_16 {
            out += "/* Each variable holds its value times 65536. */\n";
        }
        _ = write!(
            out,
            "#ifndef {upper}_SHEET_H\n#define {upper}_SHEET_H\n\n#include <stdint.h>\n\nenum {{\n"
        );
        for (index, (identifier, about)) in self.described().into_iter().enumerate() {
            _ = writeln!(out, "    {upper}_INDEX_{identifier} = {index}, {}", comment(&about));
        }
        let routines = c_routines(&image);
        _ = writeln!(out, "    {upper}_VARIABLE_COUNT = {},", self.program().variables().len());
        _ = writeln!(out, "    {upper}_ROUTINE_COUNT = {},", routines.len());
        _ = writeln!(
            out,
            "    {upper}_SCRATCH_LENGTH = {}\n}};\n",
            self.program().scratch_len().max(1)
        );
        let names = Vec::from_iter(self.program().variables().map(c_string)).join(", ");
        _ = writeln!(
            out,
            "static const char *const {name}_names[{upper}_VARIABLE_COUNT] = {{{names}}};\n"
        );
        if let Some(element) = c_type(T::TYPE) {
            let start =
                Vec::from_iter(self.starting_values().map(|value| c_literal(&value))).join(", ");
            _ = writeln!(
                out,
                "/* Start the variables as in: {element} variables[] = {upper}_START;\n   {DEFAULTS_NOTE} */\n\
                #define {upper}_START {{{start}}}\n"
            );
        }
        // C has no empty list.
        let routines = if routines.is_empty() { "0".to_owned() } else { routines.join(", ") };
        _ = writeln!(
            out,
            "/* The built-in functions that it needs, for the list of a library. */\n#define {upper}_ROUTINES {{{routines}}}\n"
        );
        let functions = Image::read(&self.program().image())
            .ok()
            .and_then(|image| image.functions())
            .unwrap_or_default();
        if !functions.is_empty() {
            let order =
                format!("The bindings' functions must start with: {}.", functions.join(", "));
            _ = writeln!(out, "{}\n", comment(&printable(order)));
        }
        _ = write!(
            out,
            "static const unsigned char {name}_image[{}] = {{\n{}}};\n\n#endif\n",
            image.len(),
            hex_rows(&image)
        );
        out
    }

    /// The same as Rust items, for `include!`.
    pub fn to_rust(&self, name: &str, stripped: bool) -> String {
        let (upper, image, count) = (
            prefix(name, "sheet").to_uppercase(),
            self.program().write_image(!stripped),
            self.program().variables().len(),
        );
        let mut out = format!("// A sheet for {}, compiled by exprloom. Do not edit.\n\n", T::TYPE);
        let mut item = |about: &str, item: String| {
            _ = writeln!(out, "/// {about}\n#[allow(warnings, clippy::all)]\npub {item};")
        };
        for (index, (identifier, about)) in self.described().into_iter().enumerate() {
            item(&about, format!("const {upper}_INDEX_{identifier}: usize = {index}"));
        }
        item(
            "The variables, in order.",
            format!(
                "const {upper}_NAMES: [&str; {count}] = {:?}",
                Vec::from_iter(self.program().variables())
            ),
        );
        if let Some(element) = rust_type(T::TYPE) {
            let start =
                Vec::from_iter(self.starting_values().map(|value| rust_literal(&value, element)))
                    .join(", ");
            item(
                &format!("The variables before the first run. {DEFAULTS_NOTE}"),
                format!("const {upper}_START: [{element}; {count}] = [{start}]"),
            );
        }
        item(
            "How many values of scratch a run needs.",
            format!("const {upper}_SCRATCH_LENGTH: usize = {}", self.program().scratch_len()),
        );
        item(
            "The image.",
            format!("static {upper}_IMAGE: [u8; {}] = [\n{}]", image.len(), hex_rows(&image)),
        );
        out
    }

    /// Each variable's identifier, and a few words on it. Capitals are for names that they keep apart.
    fn described(&self) -> Vec<(String, String)> {
        let plain: Vec<String> =
            self.program().variables().map(|name| identifier(&spelt_out(name))).collect();
        let (mut alike, mut taken) = (HashMap::<String, usize>::new(), HashSet::new());
        plain.iter().for_each(|name| *alike.entry(name.to_uppercase()).or_default() += 1);
        let describe = |(place, name): (usize, &String)| {
            let mut name =
                if alike[&name.to_uppercase()] > 1 { name.clone() } else { name.to_uppercase() };
            while !taken.insert(name.clone()) {
                name += &format!("_{place}");
            }
            (name, self.entry(place).map_or("not the sheet's".to_owned(), about))
        };
        plain.iter().enumerate().map(describe).collect()
    }
}

fn about(entry: &Quantity) -> String {
    let kind = match entry.kind {
        Kind::Input => "input",
        Kind::State => "state",
        _ => "output",
    };
    let range = entry
        .range
        .as_ref()
        .map_or(String::new(), |range| format!(", {} to {}", range.low.text, range.high.text));
    let description = entry.description().map_or(String::new(), |text| format!(": {text}"));
    printable(format!("{kind} {}{range}{description}", entry.name))
}

fn c_string(name: &str) -> String {
    let escaped = name.bytes().map(|byte| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

fn c_type(number_type: NumberType) -> Option<&'static str> {
    Some(match number_type {
        NumberType::F64 => "double",
        NumberType::F32 => "float",
        NumberType::I32 | NumberType::Q16_16 => "int32_t",
        NumberType::I64 => "int64_t",
        _ => return None,
    })
}

fn rust_type(number_type: NumberType) -> Option<&'static str> {
    Some(match number_type {
        NumberType::F64 => "f64",
        NumberType::F32 => "f32",
        NumberType::I32 => "i32",
        NumberType::I64 => "i64",
        NumberType::Q16_16 => "exprloom::vm::Q16_16",
        NumberType::COMPLEX => "exprloom::vm::Complex",
        NumberType::DYNAMIC => "exprloom::vm::Dynamic",
        _ => return None,
    })
}

/// As both languages write it: a float with a point or an exponent, and fixed point in its units.
fn literal<T: Number>(value: &T) -> String {
    let (text, real) = (value.display().to_string(), value.real_value().unwrap_or(0.0));
    match T::TYPE {
        NumberType::Q16_16 => ((real * 65536.0) as i32).to_string(),
        NumberType::F32 => format!("{:?}", real as f32),
        NumberType::F64 | NumberType::COMPLEX => format!("{real:?}"),
        _ => text,
    }
}

fn c_literal<T: Number>(value: &T) -> String {
    match literal(value) {
        text if T::TYPE == NumberType::F32 => text + "f",
        // C reads the digits before the sign, and they fit no type.
        text if text == i64::MIN.to_string() => "INT64_MIN".to_owned(),
        text => text,
    }
}

fn rust_literal<T: Number>(value: &T, element: &str) -> String {
    let text = literal(value);
    match T::TYPE {
        NumberType::Q16_16 => format!("{element}::from_bits({text})"),
        NumberType::COMPLEX => format!("{element}::new({text}, 0.0)"),
        NumberType::DYNAMIC => format!(
            "{element}::{}({text})",
            if text.parse::<i64>().is_ok() { "Int" } else { "Float" }
        ),
        _ => text,
    }
}
