//! Limits on work, and races between the routes to one answer.
//!
//! Work is estimated from the sizes of the data, in units of about a nanosecond. No clock is read,
//! so the same route wins on any machine and with any number of threads.

use crate::context::Context;
use crate::error::{Error, Result};
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// About a millisecond of work.
pub const MILLISECOND: f64 = 1e6;
/// What each route of a race gets in the first round, times its share.
const FIRST_ROUND: f64 = 2.0 * MILLISECOND;
/// A route that cannot resume repeats at most half of its last round's work.
const GROWTH: f64 = 3.0;
/// Shorter rounds are not worth a second thread.
const SHARED_ROUND: f64 = 20.0 * MILLISECOND;
/// Leaves room to add without overflow.
const UNLIMITED: u64 = 1 << 60;

pub struct Budget {
    limit: u64,
    spent: AtomicU64,
    cancelled: AtomicBool,
    /// The budget that this is a part of.
    outer: Option<Arc<Budget>>,
}

impl Budget {
    fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent.load(Relaxed))
    }

    /// Makes the work under this budget end at its next step, from any thread.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed) || self.outer.as_deref().is_some_and(Self::is_cancelled)
    }

    fn charge(&self, work: u64) -> Result<()> {
        if self.is_cancelled() {
            return Err(Error::Cancelled);
        }
        if self.left() > 0 {
            self.spent.fetch_add(work.min(self.limit), Relaxed);
        }
        match self.left() {
            0 => Err(Error::Exhausted),
            _ => Ok(()),
        }
    }
}

impl Context {
    /// Asks leave for the work that comes next.
    pub fn spend(&self, work: f64) -> Result<()> {
        if self
            .cancelled
            .as_ref()
            .is_some_and(|flag| flag.load(Relaxed))
        {
            return Err(Error::Cancelled);
        }
        self.budget
            .as_ref()
            .map_or(Ok(()), |budget| budget.charge(work as u64))
    }

    /// Of the innermost budget.
    pub fn spent(&self) -> f64 {
        self.budget
            .as_ref()
            .map_or(0.0, |budget| budget.spent.load(Relaxed) as f64)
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

    /// Runs `task`, and tells what it spent.
    pub fn metered<T>(&self, task: impl FnOnce(&Self) -> Result<T>) -> Result<(T, f64)> {
        let part = self.part(f64::INFINITY);
        let outcome = task(&part);
        let found = self.settle(&part, outcome)?.ok_or(Error::Exhausted)?;
        Ok((found, part.spent()))
    }

    fn part(&self, work: f64) -> Self {
        let left = self.budget.as_deref().map_or(UNLIMITED, Budget::left);
        Self {
            budget: Some(Arc::new(Budget {
                limit: left.min(work as u64),
                spent: AtomicU64::new(0),
                cancelled: AtomicBool::new(false),
                outer: self.budget.clone(),
            })),
            ..self.clone()
        }
    }

    /// Pays for a part. Whatever came of a part that ran out is void: a step that was cut short
    /// may have passed for an unlucky one.
    fn settle<T>(&self, part: &Self, outcome: Result<T>) -> Result<Option<T>> {
        let budget = part.budget.as_deref().expect("a part has a budget");
        self.spend((budget.limit - budget.left()) as f64)?;
        match budget.left() {
            0 => Ok(None),
            _ => outcome.map(Some),
        }
    }
}

/// One way to an answer. It is run again and again with more budget, and may keep its state
/// between the runs. `None` means that it does not apply, or has given up.
pub struct Route<'a, T> {
    /// Its budget, relative to that of the others.
    share: f64,
    run: Box<Attempt<'a, T>>,
}

type Attempt<'a, T> = dyn FnMut(&Context) -> Result<Option<T>> + Send + 'a;

impl<'a, T> Route<'a, T> {
    pub fn new(share: f64, run: impl FnMut(&Context) -> Result<Option<T>> + Send + 'a) -> Self {
        Self {
            share,
            run: Box::new(run),
        }
    }
}

/// Routes that take turns with growing budgets. When its own budget runs out, it can be run again.
pub struct Race<'a, T> {
    routes: Vec<Route<'a, T>>,
    /// Of this round, for a share of one.
    work: f64,
    turn: usize,
    failure: Option<Error>,
}

/// As `Race::run`.
pub fn race<T: Send>(cx: &Context, routes: Vec<Route<T>>) -> Result<Option<T>> {
    Race::new(routes).run(cx)
}

impl<'a, T: Send> Race<'a, T> {
    pub fn new(routes: Vec<Route<'a, T>>) -> Self {
        Self {
            routes,
            work: FIRST_ROUND,
            turn: 0,
            failure: None,
        }
    }

