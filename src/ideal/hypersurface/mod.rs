//! Elimination to a hypersurface, by evaluation on lines and interpolation.
//!
//! The lines are parallel, in a random direction, since a line along an axis never crosses a
//! cylinder over that axis. No line meets a component of codimension two, so only the part of
//! codimension one is found. A second prime and line confirm both the trace and the result.

mod elimination;
mod fibre;
mod functions;
mod line;
mod plane;
mod section;
mod values;

pub use elimination::Elimination;
pub use functions::{GenericFibre, Ratio, Reader};
#[cfg(any(test, feature = "mpi"))]
pub use values::Sampling;
pub use values::{FibreValues, escapes};

use crate::context::Context;
use crate::error::Result;
use crate::evidence::{Evidence, Step};
use crate::groebner::{Shape, retrying};
use crate::limits;
use crate::modular::lift::{Image, Lifted, Plan, in_lanes, lift};
use crate::modular::simplex::{Simplex, along, divide_differences, expand_newton};
use crate::modular::{Field, LANES, LaneField, Lanes, Mask, Primes, series};
use crate::poly::matrix::binomial;
use crate::poly::{Poly, distinct_factors};
use line::{Lines, Restriction};
use section::{Cutter, Section};

/// From this degree on, a curve in the plane is worth learning a second kind of line.
const LEVELLED_DEGREE: usize = if cfg!(test) { 3 } else { 24 };

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Locus {
    /// The closure of the image of the variety.
    Image,
    /// Where the projection is not proper.
    Infinity,
}

/// A variety, projected along its first `unknowns` variables. At least one variable is left.
#[derive(Hash)]
pub struct Projection {
    pub nvars: usize,
    pub unknowns: usize,
    pub equations: Vec<Poly>,
    pub locus: Locus,
}

impl Projection {
    pub fn new(nvars: usize, unknowns: usize, equations: Vec<Poly>, locus: Locus) -> Self {
        Self {
            nvars,
            unknowns,
            equations,
            locus,
        }
    }

    /// The irreducible polynomials, in the parameters alone, of the part of codimension one.
    /// `None` if the locus is the whole space.
    pub fn hypersurfaces(&self, cx: &Context) -> Result<Option<Vec<Poly>>> {
        let learn = |at: (u64, &Lines), traced: bool| Elimination::learn(cx, self, at, traced);
        interpolate(cx, Primes::new(cx, self), self.nvars - self.unknowns, learn)
    }
}

/// A section, and what it gave on the random line of its prime.
struct Learned<S> {
    section: S,
    /// Two runs agree if this does.
    shape: Shape,
    /// `None` if the section finds no hypersurface.
    polynomial: Option<Vec<Lanes>>,
}

/// `learn` takes a prime and a line, and whether its section will be replayed.
fn interpolate<S: Section>(
    cx: &Context,
    mut primes: Primes,
    parameters: usize,
    learn: impl Fn((u64, &Lines), bool) -> Result<Learned<S>> + Sync,
) -> Result<Option<Vec<Poly>>> {
    let found = retrying(|| {
        let (p, q) = (primes.draw(), primes.draw());
        let slanted =
            |prime: u64, traced| learn((prime, &Lines::random(prime, parameters)), traced);
        let (first, check) = rayon::join(|| slanted(p, true), || slanted(q, false));
        let (first, check) = (first?, check?);
        let length = |learned: &Learned<S>| learned.polynomial.as_ref().map(Vec::len);
        if first.shape != check.shape || length(&first) != length(&check) {
            return Ok(None);
        }
        let Some(expected) = check.polynomial else {
            return Ok(Some(None));
        };
        let grid = Grid::new(parameters, expected.len() - 1)?;
        let mut levels = None;
        if parameters == 2 && grid.degree >= LEVELLED_DEGREE {
            let prime = primes.draw();
            let mut line = Lines::level(&LaneField::uniform(cx.kernel, prime), 0);
            line.origin[1] = Lanes::splat(line.origin[1].0[0]);
            let Learned {
                section,
                polynomial,
                ..
            } = learn((prime, &line), true)?;
            let degree = polynomial.map_or(grid.degree, |own| own.len() - 1);
            levels = (0 < degree && degree < grid.degree).then_some((section, degree));
        }
        Ok(grid
            .lift(
                cx,
                &mut primes,
                &first.section,
                levels.as_ref(),
                (q, &expected),
            )
            .map(|product| Some(distinct_factors([&product]))))
    });
    primes.conclude(Evidence::Unproved(Step::Interpolation));
    found
}

