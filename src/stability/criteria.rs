//! The stable region in one complex variable, from determinants (Liénard, Chipart 1914).
//!
//! Let `a_0 s^n + ... + a_n` have `a_0 > 0`. All its roots have negative real parts just if
//! `a_n, a_(n-2), ...` and the Hurwitz determinants of the sizes `n - 1, n - 3, ...` are positive.
//! A Möbius map carries the disc to that half-plane.

use super::Region;
use crate::cad::Formula;
use crate::poly::matrix::determinant;
use crate::poly::{Poly, Relation};

/// In the ring of `poly`, without `z`. It is exact, but false where a root leaves through infinity.
pub fn stable_in(poly: &Poly, z: usize, region: Region) -> Formula {
    let n = poly.nvars();
    let (variable, one) = (Poly::variable(n, z), Poly::one(n));
    let (ahead, behind) = (&one + &variable, &one - &variable);
    let image = match region {
        Region::Hurwitz => poly.clone(),
        Region::Schur => poly.substitute_quotient(z, &ahead, &behind),
        Region::Polydisc => poly.substitute_quotient(z, &behind, &ahead),
    };
    let descending: Vec<Poly> = (0..=poly.degree(z))
        .rev()
        .map(|power| image.coefficient(z, power))
        .collect();
    let conditions = conditions(&descending);
    // Each has a degree in the coefficients, by which it follows their common sign.
    let with_sign = |sign: Relation| {
        let atom = |(poly, degree): &(Poly, usize)| {
            Formula::sign(poly, if degree % 2 == 1 { sign } else { Relation::GT })
        };
        Formula::all(conditions.iter().map(atom))
    };
    Formula::any([Relation::GT, Relation::LT].map(with_sign))
}

fn conditions(coefficients: &[Poly]) -> Vec<(Poly, usize)> {
    let (n, nvars) = (coefficients.len() - 1, coefficients[0].nvars());
    let entry = |row: usize, column: usize| {
        let index = (2 * column + 1).checked_sub(row);
        let found = index.and_then(|index| coefficients.get(index));
        found.cloned().unwrap_or_else(|| Poly::zero(nvars))
    };
    let hurwitz = |size: usize| {
        let row = |row: usize| (0..size).map(|column| entry(row, column)).collect();
        let rows: Vec<Vec<Poly>> = (0..size).map(row).collect();
        (determinant(nvars, &rows), size)
    };
    let signs = (1..=n).rev().step_by(2).chain([0]);
    (signs.map(|index| (coefficients[index].clone(), 1)))
        .chain((1..n).rev().step_by(2).map(hurwitz))
        .collect()
}
