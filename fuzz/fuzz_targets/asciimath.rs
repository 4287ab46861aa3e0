#![no_main]

use exprloom::Language;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for language in [Language::AsciiMath, Language::AsciiMath2Ml] {
        invariants::formula(language.into(), text);
    }
});
