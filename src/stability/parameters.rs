//! The stable region of a polynomial with parameters (section 7).
//!
//! The region is open. On its boundary a zero touches the torus, at a point where the polynomial,
//! as a map from the torus to the plane, is not a submersion. So the boundary lies in the
//! discriminant variety of the zeros on the torus, and one test settles each cell off that. Only its
//! hypersurfaces are computed, so a sample that is only just unstable is checked against the rest.

use super::torus::real_form;
use super::{Region, Test, criteria, independent, one_variable_only};
use crate::cad::{Formula, OpenCad, Quantifier, Verdict};
use crate::context::Context;
use crate::decide;
use crate::error::Result;
use crate::groebner::Ideal;
use crate::ideal::hypersurface::{Locus, Projection};
use crate::poly::matrix::minors;
use crate::poly::{Poly, Relation, distinct_factors};
use rug::Rational;

/// The first `unknowns` variables are the complex ones. The formula is in the ring of the others,
/// of which there must be one, and is exact off a set of measure zero.
pub fn stable_region(
    cx: &Context,
    poly: &Poly,
    unknowns: usize,
    region: Region,
) -> Result<Formula> {
    if region != Region::Polydisc && unknowns > 1 {
        return Err(one_variable_only());
    }
    let (mut criteria, mut coupled) = (Vec::new(), Vec::new());
    for factor in distinct_factors([poly]) {
        match complex_variables(&factor, unknowns)[..] {
            [] => {}
            [z] => criteria.push(criteria::stable_in(&factor, z, region)),
            _ => match independent::stable_region(&factor, unknowns) {
                Some(formula) => criteria.push(formula),
                None => coupled.push(factor),
            },
        }
    }
    let parameters = poly.nvars() - unknowns;
    let criteria = Formula::all(criteria).rename(parameters, &|v| v - unknowns);
    let mut parts = vec![decide::shorten_open(cx, parameters, &criteria)?];
    if !coupled.is_empty() {
        parts.push(by_cells(cx, &coupled, unknowns)?);
    }
    Ok(Formula::all(parts))
}

fn complex_variables(poly: &Poly, unknowns: usize) -> Vec<usize> {
    let mut variables = poly.variables();
    variables.retain(|&v| v < unknowns);
    variables
}

/// For irreducible polynomials that each have several complex variables.
fn by_cells(cx: &Context, factors: &[Poly], unknowns: usize) -> Result<Formula> {
    let poly = Poly::product(factors[0].nvars(), factors);
    let mut boundary = Boundary::default();
    for factor in factors {
        boundary.add(cx, factor, unknowns)?;
    }
    boundary.hypersurfaces.retain(|poly| !poly.is_zero());
    let cad = OpenCad::new(cx, poly.nvars() - unknowns, &boundary.hypersurfaces, &[])?;
    let quiet = cx.quiet();
    let test = Test {
        region: Region::Polydisc,
        witness: false,
        shortcuts: true,
    };
    let shrunk = |v: usize| Poly::variable(unknowns, v).scale(&(31, 32).into());
    let inward: Vec<Poly> = (0..unknowns).map(shrunk).collect();
    let is_stable = |sample: &[Rational]| {
        let instance = poly.instance(unknowns, sample);
        // A zero inside the open polydisc survives small changes, by Rouché's theorem.
        if !instance.is_zero()
            && test
                .run(&quiet, &instance.compose(unknowns, &inward))?
                .is_some()
        {
            return Ok(Verdict::Generic(false));
        }
        let stable = !instance.is_zero() && test.run(&quiet, &instance)?.is_none();
        // The region is open, so only an unstable point can be an exception.
        Ok(match stable || !boundary.may_hold(&quiet, sample)? {
            true => Verdict::Generic(stable),
            false => Verdict::Special,
        })
    };
    let truths = cad.label(cx, <[Rational]>::to_vec, is_stable)?;
    Ok(cad.describe(|cell| truths[cell]))
}

/// A set of parameters that contains the boundary of the region.
#[derive(Default)]
struct Boundary {
    hypersurfaces: Vec<Poly>,
    /// Systems, with the parameters last, whose images make up the rest. What they add to the
    /// hypersurfaces has codimension two or more, so it disconnects no cell.
    touching: Vec<Ideal>,
}