    /// What a share of one got in the latest round.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// The answer of the first route that finishes in the earliest round. A route that fails drops
    /// out, and its error is returned if no other answers. `None` if all give up.
    pub fn run(&mut self, cx: &Context) -> Result<Option<T>> {
        while self.routes.len() > 1 {
            if let Some(answer) = self.round(cx)? {
                return Ok(Some(answer));
            }
            (self.turn, self.work) = (0, self.work * GROWTH);
        }
        let last = match self.routes.first_mut() {
            Some(route) => (route.run)(cx)?,
            None => None,
        };
        match (last, &self.failure) {
            (None, Some(error)) => Err(error.clone()),
            (last, _) => Ok(last),
        }
    }

    /// Gives the routes from `turn` on their work for this round. Their outcomes are settled in the
    /// order of the routes, also where they ran side by side, so the threads choose no winner.
    fn round(&mut self, cx: &Context) -> Result<Option<T>> {
        // A certificate must not depend on how far a cancelled route had come.
        let shared = self.work >= SHARED_ROUND && cx.budget.is_none() && !cx.certify;
        let mut early = match shared && rayon::current_num_threads() > 1 {
            true => side_by_side(cx, &mut self.routes[self.turn..], self.work),
            false => Vec::new(),
        }
        .into_iter();
        while let Some(route) = self.routes.get_mut(self.turn) {
            let (part, outcome) = early.next().unwrap_or_else(|| {
                let part = cx.part(self.work * route.share);
                let outcome = (route.run)(&part);
                (part, outcome)
            });
            let outcome = cx.settle(&part, outcome);
            cx.spend(0.0)?;
            match outcome {
                Ok(Some(Some(answer))) => return Ok(Some(answer)),
                Ok(None) => self.turn += 1,
                dropped => {
                    self.failure = dropped.err().or(self.failure.take());
                    self.routes.remove(self.turn);
                }
            }
        }
        Ok(None)
    }
}

/// Runs the routes at once. One that answers cancels those after it, which can no longer win.
fn side_by_side<T: Send>(
    cx: &Context,
    routes: &mut [Route<T>],
    work: f64,
) -> Vec<(Context, Result<Option<T>>)> {
    let parts: Vec<Context> = routes
        .iter()
        .map(|route| cx.part(work * route.share))
        .collect();
    let run = |(index, route): (usize, &mut Route<T>)| {
        let outcome = (route.run)(&parts[index]);
        if matches!(outcome, Ok(Some(_))) && parts[index].spend(0.0).is_ok() {
            let later = parts[index + 1..].iter().flat_map(|part| &part.budget);
            later.for_each(|budget| budget.cancel());
        }
        outcome
    };
    let outcomes: Vec<Result<Option<T>>> = routes
        .par_iter_mut()
        .with_max_len(1)
        .enumerate()
        .map(run)
        .collect();
    parts.into_iter().zip(outcomes).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::groebner::Ideal;
    use crate::poly::Order;
    use crate::testing::polys;

    fn costing(work: f64, answer: u8) -> Route<'static, u8> {
        Route::new(1.0, move |cx| cx.spend(work).map(|()| Some(answer)))
    }

    #[test]
    fn the_earliest_round_wins_with_any_number_of_threads() {
        for threads in [1, 3] {
            let routes = vec![
                costing(1e12, 0),
                Route::new(1.0, |_| Ok(None)),
                Route::new(1.0, |_| Err(Error::unlucky("prime"))),
                costing(1.1e9, 1),
                costing(1e9, 2),
            ];
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let winner = pool.unwrap().install(|| race(&Context::default(), routes));
            assert_eq!(winner, Ok(Some(1)));
        }
    }

    #[test]
    fn a_part_cannot_outspend_the_whole() {
        let routes = || vec![costing(1e9, 0), costing(1e10, 1)];
        let cx = Context::default();
        assert_eq!(cx.within(1e8, |cx| race(cx, routes())), Ok(None));
        assert_eq!(cx.within(1e11, |cx| race(cx, routes())), Ok(Some(Some(0))));
    }

    #[test]
    fn a_basis_stops_when_it_is_cancelled_or_runs_out() {
        let ideal = Ideal::new(
            3,
            polys("xyz", "x^2 + y*z - 1, y^2 + x*z - 2, z^2 + x*y - 3"),
        );
        let basis = |cx: &Context| ideal.basis(cx, &Order::Grevlex);
        let cx = Context::default();
        assert_eq!(cx.within(1e3, basis), Ok(None));
        assert_eq!(cx.within(1e12, basis), basis(&cx).map(Some));
        let outer = cx.part(1e12);
        let inner = outer.part(1e12);
        outer.budget.unwrap().cancel();
        assert_eq!(basis(&inner), Err(Error::Cancelled));
    }
}
