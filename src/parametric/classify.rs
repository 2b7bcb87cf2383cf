//! The number of real solutions on each open cell off the discriminant variety (section 4).

use super::discriminant_variety;
use crate::cad::{Formula, OpenCad, Verdict};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::poly::{Condition, Poly, System};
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

impl Classification {
    /// From the number of solutions on each cell.
    pub fn new(cx: &Context, boundary: Vec<Poly>, cad: OpenCad, counts: Vec<usize>) -> Self {
        cx.progress("writing the formulas", 0, 0);
        let distinct: BTreeSet<usize> = counts.iter().copied().collect();
        let regions = distinct
            .into_par_iter()
            .map(|count| (count, cad.describe(|cell| counts[cell] == count)))
            .collect();
        let samples = cad.cells.into_iter().map(|cell| cell.sample);
        Self {
            boundary,
            cells: samples.zip(counts).collect(),
            regions,
        }
    }
}

/// There must be a parameter.
pub fn classify(cx: &Context, system: &System, unknowns: usize) -> Result<Classification> {
    let parameters = system.nvars - unknowns;
    let boundary = discriminant_variety(cx, system, unknowns, false)?.boundary()?;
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
    Ok(Classification::new(cx, boundary, cad, counts))
}
