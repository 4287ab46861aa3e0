#![no_main]

use exprloom::Language::EmExpr;

libfuzzer_sys::fuzz_target!(|text: &str| {
    invariants::device_compiler(EmExpr, text, text.len() * 7 % 64, text.len() % 5);
});
