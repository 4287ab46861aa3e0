//! Writes a compiled sheet as C or Rust, with a named constant for each number that firmware needs.

use std::collections::{HashMap, HashSet};

use super::calculator::Calculator;
use super::entry::{Kind, Quantity};
use crate::diagnostic::wording::printable;
use crate::ir::symbols::spelt_out;
use crate::runtime::Bytecode;
use crate::runtime::source_code::{c_array, c_routines, identifier, prefix, rust_array};
use crate::vm::{Number, NumberType};

const DEFAULTS_NOTE: &str =
    "The image does not hold these defaults, so replacing only the image keeps the old ones.";

impl<T: Number> Calculator<T> {
    /// Returns a C header with the image, the scratch length, and each variable's name, index and
    /// starting value. Its identifiers start with `name`. If `stripped` is true, the image itself
    /// omits the names.
    pub fn to_c(&self, name: &str, stripped: bool) -> String {
        self.generator(name, stripped).c()
    }

    /// Like [`to_c`](Self::to_c), but returns Rust items, for `include!`.
    pub fn to_rust(&self, name: &str, stripped: bool) -> String {
        self.generator(name, stripped).rust()
    }

    fn generator(&self, name: &str, stripped: bool) -> Generator<'_> {
        let program = self.program();
        Generator {
            name: prefix(name, "sheet"),
            bytecode: program.bytecode(),
            image: program.write_image(!stripped),
            functions: program.linked.host.functions(),
            entries: (0..program.variables().len()).map(|index| self.entry(index)).collect(),
            start: self.starting_values().map(|value| literal(&value)).collect(),
        }
    }
}

/// All that the source code is made from, without the number type as a parameter.
struct Generator<'a> {
    name: String,
    bytecode: &'a Bytecode,
    image: Vec<u8>,
    functions: Vec<&'a str>,
    /// Indexed by variable: the sheet's declaration of it, if there is one.
    entries: Vec<Option<&'a Quantity>>,
    /// Indexed by variable: its starting value, as a literal.
    start: Vec<String>,
}

