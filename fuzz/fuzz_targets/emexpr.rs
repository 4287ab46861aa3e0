#![no_main]

use exprloom::Language;

libfuzzer_sys::fuzz_target!(|text: &str| invariants::formula(Language::EmExpr.into(), text));
