//! The costly steps of a race, kept for its later rounds and its other routes.
//!
//! A step that is found here is charged as if it were done again. So what is kept saves time, and
//! changes no winner.

use super::budget::MILLISECOND;
use super::checkpoint::Key;
use super::context::Context;
use crate::base::error::{Error, Result};
use crate::base::lock::locked;
use std::any::Any;
use std::hash::Hash;
use std::sync::{Arc, Mutex};

/// A cheaper step is done again.
const LEAST_WORK: u64 = if cfg!(test) { 100 } else { MILLISECOND as u64 };
/// Only the costliest so many are kept.
const MOST_STEPS: usize = 128;

#[derive(Clone)]
struct Step {
    key: Key,
    /// All that it takes or, if it was not finished, an amount that is too little.
    work: u64,
    result: Option<Arc<dyn Any + Send + Sync>>,
}

#[derive(Default)]
pub struct Memo(Mutex<Vec<Step>>);

impl Memo {
    fn find(&self, key: Key) -> Option<Step> {
        locked(&self.0).iter().find(|step| step.key == key).cloned()
    }

    fn keep(&self, new: Step) {
        let mut steps = locked(&self.0);
        if steps
            .iter()
            .any(|step| step.key == new.key && step.work > new.work)
        {
            return;
        }
        steps.retain(|step| step.key != new.key);
        let place = steps.partition_point(|step| step.work > new.work);
        steps.insert(place, new);
        steps.truncate(MOST_STEPS);
    }
}

impl Context {
    /// As `compute`, whose result and work must depend on the `question` alone.
    pub fn remembered<T: Clone + Send + Sync + 'static>(
        &self,
        question: &impl Hash,
        compute: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<T> {
        // A certificate lists what each step has to show.
        let Some(memo) = self.memo.as_deref().filter(|_| !self.certify) else {
            return compute(self);
        };
        let key = Key::of(question);
        let left = self.budget.as_ref().map(|budget| budget.left());
        if let Some(step) = memo.find(key) {
            let result: Option<&T> = step.result.as_ref().and_then(|any| any.downcast_ref());
            if result.is_some() || left.is_some_and(|left| left <= step.work) {
                self.spend(step.work as f64)?;
                return result.cloned().ok_or(Error::Exhausted);
            }
        }
        if left.is_none() {
            return compute(self);
        }

        let part = self.part(f64::INFINITY);
        let outcome = compute(&part);
        let budget = part.budget.as_deref().expect("a part has a budget");
        let work = budget.used();
        if work >= LEAST_WORK && (budget.left() == 0 || outcome.is_ok()) {
            let finished = outcome.as_ref().ok().filter(|_| budget.left() > 0);
            let result = finished.map(|result| Arc::new(result.clone()) as _);
            memo.keep(Step { key, work, result });
        }
        self.settle(&part, outcome)?.ok_or(Error::Exhausted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    #[test]
    fn a_kept_step_is_charged_but_not_done_again() {
        let cx = Context {
            memo: Some(Arc::default()),
            ..Context::default()
        };
        let runs = Cell::new(0);
        let attempt = |budget: f64, question: u8| {
            let step = |cx: &Context| {
                runs.set(runs.get() + 1);
                cx.spend(1000.0).map(|()| question)
            };
            let found = cx.within(budget, |cx| {
                Ok((cx.remembered(&question, step)?, cx.spent()))
            });
            (found.unwrap(), runs.get())
        };
        assert_eq!(attempt(500.0, 7), (None, 1));
        assert_eq!(attempt(500.0, 7), (None, 1));
        assert_eq!(attempt(1000.0, 7), (None, 2));
        assert_eq!(attempt(1001.0, 7), (Some((7, 1000.0)), 3));
        assert_eq!(attempt(5000.0, 7), (Some((7, 1000.0)), 3));
        assert_eq!(attempt(1000.0, 7), (None, 3));
        assert_eq!(attempt(5000.0, 8), (Some((8, 1000.0)), 4));
    }
}
