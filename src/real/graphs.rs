//! A variety sampled on the bases of its charts.
//!
//! The charts cover the set, so each of its components contains a component of one of them. A chart
//! is the graph of a map that is continuous on its base, so the two have the same components. That
//! holds because the poles are no part of the base: they belong to other charts.

use super::{Samples, Wanted, by_critical_points, scaling};
use crate::base::error::Result;
use crate::cad::{OpenCad, Verdict};
use crate::ideal::Definition;
use crate::ideal::charts::Chart;
use crate::modular::metered;
use crate::poly::{Poly, System, UPoly, occurring};
use crate::roots::{self, Real};
use crate::runtime::context::Context;
use crate::strategy::thresholds::real::BASE_HANDICAP;
use crate::strategy::{Route, race};
use crate::zerodim::{Point, Rur};
use rug::Rational;
use std::collections::BTreeSet;
use std::sync::Arc;

/// When its budget runs out it can be run again, and loses only its last step.
pub struct Graphs<'a> {
    system: &'a System,
    wanted: Wanted,
    pending: Option<Vec<Chart>>,
    found: Samples,
    /// Whether any step has done more than to solve for a variable.
    has_gained: bool,
}

impl<'a> Graphs<'a> {
    pub fn new(system: &'a System, wanted: Wanted) -> Self {
        Self {
            system,
            wanted,
            pending: None,
            found: Samples::default(),
            has_gained: false,
        }
    }

    /// `None` if the system has no shape to use.
    pub fn run(&mut self, cx: &Context) -> Result<Option<Samples>> {
        let system = self.system;
        if self.pending.is_none() {
            let whole = Chart::new(cx, system.nvars, &system.equations, &system.nonzero())?;
            self.pending = Some(Vec::from_iter(whole));
        }

        let pending = self.pending.as_mut().expect("it was just set");
        while let Some(chart) = pending.last() {
            if self.wanted.is_met_by(&self.found.points) {
                break;
            }
            cx.progress("charts left", pending.len(), 0);
            let (parts, points) = match parts(cx, chart)? {
                Some(parts) => (parts, Vec::new()),
                // The critical points of the whole are simpler than those of such a base.
                None if !self.has_gained && chart.equations().len() > 1 => return Ok(None),
                None if chart.equations().len() > 1 => cx
                    .quiet()
                    .handicapped(BASE_HANDICAP, |cx| sample(cx, chart))?,
                None => sample(&cx.quiet(), chart)?,
            };
            let has_real_points = !points.is_empty();
            let points = Point::satisfying(cx, points, &system.inequalities)?;

            // Nothing is noted until the step is known to have had enough budget.
            cx.spend(0.0)?;
            self.has_gained |=
                parts.len() != 1 || parts[0].least_dimension() < chart.least_dimension();
            pending.pop();
            pending.extend(parts);
            self.found.has_real_points |= has_real_points;
            self.found.points.extend(points);
        }
        Ok(Some(self.found.clone()))
    }
}

/// Simpler charts that together meet every real component of this one.
fn parts(cx: &Context, chart: &Chart) -> Result<Option<Vec<Chart>>> {
    if let Some(parts) = scaling::contracted(cx, chart)? {
        return Ok(Some(parts));
    }
    if let Some(equation) = chart.equations().into_iter().find(is_sum_of_squares) {
        let terms = equation.terms().into_iter();
        let monomials: Vec<Poly> = terms
            .map(|(_, exponents)| Poly::monomial(&exponents))
            .collect();
        let rest = chart.without(&equation).with(cx, &monomials, &[])?;
        return Ok(Some(Vec::from_iter(rest)));
    }
    match chart.split(cx)? {
        None => scaling::sliced(cx, chart),
        parts => Ok(parts),
    }
}

/// Of monomials, with positive coefficients.
fn is_sum_of_squares(poly: &Poly) -> bool {
    poly.exponents().iter().all(|exponent| exponent % 2 == 0)
        && poly
            .integer_coefficients()
            .iter()
            .all(|coefficient| *coefficient > 0)
}

/// The components of a base that some samples are sure to meet.
#[derive(PartialEq, Eq)]
enum Reach {
    Everything,
    /// Those of a hypersurface that have a regular point.
    Regular,
}

