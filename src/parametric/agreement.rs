//! Each route against `count`, on degenerate input, at random and at special parameters.

use super::classify::{Sampling, classify};
use super::generic::{is_in_parameters, restrictions};
use super::overdetermined::dominant_boundary;
use super::regions::{self, Region};
use super::solution::Radicals;
use super::*;
use crate::base::error::Error;
use crate::ideal::hypersurface::Ratio;
use crate::testing::degenerate::{Degenerate, rounds};
use crate::testing::polys;
use crate::zerodim::{self, count};
use rug::Rational;

const PARAMETERS: usize = 2;

fn drawn(round: u64, inequalities: usize) -> (Degenerate, System, usize) {
    let unknowns = 1 + round as usize % 2;
    let n = unknowns + PARAMETERS;
    let mut draw = Degenerate::new(round, n);
    let equation = |v: usize| draw.poly() + draw.linear() * Poly::variable(n, v);
    let mut system = System::of_equations(n, (0..unknowns).map(equation).collect());
    system.inequalities = (0..inequalities).map(|_| draw.condition()).collect();
    (system.inequalities).retain(|c| c.relation != Relation::EQ && !c.poly.is_constant());
    (draw, system, unknowns)
}

fn fibre(system: &System, point: &[Rational]) -> System {
    let unknowns = system.nvars - point.len();
    system.instance(unknowns, point)
}

fn real_count(system: &System, point: &[Rational]) -> usize {
    let found = count(&Context::default(), &fibre(system, point));
    found
        .unwrap_or_else(|_| panic!("{system:?} at {point:?}"))
        .real
}

/// `None` for a system with infinite fibres.
fn if_finite<T>(system: &System, outcome: Result<T>) -> Option<T> {
    match outcome {
        Err(Error::InfiniteFibres) => None,
        outcome => Some(outcome.unwrap_or_else(|error| panic!("{error} for {system:?}"))),
    }
}

fn last(point: Vec<Rational>) -> Vec<Rational> {
    point[point.len() - PARAMETERS..].to_vec()
}

fn by_tally(cx: &Context, system: &System, unknowns: usize) -> Result<Regions> {
    regions::by_signatures(cx, system, unknowns, regions::tally(cx, system, unknowns)?)
}

#[test]
fn signatures_and_minors_give_the_count() {
    let cx = Context::default();
    let mut compared = 0;
    for round in rounds(90) {
        let (mut draw, system, unknowns) = drawn(round, round as usize % 3);
        let Some(found) = if_finite(&system, by_tally(&cx, &system, unknowns)) else {
            continue;
        };
        let domain = restrictions(&system, unknowns).0;
        for point in (0..5).map(|_| last(draw.generic_point())) {
            let is_studied =
                (domain.iter()).all(|c| c.relation.holds(c.poly.evaluate(&point).cmp0()));
            let expected = Vec::from_iter(is_studied.then(|| real_count(&system, &point)));
            let tallied = || found.tally.as_ref()?.0.count_near(&cx, &point).unwrap();
            let holders = found
                .regions
                .iter()
                .filter(|region| match &region.description {
                    Description::Signs(formula) => formula.holds_at(&point),
                    Description::Signature(_) => is_studied && tallied() == Some(region.count),
                });
            let counts: Vec<usize> = holders.map(|region| region.count).collect();
            assert_eq!(counts, expected, "{round}: {system:?} at {point:?}");
            assert!(!is_studied || tallied() == Some(expected[0]), "{round}");
            compared += 1;
        }

        for region in &found.regions {
            if let Some(sample) = &region.sample {
                let point: Vec<Rational> = sample.iter().flat_map(|x| x.as_rational()).collect();
                assert_eq!(
                    real_count(&system, &point),
                    region.count,
                    "{round}: {system:?} at {point:?}"
                );
            }
        }
    }
    assert!(compared as u64 > rounds(90).count() as u64);
}

#[test]
fn no_sample_lies_under_a_component_that_the_tally_does_not_see() {
    // Where a or b - 1 is zero, every x is a solution, yet Hermite's matrix keeps its rank.
    let system = System::of_equations(3, polys("xab", "a*b*x^2 - a*x^2 - a*b^2 + a*b"));
    for seed in 0..60 {
        let cx = Context {
            seed,
            ..Context::default()
        };
        let count = |region: Region| {
            let sample = region.sample.unwrap();
            let point = Vec::from_iter(sample.iter().flat_map(|x| x.as_rational()));
            (region.count, real_count(&system, &point))
        };
        let found = by_tally(&cx, &system, 1).unwrap().regions;
        assert_eq!(
            Vec::from_iter(found.into_iter().map(count)),
            [(0, 0), (2, 2)]
        );
    }
}

#[test]
fn samples_show_the_counts_that_a_decomposition_does() {
    let cx = Context::default();
    let mut sampled = 0;
    for round in rounds(45) {
        let (_, system, unknowns) = drawn(round, round as usize % 3);
        if system
            .equations
            .iter()
            .any(|poly| is_in_parameters(poly, unknowns))
        {
            continue;
        }
        let by = |route| {
            if_finite(
                &system,
                boundary(&cx, &system, unknowns)
                    .and_then(|walls| classify(&cx, &system, unknowns, &walls, route)),
            )
        };
        let Some((found, expected)) = by(Sampling::Samples).zip(by(Sampling::Decomposition)) else {
            continue;
        };
        let counts =
            |found: &Regions| Vec::from_iter(found.regions.iter().map(|region| region.count));
        assert_eq!(counts(&found), counts(&expected), "{round}: {system:?}");

        let Some((tally, _)) = &found.tally else {
            continue;
        };
        for (sample, count) in found.cells.iter().flatten() {
            let point: Vec<Rational> = sample.iter().flat_map(|x| x.as_rational()).collect();
            let tallied = tally.count_near(&cx, &point).unwrap();
            assert!(tallied.is_none_or(|tallied| tallied == *count), "{round}");
            sampled += 1;
        }
    }
    assert!(sampled > 0);
}

