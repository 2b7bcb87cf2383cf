//! A classification that is right at every point, and says where it is undecided.
//!
//! Where a budget allows, every cell of the parameters gets its count. Otherwise the open cells do.
//! A formula that is right almost everywhere is right off the boundary and its own polynomials,
//! since both its truth and the count are locally constant there.

use super::complete::Complete;
use super::{Count, Union, positive};
use crate::base::error::{Error, Result};
use crate::decide;
use crate::formula::Formula;
use crate::modular::metered;
use crate::parametric::{self, Description, Regions, Sampling, Tally};
use crate::poly::{Condition, Poly, Relation, distinct_factors};
use crate::roots::Real;
use crate::runtime::context::Context;
use crate::strategy::thresholds::cad::FACTORED_DEGREE;
use crate::strategy::thresholds::classify::{COMPLETE_SIZE, DECISION_WORK, DETERMINANT_WORK};
use crate::strategy::{Race, Route};
use rayon::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// No sample is needed of each connected region.
    Regions,
    /// They are sampled if that takes a few seconds.
    Affordable,
    Cells,
    /// Nothing may stay undecided.
    Complete,
}

/// In the ring of the parameters.
pub struct Classified {
    /// Where the conditions without unknowns hold. It has the other formulas as its parts.
    pub domain: Formula,
    pub boundary: Vec<Poly>,
    /// A matrix whose determinant belongs to the boundary, and to what is undecided. It was too costly to expand.
    pub determinant: Option<Vec<Vec<Poly>>>,
    /// Beside the zeros of that determinant.
    pub undecided: Formula,
    /// With less than `Effort::Cells`, they may be left out.
    pub cells: Option<Vec<(Vec<Real>, Count)>>,
    /// By ascending count.
    pub regions: Vec<Region>,
    pub tally: Option<Tally>,
}

pub struct Region {
    pub count: Count,
    /// With the `rule`, and off the zeros of the determinant.
    pub formula: Formula,
    pub rule: Option<Rule>,
    pub sample: Option<Vec<Real>>,
}

/// Holds where `signs` does, or where `elsewhere` does and the signatures of the tally have this total.
pub struct Rule {
    pub signs: Formula,
    pub elsewhere: Formula,
    pub total: i64,
}

impl Union {
    /// There must be a parameter.
    pub fn classify(&self, cx: &Context, unknowns: usize, effort: Effort) -> Result<Classified> {
        let fewer = match self.single() {
            Some(system) => positive::with_fewer_unknowns(cx, system, unknowns)?,
            None => None,
        };
        let Some((system, left)) = fewer else {
            return self.classify_beside(cx, unknowns, self.walls(cx, unknowns)?, effort);
        };

        // Elimination raises the degrees, so it may also do harm. The form that has its boundary first goes on.
        let fewer = Self::new(system.nvars, vec![system]);
        let forms = [
            (Route::ReducedBoundary, &fewer, left),
            (Route::WholeBoundary, self, unknowns),
        ];
        let entrants = forms.map(|(route, union, unknowns)| {
            route.runs(move |cx| {
                Ok(union
                    .walls(cx, unknowns)?
                    .map(|walls| (union, unknowns, walls)))
            })
        });
        match Race::new(entrants.into()).run(cx)? {
            Some((union, unknowns, walls)) => {
                union.classify_beside(cx, unknowns, Some(walls), effort)
            }
            None => fewer.classify_beside(cx, left, None, effort),
        }
    }

