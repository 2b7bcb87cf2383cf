use super::*;
use crate::cad::Quantifier;
use crate::poly::{Condition, System};
use crate::poly::{Poly, Relation};
use crate::random::Rng;
use crate::real::{self, Method};
use crate::testing::{polys, random_poly};
use rug::Rational;

const RELATIONS: [Relation; 6] = [
    Relation::EQ,
    Relation::LT,
    Relation::LE,
    Relation::NE,
    Relation::GE,
    Relation::EQ,
];

fn exists(variables: std::ops::Range<usize>, body: Formula) -> Formula {
    variables.fold(body, |body, variable| {
        Formula::quantified(Quantifier::Exists, variable, body)
    })
}

/// Random points, and for each the rational points of the result's boundary in line with it.
fn test_points(rng: &mut Rng, result: &Formula, n: usize) -> Vec<Vec<Rational>> {
    let mut points: Vec<Vec<Rational>> = (0..4)
        .map(|k| (0..n).map(|_| (rng.signed(3), 1 + k / 2).into()).collect())
        .collect();
    for point in points.clone() {
        for poly in result.polys() {
            let on_line = poly
                .specialise(n - 2, &point[n - 2])
                .to_univariate(n - 1)
                .unwrap();
            let roots = crate::roots::isolate(&on_line, 8)
                .into_iter()
                .filter_map(|(root, _)| root.as_rational());
            points.extend(roots.map(|root| [&point[..n - 1], &[root]].concat()));
        }
    }
    points.sort();
    points.dedup();
    points
}

#[test]
fn elimination_agrees_with_deciding_each_point_by_critical_points() {
    let (cx, mut rng) = (Context::default(), Rng::new(21));
    for round in 0..60 {
        let n = if round % 4 == 0 { 4 } else { 3 };
        let conditions: Vec<Condition> = (0..2)
            .map(|_| {
                Condition::new(
                    &random_poly(&mut rng, n, 2, 4),
                    RELATIONS[rng.below(6) as usize],
                )
            })
            .collect();
        let formula = exists(
            0..n - 2,
            Formula::all(
                conditions
                    .iter()
                    .map(|c| Formula::sign(&c.poly, c.relation)),
            ),
        );
        let (result, dual) = (
            qe(&cx, n, &formula).unwrap(),
            qe(&cx, n, &formula.negated()).unwrap(),
        );
        let substituted = substitution::eliminate(&formula, 1 + round % 2);
        for point in test_points(&mut rng, &result, n) {
            let system = System::new(n, conditions.clone())
                .map(n, |poly| poly.specialise_from(n - 2, &point[n - 2..]));
            let expected = !real::is_empty(&cx, &system, Method::Auto).unwrap();
            assert_eq!(
                result.holds_at(&point),
                expected,
                "{formula:?} at {point:?}"
            );
            assert_eq!(dual.holds_at(&point), !expected);
            assert!(
                substituted.has_quantifier() || substituted.holds_at(&point) == expected,
                "{formula:?} at {point:?}"
            );
        }
    }
}

#[test]
fn a_constraint_that_vanishes_on_whole_fibres_is_not_trusted() {
    let parts = polys("xabc", "a*x + a*b, x^2 + x*b + c");
    let formula = exists(
        0..1,
        Formula::all([
            Formula::sign(&parts[0], Relation::EQ),
            Formula::sign(&parts[1], Relation::LT),
        ]),
    );
    let result = qe(&Context::default(), 4, &formula).unwrap();
    for (point, expected) in [
        ([0, 0, 3, 2], true),
        ([0, 0, 2, 2], false),
        ([0, 1, 3, 2], false),
    ] {
        assert_eq!(result.holds_at(&point.map(Rational::from)), expected);
    }
}

#[test]
fn the_variant_agrees_with_full_elimination_off_a_null_set() {
    let (cx, mut rng) = (Context::default(), Rng::new(22));
    let circle = polys("xyab", "x^2 + y^2 - 1").remove(0);
    for _ in 0..6 {
        let f = random_poly(&mut rng, 4, 2, 4) - Poly::linear(4, &[1, 0, 3]);
        let formula = exists(
            0..2,
            Formula::all([
                Formula::sign(&circle, Relation::EQ),
                Formula::sign(&f, Relation::GT),
            ]),
        )
        .negated();
        let (variant, full) = (
            vqe(&cx, 4, &formula).unwrap(),
            qe(&cx, 4, &formula).unwrap(),
        );
        for _ in 0..30 {
            let point: Vec<Rational> = (0..4)
                .map(|k| (rng.signed(40_000), 10007 + k).into())
                .collect();
            assert_eq!(variant.holds_at(&point), full.holds_at(&point), "{f:?}");
        }
    }
}
