use exprloom::vm::{
    Arity, Builtin, Fault, Function, LoadError, Number, NumberType, Program, Table,
};
use exprloom::{Formula, Image, Language, Symbols};
use proptest::prelude::*;

use crate::generate::config;

const FUNCTIONS: &[Function<f32>] =
    &[Function::new("half", Arity::exactly(1), |_, x| Ok(x[0] / 2.0))];
static BINDINGS: Table<f32> = Table::new(&["a", "x"]).functions(FUNCTIONS).library(f32::LIBRARY);

fn image(text: &str) -> Vec<u8> {
    let symbols = Symbols::<f32>::new().variables(["a", "x"]).device_function("half", 1);
    Formula::parse(Language::Mep, text).unwrap().compile(&symbols).unwrap().image()
}

fn sample() -> Vec<u8> {
    image("if(a < x, half(a*x^3 + 1.5), -sqrt(x)) * max(a, x)")
}

fn with_checksum(mut body: Vec<u8>) -> Vec<u8> {
    body.extend(crc32fast::hash(&body).to_le_bytes());
    body
}

/// An image for `BINDINGS` with one constant, written as docs/image-format.md says.
fn assembled(code: &[[u8; 3]]) -> Vec<u8> {
    let signature = crc32fast::hash(b"a\xFFx\xFFhalf\xFF").to_le_bytes();
    let counts = [2, 1, code.len() as u8, 4, 0];
    with_checksum(
        [b"\xE8LM\x01\x02", &signature[..], &counts, code.as_flattened(), &5_f32.to_le_bytes()]
            .concat(),
    )
}

#[test]
fn loading_and_running_allocate_nothing() {
    let image = sample();
    let allocations = allocation_counter::measure(|| {
        let program = Program::load(&image, &BINDINGS).unwrap();
        assert_eq!(program.run(&mut [1.0, 2.0], &mut [0.0; 4]), Ok(9.5));
    });
    assert_eq!(allocations.count_total, 0);
    assert_ne!(allocation_counter::measure(|| drop(sample())).count_total, 0);
}

#[test]
fn any_flipped_bit_or_cut_is_refused() {
    let image = sample();
    for bit in 0..8 * image.len() {
        let mut damaged = image.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Program::load(&damaged, &BINDINGS).is_err(), "bit {bit}");
    }
    for length in 0..image.len() {
        assert!(Program::load(&image[..length], &BINDINGS).is_err(), "length {length}");
    }
    assert_eq!(
        Program::load(&[&image[..], &[0]].concat(), &BINDINGS).err(),
        Some(LoadError::Damaged)
    );
}

#[test]
fn refusals_name_their_cause() {
    let image = sample();
    let refusal = |table: Table<'_, f32>| Program::load(&image, &table.functions(FUNCTIONS)).err();
    assert_eq!(refusal(Table::new(&["x", "a"])), Some(LoadError::Signature));
    assert_eq!(refusal(Table::new(&["a"])), Some(LoadError::Signature));
    assert_eq!(refusal(Table::new(&["a", "x"])), Some(LoadError::Missing(Builtin::SQRT)));
    assert_eq!(refusal(Table::new(&["a", "x", "added later"]).library(f32::LIBRARY)), None);
    let double = Table::<f64>::new(&["a", "x"]);
    assert_eq!(Program::load(&image, &double).err(), Some(LoadError::NumberType(NumberType::F32)));
    assert_eq!(Program::load(b"a*x^2", &BINDINGS).err(), Some(LoadError::NotAnImage));

    let newer = Program::load(&[&image[..3], &[2], &image[4..]].concat(), &BINDINGS).err().unwrap();
    assert_eq!(newer.to_string(), "the image has format version 2, and this build reads version 1");
}

#[test]
fn the_verifier_checks_every_field() {
    let run = |code: &[[u8; 3]]| {
        let image = assembled(code);
        Program::load(&image, &BINDINGS)
            .map(|program| program.run(&mut [3.0, 4.0], &mut [0.0; 4]).unwrap())
    };
    assert_eq!(run(&[[0o04, 4, 1], [0x57, 1, 0], [0x51, 0, 0]]), Ok(20.0));
    for (what, code, offset) in [
        ("a third variable", &[[0o02, 0, 8]][..], 1),
        ("a second constant", &[[0x40, 5, 0]], 0),
        ("a fourth space", &[[0x40, 3, 0]], 0),
        ("a store to a constant", &[[0x41, 1, 0]], 0),
        ("a slot far too high", &[[0xFF, 3, 0], [0x41, 2, 0]], 0),
        ("an unknown operation", &[[0x59, 0, 0]], 0),
        ("an argument to neg", &[[0x51, 1, 0]], 0),
        ("a ninth power", &[[0x54, 9, 0]], 0),
        ("a jump past the end", &[[0x57, 1, 0]], 0),
        ("a jump behind an extension", &[[0x57, 1, 0], [0xFF, 0, 0], [0x40, 0, 0]], 0),
        ("an extension at the end", &[[0x40, 0, 0], [0xFF, 0, 0]], 2),
        ("an extended pair", &[[0xFF, 0, 0], [0o02, 0, 0]], 0),
        ("a second function", &[[0x56, 1, 1]], 0),
        ("two arguments to half", &[[0x56, 0, 2]], 0),
        ("fma's third argument", &[[0x55, 240, 4]], 0),
    ] {
        assert_eq!(run(code), Err(LoadError::Instruction(offset)), "{what}");
    }
}

#[test]
fn short_buffers_are_an_error() {
    let image = sample();
    let program = Program::load(&image, &BINDINGS).unwrap();
    assert_eq!(program.run(&mut [1.0], &mut [0.0; 4]).unwrap_err().fault(), Fault::ShortBuffer);
    assert_eq!(program.run(&mut [1.0, 2.0], &mut []).unwrap_err().fault(), Fault::ShortBuffer);
}

#[test]
fn the_quadratic_is_small() {
    let formula = Formula::parse(Language::Mep, "a*x^2+b*x+c").unwrap();
    assert_eq!(formula.compile::<f32>(&Symbols::new()).unwrap().stripped_image().len(), 30);
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn what_verifies_runs(edits in proptest::collection::vec((4..200_usize, any::<u8>()), 1..4)) {
        let mut body = sample();
        body.truncate(body.len() - 4);
        for (at, byte) in edits {
            let at = at % body.len();
            body[at] = byte;
        }
        let image = with_checksum(body);
        let listed = Image::read(&image).map(|image| image.to_string());
        if let Ok(program) = Program::load(&image, &BINDINGS) {
            let result = program.run(&mut [1.0, 2.0], &mut vec![0.0; program.scratch_len()]);
            prop_assert!(result.is_ok() && listed.is_ok());
        }
    }
}
