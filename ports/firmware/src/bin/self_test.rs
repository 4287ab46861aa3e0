//! Shows on the chip that it computes what the host does, and that a bad update does no harm.

#![no_std]
#![no_main]

use cortex_m_semihosting::hprintln;
use exprloom::emexpr::{self, Compiler, ErrorKind, Grammar, Scratch};
use exprloom::vm::{Builtin, LoadError, Number, NumberType, Program, Q16_16, Routine, Table};
use exprloom_firmware::{QUADRATIC, built, exit};

const VARIABLES: [&str; 5] = include!("../../formulas/variables.rs");

include!(concat!(env!("OUT_DIR"), "/pid.rs"));
include!(concat!(env!("OUT_DIR"), "/battery.rs"));
include!(concat!(env!("OUT_DIR"), "/temperature.rs"));

struct Library<T>(T);

impl<T: Number> Library<T> {
    const ROUTINES: &[Routine<T>] = &[
        Routine::standard(Builtin::LN),
        Routine::standard(Builtin::SQRT),
        Routine::standard(Builtin::MIN),
        Routine::standard(Builtin::MAX),
    ];
    const BINDINGS: Table<'static, T> = Table::new(&VARIABLES).library(Self::ROUTINES);
}

struct Case {
    name: &'static str,
    text: &'static str,
    image: &'static [u8],
    expected: &'static [u8],
}

macro_rules! cases {
    ($type:literal) => {
        [cases!("thermistor", $type), cases!("calibration", $type), cases!("pid", $type)]
    };
    ($name:literal, $type:literal) => {
        Case {
            name: $name,
            text: include_str!(concat!("../../formulas/", $name, ".emexpr")),
            image: built!($name, ".", $type, ".img"),
            expected: built!($name, ".", $type, ".expected"),
        }
    };
}

static FLOAT: [Case; 3] = cases!("f32");
static FIXED: [Case; 3] = cases!("q16.16");

fn check(what: core::fmt::Arguments<'_>, holds: bool) {
    hprintln!("  {} {}", if holds { "ok    " } else { "FAILED" }, what);
    if !holds {
        exit(false);
    }
}

fn has_bits<T: Number>((value, bits): (&T, &[u8])) -> bool {
    let mut own = [0; 4];
    value.encode(&mut own);
    own == bits
}

/// Whether every result and variable has the host's bits, in every run.
fn matches_host<T: Number + Copy>(program: &Program<'_, T>, expected: &[u8]) -> bool {
    let (mut variables, mut scratch) = ([T::from_bool(false); 5], [T::from_bool(false); 8]);
    !expected.is_empty()
        && expected.chunks(7 * 4).all(|run| {
            variables[0] = T::decode(run);
            let Ok(result) = program.run(&mut variables, &mut scratch) else { return false };
            [result].iter().chain(&variables).zip(run.chunks(4).skip(1)).all(has_bits)
        })
}

fn compare<T: Number + Copy>(cases: &[Case]) {
    let bindings = Library::<T>::BINDINGS;
    let agrees = |image: &[u8], case: &Case| {
        Program::load(image, &bindings).is_ok_and(|program| matches_host(&program, case.expected))
    };
    for case in cases {
        check(
            format_args!("{} in {}, compiled on the host", case.name, T::TYPE),
            agrees(case.image, case),
        );
        let mut buffer = [0; 192];
        let image =
            Compiler::new(&bindings).compile(case.text, &mut buffer, &mut [Scratch::EMPTY; 12]);
        let holds = image.is_ok_and(|image| agrees(image, case));
        check(format_args!("{} in {}, compiled on the chip", case.name, T::TYPE), holds);
    }
}

/// Takes only the `inputs` from the host's runs, so any state is the chip's own throughout.
fn sheet_matches_host<T: Number + Copy, const COUNT: usize>(
    image: &[u8],
    names: &[&str; COUNT],
    mut variables: [T; COUNT],
    inputs: [usize; 2],
    scratch: &mut [T],
    expected: &[u8],
) -> bool {
    let bindings = Table::new(names).library(Library::<T>::ROUTINES);
    let Ok(program) = Program::load(image, &bindings) else { return false };
    !expected.is_empty()
        && expected.chunks(4 * COUNT).all(|run| {
            inputs.into_iter().for_each(|input| variables[input] = T::decode(&run[4 * input..]));
            program.run(&mut variables, scratch).is_ok()
                && variables.iter().zip(run.chunks(4)).all(has_bits)
        })
}

