//! Elimination to a hypersurface, by evaluation on lines and interpolation.
//!
//! The lines are parallel, in a random direction, since a line along an axis never crosses a
//! cylinder over that axis. No line meets a component of codimension two, so only the part of
//! codimension one is found. A second prime and line confirm both the trace and the result.

mod elimination;
mod fibre;
mod functions;
mod grid;
mod line;
mod plane;
mod section;
mod values;

pub use elimination::Elimination;
pub use functions::{GenericFibre, Ratio, Reader};
#[cfg(any(test, feature = "mpi"))]
pub use values::Sampling;
pub use values::{FibreValues, escapes};

use crate::base::error::Result;
use crate::base::evidence::{Evidence, Step};
use crate::base::limits;
use crate::groebner::{Shape, retrying};
use crate::modular::{LaneField, Lanes, Primes};
use crate::poly::matrix::binomial;
use crate::poly::{Poly, distinct_factors};
use crate::runtime::context::Context;
use grid::Grid;
use line::Lines;
use section::Section;

/// From this degree on, a curve in the plane is worth learning a second kind of line.
const LEVELLED_DEGREE: usize = if cfg!(test) { 3 } else { 24 };
/// Beyond this degree in the parameters, even the first line would take seconds.
const COSTLY_DEGREE: u32 = 500;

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
        cx.remembered(&("hypersurfaces", self), |cx| {
            let learn = |at: (u64, &Lines), purpose| Elimination::learn(cx, self, at, purpose);
            interpolate(cx, Primes::new(cx, self), self.nvars - self.unknowns, learn)
        })
    }
}

/// Refuses equations of a `COSTLY_DEGREE` that would themselves have too many coefficients.
pub fn require_room(equations: &[Poly], unknowns: usize) -> Result<()> {
    for poly in equations {
        let exponents = poly.exponents();
        let degrees = exponents
            .chunks(poly.nvars())
            .map(|term| term[unknowns..].iter().sum::<u32>());
        let parameters = poly.nvars() - unknowns;
        if let Some(degree) = degrees.max().filter(|&degree| degree > COSTLY_DEGREE) {
            limits::INTERPOLATION.check(binomial(degree as usize + parameters, parameters))?;
        }
    }
    Ok(())
}

/// Why a section is learned.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Replay,
    /// Only to compare with another. It needs no trace, which is faster.
    Check,
}

/// A section, and what it gave on the random line of its prime.
struct Learned<S> {
    section: S,
    /// Two runs agree if this does.
    shape: Shape,
    /// `None` if the section finds no hypersurface.
    polynomial: Option<Vec<Lanes>>,
}

/// The irreducible factors of the polynomial that the sections cut; `None` if they find no
/// hypersurface. `learn` takes a prime and a line.
fn interpolate<S: Section>(
    cx: &Context,
    mut primes: Primes,
    parameters: usize,
    learn: impl Fn((u64, &Lines), Purpose) -> Result<Learned<S>> + Sync,
) -> Result<Option<Vec<Poly>>> {
    let found = retrying(|| {
        let p = primes.draw();
        let q = primes.draw();
        let slanted =
            |prime: u64, purpose| learn((prime, &Lines::random(prime, parameters)), purpose);
        let (first, check) = rayon::join(
            || slanted(p, Purpose::Replay),
            || slanted(q, Purpose::Check),
        );
        let first = first?;
        let check = check?;

        let length = |learned: &Learned<S>| learned.polynomial.as_ref().map(Vec::len);
        if first.shape != check.shape || length(&first) != length(&check) {
            return Ok(None);
        }
        let Some(expected) = check.polynomial else {
            let whole_space = None;
            return Ok(Some(whole_space));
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
            } = learn((prime, &line), Purpose::Replay)?;
            let degree = polynomial.map_or(grid.degree, |found| found.len() - 1);
            levels = (0 < degree && degree < grid.degree).then_some((section, degree));
        }

        let product = grid.lift(
            cx,
            &mut primes,
            &first.section,
            levels.as_ref(),
            (q, &expected),
        );
        Ok(product.map(|product| Some(distinct_factors([&product]))))
    });
    primes.conclude(Evidence::Unproved(Step::Interpolation));
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::groebner::Ideal;
    use crate::ideal::eliminate;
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
