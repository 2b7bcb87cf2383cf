//! Subdivision of the torus in floating point, with a bound on every error.
//!
//! Each half of a circle is `side * (1 + i*t) / (1 - i*t)` for `t` in [-1, 1], which needs only the
//! four operations. On a box, the modulus is at least the component along the value at its centre,
//! which Taylor's formula in the angles bounds from below.

use crate::poly::Poly;
use rug::Rational;

/// The most terms that are evaluated before the exact path takes over.
const BUDGET: usize = 150_000_000;
const FINEST: f64 = 1e-8;

type Complex = (f64, f64);

fn times(a: Complex, b: Complex) -> Complex {
    (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0)
}

#[derive(Clone, Copy)]
struct Arc {
    side: f64,
    centre: f64,
    radius: f64,
}

impl Arc {
    fn point(self) -> Complex {
        let t = self.centre;
        (
            self.side * (1.0 - t * t) / (1.0 + t * t),
            self.side * 2.0 * t / (1.0 + t * t),
        )
    }

    /// How far the angle strays from the centre's.
    fn reach(self) -> f64 {
        let nearest = (self.centre.abs() - self.radius).max(0.0);
        2.0 * self.radius / (1.0 + nearest * nearest)
    }

    fn exact_point(self, offset: f64) -> (Rational, Rational) {
        let t = Rational::from_f64(self.centre + offset).unwrap_or_default();
        let scale = (t.clone().square() + 1_u8).recip() * self.side as i32;
        ((1_u8 - t.clone().square()) * &scale, t * 2 * scale)
    }
}

struct Terms {
    /// Scaled so that their absolute values add up to 1.
    coefficients: Vec<f64>,
    exponents: Vec<u32>,
    degrees: Vec<usize>,
    /// Dividing by this power of each variable keeps the modulus, and lowers the derivatives.
    middles: Vec<f64>,
    /// Bounds the second derivatives in each pair of angles.
    curvature: Vec<f64>,
    /// Bounds the rounding error of a sum of terms with weights of at most 1.
    rounding: f64,
}

impl Terms {
    fn new(poly: &Poly) -> Self {
        let (n, terms, exponents, degrees) =
            (poly.nvars(), poly.terms(), poly.exponents(), poly.degrees());
        let total: Rational = terms.iter().map(|(c, _)| c.clone().abs()).sum();
        let coefficients: Vec<f64> = terms
            .into_iter()
            .map(|(c, _)| (c / &total).to_f64())
            .collect();
        let weighted = |weight: &dyn Fn(&[u32]) -> f64| {
            exponents
                .chunks(n)
                .zip(&coefficients)
                .map(|(term, c)| c.abs() * weight(term))
                .sum::<f64>()
        };
        let middles: Vec<f64> = (0..n)
            .map(|v| (2.0 * weighted(&|term| term[v].into())).round() / 2.0)
            .collect();
        let offset = |term: &[u32], v: usize| (f64::from(term[v]) - middles[v]).abs();
        let curvature = (0..n * n)
            .map(|k| weighted(&|term| offset(term, k / n) * offset(term, k % n)))
            .collect();
        // A point on the circle errs by 6 units, and each product or sum adds at most 3.
        let operations = 12 * (degrees.iter().sum::<usize>() + n) + 3 * coefficients.len() + 32;
        Self {
            rounding: 2.0 * f64::EPSILON * operations as f64,
            coefficients,
            exponents,
            degrees,
            middles,
            curvature,
        }
    }

