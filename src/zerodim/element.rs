//! The values of a polynomial at all the solutions of a RUR at once.

use super::quotient::Quotient;
use super::rur::Rur;
use crate::base::error::{Error, Result};
use crate::base::evidence::{Evidence, Step};
use crate::base::random::Rng;
use crate::groebner::{Images, exact, fglm, retrying};
use crate::modular::lift::{Image, Plan, in_lanes, kept, lift};
use crate::modular::series;
use crate::modular::{LANES, LaneField, Lanes, Mask, Primes};
use crate::poly::{Order, Poly, UPoly};
use crate::runtime::context::Context;

/// Above this degree, a batch of primes is worth a thread.
const HEAVY_DEGREE: usize = 100;

impl Rur {
    fn primes_for(&self, cx: &Context, poly: &Poly) -> Primes {
        Primes::new(cx, &(poly, self.f.coefficient(0), self.f.leading()))
    }

    /// Lifts a monic polynomial. `work` is told its degree once a first batch has found it.
    fn lift_monic(
        &self,
        cx: &Context,
        primes: &mut Primes,
        work: impl Fn(&Quotient, Option<usize>, &mut Mask) -> Vec<Lanes> + Sync,
    ) -> Result<UPoly> {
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

            let length = check.length();
            let plan = Plan {
                stage: "exact values: primes",
                groups: vec![length],
                shared_denominator: true,
                batch: LANES,
                heavy: self.f.degree() > HEAVY_DEGREE,
                divisible: false,
            };
            let lifted = lift(
                cx,
                primes,
                &plan,
                images,
                kept(cx, &plan, &check, batch(Some(length - 1))),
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

        let mut primes = self.primes_for(cx, poly);
        let factor = self.lift_monic(cx, &mut primes, |quotient, _, alive| {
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
        });

        // What passes the test below divides both, and their common factor over Q is no larger
        // than modulo a prime.
        primes.conclude(Evidence::Proved);
        let factor = match factor? {
            zero if zero.is_zero() => self.f.primitive(),
            factor => factor,
        };
        if self.f.divide(&factor).is_none()
            || (cx.certify && self.numerator(poly).divide(&factor).is_none())
        {
            return Err(Error::unlucky("prime"));
        }
        Ok(factor)
    }

    /// The squarefree polynomial whose roots are the values of `poly`.
    pub fn eliminant(&self, cx: &Context, poly: &Poly) -> Result<UPoly> {
        let mut primes = self.primes_for(cx, poly);
        let eliminant = self.lift_monic(cx, &mut primes, |quotient, degree, alive| {
            let value = quotient.value(poly, alive);
            // One term more than needed shows up a first batch that found too low a degree.
            if let Some(degree) = degree {
                return quotient.minimal_polynomial(&value, degree + 1, alive);
            }
            // Values are asked for where some are equal, and symmetry often leaves few of them.
            if self.f.degree() > HEAVY_DEGREE {
                let few = self.f.degree() / 4;
                let found = quotient.minimal_polynomial(&value, few, alive);
                if found.len() <= few {
                    return found;
                }
            }
            quotient.minimal_polynomial(&value, self.f.degree(), alive)
        })?;

        if cx.certify {
            let composed = || {
                Poly::from_univariate(1, 0, &eliminant)
                    .compose(poly.nvars(), std::slice::from_ref(poly))
            };
            if eliminant.degree() * poly.total_degree() * self.f.degree() > 2_000 {
                primes.conclude(Evidence::Unproved(Step::EqualCoordinates));
            } else if self
                .numerator(&composed())
                .divide(&self.f.primitive())
                .is_some()
            {
                primes.conclude(Evidence::Proved);
            } else {
                return Err(Error::unlucky("prime"));
            }
        }
        Ok(eliminant)
    }

    /// The primitive part of `poly` at the coordinates, times `den` to its total degree.
    pub fn numerator(&self, poly: &Poly) -> UPoly {
        let images: Vec<&UPoly> = self.coords.iter().chain([&self.den]).collect();
        poly.primitive().homogenised().compose_univariate(&images)
    }

    /// Whether different roots give different points. One prime at which they do is a proof.
    pub(super) fn is_injective(&self, cx: &Context) -> bool {
        let mut primes = Primes::new(cx, self);
        let field = LaneField::new(cx.kernel, primes.batch());
        primes.conclude(Evidence::Proved);
        let alive = &mut { Mask::ALL };
        let mut rng = Rng::new(field.primes[0]);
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
                quotient.times(element, quotient.coordinate(variable))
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
        let basis = retrying(|| Ok(Images::check_and_lift(cx, &mut primes, nvars, work)));
        primes.conclude(Evidence::Unproved(Step::ComponentBasis));
        Ok(basis?
            .iter()
            .map(|poly| exact::normalised(&Order::Grevlex, poly))
            .collect())
    }
}
