//! The interface for Rust programs.

use crate::commands::FAMILIES;
use crate::context::{Context, Observer};
use crate::evidence::Step;
use crate::lang::Source;
use crate::lang::eval::{Host, Interpreter, Mode};
use std::sync::{Arc, mpsc};

/// Runs rsl code and keeps its bindings from one run to the next.
///
/// The solver runs in the calling process, on rayon's global pool. Unlike the `rsl` program it
/// has no time or memory limit, and the process aborts when memory runs out.
pub struct Session {
    interpreter: Interpreter,
    values: mpsc::Receiver<String>,
    notices: mpsc::Receiver<String>,
}

/// What one run showed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Output {
    /// Each value, as `rsl --json` prints it.
    pub values: Vec<serde_json::Value>,
    /// The remarks that `rsl` prints on stderr, among them the warnings and what `certify: true` proved.
    pub notices: Vec<String>,
}

/// Why a run stopped. It displays as the message with the source underlined.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    notices: Vec<String>,
}

impl Error {
    /// The remarks of the run up to the error, as in [`Output::notices`]. A warning may explain it.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

impl Session {
    /// A session without bindings.
    pub fn new() -> Self {
        let (value_sender, values) = mpsc::channel();
        let (notice_sender, notices) = mpsc::channel();
        let collector = Collector {
            values: value_sender,
            notices: notice_sender,
        };
        let cx = Context {
            observer: Some(Arc::new(collector.clone())),
            ..Context::default()
        };
        let mode = Mode {
            json: true,
            interactive: false,
        };
        Self {
            interpreter: Interpreter::new(cx, FAMILIES, mode, Box::new(collector)),
            values,
            notices,
        }
    }

    /// Runs the code as a script.
    ///
    /// # Errors
    ///
    /// The first statement that fails ends the run. The bindings made before it stay.
    pub fn run(&mut self, code: &str) -> Result<Output, Error> {
        let outcome = self.interpreter.run(&Source::new("<code>", code));
        let lines: Vec<String> = self.values.try_iter().collect();
        let notices = self.notices.try_iter().collect();
        let values = outcome.map_err(|failure| failure.render()).and_then(|()| {
            let values: Result<_, _> = lines.iter().map(|line| line.parse()).collect();
            values.map_err(|cause| format!("error: cannot return a value as JSON: {cause}"))
        });
        match values {
            Ok(values) => Ok(Output { values, notices }),
            Err(message) => Err(Error { message, notices }),
        }
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Session").finish_non_exhaustive()
    }
}

/// Its receivers live as long as the session, so sending cannot fail.
#[derive(Clone)]
struct Collector {
    values: mpsc::Sender<String>,
    notices: mpsc::Sender<String>,
}

impl Host for Collector {
    fn show(&self, line: String) {
        self.values.send(line).ok();
    }

    fn warn(&self, text: String) {
        self.notices.send(text).ok();
    }
}

impl Observer for Collector {
    fn progress(&self, _stage: &str, _done: usize, _total: usize) {}

    fn notice(&self, text: &str) {
        self.notices.send(text.into()).ok();
    }

    fn unproved(&self, step: Step) {
        self.notice(&format!("not certified: {}", step.description()));
    }
}

#[cfg(test)]
mod tests {
    use super::Session;

    #[test]
    fn a_failed_run_keeps_its_bindings_and_leaves_no_output_behind() {
        let mut session = Session::new();
        let error = session.run("f := x^2 - 2; f; 1/0").unwrap_err();
        assert!(error.to_string().contains("division by zero"));
        let output = session.run("count([f], certify: true).real").unwrap();
        assert_eq!(output.values, ["2"]);
        assert!(output.notices[0].contains("proved"));
    }

    #[test]
    fn warnings_are_among_the_notices_also_of_a_run_that_fails() {
        let mut session = Session::new();
        session.run("g = t^2 - 5; h = t").unwrap();
        let notices = session.run("solve(g)").unwrap().notices;
        assert!(notices[0].starts_with("warning:") && notices[0].contains("g := ..."));
        assert!(session.run("solve(g)").unwrap().notices.is_empty());
        let error = session.run("len(h)").unwrap_err();
        assert!(error.notices()[0].contains("h := ..."));
    }
}
