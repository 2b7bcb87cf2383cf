//! The number of real solutions on each open cell off the discriminant variety (section 4).

use super::generic::{is_in_parameters, random_fibre, restrictions};
use super::overdetermined::{dominant_boundary, square_part};
use super::restricted::classify_on_zeros;
use super::{discriminant_variety, regions, signs};
use crate::budget::MILLISECOND;
use crate::cad::{Formula, OpenCad, Verdict};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::poly::{Poly, System};
use crate::roots::Real;
use crate::zerodim::{self, Family, Point};
use rayon::prelude::*;
use rug::Rational;
use std::collections::BTreeSet;
use std::sync::Arc;

/// An overdetermined system gets its whole discriminant variety if that takes no more.
const PRIMES_WORK: f64 = 200.0 * MILLISECOND;
/// Formulas with more terms than this are worth a second description, by Hermite's matrices.
const LONG: usize = 2000;
const HERMITE_WORK: f64 = 2000.0 * MILLISECOND;

/// All in the ring of the parameters.
pub struct Classification {
    pub boundary: Vec<Poly>,
    pub cells: Vec<(Vec<Real>, usize)>,
    /// By ascending number of solutions.
    pub regions: Vec<(usize, Formula)>,
}

impl Classification {
    /// From the number of solutions on each cell.
    pub fn new(cx: &Context, boundary: Vec<Poly>, cad: &OpenCad, counts: Vec<usize>) -> Self {
        cx.progress("writing the formulas", 0, 0);
        let distinct: BTreeSet<usize> = counts.iter().copied().collect();
        let regions = distinct
            .into_par_iter()
            .map(|count| (count, cad.describe(|cell| counts[cell] == count)))
            .collect();
        let samples =
            (0..counts.len()).map(|cell| cad.sample(cell).into_iter().map(Real::from).collect());
        Self {
            boundary,
            cells: samples.zip(counts).collect(),
            regions,
        }
    }
}

/// There must be a parameter.
pub fn classify(cx: &Context, system: &System, unknowns: usize) -> Result<Classification> {
    if (system.equations.iter()).any(|own| is_in_parameters(own, unknowns)) {
        return classify_on_zeros(cx, system, unknowns);
    }
    let (parameters, quiet) = (system.nvars - unknowns, cx.quiet());
    let (boundary, generic_degree) = boundary(cx, system, unknowns)?;
    let (restrictions, fibres) = restrictions(system, unknowns);
    let cad = OpenCad::new(cx, parameters, &boundary, &restrictions)?;
    let own: Vec<usize> = (0..unknowns).collect();
    let family = Family::new(&quiet, system.nvars, unknowns, &system.equations);
    let count = |sample: &[Rational]| {
        let fibre = fibres.map(unknowns, |poly| {
            poly.specialise_from(unknowns, sample).select(&own)
        });
        let found = match generic_degree {
            // A family's trace would pass over the solutions that only special parameters have.
            Some(_) => zerodim::rur(&quiet, unknowns, &fibre.equations),
            None => family.rur_at(&quiet, sample),
        };
        Ok(match (found, generic_degree) {
            (Err(Error::PositiveDimension(_)), Some(_)) => Verdict::Special,
            (Err(Error::PositiveDimension(_)), None) => {
                Verdict::Generic(zerodim::count(&quiet, &fibre)?.real)
            }
            (Ok(rur), Some(degree)) if [rur.degree, rur.f.degree()] != [degree; 2] => {
                Verdict::Special
            }
            (rur, _) => {
                let points = zerodim::real_points(&Arc::new(rur?));
                Verdict::Generic(Point::satisfying(&quiet, points, &fibre.inequalities)?.len())
            }
        })
    };
    let counts: Vec<usize> = cad.label(cx, <[Rational]>::to_vec, count)?;
    let mut found = Classification::new(cx, boundary, &cad, counts);
    if unknowns > 0 && parameters > 1 {
        shorten(&quiet, system, unknowns, &mut found.regions)?;
    }
    Ok(found)
}

/// The polynomials off which the count is locally constant. If that is so only for almost all
/// points, it comes with the number of complex solutions that the good ones have.
fn boundary(cx: &Context, system: &System, unknowns: usize) -> Result<(Vec<Poly>, Option<usize>)> {
    let whole = |cx: &Context| discriminant_variety(cx, system, unknowns, false)?.boundary();
    let (n, equations) = (system.nvars, &system.equations);
    if equations.len() > unknowns && unknowns > 0 {
        if let Some(boundary) = cx.within(PRIMES_WORK, whole)? {
            return Ok((boundary, None));
        }
        if square_part(cx, n, unknowns, equations.clone(), false)?.is_none()
            && let Some(boundary) = dominant_boundary(cx, system, unknowns)?
        {
            let degree = random_fibre(cx, n, unknowns, equations).degree(cx)?;
            return Ok((boundary, degree.to_usize()));
        }
    }
    Ok((whole(cx)?, None))
}

/// Takes the formula from Hermite's matrices wherever that is the shorter.
fn shorten(
    cx: &Context,
    system: &System,
    unknowns: usize,
    regions: &mut [(usize, Formula)],
) -> Result<()> {
    let terms =
        |formula: &Formula| -> usize { formula.polys().into_iter().map(Poly::term_count).sum() };
    let longest = regions.iter().map(|own| terms(&own.1)).max().unwrap_or(0);
    if longest <= LONG {
        return Ok(());
    }
    let by_signs = |cx: &Context| {
        let (tally, domain) = regions::tally(cx, system, unknowns)?;
        signs::formulas(cx, &tally, system.nvars - unknowns, &domain, longest)
    };
    for (count, other) in cx
        .within(HERMITE_WORK, by_signs)?
        .flatten()
        .unwrap_or_default()
    {
        let own = regions.iter_mut().find(|own| own.0 == count);
        if let Some((_, formula)) = own.filter(|own| terms(&other) < terms(&own.1)) {
            *formula = other;
        }
    }
    Ok(())
}