/// The lines and the monomials for a polynomial of known total degree.
struct Grid {
    parameters: usize,
    degree: usize,
    origins: Simplex,
    monomials: Simplex,
}

impl Grid {
    fn new(parameters: usize, degree: usize) -> Result<Self> {
        limits::INTERPOLATION.check(binomial(degree + parameters, parameters))?;
        Ok(Self {
            parameters,
            degree,
            origins: Simplex::new(parameters - 1, degree),
            monomials: Simplex::new(parameters, degree),
        })
    }

    fn lift<S: Section>(
        &self,
        cx: &Context,
        primes: &mut Primes,
        section: &S,
        levels: Option<&(S, usize)>,
        (check_prime, expected): (u64, &[Lanes]),
    ) -> Option<Poly> {
        if self.degree == 0 {
            return Some(Poly::one(self.parameters));
        }
        let first_prime = primes.draw();
        let cutter = |section, degree: usize, lines: usize| {
            Cutter::new(cx, section, degree, lines, (check_prime, expected))
        };
        let count = self.origins.points.len();
        let slanted = cutter(section, self.degree, count);
        let levels = levels.map(|(section, degree)| cutter(section, *degree, count));
        let modulo = |prime: u64, last_degree: usize| match &levels {
            Some(levels) => {
                let rows = plane::interpolate(cx, levels, &slanted, prime, last_degree + 1)?;
                let entry = |own: &Vec<u32>| rows.get(own[0] as usize)?.get(own[1] as usize);
                let entries = self.monomials.points.iter().map(entry);
                Some(entries.map(|own| own.copied().unwrap_or(0)).collect())
            }
            None => self.interpolate(cx, &slanted, prime),
        };
        let first: Vec<u64> = modulo(first_prime, self.degree)?;
        let support: Vec<usize> = (0..first.len()).filter(|&k| first[k] != 0).collect();
        let last_exponents =
            (support.iter()).map(|&k| self.monomials.points[k][self.parameters - 1]);
        let last_degree = last_exponents.max()? as usize;
        let image = |prime: u64, dense: Vec<u64>| {
            let scale = Field(prime).inverse(dense[*support.last()?]);
            let values: Vec<u64> = support
                .iter()
                .map(|&k| Field(prime).mul(dense[k], scale))
                .collect();
            let nonzero = |values: &[u64]| values.iter().filter(|&&value| value != 0).count();
            (nonzero(&values) == nonzero(&dense)).then(|| Image::new(prime, &values))
        };
        let exponents: Vec<u32> = support
            .iter()
            .flat_map(|&k| self.monomials.points[k].clone())
            .collect();
        let poly = |lifted: &[Lifted]| {
            Poly::from_terms(self.parameters, &lifted[0].numerators, &exponents)
        };
        let confirm = |lifted: &[Lifted]| {
            let field = LaneField::uniform(cx.kernel, check_prime);
            let mut found = Restriction::to_lines(0, &[poly(lifted)])
                .on(&field, &Lines::random(check_prime, self.parameters))
                .remove(0);
            series::make_monic(&field, &mut found, &mut { Mask::ALL });
            found
                .iter()
                .map(|value| value.0[0])
                .eq(expected.iter().map(|value| value.0[0]))
        };
        // One parameter has a single line, which leaves the lanes free for primes.
        let in_lanes = in_lanes(cx, |field, alive| {
            let found = cx
                .spend(section.work())
                .ok()
                .and_then(|()| section.replay(field, &Lines::random(first_prime, 1), alive));
            vec![found.unwrap_or_default()]
        });
        let work = |batch: &[u64]| {
            let dense: Vec<(u64, Vec<u64>)> = match batch {
                [prime] => Vec::from_iter(modulo(*prime, last_degree).map(|own| (*prime, own))),
                _ => (in_lanes(batch).into_iter())
                    .map(|own| (own.prime, own.values().collect()))
                    .collect(),
            };
            let whole = dense
                .into_iter()
                .filter(|own| own.1.len() == self.monomials.points.len());
            whole
                .filter_map(|(prime, dense)| image(prime, dense))
                .collect()
        };
        let plan = Plan {
            stage: "interpolation: primes",
            groups: vec![support.len()],
            shared_denominator: true,
            batch: if self.parameters == 1 { LANES } else { 1 },
            heavy: false,
        };
        lift(
            cx,
            primes,
            &plan,
            vec![image(first_prime, first)?],
            work,
            confirm,
        )
        .map(|lifted| poly(&lifted))
    }

