//! The number of real solutions on each open cell off the discriminant variety (section 4).

use super::discriminant_variety;
use crate::cad::{Formula, OpenCad, Verdict};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::poly::{Condition, Poly, System, distinct_factors};
use crate::zerodim::{self, Family, Point};
use rayon::prelude::*;
use rug::Rational;
use std::collections::BTreeSet;
use std::sync::Arc;

/// All in the ring of the parameters.
pub struct Classification {
    pub boundary: Vec<Poly>,
    pub cells: Vec<(Vec<Rational>, usize)>,
    /// By ascending number of solutions.
    pub regions: Vec<(usize, Formula)>,
}

/// There must be a parameter.
pub fn classify(cx: &Context, system: &System, unknowns: usize) -> Result<Classification> {
    let parameters = system.nvars - unknowns;
    let variety = discriminant_variety(cx, system, unknowns, false)?;
    if variety
        .components
        .iter()
        .any(|prime| prime.basis.is_empty())
    {
        return Err(Error::invalid(
            "for almost all values of the parameters the system has infinitely many complex solutions; \
             `qe` can tell where it has a real one",
        ));
    }
    // Off the variety the solutions form a covering, so their number is locally constant. Each of
    // its components lies on one of these polynomials, the smaller ones too, and so does an image
    // that does not fill the space. Hence every sample is generic.
    let boundary = distinct_factors(
        variety
            .components
            .iter()
            .chain(&variety.image)
            .filter_map(|prime| prime.basis.iter().min()),
    );
    let in_parameters = |poly: &Poly| !poly.is_constant() && poly.main_variable() >= Some(unknowns);
    if system.equations.iter().any(in_parameters) {
        return Err(Error::invalid(
            "an equation in the parameters alone leaves no open cell; put its solution in with `subs`",
        ));
    }
    let (restrictions, inequalities): (Vec<Condition>, Vec<Condition>) = system
        .inequalities
        .iter()
        .cloned()
        .partition(|c| in_parameters(&c.poly));
    let restrictions: Vec<Condition> = restrictions
        .iter()
        .map(|c| Condition::new(&c.poly.unpad(unknowns), c.relation))
        .collect();
    let cad = OpenCad::new(cx, parameters, &boundary, &restrictions)?;
    let (quiet, own) = (cx.quiet(), (0..unknowns).collect::<Vec<usize>>());
    let family = Family::new(&quiet, system.nvars, unknowns, &system.equations);
    let fibres = System {
        inequalities,
        ..system.clone()
    };
    let count = |sample: &[Rational]| {
        let fibre = fibres.map(unknowns, |poly| {
            poly.specialise_from(unknowns, sample).select(&own)
        });
        match family.rur_at(&quiet, sample) {
            Ok(rur) => Ok(Point::satisfying(
                &quiet,
                zerodim::real_points(&Arc::new(rur)),
                &fibre.inequalities,
            )?
            .len()),
            Err(Error::PositiveDimension(_)) => Ok(zerodim::count(&quiet, &fibre)?.real),
            Err(error) => Err(error),
        }
    };
    let counts: Vec<usize> = cad.label(cx, <[Rational]>::to_vec, |sample| {
        count(sample).map(Verdict::Generic)
    })?;
    cx.progress("writing the formulas", 0, 0);
    let distinct: BTreeSet<usize> = counts.iter().copied().collect();
    let regions = distinct
        .into_par_iter()
        .map(|count| (count, cad.describe(|cell| counts[cell] == count)))
        .collect();
    Ok(Classification {
        boundary,
        cells: cad
            .cells
            .into_iter()
            .map(|cell| cell.sample)
            .zip(counts)
            .collect(),
        regions,
    })
}
