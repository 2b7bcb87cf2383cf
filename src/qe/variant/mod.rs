//! Hong and Safey El Din: variant real quantifier elimination.

mod counterexamples;

use super::walls::{Set, Settled, Topology, settle};
use crate::base::error::{Error, Result};
use crate::base::random;
use crate::cad::{OpenCad, Verdict};
use crate::decide;
use crate::formula::{Formula, Quantifier};
use crate::groebner::Ideal;
use crate::ideal::hypersurface::{FibreValues, Locus, Projection};
use crate::poly::matrix::{jacobian, minors};
use crate::poly::{Condition, Poly, Relation, System, distinct_factors};
use crate::runtime::context::Context;
use crate::strategy::{Route, race};
use crate::zerodim::{self, Point, rur_if_finite};
use counterexamples::CounterexampleSearch;
use counterexamples::Variety;
use rug::Rational;
use std::sync::Arc;

/// `forall(bound, equations = 0 => f <= 0)`.
pub struct Problem {
    bound: Vec<usize>,
    equations: Vec<Poly>,
    f: Poly,
}

impl Problem {
    pub fn of(formula: &Formula) -> Result<Self> {
        let wrong_shape = || {
            Error::invalid(
                "`vqe` takes forall(X, G = 0 => f <= 0), with `and` between the equations, and neither `<` nor a quotient in the claim; `qe` takes any formula",
            )
        };
        let (bound, body) = formula.leading(Quantifier::Forall);
        let mut equations = Vec::new();
        let mut claims = Vec::new();
        for part in body.clone().operands(false) {
            match part {
                Formula::Sign(Condition {
                    poly,
                    relation: Relation::NE,
                }) => equations.push(poly),
                Formula::Sign(Condition {
                    poly,
                    relation: Relation::LE,
                }) => claims.push(poly),
                Formula::Sign(Condition {
                    poly,
                    relation: Relation::GE,
                }) => claims.push(-&poly),
                _ => return Err(wrong_shape()),
            }
        }

        // A claim that is false for all values has been folded away.
        let never = equations.first().map(|poly| Poly::one(poly.nvars()));
        let f = claims
            .pop()
            .or(never)
            .filter(|_| claims.is_empty() && !bound.is_empty())
            .ok_or_else(wrong_shape)?;
        if equations
            .iter()
            .flat_map(Poly::variables)
            .any(|variable| !bound.contains(&variable))
        {
            return Err(Error::invalid(
                "in `vqe` the equations may hold only the quantified variables; `qe` has no such condition",
            ));
        }
        Ok(Self {
            bound,
            equations,
            f,
        })
    }
}

/// Algorithm VQE, and then the walls that it leaves. The result is in the formula's ring.
pub fn vqe(cx: &Context, nvars: usize, formula: &Formula) -> Result<Settled> {
    if !formula.has_quantifier() {
        return Ok(formula.clone().into());
    }
    let problem = Problem::of(formula)?;
    let free = formula.free_variables();
    let equations: Vec<Poly> = problem
        .equations
        .iter()
        .map(|poly| poly.select(&problem.bound))
        .collect();
    let start = check_hypotheses(cx, problem.bound.len(), &equations)?;

    let set = Nonpositive {
        variety: &Variety::new(&cx.quiet(), problem.bound.len(), equations, start)?,
        f: problem.f.select(&[&problem.bound[..], &free].concat()),
    };
    Ok(set.region(cx)?.map(|part| part.rename(nvars, &|v| free[v])))
}

/// For any sentence; free variables are existential. One of the shape that `vqe` takes is often settled far sooner by that.
pub fn is_true(cx: &Context, nvars: usize, sentence: &Formula) -> Result<bool> {
    let mut routes =
        vec![Route::Sentence.runs(|cx| decide::is_satisfiable(cx, nvars, sentence).map(Some))];
    if sentence.free_variables().is_empty()
        && Problem::of(sentence).is_ok_and(|problem| !problem.equations.is_empty())
    {
        routes.push(Route::Variant.runs(|cx| {
            Ok(Some(
                vqe(cx, nvars, sentence)?.formula == Formula::Constant(true),
            ))
        }));
    }
    race(cx, routes)
}

/// The parameters for which `f` is nowhere positive on the variety. They follow its variables in the ring of `f`.
struct Nonpositive<'a> {
    variety: &'a Variety,
    f: Poly,
}

