//! A point on every connected component of a semi-algebraic set.
//!
//! Weak inequalities make `strata`. Strict ones enter through the `objective`, or by way of the
//! `corners`. Each stratum is sampled at critical points, or on the bases of its `graphs`.

mod automatic;
mod corners;
mod deformation;
mod frame;
mod graphs;
mod objective;
#[cfg(test)]
mod planted;
mod scaling;
mod slicer;
mod strata;
mod tangent;
#[cfg(test)]
mod tests;
mod triangular;

use crate::base::error::{Error, Result};
use crate::base::evidence::Evidence;
use crate::base::random::Rng;
use crate::groebner::{Ideal, staircase};
use crate::poly::{Condition, Poly, System, distinct_factors};
use crate::runtime::context::Context;
use crate::strategy::{Route, race};
use crate::zerodim::{self, Point, Rur, Solution};
use graphs::Graphs;
use std::collections::HashSet;
use std::sync::Arc;
use strata::Strata;

/// Random slices are only a shortcut to a point, and each one that misses costs a basis.
const SLICES: u64 = 4;

/// Whether a system may have a real solution. It must not say no to one that has.
pub type Oracle<'a> = &'a (dyn Fn(&Context, &System) -> Result<bool> + Sync);

/// The oracle that knows nothing.
pub const UNINFORMED: Oracle = &|_, _| Ok(true);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Auto,
    /// Rouillier, Roy, Safey El Din 2000.
    Deformation,
    /// Aubry, Rouillier, Safey El Din 2000.
    Triangular,
}

/// How much of a set its samples must reach.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    AnyPoint,
    EveryComponent,
}

impl Wanted {
    /// Whether the search may stop early, with these points.
    fn is_met_by(self, points: &[Point]) -> bool {
        self == Self::AnyPoint && !points.is_empty()
    }
}

#[derive(Clone, Default)]
struct Samples {
    /// Those that satisfy the inequalities.
    points: Vec<Point>,
    /// False only if no sample was real, whether or not it satisfied the inequalities.
    has_real_points: bool,
}

/// Gathers the points of one system from finite sets that meet its components.
struct Sampler<'a> {
    cx: &'a Context,
    system: &'a System,
    /// The irreducible factors of the strict inequalities.
    nonzero: Vec<Poly>,
    rng: Rng,
    wanted: Wanted,
    found: Samples,
    /// The varieties that were sampled already, by their generators.
    visited: HashSet<Vec<Poly>>,
}

/// At least one point on each connected component.
pub fn points(
    cx: &Context,
    system: &System,
    method: Method,
    bits: u64,
    can_hold: Oracle,
) -> Result<Vec<Solution>> {
    let by_strata = |cx: &Context| by_strata(cx, system, method, Wanted::EveryComponent, can_hold);
    let is_open = system.equations.iter().all(Poly::is_zero) && !system.nonzero().is_empty();
    let points = if method != Method::Auto || !is_open {
        by_strata(cx)?
    } else if let Some(points) = Route::QuickStrata.attempt(cx, |cx| by_strata(cx).map(Some))? {
        points
    } else {
        let routes = vec![
            Route::Corners.runs(|cx| corners::points(cx, system, can_hold)),
            Route::Strata.runs(|cx| by_strata(cx).map(Some)),
        ];
        race(cx, routes)?
    };
    zerodim::arrange(cx, points, &system.inequalities, bits)
}

/// Some point of the set.
pub fn any_point(cx: &Context, system: &System, method: Method) -> Result<Option<Point>> {
    let mut sampler = Sampler::new(cx, system, Wanted::AnyPoint);
    sampler.try_slices()?;
    Ok(match sampler.found.points.into_iter().next() {
        None => by_strata(cx, system, method, Wanted::AnyPoint, UNINFORMED)?
            .into_iter()
            .next(),
        found => found,
    })
}

fn by_strata(
    cx: &Context,
    system: &System,
    method: Method,
    wanted: Wanted,
    can_hold: Oracle,
) -> Result<Vec<Point>> {
    let conditions = &system.inequalities;
    let fails = |c: &Condition| {
        c.poly
            .as_constant()
            .is_some_and(|value| !c.relation.holds(value.cmp0()))
    };
    if conditions.iter().any(fails) {
        return Ok(Vec::new());
    }

    let weak = conditions.iter().filter(|c| !c.relation.is_strict());
    let strata = Strata {
        system,
        walls: &distinct_factors(weak.map(|c| &c.poly)),
        method,
        wanted,
        can_hold,
    };
    Ok(strata.survey(cx)?.points)
}

