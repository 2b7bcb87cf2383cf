//! Scripts in SMT-LIB.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rsl::fuzzing::smtlib(bytes));
