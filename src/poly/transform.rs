//! Operations on polynomials that are built from FLINT's.

use super::{Ball, Poly, UPoly};
use crate::base::error::{Error, Result};
use crate::base::limits;
use rug::{Integer, Rational};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

impl Poly {
    pub fn one(nvars: usize) -> Self {
        Self::constant(nvars, 1)
    }

    pub fn monomial(exponents: &[u32]) -> Self {
        Self::from_terms(exponents.len(), &[Integer::from(1)], exponents)
    }

    /// The sum of `coefficients[i] * x[i]`.
    pub fn linear(nvars: usize, coefficients: &[i64]) -> Self {
        let term = |(i, &c): (usize, &i64)| Self::variable(nvars, i).scale(&c.into());
        Self::sum(nvars, coefficients.iter().enumerate().map(term))
    }

    pub fn sum(nvars: usize, terms: impl IntoIterator<Item = Self>) -> Self {
        sum_balanced(terms, |a, b| a + b).unwrap_or_else(|| Self::zero(nvars))
    }

    pub fn product<'a>(nvars: usize, factors: impl IntoIterator<Item = &'a Self>) -> Self {
        factors
            .into_iter()
            .fold(Self::one(nvars), |product, factor| product * factor)
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.is_constant().then(|| self.content())
    }

    /// With coprime integer coefficients, the first of them positive.
    pub fn primitive(&self) -> Self {
        if self.is_zero() {
            self.clone()
        } else {
            self.scale(&self.content().recip())
        }
    }

    /// The product of the distinct irreducible factors.
    pub fn squarefree(&self) -> Self {
        if self.is_zero() {
            return self.clone();
        }
        Self::product(
            self.nvars(),
            self.squarefree_factors().iter().map(|(factor, _)| factor),
        )
    }

    /// The quotient by a polynomial that is known to divide this one.
    pub fn exact_quotient(&self, divisor: &Self) -> Self {
        self.divide(divisor).expect("the division is exact")
    }

    /// The greatest variable that occurs.
    pub fn main_variable(&self) -> Option<usize> {
        self.degrees().iter().position(|&degree| degree > 0)
    }

    pub fn terms(&self) -> Vec<(Rational, Vec<u32>)> {
        let content = self.content();
        let exponents = self.exponents();
        let n = self.nvars();
        let coefficients = self.integer_coefficients().into_iter().enumerate();
        coefficients
            .map(|(i, c)| (c * content.clone(), exponents[i * n..][..n].to_vec()))
            .collect()
    }

    /// The coefficients of the powers of `variable`, the constant one first.
    pub fn coefficients(&self, variable: usize) -> Vec<Self> {
        let length = if self.is_zero() {
            0
        } else {
            self.degree(variable) + 1
        };
        (0..length)
            .map(|power| self.coefficient(variable, power))
            .collect()
    }

    /// Each monomial in these variables that occurs, descending, with its coefficient in the others.
    pub fn coefficients_in(&self, variables: &[usize]) -> Vec<(Self, Self)> {
        let part = |(_, exponents): (Rational, Vec<u32>)| {
            (0..exponents.len())
                .map(|v| {
                    if variables.contains(&v) {
                        exponents[v]
                    } else {
                        0
                    }
                })
                .collect()
        };
        let mut monomials: Vec<Vec<u32>> = self.terms().into_iter().map(part).collect();
        monomials.sort_by_cached_key(|exponents| std::cmp::Reverse(Self::monomial(exponents)));
        monomials.dedup();

        let coefficient = |exponents: &[u32]| {
            variables.iter().fold(self.clone(), |rest, &v| {
                rest.coefficient(v, exponents[v] as usize)
            })
        };
        monomials
            .iter()
            .map(|exponents| (Self::monomial(exponents), coefficient(exponents)))
            .collect()
    }

    pub fn leading_coefficient(&self, variable: usize) -> Self {
        self.coefficient(variable, self.degree(variable))
    }

    /// Rewrites each exponent vector into one of length `nvars`, which starts as zeros.
    pub fn map_exponents(&self, nvars: usize, rewrite: impl Fn(&[u32], &mut [u32])) -> Self {
        let old = self.exponents();
        let n = self.nvars();
        let mut new = vec![0; nvars * self.term_count()];
        for term in 0..self.term_count() {
            rewrite(&old[term * n..][..n], &mut new[term * nvars..][..nvars]);
        }
        self.with_exponents(nvars, &new)
    }

    /// Moves to a ring of `nvars` variables. `place` is asked only about variables that occur.
    pub fn rename(&self, nvars: usize, place: impl Fn(usize) -> usize) -> Self {
        self.map_exponents(nvars, |old, new| {
            for (variable, &exponent) in old.iter().enumerate().filter(|(_, e)| **e > 0) {
                new[place(variable)] += exponent;
            }
        })
    }

    /// In the ring whose variable `i` is this ring's `variables[i]`. No other may occur.
    pub fn select(&self, variables: &[usize]) -> Self {
        self.map_exponents(variables.len(), |old, new| {
            for (target, &variable) in new.iter_mut().zip(variables) {
                *target = old[variable];
            }
        })
    }

    /// With new variables before and after the present ones.
    pub fn pad(&self, before: usize, after: usize) -> Self {
        self.rename(before + self.nvars() + after, |variable| variable + before)
    }

    /// Without the first `count` variables, which must not occur.
    pub fn unpad(&self, count: usize) -> Self {
        self.rename(self.nvars() - count, |variable| variable - count)
    }

    pub fn substitute(&self, variable: usize, image: &Self) -> Self {
        let n = self.nvars();
        let mut images: Vec<Self> = (0..n).map(|v| Self::variable(n, v)).collect();
        images[variable] = image.clone();
        self.compose(n, &images)
    }

    /// The polynomial at the negative of `variable`.
    pub fn flipped(&self, variable: usize) -> Self {
        self.substitute(variable, &-&Self::variable(self.nvars(), variable))
    }

    /// `denominator^degree` times the polynomial at `variable = numerator / denominator`.
    pub fn substitute_quotient(
        &self,
        variable: usize,
        numerator: &Self,
        denominator: &Self,
    ) -> Self {
        let mut result = Self::zero(self.nvars());
        let mut power = Self::one(self.nvars());
        for coefficient in self.coefficients(variable).iter().rev() {
            result = result * numerator + coefficient * &power;
            power = power * denominator;
        }
        result
    }

    /// Gives values to the variables from `first` on. The ring stays the same.
    pub fn specialise_from(&self, first: usize, values: &[Rational]) -> Self {
        let given = values.iter().enumerate();
        given.fold(self.clone(), |poly, (i, value)| {
            poly.specialise(first + i, value)
        })
    }

    /// The polynomial in the first `unknowns` variables alone, at these values of the others.
    pub fn instance(&self, unknowns: usize, values: &[Rational]) -> Self {
        self.specialise_from(unknowns, values)
            .select(&Vec::from_iter(0..unknowns))
    }

    pub fn is_homogeneous(&self) -> bool {
        let degree = self.total_degree() as u64;
        let exponents = self.exponents();
        let has_degree = |term: &[u32]| {
            term.iter()
                .map(|&exponent| u64::from(exponent))
                .sum::<u64>()
                == degree
        };
        exponents.chunks(self.nvars().max(1)).all(has_degree)
    }

    /// A new last variable raises each term to the total degree. The leading term stays as it is.
    pub fn homogenised(&self) -> Self {
        let nvars = self.nvars();
        let degree = self.total_degree() as u32;
        self.map_exponents(nvars + 1, |old, new| {
            new[..nvars].copy_from_slice(old);
            new[nvars] = degree - old.iter().sum::<u32>();
        })
    }

    pub fn evaluate(&self, point: &[Rational]) -> Rational {
        self.specialise_from(0, point).content()
    }

    /// Encloses the values on a box.
    pub fn enclose(&self, point: &[Ball], precision: u64) -> Ball {
        let exponents = self.exponents();
        let n = self.nvars();
        let mut sum = Ball::zero();
        for (term, coefficient) in self.integer_coefficients().iter().enumerate() {
            let mut product = Ball::dyadic(coefficient, 0);
            for (ball, &exponent) in point.iter().zip(&exponents[term * n..][..n]) {
                if exponent > 0 {
                    product = product.mul(&ball.pow(exponent, precision), precision);
                }
            }
            sum = sum.add(&product, precision);
        }
        sum.mul(&Ball::rational(&self.content(), precision), precision)
    }

    pub fn gradient(&self) -> Vec<Self> {
        (0..self.nvars())
            .map(|variable| self.derivative(variable))
            .collect()
    }

    /// The sum of the terms of the highest degree.
    pub fn top_form(&self) -> Self {
        let degree = self.total_degree();
        let is_top = |(_, exponents): &(Rational, Vec<u32>)| {
            exponents.iter().sum::<u32>() as usize == degree
        };
        let terms = self.terms().into_iter().take_while(is_top);
        Self::sum(
            self.nvars(),
            terms.map(|(c, exponents)| Self::monomial(&exponents).scale(&c)),
        )
    }

    /// Whether no other variable occurs.
    pub fn is_univariate(&self, variable: usize) -> bool {
        self.variables().iter().all(|&other| other == variable)
    }

    /// A positive multiple with integer coefficients, of a polynomial in `variable` alone.
    pub fn to_univariate(&self, variable: usize) -> Result<UPoly> {
        if !self.is_univariate(variable) {
            return Err(Error::invalid("the polynomial has more than one variable"));
        }
        limits::DENSE_DEGREE.check(self.degree(variable) as f64)?;
        let exponents = self.exponents();
        let negative = self.content() < 0;
        let mut dense = vec![Integer::new(); self.degree(variable) + 1];
        for (term, c) in self.integer_coefficients().into_iter().enumerate() {
            dense[exponents[term * self.nvars() + variable] as usize] =
                if negative { -c } else { c };
        }
        Ok(UPoly::new(&dense))
    }

    pub fn from_univariate(nvars: usize, variable: usize, poly: &UPoly) -> Self {
        let mut exponents = vec![0; nvars * poly.length()];
        for power in 0..poly.length() {
            exponents[power * nvars + variable] = power as u32;
        }
        Self::from_terms(nvars, &poly.coefficients(), &exponents)
    }
}

