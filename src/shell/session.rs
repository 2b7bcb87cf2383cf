//! The shell's side of a session: it starts workers, watches them, and outlives them.

use super::process::Worker;
use super::protocol::{Language, Outline, Reply, Request, Run, Settings, Stored};
use super::screen::{self, Output};
use crate::commands::smtlib;
use crate::lang::budget::{self, Budget};
use crate::lang::{Failure, Source, Span};
use std::collections::HashMap;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Why a run ended early.
pub enum Stop {
    /// With the message to print.
    Failed(String),
    OutputClosed,
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure.render())
    }
}

pub struct Session {
    settings: Settings,
    pub budget: Budget,
    worker: Option<Worker>,
    /// With the results, what a new worker needs in order to carry on. Scripts keep neither.
    bindings: HashMap<String, Stored>,
    results: Vec<Stored>,
    /// Set this to end the running statement.
    pub interrupted: Arc<AtomicBool>,
}

impl Session {
    pub fn new(settings: Settings, budget: Budget) -> Self {
        Self {
            settings,
            budget,
            worker: None,
            bindings: HashMap::new(),
            results: Vec::new(),
            interrupted: Arc::default(),
        }
    }

    pub fn is_bound(&self, name: &str) -> bool {
        self.bindings.contains_key(name)
    }

    /// Every name that has a value.
    pub fn outlines(&self) -> HashMap<String, Outline> {
        let numbered = (1..).map(|number| format!("_{number}")).zip(&self.results);
        let last = self.results.last().map(|last| ("ans".into(), last));
        let named = self.bindings.iter().map(|(name, own)| (name.clone(), own));
        let all = numbered.chain(last).chain(named);
        all.map(|(name, own)| (name, own.outline.clone())).collect()
    }

    pub fn run(&mut self, source: &Arc<Source>) -> Result<(), Stop> {
        self.supervise(source, false)
    }

    /// As a script runs, also in the interactive shell: bindings show nothing.
    pub fn run_quietly(&mut self, source: &Arc<Source>) -> Result<(), Stop> {
        self.supervise(source, true)
    }

    fn supervise(&mut self, source: &Arc<Source>, as_script: bool) -> Result<(), Stop> {
        self.interrupted.store(false, Ordering::Relaxed);
        let mut worker = self
            .ready_worker()
            .map_err(|cause| Failure::new(format!("cannot start the solver: {cause}")))?;
        worker.send(&Request::Run(Run {
            source: source.clone(),
            language: match !self.settings.interactive && smtlib::is_script(source) {
                true => Language::Smtlib,
                false => Language::Rsl,
            },
            as_script,
            budget: self.budget,
            screen: screen::size(),
        }));
        let mut output = Output::until(self.interrupted.clone());
        // The clock stands while a new worker takes over the bindings.
        let (mut statement, mut started) = (Span::new(0, 0), None);
        let failure = loop {
            if let Some(failure) = self.reason_to_stop(started) {
                break failure;
            }
            output.tick(started);
            let reply = match worker.reply() {
                Ok(Some(reply)) => reply,
                Ok(None) => continue,
                Err(cause) => break worker.cause_of_death(&cause, self.budget.memory),
            };
            match reply {
                Reply::Begin(span) => {
                    (statement, started) = (span, Some(Instant::now()));
                    output.begin();
                }
                Reply::Output(text) => {
                    // A slow reader of the output does not use up the statement's time.
                    let before = Instant::now();
                    output.print(&text)?;
                    started = started.map(|start| start + before.elapsed());
                }
                Reply::Notice(text) => output.notice(&text),
                Reply::Warning(text) => output.warning(&text),
                Reply::Progress(stage) => output.stage = stage,
                Reply::Bound(name, value) => drop(self.bindings.insert(name, value)),
                Reply::Unbound(name) => drop(self.bindings.remove(&name)),
                Reply::Numbered(value) => self.results.push(value),
                Reply::Budget(budget) => self.budget = budget,
                Reply::Done(outcome) => {
                    self.worker = Some(worker);
                    return outcome.map_err(Stop::Failed);
                }
            }
        };
        let failure = match self.settings.interactive {
            true => failure.note("all bindings are kept"),
            false => failure,
        };
        Err(failure.at(statement).within(source).into())
    }

    fn reason_to_stop(&self, started: Option<Instant>) -> Option<Failure> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Some(Failure::new("interrupted"));
        }
        let limit = self.budget.timeout?;
        (started?.elapsed() > limit).then(|| {
            let limit = budget::time_text(limit);
            Failure::new(format!(
                "timeout: the statement passed the time limit of {limit}"
            ))
            .note("--timeout or settings(timeout: ...) changes it")
        })
    }

    /// The last worker if it is still alive, or else a new one with all bindings and results.
    fn ready_worker(&mut self) -> io::Result<Worker> {
        if let Some(mut worker) = self.worker.take()
            && worker.is_alive()
        {
            return Ok(worker);
        }
        let worker = Worker::spawn()?;
        worker.send(&self.settings);
        for (name, value) in &self.bindings {
            worker.send(&Request::Restore(Some(name.clone()), value.bytes.clone()));
        }
        for value in &self.results {
            worker.send(&Request::Restore(None, value.bytes.clone()));
        }
        Ok(worker)
    }
}
