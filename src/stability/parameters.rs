//! The stable region of a polynomial with parameters (section 7).
//!
//! The region is open. On its boundary a zero touches the torus, at a point where the polynomial,
//! as a map from the torus to the plane, is not a submersion. So the boundary lies in the
//! discriminant variety of the zeros on the torus, and one test settles each cell off that.

use super::torus::real_form;
use super::{Region, Test, one_variable_only};
use crate::cad::{Formula, OpenCad, Quantifier};
use crate::context::Context;
use crate::error::Result;
use crate::ideal::hypersurface::{Locus, Projection};
use crate::modular::resultant::resultant;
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
    let mut boundary: Vec<Poly> = Vec::new();
    for factor in distinct_factors([poly]) {
        boundary.extend(boundary_of(cx, &factor, unknowns, region)?);
    }
    boundary.retain(|poly| !poly.is_zero());
    let cad = OpenCad::new(cx, poly.nvars() - unknowns, &boundary, &[])?;
    let (own, quiet): (Vec<usize>, Context) = ((0..unknowns).collect(), cx.quiet());
    let test = Test {
        region,
        witness: false,
        shortcuts: true,
    };
    let is_stable = |sample: &[Rational]| {
        let instance = poly.specialise_from(unknowns, sample).select(&own);
        Ok(!instance.is_zero() && test.run(&quiet, &instance)?.is_none())
    };
    let truths = cad.label(cx, <[Rational]>::to_vec, is_stable)?;
    Ok(cad.describe(|cell| truths[cell]))
}

/// `poly` at `1/z`, times the powers of `z` that make `like` a polynomial there.
fn reciprocal(poly: &Poly, like: &Poly, unknowns: usize) -> Poly {
    let degrees = like.degrees();
    poly.map_exponents(poly.nvars(), |old, new| {
        new.copy_from_slice(old);
        (0..unknowns).for_each(|v| new[v] = degrees[v] as u32 - old[v]);
    })
}

fn boundary_of(cx: &Context, factor: &Poly, unknowns: usize, region: Region) -> Result<Vec<Poly>> {
    let n = factor.nvars();
    let variables: Vec<usize> = factor
        .variables()
        .into_iter()
        .filter(|&v| v < unknowns)
        .collect();
    let mirror = reciprocal(factor, factor, unknowns);
    let polys = match variables[..] {
        [] => vec![factor.clone()],
        [z] => {
            let mirror = if region == Region::Hurwitz {
                factor.substitute(z, &-&Poly::variable(n, z))
            } else {
                mirror
            };
            // A root can also leave the region through infinity, or the degree can drop at a sample.
            let crossing = resultant(cx, factor, &mirror, z);
            let outer = [factor.leading_coefficient(z)]
                .into_iter()
                .filter(|_| region != Region::Polydisc || crossing.is_zero());
            outer.chain([crossing.clone()]).collect()
        }
        // A polynomial that is its own mirror image has a zero in the closed polydisc.
        _ if mirror.primitive() == *factor => Vec::new(),
        _ => return touching(cx, factor, unknowns, &variables),
    };
    Ok(polys.iter().map(|poly| poly.unpad(unknowns)).collect())
}

/// On the torus the conjugate of a polynomial is its reciprocal, up to a monomial.
fn touching(
    cx: &Context,
    factor: &Poly,
    unknowns: usize,
    variables: &[usize],
) -> Result<Vec<Poly>> {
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
        .chain([product - Poly::one(n + 1)])
        .collect();
    match Projection::new(n + 1, unknowns + 1, equations, Locus::Image).hypersurfaces(cx)? {
        Some(found) => Ok(found),
        None => by_elimination(cx, factor, unknowns, variables),
    }
}

/// Where complex critical zeros persist for all parameters, only the real ones may be counted: the
/// polynomials of an exact formula for "there is a zero on the torus" then bound the region.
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
                .polys()
                .into_iter()
                .map(|poly| poly.unpad(unknowns)),
        );
    }
    Ok(boundary)
}
