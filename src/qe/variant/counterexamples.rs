//! `forall(X, G = 0 => f <= 0)` at rational values of the free variables.
//!
//! A point of the variety at which `f` is positive for one sample often serves the next one too. So
//! all points that were met are kept, and the critical points are found only where none of them is
//! seen to do.

use crate::base::error::{Error, Result};
use crate::base::random::Rng;
use crate::cad::OpenCad;
use crate::decide;
use crate::groebner::{Ideal, staircase};
use crate::poly::{Ball, Condition, Poly, Relation, System, occurring};
use crate::runtime::context::Context;
use crate::strategy::Route;
use crate::strategy::thresholds::walls::{SIMPLE_VARIABLES, SLICES};
use crate::zerodim::{self, Family, Point, rur_if_finite, with_inverses};
use rug::Rational;
use std::sync::{Arc, RwLock};

/// It must be smooth and compact.
pub struct Variety {
    pub nvars: usize,
    pub equations: Vec<Poly>,
    /// Enclosures of exact points, with their midpoints.
    candidates: RwLock<Vec<(Vec<Ball>, Vec<f64>)>>,
}

impl Variety {
    /// `start` has a point on each component.
    pub fn new(
        cx: &Context,
        nvars: usize,
        equations: Vec<Poly>,
        start: Vec<Point>,
    ) -> Result<Self> {
        let variety = Self {
            nvars,
            equations,
            candidates: RwLock::default(),
        };
        variety.remember(start);
        variety.explore(cx, &mut cx.rng("suspects", &variety.equations))?;
        Ok(variety)
    }

    pub fn is_empty(&self) -> bool {
        self.candidates.read().expect("no holder panics").is_empty()
    }

    /// Its points whose coordinates are -1, 0 or 1, unless there are too many of those to try.
    pub fn simple_points(&self) -> Vec<Vec<Rational>> {
        if self.nvars > SIMPLE_VARIABLES {
            return Vec::new();
        }
        let point = |number: u32| -> Vec<Rational> {
            let digit = |place: u32| Rational::from(number / 3_u32.pow(place) % 3) - 1;
            (0..self.nvars as u32).map(digit).collect()
        };
        let is_on_it =
            |point: &Vec<Rational>| self.equations.iter().all(|poly| poly.evaluate(point) == 0);
        (0..3_u32.pow(self.nvars as u32))
            .map(point)
            .filter(is_on_it)
            .collect()
    }

    /// Whether `f` is nowhere positive. `None` unless the variety is a product of unit circles.
    ///
    /// The tangents of the half angles reach a dense part of it, and `f > 0` is an open condition.
    fn by_half_angles(&self, cx: &Context, f: &Poly) -> Result<Option<bool>> {
        let n = self.nvars;
        let one = Poly::one(n);
        let mut numerator = f.clone();
        let mut tangents: Vec<usize> = Vec::new();
        for equation in &self.equations {
            let [cosine, sine] = equation.variables()[..] else {
                return Ok(None);
            };
            // The tangent takes the cosine's place in the ring.
            let t = Poly::variable(n, cosine);
            let s = Poly::variable(n, sine);
            if equation.primitive() != t.pow(2) + s.pow(2) - &one {
                return Ok(None);
            }
            numerator = numerator
                .substitute(cosine, &(one.clone() - t.clone() * s))
                .substitute_quotient(sine, &t.scale(&2.into()), &(t.pow(2) + &one));
            tangents.push(cosine);
        }
        if tangents.is_empty() || occurring(&self.equations).len() < n || 2 * tangents.len() != n {
            return Ok(None);
        }
        if let Some(value) = numerator.as_constant() {
            return Ok(Some(value <= 0));
        }

        let is_positive = Condition::new(&numerator.select(&tangents), Relation::GT);
        Ok(Some(
            OpenCad::new(cx, tangents.len(), &[], &[is_positive])?.is_empty(),
        ))
    }

    fn remember(&self, points: impl IntoIterator<Item = Point>) {
        let enclose = |mut point: Point| {
            let balls = point.balls(96).split_off(point.nvars() - self.nvars);
            let midpoints = balls.iter().map(Ball::to_f64).collect();
            (balls, midpoints)
        };
        let found: Vec<(Vec<Ball>, Vec<f64>)> = points.into_iter().map(enclose).collect();
        self.candidates
            .write()
            .expect("no holder panics")
            .extend(found);
    }

