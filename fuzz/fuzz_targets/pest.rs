#![no_main]

use exprloom::Language::{AsciiMath, AsciiMath2Ml, MEval, Mep};
use exprloom::{Options, Precedence};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let textbook = Options::new(Mep).precedence(Precedence::Textbook);
    for options in [Mep.into(), textbook, AsciiMath.into(), AsciiMath2Ml.into(), MEval.into()] {
        invariants::engines(options, text);
    }
});
