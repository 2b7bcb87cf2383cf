//! Minimal primes over Q: splitting by factors, then reduction to dimension zero
//! (Gianni, Trager, Zacharias 1988).

use super::operations::{eliminant, intersect_all, saturate};
use super::parameters::Parametric;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::evidence::Evidence;
use crate::groebner::{Ideal, members, staircase};
use crate::modular::metered;
use crate::poly::matrix::subsets;
use crate::poly::{Order, Poly};
use crate::random::{self, Rng};
use crate::zerodim::{Rur, rur};
use rug::Rational;
use std::cmp::Reverse;

#[derive(Debug, Clone, PartialEq)]
pub struct Prime {
    /// The reduced grevlex basis.
    pub basis: Vec<Poly>,
    /// A largest set of variables that the prime does not relate.
    pub free: Vec<usize>,
}

impl Prime {
    pub fn new(nvars: usize, basis: Vec<Poly>) -> Self {
        Self {
            free: free_variables(nvars, &basis).unwrap_or_default(),
            basis,
        }
    }

    pub fn dimension(&self) -> usize {
        self.free.len()
    }

    pub fn ideal(&self, nvars: usize) -> Ideal {
        Ideal::new(nvars, self.basis.clone())
    }
}

/// Together these make up the variety. The finite sets may meet the primes, and one another.
#[derive(Default)]
pub struct Components {
    /// Of positive dimension, and none within another.
    pub primes: Vec<Prime>,
    pub finite: Vec<Rur>,
}

fn free_variables(nvars: usize, basis: &[Poly]) -> Option<Vec<usize>> {
    let leads: Vec<Vec<u32>> = basis
        .iter()
        .map(|poly| poly.exponents()[..nvars].to_vec())
        .collect();
    staircase::independent_variables(nvars, &leads)
}

fn is_product(factors: &[(Poly, usize)]) -> bool {
    factors.iter().map(|factor| factor.1).sum::<usize>() > 1
}

/// Part of the variety that is still to be split.
#[derive(Clone)]
struct Branch {
    generators: Vec<Poly>,
    /// Components on which one of these vanishes are another branch's, or unwanted.
    nonzero: Vec<Poly>,
    /// If given, so are the components that relate these variables.
    free: Option<Vec<usize>>,
    /// Whether the generators are still those of the input, or factors of them.
    given: bool,
}

struct Splitter<'a> {
    cx: &'a Context,
    nvars: usize,
    rng: Rng,
    pending: Vec<Branch>,
    found: Components,
}

/// Leaves out components on which a polynomial in `nonzero` vanishes, except among the finite sets.
pub fn components(cx: &Context, ideal: &Ideal, nonzero: &[Poly]) -> Result<Components> {
    let whole = Branch {
        generators: ideal.generators.clone(),
        nonzero: metered::distinct_factors(cx, nonzero)?,
        free: None,
        given: true,
    };
    let mut splitter = Splitter {
        cx,
        nvars: ideal.nvars,
        rng: cx.rng("slices", ideal),
        pending: vec![whole],
        found: Components::default(),
    };
    while let Some(branch) = splitter.pending.pop() {
        cx.progress("decomposition: branches left", splitter.pending.len(), 0);
        splitter.split(branch)?;
    }
    let Components { primes, finite } = splitter.found;
    Ok(Components {
        primes: minimal(cx, primes)?,
        finite,
    })
}

/// Drops the primes that contain another, and sorts by falling dimension.
pub fn minimal(cx: &Context, mut primes: Vec<Prime>) -> Result<Vec<Prime>> {
    primes.sort_by(|a, b| {
        (Reverse(a.dimension()), &a.basis).cmp(&(Reverse(b.dimension()), &b.basis))
    });
    primes.dedup();
    let mut kept: Vec<Prime> = Vec::new();
    for prime in primes {
        let larger = kept.partition_point(|other| other.dimension() > prime.dimension());
        if !lies_within(cx, &prime.basis, &kept[..larger])? {
            kept.push(prime);
        }
    }
    Ok(kept)
}

/// Whether the ideal with this basis contains one of the primes.
fn lies_within(cx: &Context, basis: &[Poly], primes: &[Prime]) -> Result<bool> {
    if primes.is_empty() {
        return Ok(false);
    }
    let all: Vec<Poly> = primes
        .iter()
        .flat_map(|prime| prime.basis.clone())
        .collect();
    let mut members = members(cx, basis, &all)?.into_iter();
    Ok(primes.iter().any(|prime| {
        members
            .by_ref()
            .take(prime.basis.len())
            .filter(|member| !member)
            .count()
            == 0
    }))
}

