//! Where a polynomial's values on finite fibres tend to zero or to infinity, with no saturation at all.
//!
//! The values that are not always zero are the roots in `T` of a primitive polynomial
//! `P(T, parameters)`, and the hypersurface is its last or its leading coefficient. At one point of the
//! parameters, `P` over its leading coefficient is a minimal polynomial in a small algebra. Rational
//! interpolation carries that from points to a line.

use super::fibre::{Fibre, Specialised};
use super::line::Lines;
use super::{Learned, Section, interpolate};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::groebner::Rewriter;
use crate::modular::resultant::inflate;
use crate::modular::series::{self, Nodes, Recurrence};
use crate::modular::{LANES, LaneField, Lanes, Mask, Primes};
use crate::poly::{Poly, distinct_factors, square_root};
use crate::runtime::context::Context;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// How many more samples than needed must agree with a rational function.
pub(super) const SPARE_SAMPLES: usize = 3;

/// The values of `value` at the zeros of `equations`. The parameters follow the unknowns.
#[derive(Hash)]
pub struct FibreValues {
    pub unknowns: usize,
    pub equations: Vec<Poly>,
    pub value: Poly,
    /// For each parameter, whether its sign is known to have no effect on the set of values.
    /// The lines then lie in the space of its square, which halves a degree.
    pub even: Vec<bool>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Limit {
    Zero,
    Infinity,
}

/// The irreducible polynomials in the parameters at whose zeros a solution escapes to infinity. Only
/// the components that fill the parameter space count. `None` if almost all fibres are infinite.
pub fn escapes(
    cx: &Context,
    nvars: usize,
    unknowns: usize,
    equations: &[Poly],
) -> Result<Option<Vec<Poly>>> {
    // Almost every linear form is unbounded on each branch that escapes.
    let mut rng = cx.rng("escapes", equations);
    let form: Vec<i64> = (0..unknowns).map(|_| rng.word() as i64).collect();
    let values = FibreValues {
        unknowns,
        equations: equations.to_vec(),
        value: Poly::linear(nvars, &form),
        even: vec![false; nvars - unknowns],
    };
    values.tending_to(cx, Limit::Infinity)
}

impl FibreValues {
    /// The irreducible factors of `P(0, parameters)`. `None` if almost all fibres are infinite.
    pub fn vanishing(&self, cx: &Context) -> Result<Option<Vec<Poly>>> {
        self.tending_to(cx, Limit::Zero)
    }

    fn tending_to(&self, cx: &Context, limit: Limit) -> Result<Option<Vec<Poly>>> {
        let learn = |at: (u64, &Lines), _| Sampling::learn(cx, self, limit, at);
        let found = interpolate(cx, Primes::new(cx, self), self.even.len(), learn)?;
        let strides: Vec<u32> = self.even.iter().map(|&even| 1 + u32::from(even)).collect();
        let inflated = |factors: Vec<Poly>| -> Vec<Poly> {
            factors
                .iter()
                .map(|factor| inflate(factor, &strides))
                .collect()
        };
        Ok(found.map(|factors| distinct_factors(&inflated(factors))))
    }
}

/// Multiplication by one polynomial in the quotient algebra.
#[derive(Serialize, Deserialize)]
struct Multiplication {
    parents: Vec<(usize, usize)>,
    /// Its targets: the staircase, and the polynomial.
    rewriter: Rewriter,
}

impl Multiplication {
    fn new(fibre: &Fibre) -> Result<Option<Self>> {
        let Some((algebra, _)) = &fibre.algebra else {
            return Ok(None);
        };
        let targets = [&algebra.staircase.concat()[..], &fibre.supports()[0]];
        Ok(Some(Self {
            parents: algebra.parents(),
            rewriter: Rewriter::new(&fibre.shape, &targets)?,
        }))
    }

    /// The matrix on the standard monomials that the polynomial's powers can have. A symmetry of the
    /// system often leaves half of them or fewer.
    fn matrix(&self, field: &LaneField, fibre: &Fibre, there: &Specialised) -> Vec<Vec<Lanes>> {
        let multipliers = &fibre.algebra.as_ref().expect("the fibre is finite").1;
        let mut products: Vec<Vec<Lanes>> = vec![Vec::new(); fibre.size()];
        products[0] = (self.rewriter).coordinates(field, &there.basis, 1, &there.further[0]);

        let mut reached: Vec<usize> = vec![0];
        let mut others: Vec<usize> = (1..products.len()).collect();
        let mut done = 0;
        while let Some(&monomial) = reached.get(done) {
            let divisors =
                std::iter::successors(Some(monomial), |&k| Some(self.parents[k.checked_sub(1)?].1));
            let missing: Vec<usize> = divisors.take_while(|&k| products[k].is_empty()).collect();
            for divisor in missing.into_iter().rev() {
                let (variable, parent) = self.parents[divisor - 1];
                products[divisor] =
                    multipliers[variable].times(field, &there.basis, &products[parent]);
            }
            reached.extend(others.extract_if(.., |k| products[monomial][*k] != Lanes::ZERO));
            done += 1;
        }
        let row = |&i: &usize| reached.iter().map(|&j| products[i][j]).collect();
        reached.iter().map(row).collect()
    }

