#![no_main]

use exprloom::{Language, Options, Precedence};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let precedence =
        if text.len().is_multiple_of(2) { Precedence::Mep } else { Precedence::Textbook };
    invariants::formula(Options::new(Language::Mep).precedence(precedence), text);
});
