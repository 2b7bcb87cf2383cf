use super::graphs::Graphs;
use super::splitter::{Goal, Splitter};
use super::*;
use crate::base::random::Rng;
use crate::groebner::{Generators, Ideal};
use crate::modular::{LaneField, Mask};
use crate::poly::{Order, Poly};
use crate::runtime::budget::MILLISECOND;
use crate::runtime::context::Context;
use crate::testing::degenerate::{Degenerate, rounds};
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
        let a = basis(round % 7);
        let b = basis((round + 1 + rng.below(6) as usize) % 7);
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
    let cx = Context::default();
    let mut rng = Rng::new(14);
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

fn bases(mut primes: Vec<Prime>) -> Vec<Vec<Poly>> {
    primes.sort_by(|a, b| a.basis.cmp(&b.basis));
    primes.into_iter().map(|prime| prime.basis).collect()
}

/// Equations that are linear in some variable, products, circles, and ones of no such shape.
fn shaped_ideal(round: u64) -> Ideal {
    let n = 3 + round as usize % 3;
    let mut draw = Degenerate::new(round, n);
    let equation = |k: usize| {
        let x = |v: usize| Poly::variable(n, (k + v) % n);
        match draw.below(5) {
            0 => draw.linear() * draw.linear(),
            1 => x(0).pow(2) + x(1).pow(2) - x(2).pow(2),
            2 => x(0).pow(2) * draw.linear() - draw.linear().pow(2),
            _ => x(0) * draw.linear() - draw.linear() * draw.linear(),
        }
    };
    Ideal::new(n, (0..2 + round as usize % 2).map(equation))
}

