//! Unions with parameters. The unknowns come first in the ring.
//!
//! Off the discriminant variety of a case, its solutions are continuous sections. Two cases share
//! the solutions of their conjunction, so off its variety too, a section of one coincides with a
//! section of the other everywhere or nowhere.

use super::{Union, has_order, has_real_point};
use crate::cad::{OpenCad, Verdict};
use crate::context::Context;
use crate::error::Result;
use crate::groebner::Ideal;
use crate::ideal::{self, Prime};
use crate::parametric::{self, Classification, DiscriminantVariety, Parts, Regions};
use crate::poly::{Condition, Poly, System, distinct_factors};
use crate::zerodim;
use rug::Rational;
use std::collections::BTreeSet;

/// The cases that matter, with a discriminant variety of their union.
struct Study<'a> {
    cases: Vec<&'a System>,
    variety: DiscriminantVariety,
}

impl Union {
    /// Where one of several cases has an inequality, the variety need not be minimal.
    pub fn discriminant_variety(
        &self,
        cx: &Context,
        unknowns: usize,
        minimal: bool,
    ) -> Result<DiscriminantVariety> {
        match self.to_system(cx, None)? {
            Some(system) => parametric::discriminant_variety(cx, &system, unknowns, minimal),
            None => Ok(self.study(cx, unknowns, minimal)?.variety),
        }
    }

    pub fn classify(&self, cx: &Context, unknowns: usize) -> Result<Classification> {
        if let Some(system) = self.single() {
            return parametric::classify(cx, system, unknowns);
        }
        let Study { cases, variety } = self.study(cx, unknowns, false)?;
        let mut boundary = variety.boundary()?;
        let (restrictions, switches) = self.conditions_on_parameters(unknowns);
        boundary.extend(switches.into_iter().map(|condition| condition.poly));
        let boundary = distinct_factors(&boundary);
        let cad = OpenCad::new(cx, self.nvars() - unknowns, &boundary, &restrictions)?;
        let quiet = cx.quiet();
        let counts = cad.label(cx, <[Rational]>::to_vec, |sample| {
            count_over(&quiet, &cases, unknowns, sample).map(Verdict::Generic)
        })?;
        Ok(Classification::new(cx, boundary, &cad, counts))
    }

    pub fn regions(&self, cx: &Context, unknowns: usize) -> Result<Regions> {
        match self.single() {
            Some(system) => parametric::regions(cx, system, unknowns),
            None => self.classify(cx, unknowns).map(Regions::from),
        }
    }

    /// The inequalities in the parameters alone: those that every case has, and the others.
    fn conditions_on_parameters(&self, unknowns: usize) -> (Vec<Condition>, Vec<Condition>) {
        let all: BTreeSet<&Condition> = (self.cases.iter())
            .flat_map(|case| &case.inequalities)
            .filter(|own| parametric::is_in_parameters(&own.poly, unknowns))
            .collect();
        let (common, others): (Vec<_>, Vec<_>) = all
            .into_iter()
            .partition(|own| (self.cases.iter()).all(|case| case.inequalities.contains(own)));
        let lower = |own: &Condition| Condition::new(&own.poly.unpad(unknowns), own.relation);
        (
            common.into_iter().map(lower).collect(),
            others.into_iter().map(lower).collect(),
        )
    }

    fn study(&self, cx: &Context, unknowns: usize, minimal: bool) -> Result<Study<'_>> {
        let variety_of =
            |system: &System| parametric::discriminant_variety(cx, system, unknowns, minimal);
        let (mut cases, mut parts, mut images) = (Vec::new(), Parts::default(), Vec::new());
        for case in &self.cases {
            let variety = variety_of(case)?;
            if variety.fills_space() && has_order(case) && !has_real_point(cx, case)? {
                continue;
            }
            cases.push(case);
            images.extend(variety.image);
            parts.absorb(variety.parts);
        }
        let dimension = images.iter().map(Prime::dimension).max().unwrap_or(0);
        let is_small = |prime: &Prime| prime.dimension() < dimension;
        for (index, first) in cases.iter().enumerate() {
            // With the same equations they have the same sections, which their own varieties keep apart.
            for second in (cases[..index].iter()).filter(|own| own.equations != first.equations) {
                let shared = variety_of(&conjunction(first, second))?;
                parts.critical.extend(shared.components);
                (parts.critical).extend(shared.image.into_iter().filter(is_small));
            }
        }
        (parts.small_dimension).extend(images.iter().filter(|prime| is_small(prime)).cloned());
        let image = ideal::minimal(cx, images)?;
        let parameters = self.nvars() - unknowns;
        for (index, first) in image.iter().enumerate() {
            for second in &image[..index] {
                let crossing = Ideal::new(parameters, [&first.basis[..], &second.basis].concat());
                parts.singular.extend(ideal::minimal_primes(cx, &crossing)?);
            }
        }
        let variety = DiscriminantVariety::new(cx, parts.reduced(cx)?, image, false)?;
        Ok(Study { cases, variety })
    }
}

fn conjunction(first: &System, second: &System) -> System {
    let equations: BTreeSet<&Poly> = first.equations.iter().chain(&second.equations).collect();
    System {
        nvars: first.nvars,
        equations: equations.into_iter().cloned().collect(),
        inequalities: [&first.inequalities[..], &second.inequalities].concat(),
    }
}

/// The number of distinct real solutions at these values of the parameters.
fn count_over(
    cx: &Context,
    cases: &[&System],
    unknowns: usize,
    sample: &[Rational],
) -> Result<usize> {
    const BITS: u64 = 64;
    let mut points = Vec::new();
    for case in cases {
        let fibre = case.instance(unknowns, sample);
        let solutions = zerodim::solve(cx, &fibre, BITS)?;
        points.extend(solutions.into_iter().map(|solution| solution.point));
    }
    Ok(zerodim::arrange(cx, points, &[], BITS)?.len())
}