pub fn minimal_primes(cx: &Context, ideal: &Ideal) -> Result<Vec<Prime>> {
    let Components { mut primes, finite } = components(cx, ideal, &[])?;
    for rur in finite {
        for (factor, _) in rur.f.factor() {
            let conjugates = Rur::simple(factor, rur.den.clone(), rur.coords.clone());
            primes.push(Prime::new(ideal.nvars, conjugates.ideal(cx)?));
        }
    }
    minimal(cx, primes)
}

/// For each dimension that occurs, from the highest down, the radical ideal of its components.
pub fn equidimensional(cx: &Context, ideal: &Ideal) -> Result<Vec<Vec<Poly>>> {
    if ideal.dimension(cx)? == Some(0) {
        let rur = rur(cx, ideal.nvars, &ideal.generators)?;
        return Ok(vec![if rur.weights.is_none() {
            ideal.basis(cx, &Order::Grevlex)?
        } else {
            rur.ideal(cx)?
        }]);
    }
    let primes = minimal_primes(cx, ideal)?;
    let parts = primes.chunk_by(|a, b| a.dimension() == b.dimension());
    parts
        .map(|part| intersect_all(cx, ideal, part.iter().map(|prime| Ok(prime.basis.clone()))))
        .collect()
}

pub fn radical(cx: &Context, ideal: &Ideal) -> Result<Vec<Poly>> {
    intersect_all(cx, ideal, equidimensional(cx, ideal)?.into_iter().map(Ok))
}