/// Points of a chart, and the parts of it that they may have missed.
fn sample(cx: &Context, chart: &Chart) -> Result<(Vec<Chart>, Vec<Point>)> {
    let mut base = chart.base();
    let n = base.nvars;
    let origin = vec![Rational::new(); n];
    (base.inequalities).retain(|c| !is_sum_of_squares(&c.poly) || c.poly.evaluate(&origin) == 0);
    let variables = occurring(base.equations.iter().chain(&base.nonzero()));
    let base = base.map(variables.len(), |poly| poly.select(&variables));

    let mut routes = Vec::new();
    match &base.equations[..] {
        [] => routes.push(Route::OpenBase.runs(|cx| {
            let samples = open_samples(cx, base.nvars, &base.nonzero())?;
            let points = samples.iter().map(|sample| Point::from_rationals(sample));
            Ok(Some((points.collect(), Reach::Everything)))
        })),
        [only] => routes.push(Route::HypersurfaceBase.runs(|cx| {
            let reach = match base.nvars {
                1 => Reach::Everything,
                _ => Reach::Regular,
            };
            Ok(Some((regular_samples(cx, only, &base.nonzero())?, reach)))
        })),
        _ => {}
    }
    routes.push(Route::CriticalBase.runs(|cx| {
        let found = by_critical_points(cx, &base, Wanted::EveryComponent)?;
        Ok(Some((found.points, Reach::Everything)))
    }));
    let (points, reach) = race(cx, routes)?;

    let mut singular = None;
    if reach == Reach::Regular {
        singular = chart
            .clone()
            .with(cx, &chart.equations()[0].gradient(), &[])?;
    }
    let points = raised(cx, &points, (n, &variables), &chart.definitions())?;
    Ok((Vec::from_iter(singular), points))
}

/// A point in each component off the zeros of the polynomials.
fn open_samples(cx: &Context, nvars: usize, polys: &[Poly]) -> Result<BTreeSet<Vec<Rational>>> {
    if nvars == 0 {
        return Ok(BTreeSet::from([Vec::new()]));
    }
    let cad = OpenCad::new(cx, nvars, polys, &[])?;
    let itself = |sample: &[Rational]| Ok(Verdict::Generic(sample.to_vec()));
    Ok(cad
        .label(cx, <[Rational]>::to_vec, itself)?
        .into_iter()
        .collect())
}

/// A point on each component of an irreducible hypersurface, less the zeros of `nonzero`, that has a
/// regular point. Such a component lies on no smaller variety, so it holds a whole sheet over one
/// of the open cells on which the roots in one variable neither meet, escape nor hit those zeros.
fn regular_samples(cx: &Context, equation: &Poly, nonzero: &[Poly]) -> Result<Vec<Point>> {
    let n = equation.nvars();
    let cost = |&v: &usize| {
        (
            equation.degree(v),
            nonzero.iter().map(|poly| poly.degree(v)).sum::<usize>(),
        )
    };
    let main = equation
        .variables()
        .into_iter()
        .min_by_key(cost)
        .expect("it is not constant");

    let mut boundary = vec![
        equation.leading_coefficient(main),
        metered::discriminant(cx, equation, main)?,
    ];
    for poly in nonzero {
        boundary.push(match poly.degree(main) {
            0 => poly.clone(),
            _ => metered::resultant(cx, equation, poly, main)?,
        });
    }
    let others: Vec<usize> = (0..n).filter(|&v| v != main).collect();
    let boundary: Vec<Poly> = boundary.iter().map(|poly| poly.select(&others)).collect();

    let mut points = Vec::new();
    for sample in open_samples(cx, n - 1, &metered::distinct_factors(cx, &boundary)?)? {
        cx.spend(3e4 + 1e3 * (n * equation.term_count()) as f64)?;
        let fibre = (others.iter().zip(&sample)).fold(equation.clone(), |poly, (&v, value)| {
            poly.specialise(v, value)
        });
        for root in roots::isolate_squarefree(&fibre.to_univariate(main)?, 32) {
            let mut coords: Vec<Real> = sample.iter().cloned().map(Real::from).collect();
            coords.insert(main, root);
            points.push(Point::from_reals(cx, &coords)?);
        }
    }
    Ok(points)
}

/// The points of the graph over these, which give the listed variables. Other free ones are zero.
fn raised(
    cx: &Context,
    points: &[Point],
    (nvars, variables): (usize, &[usize]),
    definitions: &[Definition],
) -> Result<Vec<Point>> {
    let mut found = Vec::new();
    for group in points.chunk_by(|a, b| Arc::ptr_eq(a.rur(), b.rur())) {
        let rur = group[0].rur();
        let mut coords = vec![UPoly::zero(); nvars];
        for (&variable, coordinate) in variables.iter().zip(&rur.coords) {
            coords[variable] = coordinate.clone();
        }

        // A denominator may vanish at other roots, but at no conjugate of a point of the base.
        for (factor, _) in rur.f.factor() {
            let roots = group.iter().map(Point::root);
            let roots: Vec<&Real> = roots
                .filter(|root| root.is_root_of_divisor(&factor))
                .collect();
            if roots.is_empty() {
                continue;
            }
            let divisor = Arc::new(factor.clone());
            let quotients = (definitions.iter().rev())
                .map(|rule| (rule.variable, &rule.numerator, &rule.denominator));
            let base = Rur::simple(factor, rur.den.clone(), coords.clone());
            let graph = Arc::new(base.redefined(cx, &quotients.collect::<Vec<_>>())?);
            let point = |root: &Real| Point::new(graph.clone(), root.of_divisor(divisor.clone()));
            found.extend(roots.into_iter().map(point));
        }
    }
    Ok(found)
}