#[test]
fn hermites_matrix_specialises() {
    let cx = Context::default();
    for round in rounds(40) {
        let (mut draw, system, unknowns) = drawn(round, 0);
        let h = draw.poly();
        let point = last(draw.generic_point());
        let Some(matrix) = if_finite(&system, hermite(&cx, &system, unknowns, &h)) else {
            continue;
        };
        let h = fibre(&System::of_equations(system.nvars, vec![h]), &point).equations;
        let equations = fibre(&system, &point).equations;
        let expected = zerodim::hermite(&cx, unknowns, &equations, &h[0]).unwrap();
        assert_eq!(
            matrix.inertia_at(&cx, &point).unwrap(),
            Some((expected.rank, expected.signature)),
            "{round}: {system:?}"
        );
    }
}

/// The equations that the generic solution states at a point, in the unknowns and then one more.
fn stated(rur: &GenericRur, unknowns: usize, point: &[Rational]) -> Vec<Poly> {
    let n = unknowns + 1;
    let t = Poly::variable(n, unknowns);
    let x = |v| Poly::variable(n, v);
    let number =
        |ratio: &Ratio| ratio.numerator.evaluate(point) / ratio.denominator.evaluate(point);
    if let Some(Radicals {
        centres,
        offsets,
        radicand,
    }) = rur.radicals()
    {
        let coordinate = |v: usize| {
            let offset = offsets.get(v).map(number).unwrap_or_default();
            x(v) - Poly::constant(n, number(&centres[v])) - t.scale(&offset)
        };
        let root = match offsets.is_empty() {
            true => t.clone(),
            false => t.pow(2) - Poly::constant(n, radicand.evaluate(point)),
        };
        return (0..unknowns).map(coordinate).chain([root]).collect();
    }
    let there = |poly: &Poly| poly.specialise_from(1, point).select(&[0]).pad(unknowns, 0);
    let coordinate = |v: usize| x(v) * there(&rur.f.derivative(0)) - there(&rur.coords[v]);
    (0..unknowns)
        .map(coordinate)
        .chain([there(&rur.f)])
        .collect()
}

#[test]
fn a_generic_solution_is_right_wherever_it_says_so() {
    let cx = Context::default();
    let mut special = 0;
    for round in rounds(80) {
        let (mut draw, mut system, unknowns) = drawn(round, usize::from(round % 3 == 0));
        (system.inequalities.iter_mut()).for_each(|c| c.relation = Relation::NE);
        if round % 4 == 3 {
            // A linear system, which takes another route.
            let mut entry = |unknown: usize| {
                draw.poly_in(unknowns..unknowns + PARAMETERS)
                    * Poly::variable(unknowns + PARAMETERS, unknown)
            };
            system.equations = (0..unknowns)
                .map(|_| Poly::sum(system.nvars, (0..=unknowns).map(&mut entry)))
                .collect();
        }
        let Some((rur, provided)) = if_finite(&system, solved(&cx, &system, unknowns)) else {
            continue;
        };
        for index in 0..10 {
            let point = last(match index {
                0 => draw.generic_point(),
                _ => draw.special_point(),
            });
            let holds = provided.holds_at(&[&[Rational::new()], &point[..]].concat());
            assert!(holds || index > 0, "{round}: {system:?}");
            if holds {
                let claimed = System::of_equations(unknowns + 1, stated(&rur, unknowns, &point));
                let mut both = fibre(&system, &point).map(unknowns + 1, |poly| poly.pad(0, 1));
                both.equations.extend(claimed.equations.clone());
                let counts = [claimed, both].map(|system| count(&cx, &system).unwrap().real);
                let expected = [real_count(&system, &point); 2];
                assert_eq!(counts, expected, "{round}: {system:?} at {point:?}");
                special += index.min(1);
            }
        }
    }
    assert!(special > 0);
}

#[test]
fn equations_that_follow_from_the_others_change_nothing() {
    let cx = Context::default();
    for round in rounds(40) {
        let (mut draw, system, unknowns) = drawn(round, round as usize % 2);
        let mut longer = system.clone();
        let multiples = system
            .equations
            .iter()
            .map(|equation| equation * &draw.linear());
        longer.equations.push(Poly::sum(system.nvars, multiples));
        let [plain, redundant] = [&system, &longer].map(|given| {
            discriminant_variety(&cx, given, unknowns, true)
                .unwrap()
                .components
        });
        assert_eq!(plain, redundant, "{round}: {longer:?}");
    }
}

/// The products of two ideals' generators describe the union of their zeros.
#[test]
fn the_boundary_of_an_overdetermined_system_holds_its_minimal_variety() {
    let cx = Context::default();
    let mut compared = 0;
    for round in rounds(20) {
        let (mut draw, first, unknowns) = drawn(2 * round + 1, 0);
        let n = first.nvars;
        let point = [0, 1].map(|v| Poly::variable(n, v) - draw.poly_in(unknowns..n));
        let products = (first.equations.iter()).flat_map(|f| point.iter().map(move |g| f * g));
        let system = System::of_equations(n, products.collect());
        let Some(found) = dominant_boundary(&cx, &system, unknowns).unwrap() else {
            continue;
        };
        let variety = discriminant_variety(&cx, &system, unknowns, true).unwrap();
        for prime in &variety.parts.critical {
            if let [wall] = &prime.basis[..] {
                assert!(found.contains(wall), "{round}: {system:?} lacks {wall:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 0);
}