impl Nonpositive<'_> {
    /// In the ring of the parameters.
    fn region(&self, cx: &Context) -> Result<Settled> {
        let n = self.variety.nvars;
        let mut present = self.f.variables();
        present.retain(|&v| v >= n);
        if present.len() < self.parameters() {
            let f = self
                .f
                .select(&[Vec::from_iter(0..n), present.clone()].concat());
            let found = Self { f, ..*self }.region(cx)?;
            return Ok(found.map(|part| part.rename(self.parameters(), &|v| present[v] - n)));
        }
        if (0..n).all(|v| self.f.degree(v) == 0) {
            let claim = Formula::sign(&self.f, Relation::LE).rename(self.parameters(), &|v| v - n);
            return Ok(Formula::any([Formula::Constant(self.variety.is_empty()), claim]).into());
        }

        // Steps 1 and 2.
        let total = self.f.nvars();
        let equations: Vec<Poly> = self
            .variety
            .equations
            .iter()
            .map(|poly| poly.pad(0, self.parameters()))
            .collect();
        let with_f = [&equations[..], std::slice::from_ref(&self.f)].concat();
        let critical = [
            equations,
            minors(total, &jacobian(&with_f, 0..n), with_f.len())?,
        ]
        .concat();
        let search = CounterexampleSearch::new(&cx.quiet(), self.variety, &self.f, &critical);
        if self.parameters() == 0 {
            return Ok(Formula::Constant(search.holds(&[])?).into());
        }

        let even: Vec<bool> = (n..total).map(|v| search.is_even_in(v)).collect();
        let values = FibreValues {
            unknowns: n,
            equations: critical,
            value: self.f.clone(),
            even: even.clone(),
        };
        let boundary = boundary(cx, values)?;

        // Steps 8 and 9.
        let cad = OpenCad::new(
            cx,
            self.parameters(),
            &boundary,
            &self.necessary_conditions(&boundary),
        )?;
        let canonical = |sample: &[Rational]| {
            let folded =
                |(x, &even): (&Rational, &bool)| if even { x.clone().abs() } else { x.clone() };
            sample.iter().zip(&even).map(folded).collect()
        };
        let truths = cad.label(cx, canonical, |sample| {
            search.holds(sample).map(Verdict::Generic)
        })?;
        let generic =
            decide::shorten_open(cx, self.parameters(), &cad.describe(|cell| truths[cell]))?;
        settle(cx, self, &generic, &boundary, &[])
    }

    /// The polynomial `f` at the simple points of the variety, where it is not constant.
    fn simple_claims(&self) -> Vec<Poly> {
        let parameters = Vec::from_iter(self.variety.nvars..self.f.nvars());
        let claim_at = |point: Vec<Rational>| {
            let values = point.iter().enumerate();
            let there = values.fold(self.f.clone(), |f, (v, value)| f.specialise(v, value));
            there.select(&parameters)
        };
        let mut claims: Vec<Poly> = self
            .variety
            .simple_points()
            .into_iter()
            .map(claim_at)
            .collect();
        claims.sort();
        claims.dedup();
        claims.retain(|claim| !claim.is_constant());
        claims
    }

    /// The simple claims that have only factors of the `boundary`, as those at the fixed points of a
    /// symmetry do. No cell is lifted on which one of them fails.
    fn necessary_conditions(&self, boundary: &[Poly]) -> Vec<Condition> {
        let is_on_boundary = |claim: &&Poly| {
            distinct_factors([*claim])
                .iter()
                .all(|factor| boundary.contains(factor))
        };
        let claims = self.simple_claims();
        claims
            .iter()
            .filter(is_on_boundary)
            .map(|claim| Condition::new(claim, Relation::LT))
            .collect()
    }
}

impl Set for Nonpositive<'_> {
    const TOPOLOGY: Topology = Topology::Closed;

    fn parameters(&self) -> usize {
        self.f.nvars() - self.variety.nvars
    }

    fn on_graph(&self, cx: &Context, variable: usize, image: &Poly) -> Result<Settled> {
        let n = self.variety.nvars;
        let f = self.f.substitute(n + variable, &image.pad(n, 0));
        Self { f, ..*self }.region(cx)
    }

    fn outline(&self) -> Option<Formula> {
        let claims = self.simple_claims();
        let holds = |claim: &Poly| Formula::sign(claim, Relation::LE);
        (!claims.is_empty()).then(|| Formula::all(claims.iter().map(holds)))
    }

    fn question(&self) -> (Formula, usize) {
        let n = self.variety.nvars;
        let total = self.f.nvars();
        let off = self
            .variety
            .equations
            .iter()
            .map(|poly| Formula::sign(&poly.pad(0, total - n), Relation::NE));
        let body = Formula::any(off.chain([Formula::sign(&self.f, Relation::LE)]));
        let whole = Formula::block(Quantifier::Forall, &Vec::from_iter(0..n), body);
        (whole.rename(total, &|v| (v + total - n) % total), total)
    }
}