impl Splitter<'_> {
    fn ideal(&self, generators: &[Poly]) -> Ideal {
        Ideal::new(self.nvars, generators.to_vec())
    }

    fn split(&mut self, mut branch: Branch) -> Result<()> {
        // A basis can hide that the input factors.
        let given = branch.given.then(|| branch.clone());
        branch.given = false;
        branch.generators = self
            .ideal(&branch.generators)
            .basis(self.cx, &Order::Grevlex)?;
        let basis = &branch.generators;
        let Some(free) = free_variables(self.nvars, basis) else {
            return Ok(());
        };
        let too_small = branch
            .free
            .as_ref()
            .is_some_and(|wanted| free.len() < wanted.len());
        if too_small
            || members(self.cx, basis, &branch.nonzero)?.contains(&true)
            || lies_within(self.cx, basis, &self.found.primes)?
        {
            return Ok(());
        }
        if free.is_empty() {
            self.found.finite.push(rur(self.cx, self.nvars, basis)?);
        } else if given.map_or(Ok(false), |given| {
            self.split_by_factors(&given, &given.generators)
        })? || self.split_by_factors(&branch, basis)?
        {
        } else if basis.iter().filter(|poly| poly.total_degree() > 1).count() <= 1 {
            // An irreducible hypersurface in a linear space.
            self.found.primes.push(Prime {
                basis: branch.generators,
                free,
            });
        } else {
            let free = branch.free.clone().unwrap_or(free);
            self.split_over(branch, free)?;
        }
        Ok(())
    }

    /// Branches on the first of `polys` that factors.
    fn split_by_factors(&mut self, branch: &Branch, polys: &[Poly]) -> Result<bool> {
        for poly in polys {
            let factors = metered::factor(self.cx, poly)?;
            if is_product(&factors) {
                self.branch_on(branch, poly, factors);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn branch_on(&mut self, branch: &Branch, product: &Poly, factors: Vec<(Poly, usize)>) {
        let factors: Vec<Poly> = factors
            .into_iter()
            .map(|(factor, _)| factor)
            .filter(|factor| !branch.nonzero.contains(factor))
            .collect();
        for (index, factor) in factors.iter().enumerate().rev() {
            let mut part = branch.clone();
            part.generators.retain(|poly| poly != product);
            part.generators.push(factor.clone());
            part.nonzero.extend_from_slice(&factors[..index]);
            self.pending.push(part);
        }
    }

    /// Treats the `free` variables as parameters, over which the ideal has dimension zero.
    fn split_over(&mut self, mut branch: Branch, free: Vec<usize>) -> Result<()> {
        let (cx, n) = (self.cx, self.nvars);
        let variables: Vec<usize> = (0..n)
            .filter(|v| !free.contains(v))
            .chain(free.iter().copied())
            .collect();
        let back = |poly: &Poly| poly.rename(n, |v| variables[v]).primitive();
        let field = Parametric {
            unknowns: n - free.len(),
            order: Order::Grevlex,
        };
        let moved = Ideal::new(
            n,
            branch.generators.iter().map(|poly| poly.select(&variables)),
        );
        let relative = field.minimal(&moved.basis(cx, &field.product_order())?);
        if self.split_by_factors(&branch, &relative.iter().map(back).collect::<Vec<Poly>>())? {
            return Ok(());
        }
        let leading = metered::distinct_factors(
            cx,
            &relative
                .iter()
                .map(|poly| field.leading_coefficient(poly))
                .collect::<Vec<Poly>>(),
        )?;
        // Saturation leaves the components that do not relate the free variables.
        for factor in leading.iter().map(back) {
            let saturated = saturate(cx, &self.ideal(&branch.generators), &factor)?;
            if saturated != branch.generators {
                let mut rest = branch.clone();
                rest.generators.push(factor.clone());
                if branch.free.is_none() && !branch.nonzero.contains(&factor) {
                    self.pending.insert(0, rest);
                }
                branch.generators = saturated;
                branch.nonzero.push(factor);
                self.pending.push(branch);
                return Ok(());
            }
        }
        branch.free = Some(free.clone());
        for (attempt, range) in random::ranges().enumerate() {
            let values: Vec<Rational> = free
                .iter()
                .map(|_| self.rng.signed(2 * range).into())
                .collect();
            let at_values = |poly: &Poly| poly.specialise_from(field.unknowns, &values);
            if leading.iter().any(|factor| at_values(factor).is_zero()) {
                continue;
            }
            let unknowns: Vec<usize> = (0..field.unknowns).collect();
            let equations: Vec<Poly> = relative
                .iter()
                .map(|poly| at_values(poly).select(&unknowns))
                .collect();
            let fibre = rur(cx, field.unknowns, &equations)?;
            // The fibre has the generic degree, so a splitting of the ideal would show in it.
            if fibre.weights.is_none() && fibre.f.factor().len() == 1 {
                self.found.primes.push(Prime::new(n, branch.generators));
                return Ok(());
            }
            // The first fibre may split by chance.
            if attempt == 0 {
                continue;
            }
            for form in splitting_forms(cx, &fibre)? {
                if self.split_by_eliminant(&branch, &free, &form.rename(n, |v| variables[v]))? {
                    return Ok(());
                }
            }
        }
        Err(Error::unlucky("slice"))
    }

    /// Factors the relation between a linear form and the free variables.
    fn split_by_eliminant(&mut self, branch: &Branch, free: &[usize], form: &Poly) -> Result<bool> {
        let n = self.nvars;
        let definition = form.pad(0, 1) - Poly::variable(n + 1, n);
        let extended = Ideal::new(
            n + 1,
            branch
                .generators
                .iter()
                .map(|poly| poly.pad(0, 1))
                .chain([definition]),
        );
        let relation = eliminant(self.cx, &extended, &[&[n], free].concat())?;
        let factors: Vec<(Poly, usize)> = relation.iter().flat_map(Poly::factor).collect();
        if !is_product(&factors) {
            return Ok(false);
        }
        let images: Vec<Poly> = (0..n)
            .map(|v| Poly::variable(n, v))
            .chain([form.clone()])
            .collect();
        // The largest factor is never expanded: its part is what the others leave.
        let mut rest = branch.clone();
        for (factor, _) in &factors[..1.max(factors.len() - 1)] {
            let (mut part, factor) = (rest.clone(), factor.compose(n, &images));
            part.generators.push(factor.clone());
            self.pending.push(part);
            rest.generators = saturate(self.cx, &self.ideal(&rest.generators), &factor)?;
        }
        self.pending.push(rest);
        Ok(true)
    }
}

/// Linear forms whose eliminants may factor, the most promising first.
///
/// Where every variable's eliminant is squarefree, the ideal is radical (Seidenberg 1974). A sparse
/// form that takes few values on some part of the fibre gives far smaller factors than the RUR's.
fn splitting_forms(cx: &Context, fibre: &Rur) -> Result<Vec<Poly>> {
    let n = fibre.coords.len();
    let variables: Vec<Poly> = (0..n).rev().map(|v| Poly::variable(n, v)).collect();
    let pairs = subsets(n, 2).flat_map(|pair| {
        let (x, y) = (&variables[pair[0]], &variables[pair[1]]);
        [x - y, x + y]
    });
    let mut sparse: Vec<(usize, Poly)> = Vec::new();
    if fibre.f.factor().len() > 1 {
        for form in variables.iter().cloned().chain(pairs) {
            let factors = fibre
                .eliminant(&cx.uncertified(Evidence::Unneeded), &form)?
                .factor();
            if let Some(least) = factors
                .iter()
                .map(|factor| factor.0.degree())
                .min()
                .filter(|_| factors.len() > 1)
            {
                sparse.push((least, form));
            }
        }
    }
    let best = sparse
        .into_iter()
        .min_by_key(|(degree, _)| *degree)
        .map(|(_, form)| form);
    let repeated = variables.into_iter().filter(|_| fibre.weights.is_some());
    Ok(best
        .into_iter()
        .chain(repeated)
        .chain([Poly::linear(n, &fibre.form)])
        .collect())
}
