//! The parser of the language.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rsl::fuzzing::language(bytes));