    /// A multiple of the polynomial modulo `prime`, or `None` if any line was unlucky.
    fn interpolate(
        &self,
        cx: &Context,
        section: &Cutter<impl Section>,
        prime: u64,
    ) -> Option<Vec<u64>> {
        let (field, lanes) = (Field(prime), LaneField::uniform(cx.kernel, prime));
        let batches = self.origins.points.len().div_ceil(LANES) as f64;
        let terms = self.monomials.points.len() * self.parameters * (200 + 3 * self.degree);
        cx.spend(batches * section.work + terms as f64).ok()?;
        let base = Lines::random(prime, self.parameters);
        let shifted = |offsets: &[Vec<u32>]| {
            let mut lines = base.clone();
            for (axis, origin) in lines.origin[1..].iter_mut().enumerate() {
                *origin = lanes.add(
                    *origin,
                    Lanes::from_fn(|lane| offsets[lane % offsets.len()][axis].into()),
                );
            }
            lines
        };
        let lines: Vec<Lines> = self.origins.points.chunks(LANES).map(shifted).collect();
        let batches = section.cut(prime, &lines)?;
        let sample = |point: &Vec<u32>| {
            self.origins
                .position(&point[1..])
                .map(|line| batches[line / LANES][point[0] as usize].0[line % LANES])
        };
        let mut values: Vec<u64> = self
            .monomials
            .points
            .iter()
            .map(sample)
            .collect::<Option<_>>()?;
        let inverses: Vec<(u64, u64)> = (0..=self.degree as u64)
            .map(|k| field.prepare(field.inverse(k)))
            .collect();
        let axes: Vec<Vec<Vec<usize>>> = (1..self.parameters)
            .map(|axis| self.monomials.lines(axis, None))
            .collect();
        for lines in &axes {
            along(&mut values, lines, |entries| {
                divide_differences(field, &inverses, entries)
            });
        }
        for (lines, origin) in axes.iter().zip(&base.origin[1..]) {
            along(&mut values, lines, |entries| {
                expand_newton(field, |k| field.add(origin.0[0], k as u64), entries)
            });
        }
        // The polynomial is now in `s` and the origin, and `origin[i]` is parameter i less `direction[i] * s`.
        for axis in 1..self.parameters {
            along(
                &mut values,
                &self.monomials.lines(axis, Some(0)),
                |entries| expand_newton(field, |_| base.direction[axis].0[0], entries),
            );
        }
        Some(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::groebner::Ideal;
    use crate::ideal::eliminate;
    use crate::random::Rng;
    use crate::testing::{KERNELS, polys, random_poly};

    #[test]
    fn interpolation_agrees_with_a_block_order() {
        let mut rng = Rng::new(17);
        for round in 0..30 {
            let cx = Context {
                kernel: KERNELS[round % 3],
                ..Context::default()
            };
            let nvars = 3 + round % 3;
            let equations: Vec<Poly> = (0..3).map(|_| random_poly(&mut rng, nvars, 2, 5)).collect();
            let basis = eliminate(&cx, &Ideal::new(nvars, equations.clone()), 2).unwrap();
            let expected = basis
                .iter()
                .cloned()
                .reduce(|a, b| a.gcd(&b))
                .map(|gcd| distinct_factors([&gcd]));
            assert_eq!(
                Projection::new(nvars, 2, equations, Locus::Image)
                    .hypersurfaces(&cx)
                    .unwrap(),
                expected
            );
        }
    }

    #[test]
    fn a_prime_so_small_that_lines_are_unlucky_is_passed_over() {
        let projection =
            Projection::new(3, 1, polys("xab", "x^3 + a*x + b, 3*x^2 + a"), Locus::Image);
        for at in 0..4 {
            for prime in [3, 5, 7] {
                let cx = Context {
                    planted_primes: vec![(at, prime)],
                    ..Context::default()
                };
                assert_eq!(
                    projection.hypersurfaces(&cx).unwrap(),
                    Some(polys("ab", "4*a^3 + 27*b^2"))
                );
            }
        }
    }
}