    /// The polynomial's minimal polynomial, divided by the highest possible power of its variable.
    fn nonzero_values(
        &self,
        field: &LaneField,
        fibre: &Fibre,
        there: &Specialised,
        alive: &mut Mask,
    ) -> Vec<Lanes> {
        let algebra = &fibre.algebra.as_ref().expect("the fibre is finite").0;
        let products = self.matrix(field, fibre, there);
        let next = |form: &Vec<Lanes>| {
            Some(
                products
                    .iter()
                    .map(|product| field.dot(form, product))
                    .collect(),
            )
        };
        let forms = std::iter::successors(Some(algebra.random_form(field)), next);
        let sequence = forms
            .map(|form| form[0])
            .take(2 * products.len() + SPARE_SAMPLES);
        let mut monic = Recurrence::settled(field, sequence, SPARE_SAMPLES, alive)
            .map_or(vec![Lanes::ONE], |found| found.monic);
        let zeros = monic.iter().position(|c| !alive.sees_zero(c)).unwrap_or(0);
        monic.split_off(zeros)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Sampling {
    fibre: Fibre,
    even: Vec<bool>,
    limit: Limit,
    /// `None` if the fibres are empty or infinite.
    multiplication: Option<Multiplication>,
    /// How many points of a line are sampled before the first attempt to interpolate.
    samples: usize,
}

impl Sampling {
    fn learn(
        cx: &Context,
        values: &FibreValues,
        limit: Limit,
        (prime, lines): (u64, &Lines),
    ) -> Result<Learned<Self>> {
        let parameters = values.even.len();
        let value = std::slice::from_ref(&values.value);
        let sizes = [values.unknowns, parameters];
        let fibre = Fibre::learn(cx, prime, sizes, &values.equations, value)?;
        let mut polynomial = fibre.dimension.is_none().then(|| vec![Lanes::ONE]);
        let mut section = Self {
            multiplication: Multiplication::new(&fibre)?,
            fibre,
            even: values.even.clone(),
            limit,
            samples: 2 * SPARE_SAMPLES,
        };

        let field = LaneField::uniform(cx.kernel, prime);
        if let Some((found, samples)) = section.on_lines(&field, lines, &mut { Mask::ALL }) {
            polynomial = Some(found);
            section.samples = samples;
        }
        cx.spend(section.work())?;
        Ok(Learned {
            shape: section.fibre.shape.clone(),
            section,
            polynomial,
        })
    }

    /// In each lane, the next point of its line after `s` whose even coordinates are squares.
    /// It is given with their roots.
    fn next_point(&self, field: &LaneField, lines: &Lines, s: &mut Lanes) -> Option<Vec<Lanes>> {
        let mut point = vec![Lanes::ZERO; self.even.len()];
        for lane in 0..LANES {
            let scalar = field.lane(lane);
            let coordinates = |s: u64| {
                let coordinate = |(v, &even): (usize, &bool)| {
                    let value = scalar.add(
                        lines.origin[v].0[lane],
                        scalar.mul(lines.direction[v].0[lane], s),
                    );
                    if even {
                        square_root(value, scalar.0)
                    } else {
                        Some(value)
                    }
                };
                self.even
                    .iter()
                    .enumerate()
                    .map(coordinate)
                    .collect::<Option<Vec<u64>>>()
            };

            let (next, found) =
                (s.0[lane] + 1..scalar.0).find_map(|s| Some((s, coordinates(s)?)))?;
            s.0[lane] = next;
            point
                .iter_mut()
                .zip(found)
                .for_each(|(target, value)| target.0[lane] = value);
        }
        Some(point)
    }

    /// The monic polynomial of the values at a point, evaluated at zero and at `level`.
    /// `None` if the point is unlucky in any lane.
    fn sample(&self, field: &LaneField, point: &[Lanes], level: Lanes) -> Option<[Lanes; 2]> {
        let multiplication = self.multiplication.as_ref()?;
        let mut alive = Mask::ALL;
        let there = self.fibre.at(field, point, &mut alive)?;
        let monic = multiplication.nonzero_values(field, &self.fibre, &there, &mut alive);
        (alive == Mask::ALL).then(|| [monic[0], series::evaluate(field, &monic, level)])
    }

    /// As `sample`, at up to eight points that are each the same in all lanes. Each gets one lane.
    fn sample_apart(
        &self,
        field: &LaneField,
        points: &[Vec<Lanes>],
        level: Lanes,
    ) -> Option<Vec<[Lanes; 2]>> {
        let coordinate = |v: usize| Lanes::from_fn(|lane| points[lane % points.len()][v].0[0]);
        let merged: Vec<Lanes> = (0..self.even.len()).map(coordinate).collect();
        let values = self.sample(field, &merged, level)?;
        let of_lane = |lane: usize| values.map(|value| Lanes::splat(value.0[lane]));
        Some((0..points.len()).map(of_lane).collect())
    }

    /// The monic squarefree polynomial in `s` on each line, and how many samples it needs. `None` if
    /// a point is unlucky. The samples grow by a third until they determine a rational function.
    fn on_lines(
        &self,
        field: &LaneField,
        lines: &Lines,
        alive: &mut Mask,
    ) -> Option<(Vec<Lanes>, usize)> {
        let mut rng = Rng::new(!field.primes[0]);
        let mut coordinates = lines.origin.iter().chain(&lines.direction);
        let is_one_line = Lanes(field.primes).is_uniform() && coordinates.all(Lanes::is_uniform);
        let level = match is_one_line {
            true => Lanes::splat(rng.below(field.primes[0])),
            false => field.random(&mut rng),
        };
        let mut s = Lanes::splat(rng.below(field.primes[0] / 2));
        let mut abscissae: Vec<Lanes> = Vec::new();
        let mut samples: Vec<[Lanes; 2]> = Vec::new();

        loop {
            let mut points = Vec::new();
            while abscissae.len() < self.samples.max(samples.len() * 4 / 3) {
                points.push(self.next_point(field, lines, &mut s)?);
                abscissae.push(s);
            }
            let more: Option<Vec<Vec<[Lanes; 2]>>> = if is_one_line {
                let batches = points.par_chunks(LANES);
                batches
                    .map(|batch| self.sample_apart(field, batch, level))
                    .collect()
            } else {
                let alone = |point: &Vec<Lanes>| Some(vec![self.sample(field, point, level)?]);
                points.par_iter().map(alone).collect()
            };
            samples.extend(more?.into_iter().flatten());

            // Nothing cancels at a random level, so there the denominator is all of `P`'s leading coefficient.
            let nodes = Nodes::new(field, abscissae.clone());
            let Some(leading) = nodes.denominator(
                field,
                samples.iter().map(|sample| sample[1]),
                SPARE_SAMPLES,
                alive,
            ) else {
                continue;
            };

            let numerator = |which: usize| {
                let cleared = samples.iter().zip(&abscissae).map(|(sample, &s)| {
                    field.mul(sample[which], series::evaluate(field, &leading, s))
                });
                let mut poly = nodes.interpolate(field, cleared);
                poly.truncate(poly.iter().rposition(|c| *c != Lanes::ZERO)? + 1);
                Some(poly)
            };
            let needed = numerator(1)?.len() + leading.len() + SPARE_SAMPLES;
            let mut found = match self.limit {
                Limit::Zero => numerator(0)?,
                Limit::Infinity => leading,
            };
            series::make_monic(field, &mut found, alive);
            return Some((series::squarefree_part(field, &found, alive), needed));
        }
    }
}

impl Section for Sampling {
    const NAME: &str = "sampling";

    fn work(&self) -> f64 {
        let samples = self.samples as f64;
        samples * (self.fibre.work(3 * self.fibre.size()) + 50.0 * samples)
    }

    fn replay(&self, field: &LaneField, lines: &Lines, alive: &mut Mask) -> Option<Vec<Lanes>> {
        Some(self.on_lines(field, lines, alive)?.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::groebner::Ideal;
    use crate::ideal::eliminate;
    use crate::testing::{KERNELS, random_poly};

    #[test]
    fn sampled_values_agree_with_elimination() {
        let mut rng = Rng::new(23);
        for round in 0..24 {
            let cx = Context {
                kernel: KERNELS[round % 3],
                ..Context::default()
            };
            // The ring is x, y, T, a, b. Every other round is even in a.
            let even = round % 2 == 0;
            let mut draw = || {
                let poly = random_poly(&mut rng, 4, 2, 6);
                poly.substitute(2, &Poly::variable(4, 2).pow(1 + usize::from(even)))
            };
            let equations = vec![draw(), draw()];
            let value = draw();
            let lifted = |poly: &Poly| poly.rename(5, |v| v + usize::from(v > 1));
            let graph = equations
                .iter()
                .map(lifted)
                .chain([lifted(&value) - Poly::variable(5, 2)]);
            let basis = eliminate(&cx, &Ideal::new(5, graph), 2).unwrap();
            let Some(relation) = basis.into_iter().reduce(|a, b| a.gcd(&b)) else {
                continue;
            };
            let at_zero: Vec<Poly> = distinct_factors([&relation])
                .iter()
                .filter(|factor| factor.degree(0) > 0)
                .map(|factor| factor.coefficient(0, 0).unpad(1))
                .filter(|poly| !poly.is_zero())
                .collect();
            let values = FibreValues {
                unknowns: 2,
                equations,
                value,
                even: vec![even, false],
            };
            assert_eq!(
                values.vanishing(&cx).unwrap(),
                Some(distinct_factors(&at_zero))
            );
        }
    }
}
