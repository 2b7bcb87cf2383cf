//! Elimination, and what is built on it. Results are reduced grevlex bases.

use super::decompose::leads;
use crate::base::error::{Error, Result};
use crate::base::evidence::Evidence;
use crate::groebner::{Ideal, staircase};
use crate::modular::Primes;
use crate::poly::{Order, Poly};
use crate::runtime::context::Context;

/// Removes the first `count` variables. The result lies in the ring of the others.
pub fn eliminate(cx: &Context, ideal: &Ideal, count: usize) -> Result<Vec<Poly>> {
    if count == ideal.nvars {
        let inconsistent = ideal.dimension(cx)?.is_none();
        return Ok(inconsistent.then(|| Poly::one(0)).into_iter().collect());
    }
    let basis = ideal.basis_beyond(cx, &Order::eliminating(count, ideal.nvars), count)?;
    Ok(basis.iter().map(|poly| poly.unpad(count)).collect())
}

/// The elements of the ideal in `kept` alone, still in the ideal's ring.
pub fn eliminant(cx: &Context, ideal: &Ideal, kept: &[usize]) -> Result<Vec<Poly>> {
    let variables: Vec<usize> = (0..ideal.nvars)
        .filter(|v| !kept.contains(v))
        .chain(kept.iter().copied())
        .collect();
    let moved = ideal.like(
        ideal.nvars,
        ideal.generators.iter().map(|poly| poly.select(&variables)),
    );
    let basis = eliminate(cx, &moved, ideal.nvars - kept.len())?;
    Ok(basis
        .iter()
        .map(|poly| poly.rename(ideal.nvars, |v| kept[v]))
        .collect())
}

/// With a new last variable, which stands for the form.
pub(super) fn with_form(ideal: &Ideal, form: &Poly) -> Ideal {
    let n = ideal.nvars;
    let generators = ideal.generators.iter().map(|poly| poly.pad(0, 1));
    let definition = form.pad(0, 1) - Poly::variable(n + 1, n);
    ideal.like(n + 1, generators.chain([definition]))
}

pub fn saturate(cx: &Context, ideal: &Ideal, by: &Poly) -> Result<Vec<Poly>> {
    let n = ideal.nvars + 1;
    let inverse = Poly::variable(n, 0) * by.pad(1, 0) - Poly::one(n);
    let generators = ideal.generators.iter().map(|poly| poly.pad(1, 0));
    eliminate(cx, &ideal.like(n, generators.chain([inverse])), 1)
}

/// True only if saturation by `poly` changes nothing. The generators must be a grevlex basis.
///
/// Homogenised, the polynomial takes the most from the Hilbert function just if it is no zero divisor.
/// Modulo a prime it takes no more than over Q, so any one prime can prove that.
pub(super) fn is_saturated(cx: &Context, basis: &Ideal, poly: &Poly) -> Result<bool> {
    let mut primes = Primes::new(cx, poly);
    let prime = basis.modulus.unwrap_or_else(|| primes.draw());
    primes.conclude(Evidence::Proved);

    let forms = basis
        .generators
        .iter()
        .chain([poly])
        .map(|poly| poly.primitive().homogenised());
    let cut = Ideal {
        modulus: Some(prime),
        ..Ideal::new(basis.nvars + 1, forms)
    };
    let larger = cut.leads(cx)?;
    cx.spend(20.0 * (larger.len().pow(2) * basis.nvars) as f64)?;
    Ok(staircase::loses_one_form(
        leads(&basis.generators),
        larger,
        poly.total_degree() as u64,
    ))
}

pub fn saturate_by_ideal(cx: &Context, ideal: &Ideal, by: &[Poly]) -> Result<Vec<Poly>> {
    intersect_all(cx, ideal, by.iter().map(|poly| saturate(cx, ideal, poly)))
}

pub fn intersect(cx: &Context, ideal: &Ideal, other: &[Poly]) -> Result<Vec<Poly>> {
    let n = ideal.nvars + 1;
    let t = Poly::variable(n, 0);
    let first = ideal.generators.iter().map(|poly| poly.pad(1, 0) * &t);
    let second = other
        .iter()
        .map(|poly| poly.pad(1, 0) * (Poly::one(n) - &t));
    eliminate(cx, &ideal.like(n, first.chain(second)), 1)
}

/// The intersection of reduced bases in the ring of `ideal`.
pub(super) fn intersect_all(
    cx: &Context,
    ideal: &Ideal,
    mut bases: impl Iterator<Item = Result<Vec<Poly>>>,
) -> Result<Vec<Poly>> {
    let first = bases
        .next()
        .unwrap_or_else(|| Ok(vec![Poly::one(ideal.nvars)]))?;
    bases.try_fold(first, |common, basis| {
        intersect(cx, &ideal.like(ideal.nvars, common), &basis?)
    })
}

/// Over Q only.
pub fn quotient(cx: &Context, ideal: &Ideal, by: &[Poly]) -> Result<Vec<Poly>> {
    let by_one = |poly: &Poly| {
        let multiples = intersect(cx, ideal, std::slice::from_ref(poly))?;
        Ideal::new(
            ideal.nvars,
            multiples
                .iter()
                .map(|multiple| multiple.exact_quotient(poly)),
        )
        .basis(cx, &Order::Grevlex)
    };
    intersect_all(
        cx,
        ideal,
        by.iter().filter(|poly| !poly.is_zero()).map(by_one),
    )
}

/// Polynomials `c` with `poly = sum(c[i] * generators[i])`, checked exactly. Over Q only.
///
/// A tag for each generator, and one for the sum, turn the module of such relations into an ideal.
pub fn cofactors(cx: &Context, ideal: &Ideal, poly: &Poly) -> Result<Vec<Poly>> {
    if !ideal.contains(cx, poly)? {
        return Err(Error::invalid(
            "the polynomial is not a member of the ideal",
        ));
    }

    let n = ideal.nvars;
    let tags = ideal.generators.len();
    let total = 1 + n + tags;
    let tag = |k: usize| Poly::variable(total, if k == 0 { 0 } else { n + k });
    let tagged = |poly: &Poly| poly.pad(1, tags) * tag(0);
    let relations = ideal
        .generators
        .iter()
        .enumerate()
        .map(|(k, generator)| tagged(generator) - tag(k + 1));
    let products = (0..=tags)
        .flat_map(|i| (0..=i).map(move |j| (i, j)))
        .map(|(i, j)| tag(i) * tag(j));
    let module = Ideal::new(total, relations.chain(products));

    let form = module
        .normal_forms(
            &cx.uncertified(Evidence::Proved),
            &Order::eliminating(1, total),
            &[tagged(poly)],
        )?
        .remove(0);
    let unknowns: Vec<usize> = (1..=n).collect();
    let cofactors: Vec<Poly> = (1..=tags)
        .map(|k| form.coefficient(n + k, 1).select(&unknowns))
        .collect();

    let sum = Poly::sum(
        n,
        cofactors
            .iter()
            .zip(&ideal.generators)
            .map(|(c, generator)| c * generator),
    );
    if sum == *poly {
        Ok(cofactors)
    } else {
        Err(Error::unlucky("prime"))
    }
}
