#![no_main]

use exprloom::{Language, Options};

// The rules stay as they are, so that every input gets as far as their meanings.
libfuzzer_sys::fuzz_target!(|input: &str| {
    let (text, meanings) = input.split_once('\n').unwrap_or(("1 2 +", input));
    let grammar = format!("{}\n{meanings}", include_str!("../seeds/signs.pest"));
    invariants::edited(Options::new(Language::Mep).grammar(grammar), text);
});
