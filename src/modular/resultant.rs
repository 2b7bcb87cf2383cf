//! Resultants by evaluation and interpolation. A bound on the coefficients makes them exact.

use super::crt::Crt;
use super::progression::{Progression, inverses};
use super::{LANES, LaneField, Lanes, Mask, Primes};
use crate::base::evidence::Evidence;
use crate::base::random::Rng;
use crate::poly::Poly;
use crate::runtime::context::Context;
use rayon::prelude::*;
use rug::Integer;
use rug::ops::Pow;

/// The determinant of Sylvester's matrix; zero if either polynomial is.
pub fn resultant(cx: &Context, f: &Poly, g: &Poly, variable: usize) -> Poly {
    let (base, power) = resultant_as_power(cx, f, g, variable);
    base.pow(power)
}

/// The resultant is a k-th power where both polynomials are polynomials in `variable^k`.
pub fn resultant_as_power(cx: &Context, f: &Poly, g: &Poly, variable: usize) -> (Poly, usize) {
    let m = f.degree(variable);
    let n = g.degree(variable);
    if f.is_zero() || g.is_zero() {
        return (Poly::zero(f.nvars()), 1);
    }
    if m == 0 || n == 0 {
        return (f.pow(n) * g.pow(m), 1);
    }
    let strides = common_strides(&[f, g]);
    let f = deflate(f, &strides);
    let g = deflate(g, &strides);
    let base = match Grid::new(&f, &g, variable) {
        Some(grid) => grid.resultant(cx, &f, &g),
        None => f.classical_resultant(&g, variable),
    };
    (inflate(&base, &strides), strides[variable] as usize)
}

fn rescale(poly: &Poly, strides: &[u32], scale: fn(u32, u32) -> u32) -> Poly {
    poly.map_exponents(poly.nvars(), |old, new| {
        for (v, exponent) in new.iter_mut().enumerate() {
            *exponent = scale(old[v], strides[v]);
        }
    })
}

/// Divides each variable's exponents by its stride.
pub fn deflate(poly: &Poly, strides: &[u32]) -> Poly {
    rescale(poly, strides, |exponent, stride| exponent / stride)
}

pub fn inflate(poly: &Poly, strides: &[u32]) -> Poly {
    rescale(poly, strides, |exponent, stride| exponent * stride)
}

/// For a polynomial of positive degree in `variable`.
pub fn discriminant(cx: &Context, f: &Poly, variable: usize) -> Poly {
    let degree = f.degree(variable);
    let product = resultant(cx, f, &f.derivative(variable), variable);
    let quotient = product.exact_quotient(&f.leading_coefficient(variable));
    if degree % 4 >= 2 {
        -&quotient
    } else {
        quotient
    }
}

/// For each variable, the gcd of its exponents, or 1 if it does not occur.
pub fn common_strides(polys: &[&Poly]) -> Vec<u32> {
    let nvars = polys[0].nvars();
    let mut strides = vec![Integer::new(); nvars];
    for (index, exponent) in polys.iter().flat_map(|poly| poly.exponents()).enumerate() {
        strides[index % nvars].gcd_u_mut(exponent);
    }
    strides
        .iter()
        .map(|stride| stride.to_u32_wrapping().max(1))
        .collect()
}

/// The work for the resultant, if it is one that is interpolated.
pub(super) fn interpolation_work(f: &Poly, g: &Poly, variable: usize) -> Option<f64> {
    let sizes = Grid::new(f, g, variable)?
        .axes
        .into_iter()
        .map(|axis| axis.1 as f64);
    let points: f64 = sizes.clone().product();
    let lines: f64 = sizes.sum();
    let m = f.degree(variable) as f64;
    let n = g.degree(variable) as f64;
    let batches = 1.0 + (n * (f.height() + 8) as f64 + m * (g.height() + 8) as f64) / 300.0;
    Some(1e5 + batches * points * (300.0 + 8.0 * (m * n + lines)))
}

/// A box of sample points that determines the resultant.
struct Grid {
    variable: usize,
    /// The other variables, each with its number of points.
    axes: Vec<(usize, usize)>,
}

impl Grid {
    /// `None` where the subresultant algorithm is the faster: low degrees, or a sparse result.
    fn new(f: &Poly, g: &Poly, variable: usize) -> Option<Self> {
        let in_f = f.degrees();
        let in_g = g.degrees();
        let m = in_f[variable];
        let n = in_g[variable];
        let total = f.total_degree() * g.total_degree();
        let axis = |v: usize| (v, 1 + total.min(n * in_f[v] + m * in_g[v]));
        let others = (0..f.nvars()).filter(|&v| v != variable && in_f[v] + in_g[v] > 0);
        let axes: Vec<(usize, usize)> = others.map(axis).collect();
        let points: f64 = axes.iter().map(|&(_, size)| size as f64).product();
        let dense = (f.term_count() + g.term_count()) * 2 > m + n;
        (m.min(n) >= 3 && dense && (1..=3).contains(&axes.len()) && points <= 500_000.0)
            .then_some(Self { variable, axes })
    }

