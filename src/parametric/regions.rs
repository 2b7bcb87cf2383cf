//! The regions of each number of real solutions, without a decomposition of the parameter space.

use super::classify::{Sampling, classify};
use super::generic::restrictions;
use super::signs;
use super::tally::Tally;
use crate::base::error::{Error, Result};
use crate::base::random::Rng;
use crate::cad::OpenCad;
use crate::decide;
use crate::formula::Formula;
use crate::poly::{Condition, Poly, System};
use crate::roots::Real;
use crate::runtime::context::Context;
use crate::strategy::Route;
use crate::strategy::thresholds::parametric::{
    DECISION_WORK, MINOR_TERMS, MINORS_WORK, SAMPLES, SAMPLING_WORK,
};
use crate::zerodim::{self, Point};
use rayon::prelude::*;
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

pub enum Description {
    Signs(Formula),
    /// The domain holds, and the signatures of the tally add up to this.
    Signature(i64),
}

impl Description {
    pub fn signs(&self) -> Option<&Formula> {
        match self {
            Self::Signs(formula) => Some(formula),
            Self::Signature(_) => None,
        }
    }
}

pub struct Region {
    pub count: usize,
    pub description: Description,
    /// A point of its inside, if one was found.
    pub sample: Option<Vec<Real>>,
}

/// A sample, and the number of solutions there.
pub type Cell = (Vec<Real>, usize);

/// In the ring of the parameters.
pub struct Regions {
    /// At least one in each connected region off the boundary, if they were sought.
    pub cells: Option<Vec<Cell>>,
    /// Every count that was not ruled out, ascending.
    pub regions: Vec<Region>,
    /// With the domain, unless there was a decomposition.
    pub tally: Option<(Tally, Formula)>,
}

impl Regions {
    /// From the number of solutions on each cell.
    pub fn on_cells(cx: &Context, cad: &OpenCad, counts: Vec<usize>) -> Self {
        cx.progress("writing the formulas", 0, 0);
        let distinct: BTreeSet<usize> = counts.iter().copied().collect();
        let described = |count: usize| {
            (
                count,
                Description::Signs(cad.describe(|cell| counts[cell] == count)),
            )
        };
        let descriptions = distinct.into_par_iter().map(described).collect();
        let samples =
            (0..counts.len()).map(|cell| cad.sample(cell).into_iter().map(Real::from).collect());
        Self::sampled(samples.zip(counts).collect(), descriptions)
    }

    /// Each region gets the simplest sample among its cells.
    pub(super) fn sampled(cells: Vec<Cell>, descriptions: Vec<(usize, Description)>) -> Self {
        let region = |(count, description): (usize, Description)| {
            let samples = cells.iter().filter(|cell| cell.1 == count);
            let size =
                |sample: &&Vec<Real>| -> u64 { sample.iter().map(|x| x.poly().height()).sum() };
            Region {
                count,
                description,
                sample: samples.map(|cell| &cell.0).min_by_key(size).cloned(),
            }
        };
        Self {
            regions: descriptions.into_iter().map(region).collect(),
            cells: Some(cells),
            tally: None,
        }
    }
}

/// As `classify`.
pub fn regions(
    cx: &Context,
    system: &System,
    unknowns: usize,
    boundary: &[Poly],
) -> Result<Regions> {
    let by_cells = |cx: &Context| classify(cx, system, unknowns, boundary, Sampling::Decomposition);
    if unknowns == 0 || system.nvars == unknowns + 1 {
        return by_cells(cx);
    }
    if let Some(found) = Route::RegionsByCells.attempt(cx, |cx| by_cells(cx).map(Some))? {
        return Ok(found);
    }
    match tally(cx, system, unknowns).and_then(|tally| by_signatures(cx, system, unknowns, tally)) {
        Err(Error::Limit(_)) => by_cells(cx),
        outcome => outcome,
    }
}

/// The tally of a system, and its inequalities in the parameters alone.
pub(super) fn tally(cx: &Context, system: &System, unknowns: usize) -> Result<(Tally, Formula)> {
    let (on_parameters, rest) = restrictions(system, unknowns);
    let raised = |c: &Condition| Condition::new(&c.poly.pad(unknowns, 0), c.relation);
    let tally = Tally::new(
        cx,
        &rest,
        unknowns,
        &on_parameters.iter().map(raised).collect::<Vec<_>>(),
    )?;
    Ok((
        tally,
        Formula::all(on_parameters.into_iter().map(Formula::Sign)),
    ))
}

