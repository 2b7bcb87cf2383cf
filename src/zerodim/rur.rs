//! The rational univariate representation over Q (Rouillier 1999).

use super::separation::Method;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::groebner::{Generators, ModularBasis, retrying, staircase};
use crate::modular::lift::{Image, Lifted, Plan, in_lanes, lift};
use crate::modular::{LANES, LaneField, Primes};
use crate::poly::{Order, Poly, UPoly};
use rayon::prelude::*;
use rug::Integer;
use serde::{Deserialize, Serialize};

/// Up to this many solutions every variable is tried as the form, since a try costs little.
const FEW_SOLUTIONS: usize = 24;
const FORMS: usize = 24;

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

pub fn rur(cx: &Context, nvars: usize, equations: &[Poly]) -> Result<Rur> {
    if nvars == 1 {
        return univariate(equations);
    }
    let mut primes = Primes::new(cx, equations);
    retrying(
        || match attempt(cx, nvars, equations, &mut primes).transpose() {
            Some(outcome)
                if !cx.certify || super::proof::holds(cx, nvars, equations, &outcome)? =>
            {
                outcome.map(Some)
            }
            _ => Ok(None),
        },
    )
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

    fn empty(nvars: usize) -> Self {
        let one = UPoly::small(&[1]);
        Self {
            form: vec![0; nvars],
            ..Self::simple(one.clone(), one, vec![UPoly::zero(); nvars])
        }
    }

    /// Forgets all but the first `count` coordinates, which must determine the others.
    pub fn truncated(mut self, count: usize) -> Self {
        self.coords.truncate(count);
        self.form.clear();
        self
    }
}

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
    let (mut f, mut weights) = (UPoly::small(&[1]), UPoly::zero());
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

/// The system rewritten so that a linear form is its last variable.
struct Candidate {
    form: Vec<i64>,
    /// Where each variable went.
    places: Vec<usize>,
    generators: Generators,
}

impl Candidate {
    fn variable(nvars: usize, equations: &[Poly], variable: usize) -> Self {
        let places: Vec<usize> = (0..nvars)
            .map(|v| {
                if v == variable {
                    nvars - 1
                } else {
                    v - usize::from(v > variable)
                }
            })
            .collect();
        let moved: Vec<Poly> = equations
            .iter()
            .map(|equation| equation.rename(nvars, |v| places[v]))
            .collect();
        let form = (0..nvars).map(|v| i64::from(v == variable)).collect();
        Self {
            form,
            places,
            generators: Generators::new(nvars, &moved, &Order::Grevlex),
        }
    }

    fn form(equations: &[Poly], form: Vec<i64>) -> Self {
        let nvars = form.len();
        let definition = Poly::linear(nvars + 1, &form) - Poly::variable(nvars + 1, nvars);
        let extended: Vec<Poly> = equations
            .iter()
            .map(|equation| equation.pad(0, 1))
            .chain([definition])
            .collect();
        Self {
            form,
            places: (0..nvars).collect(),
            generators: Generators::new(nvars + 1, &extended, &Order::Grevlex),
        }
    }
}

/// `None` after an unlucky prime.
fn attempt(
    cx: &Context,
    nvars: usize,
    equations: &[Poly],
    primes: &mut Primes,
) -> Result<Option<Rur>> {
    let (check_prime, other_prime) = (primes.draw(), primes.draw());
    let field = LaneField::uniform(cx.kernel, check_prime);
    let mut rng = cx.rng("forms", equations);
    let mut candidate = match nvars {
        0 => Candidate::form(equations, Vec::new()),
        _ => Candidate::variable(nvars, equations, nvars - 1),
    };
    let (mut untried, mut forms) = (nvars.saturating_sub(1), 0);
    while forms <= FORMS {
        let basis = candidate.generators.solve(cx, check_prime)?;
        let leads = basis.shape.leads();
        let dimension =
            staircase::independent_variables(basis.shape.nvars(), &leads).map(|free| free.len());
        if dimension != Some(0) {
            if candidate.generators.solve(cx, other_prime)?.shape.leads() != leads {
                return Ok(None);
            }
            return dimension.map_or(Ok(Some(Rur::empty(nvars))), |dimension| {
                Err(Error::PositiveDimension(dimension))
            });
        }
        let solutions = staircase::degree(basis.shape.nvars(), &leads)
            .to_usize()
            .unwrap_or(usize::MAX);
        let few = solutions <= FEW_SOLUTIONS;
        if let Some((method, result)) = Method::choose(&field, &basis, nvars, few || forms > 1)? {
            let check = Image::of_lane(&field, &result, 0);
            return lift_rur(cx, primes, other_prime, &candidate, (basis, check), &method);
        }
        candidate = if few && untried > 0 {
            untried -= 1;
            Candidate::variable(nvars, equations, untried)
        } else {
            let bound = (2 + solutions as u64 / 4) << forms;
            forms += 1;
            Candidate::form(equations, (0..nvars).map(|_| rng.signed(bound)).collect())
        };
    }
    Ok(None)
}

fn lift_rur(
    cx: &Context,
    primes: &mut Primes,
    learning_prime: u64,
    candidate: &Candidate,
    (basis, check): (ModularBasis, Image),
    method: &Method,
) -> Result<Option<Rur>> {
    let (learned, trace) = candidate.generators.learn(cx, learning_prime)?;
    if learned.shape != basis.shape {
        return Ok(None);
    }
    drop((learned, basis));
    let nvars = candidate.places.len();
    let groups = method.lengths(check.values.len());
    let plan = Plan {
        stage: "RUR: primes",
        groups,
        shared_denominator: true,
        batch: LANES,
        heavy: method.dimension() > FEW_SOLUTIONS,
    };
    let work = in_lanes(cx, |field, alive| {
        let basis = candidate.generators.replay(&trace, field, alive);
        basis
            .map(|basis| method.apply(field, &basis, alive))
            .unwrap_or_default()
    });
    let Some(lifted) = lift(cx, primes, &plan, Vec::new(), work, |lifted| {
        check.confirms(lifted)
    }) else {
        return Ok(None);
    };
    let common = lifted.iter().fold(Integer::from(1), |common, group| {
        common.lcm(&group.denominator)
    });
    let integral = |group: Lifted| {
        UPoly::new(&group.numerators).scale(&Integer::from(&common / &group.denominator))
    };
    let mut polys: Vec<UPoly> = lifted.into_par_iter().map(integral).collect();
    let weights = polys.drain(1 + nvars..).next();
    let (f, den) = (polys[0].primitive(), polys[0].derivative());
    let coords = candidate
        .places
        .iter()
        .map(|&place| std::mem::replace(&mut polys[1 + place], UPoly::zero()))
        .collect();
    Ok(Some(Rur {
        form: candidate.form.clone(),
        f,
        den,
        coords,
        weights,
        degree: method.dimension(),
    }))
}