fn by_critical_points(cx: &Context, system: &System, wanted: Wanted) -> Result<Samples> {
    let mut sampler = Sampler::new(cx, system, wanted);
    sampler.automatic(&system.equations)?;
    Ok(sampler.found)
}

pub fn is_empty(cx: &Context, system: &System, method: Method) -> Result<bool> {
    if method == Method::Triangular && system.inequalities.is_empty() {
        return triangular::is_empty(cx, system);
    }
    Ok(any_point(cx, system, method)?.is_none())
}

impl<'a> Sampler<'a> {
    fn new(cx: &'a Context, system: &'a System, wanted: Wanted) -> Self {
        let nonzero = distinct_factors(&system.nonzero());
        let rng = cx.rng("centres", system);
        Self {
            cx,
            system,
            nonzero,
            rng,
            wanted,
            found: Samples::default(),
            visited: HashSet::new(),
        }
    }

    fn nvars(&self) -> usize {
        self.system.nvars
    }

    fn finished(&self) -> bool {
        self.wanted.is_met_by(&self.found.points)
    }

    /// Meets every component of the variety less the zeros of the strict inequalities. Returns true
    /// if that is seen to be finite.
    fn run(&mut self, method: Method) -> Result<bool> {
        let equations = &self.system.equations;
        let may_be_finite = equations.len() >= self.nvars() || method != Method::Auto;
        if may_be_finite && self.take_if_finite(equations)?.is_none() {
            return Ok(true);
        }
        match method {
            // The coordinates of a graph are lifted from primes, which no certificate covers.
            Method::Auto if self.cx.certify => self.automatic(equations)?,
            Method::Auto => self.found = self.by_any_route()?,
            Method::Deformation => self.by_deformation(equations)?,
            Method::Triangular => self.by_triangular_sets(equations)?,
        }
        Ok(false)
    }

    /// As `by_critical_points`, in a race with the charts.
    fn by_any_route(&self) -> Result<Samples> {
        let system = self.system;
        let wanted = self.wanted;
        let by_critical_points = |cx: &Context| by_critical_points(cx, system, wanted);
        if let Some(found) =
            Route::QuickCritical.attempt(self.cx, |cx| by_critical_points(cx).map(Some))?
        {
            return Ok(found);
        }
        let mut graphs = Graphs::new(system, wanted);
        let routes = vec![
            Route::Charts.runs(|cx| graphs.run(cx)),
            Route::Critical.runs(|cx| by_critical_points(cx).map(Some)),
        ];
        race(self.cx, routes)
    }

    /// Takes all points of a finite variety. Otherwise gives its dimension.
    fn take_if_finite(&mut self, equations: &[Poly]) -> Result<Option<usize>> {
        match zerodim::rur(self.cx, self.nvars(), equations) {
            Ok(rur) => self.take(rur).map(|()| None),
            Err(Error::PositiveDimension(dimension)) => Ok(Some(dimension)),
            Err(error) => Err(error),
        }
    }

    /// Keeps the real points that satisfy the inequalities. Further coordinates are dropped.
    fn take(&mut self, rur: Rur) -> Result<()> {
        let points = zerodim::real_points(&Arc::new(rur.truncated(self.nvars())));
        self.found.has_real_points |= !points.is_empty();
        let points = Point::satisfying(self.cx, points, &self.system.inequalities)?;
        self.found.points.extend(points);
        Ok(())
    }

    /// A set with interior is likely to meet a few random slices, and those are cheap.
    fn try_slices(&mut self) -> Result<()> {
        let n = self.nvars();
        let leads = Ideal::new(n, self.system.equations.clone())
            .leads(&self.cx.uncertified(Evidence::Unneeded))?;
        let free = staircase::independent_variables(n, &leads).unwrap_or_default();
        for attempt in 0..SLICES {
            if free.is_empty() || self.finished() {
                break;
            }
            let cuts = free.iter().map(|&v| {
                Poly::variable(n, v) - Poly::constant(n, (self.rng.signed(5 * attempt), 4))
            });
            let slice: Vec<Poly> = cuts.chain(self.system.equations.clone()).collect();
            self.take_if_finite(&slice)?;
        }
        Ok(())
    }
}
