//! Classification on the real zeros of equations in the parameters alone.
//!
//! Off its discriminant variety, the system is a covering of its image. So the count is constant on
//! each cell of a decomposition for the generators of both, unless the variety holds that cell.

use super::classify::{Classification, Route, classify_by};
use super::discriminant_variety;
use super::generic::{is_in_parameters, restrictions};
use super::regions::Description;
use crate::cad::{Decomposition, Formula};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::ideal::solved_for;
use crate::poly::{Condition, Poly, Relation, System, distinct_factors};
use crate::roots::Real;
use crate::zerodim::{self, Point};
use std::collections::BTreeSet;

pub fn classify_on_zeros(cx: &Context, system: &System, unknowns: usize) -> Result<Classification> {
    let own = (system.equations.iter()).filter(|poly| is_in_parameters(poly, unknowns));
    let equations: Vec<Poly> = own.map(|poly| poly.unpad(unknowns)).collect();
    let gives = |equation: &Poly, v: usize| solved_for(equation, v).is_some();
    let solved = equations.iter().find_map(|equation| {
        let variable = (0..equation.nvars()).rfind(|&v| gives(equation, v))?;
        (equation.nvars() > 1).then_some((equation, variable))
    });
    match solved {
        Some((equation, variable)) => on_a_graph(cx, system, unknowns, equation, variable),
        None => by_cells(cx, system, unknowns, &equations),
    }
}

/// The equation gives one parameter as a polynomial in the others.
fn on_a_graph(
    cx: &Context,
    system: &System,
    unknowns: usize,
    equation: &Poly,
    variable: usize,
) -> Result<Classification> {
    let parameters = equation.nvars();
    let image = solved_for(equation, variable).expect("the equation gives it");
    let kept: Vec<usize> = (0..system.nvars)
        .filter(|&v| v != unknowns + variable)
        .collect();
    let on_graph = |poly: &Poly| {
        poly.substitute(unknowns + variable, &image.pad(unknowns, 0))
            .select(&kept)
    };
    let lowered = system.map(kept.len(), on_graph);
    let found = classify_by(cx, &lowered, unknowns, Route::Decomposition)?;

    let place = |v: usize| v + usize::from(v >= variable);
    let cell = |(mut sample, count): (Vec<Real>, usize)| {
        sample.insert(variable, rug::Rational::new().into());
        sample[variable] = Point::from_reals(cx, &sample)?.value(cx, &image)?;
        Ok((sample, count))
    };
    let stated = Formula::sign(equation, Relation::EQ);
    let region = |(count, description): (usize, Description)| {
        let formula = description.signs().expect("a decomposition gives signs");
        let both = Formula::all([stated.clone(), formula.rename(parameters, &place)]);
        (count, Description::Signs(both))
    };
    Ok(Classification {
        boundary: (found
            .boundary
            .iter()
            .map(|poly| poly.rename(parameters, place)))
        .collect(),
        cells: found.cells.into_iter().map(cell).collect::<Result<_>>()?,
        regions: found.regions.into_iter().map(region).collect(),
        tally: None,
    })
}

fn by_cells(
    cx: &Context,
    system: &System,
    unknowns: usize,
    equations: &[Poly],
) -> Result<Classification> {
    let (parameters, quiet) = (system.nvars - unknowns, cx.quiet());
    let variety = discriminant_variety(cx, system, unknowns, false)?;
    let (mut study, _) = restrictions(system, unknowns);
    study.extend(
        equations
            .iter()
            .map(|poly| Condition::new(poly, Relation::EQ)),
    );
    let generators =
        (variety.components.iter().chain(&variety.image)).flat_map(|prime| &prime.basis);
    let polys: Vec<&Poly> = generators.collect();
    let cad = Decomposition::new(cx, parameters, &polys, &study, false)?;

    let mut is_special = vec![false; cad.len()];
    for prime in &variety.components {
        let signs: Vec<Vec<std::cmp::Ordering>> =
            prime.basis.iter().map(|own| cad.signs(own)).collect();
        for (cell, is_special) in is_special.iter_mut().enumerate() {
            *is_special |= signs.iter().all(|own| own[cell].is_eq());
        }
    }
    let dimension = (0..cad.len()).map(|cell| cad.dimension(cell)).max();
    let (mut counts, mut cells) = (vec![None; cad.len()], Vec::new());
    for cell in 0..cad.len() {
        let is_largest = Some(cad.dimension(cell)) == dimension;
        if is_special[cell] && is_largest && dimension > Some(0) {
            return Err(Error::invalid(
                "a whole part of the real zeros of the equations in the parameters is singular, or has \
                 infinitely many complex solutions over it; `qe` can tell where there is a real one",
            ));
        }
        if is_largest || !is_special[cell] {
            let point = cad.sample(cell);
            let coordinate = |v: usize| point.value(&quiet, &Poly::variable(parameters, v));
            let count = count_at(&quiet, system, unknowns, &point)?;
            cells.push((
                (0..parameters).map(coordinate).collect::<Result<_>>()?,
                count,
            ));
            counts[cell] = Some(count);
        }
    }
    let region = |count: usize| {
        let marks = counts.iter().map(|own| *own == Some(count)).enumerate();
        let stated = study.iter().map(|c| Formula::sign(&c.poly, c.relation));
        let formula = Formula::all(stated.chain([cad.describe(marks)]));
        (count, Description::Signs(formula))
    };
    let distinct: BTreeSet<usize> = counts.iter().flatten().copied().collect();
    let is_news = |poly: &&Poly| equations.iter().all(|own| own.divide(poly).is_none());
    let walls = (variety.components.iter()).flat_map(|prime| prime.basis.iter().filter(is_news));
    Ok(Classification {
        boundary: distinct_factors(walls),
        cells,
        regions: distinct.into_iter().map(region).collect(),
        tally: None,
    })
}

/// The primitive element of the point becomes a last unknown, between the ends of its interval.
fn count_at(cx: &Context, system: &System, unknowns: usize, point: &Point) -> Result<usize> {
    let (n, root, rur) = (system.nvars + 1, point.root().minimal(), point.rur());
    let lift = |poly| Poly::from_univariate(n, n - 1, poly);
    let (mut fibre, minimal) = (system.map(n, |poly| poly.pad(0, 1)), root.poly());
    fibre.equations.push(lift(&minimal));
    for (v, coordinate) in (unknowns..).zip(&rur.coords) {
        (fibre.equations).push(lift(&rur.den) * Poly::variable(n, v) - lift(coordinate));
    }
    let (lo, hi) = root.bounds();
    for (end, side) in [(lo, Relation::GE), (hi, Relation::LE)] {
        let offset = Poly::variable(n, n - 1) - Poly::constant(n, end);
        fibre.inequalities.push(Condition::new(&offset, side));
    }
    Ok(zerodim::count(cx, &fibre)?.real)
}
