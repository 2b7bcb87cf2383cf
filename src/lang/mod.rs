//! The language: syntax, values, the evaluator, and how values are shown.

pub mod budget;
pub mod command;
pub mod eval;
mod failure;
pub mod import;
pub mod show;
pub mod syntax;
pub mod value;
pub mod warning;

pub use failure::{Failure, FailureKind, Outcome, Source, Span, Summary, fail};

/// Runs one level of a recursion whose depth the input decides, on a new stack if need be.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, level)
}
