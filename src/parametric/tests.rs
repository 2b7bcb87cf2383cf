use super::*;
use crate::poly::{Condition, Relation};
use crate::random::Rng;
use crate::testing::random_poly;
use crate::zerodim::count;
use rug::Rational;

fn random_system(rng: &mut Rng, round: usize) -> (System, usize) {
    let unknowns = 1 + round % 2;
    let n = unknowns + 2;
    let mut system = System::of_equations(
        n,
        (0..unknowns)
            .map(|v| random_poly(rng, n, 2, 4) + Poly::variable(n, v).pow(round % 3))
            .collect(),
    );
    if round.is_multiple_of(4) {
        system
            .inequalities
            .push(Condition::new(&random_poly(rng, n, 1, 3), Relation::GT));
    }
    (system, unknowns)
}

#[test]
fn classification_agrees_with_counting_at_random_parameters() {
    let (cx, mut rng) = (Context::default(), Rng::new(19));
    let mut compared = 0;
    for round in 0..30 {
        let (system, unknowns) = random_system(&mut rng, round);
        // No random point lies on the zeros of an equation in the parameters alone.
        if (system.equations.iter()).any(|own| generic::is_in_parameters(own, unknowns)) {
            continue;
        }
        let Ok(classification) = classify(&cx, &system, unknowns) else {
            continue;
        };
        for _ in 0..8 {
            let point: Vec<Rational> = [10007, 10009]
                .map(|den| (rng.signed(40_000), den).into())
                .to_vec();
            let own: Vec<usize> = (0..unknowns).collect();
            let fibre = system.map(unknowns, |poly| {
                poly.specialise_from(unknowns, &point).select(&own)
            });
            let found: Vec<usize> = classification
                .regions
                .iter()
                .filter(|region| region.1.signs().unwrap().holds_at(&point))
                .map(|region| region.0)
                .collect();
            let excluded = system.inequalities.iter().any(|c| {
                c.poly.main_variable() >= Some(unknowns)
                    && c.poly.specialise_from(unknowns, &point).content().cmp0()
                        != if c.relation == Relation::GT {
                            std::cmp::Ordering::Greater
                        } else {
                            std::cmp::Ordering::Less
                        }
            });
            if !excluded {
                assert_eq!(
                    found,
                    [count(&cx, &fibre).unwrap().real],
                    "{system:?} at {point:?}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 150);
}

#[test]
fn interpolation_and_decomposition_give_the_same_variety() {
    let (cx, mut rng) = (Context::default(), Rng::new(20));
    for round in 0..30 {
        let (system, unknowns) = random_system(&mut rng, round);
        let (parts, _) = general::by_decomposition(&cx, &system, unknowns).unwrap();
        let all = [
            parts.infinity,
            parts.critical,
            parts.inequations,
            parts.singular,
            parts.small_dimension,
        ]
        .concat();
        let found = discriminant_variety(&cx, &system, unknowns, true).unwrap();
        assert_eq!(
            found.components,
            crate::ideal::minimal(&cx, all).unwrap(),
            "{system:?}"
        );
    }
}
