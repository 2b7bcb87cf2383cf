//! The number of real solutions on each open cell off the discriminant variety (section 4).

use super::generic::restrictions;
use super::overdetermined::{Agreement, dominant_boundary, square_part};
use super::regions::{self, Cell, Description, Region, Regions};
use super::samples::samples;
use super::{discriminant_variety, signs};
use crate::base::error::{Error, Result};
use crate::cad::{OpenCad, Verdict};
use crate::formula::Formula;
use crate::poly::{Poly, System};
use crate::roots::Real;
use crate::runtime::context::Context;
use crate::strategy::Route;
use crate::strategy::thresholds::parametric::{COUNT_WORK, LONG, MANY_PARAMETERS};
use crate::zerodim::{self, Family, Point};
use rayon::prelude::*;
use rug::Rational;
use std::sync::Arc;

/// How the regions are sampled and described.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sampling {
    /// A sample of each connected region, whatever that costs.
    Full,
    /// The same if it takes a few seconds, or if the formulas need it.
    Affordable,
    /// The open cells of a cylindrical decomposition, and the signs of its polynomials.
    Decomposition,
    /// Fewer samples, and Hermite's matrices; wherever that applies.
    #[cfg(test)]
    Samples,
}

/// Its formulas are right almost everywhere. There must be a parameter, and no equation in the parameters alone.
///
/// Off the `boundary` the count is constant on each connected region, so one generic sample of each
/// settles it. The samples come from an open decomposition, whose cells also give the formulas; or
/// from `samples`, and then the formulas come from a tally.
pub fn classify(
    cx: &Context,
    system: &System,
    unknowns: usize,
    boundary: &[Poly],
    sampling: Sampling,
) -> Result<Regions> {
    let parameters = system.nvars - unknowns;
    let quiet = cx.quiet();
    let (restrictions, fibres) = restrictions(system, unknowns);
    let family = Family::new(&quiet, system.nvars, unknowns, &system.equations);
    let count = |sample: &[Rational]| {
        let fibre = fibres.instance(unknowns, sample);
        match family.rur_at(&quiet, sample) {
            Err(Error::PositiveDimension(_)) => Ok(zerodim::count(&quiet, &fibre)?.real),
            rur => {
                let points = zerodim::real_points(&Arc::new(rur?));
                Ok(Point::satisfying(&quiet, points, &fibre.inequalities)?.len())
            }
        }
    };

    let decompose = |cx: &Context| OpenCad::new(cx, parameters, boundary, &restrictions);
    let cad = match sampling {
        _ if unknowns == 0 => Some(decompose(cx)?),
        Sampling::Full | Sampling::Affordable if parameters >= MANY_PARAMETERS => {
            Route::OpenCells.attempt(cx, |cx| decompose(cx).map(Some))?
        }
        Sampling::Affordable if parameters > 1 => {
            Route::PlaneCells.attempt(cx, |cx| decompose(cx).map(Some))?
        }
        #[cfg(test)]
        Sampling::Samples => None,
        _ => Some(decompose(cx)?),
    };

    let tally = |cx: &Context| regions::tally(cx, system, unknowns);
    if cad.is_none()
        && let Some(tally) = Route::Samples.attempt(&quiet, |cx| tally(cx).map(Some))?
    {
        let sampled = |cx: &Context| {
            let points = samples(cx, parameters, boundary, &restrictions)?;
            cx.spend(COUNT_WORK * points.len() as f64)?;
            Ok(Some(points))
        };
        let points = match sampling {
            // In the plane the samples need the projection that has just proved too costly.
            Sampling::Affordable if parameters < MANY_PARAMETERS => None,
            Sampling::Affordable => Route::FewSamples.attempt(cx, sampled)?,
            _ => sampled(cx)?,
        };
        let Some(points) = points else {
            return regions::by_signatures(cx, system, unknowns, tally);
        };

        cx.progress("counting at the samples", 0, 0);
        let cell = |point: Vec<Rational>| {
            let count = count(&point)?;
            Ok((point.into_iter().map(Real::from).collect(), count))
        };
        let cells: Vec<Cell> = points.into_par_iter().map(cell).collect::<Result<_>>()?;
        let mut descriptions = regions::descriptions(cx, &tally, parameters)?;
        descriptions.retain(|region| cells.iter().any(|cell| cell.1 == region.0));
        return Ok(Regions {
            tally: Some(tally),
            ..Regions::sampled(cells, descriptions)
        });
    }

    let cad = cad.map_or_else(|| decompose(cx), Ok)?;
    let counts: Vec<usize> = cad.label(cx, <[Rational]>::to_vec, |sample| {
        count(sample).map(Verdict::Generic)
    })?;
    let mut found = Regions::on_cells(cx, &cad, counts);
    if unknowns > 0 && parameters > 1 {
        shorten(&quiet, system, unknowns, &mut found.regions)?;
    }
    Ok(found)
}

/// Polynomials off whose zeros the count is locally constant.
pub fn boundary(cx: &Context, system: &System, unknowns: usize) -> Result<Vec<Poly>> {
    let whole = |cx: &Context| discriminant_variety(cx, system, unknowns, false)?.boundary();
    let n = system.nvars;
    let equations = &system.equations;
    if equations.len() > unknowns && unknowns > 0 {
        if let Some(boundary) = Route::WholeVariety.attempt(cx, |cx| whole(cx).map(Some))? {
            return Ok(boundary);
        }
        if square_part(cx, n, unknowns, equations.clone(), Agreement::GenericFibre)?.is_none()
            && let Some(boundary) = dominant_boundary(cx, system, unknowns)?
        {
            return Ok(boundary);
        }
    }
    whole(cx)
}

/// Takes the formula from Hermite's matrices wherever that is the shorter.
fn shorten(cx: &Context, system: &System, unknowns: usize, regions: &mut [Region]) -> Result<()> {
    let terms =
        |formula: &Formula| -> usize { formula.polys().into_iter().map(Poly::term_count).sum() };
    let formulas = regions
        .iter()
        .filter_map(|region| region.description.signs());
    let longest = formulas.map(terms).max().unwrap_or(0);
    if longest <= LONG {
        return Ok(());
    }

    let by_signs = |cx: &Context| {
        let (tally, domain) = regions::tally(cx, system, unknowns)?;
        signs::formulas(cx, &tally, system.nvars - unknowns, &domain, longest)
    };
    for (count, other) in Route::ShorterByMinors
        .attempt(cx, by_signs)?
        .unwrap_or_default()
    {
        let region = regions.iter_mut().find(|region| region.count == count);
        if let Some(Description::Signs(formula)) = region.map(|region| &mut region.description)
            && terms(&other) < terms(formula)
        {
            *formula = other;
        }
    }
    Ok(())
}
