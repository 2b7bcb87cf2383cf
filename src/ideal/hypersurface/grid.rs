//! A polynomial of known total degree, from its restrictions to a grid of parallel lines.

use super::line::{Lines, Restriction};
use super::plane;
use super::section::{Cutter, Section};
use crate::base::error::Result;
use crate::base::limits;
use crate::base::random::Rng;
use crate::modular::lift::{Image, Lifted, Plan, in_lanes, lift};
use crate::modular::simplex::{Simplex, along, divide_differences, expand_newton};
use crate::modular::{Field, LANES, LaneField, Lanes, Primes, series};
use crate::poly::Poly;
use crate::poly::matrix::binomial;
use crate::runtime::context::Context;

/// The lines and the monomials for a polynomial of known total degree.
pub struct Grid {
    parameters: usize,
    pub degree: usize,
    origins: Simplex,
    monomials: Simplex,
}

impl Grid {
    pub fn new(parameters: usize, degree: usize) -> Result<Self> {
        limits::INTERPOLATION.check(binomial(degree + parameters, parameters))?;
        Ok(Self {
            parameters,
            degree,
            origins: Simplex::new(parameters - 1, degree),
            monomials: Simplex::new(parameters, degree),
        })
    }

    /// A multiple over Q of the polynomial that `section` cuts, or `None` after bad luck. `levels`
    /// is a section for level lines, with its degree. Made monic, the result is `expected` on the
    /// random line of `check_prime`, which takes no part in the lifting.
    ///
    /// The first prime fixes the support. Each image is scaled to 1 in the last monomial of that,
    /// and a prime that shows a monomial outside it is passed over.
    pub fn lift<S: Section>(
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
                let entry =
                    |powers: &Vec<u32>| rows.get(powers[0] as usize)?.get(powers[1] as usize);
                let entries = self.monomials.points.iter().map(entry);
                Some(entries.map(|found| found.copied().unwrap_or(0)).collect())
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
        let confirm = |lifted: &[Lifted]| is_on_line(cx, &poly(lifted), check_prime, expected);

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
                [prime] => Vec::from_iter(modulo(*prime, last_degree).map(|dense| (*prime, dense))),
                _ => (in_lanes(batch).into_iter())
                    .map(|image| (image.prime, image.values().collect()))
                    .collect(),
            };
            let whole = dense
                .into_iter()
                .filter(|(_, dense)| dense.len() == self.monomials.points.len());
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
            divisible: false,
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
        let field = Field(prime);
        let lanes = LaneField::uniform(cx.kernel, prime);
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

/// Whether the polynomial on the random line of `prime` is a multiple of `expected`, by eight random points.
fn is_on_line(cx: &Context, poly: &Poly, prime: u64, expected: &[Lanes]) -> bool {
    let field = LaneField::uniform(cx.kernel, prime);
    let s = field.random(&mut Rng::new(!prime));
    let point = Lines::random(prime, poly.nvars()).at(&field, s);
    let found = Restriction::to_points(1, &[poly.pad(1, 0)]).at(&field, &point)[0][0];

    let expected: Vec<Lanes> = expected.iter().map(|c| Lanes::splat(c.0[0])).collect();
    let wanted = series::evaluate(&field, &expected, s);
    let Some(lane) = found.nonzero().lanes().next() else {
        return false;
    };
    let [above, below] = [found, wanted].map(|values| Lanes::splat(values.0[lane]));
    below != Lanes::ZERO && field.mul(found, below) == field.mul(wanted, above)
}
