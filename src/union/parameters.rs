//! Unions with parameters. The unknowns come first in the ring.
//!
//! Off the discriminant variety of a case, its solutions are continuous sections. Two cases share
//! the solutions of their conjunction, so off its variety too, a section of one coincides with a
//! section of the other everywhere or nowhere.

use super::{Count, Union, has_order, has_real_point};
use crate::base::error::Result;
use crate::cad::{OpenCad, Verdict};
use crate::groebner::Ideal;
use crate::ideal::{self, Prime};
use crate::parametric::{self, DiscriminantVariety, Parts, Regions, Sampling};
use crate::poly::{Condition, Poly, System, distinct_factors};
use crate::runtime::context::Context;
use rug::Rational;
use std::collections::BTreeSet;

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
            None => self.study(cx, unknowns, minimal),
        }
    }

    /// Polynomials off whose zeros the count is locally constant.
    pub(super) fn boundary(&self, cx: &Context, unknowns: usize) -> Result<Vec<Poly>> {
        if let Some(system) = self.single() {
            return parametric::boundary(cx, system, unknowns);
        }
        let mut boundary = self.study(cx, unknowns, false)?.boundary()?;
        let (_, switches) = self.conditions_on_parameters(unknowns);
        boundary.extend(switches.into_iter().map(|condition| condition.poly));
        Ok(distinct_factors(&boundary))
    }

    /// Its formulas are right almost everywhere.
    pub(super) fn on_open_cells(
        &self,
        cx: &Context,
        unknowns: usize,
        boundary: &[Poly],
        sampling: Sampling,
    ) -> Result<Regions> {
        if let Some(system) = self.single() {
            return parametric::classify(cx, system, unknowns, boundary, sampling);
        }
        let (restrictions, _) = self.conditions_on_parameters(unknowns);
        let cad = OpenCad::new(cx, self.nvars() - unknowns, boundary, &restrictions)?;
        let quiet = cx.quiet();
        let counts = cad.label(cx, <[Rational]>::to_vec, |sample| {
            match self.count_at(&quiet, sample)? {
                Count::Finite(count) => Ok(Verdict::Generic(count)),
                Count::Infinite => Ok(Verdict::Special),
            }
        })?;
        Ok(Regions::on_cells(cx, &cad, counts))
    }

    /// The equations in the parameters alone that every case has, in their ring.
    pub(super) fn equations_on_parameters(&self, unknowns: usize) -> Vec<Poly> {
        let is_shared = |poly: &&Poly| self.cases.iter().all(|case| case.equations.contains(poly));
        let candidates = self.cases[0]
            .equations
            .iter()
            .filter(|poly| parametric::is_in_parameters(poly, unknowns));
        candidates
            .filter(is_shared)
            .map(|poly| poly.unpad(unknowns))
            .collect()
    }

    /// A parameter that such an equation gives as a polynomial in the others, and that polynomial.
    pub fn dependent_parameter(&self, unknowns: usize) -> Option<(usize, Poly)> {
        let parameters = self.nvars() - unknowns;
        let solved = |equation: &Poly| {
            (0..parameters)
                .rev()
                .find_map(|variable| Some((variable, ideal::solved_for(equation, variable)?)))
        };
        self.equations_on_parameters(unknowns)
            .iter()
            .find_map(solved)
            .filter(|_| parameters > 1)
    }

    /// The inequalities in the parameters alone: those that every case has, and the others.
    pub(super) fn conditions_on_parameters(
        &self,
        unknowns: usize,
    ) -> (Vec<Condition>, Vec<Condition>) {
        let all: BTreeSet<&Condition> = (self.cases.iter())
            .flat_map(|case| &case.inequalities)
            .filter(|condition| parametric::is_in_parameters(&condition.poly, unknowns))
            .collect();
        let (common, others): (Vec<_>, Vec<_>) = all.into_iter().partition(|condition| {
            (self.cases.iter()).all(|case| case.inequalities.contains(condition))
        });
        let lower = |condition: &Condition| {
            Condition::new(&condition.poly.unpad(unknowns), condition.relation)
        };
        (
            common.into_iter().map(lower).collect(),
            others.into_iter().map(lower).collect(),
        )
    }

    /// The variety of several cases, by the argument at the head of this file. It need not be minimal.
    fn study(&self, cx: &Context, unknowns: usize, minimal: bool) -> Result<DiscriminantVariety> {
        let variety_of =
            |system: &System| parametric::discriminant_variety(cx, system, unknowns, minimal);
        let mut cases = Vec::new();
        let mut parts = Parts::default();
        let mut images = Vec::new();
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
            for second in (cases[..index].iter()).filter(|case| case.equations != first.equations) {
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
        DiscriminantVariety::new(cx, parts.reduced(cx)?, image, false)
    }
}

pub(super) fn conjunction(first: &System, second: &System) -> System {
    let equations: BTreeSet<&Poly> = first.equations.iter().chain(&second.equations).collect();
    System {
        nvars: first.nvars,
        equations: equations.into_iter().cloned().collect(),
        inequalities: [&first.inequalities[..], &second.inequalities].concat(),
    }
}