impl Generator<'_> {
    fn c(&self) -> String {
        let Self { name, image, bytecode: Bytecode { code, variables, number_type, .. }, .. } =
            self;
        let upper = name.to_uppercase();
        let comment =
            |text: &str| format!("/* {} */", text.replace("*/", "* /").replace("/*", "/ *"));
        let mut out =
            format!("/* A sheet for {number_type}, compiled by exprloom. Do not edit. */\n");
        if *number_type == NumberType::Q16_16 {
            out += "/* Each variable holds its value times 65536. */\n";
        }
        out += &format!("#ifndef {upper}_SHEET_H\n#define {upper}_SHEET_H\n\n");
        out += "#include <stdint.h>\n\nenum {\n";
        for (index, (identifier, about)) in self.described().into_iter().enumerate() {
            out += &format!("    {upper}_INDEX_{identifier} = {index}, {}\n", comment(&about));
        }
        let routines = c_routines(image);
        let names = Vec::from_iter(variables.iter().map(|name| c_string(name))).join(", ");
        out += &format!("    {upper}_VARIABLE_COUNT = {},\n", variables.len());
        out += &format!("    {upper}_ROUTINE_COUNT = {},\n", routines.len());
        out += &format!("    {upper}_SCRATCH_LENGTH = {}\n}};\n\n", code.slots.max(1));
        out += &format!("static const char *const {name}_names[{upper}_VARIABLE_COUNT]");
        out += &format!(" = {{{names}}};\n\n");
        if let Some(element) = c_type(*number_type) {
            let start = Vec::from_iter(self.start.iter().map(|text| c_literal(text, *number_type)));
            out +=
                &format!("/* Start the variables as in: {element} variables[] = {upper}_START;\n");
            out += &format!("   {DEFAULTS_NOTE} */\n");
            out += &format!("#define {upper}_START {{{}}}\n\n", start.join(", "));
        }
        // C does not allow an empty initialiser list.
        let routines = if routines.is_empty() { "0".to_owned() } else { routines.join(", ") };
        out += "/* The built-in functions that it needs, for the list of a library. */\n";
        out += &format!("#define {upper}_ROUTINES {{{routines}}}\n\n");
        if !self.functions.is_empty() {
            let functions = printable(self.functions.join(", "));
            out += &comment(&format!("The bindings' functions must start with: {functions}."));
            out += "\n\n";
        }
        out + &c_array(name, image) + ";\n\n#endif\n"
    }

    fn rust(&self) -> String {
        let Bytecode { code, variables, number_type, .. } = self.bytecode;
        let (upper, count) = (self.name.to_uppercase(), variables.len());
        let mut out =
            format!("// A sheet for {number_type}, compiled by exprloom. Do not edit.\n\n");
        let mut item = |about: &str, item: String| {
            out += &format!("/// {about}\n#[allow(warnings, clippy::all)]\npub {item};\n")
        };
        for (index, (identifier, about)) in self.described().into_iter().enumerate() {
            item(&about, format!("const {upper}_INDEX_{identifier}: usize = {index}"));
        }
        let names = format!("[&str; {count}] = {:?}", Vec::from_iter(variables.iter()));
        item("The variables, in order.", format!("const {upper}_NAMES: {names}"));
        if let Some(element) = rust_type(*number_type) {
            let start = self.start.iter().map(|text| rust_literal(text, *number_type, element));
            let start = Vec::from_iter(start).join(", ");
            let about = format!("The variables before the first run. {DEFAULTS_NOTE}");
            item(&about, format!("const {upper}_START: [{element}; {count}] = [{start}]"));
        }
        let scratch = format!("const {upper}_SCRATCH_LENGTH: usize = {}", code.slots);
        item("How many values of scratch a run needs.", scratch);
        item("The image.", rust_array(&self.name, &self.image));
        out
    }

    /// Returns a unique identifier and a description for each variable. Identifiers are in upper
    /// case, unless that would make two of them equal.
    fn described(&self) -> Vec<(String, String)> {
        let plain: Vec<String> =
            self.bytecode.variables.iter().map(|name| identifier(&spelt_out(name))).collect();
        let (mut alike, mut taken) = (HashMap::<String, usize>::new(), HashSet::new());
        plain.iter().for_each(|name| *alike.entry(name.to_uppercase()).or_default() += 1);
        let describe = |(index, name): (usize, &String)| {
            let mut name =
                if alike[&name.to_uppercase()] > 1 { name.clone() } else { name.to_uppercase() };
            while !taken.insert(name.clone()) {
                name += &format!("_{index}");
            }
            (name, self.entries[index].map_or("not the sheet's".to_owned(), about))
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

/// Formats a value for both C and Rust: a float with a point or an exponent, and a fixed-point
/// number as its raw integer.
fn literal<T: Number>(value: &T) -> String {
    let (text, real) = (value.display().to_string(), value.real_value().unwrap_or(0.0));
    match T::TYPE {
        NumberType::Q16_16 => ((real * 65536.0) as i32).to_string(),
        NumberType::F32 => format!("{:?}", real as f32),
        NumberType::F64 | NumberType::COMPLEX => format!("{real:?}"),
        _ => text,
    }
}

fn c_literal(text: &str, number_type: NumberType) -> String {
    match text.to_owned() {
        text if number_type == NumberType::F32 => text + "f",
        // C reads the digits before it applies the minus sign, and they are too large for
        // `int64_t`.
        text if text == i64::MIN.to_string() => "INT64_MIN".to_owned(),
        text => text,
    }
}

fn rust_literal(text: &str, number_type: NumberType, element: &str) -> String {
    match number_type {
        NumberType::Q16_16 => format!("{element}::from_bits({text})"),
        NumberType::COMPLEX => format!("{element}::new({text}, 0.0)"),
        NumberType::DYNAMIC => format!(
            "{element}::{}({text})",
            if text.parse::<i64>().is_ok() { "Int" } else { "Float" }
        ),
        _ => text.to_owned(),
    }
}
