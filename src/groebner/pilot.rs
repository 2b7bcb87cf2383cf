//! From generators over Q to a checked trace, and from modular polynomials back to Q.

use super::f4::{ModularBasis, Problem};
use super::trace::Trace;
use crate::context::{Context, Kernel};
use crate::error::{Error, Result};
use crate::modular::jobs::{Driver, Job};
use crate::modular::lift::{Image, Plan, Work, images_of, in_lanes, kept, lift};
use crate::modular::{LANES, LaneField, Lanes, Mask, Primes};
use crate::poly::{Order, Poly, residue};
use rayon::prelude::*;
use rug::Integer;
use serde::{Deserialize, Serialize};

/// How often a computation begins again with fresh primes before it gives up.
pub const ATTEMPTS: usize = 12;

/// Runs `attempt` until it does not report bad luck with `None`.
pub fn retrying<T>(mut attempt: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    (0..ATTEMPTS)
        .find_map(|_| attempt().transpose())
        .unwrap_or_else(|| Err(Error::unlucky("prime")))
}

/// Generators with integer coefficients.
#[derive(Clone, Hash, Serialize, Deserialize)]
pub struct Generators {
    pub problem: Problem,
    coefficients: Vec<Vec<Integer>>,
}

impl Generators {
    pub fn new(nvars: usize, polys: &[Poly], order: &Order) -> Self {
        let supports = polys.iter().map(Poly::exponents).collect();
        Self {
            problem: Problem {
                nvars,
                order: order.clone(),
                eliminate: 0,
                supports,
            },
            coefficients: polys.iter().map(Poly::integer_coefficients).collect(),
        }
    }

    /// The same generators, padded with zeros to the monomials of `other`, if those include theirs.
    pub fn on_supports_of(self, other: &Self) -> Option<Self> {
        let n = self.problem.nvars;
        let padded = |((own, wanted), coefficients): ((&Vec<u32>, &Vec<u32>), Vec<Integer>)| {
            let mut terms = own.chunks(n).zip(coefficients).peekable();
            let value = |monomial: &[u32]| {
                terms
                    .next_if(|term| term.0 == monomial)
                    .map(|term| term.1)
                    .unwrap_or_default()
            };
            let values: Vec<Integer> = wanted.chunks(n).map(value).collect();
            terms.next().is_none().then_some(values)
        };
        let polys = self
            .problem
            .supports
            .iter()
            .zip(&other.problem.supports)
            .zip(self.coefficients);
        Some(Self {
            coefficients: polys.map(padded).collect::<Option<_>>()?,
            problem: other.problem.clone(),
        })
    }

    fn modulo(&self, prime: u64) -> Vec<Vec<u64>> {
        self.coefficients
            .iter()
            .map(|poly| poly.iter().map(|c| residue(c, prime)).collect())
            .collect()
    }

    pub fn solve(&self, cx: &Context, prime: u64) -> Result<ModularBasis> {
        Ok(self.problem.run(cx, prime, &self.modulo(prime), false)?.0)
    }

    pub fn learn(&self, cx: &Context, prime: u64) -> Result<(ModularBasis, Trace)> {
        self.problem.run(cx, prime, &self.modulo(prime), true)
    }

    pub fn replay(
        &self,
        trace: &Trace,
        field: &LaneField,
        alive: &mut Mask,
    ) -> Option<Vec<Vec<Lanes>>> {
        let generators = self
            .coefficients
            .iter()
            .map(|poly| poly.iter().map(|c| field.integer(c)).collect());
        trace.replay(field, generators.collect(), alive)
    }

    /// The leading monomials on which two primes agree.
    pub fn leads(&self, cx: &Context) -> Result<Vec<Vec<u32>>> {
        let mut primes = Primes::new(cx, self);
        retrying(|| {
            let leads = |prime: u64| self.solve(cx, prime).map(|basis| basis.shape.leads());
            let (p, q) = (primes.draw(), primes.draw());
            let (first, second) = rayon::join(|| leads(p), || leads(q));
            let first = first?;
            Ok((first == second?).then_some(first))
        })
    }
}

/// The basis modulo a batch of primes.
#[derive(Serialize, Deserialize)]
pub struct BasisJob {
    generators: Generators,
    trace: Trace,
}

impl Job for BasisJob {
    const NAME: &str = "basis";
    type Input = Vec<u64>;
    type Output = Vec<Image>;

    fn perform(&self, kernel: Kernel, primes: &Vec<u64>) -> Vec<Image> {
        images_of(kernel, primes, |field, alive| {
            (self.generators.replay(&self.trace, field, alive)).unwrap_or_default()
        })
    }
}

/// A trace, and the basis from an independent run that agrees with it.
pub struct Pilot {
    job: BasisJob,
    learned: ModularBasis,
    /// It takes no part in any lifting, so that it can confirm the result.
    pub check: ModularBasis,
}

