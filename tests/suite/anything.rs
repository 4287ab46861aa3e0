//! The fuzz targets' invariants, on seeded inputs and on what the fuzzers found.

use exprloom::Language;
use proptest::prelude::*;

use crate::generate::{self, INFIX_PIECES, config, soup};
use crate::invariants;

fn holds_for(text: &str) {
    for &language in Language::ALL {
        invariants::formula(language.into(), text);
        invariants::engines(language.into(), text);
    }
    invariants::device_compiler(text, 24, 2);
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn any_text(text in prop_oneof![generate::any_text(), soup(INFIX_PIECES), generate::emexpr()]) {
        holds_for(&text);
    }

    #[test]
    fn any_code(number_type: u8, words in proptest::collection::vec([0..0x59_u8, 0..11, 0..2], 0..4)) {
        invariants::image(number_type, &[&[words.len() as u8, 0, 0], words.as_flattened()].concat());
    }
}
