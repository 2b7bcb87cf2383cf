//! Hong and Safey El Din: variant real quantifier elimination.

use crate::cad::{Formula, OpenCad, Quantifier, Verdict};
use crate::context::Context;
use crate::decide;
use crate::error::{Error, Result};
use crate::groebner::{Ideal, staircase};
use crate::ideal::hypersurface::{FibreValues, Locus, Projection};
use crate::poly::matrix::{jacobian, minors};
use crate::poly::{Ball, Condition, Poly, Relation, System};
use crate::random::{self, Rng};
use crate::zerodim::{self, Family, Point, rur, with_inverses};
use rug::Rational;
use std::sync::{Arc, RwLock};

/// How many slices of the variety supply the first candidates for counterexamples.
const SLICES: usize = 200;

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
                "`vqe` takes forall(X, G = 0 => f <= 0), with `and` between the equations; `qe` takes any formula",
            )
        };
        let (bound, body) = formula.leading(Quantifier::Forall);
        let (mut equations, mut claims) = (Vec::new(), Vec::new());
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

/// Algorithm VQE.
pub fn vqe(cx: &Context, nvars: usize, formula: &Formula) -> Result<Formula> {
    if !formula.has_quantifier() {
        return Ok(formula.clone());
    }
    let problem = Problem::of(formula)?;
    let free = formula.free_variables();
    let (n, variables) = (problem.bound.len(), [&problem.bound[..], &free].concat());
    let own: Vec<Poly> = problem
        .equations
        .iter()
        .map(|poly| poly.select(&problem.bound))
        .collect();
    let (total, f) = (variables.len(), problem.f.select(&variables));
    let start = check_hypotheses(cx, n, &own)?;
    // Steps 1 and 2.
    let equations: Vec<Poly> = own.iter().map(|poly| poly.pad(0, free.len())).collect();
    let with_f = [&equations[..], std::slice::from_ref(&f)].concat();
    let critical = [
        equations,
        minors(total, &jacobian(&with_f, 0..n), with_f.len())?,
    ]
    .concat();
    let judge = Judge::new(&cx.quiet(), own, &f, &critical, start)?;
    if free.is_empty() {
        return Ok(Formula::Constant(judge.holds(&[])?));
    }
    let even: Vec<bool> = (n..total).map(|v| judge.is_even_in(v)).collect();
    let boundary = boundary(
        cx,
        FibreValues {
            unknowns: n,
            equations: critical,
            value: f.clone(),
            even: even.clone(),
        },
    )?;
    // Steps 8 and 9.
    let cad = OpenCad::new(cx, free.len(), &boundary, &[])?;
    let canonical = |sample: &[Rational]| {
        sample
            .iter()
            .zip(&even)
            .map(|(x, &even)| if even { x.clone().abs() } else { x.clone() })
            .collect()
    };
    let truths = cad.label(cx, canonical, |sample| {
        judge.holds(sample).map(Verdict::Generic)
    })?;
    Ok(cad
        .describe(|cell| truths[cell])
        .rename(nvars, &|v| free[v]))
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
    let (unknowns, total) = (critical.unknowns, critical.value.nvars() + 1);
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
        let points = match rur(cx, n, &[equations, &minors(n, &rows, rows.len())?].concat()) {
            Err(Error::PositiveDimension(_)) => continue,
            found => zerodim::real_points(&Arc::new(found?)),
        };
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

/// Decides the formula at rational values of the free variables.
struct Judge<'a> {
    cx: Context,
    equations: Vec<Poly>,
    f: &'a Poly,
    unknowns: usize,
    /// The critical points of `f` at which it is not zero, with its inverse as the first unknown.
    critical: Family,
    /// Enclosures of exact points of the variety, with their midpoints.
    suspects: RwLock<Vec<(Vec<Ball>, Vec<f64>)>>,
}

impl<'a> Judge<'a> {
    fn new(
        cx: &Context,
        equations: Vec<Poly>,
        f: &'a Poly,
        critical: &[Poly],
        start: Vec<Point>,
    ) -> Result<Self> {
        let total = f.nvars();
        let unknowns = equations.first().map_or(0, Poly::nvars);
        let rotate = |poly: &Poly| poly.rename(total + 1, |v| (v + 1) % (total + 1));
        let nonzero: Vec<Poly> = with_inverses(total, critical, std::slice::from_ref(f))
            .iter()
            .map(rotate)
            .collect();
        let judge = Self {
            cx: cx.clone(),
            equations,
            f,
            unknowns,
            critical: Family::new(cx, total + 1, unknowns + 1, &nonzero),
            suspects: RwLock::default(),
        };
        judge.suspect(start);
        judge.explore(&mut cx.rng("suspects", f))?;
        Ok(judge)
    }

