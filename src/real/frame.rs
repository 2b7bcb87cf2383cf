//! Critical points on an irreducible variety, with as few minors as it has dimensions.

use super::Sampler;
use super::slicer::slice;
use crate::base::error::{Error, Result};
use crate::base::random;
use crate::ideal::{ModularPoint, Prime};
use crate::modular::metered;
use crate::poly::Poly;
use crate::poly::matrix::{jacobian, part};
use crate::runtime::context::Context;

/// As many of a prime's elements as its codimension, and as many variables, whose Jacobian
/// determinant is not in the prime. Where that is not zero, they describe the variety.
pub struct Frame {
    pub polys: Vec<Poly>,
    pub variables: Vec<usize>,
}

impl Frame {
    fn determinant(&self, cx: &Context, nvars: usize) -> Result<Poly> {
        on_columns(cx, nvars, &jacobian(&self.polys, 0..nvars), &self.variables)
    }

    /// The Jacobian bordered by `gradient` and by each other variable in turn
    /// (Aubry, Rouillier, Safey El Din, section 3.2).
    fn bordered_minors(
        &self,
        cx: &Context,
        unknowns: usize,
        gradient: &[Poly],
    ) -> Result<Vec<Poly>> {
        let nvars = gradient[0].nvars();
        let polys: Vec<Poly> = self
            .polys
            .iter()
            .map(|poly| poly.pad(0, nvars - unknowns))
            .collect();
        let matrix = [jacobian(&polys, 0..unknowns), vec![gradient.to_vec()]].concat();
        let bordered = |other: usize| {
            on_columns(
                cx,
                nvars,
                &matrix,
                &[&self.variables[..], &[other]].concat(),
            )
        };
        (0..unknowns)
            .filter(|v| !self.variables.contains(v))
            .map(bordered)
            .collect()
    }
}

/// The minor of all rows and these columns.
pub fn on_columns(
    cx: &Context,
    nvars: usize,
    matrix: &[Vec<Poly>],
    columns: &[usize],
) -> Result<Poly> {
    let rows = Vec::from_iter(0..matrix.len());
    metered::determinant(cx, nvars, &part(matrix, &rows, columns))
}

impl Sampler<'_> {
    /// Takes the critical points off the zeros of the frame's determinant, and returns its factors.
    /// The variety is smaller where one of those vanishes, and the caller must sample it there.
    pub(super) fn take_regular(&mut self, prime: &Prime, frame: &Frame) -> Result<Vec<Poly>> {
        let n = self.nvars();
        let nonzero = self.nonzero.clone();
        let mut factors = metered::distinct_factors(self.cx, [&frame.determinant(self.cx, n)?])?;
        factors.retain(|factor| !nonzero.contains(factor));
        self.until_finite(|sampler, range| {
            let critical = sampler.critical(&nonzero, factors.len(), range);
            let mut equations = sampler.constraints(&critical, &prime.basis, &nonzero);
            equations.extend(frame.bordered_minors(sampler.cx, n, &critical.gradient)?);
            let inverse = |(k, factor): (usize, &Poly)| {
                critical.embed(factor) * critical.helper(k) - Poly::one(critical.nvars)
            };
            equations.extend(factors.iter().enumerate().map(inverse));
            sampler.take_critical(critical.nvars, &equations)
        })?;
        Ok(factors)
    }

    /// The frame of lowest degrees, found at a point of the variety modulo a prime.
    pub(super) fn cheapest_frame(&mut self, prime: &Prime, equations: &[Poly]) -> Result<Frame> {
        let n = self.nvars();
        let mut candidates: Vec<Poly> = equations.iter().chain(&prime.basis).cloned().collect();
        candidates.sort();
        for range in random::ranges() {
            let cut =
                |&v: &usize| Poly::variable(n, v) - Poly::constant(n, self.rng.signed(8 * range));
            let cuts: Vec<Poly> = prime.free.iter().map(cut).collect();
            let Some(slice) = slice(self.cx, n, &prime.basis, cuts)? else {
                continue;
            };
            let frame = independent_rows(&ModularPoint::of(self.cx, &slice), &candidates);
            if frame.polys.len() == n - prime.dimension() {
                return Ok(frame);
            }
        }
        Err(Error::unlucky("slice"))
    }
}

/// Greedily, the polynomials whose gradients at `point` are independent, with their pivot columns.
/// A determinant that is not zero modulo a prime is not zero.
fn independent_rows(point: &ModularPoint, candidates: &[Poly]) -> Frame {
    let field = point.field;
    // The derivatives of a primitive part have integer contents.
    let value = |poly: Poly| point.scaled_value(&poly).unwrap_or(0);
    let mut frame = Frame {
        polys: Vec::new(),
        variables: Vec::new(),
    };
    let mut echelon: Vec<Vec<u64>> = Vec::new();

    for poly in candidates {
        let mut row: Vec<u64> = poly.primitive().gradient().into_iter().map(value).collect();
        for (earlier, &pivot) in echelon.iter().zip(&frame.variables) {
            let multiplier = field.mul(row[pivot], field.inverse(earlier[pivot]));
            row.iter_mut().zip(earlier).for_each(|(entry, &other)| {
                *entry = field.sub(*entry, field.mul(multiplier, other))
            });
        }
        let simplest = (0..row.len())
            .filter(|&v| row[v] != 0)
            .min_by_key(|&v| poly.derivative(v).total_degree());
        if let Some(pivot) = simplest {
            frame.polys.push(poly.clone());
            frame.variables.push(pivot);
            echelon.push(row);
        }
    }
    frame
}
