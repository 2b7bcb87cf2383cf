//! Arithmetic on polynomials that asks the budget first, since FLINT cannot be stopped.

use super::resultant::{self, interpolation_work};
use crate::base::error::Result;
use crate::poly::Poly;
use crate::poly::matrix::{self, binomial};
use crate::runtime::context::Context;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

/// With fewer pairs of terms, a resultant is seldom worth looking up.
const FEW_PRODUCTS: usize = 100;

fn limbs(poly: &Poly) -> f64 {
    1.0 + poly.height() as f64 / 64.0
}

/// Of one product of two terms for each pair.
fn product_work(a: &Poly, b: &Poly) -> f64 {
    let pair = 10.0 + a.nvars() as f64 / 2.0 + 2.0 * limbs(a) * limbs(b);
    1e3 + a.term_count() as f64 * b.term_count() as f64 * pair
}

pub fn multiply(cx: &Context, a: &Poly, b: &Poly) -> Result<Poly> {
    cx.spend(product_work(a, b))?;
    Ok(a * b)
}

pub fn power(cx: &Context, base: &Poly, exponent: usize) -> Result<Poly> {
    (0..exponent).try_fold(Poly::one(base.nvars()), |power, _| {
        multiply(cx, &power, base)
    })
}

/// For a divisor that leaves no remainder.
pub fn quotient(cx: &Context, dividend: &Poly, divisor: &Poly) -> Result<Poly> {
    cx.spend(product_work(dividend, divisor) / 4.0)?;
    Ok(dividend.exact_quotient(divisor))
}

/// Routes that race meet the same polynomials. The charge is the same either way, so what one
/// thread remembers changes no outcome.
fn remembered_factors(poly: &Poly) -> Vec<(Poly, usize)> {
    const REMEMBERED_TERMS: usize = 200_000;
    type Known = BTreeMap<Poly, Vec<(Poly, usize)>>;
    thread_local! {
        static MEMORY: RefCell<(usize, Known)> = RefCell::default();
    }
    MEMORY.with_borrow_mut(|(terms, known)| {
        if let Some(factors) = known.get(poly) {
            return factors.clone();
        }
        *terms += poly.term_count() * limbs(poly) as usize;
        if *terms > REMEMBERED_TERMS {
            *terms = 0;
            known.clear();
        }
        known.entry(poly.clone()).or_insert(poly.factor()).clone()
    })
}

/// In some variable. Such a polynomial is irreducible.
fn is_monic_and_linear(poly: &Poly) -> bool {
    let mut degrees = poly.degrees().into_iter().enumerate();
    degrees.any(|(v, degree)| degree == 1 && poly.coefficient(v, 1).is_constant())
}

/// As `Poly::factor`.
pub fn factor(cx: &Context, poly: &Poly) -> Result<Vec<(Poly, usize)>> {
    match poly.total_degree() {
        0 => Ok(Vec::new()),
        1 => Ok(vec![(poly.primitive(), 1)]),
        _ if is_monic_and_linear(poly) => Ok(vec![(poly.primitive(), 1)]),
        degree => {
            let term =
                (600.0 + 30.0 * degree as f64) * limbs(poly).sqrt() * poly.variables().len() as f64;
            cx.spend(2e4 + poly.term_count() as f64 * term)?;
            Ok(remembered_factors(poly))
        }
    }
}

/// As `poly::distinct_factors`.
pub fn distinct_factors<'a>(
    cx: &Context,
    polys: impl IntoIterator<Item = &'a Poly>,
) -> Result<Vec<Poly>> {
    let mut found = BTreeSet::new();
    for poly in polys {
        found.extend(factor(cx, poly)?.into_iter().map(|(factor, _)| factor));
    }
    Ok(found.into_iter().collect())
}

/// As `matrix::determinant`. It pays for Laplace's expansion, as if nothing cancelled.
pub fn determinant(cx: &Context, nvars: usize, rows: &[Vec<Poly>]) -> Result<Poly> {
    // Of all minors of the rows so far.
    let mut terms = 1.0;
    let mut degree = 0;
    for (index, row) in rows.iter().enumerate() {
        let products = terms * row.iter().map(Poly::term_count).sum::<usize>() as f64;
        cx.spend(1e3 * row.len() as f64 + 40.0 * products)?;
        degree += row.iter().map(Poly::total_degree).max().unwrap_or(0);
        terms = products.min(binomial(rows.len(), index + 1) * binomial(nvars + degree, nvars));
    }
    Ok(matrix::determinant(nvars, rows))
}

/// As `matrix::minors`.
pub fn minors(cx: &Context, nvars: usize, rows: &[Vec<Poly>], size: usize) -> Result<Vec<Poly>> {
    matrix::square_parts(rows, size)?
        .map(|part| determinant(cx, nvars, &part))
        .collect()
}

/// As `Poly::substitute_quotient`.
pub fn at_quotient(
    cx: &Context,
    poly: &Poly,
    variable: usize,
    numerator: &Poly,
    denominator: &Poly,
) -> Result<Poly> {
    let mut coefficients = poly.coefficients(variable);
    let mut value = coefficients.pop().unwrap_or_else(|| poly.clone());
    let mut power = Poly::one(poly.nvars());
    for coefficient in coefficients.iter().rev() {
        power = multiply(cx, &power, denominator)?;
        value = multiply(cx, &value, numerator)? + multiply(cx, coefficient, &power)?;
    }
    Ok(value)
}

