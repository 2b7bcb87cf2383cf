//! What is wrong with a text, and where.

use crate::limits;
use std::ops::Range;

#[derive(Debug, Clone)]
pub struct Fault {
    pub cause: Cause,
    pub message: String,
    /// In bytes.
    pub at: Range<usize>,
}

/// The reader of scripts passes over some faults, and needs to tell them apart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cause {
    Syntax,
    /// The value would come from running a function.
    Call,
    Other,
}

pub type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn new(cause: Cause, at: Range<usize>, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { cause, message, at }
    }
}

pub fn fault<T>(at: Range<usize>, message: impl Into<String>) -> Parsed<T> {
    Err(Fault::new(Cause::Other, at, message))
}

pub fn syntax_error<T>(at: Range<usize>, message: &str) -> Parsed<T> {
    let message = format!("syntax error: {message}");
    Err(Fault::new(Cause::Syntax, at, message))
}

/// The start of a token, fit to stand in a message.
pub fn quoted(token: &str) -> String {
    let start: String = token.chars().take(20).collect();
    format!("`{}`", start.replace(char::is_control, "\u{fffd}"))
}

/// Runs the level of a recursive descent that has this depth, on a new stack if need be.
pub fn descend<T>(depth: usize, at: Range<usize>, level: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
    match limits::NESTING.check(depth as f64) {
        Ok(()) => crate::stack::deeper(level),
        Err(error) => fault(at, error.to_string()),
    }
}
