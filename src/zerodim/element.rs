//! The values of a polynomial at all the solutions of a RUR at once.

use super::rur::Rur;
use crate::context::Context;
use crate::error::Result;
use crate::groebner::{exact, fglm, retrying};
use crate::modular::lift::{Image, Plan, in_lanes, lift};
use crate::modular::series::{self, Recurrence};
use crate::modular::{LANES, LaneField, Lanes, Mask, Primes};
use crate::poly::{Order, Poly, UPoly};
use crate::random::Rng;
use std::cell::OnceCell;

/// The polynomials modulo `f`, modulo eight primes.
struct Quotient<'a> {
    rur: &'a Rur,
    field: &'a LaneField,
    f: Vec<Lanes>,
    inverse_den: Vec<Lanes>,
    coords: Vec<OnceCell<Vec<Lanes>>>,
}

impl<'a> Quotient<'a> {
    fn new(rur: &'a Rur, field: &'a LaneField, alive: &mut Mask) -> Self {
        let mut f = field.polynomial(&rur.f);
        series::make_monic(field, &mut f, alive);
        let den = series::divide(field, &field.polynomial(&rur.den), &f).1;
        let inverse_den = series::inverse_mod(field, &den, &f, alive);
        Self {
            rur,
            field,
            f,
            inverse_den,
            coords: vec![OnceCell::new(); rur.coords.len()],
        }
    }

    fn product(&self, a: &[Lanes], b: &[Lanes]) -> Vec<Lanes> {
        series::multiply_mod(self.field, a, b, &self.f)
    }

    fn coordinate(&self, variable: usize) -> &[Lanes] {
        self.coords[variable].get_or_init(|| {
            self.product(
                &self.field.polynomial(&self.rur.coords[variable]),
                &self.inverse_den,
            )
        })
    }

    fn power(&self, base: &[Lanes], exponent: u32) -> Vec<Lanes> {
        (0..exponent.ilog2())
            .rev()
            .fold(base.to_vec(), |power, bit| {
                let square = self.product(&power, &power);
                if exponent >> bit & 1 == 1 {
                    self.product(&square, base)
                } else {
                    square
                }
            })
    }

    fn value(&self, poly: &Poly, alive: &mut Mask) -> Vec<Lanes> {
        let (exponents, n, field) = (poly.exponents(), poly.nvars(), self.field);
        let coefficients = poly.integer_coefficients();
        let mut terms: Vec<(&[u32], Lanes)> = coefficients
            .iter()
            .enumerate()
            .map(|(i, c)| (&exponents[i * n..][..n], field.integer(c)))
            .collect();
        terms.sort_by(|a, b| b.0.cmp(a.0));
        let mut value = self.horner(&terms, 0);
        let (numerator, denominator) = poly.content().into_numer_denom();
        alive.require_nonzero(&field.integer(&denominator));
        field.scale(
            &mut value,
            field.mul(
                field.integer(&numerator),
                field.inverse(field.integer(&denominator)),
            ),
        );
        value
    }

    /// The terms descend lexicographically, and agree before `variable`.
    fn horner(&self, terms: &[(&[u32], Lanes)], variable: usize) -> Vec<Lanes> {
        let Some(variable) =
            (variable..self.coords.len()).find(|&v| terms.iter().any(|term| term.0[v] > 0))
        else {
            return terms.iter().map(|term| term.1).collect();
        };
        let groups: Vec<&[(&[u32], Lanes)]> = terms
            .chunk_by(|a, b| a.0[variable] == b.0[variable])
            .collect();
        let mut sum: Vec<Lanes> = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            let part = self.horner(group, variable + 1);
            sum.resize(sum.len().max(part.len()), Lanes::ZERO);
            sum.iter_mut()
                .zip(part)
                .for_each(|(sum, value)| *sum = self.field.add(*sum, value));
            let gap =
                group[0].0[variable] - groups.get(index + 1).map_or(0, |next| next[0].0[variable]);
            if gap > 0 {
                sum = self.product(&sum, &self.power(self.coordinate(variable), gap));
            }
        }
        sum
    }

    /// Projects the powers of `element` by baby steps and giant steps (Shoup 1994).
    fn minimal_polynomial(&self, element: &[Lanes], most: usize, alive: &mut Mask) -> Vec<Lanes> {
        let (field, degree) = (self.field, self.f.len() - 1);
        let mut babies = vec![vec![Lanes::ONE]];
        for k in 0..(2 * most).isqrt() {
            babies.push(self.product(&babies[k], element));
        }
        let stride = babies.pop().unwrap_or_default();
        let mut rng = Rng::new(field.primes[0]);
        let mut giant: Vec<Lanes> = (0..degree).map(|_| field.random(&mut rng)).collect();
        let mut sequence: Vec<Lanes> = Vec::new();
        while sequence.len() < 2 * most {
            let form = series::expand(field, &giant, &self.f, degree);
            sequence.extend(babies.iter().map(|baby| field.dot(baby, &form)));
            giant = self.product(&giant, &stride);
        }
        Recurrence::of(field, &sequence, alive).monic
    }
}

