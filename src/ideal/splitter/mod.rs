//! Splitting by factors, then reduction to dimension zero (Gianni, Trager, Zacharias 1988).

mod fibre;

use super::decompose::{
    Components, Prime, free_variables, leads, lies_within, members_modulo, minimal_modulo,
};
use super::operations::{is_saturated, saturate};
use super::parameters::Parametric;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::groebner::Ideal;
use crate::modular::metered;
use crate::poly::{Order, Poly};
use crate::runtime::context::Context;
use crate::strategy::thresholds::ideal::{MANY_TERMS, PROBE_WORK};
use crate::zerodim::{rur, with_inverses};
use rayon::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Primes,
    /// What is found need only be radical, with components of one dimension.
    Radical,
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

/// When its budget runs out it can be run again, and loses only its last step.
pub struct Splitter {
    /// It has no generators, and stands for the ring.
    ring: Ideal,
    goal: Goal,
    /// Smaller components are unwanted, or are known not to exist.
    least_dimension: usize,
    pending: Vec<Branch>,
    found: Components,
}

/// The work on one branch.
struct Step<'a> {
    cx: &'a Context,
    splitter: &'a Splitter,
    nvars: usize,
    modulus: Option<u64>,
    rng: Rng,
    /// The branches to take next, and those to take last.
    pending: Vec<Branch>,
    postponed: Vec<Branch>,
    found: Components,
}

impl Splitter {
    pub fn new(
        cx: &Context,
        ideal: &Ideal,
        nonzero: &[Poly],
        goal: Goal,
        least_dimension: usize,
    ) -> Result<Self> {
        let generators = ideal.generators.iter().map(|poly| ideal.integral(poly));
        let whole = Branch {
            generators: generators.collect::<Result<_>>()?,
            nonzero: metered::distinct_factors(cx, nonzero)?,
            free: None,
            given: true,
        };
        let by_krull = ideal.nvars.saturating_sub(ideal.generators.len());
        Ok(Self {
            ring: ideal.like(ideal.nvars, []),
            goal,
            least_dimension: least_dimension.max(by_krull),
            pending: vec![whole],
            found: Components::default(),
        })
    }

    pub fn run(&mut self, cx: &Context) -> Result<Components> {
        while let Some(branch) = self.pending.last() {
            cx.progress("decomposition: branches left", self.pending.len(), 0);
            let mut step = Step {
                cx,
                splitter: self,
                nvars: self.ring.nvars,
                modulus: self.ring.modulus,
                rng: cx.rng("slices", &branch.generators),
                pending: Vec::new(),
                postponed: Vec::new(),
                found: Components::default(),
            };
            step.split(branch.clone())?;
            cx.spend(0.0)?;

            let Step {
                pending,
                postponed,
                found,
                ..
            } = step;
            self.pending.pop();
            self.pending.extend(pending);
            self.pending.splice(..0, postponed);
            self.found.primes.extend(found.primes);
            self.found.finite.extend(found.finite);
        }
        Ok(Components {
            primes: minimal_modulo(cx, self.ring.modulus, self.found.primes.clone())?,
            finite: self.found.finite.clone(),
        })
    }
}

