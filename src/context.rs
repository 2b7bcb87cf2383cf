//! What a computation is told from outside, and how it reports back.

use crate::budget::Budget;
use crate::checkpoint::{Checkpoint, Key};
use crate::cluster::Cluster;
use crate::evidence::{Evidence, Step};
use crate::random::Rng;
use serde::{Deserialize, Serialize};
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The widest vector instructions that the solver may use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kernel {
    Portable,
    Avx2,
    #[default]
    Avx512,
}

/// Receives the solver's reports. The solver itself never prints.
pub trait Observer: Send + Sync {
    /// `total` is zero where it is not known beforehand.
    fn progress(&self, stage: &str, done: usize, total: usize);
    fn notice(&self, text: &str);
    fn warning(&self, text: &str) {
        self.notice(&format!("warning: {text}"));
    }
    /// A step that stays probabilistic although a proof was asked for.
    fn unproved(&self, step: Step) {
        self.notice(&format!("not certified: {}", step.description()));
    }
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
    /// Once this is set, all work ends at its next step.
    pub cancelled: Option<Arc<AtomicBool>>,
    pub checkpoint: Option<Arc<Checkpoint>>,
    /// Under a checkpoint, of the running command and its arguments.
    pub call: Option<Key>,
    pub cluster: Option<Arc<dyn Cluster>>,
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
}