    /// The boundary. `None` if no open cell has finitely many solutions.
    fn walls(&self, cx: &Context, unknowns: usize) -> Result<Option<Vec<Poly>>> {
        if !self.equations_on_parameters(unknowns).is_empty() {
            return Ok(None);
        }
        match self.boundary(cx, unknowns) {
            Err(Error::InfiniteFibres) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn classify_beside(
        &self,
        cx: &Context,
        unknowns: usize,
        boundary: Option<Vec<Poly>>,
        effort: Effort,
    ) -> Result<Classified> {
        let parameters = self.nvars() - unknowns;
        let equations = self.equations_on_parameters(unknowns);
        let (mut conditions, _) = self.conditions_on_parameters(unknowns);
        conditions.extend(
            equations
                .iter()
                .map(|poly| Condition::new(poly, Relation::EQ)),
        );
        let domain = Formula::all(conditions.iter().cloned().map(Formula::Sign));

        let complete = |cx: &Context| self.complete(cx, unknowns, &conditions, boundary.as_deref());
        let Some(walls) = boundary.as_ref().filter(|_| effort != Effort::Complete) else {
            return Ok(Classified::everywhere(complete(cx)?, domain, boundary));
        };

        let degree = walls.iter().map(Poly::total_degree).max().unwrap_or(0);
        if degree * (parameters - 1).max(usize::from(degree > FACTORED_DEGREE)) <= COMPLETE_SIZE
            && let Some(found) = Route::EveryCell.attempt(cx, |cx| complete(cx).map(Some))?
        {
            return Ok(Classified::everywhere(found, domain, boundary));
        }

        let regions = match (effort, self.single()) {
            (Effort::Regions, Some(system)) => parametric::regions(cx, system, unknowns, walls)?,
            (Effort::Cells, _) => self.on_open_cells(cx, unknowns, walls, Sampling::Full)?,
            _ => self.on_open_cells(cx, unknowns, walls, Sampling::Affordable)?,
        };
        Classified::off_boundary(&cx.quiet(), parameters, regions, domain, walls.clone())
    }
}

impl Classified {
    fn everywhere(found: Complete, domain: Formula, boundary: Option<Vec<Poly>>) -> Self {
        let atoms = || {
            distinct_factors(
                found
                    .regions
                    .iter()
                    .flat_map(|(_, formula, _)| formula.polys()),
            )
        };
        let boundary = boundary.unwrap_or_else(atoms);
        let region = |(count, formula, sample)| Region {
            count,
            formula: Formula::all([domain.clone(), formula]),
            rule: None,
            sample: Some(sample),
        };
        Self {
            boundary,
            determinant: None,
            undecided: Formula::Constant(false),
            cells: Some(found.cells),
            regions: found.regions.into_iter().map(region).collect(),
            tally: None,
            domain,
        }
    }

    /// From regions that are right almost everywhere. The boundary grows until they are right at
    /// each point off it, and those of its walls that may meet the domain stay undecided.
    fn off_boundary(
        cx: &Context,
        parameters: usize,
        found: Regions,
        domain: Formula,
        mut boundary: Vec<Poly>,
    ) -> Result<Self> {
        let tally = found.tally.map(|(tally, _)| tally);
        let of_formula = |formula: &Formula| factors(formula.boundary(cx));
        let hidden: Vec<Vec<Poly>> = (found.regions.par_iter())
            .map(|region| region.description.signs().map_or_else(Vec::new, of_formula))
            .collect();

        boundary.extend(of_formula(&domain));
        let mut determinant = None;
        match &tally {
            // The signatures decide on the zeros of the hidden polynomials.
            Some(tally) => {
                let matrix = tally.certificate(cx, parameters)?;
                let expanded = |cx: &Context| {
                    metered::distinct_factors(cx, [&metered::determinant(cx, parameters, &matrix)?])
                };
                match cx.within(DETERMINANT_WORK, expanded)? {
                    Some(factors) => boundary.extend(factors),
                    None => determinant = Some(matrix),
                }
            }
            None => boundary.extend(hidden.iter().flatten().cloned()),
        }
        boundary.sort();
        boundary.dedup();

        let mut guards = Vec::new();
        for wall in &boundary {
            let on_wall = Formula::all([domain.clone(), Formula::sign(wall, Relation::EQ)]);
            if cx.within(DECISION_WORK, |cx| {
                decide::is_satisfiable(cx, parameters, &on_wall)
            })? != Some(false)
            {
                guards.push(wall.clone());
            }
        }

        let region = |(region, mut hidden): (parametric::Region, Vec<Poly>)| {
            hidden.retain(|poly| !boundary.contains(poly));
            let total = || {
                tally
                    .as_ref()
                    .expect("only a tally leaves polynomials hidden")
                    .total(region.count)
            };
            let (formula, rule) = match region.description {
                Description::Signs(signs) if hidden.is_empty() => {
                    (Formula::all([domain.clone(), signs]), None)
                }
                Description::Signs(signs) => {
                    let rule = Rule {
                        signs: signs.without_zeros_of(&hidden),
                        elsewhere: Formula::off(&hidden).negated(),
                        total: total(),
                    };
                    (domain.clone(), Some(rule))
                }
                Description::Signature(total) => {
                    let rule = Rule {
                        signs: Formula::Constant(false),
                        elsewhere: Formula::Constant(true),
                        total,
                    };
                    (domain.clone(), Some(rule))
                }
            };
            Region {
                count: Count::Finite(region.count),
                formula: formula.without_zeros_of(&guards),
                rule,
                sample: region.sample,
            }
        };
        Ok(Self {
            regions: found.regions.into_iter().zip(hidden).map(region).collect(),
            undecided: Formula::all([domain.clone(), Formula::off(&guards).negated()]),
            cells: (found.cells).map(|cells| {
                cells
                    .into_iter()
                    .map(|(sample, count)| (sample, Count::Finite(count)))
                    .collect()
            }),
            domain,
            boundary,
            determinant,
            tally,
        })
    }
}

/// Irreducible, but for long polynomials in one variable, which are only made squarefree.
fn factors(polys: Vec<Poly>) -> Vec<Poly> {
    let is_long =
        |poly: &Poly| poly.variables().len() == 1 && poly.total_degree() > FACTORED_DEGREE;
    let (long, mut found): (Vec<Poly>, Vec<Poly>) = polys.into_iter().partition(is_long);
    found.sort();
    found.dedup();
    found = distinct_factors(&found);
    found.extend(
        long.iter()
            .flat_map(Poly::squarefree_factors)
            .map(|(factor, _)| factor),
    );
    found
}
