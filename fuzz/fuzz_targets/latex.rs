//! The reader and the writer of LaTeX.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rsl::fuzzing::latex(bytes));