impl Pilot {
    /// `None` if one of the two primes was unlucky.
    pub fn new(cx: &Context, generators: &Generators, primes: &mut Primes) -> Result<Option<Self>> {
        let (p, q) = (primes.draw(), primes.draw());
        let (learned, check) = rayon::join(|| generators.learn(cx, p), || generators.solve(cx, q));
        let ((learned, trace), check) = (learned?, check?);
        Ok((learned.shape == check.shape).then_some(Self {
            job: BasisJob {
                generators: generators.clone(),
                trace,
            },
            learned,
            check,
        }))
    }

    pub fn basis(&self, cx: &Context, primes: &mut Primes) -> Option<Vec<Poly>> {
        let identity = self.job.trace.is_heavy().then_some(&self.job.generators);
        self.lift_basis(cx, primes, Driver::new(cx, &self.job, identity))
    }

    /// Of one replay.
    pub fn work(&self) -> f64 {
        self.job.trace.work() + self.job.trace.products()
    }

    /// `coefficients` gives those of the monic basis, on the shape of `check`.
    pub fn basis_from(
        &self,
        cx: &Context,
        primes: &mut Primes,
        coefficients: impl Fn(&LaneField, &mut Mask) -> Option<Vec<Vec<Lanes>>> + Sync,
    ) -> Option<Vec<Poly>> {
        let work =
            |field: &LaneField, alive: &mut Mask| coefficients(field, alive).unwrap_or_default();
        self.lift_basis(cx, primes, in_lanes(cx, work))
    }

    fn lift_basis(&self, cx: &Context, primes: &mut Primes, work: impl Work) -> Option<Vec<Poly>> {
        let shape = &self.check.shape;
        let image = |basis: &ModularBasis| Image {
            prime: basis.prime,
            values: basis.coefficients.concat(),
        };
        let plan = plan(
            self.check.coefficients.iter().map(Vec::len).collect(),
            self.job.trace.is_heavy(),
        );
        let check = image(&self.check);
        let lifted = lift(
            cx,
            primes,
            &plan,
            vec![image(&self.learned)],
            work,
            |lifted| check.confirms(lifted),
        )?;
        let polys = lifted.into_par_iter().enumerate();
        Some(
            polys
                .map(|(index, group)| {
                    Poly::from_terms(shape.nvars(), &group.numerators, &shape.exponents(index))
                })
                .collect(),
        )
    }

    /// Lifts the polynomials that `derive` makes from the basis.
    pub fn derive(
        &self,
        cx: &Context,
        primes: &mut Primes,
        derive: impl Fn(&LaneField, &[Vec<Lanes>], &mut Mask) -> Images + Sync,
    ) -> Option<Vec<Poly>> {
        let field = LaneField::uniform(cx.kernel, self.check.prime);
        let check = derive(&field, &self.check.spread(), &mut { Mask::ALL });
        check.lift(
            cx,
            primes,
            self.check.shape.nvars(),
            &field,
            |field, alive| {
                let basis = self.job.generators.replay(&self.job.trace, field, alive);
                basis
                    .map(|basis| derive(field, &basis, alive))
                    .unwrap_or_default()
            },
        )
    }
}

fn plan(groups: Vec<usize>, heavy: bool) -> Plan<'static> {
    Plan {
        stage: "basis: primes",
        groups,
        shared_denominator: false,
        batch: LANES,
        heavy,
    }
}

/// Polynomials with a coefficient in each lane.
#[derive(Default)]
pub struct Images {
    pub supports: Vec<Vec<u32>>,
    pub values: Vec<Vec<Lanes>>,
}

impl Images {
    /// The polynomials over Q that have the images of `work`, confirmed by these, which lie in `field`.
    pub fn lift(
        &self,
        cx: &Context,
        primes: &mut Primes,
        nvars: usize,
        field: &LaneField,
        work: impl Fn(&LaneField, &mut Mask) -> Self + Sync,
    ) -> Option<Vec<Poly>> {
        let check = Image::of_lane(field, &self.values, 0);
        let work = in_lanes(cx, |field, alive| {
            let images = work(field, alive);
            if images.supports != self.supports {
                *alive = Mask(0);
            }
            images.values
        });
        let plan = plan(
            self.values.iter().map(Vec::len).collect(),
            check.values.len() > 2_000,
        );
        let work = kept(cx, &plan, &check, work);
        let lifted = lift(cx, primes, &plan, Vec::new(), work, |lifted| {
            check.confirms(lifted)
        })?;
        let poly = |(group, support): (crate::modular::lift::Lifted, &Vec<u32>)| {
            Poly::from_terms(nvars, &group.numerators, support)
                .scale(&(1, group.denominator).into())
        };
        Some(lifted.into_iter().zip(&self.supports).map(poly).collect())
    }

    /// The polynomials of the first lane, with their residues as integers.
    pub fn residues(&self, nvars: usize) -> Vec<Poly> {
        let poly = |(values, support): (&Vec<Lanes>, &Vec<u32>)| {
            let coefficients: Vec<Integer> = values.iter().map(|value| value.0[0].into()).collect();
            Poly::from_terms(nvars, &coefficients, support)
        };
        self.values.iter().zip(&self.supports).map(poly).collect()
    }
}
