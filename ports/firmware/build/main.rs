//! Compiles `formulas/` while the firmware builds, so that a bad formula fails the build.

mod expected;
mod sheets;

use std::path::Path;
use std::{env, fs};

use exprloom::vm::{Number, Q16_16};
use exprloom::{Format, Formula, Language, Program, Source, Symbols};

const VARIABLES: [&str; 5] = include!("../formulas/variables.rs");

fn main() {
    println!("cargo::rerun-if-changed=formulas");
    println!("cargo::rerun-if-changed=memory.x");
    println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg=-Tlink.x");
    for name in ["thermistor", "calibration", "pid"] {
        build::<f32>(name);
        build::<Q16_16>(name);
    }
    let heating = |run: f64| {
        vec![
            ("setpoint", if run < 200.0 { 60.0 } else { 25.0 }),
            ("measured", 20.0 + run / 6.0 + (run / 3.0).sin()),
        ]
    };
    write_sheet("pid", sheets::compile::<f32>("sheets/pid.sheet", heating));
    let readings = |run: f64| vec![("adc", 100.0 + 13.0 * run), ("trim", run.sin())];
    write_sheet("temperature", sheets::compile::<f32>("book/src/temperature.md", readings));
    write_sheet(
        "battery",
        sheets::compile::<Q16_16>("sheets/battery.sheet", |run| {
            vec![("V", 2.9 + run / 220.0), ("I", run.cos())]
        }),
    );
    let quadratic = compile::<f32>(Language::EmExpr, "a*x^2+b*x+c".into(), &["a", "b", "c", "x"]);
    write("quadratic.img", &quadratic.stripped_image());
    for name in ["linear", "pt100", "steinhart", "altitude"] {
        let program = compile::<f32>(Language::Mep, read(&format!("timed/{name}.mep")), &["x"]);
        write(&format!("{name}.img"), &program.stripped_image());
    }
}

fn build<T: Number>(name: &str) {
    let source = read(&format!("{name}.emexpr"));
    let image = compile::<T>(Language::EmExpr, source, &VARIABLES).stripped_image();
    write(&format!("{name}.{}.img", T::TYPE), &image);
    write(&format!("{name}.{}.expected", T::TYPE), &expected::runs::<T>(&image));
}

fn read(name: &str) -> Source {
    let path = format!("formulas/{name}");
    Source::from(fs::read_to_string(&path).expect(&path)).named(path)
}

fn compile<T: Number>(language: Language, source: Source, variables: &[&str]) -> Program<T> {
    let symbols = Symbols::new().variables(variables.iter().copied());
    let program = Formula::parse_leniently(language, source).compile(&symbols);
    program.unwrap_or_else(|error| panic!("{}", error.first().render(Format::Short)))
}

fn write_sheet(name: &str, (items, expected): (String, Vec<u8>)) {
    write(&format!("{name}.rs"), items.as_bytes());
    write(&format!("{name}.sheet.expected"), &expected);
}

fn write(name: &str, bytes: &[u8]) {
    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join(name), bytes).unwrap();
}
