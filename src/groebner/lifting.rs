//! From a checked trace, and from other modular polynomials, back to Q.

use super::generators::Generators;
use super::shape::ModularBasis;
use super::trace::Trace;
use crate::base::error::Result;
use crate::modular::jobs::{Driver, Job};
use crate::modular::lift::{Image, Lifted, Plan, Work, images_of, in_lanes, kept, lift};
use crate::modular::{LANES, LaneField, Lanes, Mask, Primes};
use crate::poly::{Coefficients, Poly};
use crate::runtime::context::{Context, Kernel};
use rayon::prelude::*;
use rug::Integer;
use serde::{Deserialize, Serialize};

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
pub struct CheckedTrace {
    job: BasisJob,
    learned: ModularBasis,
    /// It takes no part in any lifting, so that it can confirm the result.
    pub check: ModularBasis,
}

impl CheckedTrace {
    /// `None` if one of the two primes was unlucky.
    pub fn new(cx: &Context, generators: &Generators, primes: &mut Primes) -> Result<Option<Self>> {
        let p = primes.draw();
        let q = primes.draw();
        let (learned, check) = rayon::join(|| generators.learn(cx, p), || generators.solve(cx, q));
        let (learned, trace) = learned?;
        let check = check?;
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
        let image = |basis: &ModularBasis| Image::new(basis.prime, &basis.coefficients.concat());
        let lengths = self.check.coefficients.iter().map(Vec::len).collect();
        let plan = Plan {
            divisible: self.job.trace.is_divisible(),
            ..plan(lengths, self.job.trace.is_heavy())
        };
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
                    shape.layout.poly(
                        Coefficients::Integers(group.numerators),
                        &shape.polys[index],
                    )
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
        divisible: false,
    }
}

/// Polynomials with a coefficient in each lane.
#[derive(Default)]
pub struct Images {
    pub supports: Vec<Vec<u32>>,
    pub values: Vec<Vec<Lanes>>,
}

impl Images {
    /// As `lift`, confirmed by `work` itself modulo one more prime. `None` after an unlucky prime.
    pub fn check_and_lift(
        cx: &Context,
        primes: &mut Primes,
        nvars: usize,
        work: impl Fn(&LaneField, &mut Mask) -> Self + Sync,
    ) -> Option<Vec<Poly>> {
        let field = LaneField::uniform(cx.kernel, primes.draw());
        let mut alive = Mask::ALL;
        let check = work(&field, &mut alive);
        if alive.is_empty() {
            return None;
        }
        check.lift(cx, primes, nvars, &field, work)
    }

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
            check.length() > 2_000,
        );
        let work = kept(cx, &plan, &check, work);
        let lifted = lift(cx, primes, &plan, Vec::new(), work, |lifted| {
            check.confirms(lifted)
        })?;

        let poly = |(group, support): (Lifted, &Vec<u32>)| {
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
