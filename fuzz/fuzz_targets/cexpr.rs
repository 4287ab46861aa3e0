#![no_main]

use exprloom::Language::CExpr;

libfuzzer_sys::fuzz_target!(|text: &str| {
    invariants::formula(CExpr.into(), text);
    invariants::device_compiler(CExpr, text, text.len() * 7 % 64, text.len() % 5);
});
