#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (text, file) = input.split_once('\n').unwrap_or(("1+2", input));
    invariants::macros(file, text);
});
