//! Compiles some of the examples, and keeps the host's results for the self-test.

use std::fs;
use std::path::Path;

use exprloom::vm::Number;
use exprloom::{Document, Language, Sheet, Source, Symbols};

/// Gives Rust items to include, and the variables after each of many runs. `inputs` gives
/// each run's.
pub fn compile<T: Number>(
    file: &str,
    inputs: impl Fn(f64) -> Vec<(&'static str, f64)>,
) -> (String, Vec<u8>) {
    let path = format!("../../examples/{file}");
    println!("cargo::rerun-if-changed={path}");
    let source = Source::from(fs::read_to_string(&path).expect(&path)).named(path);
    let sheet = match file.ends_with(".md") {
        true => Document::parse(Language::Mep, source).sheet().clone(),
        false => Sheet::parse_leniently(Language::Mep, source),
    };
    let (name, compiled) = (
        Path::new(file).file_stem().unwrap().to_str().unwrap(),
        sheet.compile::<T>(&Symbols::new()),
    );
    let mut calculator = compiled.unwrap_or_else(|error| panic!("{error}"));

    let (items, mut bytes) = (calculator.to_rust(name, true), Vec::new());
    for run in 0..300 {
        for (name, value) in inputs(run.into()) {
            calculator.set(name, T::parse(&format!("{value:.3}")).unwrap()).unwrap();
        }
        calculator.run().unwrap();
        for name in calculator.program().variables() {
            let start = bytes.len();
            bytes.resize(start + T::SIZE, 0);
            calculator.get(name).unwrap().encode(&mut bytes[start..]);
        }
    }
    (items, bytes)
}
