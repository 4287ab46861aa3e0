#![no_main]

use exprloom::Language;

libfuzzer_sys::fuzz_target!(|text: &str| invariants::formula(Language::Tcl.into(), text));