    /// Cuts the variety at rational values between, and a little beyond, those of known points.
    fn explore(&self, cx: &Context, rng: &mut Rng) -> Result<()> {
        let n = self.nvars;
        let leads = Ideal::new(n, self.equations.clone()).leads(cx)?;
        let free = staircase::independent_variables(n, &leads).unwrap_or_default();
        for _ in 0..SLICES {
            let known: Vec<Vec<f64>> = self
                .candidates
                .read()
                .expect("no holder panics")
                .iter()
                .map(|candidate| candidate.1.clone())
                .collect();
            let cut = |&v: &usize| {
                let (lo, hi) = known
                    .iter()
                    .map(|point| point[v])
                    .fold((f64::MAX, f64::MIN), |(lo, hi), x| (lo.min(x), hi.max(x)));
                let value = Rational::from_f32(
                    (lo + (hi - lo) * (rng.below(1201) as f64 - 100.0) / 1000.0) as f32,
                )?;
                Some(Poly::variable(n, v) - Poly::constant(n, value))
            };

            let Some(cuts) = free
                .iter()
                .map(cut)
                .collect::<Option<Vec<Poly>>>()
                .filter(|cuts| !cuts.is_empty())
            else {
                break;
            };
            if let Some(slice) = rur_if_finite(cx, n, &[&self.equations[..], &cuts].concat())? {
                self.remember(zerodim::real_points(&Arc::new(slice)));
            }
        }
        Ok(())
    }
}

pub struct CounterexampleSearch<'a> {
    cx: Context,
    variety: &'a Variety,
    f: &'a Poly,
    /// The critical points of `f` at which it is not zero, with its inverse as the first unknown.
    critical: Family,
}

impl<'a> CounterexampleSearch<'a> {
    /// `critical` defines the critical points of `f` on the variety.
    pub fn new(cx: &Context, variety: &'a Variety, f: &'a Poly, critical: &[Poly]) -> Self {
        let total = f.nvars();
        let rotate = |poly: &Poly| poly.rename(total + 1, |v| (v + 1) % (total + 1));
        let nonzero: Vec<Poly> = with_inverses(total, critical, std::slice::from_ref(f))
            .iter()
            .map(rotate)
            .collect();
        Self {
            cx: cx.clone(),
            variety,
            f,
            critical: Family::new(cx, total + 1, variety.nvars + 1, &nonzero),
        }
    }

    /// Whether some change of signs of the bound variables keeps the variety and undoes that of `variable` in `f`.
    pub fn is_even_in(&self, variable: usize) -> bool {
        (0..1_usize << self.variety.nvars.min(8)).any(|signs| {
            let flipped = |poly: &Poly| {
                (0..self.variety.nvars.min(8))
                    .filter(|v| signs >> v & 1 == 1)
                    .fold(poly.clone(), |poly, v| poly.flipped(v))
            };
            self.variety
                .equations
                .iter()
                .all(|equation| flipped(equation).primitive() == equation.primitive())
                && flipped(self.f).flipped(variable) == *self.f
        })
    }

    /// Whether there is no counterexample.
    pub fn holds(&self, sample: &[Rational]) -> Result<bool> {
        let n = self.variety.nvars;
        let f = self.f.instance(n, sample);
        if self.is_refuted(&f) {
            return Ok(false);
        }

        if let Some(holds) =
            Route::HalfAngles.attempt(&self.cx, |cx| self.variety.by_half_angles(cx, &f))?
        {
            return Ok(holds);
        }

        // On a compact smooth set, a positive maximum is a critical point.
        let counterexamples = match self.critical.rur_at(&self.cx, sample) {
            Ok(rur) => Point::satisfying(
                &self.cx,
                zerodim::real_points(&Arc::new(rur)),
                &[Condition::new(&Poly::variable(n + 1, 0), Relation::GT)],
            )?,
            Err(Error::PositiveDimension(_)) => {
                let system = System {
                    nvars: n,
                    equations: self.variety.equations.clone(),
                    inequalities: vec![Condition::new(&f, Relation::GT)],
                };
                decide::any_point(&self.cx, &system)?.into_iter().collect()
            }
            Err(error) => return Err(error),
        };
        let holds = counterexamples.is_empty();
        self.variety.remember(counterexamples);
        Ok(holds)
    }

    /// Floating point picks the likeliest counterexample; ball arithmetic proves it one.
    fn is_refuted(&self, f: &Poly) -> bool {
        let terms: Vec<(f64, Vec<u32>)> = f
            .terms()
            .into_iter()
            .map(|(c, term)| (c.to_f64(), term))
            .collect();
        let value = |point: &[f64]| {
            terms
                .iter()
                .map(|(c, term)| {
                    c * point
                        .iter()
                        .zip(term)
                        .map(|(x, &e)| x.powi(e as i32))
                        .product::<f64>()
                })
                .sum::<f64>()
        };

        let candidates = self.variety.candidates.read().expect("no holder panics");
        let best = candidates
            .iter()
            .map(|(balls, midpoints)| (value(midpoints), balls))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        best.is_some_and(|(_, balls)| {
            f.enclose(balls, 128)
                .sign()
                .is_some_and(std::cmp::Ordering::is_gt)
        })
    }
}
