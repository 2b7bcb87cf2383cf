//! The number of real solutions on each open cell off the discriminant variety (section 4).

use super::generic::{is_in_parameters, random_fibre, restrictions};
use super::overdetermined::{dominant_boundary, square_part};
use super::regions::{self, Description};
use super::restricted::classify_on_zeros;
use super::samples::samples;
use super::tally::Tally;
use super::{discriminant_variety, signs};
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
/// With this many parameters or more, a decomposition that takes longer gives way to samples alone,
/// if Hermite's matrices can be had for the formulas.
const MANY_PARAMETERS: usize = 3;
const DECOMPOSITION_WORK: f64 = 700.0 * MILLISECOND;
const TALLY_WORK: f64 = 5000.0 * MILLISECOND;
/// Formulas with more terms than this are worth a second description, by Hermite's matrices.
const LONG: usize = 2000;
const HERMITE_WORK: f64 = 2000.0 * MILLISECOND;

/// All in the ring of the parameters.
pub struct Classification {
    pub boundary: Vec<Poly>,
    pub cells: Vec<(Vec<Real>, usize)>,
    /// By ascending number of solutions.
    pub regions: Vec<(usize, Description)>,
    /// With the domain, unless there was a decomposition.
    pub tally: Option<(Tally, Formula)>,
}

impl Classification {
    /// From the number of solutions on each cell.
    pub fn new(cx: &Context, boundary: Vec<Poly>, cad: &OpenCad, counts: Vec<usize>) -> Self {
        cx.progress("writing the formulas", 0, 0);
        let distinct: BTreeSet<usize> = counts.iter().copied().collect();
        let regions = distinct
            .into_par_iter()
            .map(|count| {
                (
                    count,
                    Description::Signs(cad.describe(|cell| counts[cell] == count)),
                )
            })
            .collect();
        let samples =
            (0..counts.len()).map(|cell| cad.sample(cell).into_iter().map(Real::from).collect());
        Self {
            boundary,
            cells: samples.zip(counts).collect(),
            regions,
            tally: None,
        }
    }
}

/// How the regions are sampled and described.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    Automatic,
    /// The open cells of a cylindrical decomposition, and the signs of its polynomials.
    Decomposition,
    /// Fewer samples, and Hermite's matrices; wherever that applies.
    #[cfg(test)]
    Samples,
}

/// There must be a parameter.
pub fn classify(cx: &Context, system: &System, unknowns: usize) -> Result<Classification> {
    classify_by(cx, system, unknowns, Route::Automatic)
}

/// Off the `boundary` the count is constant on each connected region, so one generic sample of each
/// settles it. The samples come from an open decomposition, whose cells also give the formulas; or
/// from `samples`, and then the formulas come from a tally.
pub(super) fn classify_by(
    cx: &Context,
    system: &System,
    unknowns: usize,
    route: Route,
) -> Result<Classification> {
    if (system.equations.iter()).any(|own| is_in_parameters(own, unknowns)) {
        return classify_on_zeros(cx, system, unknowns);
    }
    let (parameters, quiet) = (system.nvars - unknowns, cx.quiet());
    let (boundary, generic_degree) = boundary(cx, system, unknowns)?;
    let (restrictions, fibres) = restrictions(system, unknowns);
    let family = Family::new(&quiet, system.nvars, unknowns, &system.equations);
    let count = |sample: &[Rational]| {
        let fibre = fibres.instance(unknowns, sample);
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
    let decompose = |cx: &Context| OpenCad::new(cx, parameters, &boundary, &restrictions);
    // Only a decomposition can move a sample that turns out special.
    let can_sample = generic_degree.is_none() && unknowns > 0;
    let cad = match route {
        Route::Automatic if can_sample && parameters >= MANY_PARAMETERS => {
            cx.within(DECOMPOSITION_WORK, decompose)?
        }
        #[cfg(test)]
        Route::Samples if can_sample => None,
        _ => Some(decompose(cx)?),
    };
    let tally = |cx: &Context| regions::tally(cx, system, unknowns);
    if cad.is_none()
        && let Some(tally) = quiet.within(TALLY_WORK, tally)?
    {
        let points = samples(cx, parameters, &boundary, &restrictions)?;
        cx.progress("counting at the samples", 0, 0);
        let cell = |point: Vec<Rational>| match count(&point)? {
            Verdict::Generic(count) => Ok((point.into_iter().map(Real::from).collect(), count)),
            Verdict::Special => Err(Error::unlucky("sample")),
        };
        let cells: Vec<(Vec<Real>, usize)> =
            points.into_par_iter().map(cell).collect::<Result<_>>()?;
        let mut regions = regions::descriptions(cx, &tally, parameters)?;
        regions.retain(|region| cells.iter().any(|cell| cell.1 == region.0));
        return Ok(Classification {
            boundary,
            cells,
            regions,
            tally: Some(tally),
        });
    }
    let cad = cad.map_or_else(|| decompose(cx), Ok)?;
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
    regions: &mut [(usize, Description)],
) -> Result<()> {
    let terms =
        |formula: &Formula| -> usize { formula.polys().into_iter().map(Poly::term_count).sum() };
    let formulas = regions.iter().filter_map(|own| own.1.signs());
    let longest = formulas.map(terms).max().unwrap_or(0);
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
        if let Some((_, Description::Signs(formula))) = own
            && terms(&other) < terms(formula)
        {
            *formula = other;
        }
    }
    Ok(())
}
