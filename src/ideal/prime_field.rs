//! Finitely many solutions modulo a prime.

use super::operations::with_form;
use crate::base::error::{Error, Result};
use crate::groebner::Ideal;
use crate::poly::{Order, Poly, UPoly};
use crate::runtime::context::Context;
use crate::zerodim::Rur;

/// How many forms may fail to separate the solutions before a modulus counts as too small.
const FORMS: usize = 40;

/// An ideal modulo a prime, with finitely many zeros in the algebraic closure.
pub struct Finite<'a> {
    cx: &'a Context,
    ideal: Ideal,
    prime: u64,
}

impl<'a> Finite<'a> {
    /// The ideal must have a modulus, and a variable.
    pub fn new(cx: &'a Context, ideal: Ideal) -> Result<Self> {
        let prime = ideal.modulus.expect("it has a modulus");
        match ideal.dimension(cx)? {
            Some(dimension @ 1..) => Err(Error::invalid(format!(
                "the system has infinitely many solutions in the extensions of the field (dimension {dimension}); \
                 with x^{prime} - x for each unknown x, only those in the field are left"
            ))),
            _ => Ok(Self { cx, ideal, prime }),
        }
    }

    /// With multiplicity.
    pub fn degree(&self) -> Result<usize> {
        Ok(self.ideal.degree(self.cx)?.to_usize_wrapping())
    }

    /// The lexicographic basis of `with_form`. Its first element is the form's minimal polynomial.
    fn basis_with(&self, form: &Poly) -> Result<Vec<Poly>> {
        with_form(&self.ideal, form).basis(self.cx, &Order::Lex)
    }

    /// A finite field is perfect, so squarefree eliminants make the ideal radical (Seidenberg 1974).
    pub fn radical(&self) -> Result<Self> {
        let n = self.ideal.nvars;
        let mut ideal = self.ideal.clone();
        for variable in 0..n {
            let factors =
                self.basis_with(&Poly::variable(n, variable))?[0].factor_modulo(self.prime);
            let distinct = || factors.iter().map(|(factor, _)| factor);
            if factors.iter().all(|&(_, power)| power == 1)
                && distinct().map(Poly::total_degree).sum::<usize>() == self.degree()?
            {
                break;
            }
            let squarefree = Poly::product(n + 1, distinct());
            ideal.generators.push(squarefree.rename(n, |_| variable));
        }
        Ok(Self { ideal, ..*self })
    }

    /// The points with coordinates in the field, ascending.
    pub fn points(&self) -> Result<Vec<Vec<u64>>> {
        let n = self.ideal.nvars;
        let basis = self.ideal.basis(self.cx, &Order::Lex)?;
        // Each partial point, from the last variable on, with the basis at it.
        let mut partial = vec![(Vec::<u64>::new(), basis)];
        for variable in (0..n).rev() {
            let mut longer = Vec::new();
            for (point, basis) in partial {
                // An element whose lead is a power of the variable stays monic, so it is never zero.
                let Some(univariate) = basis
                    .iter()
                    .find(|poly| !poly.is_zero() && poly.is_univariate(variable))
                else {
                    continue;
                };
                for root in univariate.to_univariate(variable)?.roots_modulo(self.prime) {
                    let there = basis.iter().map(|poly| {
                        self.ideal
                            .integral(&poly.specialise(variable, &root.into()))
                    });
                    let there: Vec<Poly> = there.collect::<Result<_>>()?;
                    if there
                        .iter()
                        .all(|poly| poly.is_zero() || !poly.is_constant())
                    {
                        longer.push(([&[root], &point[..]].concat(), there));
                    }
                }
            }
            partial = longer;
        }

        let mut points: Vec<Vec<u64>> = partial.into_iter().map(|(point, _)| point).collect();
        points.sort();
        Ok(points)
    }

    /// For a radical ideal. The coefficients are residues.
    pub fn rur(&self) -> Result<Rur> {
        let n = self.ideal.nvars;
        let degree = self.degree()?;
        let mut rng = self.cx.rng("forms", &self.ideal);
        for attempt in 0..n + FORMS {
            let slope = |v: usize| match attempt < n {
                true => i64::from(v + attempt + 1 == n),
                false => rng.below(self.prime.min(4 << (attempt - n))) as i64,
            };
            let form: Vec<i64> = (0..n).map(slope).collect();
            let basis = self.basis_with(&Poly::linear(n, &form))?;
            if basis[0].degree(n) < degree {
                continue;
            }

            let slope = if degree == 0 {
                basis[0].clone()
            } else {
                basis[0].derivative(n)
            };
            // The basis ascends: after the form's polynomial, one element gives each variable, from the last.
            let coordinate = |v: usize| {
                basis.get(n - v).map_or(Poly::zero(n + 1), |element| {
                    Poly::variable(n + 1, v) - element
                })
            };
            let products: Vec<Poly> = (0..n)
                .map(|v| coordinate(v) * &slope)
                .chain([slope.clone()])
                .collect();
            let f = basis[0].clone();
            let mut reduced = self.ideal.like(n + 1, [f.clone()]).normal_forms(
                self.cx,
                &Order::Grevlex,
                &products,
            )?;
            let den = reduced.pop().filter(|den| !den.is_zero()).unwrap_or(slope);

            let residues = |poly: &Poly| -> Result<UPoly> {
                Ok(poly.to_univariate(n)?.scale(poly.content().abs().numer()))
            };
            let coords = reduced.iter().map(residues).collect::<Result<_>>()?;
            return Ok(Rur {
                form,
                ..Rur::simple(residues(&f)?, residues(&den)?, coords)
            });
        }
        Err(Error::invalid(format!(
            "the modulus {} is too small for a RUR: no linear form separates the {degree} solutions",
            self.prime
        )))
    }
}
