//! Polynomials restricted to lines in the space of the parameters, a line in each lane.

use crate::base::random::Rng;
use crate::modular::series::multiply;
use crate::modular::{LaneField, Lanes};
use crate::poly::Poly;
use rug::Integer;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Parameter `i` is `origin[i] + direction[i] * s`. The first parameter is `s` itself.
#[derive(Clone, Hash, Serialize, Deserialize)]
pub struct Lines {
    pub origin: Vec<Lanes>,
    pub direction: Vec<Lanes>,
}

impl Lines {
    /// The same random line in every lane.
    pub fn random(prime: u64, parameters: usize) -> Self {
        let mut rng = Rng::new(prime);
        let mut draw = |first: Lanes| {
            [first]
                .into_iter()
                .chain((1..parameters).map(|_| Lanes::splat(rng.below(prime))))
                .collect()
        };
        Self {
            origin: draw(Lanes::ZERO),
            direction: draw(Lanes::ONE),
        }
    }

    /// In the plane, eight of a random sequence of lines along the first parameter, from the
    /// `first` on. Their heights are squares, so that they can serve an even parameter.
    pub fn level(field: &LaneField, first: usize) -> Self {
        let prime = field.primes[0];
        let start = Rng::new(prime.reverse_bits()).below(prime / 2) + first as u64;
        let roots = Lanes::from_fn(|lane| (start + lane as u64) % prime);
        Self {
            origin: vec![Lanes::ZERO, field.mul(roots, roots)],
            direction: vec![Lanes::ONE, Lanes::ZERO],
        }
    }

    pub fn at(&self, field: &LaneField, s: Lanes) -> Vec<Lanes> {
        let coordinates = self.origin.iter().zip(&self.direction);
        (coordinates.map(|(&origin, &step)| field.add(origin, field.mul(step, s)))).collect()
    }
}

/// Polynomials in some unknowns and then the parameters, ready to be restricted.
#[derive(Serialize, Deserialize)]
pub struct Restriction {
    /// For each polynomial, its monomials in the unknowns and, on a line, `s`.
    pub supports: Vec<Vec<u32>>,
    /// The number of variables in `supports`.
    width: usize,
    /// The distinct monomials in the parameters.
    monomials: Vec<Vec<u32>>,
    /// For each polynomial and term: where its powers of `s` begin, its monomial, its coefficient.
    terms: Vec<Vec<(usize, usize, Integer)>>,
}

impl Restriction {
    pub fn to_lines(unknowns: usize, polys: &[Poly]) -> Self {
        Self::new(unknowns, unknowns + 1, polys)
    }

    pub fn to_points(unknowns: usize, polys: &[Poly]) -> Self {
        Self::new(unknowns, unknowns, polys)
    }

    /// `width` is the number of unknowns, and one more if `s` stays a variable.
    fn new(unknowns: usize, width: usize, polys: &[Poly]) -> Self {
        debug_assert!(
            width == unknowns || width == unknowns + 1,
            "a line adds one variable"
        );
        let mut restriction = Self {
            supports: Vec::new(),
            width,
            monomials: Vec::new(),
            terms: Vec::new(),
        };
        let mut numbers: BTreeMap<Vec<u32>, usize> = BTreeMap::new();

        for poly in polys {
            let exponents = poly.exponents();
            let mut groups: BTreeMap<&[u32], Vec<(&[u32], Integer)>> = BTreeMap::new();
            for (term, coefficient) in exponents
                .chunks(poly.nvars())
                .zip(poly.integer_coefficients())
            {
                groups
                    .entry(&term[..unknowns])
                    .or_default()
                    .push((&term[unknowns..], coefficient));
            }

            let mut support = Vec::new();
            let mut terms = Vec::new();
            for (in_unknowns, group) in groups {
                let start = support.len() / width;
                let degree: u32 = group
                    .iter()
                    .map(|(monomial, _)| monomial.iter().sum())
                    .max()
                    .unwrap_or(0);
                if width == unknowns {
                    support.extend_from_slice(in_unknowns);
                } else {
                    support.extend(
                        (0..=degree).flat_map(|power| in_unknowns.iter().copied().chain([power])),
                    );
                }
                for (monomial, coefficient) in group {
                    let number = *numbers.entry(monomial.to_vec()).or_insert_with(|| {
                        restriction.monomials.push(monomial.to_vec());
                        restriction.monomials.len() - 1
                    });
                    terms.push((start, number, coefficient));
                }
            }
            restriction.supports.push(support);
            restriction.terms.push(terms);
        }
        restriction
    }

    /// Of `on` or `at`.
    pub fn work(&self) -> f64 {
        let terms: usize = self.terms.iter().map(Vec::len).sum();
        100.0 * terms as f64 + 300.0 * self.monomials.len() as f64
    }

    /// The coefficients of the primitive parts, on `supports`.
    pub fn on(&self, field: &LaneField, lines: &Lines) -> Vec<Vec<Lanes>> {
        let mut powers: Vec<Vec<Vec<Lanes>>> = vec![vec![vec![Lanes::ONE]]; lines.origin.len()];
        let mut image = |monomial: &Vec<u32>| {
            let mut product = vec![Lanes::ONE];
            for (i, (powers, &exponent)) in powers.iter_mut().zip(monomial).enumerate() {
                let parameter = [lines.origin[i], lines.direction[i]];
                for k in powers.len()..=exponent as usize {
                    powers.push(multiply(field, &powers[k - 1], &parameter));
                }
                if exponent > 0 {
                    product = multiply(field, &product, &powers[exponent as usize]);
                }
            }
            product
        };
        self.combine(
            field,
            &Vec::from_iter(self.monomials.iter().map(&mut image)),
        )
    }

    /// As `on`, for a restriction to points.
    pub fn at(&self, field: &LaneField, point: &[Lanes]) -> Vec<Vec<Lanes>> {
        let mut powers: Vec<Vec<Lanes>> = vec![vec![Lanes::ONE]; point.len()];
        let mut image = |monomial: &Vec<u32>| {
            let mut product = Lanes::ONE;
            for ((powers, &value), &exponent) in powers.iter_mut().zip(point).zip(monomial) {
                for k in powers.len()..=exponent as usize {
                    powers.push(field.mul(powers[k - 1], value));
                }
                if exponent > 0 {
                    product = field.mul(product, powers[exponent as usize]);
                }
            }
            [product]
        };
        self.combine(
            field,
            &Vec::from_iter(self.monomials.iter().map(&mut image)),
        )
    }

    /// Each monomial in the parameters is given as a polynomial in `s`.
    fn combine(&self, field: &LaneField, images: &[impl AsRef<[Lanes]>]) -> Vec<Vec<Lanes>> {
        let restricted = |(support, terms): (&Vec<u32>, &Vec<(usize, usize, Integer)>)| {
            let mut values = vec![Lanes::ZERO; support.len() / self.width];
            for (start, monomial, coefficient) in terms {
                field.sub_scaled(
                    &mut values[*start..],
                    field.neg(field.integer(coefficient)),
                    images[*monomial].as_ref(),
                );
            }
            values
        };
        self.supports
            .iter()
            .zip(&self.terms)
            .map(restricted)
            .collect()
    }
}

pub fn first_lane(polys: Vec<Vec<Lanes>>) -> Vec<Vec<u64>> {
    polys
        .iter()
        .map(|poly| poly.iter().map(|value| value.0[0]).collect())
        .collect()
}
