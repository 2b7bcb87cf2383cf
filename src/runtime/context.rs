//! What a computation is told from outside.

use super::budget::Budget;
use super::checkpoint::{Checkpoint, Key};
use super::cluster::Cluster;
use super::memo::Memo;
use super::observer::Observer;
use super::routing::{Routing, Tally};
use crate::base::error::{Error, Result};
use crate::base::evidence::Evidence;
use crate::base::random::Rng;
use serde::{Deserialize, Serialize};
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The widest vector instructions that the solver may use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kernel {
    Portable,
    Avx2,
    #[default]
    Avx512,
}

#[derive(Clone, Default)]
pub struct Context {
    pub seed: u64,
    pub certify: bool,
    pub kernel: Kernel,
    pub observer: Option<Arc<dyn Observer>>,
    /// Whether progress goes unreported.
    pub quiet: bool,
    /// Without one, the work has no limit.
    pub budget: Option<Arc<Budget>>,
    /// Within a race, the steps that it has done.
    pub memo: Option<Arc<Memo>>,
    /// Once this is set, all work ends at its next step.
    pub cancelled: Option<Arc<AtomicBool>>,
    pub checkpoint: Option<Arc<Checkpoint>>,
    /// Under a checkpoint, of the running command and its arguments.
    pub call: Option<Key>,
    pub cluster: Option<Arc<dyn Cluster>>,
    pub routing: Arc<Routing>,
    /// While routes are traced, where the work is entered.
    pub tally: Option<Arc<Tally>>,
    /// Primes that tests plant in every stream of primes, by position.
    #[cfg(test)]
    pub planted_primes: Vec<(usize, u64)>,
    #[cfg(test)]
    pub zero_draws: usize,
}

impl Context {
    /// A generator that depends on the seed, its purpose and the input, and on nothing else.
    pub fn rng(&self, purpose: &str, input: &(impl Hash + ?Sized)) -> Rng {
        let mut rng = Rng::new(self.seed);
        (purpose, input).hash(&mut rng);
        #[cfg(test)]
        {
            rng.zeros = self.zero_draws;
        }
        rng
    }

    /// For the many small solves inside one stage, whose own progress would only flicker.
    pub fn quiet(&self) -> Self {
        Self {
            quiet: true,
            ..self.clone()
        }
    }

    /// For work that skips its own proofs. `evidence` stands for all that is done with it.
    pub fn uncertified(&self, evidence: Evidence) -> Self {
        self.record(evidence);
        Self {
            certify: false,
            ..self.clone()
        }
    }

    pub fn progress(&self, stage: &str, done: usize, total: usize) {
        if let (false, Some(observer)) = (self.quiet, &self.observer) {
            observer.progress(stage, done, total);
        }
    }

    pub fn interim(&self, text: &str) {
        if let (false, Some(observer)) = (self.quiet, &self.observer) {
            observer.interim(text);
        }
    }

    pub fn notice(&self, text: &str) {
        if let Some(observer) = &self.observer {
            observer.notice(text);
        }
    }

    /// Enters a step in the certificate, if one is asked for.
    pub fn record(&self, evidence: Evidence) {
        if let (true, Evidence::Unproved(step), Some(observer)) =
            (self.certify, evidence, &self.observer)
        {
            observer.unproved(step);
        }
    }

    /// Asks leave for the work that comes next.
    pub fn spend(&self, work: f64) -> Result<()> {
        self.charge(work as u64)?;
        if let Some(tally) = &self.tally {
            tally.add_work(work as u64);
        }
        Ok(())
    }

    fn charge(&self, work: u64) -> Result<()> {
        if self
            .cancelled
            .as_ref()
            .is_some_and(|flag| flag.load(Relaxed))
        {
            return Err(Error::Cancelled);
        }
        self.budget
            .as_ref()
            .map_or(Ok(()), |budget| budget.charge(work))
    }

    /// Of the innermost budget.
    pub fn spent(&self) -> f64 {
        self.budget
            .as_ref()
            .map_or(0.0, |budget| budget.spent() as f64)
    }

    /// Runs `task` on a part of the budget. `None` if that was too little, or if the task met one
    /// of the limits on size.
    pub fn within<T>(&self, work: f64, task: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        let part = self.part(work);
        let outcome = task(&part);
        match self.settle(&part, outcome) {
            Err(Error::Limit(_)) => Ok(None),
            outcome => outcome,
        }
    }

    /// Runs `task` so that its work counts `factor` times against the budget.
    pub fn handicapped<T>(&self, factor: f64, task: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let left = self
            .budget
            .as_ref()
            .map_or(f64::INFINITY, |budget| budget.left() as f64);
        let part = self.part(left / factor);
        let outcome = task(&part);
        let Some(found) = self.settle(&part, outcome)? else {
            self.charge(u64::MAX)?;
            return Err(Error::Exhausted);
        };
        self.charge((part.spent() * (factor - 1.0)) as u64)?;
        Ok(found)
    }

    /// Runs `task`, and tells what it spent.
    pub fn metered<T>(&self, task: impl FnOnce(&Self) -> Result<T>) -> Result<(T, f64)> {
        let part = self.part(f64::INFINITY);
        let outcome = task(&part);
        let found = self.settle(&part, outcome)?.ok_or(Error::Exhausted)?;
        Ok((found, part.spent()))
    }

    /// A context with at most so much of the work that is left. `settle` pays for what it used.
    pub fn part(&self, work: f64) -> Self {
        Self {
            budget: Some(Budget::part_of(self.budget.clone(), work).into()),
            ..self.clone()
        }
    }

    /// Pays for a part. Whatever came of a part that ran out is void: a step that was cut short
    /// may have passed for an unlucky one.
    pub fn settle<T>(&self, part: &Self, outcome: Result<T>) -> Result<Option<T>> {
        let budget = part.budget.as_deref().expect("a part has a budget");
        self.charge(budget.used())?;
        match budget.left() {
            0 => Ok(None),
            _ => outcome.map(Some),
        }
    }

    /// The checkpoint for steps that spend work. Under a budget there is none: to skip a step
    /// there could change the winner of a race, and so the form of the answer.
    pub fn checkpoint_for_spending(&self) -> Option<&Checkpoint> {
        self.checkpoint.as_deref().filter(|_| self.budget.is_none())
    }
}
