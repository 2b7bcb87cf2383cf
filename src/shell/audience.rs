//! Whoever follows a run, and why a run ends early.

use crate::lang::{Failure, Summary};
use std::time::Instant;

/// Why a run ended early.
pub enum Stop {
    Failed(Box<Summary>),
    OutputClosed,
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure.summary().into())
    }
}

/// A person at a terminal, or another program.
pub trait Audience {
    /// A new statement starts.
    fn begin(&mut self) {}
    /// One value, in each form that was asked for; or else its text.
    fn show(&mut self, forms: Vec<String>) -> Result<(), Stop>;
    fn notice(&mut self, text: &str);
    fn warning(&mut self, text: &str);
    fn progress(&mut self, stage: String) -> Result<(), Stop>;
    /// Comes many times a second, with the time at which the statement began.
    fn tick(&mut self, started: Option<Instant>) -> Result<(), Stop>;
}
