//! The interface for Rust programs.

#[cfg(feature = "fuzzing")]
pub mod fuzzing;

use crate::commands::{FAMILIES, deferred_field};
use crate::lang::eval::{Host, Interpreter, Mode};
use crate::lang::{Failure, FailureKind, Source, Summary};
use crate::runtime::context::Context;
use crate::runtime::observer::Observer;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

/// Runs rsl code and keeps its bindings from one run to the next.
///
/// The solver runs in the calling process, by default on rayon's global pool. Unlike the `rsl`
/// program it has no time or memory limit, and the process aborts when memory runs out.
pub struct Session {
    interpreter: Interpreter,
    values: mpsc::Receiver<String>,
    notices: mpsc::Receiver<String>,
    pool: Option<rayon::ThreadPool>,
    cancelled: Arc<AtomicBool>,
}

/// How a session computes. Each option is the flag of `rsl` with its name.
///
/// ```
/// let options = rsl::Options::default().seed(7).threads(2).certify(true);
/// let output = rsl::Session::with_options(options)?.run("count([x^2 - 2]).real")?;
/// assert!(output.notices[0].contains("proved"));
/// # Ok::<(), rsl::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Options {
    seed: u64,
    threads: usize,
    certify: bool,
}

impl Options {
    /// The seed of the solver's random choices.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives the session so many threads of its own. With zero it uses rayon's global pool.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether every command that can prove its result does so.
    #[must_use]
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }
}

/// Stops the runs of one session, from any thread.
#[derive(Debug, Clone)]
pub struct CancelHandle(Arc<AtomicBool>);

impl CancelHandle {
    /// Ends the run in progress, if there is one, with [`ErrorKind::Interrupted`](crate::ErrorKind).
    ///
    /// The solver stops at its next step. A single step inside FLINT cannot be cut short.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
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
#[error("{}", summary.report)]
pub struct Error {
    summary: Summary,
    notices: Vec<String>,
}

impl Error {
    fn new(failure: Failure, notices: Vec<String>) -> Self {
        let summary = failure.summary();
        Self { summary, notices }
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> FailureKind {
        self.summary.kind
    }

    /// The message alone, without the source and the notes.
    pub fn message(&self) -> &str {
        &self.summary.message
    }

    /// The line of the fault, from 1, in the text that holds it.
    pub fn line(&self) -> Option<usize> {
        self.summary.place.map(|(line, _)| line)
    }

    /// The column of the fault, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.summary.place.map(|(_, column)| column)
    }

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

        let cancelled = Arc::<AtomicBool>::default();
        let cx = Context {
            cancelled: Some(cancelled.clone()),
            observer: Some(Arc::new(collector.clone())),
            ..Context::default()
        };
        let mode = Mode {
            json: true,
            interactive: false,
        };
        Self {
            interpreter: Interpreter::new(cx, FAMILIES, deferred_field, mode, Box::new(collector)),
            values,
            notices,
            pool: None,
            cancelled,
        }
    }

    /// A session without bindings, and with these options.
    ///
    /// # Errors
    ///
    /// If its threads cannot be started.
    pub fn with_options(options: Options) -> Result<Self, Error> {
        let mut session = Self::new();
        let cx = &mut session.interpreter.cx;
        cx.seed = options.seed;
        cx.certify = options.certify;

        if options.threads > 0 {
            let refuse = |cause| {
                let failure = Failure::new(format!("cannot start the threads: {cause}"));
                Error::new(failure.of_kind(FailureKind::Internal), Vec::new())
            };
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(options.threads)
                .stack_size(crate::base::stack::SIZE);
            session.pool = Some(pool.build().map_err(refuse)?);
        }
        Ok(session)
    }

    /// A handle with which another thread can stop a run. The bindings stay.
    pub fn cancel_handle(&self) -> CancelHandle {
        CancelHandle(self.cancelled.clone())
    }

    /// Runs the code as a script.
    ///
    /// # Errors
    ///
    /// The first statement that fails ends the run. The bindings made before it stay.
    pub fn run(&mut self, code: &str) -> Result<Output, Error> {
        self.cancelled.store(false, Ordering::Relaxed);
        let mut run = || self.interpreter.run(&Source::new("<code>", code));
        let outcome = match &self.pool {
            Some(pool) => pool.install(run),
            None => run(),
        };

        let lines: Vec<String> = self.values.try_iter().collect();
        let notices = self.notices.try_iter().collect();
        let values = outcome.and_then(|()| {
            let values: Result<_, _> = lines.iter().map(|line| line.parse()).collect();
            values.map_err(|cause| Failure::new(format!("cannot return a value as JSON: {cause}")))
        });
        match values {
            Ok(values) => Ok(Output { values, notices }),
            Err(failure) => Err(Error::new(failure, notices)),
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
}

impl Observer for Collector {
    fn progress(&self, _stage: &str, _done: usize, _total: usize) {}

    fn notice(&self, text: &str) {
        self.notices.send(text.into()).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::{Options, Session};
    use crate::ErrorKind;
    use std::time::Duration;

    #[test]
    fn an_error_has_a_kind_and_a_place() {
        for (code, kind, column) in [
            ("1\nπ + (", ErrorKind::Syntax, 5),
            ("1\n2 + 1/0", ErrorKind::Evaluation, 7),
            ("1\nsolve([x*y], [x, y])", ErrorKind::PositiveDimension, 1),
        ] {
            let error = Session::new().run(code).unwrap_err();
            assert_eq!(
                (error.kind(), error.line(), error.column()),
                (kind, Some(2), Some(column))
            );
            assert!(error.to_string().contains(error.message()));
        }
    }

    #[test]
    fn a_cancelled_run_binds_nothing_and_the_session_goes_on() {
        let mut session = Session::with_options(Options::default().threads(2)).unwrap();
        session.run("load(\"katsura\"); a := 5").unwrap();
        for code in [
            "a := solve(katsura(14))",
            "a := groebner(katsura(16), mod: 65521)",
            "a := sum(sum(i*j for i in 1..100000) for j in 1..100000)",
        ] {
            let handle = session.cancel_handle();
            let error = std::thread::scope(|scope| {
                let run = scope.spawn(|| session.run(code));
                while !run.is_finished() {
                    std::thread::sleep(Duration::from_millis(100));
                    handle.cancel();
                }
                run.join().unwrap().unwrap_err()
            });
            assert_eq!(error.kind(), ErrorKind::Interrupted);
            assert_eq!(session.run("a").unwrap().values, ["5"]);
        }
    }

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
    fn notices_are_kept_also_of_a_run_that_fails() {
        let mut session = Session::new();
        let error = session
            .run("solve(x^2 = 2, certify: true); 1/0")
            .unwrap_err();
        assert!(error.notices()[0].contains("proved"));
    }
}
