#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [number_type, body @ ..] = bytes {
        invariants::image(*number_type, body);
    }
});
