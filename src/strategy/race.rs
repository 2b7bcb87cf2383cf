//! Races between the routes to one answer.

use super::routes::{Route, note_answer};
use super::thresholds::race::{FIRST_ROUND, GROWTH, SHARED_ROUND};
use crate::base::error::{Error, Result};
use crate::runtime::context::Context;
use crate::runtime::memo::Memo;
use rayon::prelude::*;
use std::sync::Arc;

/// A route at work on one question. It is run again and again with more budget, and may keep its state
/// between the runs. `None` means that it does not apply, or has given up.
pub struct Entrant<'a, T> {
    route: Route,
    run: Box<Attempt<'a, T>>,
}

type Attempt<'a, T> = dyn FnMut(&Context) -> Result<Option<T>> + Send + 'a;

impl Route {
    pub fn runs<'a, T>(
        self,
        run: impl FnMut(&Context) -> Result<Option<T>> + Send + 'a,
    ) -> Entrant<'a, T> {
        Entrant {
            route: self,
            run: Box::new(run),
        }
    }
}

impl<'a, T: 'a> Entrant<'a, T> {
    pub fn map<U>(mut self, change: impl Fn(T) -> U + Send + 'a) -> Entrant<'a, U> {
        self.route.runs(move |cx| Ok((self.run)(cx)?.map(&change)))
    }
}

impl<T> Entrant<'_, T> {
    /// The context for its turn in a round.
    fn part(&self, cx: &Context, work: f64) -> Context {
        self.route.entered(cx).part(work * self.route.share())
    }

    /// With all the budget that there is.
    fn run_alone(&mut self, cx: &Context) -> Result<Option<T>> {
        let cx = self.route.entered(cx);
        Ok((self.run)(&cx)?.inspect(|_| note_answer(&cx)))
    }
}

/// Routes that take turns with growing budgets. When its own budget runs out, it can be run again.
pub struct Race<'a, T> {
    routes: Vec<Entrant<'a, T>>,
    /// Of this round, for a share of one.
    work: f64,
    turn: usize,
    failure: Option<Error>,
    /// Unless it is part of another race.
    memo: Arc<Memo>,
}

/// As `Race::finish`.
pub fn race<T: Send>(cx: &Context, routes: Vec<Entrant<T>>) -> Result<T> {
    Race::new(routes).finish(cx)
}

impl<'a, T: Send> Race<'a, T> {
    pub fn new(routes: Vec<Entrant<'a, T>>) -> Self {
        Self {
            routes,
            work: FIRST_ROUND,
            turn: 0,
            failure: None,
            memo: Arc::default(),
        }
    }

    /// What a share of one got in the latest round.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// As `run`, where some route is complete.
    pub fn finish(&mut self, cx: &Context) -> Result<T> {
        self.run(cx)?.ok_or_else(|| {
            Error::Failed("no route answers, since the one that always does was left out".into())
        })
    }

    /// The answer of the first route that finishes in the earliest round. A route that fails drops
    /// out, and its error is returned if no other answers. `None` if all give up.
    pub fn run(&mut self, cx: &Context) -> Result<Option<T>> {
        let cx = &Context {
            memo: cx.memo.clone().or_else(|| Some(self.memo.clone())),
            ..cx.clone()
        };
        self.routes.retain(|entrant| !entrant.route.is_left_out(cx));
        while let Some(place) = self
            .routes
            .iter()
            .position(|entrant| entrant.route.is_forced(cx))
        {
            match self.routes[place].run_alone(cx)? {
                None => drop(self.routes.remove(place)),
                answer => return Ok(answer),
            }
        }

        while self.routes.len() > 1 {
            if let Some(answer) = self.round(cx)? {
                return Ok(Some(answer));
            }
            self.turn = 0;
            self.work *= GROWTH;
        }

        let last = match self.routes.first_mut() {
            Some(entrant) => entrant.run_alone(cx)?,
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
                let part = route.part(cx, self.work);
                let outcome = (route.run)(&part);
                (part, outcome)
            });
            let outcome = cx.settle(&part, outcome);
            cx.spend(0.0)?;
            match outcome {
                Ok(Some(Some(answer))) => {
                    note_answer(&part);
                    return Ok(Some(answer));
                }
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
    routes: &mut [Entrant<T>],
    work: f64,
) -> Vec<(Context, Result<Option<T>>)> {
    let parts: Vec<Context> = routes.iter().map(|route| route.part(cx, work)).collect();
    let run = |(index, route): (usize, &mut Entrant<T>)| {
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

    fn costing(work: f64, answer: u8) -> Entrant<'static, u8> {
        Route::Search.runs(move |cx| cx.spend(work).map(|()| Some(answer)))
    }

    #[test]
    fn the_earliest_round_wins_with_any_number_of_threads() {
        for threads in [1, 3] {
            let routes = vec![
                costing(1e12, 0),
                Route::Search.runs(|_| Ok(None)),
                Route::Search.runs(|_| Err(Error::unlucky("prime"))),
                costing(1.1e9, 1),
                costing(1e9, 2),
            ];
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let winner = pool.unwrap().install(|| race(&Context::default(), routes));
            assert_eq!(winner, Ok(1));
        }
    }

    #[test]
    fn a_part_cannot_outspend_the_whole() {
        let routes = || vec![costing(1e9, 0), costing(1e10, 1)];
        let cx = Context::default();
        assert_eq!(cx.within(1e8, |cx| race(cx, routes())), Ok(None));
        assert_eq!(cx.within(1e11, |cx| race(cx, routes())), Ok(Some(0)));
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
