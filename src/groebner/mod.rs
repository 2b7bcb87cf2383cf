//! Gröbner bases: F4 modulo a prime, its traces, and their lifting to Q.

mod agenda;
mod census;
mod dependence;
mod divisors;
mod draft;
mod echelon;
mod elimination;
pub mod exact;
mod f4;
pub mod fglm;
mod generators;
mod lifting;
mod matrix;
mod membership;
mod monomial;
mod multiplier;
mod pairs;
mod replay;
mod rewriter;
mod shape;
mod sieve;
pub mod staircase;
mod step;
mod supports;
mod table;
#[cfg(test)]
mod tests;
mod trace;

pub use dependence::Dependence;
pub use f4::Problem;
pub use generators::{Generators, retrying};
#[cfg(any(test, feature = "mpi"))]
pub use lifting::BasisJob;
pub use lifting::{CheckedTrace, Images};
pub use membership::members;
pub use multiplier::Multiplier;
pub use rewriter::Rewriter;
pub use shape::{ModularBasis, Shape};
pub use trace::Trace;

use crate::base::error::{Error, Result};
use crate::modular::{Field, LaneField, Lanes, Mask, Primes};
use crate::poly::{Order, Poly, residue};
use crate::runtime::context::Context;
use rayon::prelude::*;
use rug::Integer;

/// An ideal over Q, or over the field with `modulus` elements.
#[derive(Debug, Clone, Hash)]
pub struct Ideal {
    pub nvars: usize,
    pub generators: Vec<Poly>,
    pub modulus: Option<u64>,
}

impl Ideal {
    pub fn new(nvars: usize, generators: impl IntoIterator<Item = Poly>) -> Self {
        Self {
            nvars,
            generators: generators.into_iter().collect(),
            modulus: None,
        }
    }

    /// Another ideal over the same field.
    pub fn like(&self, nvars: usize, generators: impl IntoIterator<Item = Poly>) -> Self {
        Self {
            modulus: self.modulus,
            ..Self::new(nvars, generators)
        }
    }

    /// The reduced basis, by ascending lead. Over Q its elements are primitive, modulo a prime monic.
    pub fn basis(&self, cx: &Context, order: &Order) -> Result<Vec<Poly>> {
        if self.nvars == 0 {
            return Ok(self
                .padded()
                .basis(cx, &Order::Grevlex)?
                .iter()
                .map(|poly| poly.unpad(1))
                .collect());
        }
        if *order == Order::Lex
            && self.nvars > 1
            && !self.needs_proof(cx)
            && self.dimension(cx)? == Some(0)
        {
            return self.change_order(cx, order);
        }
        self.basis_beyond(cx, order, 0)
    }

    /// The elements of the basis that are free of the first `count` variables, which `order` eliminates.
    pub fn basis_beyond(&self, cx: &Context, order: &Order, count: usize) -> Result<Vec<Poly>> {
        let mut generators = self.prepared(order)?;
        generators.problem.eliminate = count;
        if let Some(prime) = self.modulus {
            return Ok(generators.solve(cx, prime)?.into_polys());
        }
        if cx.certify {
            let mut basis = exact::proved_basis(cx, order, self.nvars, &self.generators)?;
            basis.retain(|poly| {
                poly.main_variable()
                    .is_none_or(|variable| variable >= count)
            });
            return Ok(basis);
        }
        cx.remembered(&("basis", &generators), |cx| {
            let mut primes = Primes::new(cx, &generators);
            retrying(|| {
                Ok(CheckedTrace::new(cx, &generators, &mut primes)?
                    .and_then(|checked| checked.basis(cx, &mut primes)))
            })
        })
    }

    /// What is left of each polynomial after division by the reduced basis for `order`.
    pub fn normal_forms(&self, cx: &Context, order: &Order, polys: &[Poly]) -> Result<Vec<Poly>> {
        if self.nvars == 0 {
            let padded: Vec<Poly> = polys.iter().map(|poly| poly.pad(1, 0)).collect();
            return Ok(self
                .padded()
                .normal_forms(cx, &Order::Grevlex, &padded)?
                .iter()
                .map(|poly| poly.unpad(1))
                .collect());
        }
        if self.needs_proof(cx) {
            let divisors = exact::Divisors::new(order, &self.basis(cx, order)?);
            return Ok(polys
                .par_iter()
                .map(|poly| divisors.remainder(poly))
                .collect());
        }

        let polys = polys
            .iter()
            .map(|poly| self.integral(poly))
            .collect::<Result<Vec<Poly>>>()?;
        let supports: Vec<Vec<u32>> = polys.iter().map(Poly::exponents).collect();
        let coefficients: Vec<Vec<Integer>> =
            polys.iter().map(Poly::integer_coefficients).collect();

        let forms = self.derive(cx, order, |shape| {
            let rewriter = Rewriter::new(
                shape,
                &supports.iter().map(Vec::as_slice).collect::<Vec<&[u32]>>(),
            )?;
            let coefficients = &coefficients;
            Ok(
                move |field: &LaneField, basis: &[Vec<Lanes>], alive: &mut Mask| {
                    let mut images = Images::default();
                    for (target, coefficients) in coefficients.iter().enumerate() {
                        let values: Vec<Lanes> =
                            coefficients.iter().map(|c| field.integer(c)).collect();
                        let row = rewriter.reduce(field, basis, rewriter.columns(target), &values);
                        let entries = row.columns.into_iter().zip(row.values);
                        let (columns, values): (Vec<u32>, Vec<Lanes>) =
                            entries.filter(|(_, value)| !alive.sees_zero(value)).unzip();
                        images.supports.push(rewriter.exponents(&columns));
                        images.values.push(values);
                    }
                    images
                },
            )
        })?;

        forms
            .iter()
            .zip(&polys)
            .map(|(form, poly)| self.integral(&form.scale(&poly.content())))
            .collect()
    }

