//! A point on every connected component of a semi-algebraic set.
//!
//! Strict inequalities enter through the objective (see `objective`). For the others, each
//! component of the set contains a component of the set on which some of them are equations and
//! the rest are dropped (Basu, Pollack, Roy, Proposition 13.1).

mod automatic;
mod deformation;
mod frame;
mod objective;
mod tangent;
#[cfg(test)]
mod tests;
mod triangular;

use crate::context::Context;
use crate::error::Result;
use crate::evidence::Evidence;
use crate::groebner::{Ideal, staircase};
use crate::poly::{Poly, System, distinct_factors};
use crate::random::Rng;
use crate::zerodim::{self, Point, Rur, Solution};
use std::collections::HashSet;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Auto,
    /// Rouillier, Roy, Safey El Din 2000.
    Deformation,
    /// Aubry, Rouillier, Safey El Din 2000.
    Triangular,
}

/// Gathers the points of one system from finite sets that meet its components.
struct Sampler<'a> {
    cx: &'a Context,
    system: &'a System,
    /// The irreducible factors of the strict inequalities.
    nonzero: Vec<Poly>,
    rng: Rng,
    first_only: bool,
    points: Vec<Point>,
    /// The varieties that were sampled already, by their generators.
    visited: HashSet<Vec<Poly>>,
}

pub fn points(cx: &Context, system: &System, method: Method, bits: u64) -> Result<Vec<Solution>> {
    let mut sampler = Sampler::new(cx, system, false);
    sampler.run(method)?;
    zerodim::arrange(cx, sampler.points, &system.inequalities, bits)
}

/// Some point of the set.
pub fn any_point(cx: &Context, system: &System, method: Method) -> Result<Option<Point>> {
    let mut sampler = Sampler::new(cx, system, true);
    sampler.try_slices()?;
    sampler.run(method)?;
    Ok(sampler.points.into_iter().next())
}

pub fn is_empty(cx: &Context, system: &System, method: Method) -> Result<bool> {
    if method == Method::Triangular && system.inequalities.is_empty() {
        return triangular::is_empty(cx, system);
    }
    Ok(any_point(cx, system, method)?.is_none())
}

impl<'a> Sampler<'a> {
    fn new(cx: &'a Context, system: &'a System, first_only: bool) -> Self {
        let (nonzero, rng) = (
            distinct_factors(&system.nonzero()),
            cx.rng("centres", system),
        );
        Self {
            cx,
            system,
            nonzero,
            rng,
            first_only,
            points: Vec::new(),
            visited: HashSet::new(),
        }
    }

    fn nvars(&self) -> usize {
        self.system.nvars
    }

    fn finished(&self) -> bool {
        self.first_only && !self.points.is_empty()
    }

    fn run(&mut self, method: Method) -> Result<()> {
        let conditions = &self.system.inequalities;
        let impossible = |c: &crate::poly::Condition| {
            c.poly
                .as_constant()
                .is_some_and(|value| !c.relation.holds(value.cmp0()))
        };
        if conditions.iter().any(impossible) {
            return Ok(());
        }
        let boundaries = distinct_factors(
            conditions
                .iter()
                .filter(|c| !c.relation.is_strict())
                .map(|c| &c.poly),
        );
        self.with_boundaries(method, self.system.equations.clone(), &boundaries)
    }

    fn with_boundaries(
        &mut self,
        method: Method,
        equations: Vec<Poly>,
        boundaries: &[Poly],
    ) -> Result<()> {
        if self.finished() || self.take_if_finite(&equations)?.is_none() {
            return Ok(());
        }
        match method {
            Method::Auto => self.automatic(&equations)?,
            Method::Deformation => self.by_deformation(&equations)?,
            Method::Triangular => self.by_triangular_sets(&equations)?,
        }
        for (index, boundary) in boundaries.iter().enumerate() {
            self.with_boundaries(
                method,
                [&equations[..], std::slice::from_ref(boundary)].concat(),
                &boundaries[index + 1..],
            )?;
        }
        Ok(())
    }

    /// Takes all points of a finite variety. Otherwise gives its dimension.
    fn take_if_finite(&mut self, equations: &[Poly]) -> Result<Option<usize>> {
        match zerodim::rur(self.cx, self.nvars(), equations) {
            Ok(rur) => self.take(rur).map(|()| None),
            Err(crate::error::Error::PositiveDimension(dimension)) => Ok(Some(dimension)),
            Err(error) => Err(error),
        }
    }

    /// Keeps the real points that satisfy the inequalities. Further coordinates are dropped.
    fn take(&mut self, rur: Rur) -> Result<()> {
        let points = zerodim::real_points(&Arc::new(rur.truncated(self.nvars())));
        self.points.extend(Point::satisfying(
            self.cx,
            points,
            &self.system.inequalities,
        )?);
        Ok(())
    }

    /// A set with interior is likely to meet a few random slices, and those are cheap.
    fn try_slices(&mut self) -> Result<()> {
        let n = self.nvars();
        let leads = Ideal::new(n, self.system.equations.clone())
            .leads(&self.cx.uncertified(Evidence::Unneeded))?;
        let free = staircase::independent_variables(n, &leads).unwrap_or_default();
        for attempt in 0..4 {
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