#[test]
fn charts_and_the_splitter_are_in_agreement() {
    let cx = Context::default();
    let mut compared = 0;
    for round in rounds(60) {
        let ideal = shaped_ideal(round);
        let nonzero = Vec::from_iter((round % 4 == 0).then(|| Poly::variable(ideal.nvars, 0)));
        let Some(candidates) = Graphs::new(&ideal, &nonzero).candidates(&cx).unwrap() else {
            continue;
        };
        let by_splitter =
            |cx: &Context| Splitter::new(cx, &ideal, &nonzero, Goal::Primes, 0)?.run(cx);
        if let Some(expected) = cx.within(200.0 * MILLISECOND, by_splitter).unwrap() {
            let found = graphs::components(&cx, &ideal, candidates).unwrap();
            assert_eq!(
                bases(found.primes),
                bases(expected.primes),
                "{round}: {ideal:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 0);
}

#[test]
fn the_parts_of_each_dimension_are_in_agreement_with_the_primes() {
    let cx = Context::default();
    for round in rounds(24) {
        let mut ideal = shaped_ideal(3 * round);
        ideal.generators[0] = ideal.generators[0].pow(1 + round as usize % 2);
        let primes = minimal_primes(&cx, &ideal).unwrap();
        let part = |layer: &[Prime]| {
            operations::intersect_all(
                &cx,
                &ideal,
                layer.iter().map(|prime| Ok(prime.basis.clone())),
            )
            .unwrap()
        };
        let parts = primes.chunk_by(|a, b| a.dimension() == b.dimension());
        let expected: Vec<_> = parts.map(part).collect();
        assert_eq!(equidimensional(&cx, &ideal).unwrap(), expected, "{round}");
        assert_eq!(radical(&cx, &ideal).unwrap(), part(&primes), "{round}");
    }
}

/// One of the two curves lies in the plane, and no equation factors to show it.
#[test]
fn a_part_loses_the_components_that_lie_in_a_higher_one() {
    let cx = Context::default();
    let text = "x^2 - z^3 + 1, y^2 + 2*x*y + x^2 - 4*z^3 + 4";
    let curves = polys("xyz", text);
    let plane = polys("xyz", "y - x").remove(0);
    let ideal = Ideal::new(3, curves.iter().map(|curve| curve * &plane));
    let other = Ideal::new(3, [curves[0].clone(), polys("xyz", "3*x + y").remove(0)]);
    assert_eq!(
        equidimensional(&cx, &ideal).unwrap(),
        [
            vec![plane.primitive()],
            other.basis(&cx, &Order::Grevlex).unwrap()
        ]
    );
}

#[test]
fn the_basis_of_a_graph_can_be_fitted_to_its_points() {
    let mut rng = Rng::new(33);
    for round in 0..12 {
        let cx = Context::default();
        let mut draw = || random_poly(&mut rng, 2, 3, 5).pad(3, 0);
        let definition = |variable| Definition {
            variable,
            numerator: draw(),
            denominator: Poly::constant(5, 1 + round),
        };
        let definitions: Vec<_> = (0..3).map(definition).collect();
        let equations: Vec<Poly> = definitions.iter().map(Definition::equation).collect();
        let prime = 1_073_741_827;
        let expected = Generators::new(5, &equations, &Order::Grevlex)
            .solve(&cx, prime)
            .unwrap();
        let fit = parametrised::Fit::new(&expected.shape, &definitions);
        let found = fit.coefficients(&LaneField::uniform(cx.kernel, prime), &mut { Mask::ALL });
        assert!(found == Some(expected.spread()), "{round}");
    }
}

#[test]
fn primes_modulo_a_prime() {
    let cx = Context::default();
    let modulo = |prime: u64, text: &str| Ideal {
        modulus: Some(prime),
        ..Ideal::new(3, polys("xyz", text))
    };
    // 32003 is 3 modulo 4, and 65537 is 1. No fibre of the last curve is irreducible.
    for (text, counts) in [
        ("x^2 + y^2, z^2", [1, 2]),
        ("x^2 - z, y^2 + z", [1, 2]),
        ("x^2 + 1, y^2 + 1, z", [2, 4]),
        ("x^2 - z, y^2 - z - 1", [1, 1]),
        ("x^2, x*y, y^2 - 2*y*z + z^2", [1, 1]),
    ] {
        for (prime, count) in [32003, 65537].into_iter().zip(counts) {
            let ideal = modulo(prime, text);
            let primes = minimal_primes(&cx, &ideal).unwrap();
            assert_eq!(primes.len(), count, "{text} modulo {prime}");
            let rational = radical(&cx, &Ideal::new(3, polys("xyz", text))).unwrap();
            let expected = ideal.like(3, rational).basis(&cx, &Order::Grevlex).unwrap();
            assert_eq!(radical(&cx, &ideal).unwrap(), expected, "{text}");
        }
    }
    // No element of this field of functions generates it: the extension is inseparable twice over.
    let inseparable = Ideal {
        modulus: Some(2),
        ..Ideal::new(4, polys("xyab", "x^2 - a, y^2 - b"))
    };
    let refusal = minimal_primes(&cx, &inseparable).unwrap_err().to_string();
    assert!(refusal.contains("modulus 2 is too small"), "{refusal}");
}

#[test]
fn the_hilbert_function_tells_what_saturation_would_change() {
    let cx = Context::default();
    // An embedded point, an isolated one, a double line, and a hyperbola whose zeros meet `x` at infinity alone.
    let mut ideals = ["x^2, x*y", "x*z, y*z, z^2 - z", "x^2, y", "x*y - 1"]
        .map(|text| polys("xyz", text))
        .to_vec();
    let mut rng = Rng::new(3);
    ideals.extend((0..20).map(|_| Vec::from_iter((0..2).map(|_| random_poly(&mut rng, 3, 3, 2)))));
    let mut verdicts = [0, 0];
    for (round, generators) in ideals.into_iter().enumerate() {
        let modulus = (round % 5 == 4).then_some(7);
        let ideal = Ideal {
            modulus,
            ..Ideal::new(3, generators)
        };
        let basis = ideal.like(3, ideal.basis(&cx, &Order::Grevlex).unwrap());
        for factor in polys("xyz", "x, y, z, z - 1, y^2 + 1, x*y - 1") {
            let is_same = operations::saturate(&cx, &basis, &factor).unwrap() == basis.generators;
            assert_eq!(
                operations::is_saturated(&cx, &basis, &factor),
                Ok(is_same),
                "{basis:?} by {factor:?}"
            );
            verdicts[usize::from(is_same)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}
