//! Files: their encodings, and safe ways to write them.

mod files;

pub use files::{decode, read_text, write_atomically};