/// Of each count that is not ruled out.
pub(super) fn descriptions(
    cx: &Context,
    (tally, domain): &(Tally, Formula),
    parameters: usize,
) -> Result<Vec<(usize, Description)>> {
    cx.progress("writing the formulas", 0, 0);
    let by_signs = |cx: &Context| signs::formulas(cx, tally, parameters, domain, MINOR_TERMS);
    Ok(match cx.quiet().within(MINORS_WORK, by_signs)?.flatten() {
        Some(formulas) => (formulas.into_iter())
            .map(|(count, formula)| (count, Description::Signs(formula)))
            .collect(),
        None => (tally.possible_counts().into_iter())
            .map(|count| (count, Description::Signature(tally.total(count))))
            .collect(),
    })
}

/// As `regions`, from a tally. A count that is not ruled out may lack a sample, and may not occur.
pub(super) fn by_signatures(
    cx: &Context,
    system: &System,
    unknowns: usize,
    tallied: (Tally, Formula),
) -> Result<Regions> {
    let parameters = system.nvars - unknowns;
    let quiet = cx.quiet();
    let (tally, domain) = &tallied;
    let Some(inside) = inner_point(&quiet, parameters, domain)? else {
        return Ok(Regions::sampled(Vec::new(), Vec::new()));
    };

    cx.progress("sampling the regions", 0, 0);
    let mut samples = samples(&quiet, (system, tally), domain, inside)?;

    let mut regions = Vec::new();
    for (count, description) in descriptions(cx, &tallied, parameters)? {
        let mut sample = samples.remove(&count);
        if let (None, Description::Signs(formula)) = (&sample, &description) {
            let search = |cx: &Context| inner_point(cx, parameters, formula);
            // A search that runs out of work leaves the region without a sample.
            if let Some(found) = quiet.within(DECISION_WORK, search)? {
                let Some(point) = found else {
                    continue;
                };
                if tally.count_near(&quiet, &point)? == Some(count)
                    && has_count(&quiet, system, &point, count)?
                {
                    sample = Some(point);
                }
            }
        }
        regions.push(Region {
            count,
            description,
            sample: sample.map(|point| point.into_iter().map(Real::from).collect()),
        });
    }
    Ok(Regions {
        cells: None,
        regions,
        tally: Some(tallied),
    })
}

/// The tally gives the count around a point. At the point itself the system may have more solutions,
/// from components that lie only over special parameters.
fn has_count(cx: &Context, system: &System, point: &[Rational], count: usize) -> Result<bool> {
    let unknowns = system.nvars - point.len();
    let fibre = system.instance(unknowns, point);
    match zerodim::count(cx, &fibre) {
        Err(Error::PositiveDimension(_)) => Ok(false),
        found => Ok(found?.real == count),
    }
}

/// A rational point at which the formula holds strictly, if there is any.
fn inner_point(cx: &Context, nvars: usize, formula: &Formula) -> Result<Option<Vec<Rational>>> {
    let open = formula.strict();
    let near = |point: Point| {
        let ends = |bits: u64| point.bounds(bits).into_iter().map(|(lo, _)| lo).collect();
        let mut closer = (2..).map(|doublings| ends(1 << doublings));
        closer.find(|corner: &Vec<Rational>| open.holds_at(corner))
    };
    Ok(decide::witness(cx, nvars, &open)?.and_then(near))
}

/// Points with different counts. Each is drawn at a random scale around the origin, or around the
/// latest point with some count: a region with many solutions tends to lie within one with fewer.
fn samples(
    cx: &Context,
    (system, tally): (&System, &Tally),
    domain: &Formula,
    inside: Vec<Rational>,
) -> Result<BTreeMap<usize, Vec<Rational>>> {
    let mut rng = cx.rng("regions", &inside);
    let open = domain.strict();
    let mut first = BTreeMap::new();
    let mut latest = BTreeMap::<usize, Vec<Rational>>::new();
    let origin = vec![Rational::new(); inside.len()];
    let wanted = tally.possible_counts().len();

    // What was found stays, even if the budget runs out.
    cx.within(SAMPLING_WORK, |cx| {
        for _ in 0..SAMPLES {
            let known = latest.values().nth_back(rng.below(3) as usize);
            let centre =
                [known, Some(&inside), Some(&origin)][rng.below(4).saturating_sub(1) as usize];
            let point = moved(&mut rng, centre.unwrap_or(&inside));
            if open.holds_at(&point)
                && let Some(count) = tally.count_near(cx, &point)?
            {
                if !first.contains_key(&count) && has_count(cx, system, &point, count)? {
                    first.insert(count, point.clone());
                }
                latest.insert(count, point);
            }
            if first.len() == wanted {
                break;
            }
        }
        Ok(())
    })?;
    Ok(first)
}

fn moved(rng: &mut Rng, centre: &[Rational]) -> Vec<Rational> {
    let scale = rng.below(14) as i32 - 6;
    let coordinate = |start: &Rational| {
        let step = Rational::from(rng.signed(8)) << (scale - rng.below(3) as i32);
        step + start
    };
    centre.iter().map(coordinate).collect()
}
