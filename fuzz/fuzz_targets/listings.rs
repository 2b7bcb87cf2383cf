//! The formats that only list polynomials. Each input goes to all four readers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rsl::fuzzing::files(bytes, &["msolve", "phcpack", "symbolicdata", "plain", "bertini", "qepcad"]);
});