    /// The size of the value at the centre, and the variable to split unless the box has no zero.
    fn examine(&self, arcs: &[Arc]) -> (f64, Option<usize>) {
        let n = arcs.len();
        let powers_of = |(arc, &degree): (&Arc, &usize)| {
            let point = arc.point();
            std::iter::successors(Some((1.0, 0.0)), move |&power| Some(times(power, point)))
                .take(degree + 1)
                .collect()
        };
        let powers: Vec<Vec<Complex>> = arcs.iter().zip(&self.degrees).map(powers_of).collect();
        let (mut value, mut slopes): (Complex, Vec<Complex>) = ((0.0, 0.0), vec![(0.0, 0.0); n]);
        for (term, &c) in self.exponents.chunks_exact(n).zip(&self.coefficients) {
            let product = term
                .iter()
                .zip(&powers)
                .fold((c, 0.0), |product, (&e, powers)| {
                    times(product, powers[e as usize])
                });
            value = (value.0 + product.0, value.1 + product.1);
            for ((slope, &e), middle) in slopes.iter_mut().zip(term).zip(&self.middles) {
                let weight = f64::from(e) - middle;
                *slope = (slope.0 + weight * product.0, slope.1 + weight * product.1);
            }
        }
        let size = (value.0 * value.0 + value.1 * value.1).sqrt();
        let loss = |v: usize| {
            let along =
                (slopes[v].0 * value.1 - slopes[v].1 * value.0).abs() / size.max(self.rounding);
            let bending: f64 = (0..n)
                .map(|w| self.curvature[v * n + w] * arcs[w].reach())
                .sum();
            arcs[v].reach() * (along + self.rounding * self.degrees[v] as f64 + bending / 2.0)
        };
        let losses: Vec<f64> = (0..n).map(loss).collect();
        let certain =
            size > (1.0 + self.rounding) * 1.001 * losses.iter().sum::<f64>() + 2.0 * self.rounding;
        (
            size,
            (0..n)
                .max_by(|&a, &b| losses[a].total_cmp(&losses[b]))
                .filter(|_| !certain),
        )
    }
}

/// `None` if the polynomial has no zero on the torus. Otherwise nothing is known, and these
/// rational points of the torus lie around the smallest value that was seen.
pub fn search(poly: &Poly) -> Option<Vec<Vec<(Rational, Rational)>>> {
    let (n, terms) = (poly.nvars(), Terms::new(poly));
    let half = |side: f64| Arc {
        side,
        centre: 0.0,
        radius: 1.0,
    };
    let (mut least, mut spent) = ((f64::MAX, vec![half(1.0); n]), 0);
    'proof: for sides in 0..1_u64 << n.min(63) {
        let mut whole: Vec<Arc> = (0..n)
            .map(|v| {
                half(if v < 63 && sides >> v & 1 == 1 {
                    -1.0
                } else {
                    1.0
                })
            })
            .collect();
        // Conjugation halves the torus.
        (whole[0].centre, whole[0].radius) = (0.5, 0.5);
        let mut pending = vec![whole];
        while let Some(mut arcs) = pending.pop() {
            let (size, split) = terms.examine(&arcs);
            spent += n * (terms.coefficients.len() + 20);
            if size < least.0 {
                least = (size, arcs.clone());
            }
            if spent > BUDGET || split.is_some_and(|v| arcs[v].radius < FINEST) {
                break 'proof;
            }
            if let Some(v) = split {
                arcs[v].radius /= 2.0;
                let mut other = arcs.clone();
                (arcs[v].centre, other[v].centre) = (
                    arcs[v].centre - arcs[v].radius,
                    arcs[v].centre + arcs[v].radius,
                );
                pending.extend([arcs, other]);
            }
        }
        if sides + 1 == 1 << n.min(63) {
            return None;
        }
    }
    let steps = [3, 8, 16]
        .into_iter()
        .flat_map(|bits| [1.0, -1.0].map(|side| side / f64::from(1 << bits)));
    let moves = steps.flat_map(|step| (0..n).map(move |moved| (step, moved)));
    let around = |(step, moved): (f64, usize)| {
        // Short fractions keep the exact tests on these points cheap.
        let rounded = |arc: &Arc| Arc {
            centre: (arc.centre * 16.0 / step).round() * step / 16.0,
            ..*arc
        };
        least
            .1
            .iter()
            .enumerate()
            .map(|(v, arc)| rounded(arc).exact_point(if v == moved { step } else { 0.0 }))
            .collect()
    };
    Some(moves.map(around).collect())
}
