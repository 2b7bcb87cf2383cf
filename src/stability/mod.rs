//! Structural stability of n-dimensional systems (Bouzidi, Rouillier 2020).

mod line;
mod parameters;
mod subdivision;
#[cfg(test)]
mod tests;
mod torus;

pub use parameters::stable_region;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::poly::{Poly, distinct_factors};
use crate::roots::Bounds;
use line::Slice;
use rug::Rational;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Region {
    /// No zero with every `|z| <= 1`.
    Polydisc,
    /// One variable, with every root inside the unit circle.
    Schur,
    /// One variable, with every root in the open left half-plane.
    Hurwitz,
}

/// Encloses a zero: the real and the imaginary part of each coordinate.
pub type Witness = Vec<[Bounds; 2]>;

/// The condition that failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// A root in this variable, with the others at 1.
    Axis(usize),
    /// A root in this variable, with the others elsewhere on the unit circle.
    Slice(usize),
    Torus,
}

pub struct Instability {
    pub reason: Reason,
    /// Found only on request.
    pub witness: Option<Witness>,
}

#[derive(Clone, Copy)]
pub struct Test {
    pub region: Region,
    pub witness: bool,
    /// Without these, only DeCarlo's conditions are used.
    pub shortcuts: bool,
}

impl Test {
    /// `None` if `poly` is stable.
    pub fn run(self, cx: &Context, poly: &Poly) -> Result<Option<Instability>> {
        if poly.is_zero() {
            return Err(Error::invalid(
                "the polynomial is zero, so it vanishes everywhere",
            ));
        }
        if poly.nvars() <= 1 {
            let roots = if poly.is_constant() {
                crate::poly::UPoly::small(&[1])
            } else {
                poly.to_univariate(0)?
            };
            let witness = || {
                self.witness
                    .then(|| vec![line::offending_root(&roots, self.region)])
            };
            return Ok(
                (!line::is_stable(&roots, self.region)).then(|| Instability {
                    reason: Reason::Axis(0),
                    witness: witness(),
                }),
            );
        }
        if self.region != Region::Polydisc {
            return Err(one_variable_only());
        }
        // DeCarlo's conditions: each variable alone, and then the torus.
        let ones = vec![(Rational::from(1), Rational::new()); poly.nvars()];
        let factors = distinct_factors([poly]);
        for (factor, variable) in factors
            .iter()
            .flat_map(|factor| (0..poly.nvars()).map(move |v| (factor, v)))
        {
            if let Some(found) = self.on_slice(factor, variable, &ones, Reason::Axis(variable)) {
                return Ok(Some(found));
            }
        }
        factors
            .iter()
            .find_map(|factor| self.on_torus(cx, factor).transpose())
            .transpose()
    }

    fn on_slice(
        self,
        poly: &Poly,
        variable: usize,
        others: &[(Rational, Rational)],
        reason: Reason,
    ) -> Option<Instability> {
        let slice = Slice::new(poly, variable, others);
        let witness = || {
            let exact = |(re, im): &(Rational, Rational)| {
                [(re.clone(), re.clone()), (im.clone(), im.clone())]
            };
            let mut witness: Witness = others.iter().map(exact).collect();
            witness[variable] = slice.root_in_disc();
            witness
        };
        slice.has_root_in_disc().then(|| Instability {
            reason,
            witness: self.witness.then(witness),
        })
    }

    fn on_torus(self, cx: &Context, poly: &Poly) -> Result<Option<Instability>> {
        let variables = poly.variables();
        if variables.len() < 2 || (self.shortcuts && has_dominant_constant(poly)) {
            return Ok(None);
        }
        if self.shortcuts {
            let Some(suspects) = subdivision::search(&poly.select(&variables)) else {
                return Ok(None);
            };
            for suspect in suspects {
                let mut point = vec![(Rational::from(1), Rational::new()); poly.nvars()];
                variables
                    .iter()
                    .zip(suspect)
                    .for_each(|(&v, value)| point[v] = value);
                if let Some(found) = variables
                    .iter()
                    .find_map(|&v| self.on_slice(poly, v, &point, Reason::Slice(v)))
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(
            torus::zero(cx, std::slice::from_ref(poly))?.map(|witness| Instability {
                reason: Reason::Torus,
                witness: self.witness.then_some(witness),
            }),
        )
    }
}

/// At such a zero a transfer function can be BIBO stable without being structurally stable.
pub fn share_a_zero_on_the_torus(
    cx: &Context,
    numerator: &Poly,
    denominator: &Poly,
) -> Result<bool> {
    let polys = [numerator.clone(), denominator.clone()];
    let excluded = |poly: &Poly| poly.is_constant() || subdivision::search(poly).is_none();
    Ok(!polys.iter().any(excluded) && torus::zero(cx, &polys)?.is_some())
}

fn one_variable_only() -> Error {
    Error::invalid(
        "the regions \"schur\" and \"hurwitz\" are for one variable; list it, and the other names are parameters",
    )
}

fn has_dominant_constant(poly: &Poly) -> bool {
    let constant = poly.evaluate(&vec![Rational::new(); poly.nvars()]).abs();
    constant * 2
        > poly
            .terms()
            .into_iter()
            .map(|(c, _)| c.abs())
            .sum::<Rational>()
}
