//! Where a polynomial's values on finite fibres tend to zero, with no saturation at all.
//!
//! The values that are not always zero are the roots in `T` of a primitive polynomial
//! `P(T, parameters)`, and the hypersurface is `P(0, parameters)`. At one point of the parameters,
//! `P` over its leading coefficient is a minimal polynomial in a small algebra. Rational
//! interpolation carries that from points to a line.

use super::line::{Lines, Restriction, first_lane};
use super::{Learned, Section, interpolate};
use crate::context::Context;
use crate::error::Result;
use crate::groebner::{Multiplier, Problem, Rewriter, Shape, Trace, staircase};
use crate::modular::series::{self, Nodes, Recurrence};
use crate::modular::{LANES, LaneField, Lanes, Mask, Primes};
use crate::poly::{Order, Poly, distinct_factors, square_root};
use crate::random::Rng;
use crate::zerodim::Algebra;
use rayon::prelude::*;

/// How many more samples than needed must agree with a rational function.
const SPARE_SAMPLES: usize = 3;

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

impl FibreValues {
    /// The irreducible factors of `P(0, parameters)`. `None` if almost all fibres are infinite.
    pub fn vanishing(&self, cx: &Context) -> Result<Option<Vec<Poly>>> {
        let learn = |prime: u64, _: bool| Sampling::learn(cx, self, prime);
        let found = interpolate(cx, Primes::new(cx, self), self.even.len(), learn)?;
        let inflate = |poly: &Poly| {
            poly.map_exponents(poly.nvars(), |old, new| {
                for (v, exponent) in new.iter_mut().enumerate() {
                    *exponent = old[v] << u32::from(self.even[v]);
                }
            })
        };
        Ok(found
            .map(|factors| distinct_factors(&factors.iter().map(inflate).collect::<Vec<Poly>>())))
    }
}

/// Multiplication by one polynomial in the quotient algebra.
struct Multiplication {
    algebra: Algebra,
    parents: Vec<(usize, usize)>,
    multipliers: Vec<Multiplier>,
    /// Its targets: the staircase, and the polynomial.
    rewriter: Rewriter,
}

impl Multiplication {
    fn new(shape: &Shape, support: &[u32]) -> Result<Self> {
        let algebra = Algebra::new(shape)?;
        Ok(Self {
            parents: algebra.parents(),
            multipliers: Multiplier::all(shape, &algebra.staircase)?,
            rewriter: Rewriter::new(shape, &[&algebra.staircase.concat(), support])?,
            algebra,
        })
    }

    /// The polynomial's minimal polynomial, divided by the highest possible power of its variable.
    fn nonzero_values(
        &self,
        field: &LaneField,
        basis: &[Vec<Lanes>],
        poly: &[Lanes],
        alive: &mut Mask,
    ) -> Vec<Lanes> {
        let mut products = vec![self.rewriter.coordinates(field, basis, 1, poly)];
        for &(variable, parent) in &self.parents {
            products.push(self.multipliers[variable].times(field, basis, &products[parent]));
        }
        let next = |form: &Vec<Lanes>| {
            Some(
                products
                    .iter()
                    .map(|product| field.dot(form, product))
                    .collect(),
            )
        };
        let forms = std::iter::successors(Some(self.algebra.random_form(field)), next);
        let sequence = forms
            .map(|form| form[0])
            .take(2 * products.len() + SPARE_SAMPLES);
        let mut monic = Recurrence::settled(field, sequence, SPARE_SAMPLES, alive)
            .map_or(vec![Lanes::ONE], |found| found.monic);
        let zeros = monic.iter().position(|c| !alive.sees_zero(c)).unwrap_or(0);
        monic.split_off(zeros)
    }
}

struct Sampling {
    /// The equations, and then the value.
    polys: Restriction,
    even: Vec<bool>,
    trace: Trace,
    /// `None` if the fibres are empty or infinite.
    multiplication: Option<Multiplication>,
    /// How many points of a line are sampled before the first attempt to interpolate.
    samples: usize,
}

impl Sampling {
    fn learn(cx: &Context, values: &FibreValues, prime: u64) -> Result<Learned<Self>> {
        let (n, field) = (values.unknowns, LaneField::uniform(cx.kernel, prime));
        let polys = Restriction::to_points(
            n,
            &[&values.equations[..], std::slice::from_ref(&values.value)].concat(),
        );
        let count = values.equations.len();
        let mut rng = cx.rng("fibre", &prime);
        let point: Vec<Lanes> = values.even.iter().map(|_| field.random(&mut rng)).collect();
        let problem = Problem {
            nvars: n,
            order: Order::Grevlex,
            eliminate: 0,
            supports: polys.supports[..count].to_vec(),
        };
        let (basis, trace) = problem.run(
            cx,
            prime,
            &first_lane(polys.at(&field, &point))[..count],
            true,
        )?;
        let free = staircase::independent_variables(n, &basis.shape.leads());
        let multiplication = match &free {
            Some(free) if free.is_empty() => {
                Some(Multiplication::new(&basis.shape, &polys.supports[count])?)
            }
            _ => None,
        };
        let mut section = Self {
            polys,
            even: values.even.clone(),
            trace,
            multiplication,
            samples: 2 * SPARE_SAMPLES,
        };
        let lines = Lines::random(prime, values.even.len());
        let mut polynomial = free.is_none().then(|| vec![Lanes::ONE]);
        if let Some((found, samples)) = section.on_lines(&field, &lines, &mut { Mask::ALL }) {
            (polynomial, section.samples) = (Some(found), samples);
        }
        Ok(Learned {
            section,
            shape: basis.shape,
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
        let (mut polys, mut alive) = (self.polys.at(field, point), Mask::ALL);
        let value = polys.pop()?;
        let basis = self.trace.replay(field, polys, &mut alive)?;
        let monic = self
            .multiplication
            .as_ref()?
            .nonzero_values(field, &basis, &value, &mut alive);
        (alive == Mask::ALL).then(|| [monic[0], series::evaluate(field, &monic, level)])
    }

    /// The result, and how many samples it needs.
    fn on_lines(
        &self,
        field: &LaneField,
        lines: &Lines,
        alive: &mut Mask,
    ) -> Option<(Vec<Lanes>, usize)> {
        let mut rng = Rng::new(!field.primes[0]);
        let level = field.random(&mut rng);
        let mut s = Lanes::splat(rng.below(field.primes[0] / 2));
        let (mut abscissae, mut samples): (Vec<Lanes>, Vec<[Lanes; 2]>) = Default::default();
        loop {
            let mut points = Vec::new();
            while abscissae.len() < self.samples.max(samples.len() * 4 / 3) {
                points.push(self.next_point(field, lines, &mut s)?);
                abscissae.push(s);
            }
            let more = points
                .par_iter()
                .map(|point| self.sample(field, point, level));
            samples.extend(more.collect::<Option<Vec<[Lanes; 2]>>>()?);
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
            let (mut at_zero, at_level) = (numerator(0)?, numerator(1)?);
            series::make_monic(field, &mut at_zero, alive);
            let needed = at_level.len() + leading.len() + SPARE_SAMPLES;
            return Some((series::squarefree_part(field, &at_zero, alive), needed));
        }
    }
}

impl Section for Sampling {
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
            let (equations, value) = (vec![draw(), draw()], draw());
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