impl Rur {
    /// Lifts a monic polynomial. `work` is told its degree once a first batch has found it.
    fn lift_monic(
        &self,
        cx: &Context,
        poly: &Poly,
        work: impl Fn(&Quotient, Option<usize>, &mut Mask) -> Vec<Lanes> + Sync,
    ) -> Result<UPoly> {
        let mut primes = Primes::new(cx, &(poly, self.f.coefficient(0), self.f.leading()));
        let batch = |degree: Option<usize>| {
            let work = &work;
            in_lanes(cx, move |field, alive| {
                vec![work(&Quotient::new(self, field, alive), degree, alive)]
            })
        };
        retrying(|| {
            let mut images: Vec<Image> = batch(None)(&primes.batch());
            let Some(check) = images.pop() else {
                return Ok(None);
            };
            let length = check.values.len();
            let plan = Plan {
                stage: "exact values: primes",
                groups: vec![length],
                shared_denominator: true,
                batch: LANES,
                heavy: self.f.degree() > 100,
            };
            let lifted = lift(
                cx,
                &mut primes,
                &plan,
                images,
                batch(Some(length - 1)),
                |lifted| check.confirms(lifted),
            );
            Ok(lifted.map(|lifted| UPoly::new(&lifted[0].numerators).primitive()))
        })
    }

    /// The factor of `f` at whose roots `poly` vanishes.
    pub fn vanishing_factor(&self, cx: &Context, poly: &Poly) -> Result<UPoly> {
        if self.f.degree() <= 2 || poly.is_constant() {
            return Ok(self.f.gcd(&self.numerator(poly)).primitive());
        }
        let factor = self.lift_monic(cx, poly, |quotient, _, alive| {
            let rest = series::coprime_part(
                quotient.field,
                &quotient.value(poly, alive),
                &quotient.f,
                alive,
            );
            // All of `f` would be the longest factor to lift, so zero stands for it.
            if rest.len() == 1 {
                vec![Lanes::ZERO]
            } else {
                series::divide(quotient.field, &quotient.f, &rest).0
            }
        })?;
        let factor = if factor.is_zero() {
            self.f.primitive()
        } else {
            factor
        };
        if self.f.divide(&factor).is_none()
            || (cx.certify && self.numerator(poly).divide(&factor).is_none())
        {
            return Err(crate::error::Error::unlucky("prime"));
        }
        Ok(factor)
    }

    /// The squarefree polynomial whose roots are the values of `poly`.
    pub fn eliminant(&self, cx: &Context, poly: &Poly) -> Result<UPoly> {
        let eliminant = self.lift_monic(cx, poly, |quotient, degree, alive| {
            // One term more than needed shows up a first batch that found too low a degree.
            let most = degree.map_or(self.f.degree(), |degree| degree + 1);
            quotient.minimal_polynomial(&quotient.value(poly, alive), most, alive)
        })?;
        if cx.certify {
            let composed = || {
                Poly::from_univariate(1, 0, &eliminant)
                    .compose(poly.nvars(), std::slice::from_ref(poly))
            };
            if eliminant.degree() * poly.total_degree() * self.f.degree() > 2_000 {
                cx.unproved("that coordinates which agree in every computed digit are equal");
            } else if self
                .numerator(&composed())
                .divide(&self.f.primitive())
                .is_none()
            {
                return Err(crate::error::Error::unlucky("prime"));
            }
        }
        Ok(eliminant)
    }

    /// A multiple of `poly` at the coordinates, by a power of `den`, exactly.
    pub fn numerator(&self, poly: &Poly) -> UPoly {
        let degree = poly.total_degree() as u32;
        let homogeneous = poly
            .primitive()
            .map_exponents(poly.nvars() + 1, |old, new| {
                new[1..].copy_from_slice(old);
                new[0] = degree - old.iter().sum::<u32>();
            });
        homogeneous.compose_univariate(
            &[&self.den]
                .into_iter()
                .chain(&self.coords)
                .collect::<Vec<&UPoly>>(),
        )
    }

    /// Whether different roots give different points. One prime at which they do is a proof.
    pub(super) fn is_injective(&self, cx: &Context) -> bool {
        let field = LaneField::new(cx.kernel, Primes::new(cx, self).batch());
        let (alive, mut rng) = (&mut { Mask::ALL }, Rng::new(field.primes[0]));
        let quotient = Quotient::new(self, &field, alive);
        let mut form = vec![Lanes::ZERO; self.f.degree()];
        for variable in 0..self.coords.len() {
            field.sub_scaled(
                &mut form,
                field.random(&mut rng),
                quotient.coordinate(variable),
            );
        }
        quotient
            .minimal_polynomial(&form, self.f.degree(), alive)
            .len()
            == self.f.length()
    }

    /// The reduced grevlex basis of the ideal of the solutions.
    pub fn ideal(&self, cx: &Context) -> Result<Vec<Poly>> {
        let nvars = self.coords.len();
        if self.f.degree() == 0 {
            return Ok(vec![Poly::one(nvars)]);
        }
        let work = |field: &LaneField, alive: &mut Mask| {
            let quotient = Quotient::new(self, field, alive);
            let times = |variable: usize, element: &[Lanes]| {
                quotient.product(element, quotient.coordinate(variable))
            };
            fglm::relations(
                field,
                (&Order::Grevlex, nvars),
                self.f.degree(),
                times,
                alive,
            )
        };
        let mut primes = Primes::new(cx, self);
        cx.unproved("the basis of a zero-dimensional component");
        let basis = retrying(|| {
            let (field, mut alive) = (LaneField::uniform(cx.kernel, primes.draw()), Mask::ALL);
            let check = work(&field, &mut alive);
            Ok(if alive.is_empty() {
                None
            } else {
                check.lift(cx, &mut primes, nvars, &field, work)
            })
        })?;
        Ok(basis
            .iter()
            .map(|poly| exact::normalised(&Order::Grevlex, poly))
            .collect())
    }
}
