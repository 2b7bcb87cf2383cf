//! The scripts of other systems. Each input goes to all five readers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let formats = ["maple", "singular", "magma", "sage", "mathematica"];
    rsl::fuzzing::files(bytes, &formats);
});
