//! The scripts of other systems. Each input goes to all the readers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let formats = ["maple", "singular", "magma", "sage", "mathematica",
        "macaulay2", "julia", "sympy", "matlab", "redlog"];
    rsl::fuzzing::files(bytes, &formats);
});