impl Step<'_> {
    fn ideal(&self, generators: &[Poly]) -> Ideal {
        self.splitter.ring.like(self.nvars, generators.to_vec())
    }

    fn factor(&self, poly: &Poly) -> Result<Vec<(Poly, usize)>> {
        match self.modulus {
            Some(prime) => Ok(poly.factor_modulo(prime)),
            None => metered::factor(self.cx, poly),
        }
    }

    /// Each wanted component of the branch ends up among those found, or as a component of a new
    /// branch. A new branch has a larger ideal, or one that is saturated further, so by the ascending
    /// chain condition the splitting ends. What lies within a prime already found is dropped.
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

        let wanted = branch.free.as_ref().map_or(0, Vec::len);
        if free.len() < wanted.max(self.splitter.least_dimension)
            || members_modulo(self.cx, self.modulus, basis, &branch.nonzero)?.contains(&true)
            || lies_within(self.cx, self.modulus, basis, &self.splitter.found.primes)?
        {
            return Ok(());
        }
        if free.is_empty() && self.modulus.is_none() {
            self.found.finite.push(rur(self.cx, self.nvars, basis)?);
            return Ok(());
        }

        if let Some(given) = given
            && self.split_by_factors(&given, &given.generators)?
        {
            return Ok(());
        }
        if self.split_by_factors(&branch, basis)? {
            return Ok(());
        }

        if basis.iter().filter(|poly| poly.total_degree() > 1).count() <= 1 {
            // An irreducible hypersurface in a linear space.
            self.found.primes.push(Prime {
                basis: branch.generators,
                free,
            });
        } else if !self.split_off_points(&branch)? {
            let free = branch.free.clone().unwrap_or(free);
            self.split_over(branch, free)?;
        }
        Ok(())
    }

    /// Where all that is infinite lies in a coordinate hyperplane, the rest needs no block order.
    fn split_off_points(&mut self, branch: &Branch) -> Result<bool> {
        let n = self.nvars;
        let basis = &branch.generators;
        let terms: usize = basis.iter().map(Poly::term_count).sum();
        if terms < MANY_TERMS || branch.free.is_some() || self.modulus.is_some() {
            return Ok(false);
        }
        for variable in 0..n {
            let x = Poly::variable(n, variable);
            let off = with_inverses(n, basis, std::slice::from_ref(&x));
            let is_finite =
                |cx: &Context| Ok(Ideal::new(n + 1, off.clone()).dimension(cx)? == Some(0));
            if self.cx.within(PROBE_WORK * terms as f64, is_finite)? == Some(true) {
                self.found
                    .finite
                    .push(rur(self.cx, n + 1, &off)?.truncated(n));
                let mut rest = branch.clone();
                rest.generators.push(x);
                self.pending.push(rest);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Branches on the first of `polys` that factors.
    fn split_by_factors(&mut self, branch: &Branch, polys: &[Poly]) -> Result<bool> {
        for poly in polys {
            let factors = self.factor(poly)?;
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
        let cx = self.cx;
        let n = self.nvars;
        let variables: Vec<usize> = (0..n)
            .filter(|v| !free.contains(v))
            .chain(free.iter().copied())
            .collect();
        let back = |poly: &Poly| poly.rename(n, |v| variables[v]).primitive();
        let field = Parametric {
            unknowns: n - free.len(),
            order: Order::Grevlex,
        };
        let moved: Vec<Poly> =
            (branch.generators.iter().map(|poly| poly.select(&variables))).collect();

        let unknowns = &variables[..field.unknowns];
        let grevlex = leads(&branch.generators);
        // Where no lead has a free variable, the quotient is a free module over those.
        if grevlex
            .iter()
            .all(|lead| free.iter().all(|&v| lead[v] == 0))
        {
            let lead = |lead: &Vec<u32>| unknowns.iter().map(|&v| lead[v]).collect();
            let leads: Vec<Vec<u32>> = grevlex.iter().map(lead).collect();
            branch.free = Some(free);
            return self.split_fibre(branch, &variables, (&moved, &leads), &[]);
        }

        let relative = field.minimal(&self.ideal(&moved).basis(cx, &field.product_order())?);
        if self.split_by_factors(&branch, &relative.iter().map(back).collect::<Vec<Poly>>())? {
            return Ok(());
        }

        let mut leading: Vec<Poly> = Vec::new();
        for poly in &relative {
            let factors = self.factor(&field.leading_coefficient(poly))?;
            leading.extend(factors.into_iter().map(|(factor, _)| factor));
        }
        leading.sort();
        leading.dedup();

        // Saturation leaves the components that do not relate the free variables.
        let factors: Vec<Poly> = leading.iter().map(back).collect();
        if let Some((factor, saturated)) = self.first_saturation(&branch.generators, &factors)? {
            let mut rest = branch.clone();
            rest.generators.push(factor.clone());
            if branch.free.is_none() && !branch.nonzero.contains(&factor) {
                self.postponed.push(rest);
            }
            branch.generators = saturated;
            branch.nonzero.push(factor);
            self.pending.push(branch);
            return Ok(());
        }

        let leads: Vec<Vec<u32>> = relative.iter().map(|poly| field.lead(poly)).collect();
        branch.free = Some(free);
        self.split_fibre(branch, &variables, (&relative, &leads), &leading)
    }

    /// The first factor by which saturation changes the basis, and what it makes of it.
    fn first_saturation(
        &self,
        basis: &[Poly],
        factors: &[Poly],
    ) -> Result<Option<(Poly, Vec<Poly>)>> {
        let cx = self.cx;
        let ideal = self.ideal(basis);
        let is_long = basis.iter().map(Poly::term_count).sum::<usize>() >= MANY_TERMS;
        let is_harmless = |factor: &Poly| Ok(is_long && is_saturated(cx, &ideal, factor)?);
        // Two at a time, whatever the threads, since the work is charged.
        for pair in factors.chunks(2) {
            let harmless: Vec<bool> = pair.par_iter().map(is_harmless).collect::<Result<_>>()?;
            for (factor, _) in pair.iter().zip(harmless).filter(|(_, harmless)| !harmless) {
                let saturated = saturate(cx, &ideal, factor)?;
                if saturated != basis {
                    return Ok(Some((factor.clone(), saturated)));
                }
            }
        }
        Ok(None)
    }
}
