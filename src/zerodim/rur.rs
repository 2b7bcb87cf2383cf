//! The rational univariate representation over Q (Rouillier 1999).

use super::forms::Form;
use super::setup::attempt;
use crate::base::error::{Error, Result};
use crate::base::evidence::Evidence;
use crate::groebner::retrying;
use crate::modular::Primes;
use crate::poly::{Poly, UPoly};
use crate::runtime::context::Context;
use serde::{Deserialize, Serialize};

/// At each root of `f`, the quotients of `coords` by `den` are a solution.
#[derive(Debug, Clone, Hash, Serialize, Deserialize)]
pub struct Rur {
    /// The coefficients of the linear form whose value at a solution is the root.
    pub form: Vec<i64>,
    /// Squarefree, and coprime to `den`.
    pub f: UPoly,
    pub den: UPoly,
    pub coords: Vec<UPoly>,
    /// Its quotient by `den` is the multiplicity. Without it, every solution is simple.
    pub weights: Option<UPoly>,
    /// The number of solutions, with multiplicity.
    pub degree: usize,
}

/// The complex solutions of the equations, or `Error::PositiveDimension`. A further prime confirms
/// either outcome, and under `certify` it is proved over Q.
pub fn rur(cx: &Context, nvars: usize, equations: &[Poly]) -> Result<Rur> {
    if nvars == 1 {
        return univariate(equations);
    }
    cx.remembered(&("rur", nvars, equations), |cx| {
        by_primes(cx, nvars, equations)
    })
}

fn by_primes(cx: &Context, nvars: usize, equations: &[Poly]) -> Result<Rur> {
    let mut primes = Primes::new(cx, equations);
    let found = retrying(
        || match attempt(cx, nvars, equations, &mut primes).transpose() {
            Some(outcome)
                if !cx.certify || super::proof::holds(cx, nvars, equations, &outcome)? =>
            {
                outcome.map(Some)
            }
            _ => Ok(None),
        },
    );
    primes.conclude(Evidence::Proved);
    found
}

/// As `rur`, with `None` where the solutions are infinitely many.
pub fn rur_if_finite(cx: &Context, nvars: usize, equations: &[Poly]) -> Result<Option<Rur>> {
    match rur(cx, nvars, equations) {
        Err(Error::PositiveDimension(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl Rur {
    /// Simple solutions, with no known form. `f` must be squarefree and coprime to `den`.
    pub fn simple(f: UPoly, den: UPoly, coords: Vec<UPoly>) -> Self {
        Self {
            form: Vec::new(),
            degree: f.degree(),
            f,
            den,
            coords,
            weights: None,
        }
    }

    /// Checks a representation that comes from outside.
    pub fn from_parts(cx: &Context, f: UPoly, den: UPoly, coords: Vec<UPoly>) -> Result<Self> {
        if f.is_zero() || f.gcd(&f.derivative()).degree() > 0 || f.gcd(&den).degree() > 0 {
            return Err(Error::invalid(
                "in a RUR, f must be squarefree and have no root in common with den",
            ));
        }
        let rur = Self::simple(f, den, coords);
        if !rur.is_injective(cx) {
            return Err(Error::invalid(
                "this is not a RUR: two roots of f give the same point",
            ));
        }
        Ok(rur)
    }

    pub(super) fn empty(nvars: usize) -> Self {
        let one = UPoly::small(&[1]);
        Self {
            form: vec![0; nvars],
            ..Self::simple(one.clone(), one, vec![UPoly::zero(); nvars])
        }
    }

    pub(super) fn origin(nvars: usize, multiplicity: usize) -> Self {
        Self {
            form: Form::Variable(nvars - 1).coefficients(nvars),
            f: UPoly::small(&[0, 1]),
            weights: Some(UPoly::small(&[multiplicity as i64])),
            degree: multiplicity,
            ..Self::empty(nvars)
        }
    }

    /// The solutions at the roots of a divisor of `f`, without their multiplicities.
    pub fn restricted(&self, divisor: UPoly) -> Self {
        Self::simple(divisor, self.den.clone(), self.coords.clone())
    }

    /// The classes of conjugate solutions: one for each irreducible factor of `f`.
    pub fn conjugates(&self) -> impl Iterator<Item = Self> {
        let factors = self.f.factor().into_iter();
        factors.map(|(factor, _)| self.restricted(factor))
    }

    /// Forgets all but the first `count` coordinates, which must determine the others.
    pub fn truncated(mut self, count: usize) -> Self {
        self.coords.truncate(count);
        self.form.clear();
        self
    }
}

/// The RUR in one variable, from the squarefree factors of the gcd of the equations.
fn univariate(equations: &[Poly]) -> Result<Rur> {
    let mut common = UPoly::zero();
    for equation in equations {
        common = common.gcd(&equation.to_univariate(0)?);
    }
    if common.is_zero() {
        return Err(Error::PositiveDimension(1));
    }
    if common.degree() == 0 {
        return Ok(Rur::empty(1));
    }

    let mut f = UPoly::small(&[1]);
    let mut weights = UPoly::zero();
    for (factor, multiplicity) in common.squarefree_factors() {
        weights = &(&weights * &factor) + &(&f * &factor.derivative()).scale(&multiplicity.into());
        f = &f * &factor;
    }

    let den = f.derivative();
    let x = &(&UPoly::small(&[0, 1]) * &den) - &f.scale(&f.degree().into());
    let weights = (weights != den).then_some(weights);
    Ok(Rur {
        form: vec![1],
        f,
        den,
        coords: vec![x],
        weights,
        degree: common.degree(),
    })
}