    /// No basis and no normal form is lifted: two primes must agree.
    pub fn contains(&self, cx: &Context, poly: &Poly) -> Result<bool> {
        if self.nvars == 0 || self.modulus.is_some() || cx.certify {
            return Ok(
                self.normal_forms(cx, &Order::Grevlex, std::slice::from_ref(poly))?[0].is_zero(),
            );
        }
        let mut primes = Primes::new(cx, &(self, poly));
        let modulo = |prime: u64| {
            let image = Self {
                nvars: self.nvars,
                generators: self.generators.iter().map(Poly::primitive).collect(),
                modulus: Some(prime),
            };
            image.contains(cx, &poly.primitive())
        };
        retrying(|| {
            let first = modulo(primes.draw())?;
            Ok((first == modulo(primes.draw())?).then_some(first))
        })
    }

    /// The leading monomials of the grevlex basis.
    pub fn leads(&self, cx: &Context) -> Result<Vec<Vec<u32>>> {
        let order = &Order::Grevlex;
        if self.nvars == 0 || self.needs_proof(cx) {
            return Ok(self
                .basis(cx, order)?
                .iter()
                .map(|poly| order.leading(poly))
                .collect());
        }
        match self.modulus {
            Some(prime) => Ok(self.prepared(order)?.solve(cx, prime)?.shape.leads()),
            None => {
                let generators = self.prepared(order)?;
                cx.remembered(&("leads", &generators), |cx| generators.leads(cx))
            }
        }
    }

    /// `None` if there is no solution.
    pub fn dimension(&self, cx: &Context) -> Result<Option<usize>> {
        Ok(
            staircase::independent_variables(self.nvars, &self.leads(cx)?)
                .map(|variables| variables.len()),
        )
    }

    pub fn degree(&self, cx: &Context) -> Result<Integer> {
        Ok(staircase::degree(self.nvars, &self.leads(cx)?))
    }

    fn needs_proof(&self, cx: &Context) -> bool {
        cx.certify && self.modulus.is_none()
    }

    /// F4 needs a variable.
    fn padded(&self) -> Self {
        Self {
            nvars: 1,
            generators: self.generators.iter().map(|poly| poly.pad(1, 0)).collect(),
            modulus: self.modulus,
        }
    }

    /// Modulo a prime, the polynomial with its residues as coefficients.
    pub fn integral(&self, poly: &Poly) -> Result<Poly> {
        let Some(prime) = self.modulus else {
            return Ok(poly.clone());
        };
        let content = Field(prime).rational(&poly.content());
        let content = content.ok_or_else(|| {
            Error::invalid(format!("a denominator is divisible by the modulus {prime}"))
        })?;
        let reduce = |c: &Integer| Field(prime).mul(content, residue(c, prime)).into();
        let coefficients: Vec<Integer> = poly.integer_coefficients().iter().map(reduce).collect();
        Ok(Poly::from_terms(
            poly.nvars(),
            &coefficients,
            &poly.exponents(),
        ))
    }

    fn prepared(&self, order: &Order) -> Result<Generators> {
        let polys = self
            .generators
            .iter()
            .map(|poly| self.integral(poly))
            .collect::<Result<Vec<Poly>>>()?;
        Ok(Generators::new(self.nvars, &polys, order))
    }

    /// Polynomials that are computed from the basis, which is itself never lifted.
    pub fn derive<F>(
        &self,
        cx: &Context,
        order: &Order,
        prepare: impl Fn(&Shape) -> Result<F>,
    ) -> Result<Vec<Poly>>
    where
        F: Fn(&LaneField, &[Vec<Lanes>], &mut Mask) -> Images + Sync,
    {
        let generators = self.prepared(order)?;
        if let Some(prime) = self.modulus {
            let basis = generators.solve(cx, prime)?;
            let field = LaneField::uniform(cx.kernel, prime);
            return Ok(
                prepare(&basis.shape)?(&field, &basis.spread(), &mut { Mask::ALL })
                    .residues(self.nvars),
            );
        }
        let mut primes = Primes::new(cx, &generators);
        retrying(|| match CheckedTrace::new(cx, &generators, &mut primes)? {
            Some(checked) => Ok(checked.derive(cx, &mut primes, prepare(&checked.check.shape)?)),
            None => Ok(None),
        })
    }

    /// The basis for `order` from that for grevlex, by FGLM. The ideal must have dimension zero.
    fn change_order(&self, cx: &Context, order: &Order) -> Result<Vec<Poly>> {
        let basis = self.derive(cx, &Order::Grevlex, |shape| {
            let staircase =
                staircase::standard_monomials(&Order::Grevlex, self.nvars, &shape.leads())?;
            let multipliers = Multiplier::all(shape, &staircase)?;
            Ok(
                move |field: &LaneField, basis: &[Vec<Lanes>], alive: &mut Mask| {
                    let times = |variable: usize, element: &[Lanes]| {
                        multipliers[variable].times(field, basis, element)
                    };
                    fglm::relations(field, (order, self.nvars), staircase.len(), times, alive)
                },
            )
        })?;
        Ok(match self.modulus {
            Some(_) => basis,
            None => basis
                .iter()
                .map(|poly| exact::normalised(order, poly))
                .collect(),
        })
    }
}