    fn suspect(&self, points: impl IntoIterator<Item = Point>) {
        let enclose = |mut point: Point| {
            let balls = point.balls(96).split_off(point.nvars() - self.unknowns);
            let midpoints = balls.iter().map(Ball::to_f64).collect();
            (balls, midpoints)
        };
        let found: Vec<(Vec<Ball>, Vec<f64>)> = points.into_iter().map(enclose).collect();
        self.suspects
            .write()
            .expect("no holder panics")
            .extend(found);
    }

    /// Cuts the variety at rational values between, and a little beyond, those of known points.
    fn explore(&self, rng: &mut Rng) -> Result<()> {
        let (n, cx) = (self.unknowns, &self.cx);
        let leads = Ideal::new(n, self.equations.clone()).leads(cx)?;
        let free = staircase::independent_variables(n, &leads).unwrap_or_default();
        for _ in 0..SLICES {
            let known: Vec<Vec<f64>> = self
                .suspects
                .read()
                .expect("no holder panics")
                .iter()
                .map(|suspect| suspect.1.clone())
                .collect();
            let cut = |&v: &usize| {
                let (lo, hi) = known
                    .iter()
                    .map(|point| point[v])
                    .fold((f64::MAX, f64::MIN), |(lo, hi), x| (lo.min(x), hi.max(x)));
                let value = Rational::from_f32(
                    (lo + (hi - lo) * (rng.below(1201) as f64 - 100.0) / 1000.0) as f32,
                )?;
                Some(Poly::variable(n, v) - Poly::constant(n, value))
            };
            let Some(cuts) = free
                .iter()
                .map(cut)
                .collect::<Option<Vec<Poly>>>()
                .filter(|cuts| !cuts.is_empty())
            else {
                break;
            };
            match rur(cx, n, &[&self.equations[..], &cuts].concat()) {
                Err(Error::PositiveDimension(_)) => {}
                slice => self.suspect(zerodim::real_points(&Arc::new(slice?))),
            }
        }
        Ok(())
    }

    /// Whether some change of signs of the bound variables keeps the variety and undoes that of `variable` in `f`.
    fn is_even_in(&self, variable: usize) -> bool {
        let flip = |poly: &Poly, v: usize| poly.substitute(v, &-&Poly::variable(poly.nvars(), v));
        (0..1_usize << self.unknowns.min(8)).any(|signs| {
            let flipped = |poly: &Poly| {
                (0..self.unknowns.min(8))
                    .filter(|v| signs >> v & 1 == 1)
                    .fold(poly.clone(), |poly, v| flip(&poly, v))
            };
            self.equations
                .iter()
                .all(|equation| flipped(equation).primitive() == equation.primitive())
                && flip(&flipped(self.f), variable) == *self.f
        })
    }

    fn holds(&self, sample: &[Rational]) -> Result<bool> {
        let n = self.unknowns;
        let f = self
            .f
            .specialise_from(n, sample)
            .select(&(0..n).collect::<Vec<usize>>());
        if self.is_refuted(&f) {
            return Ok(false);
        }
        // On a compact smooth set, a positive maximum is a critical point.
        let counterexamples = match self.critical.rur_at(&self.cx, sample) {
            Ok(rur) => Point::satisfying(
                &self.cx,
                zerodim::real_points(&Arc::new(rur)),
                &[Condition::new(&Poly::variable(n + 1, 0), Relation::GT)],
            )?,
            Err(Error::PositiveDimension(_)) => {
                let system = System {
                    nvars: n,
                    equations: self.equations.clone(),
                    inequalities: vec![Condition::new(&f, Relation::GT)],
                };
                decide::any_point(&self.cx, &system)?.into_iter().collect()
            }
            Err(error) => return Err(error),
        };
        let holds = counterexamples.is_empty();
        self.suspect(counterexamples);
        Ok(holds)
    }

    /// Floating point picks the likeliest counterexample; ball arithmetic proves it one.
    fn is_refuted(&self, f: &Poly) -> bool {
        let terms: Vec<(f64, Vec<u32>)> = f
            .terms()
            .into_iter()
            .map(|(c, term)| (c.to_f64(), term))
            .collect();
        let value = |point: &[f64]| {
            terms
                .iter()
                .map(|(c, term)| {
                    c * point
                        .iter()
                        .zip(term)
                        .map(|(x, &e)| x.powi(e as i32))
                        .product::<f64>()
                })
                .sum::<f64>()
        };
        let suspects = self.suspects.read().expect("no holder panics");
        let best = suspects
            .iter()
            .map(|(balls, midpoints)| (value(midpoints), balls))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        best.is_some_and(|(_, balls)| {
            f.enclose(balls, 128)
                .sign()
                .is_some_and(std::cmp::Ordering::is_gt)
        })
    }
}
