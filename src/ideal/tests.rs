use super::*;
use crate::context::Context;
use crate::groebner::Ideal;
use crate::poly::{Order, Poly};
use crate::random::Rng;
use crate::testing::{polys, random_poly};

const PRIMES: [&str; 7] = [
    "y - x^2, z - x^3",
    "x^2 - 2, y - 5, z - x",
    "x^2 + y^2 + z^2 - 1",
    "x - 7, y*z - 1",
    "x^2 - z, y^2 - z - 1",
    "x - 3, y - 3, z + 4",
    "x^2 - z, y - x - 9",
];

#[test]
fn products_of_known_primes_are_taken_apart() {
    let mut rng = Rng::new(13);
    for round in 0..14 {
        let cx = Context {
            zero_draws: round % 2 * 2,
            ..Context::default()
        };
        let basis = |k: usize| {
            Ideal::new(3, polys("xyz", PRIMES[k]))
                .basis(&cx, &Order::Grevlex)
                .unwrap()
        };
        let (a, b) = (
            basis(round % 7),
            basis((round + 1 + rng.below(6) as usize) % 7),
        );
        let mut product = vec![Poly::one(3)];
        for factor in [&a, &b, &a] {
            product = product
                .iter()
                .flat_map(|p| factor.iter().map(move |q| p * q))
                .collect();
        }
        let ideal = Ideal::new(3, product);
        let mut found: Vec<_> = minimal_primes(&cx, &ideal)
            .unwrap()
            .into_iter()
            .map(|prime| prime.basis)
            .collect();
        let mut expected = vec![a.clone(), b.clone()];
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
        assert_eq!(
            radical(&cx, &ideal).unwrap(),
            intersect(&cx, &Ideal::new(3, a), &b).unwrap()
        );
    }
}

#[test]
fn conjugate_sheets_that_no_basis_element_shows_are_split() {
    let ideal = Ideal::new(
        3,
        polys("xyz", "x^2 - z^3 - 1, y^2 + 2*x*y + x^2 - 4*z^3 - 4"),
    );
    assert_eq!(
        minimal_primes(&Context::default(), &ideal).unwrap().len(),
        2
    );
}

#[test]
fn quotients_and_cofactors_satisfy_their_definitions() {
    let (cx, mut rng) = (Context::default(), Rng::new(14));
    for _ in 0..15 {
        let [f, g, h] =
            [0; 3].map(|_| random_poly(&mut rng, 3, 2, 3) + Poly::variable(3, 0).pow(3));
        let ideal = Ideal::new(3, [&f * &h, &g * &h]);
        let expected = Ideal::new(3, [f.clone(), g.clone()])
            .basis(&cx, &Order::Grevlex)
            .unwrap();
        assert_eq!(
            quotient(&cx, &ideal, std::slice::from_ref(&h)).unwrap(),
            expected
        );
        let member = &ideal.generators[0] * &g + &ideal.generators[1] * &h;
        let c = cofactors(&cx, &ideal, &member).unwrap();
        assert_eq!(
            &c[0] * &ideal.generators[0] + &c[1] * &ideal.generators[1],
            member
        );
    }
}
