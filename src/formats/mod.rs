//! Other systems' files, LaTeX and pictures. Nothing here knows of the language's values.

pub mod expanded;
mod expr;
mod fault;
mod files;
pub mod latex;
pub mod plot;
pub mod smtlib;
pub mod spreadsheet;
pub mod systems;

pub use expr::{Connective, Expr, Function, Node};
pub use fault::Fault;
pub use files::{decode, expand_home, read_text, write_atomically};

/// Whether the text is one or more ASCII digits.
fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