impl Boundary {
    fn add(&mut self, cx: &Context, factor: &Poly, unknowns: usize) -> Result<()> {
        // A polynomial that is its own mirror image has a zero in the closed polydisc.
        if reciprocal(factor, factor, unknowns).primitive() == *factor {
            return Ok(());
        }
        let variables = complex_variables(factor, unknowns);
        let system = touching(factor, unknowns, &variables)?;
        let equations = system.generators.clone();
        let image = Projection::new(system.nvars, unknowns + 1, equations, Locus::Image);
        let polys = match image.hypersurfaces(cx)? {
            Some(found) => {
                self.touching.push(system);
                found
            }
            None => by_elimination(cx, factor, unknowns, &variables)?,
        };
        self.hypersurfaces.extend(polys);
        Ok(())
    }

    /// For a point off the hypersurfaces.
    fn may_hold(&self, cx: &Context, point: &[Rational]) -> Result<bool> {
        for system in &self.touching {
            let unknowns = system.nvars - point.len();
            let at_point = |poly: &Poly| poly.instance(unknowns, point);
            let fibre = Ideal::new(unknowns, system.generators.iter().map(at_point));
            if fibre.dimension(cx)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// `poly` at `1/z`, times the powers of `z` that make `like` a polynomial there.
fn reciprocal(poly: &Poly, like: &Poly, unknowns: usize) -> Poly {
    let degrees = like.degrees();
    poly.map_exponents(poly.nvars(), |old, new| {
        new.copy_from_slice(old);
        (0..unknowns).for_each(|v| new[v] = degrees[v] as u32 - old[v]);
    })
}

/// The zeros on the torus that are not submersive, with the inverse of their product as a first
/// variable. On the torus the conjugate of a polynomial is its reciprocal, up to a monomial.
fn touching(factor: &Poly, unknowns: usize, variables: &[usize]) -> Result<Ideal> {
    let n = factor.nvars();
    let angular: Vec<Poly> = variables
        .iter()
        .map(|&v| factor.derivative(v) * Poly::variable(n, v))
        .collect();
    let conjugates = angular
        .iter()
        .map(|poly| reciprocal(poly, factor, unknowns))
        .collect();
    let mut equations = [
        vec![factor.clone(), reciprocal(factor, factor, unknowns)],
        minors(n, &[angular, conjugates], 2)?,
    ]
    .concat();
    equations.extend(
        (0..unknowns)
            .filter(|v| !variables.contains(v))
            .map(|v| Poly::variable(n, v)),
    );
    let product = variables
        .iter()
        .fold(Poly::variable(n + 1, 0), |product, &v| {
            product * Poly::variable(n + 1, v + 1)
        });
    let equations = equations
        .iter()
        .map(|poly| poly.pad(1, 0))
        .chain([product - Poly::one(n + 1)]);
    Ok(Ideal::new(n + 1, equations))
}

/// Where complex critical zeros persist for all parameters, only the real ones may be counted: the
/// boundary of an exact formula for "there is a zero on the torus" then bounds the region.
fn by_elimination(
    cx: &Context,
    factor: &Poly,
    unknowns: usize,
    variables: &[usize],
) -> Result<Vec<Poly>> {
    let n = factor.nvars();
    let mut boundary = Vec::new();
    for at_one in 0..1_usize << variables.len() {
        let (fixed, moving): (Vec<usize>, Vec<usize>) = variables
            .iter()
            .partition(|&&v| at_one >> variables.partition_point(|&w| w < v) & 1 == 1);
        let face = fixed.iter().fold(factor.clone(), |poly, &v| {
            poly.specialise(v, &Rational::from(1))
        });
        let body =
            Formula::all(real_form(&face, &moving).map(|part| Formula::sign(&part, Relation::EQ)));
        let formula = moving.iter().fold(body, |body, &v| {
            Formula::quantified(Quantifier::Exists, v, body)
        });
        boundary.extend(
            crate::qe::qe(cx, n, &formula)?
                .boundary(cx)
                .iter()
                .map(|poly| poly.unpad(unknowns)),
        );
    }
    Ok(boundary)
}
