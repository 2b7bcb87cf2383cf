//! Why a worker process ended. Its exit status alone tells; its output is only passed on.

use crate::lang::{Failure, FailureKind, budget};
use nix::sys::signal::Signal;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

/// The status of a worker that was refused memory.
pub const OUT_OF_MEMORY: u8 = 71;
/// The status of a worker that panicked, as of any Rust program.
pub const PANICKED: u8 = 101;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Death {
    OutOfMemory,
    Panic,
    Signal(i32),
    /// It could not start, or lost its connection, and has said so.
    Exit,
}

impl Death {
    pub fn of(status: ExitStatus) -> Self {
        match (status.signal(), status.code()) {
            (Some(signal), _) => Self::Signal(signal),
            (_, Some(code)) if code == i32::from(OUT_OF_MEMORY) => Self::OutOfMemory,
            (_, Some(code)) if code == i32::from(PANICKED) => Self::Panic,
            _ => Self::Exit,
        }
    }

    pub fn failure(self, last_words: &str, memory_limit: Option<u64>) -> Failure {
        let failure = match (self, last_words.trim()) {
            (Self::OutOfMemory, _) => return out_of_memory(memory_limit),
            (Self::Panic, words) => Failure::new(format!("internal error: {words}")),
            (Self::Signal(signal), "") => ended_by(signal),
            (Self::Signal(signal), words) => ended_by(signal).note(words),
            (Self::Exit, "") => Failure::new("internal error: the solver stopped"),
            (Self::Exit, words) => Failure::new(words),
        };
        failure.of_kind(FailureKind::Internal)
    }
}

fn ended_by(number: i32) -> Failure {
    Failure::new(match Signal::try_from(number) {
        Ok(Signal::SIGKILL) => "the solver's process was killed, perhaps for lack of memory".into(),
        Ok(signal) => format!("the solver's process was ended by {signal}"),
        Err(_) => format!("the solver's process was ended by signal {number}"),
    })
}

pub fn out_of_memory(limit: Option<u64>) -> Failure {
    let failure = match limit.map(budget::size_text) {
        Some(limit) => Failure::new(format!("out of memory: the limit is {limit}"))
            .note("--memory or settings(memory: ...) changes it"),
        None => Failure::new("out of memory: the system's limit was reached"),
    };
    failure.of_kind(FailureKind::Memory)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_status_tells_the_cause_whatever_the_words_are() {
        let exit = |code: u8| ExitStatus::from_raw(i32::from(code) << 8);
        let signal = |signal: Signal| ExitStatus::from_raw(signal as i32);
        for (status, words, message) in [
            (
                exit(OUT_OF_MEMORY),
                "",
                "out of memory: the system's limit was reached",
            ),
            (
                exit(PANICKED),
                "overflow (alloc/raw_vec.rs)\n",
                "internal error: overflow (alloc/raw_vec.rs)",
            ),
            (
                signal(Signal::SIGABRT),
                "malloc(): memory corruption",
                "the solver's process was ended by SIGABRT\n  = malloc(): memory corruption",
            ),
            (
                signal(Signal::SIGSEGV),
                "",
                "the solver's process was ended by SIGSEGV",
            ),
            (exit(1), "cannot open memory.rsl", "cannot open memory.rsl"),
            (exit(0), "", "internal error: the solver stopped"),
        ] {
            let failure = Death::of(status).failure(words, None);
            assert_eq!(failure.render(), format!("error: {message}"));
        }
    }
}
