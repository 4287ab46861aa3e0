#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| invariants::device_compiler(
    text,
    text.len() * 7 % 64,
    text.len() % 5
));