/// As `subresultant::pseudo_remainder`.
pub fn pseudo_remainder(
    cx: &Context,
    dividend: &Poly,
    divisor: &Poly,
    variable: usize,
) -> Result<Poly> {
    let degree = divisor.degree(variable);
    let leading = divisor.leading_coefficient(variable);
    let x = Poly::variable(dividend.nvars(), variable);
    let tail = divisor - &(&leading * &x.pow(degree));
    let mut rest = dividend.clone();
    for power in (degree..=dividend.degree(variable)).rev() {
        let top = rest.coefficient(variable, power) * x.pow(power - degree);
        let lower = &rest - &(&top * &x.pow(degree));
        rest = multiply(cx, &lower, &leading)? - multiply(cx, &top, &tail)?;
    }
    Ok(rest)
}

/// As `resultant::resultant`.
pub fn resultant(cx: &Context, f: &Poly, g: &Poly, variable: usize) -> Result<Poly> {
    let (base, exponent) = resultant_as_power(cx, f, g, variable)?;
    power(cx, &base, exponent)
}

/// As `resultant::resultant_as_power`.
pub fn resultant_as_power(
    cx: &Context,
    f: &Poly,
    g: &Poly,
    variable: usize,
) -> Result<(Poly, usize)> {
    if cx.budget.is_none() || f.is_zero() || g.is_zero() {
        return Ok(resultant::resultant_as_power(cx, f, g, variable));
    }

    let mut strides = vec![1; f.nvars()];
    if f.degree(variable).min(g.degree(variable)) > 1 {
        strides[variable] = resultant::common_strides(&[f, g])[variable];
    }
    if strides[variable] > 1 {
        let [f, g] = [f, g].map(|poly| resultant::deflate(poly, &strides));
        return Ok((resultant(cx, &f, &g, variable)?, strides[variable] as usize));
    }

    let compute = |cx: &Context| match interpolation_work(f, g, variable) {
        Some(work) => cx
            .spend(work)
            .map(|()| resultant::resultant_as_power(cx, f, g, variable)),
        None => Ok((by_subresultants(cx, f, g, variable)?, 1)),
    };
    match f.term_count() * g.term_count() {
        ..FEW_PRODUCTS => compute(cx),
        _ => cx.remembered(&("resultant", f, g, variable), compute),
    }
}

/// Collins's remainder sequence, for polynomials that are not zero.
fn by_subresultants(cx: &Context, f: &Poly, g: &Poly, variable: usize) -> Result<Poly> {
    let mut a = f.clone();
    let mut b = g.clone();
    let mut negative = false;
    let both_odd = |a: &Poly, b: &Poly| a.degree(variable) * b.degree(variable) % 2 == 1;
    if a.degree(variable) < b.degree(variable) {
        negative = both_odd(&a, &b);
        std::mem::swap(&mut a, &mut b);
    }

    let mut leading = Poly::one(f.nvars());
    let mut principal = Poly::one(f.nvars());
    // `base^exponent / principal^(exponent - 1)`.
    let advance = |principal: &Poly, base: &Poly, exponent: usize| match exponent {
        0 => Ok(principal.clone()),
        _ => quotient(
            cx,
            &power(cx, base, exponent)?,
            &power(cx, principal, exponent - 1)?,
        ),
    };

    while b.degree(variable) > 0 {
        let gap = a.degree(variable) - b.degree(variable);
        negative ^= both_odd(&a, &b);
        let divisor = multiply(cx, &leading, &power(cx, &principal, gap)?)?;
        let rest = quotient(cx, &pseudo_remainder(cx, &a, &b, variable)?, &divisor)?;
        (a, b) = (b, rest);
        leading = a.leading_coefficient(variable);
        principal = advance(&principal, &leading, gap)?;
    }

    let value = advance(&principal, &b, a.degree(variable))?;
    Ok(if negative { -&value } else { value })
}

/// As `resultant::discriminant`.
pub fn discriminant(cx: &Context, f: &Poly, variable: usize) -> Result<Poly> {
    let coefficient = |power: usize| f.coefficient(variable, power);
    match f.degree(variable) {
        1 => Ok(Poly::one(f.nvars())),
        2 => {
            let outer = multiply(cx, &coefficient(0), &coefficient(2))?;
            Ok(power(cx, &coefficient(1), 2)? - outer.scale(&4.into()))
        }
        degree => {
            let product = resultant(cx, f, &f.derivative(variable), variable)?;
            let value = quotient(cx, &product, &coefficient(degree))?;
            Ok(if degree % 4 >= 2 { -&value } else { value })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::testing::random_poly;

    #[test]
    fn a_budget_changes_no_resultant() {
        let mut rng = Rng::new(8);
        let free = Context::default();
        for round in 0..120 {
            let nvars = 2 + round % 4;
            let mut draw = || random_poly(&mut rng, nvars, 5, 5);
            let mut f = draw();
            let mut g = draw();
            let shared = draw();
            match round % 5 {
                0 => {
                    [f, g] = [f, g].map(|poly| poly.substitute(0, &Poly::variable(nvars, 0).pow(2)))
                }
                1 => [f, g] = [f, g].map(|poly| poly * &shared),
                _ => {}
            }
            let found = free.within(1e15, |cx| resultant(cx, &f, &g, 0)).unwrap();
            assert_eq!(found, Some(resultant::resultant(&free, &f, &g, 0)));
            if f.degree(0) > 0 && f.squarefree() == f.primitive() {
                let found = free.within(1e15, |cx| discriminant(cx, &f, 0)).unwrap();
                assert_eq!(found, Some(resultant::discriminant(&free, &f, 0)));
            }
        }
    }
}