/// Steps 3 to 7: polynomials that vanish wherever the truth changes.
///
/// Let `P(T, a)` be the primitive polynomial whose roots, for almost all `a`, are the critical
/// values of `f` other than zero. The maximum `M(a)` of `f` is continuous, so `M * P(M, a) = 0`
/// for every `a`. Hence `M` keeps its sign, zero included, on any connected set off `P(0, a) = 0`.
/// Nothing of lower dimension is left out, so every sample off these polynomials is generic.
fn boundary(cx: &Context, critical: FibreValues) -> Result<Vec<Poly>> {
    if let Some(boundary) = critical.vanishing(cx)? {
        return Ok(boundary);
    }

    // Infinitely many critical points still have finitely many values, by Sard's theorem.
    let unknowns = critical.unknowns;
    let total = critical.value.nvars() + 1;
    let with_level = |poly: &Poly| poly.rename(total, |v| v + usize::from(v >= unknowns));
    let mut graph: Vec<Poly> = critical.equations.iter().map(with_level).collect();
    graph.push(with_level(&critical.value) - Poly::variable(total, unknowns));
    let factors = Projection::new(total, unknowns, graph, Locus::Image)
        .hypersurfaces(cx)?
        .ok_or_else(|| Error::unlucky("line"))?;
    Ok(factors
        .iter()
        .filter(|factor| factor.degree(0) > 0)
        .map(|factor| factor.coefficient(0, 0).unpad(1))
        .filter(|at_zero| !at_zero.is_zero())
        .collect())
}

/// H1 and H2. Returns a point on each component of the real variety.
fn check_hypotheses(cx: &Context, n: usize, equations: &[Poly]) -> Result<Vec<Point>> {
    let singular = [
        equations,
        &minors(n, &jacobian(equations, 0..n), equations.len())?,
    ]
    .concat();
    if Ideal::new(n, singular).dimension(cx)?.is_some() {
        let dimension = Ideal::new(n, equations.to_vec()).dimension(cx)?;
        let fault = if dimension == n.checked_sub(equations.len()) {
            "is not smooth: it has singular points or repeated components"
        } else {
            "is not smooth and equidimensional, with one equation for each codimension"
        };
        return Err(Error::invalid(format!(
            "hypothesis H1 of `vqe` fails: the complex variety of the equations {fault}; `qe` needs no hypothesis"
        )));
    }

    // Beyond its last critical value the distance to a centre takes every value on the variety, or none.
    let mut rng = cx.rng("compactness", equations);
    for range in random::ranges() {
        let offsets: Vec<Poly> = (0..n)
            .map(|v| Poly::variable(n, v) - Poly::constant(n, rng.signed(range)))
            .collect();
        let distance = Poly::sum(n, offsets.iter().map(|offset| offset.pow(2)));
        let rows = [jacobian(equations, 0..n), vec![offsets]].concat();
        let critical = [equations, &minors(n, &rows, rows.len())?].concat();
        let Some(rur) = rur_if_finite(cx, n, &critical)? else {
            continue;
        };

        let points = zerodim::real_points(&Arc::new(rur));
        let above = |point: &Point| {
            distance
                .enclose(&point.clone().balls(32), 48)
                .bounds(32)
                .map(|(_, hi)| hi.ceil())
        };
        let radius = points.iter().filter_map(above).max().unwrap_or_default() + 1;
        let far = System::of_equations(
            n,
            [equations, &[distance - Poly::constant(n, radius)]].concat(),
        );
        if decide::any_point(cx, &far)?.is_none() {
            return Ok(points);
        }
        return Err(Error::invalid(
            "hypothesis H2 of `vqe` fails: the real variety of the equations is not compact; `qe` needs no hypothesis",
        ));
    }
    Err(Error::unlucky("centre"))
}