/// The variables that occur in any of the polynomials, ascending.
pub fn occurring<'a>(polys: impl IntoIterator<Item = &'a Poly>) -> Vec<usize> {
    let all: BTreeSet<usize> = polys.into_iter().flat_map(Poly::variables).collect();
    all.into_iter().collect()
}

/// The irreducible factors of all the polynomials, each once, the simplest first.
pub fn distinct_factors<'a>(polys: impl IntoIterator<Item = &'a Poly>) -> Vec<Poly> {
    let factors = polys
        .into_iter()
        .flat_map(Poly::factor)
        .map(|(factor, _)| factor);
    factors.collect::<BTreeSet<Poly>>().into_iter().collect()
}

/// Combines the items in a balanced tree, so that a long sum is not quadratic.
pub fn sum_balanced<T>(items: impl IntoIterator<Item = T>, add: impl Fn(T, T) -> T) -> Option<T> {
    let mut partial: Vec<T> = Vec::new();
    for (index, mut item) in items.into_iter().enumerate() {
        for _ in 0..index.trailing_ones() {
            item = add(partial.pop()?, item);
        }
        partial.push(item);
    }
    partial
        .into_iter()
        .rev()
        .reduce(|later, earlier| add(earlier, later))
}

type Parts = (usize, Rational, Vec<Integer>, Vec<u32>);

impl Poly {
    fn parts(&self) -> Parts {
        (
            self.nvars(),
            self.content(),
            self.integer_coefficients(),
            self.exponents(),
        )
    }
}

impl Hash for Poly {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

impl Serialize for Poly {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.parts().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Poly {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let (nvars, content, coefficients, exponents) = Parts::deserialize(deserializer)?;
        Ok(Self::from_terms(nvars, &coefficients, &exponents).scale(&content))
    }
}

impl std::fmt::Debug for Poly {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names: Vec<String> = (0..self.nvars()).map(|v| format!("x{v}")).collect();
        formatter.write_str(&self.to_text(&names))
    }
}