fn compare_sheets() {
    let (inputs, expected) =
        ([PID_INDEX_SETPOINT, PID_INDEX_MEASURED], built!("pid.sheet.expected"));
    let holds = sheet_matches_host(
        &PID_IMAGE,
        &PID_NAMES,
        PID_START,
        inputs,
        &mut [0.0; PID_SCRATCH_LENGTH],
        expected,
    );
    check(format_args!("the PID sheet in f32, with its state over 300 runs"), holds);

    let (inputs, expected) = ([BATTERY_INDEX_V, BATTERY_INDEX_I], built!("battery.sheet.expected"));
    let scratch = &mut [Q16_16::ZERO; BATTERY_SCRATCH_LENGTH];
    let holds = sheet_matches_host(
        &BATTERY_IMAGE,
        &BATTERY_NAMES,
        BATTERY_START,
        inputs,
        scratch,
        expected,
    );
    check(format_args!("the battery sheet in q16.16, across its table"), holds);

    let holds = sheet_matches_host(
        &TEMPERATURE_IMAGE,
        &TEMPERATURE_NAMES,
        TEMPERATURE_START,
        [TEMPERATURE_INDEX_ADC, TEMPERATURE_INDEX_TRIM],
        &mut [0.0; TEMPERATURE_SCRATCH_LENGTH],
        built!("temperature.sheet.expected"),
    );
    check(format_args!("the book's chapter in f32, over 300 runs"), holds);
}

fn compile_cexpr() -> Option<f32> {
    const BITS: &[Routine<f32>] = &[
        Routine::standard(Builtin::SHIFT_LEFT),
        Routine::standard(Builtin::BIT_OR),
        Routine::standard(Builtin::INT16),
    ];
    let (bindings, mut buffer) = (Table::new(&["A", "B"]).library(BITS), [0; 64]);
    let compiler = Compiler::new(&bindings).grammar(&Grammar::CEXPR);
    let image =
        compiler.compile("(int16_t)(A<<8|B)/10.0", &mut buffer, &mut [Scratch::EMPTY; 4]).ok()?;
    Program::load(image, &bindings).ok()?.run(&mut [255.0, 156.0], &mut [0.0; 2]).ok()
}

/// The running program is replaced only by one that loads.
fn refuse_bad_updates() {
    let (bindings, [old, new, _]) = (Library::<f32>::BINDINGS, &FLOAT);
    let Ok(mut running) = Program::load(old.image, &bindings) else { exit(false) };
    let mut buffer = [0; 192];
    let damaged = &mut buffer[..new.image.len()];
    damaged.copy_from_slice(new.image);
    damaged[20] ^= 0x10;
    for (what, image, refusal, expected) in [
        ("a damaged image is refused", &*damaged, Some(LoadError::Damaged), old),
        (
            "another number type is refused",
            FIXED[1].image,
            Some(LoadError::NumberType(NumberType::Q16_16)),
            old,
        ),
        ("other variables are refused", QUADRATIC, Some(LoadError::Signature), old),
        ("a sound image is taken", new.image, None, new),
    ] {
        let outcome = Program::load(image, &bindings).map(|update| running = update);
        let holds = outcome.err() == refusal && matches_host(&running, expected.expected);
        check(format_args!("{what}, and {} runs", expected.name), holds);
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    compare::<f32>(&FLOAT);
    compare::<Q16_16>(&FIXED);
    compare_sheets();
    check(format_args!("cexpr is compiled on the chip"), compile_cexpr() == Some(-10.0));
    refuse_bad_updates();
    let slip = emexpr::evaluate("2 * (x + 1", [("x", 1_i32)])
        .map_err(|error| (error.kind(), error.span()));
    check(
        format_args!("a slip gets a code and a span"),
        slip == Err((ErrorKind::UnclosedBracket, 4..5)),
    );
    check(format_args!("one call evaluates"), emexpr::evaluate("cos(2 * PI)", []) == Ok(1_f32));
    exit(true)
}