    /// Of the polynomials that the grid was made for. Primes are drawn until their product passes
    /// a bound on the coefficients.
    fn resultant(&self, cx: &Context, f: &Poly, g: &Poly) -> Poly {
        let m = f.degree(self.variable);
        let n = g.degree(self.variable);
        let norm = |poly: &Poly| {
            poly.integer_coefficients()
                .into_iter()
                .map(Integer::abs)
                .sum::<Integer>()
        };
        let bits =
            n * norm(f).significant_bits() as usize + m * norm(g).significant_bits() as usize + 2;

        let mut primes = Primes::new(cx, &(f, g));
        let mut moduli: Vec<u64> = Vec::new();
        let mut images: Vec<(Vec<Lanes>, Mask)> = Vec::new();
        let mut found = 0;
        for round in 0.. {
            if found >= bits {
                break;
            }
            if round == 3 {
                // The leading coefficients vanish on the grid again and again.
                primes.conclude(Evidence::Unneeded);
                return f.classical_resultant(g, self.variable);
            }

            let count =
                (bits - found).div_ceil(LANES * (LaneField::prime_bits(cx.kernel) as usize - 1));
            let fields: Vec<LaneField> = (0..count)
                .map(|_| LaneField::new(cx.kernel, primes.batch()))
                .collect();
            let batch: Vec<(Vec<Lanes>, Mask)> = fields
                .par_iter()
                .map(|field| self.image(field, f, g))
                .collect();
            for (field, (_, alive)) in fields.iter().zip(&batch) {
                moduli.extend(alive.lanes().map(|lane| field.primes[lane]));
            }
            images.extend(batch);
            found = moduli.iter().map(|prime| prime.ilog2() as usize).sum();
        }
        // The modulus exceeds twice the bound on the coefficients.
        primes.conclude(Evidence::Proved);

        let occurs = |&index: &usize| {
            images
                .iter()
                .any(|(values, alive)| !alive.sees_zero(&values[index]))
        };
        let support: Vec<usize> = (0..images[0].0.len()).filter(occurs).collect();
        let coefficients = Crt::new(&moduli).combine(support.iter().copied(), |index, residues| {
            let all = images
                .iter()
                .flat_map(|(values, alive)| alive.lanes().map(move |lane| values[index].0[lane]));
            residues
                .iter_mut()
                .zip(all)
                .for_each(|(target, value)| *target = value);
        });

        let mut exponents = vec![0; support.len() * f.nvars()];
        for (term, mut index) in exponents.chunks_mut(f.nvars()).zip(support) {
            for &(variable, size) in self.axes.iter().rev() {
                term[variable] = (index % size) as u32;
                index /= size;
            }
        }
        let scale = f.content().pow(n as u32) * g.content().pow(m as u32);
        Poly::from_terms(f.nvars(), &coefficients, &exponents).scale(&scale)
    }

    /// The coefficients of the resultant of the primitive parts, the first axis outermost.
    fn image(&self, field: &LaneField, f: &Poly, g: &Poly) -> (Vec<Lanes>, Mask) {
        let mut alive = Mask::ALL;
        let mut rng = Rng::new(field.primes[0]);
        // Each axis gets unrelated nodes, or a factor such as `x - y` would vanish on the grid.
        let nodes: Vec<Progression> = (self.axes.iter())
            .map(|&(_, size)| Progression::random(field, &mut rng, size, &mut alive))
            .collect();
        let pair = [self.dense(field, f), self.dense(field, g)];
        (interpolate(field, &nodes, &pair, &mut alive), alive)
    }

    fn dense(&self, field: &LaneField, poly: &Poly) -> Dense {
        let others = self.axes.iter().rev().map(|axis| axis.0);
        let variables: Vec<usize> = [self.variable].into_iter().chain(others).collect();
        let extents: Vec<usize> = variables.iter().map(|&v| poly.degree(v) + 1).collect();
        let mut values = vec![Lanes::ZERO; extents.iter().product()];
        for (term, coefficient) in poly
            .exponents()
            .chunks(poly.nvars())
            .zip(poly.integer_coefficients())
        {
            let index = variables
                .iter()
                .zip(&extents)
                .fold(0, |index, (&v, extent)| index * extent + term[v] as usize);
            values[index] = field.integer(&coefficient);
        }
        Dense { values, extents }
    }
}

/// A primitive part as an array. The main variable is outermost, and the first axis innermost.
struct Dense {
    values: Vec<Lanes>,
    extents: Vec<usize>,
}

impl Dense {
    /// The polynomials in the first axis, without their leading zeros.
    fn rows(&self) -> Vec<&[Lanes]> {
        let rows = self.values.chunks(self.extents[self.extents.len() - 1]);
        rows.map(|row| {
            let last = row.iter().rposition(|value| *value != Lanes::ZERO);
            &row[..last.map_or(0, |last| last + 1)]
        })
        .collect()
    }
}

/// The coefficients of the resultant, the first axis outermost. `nodes` has an entry for each axis
/// that is left in `pair`. Lanes in which a leading coefficient vanishes at a node are dropped.
fn interpolate(
    field: &LaneField,
    nodes: &[Progression],
    pair: &[Dense; 2],
    alive: &mut Mask,
) -> Vec<Lanes> {
    let (axis, later) = nodes.split_first().expect("there is an axis");
    let rows = pair.each_ref().map(Dense::rows);
    let longest = rows.iter().flatten().map(|row| row.len()).max();
    let specialised = axis.powers(field, longest.unwrap_or(0)).map(|powers| {
        [0, 1].map(|k| Dense {
            values: rows[k].iter().map(|row| field.dot(row, &powers)).collect(),
            extents: pair[k].extents[..nodes.len()].to_vec(),
        })
    });

    let values: Vec<Vec<Lanes>> = if later.is_empty() {
        let fractions = specialised.map(|[f, g]| euclid(field, f.values, g.values, alive));
        let (numerators, denominators): (Vec<Lanes>, Vec<Lanes>) = fractions.unzip();
        let quotients = numerators.into_iter().zip(inverses(field, &denominators));
        quotients
            .map(|(numerator, inverse)| vec![field.mul(numerator, inverse)])
            .collect()
    } else {
        specialised
            .map(|pair| interpolate(field, later, &pair, alive))
            .collect()
    };
    axis.interpolate(field, &values)
}

/// The steps of `euclid` in which the degree falls by one, each in a single pass. Returns what they
/// add to its denominator.
fn regular_steps(
    field: &LaneField,
    a: &mut Vec<Lanes>,
    b: &mut Vec<Lanes>,
    alive: &mut Mask,
) -> Lanes {
    // The leading coefficient of a divisor of degree `n` is owed `2*(n - 1)` times.
    let mut owed = Lanes::ONE;
    let mut paid = Lanes::ONE;
    while a.len() == b.len() + 1 && b.len() > 2 {
        let n = b.len() - 1;
        let leading = b[n];
        let top = a[n + 1];
        let square = field.mul(leading, leading);
        let low = field.sub(field.mul(leading, a[n]), field.mul(top, b[n - 1]));
        let multipliers = [field.neg(square), low, field.mul(leading, top)];
        let mut next = [a[n - 1]];
        field.mix(&mut next, multipliers, [&b[n - 1..], &b[n - 2..]]);
        if alive.sees_zero(&next[0]) {
            break;
        }

        alive.require_nonzero(&leading);
        a.truncate(n);
        field.mix(&mut a[1..], multipliers, [&b[1..], b]);
        field.mix(&mut a[..1], multipliers, [b, &[Lanes::ZERO]]);
        owed = field.mul(owed, square);
        paid = field.mul(paid, owed);
        std::mem::swap(a, b);
    }
    field.mul(paid, field.pow(owed, b.len().saturating_sub(2)))
}

/// The resultant as a fraction, by remainders without division.
fn euclid(
    field: &LaneField,
    mut a: Vec<Lanes>,
    mut b: Vec<Lanes>,
    alive: &mut Mask,
) -> (Lanes, Lanes) {
    let mut numerator = Lanes::ONE;
    let mut denominator = Lanes::ONE;
    alive.require_nonzero(&a[a.len() - 1]);
    loop {
        denominator = field.mul(denominator, regular_steps(field, &mut a, &mut b, alive));
        let m = a.len() - 1;
        let n = b.len() - 1;
        let leading = b[n];
        alive.require_nonzero(&leading);
        if n == 0 {
            return (field.mul(numerator, field.pow(leading, m)), denominator);
        }

        let steps = (m + 1).saturating_sub(n);
        for shift in (0..steps).rev() {
            let top = a[shift + n];
            a.truncate(shift + n);
            field.scale(&mut a, leading);
            field.sub_scaled(&mut a[shift..], top, &b);
        }
        while a.pop_if(|top| alive.sees_zero(top)).is_some() {}
        if a.is_empty() {
            return (Lanes::ZERO, Lanes::ONE);
        }

        denominator = field.mul(
            denominator,
            field.pow(leading, steps * n - (m + 1 - a.len())),
        );
        if m * n % 2 == 1 {
            numerator = field.neg(numerator);
        }
        std::mem::swap(&mut a, &mut b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{KERNELS, random_poly};

    #[test]
    fn interpolation_agrees_with_subresultants() {
        let mut rng = Rng::new(6);
        for round in 0..45 {
            let cx = Context {
                kernel: KERNELS[round % 3],
                ..Context::default()
            };
            let nvars = 2 + round % 2;
            let mut draw = || random_poly(&mut rng, nvars, 7, 9).scale(&(-2, 3).into());
            let mut f = draw();
            let mut g = draw();
            if round % 5 == 0 {
                let square = Poly::variable(nvars, 0).pow(2);
                (f, g) = (f.substitute(0, &square), g.substitute(0, &square));
            }
            if f.degree(0) > 0 && g.degree(0) > 0 {
                assert_eq!(resultant(&cx, &f, &g, 0), f.classical_resultant(&g, 0));
            }
        }
    }
}
