use super::exact::{Divisors, interreduce};
use super::*;
use crate::base::random::Rng;
use crate::testing::{KERNELS, polys, random_poly};

/// Buchberger's algorithm with no criterion.
fn simple_basis(order: &Order, generators: &[Poly]) -> Vec<Poly> {
    let mut basis: Vec<Poly> = generators
        .iter()
        .filter(|poly| !poly.is_zero())
        .cloned()
        .collect();
    let mut next = 1;
    while next < basis.len() {
        for other in 0..next {
            let divisors = Divisors::new(order, &basis);
            let rest = divisors.remainder(&divisors.s_polynomial(&basis, [other, next]));
            if !rest.is_zero() {
                basis.push(rest.primitive());
            }
        }
        next += 1;
    }
    interreduce(order, basis)
}

#[test]
fn f4_agrees_with_buchberger_in_every_order_and_kernel() {
    let mut rng = Rng::new(7);
    let orders = [
        Order::Grevlex,
        Order::Grlex,
        Order::Lex,
        Order::Blocks(vec![1, 2]),
    ];
    for round in 0..120 {
        let cx = Context {
            kernel: KERNELS[round % 3],
            certify: round % 5 == 0,
            ..Context::default()
        };
        let order = &orders[round % 4];
        let ideal = Ideal::new(
            3,
            (0..2 + rng.below(2)).map(|_| random_poly(&mut rng, 3, 2, 4)),
        );

        let expected = simple_basis(order, &ideal.generators);
        assert_eq!(
            ideal.basis(&cx, order).unwrap(),
            expected,
            "{ideal:?} in {order:?}"
        );

        let poly = random_poly(&mut rng, 3, 4, 5).scale(&(2, 7).into());
        let remainder = Divisors::new(order, &expected).remainder(&poly);
        assert_eq!(
            ideal.normal_forms(&cx, order, &[poly]).unwrap(),
            [remainder]
        );
    }
}

#[test]
fn random_combinations_lose_no_row_modulo_any_prime() {
    let mut rng = Rng::new(8);
    let generators: Vec<Poly> = (0..6).map(|_| random_poly(&mut rng, 7, 2, 40)).collect();
    for prime in [2, 3, 32003, (1 << 31) - 1, (1 << 50) - 27, (1 << 63) - 25] {
        let ideal = Ideal {
            nvars: 7,
            generators: generators.clone(),
            modulus: Some(prime),
        };
        let bases = KERNELS.map(|kernel| {
            let cx = Context {
                kernel,
                seed: kernel as u64,
                ..Context::default()
            };
            ideal.basis(&cx, &Order::Grevlex).unwrap()
        });
        assert!(bases[0] == bases[1] && bases[1] == bases[2]);
    }
}

#[test]
fn threads_that_share_a_large_matrix_find_the_same_basis_and_a_valid_trace() {
    let mut rng = Rng::new(9);
    let cx = Context::default();
    let polys: Vec<Poly> = (0..8).map(|_| random_poly(&mut rng, 8, 2, 200)).collect();
    let generators = Generators::new(8, &polys, &Order::Grevlex);
    let pool = |threads| {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        builder.build().unwrap()
    };

    for prime in [5, (1 << 31) - 1] {
        let alone = pool(1).install(|| generators.solve(&cx, prime)).unwrap();
        for threads in [2, 7] {
            let shared = pool(threads).install(|| generators.solve(&cx, prime));
            assert_eq!(shared.unwrap().coefficients, alone.coefficients);
        }
    }

    let check = generators.solve(&cx, (1 << 31) - 1).unwrap();
    let field = LaneField::uniform(cx.kernel, check.prime);
    for threads in [2, 7] {
        let learned = pool(threads).install(|| generators.learn(&cx, 1_073_741_827));
        let trace = learned.unwrap().1;
        assert!(trace.is_divisible());
        let replayed =
            pool(threads).install(|| generators.replay(&trace, &field, &mut { Mask::ALL }));
        assert_eq!(replayed, Some(check.spread()));
    }
}

/// Each system breaks a hope of the count: that the leading forms are a regular sequence, that no
/// generator is needless, that all have one degree, or that the prime keeps their leading terms.
#[test]
fn rows_that_a_count_leaves_out_add_nothing() {
    let mut rng = Rng::new(12);
    let cx = Context::default();
    for round in 0..60 {
        let mut generators = Vec::from_iter((0..5).map(|_| random_poly(&mut rng, 5, 2, 14)));
        let [x, y] = [0, 1].map(|v| Poly::variable(5, v));
        match round % 6 {
            0 => generators[4] = &generators[0] * &x + &generators[1] * &y,
            1 => generators[4] = &generators[0] * &x.pow(2) + random_poly(&mut rng, 5, 3, 9),
            2 => generators[3..]
                .iter_mut()
                .for_each(|poly| *poly = &*poly * &x + &y),
            3 => generators = generators.iter().map(Poly::top_form).collect(),
            4 => generators.truncate(3),
            _ => {}
        }
        // With more generators than variables, nothing is counted.
        let repeated = [&generators[..], &generators].concat();
        for modulus in [Some(2), Some(3), Some(32003), None] {
            let basis = |generators: &[Poly]| {
                let ideal = Ideal {
                    modulus,
                    ..Ideal::new(5, generators.to_vec())
                };
                ideal.basis(&cx, &Order::Grevlex).unwrap()
            };
            assert_eq!(
                basis(&generators),
                basis(&repeated),
                "{round} modulo {modulus:?}"
            );
        }
    }
}

#[test]
fn a_regular_sequence_needs_no_matrix_that_adds_nothing() {
    let mut rng = Rng::new(13);
    let generators = Vec::from_iter((0..7).map(|_| random_poly(&mut rng, 7, 2, 200)));
    let work = |generators: &[Poly]| {
        let run = |cx: &Context| Generators::new(7, generators, &Order::Grevlex).solve(cx, 32003);
        Context::default().metered(run).unwrap()
    };
    let (counted, less) = work(&generators);
    let (whole, more) = work(&[&generators[..], &generators[..1]].concat());
    assert_eq!(counted.coefficients, whole.coefficients);
    assert!(less < 0.8 * more, "{less} and {more}");
}

/// Sparse systems keep their reducers from matrix to matrix, also where degrees fall and leads become redundant.
#[test]
fn kept_reducers_give_the_basis_that_exact_division_confirms() {
    let mut rng = Rng::new(31);
    let cx = Context::default();
    for round in 0..40 {
        let generators = Vec::from_iter((0..3 + round % 2).map(|_| random_poly(&mut rng, 4, 3, 4)));
        let basis = Ideal::new(4, generators.clone())
            .basis(&cx, &Order::Grevlex)
            .unwrap();
        let divisors = Divisors::new(&Order::Grevlex, &basis);
        let pairs = (0..basis.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
        for poly in pairs
            .map(|pair| divisors.s_polynomial(&basis, pair))
            .chain(generators)
        {
            assert!(divisors.remainder(&poly).is_zero(), "round {round}");
        }
    }
}

#[test]
fn exponents_widen() {
    let ideal = Ideal::new(2, polys("xy", "x^120 - y, y^2 - x^100*y - 1"));
    let expected = polys("xy", "x^240 - x^220 - 1, y - x^120");
    let swapped = Ideal::new(2, ideal.generators.iter().map(|poly| poly.select(&[1, 0])));
    let basis = swapped
        .basis_beyond(&Context::default(), &Order::Lex, 0)
        .unwrap();
    assert_eq!(
        basis
            .iter()
            .map(|poly| poly.select(&[1, 0]))
            .collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn unlucky_primes_are_found_out_wherever_they_fall() {
    let p = 2147483647;
    let q = 2147483629;
    let ideal = Ideal::new(
        3,
        polys("xyz", &format!("x*y + z, x*y + {p}*{q}*y^2 + 1, z^2 - x")),
    );
    let expected = simple_basis(&Order::Grevlex, &ideal.generators);
    let planted = (0..14)
        .map(|at| vec![(at, p)])
        .chain([vec![(0, p), (1, q)], vec![(2, p), (7, q)]]);
    for planted_primes in planted {
        // If both pilots are unlucky alike, only the proof can tell.
        let certify = planted_primes == [(0, p), (1, q)];
        let cx = Context {
            planted_primes,
            certify,
            ..Context::default()
        };
        assert_eq!(ideal.basis(&cx, &Order::Grevlex).unwrap(), expected);
    }
}

#[test]
fn dimension_and_degree() {
    let cx = Context::default();
    for (text, dimension, degree) in [
        ("y - x^2, z - x^3", Some(1), 3),
        ("x*y, x*z", Some(2), 1),
        ("x, x - 1", None, 0),
        ("x^3, y^2, z^4, x*y*z", Some(0), 18),
    ] {
        let ideal = Ideal::new(3, polys("xyz", text));
        assert_eq!(
            (ideal.dimension(&cx).unwrap(), ideal.degree(&cx).unwrap()),
            (dimension, degree.into())
        );
    }
}

#[test]
fn membership_in_lanes_agrees_with_exact_division() {
    let mut rng = Rng::new(31);
    for round in 0..30 {
        // A planted prime divides leading coefficients in one lane.
        let cx = Context {
            kernel: KERNELS[round % 3],
            planted_primes: vec![(round % 8, 3)],
            ..Context::default()
        };
        let mut draw = || random_poly(&mut rng, 3, 2, 4);
        let f = draw();
        let g = draw();
        let candidates = [
            &f * &draw() + &g * &draw(),
            &f * &draw() + draw(),
            Poly::zero(3),
        ];
        let basis = Ideal::new(3, [f, g])
            .basis(&Context::default(), &Order::Grevlex)
            .unwrap();
        let divisors = Divisors::new(&Order::Grevlex, &basis);
        let expected = candidates
            .each_ref()
            .map(|poly| divisors.remainder(poly).is_zero());
        assert_eq!(members(&cx, &basis, &candidates).unwrap(), expected);
    }
}

/// Small primes give zeros by accident, which a family pads and a trace must not take for granted.
#[test]
fn a_lane_that_survives_a_replay_holds_the_basis_modulo_its_prime() {
    let cx = Context::default();
    let mut rng = Rng::new(12);
    let mut kept = 0;
    let mut dropped = 0;
    for round in 0..40 {
        let dense = |_| {
            let mut form = || Poly::linear(4, &[0; 4].map(|_| rng.signed(9)));
            form() * form() + form() * form() + form() + Poly::one(4)
        };
        let generators = Generators::new(4, &Vec::from_iter((0..4).map(dense)), &Order::Grevlex);
        let prime = [53, (1 << 31) - 1][round % 2];

        let (learned, trace) = generators.learn(&cx, prime).unwrap();
        let primes = [53, 59, 61, 101, 103, 1009, 32003, 2147483629];
        let field = LaneField::new(KERNELS[round % 3], primes);
        let mut alive = Mask::ALL;
        let replayed = generators
            .replay(&trace, &field, &mut alive)
            .unwrap_or_default();
        dropped += 8 - alive.lanes().count();

        for lane in alive.lanes() {
            let direct = generators.solve(&cx, primes[lane]).unwrap();
            assert_eq!(direct.shape.leads(), learned.shape.leads());
            for (poly, values) in replayed.iter().enumerate() {
                let terms = |values: Vec<u64>, shape: &Shape| {
                    Poly::from_terms(
                        4,
                        &Vec::from_iter(values.into_iter().map(Integer::from)),
                        &shape.exponents(poly),
                    )
                };
                let residues = values.iter().map(|value| value.0[lane]).collect();
                assert!(
                    terms(residues, &learned.shape)
                        == terms(direct.coefficients[poly].clone(), &direct.shape)
                );
            }
            kept += 1;
        }
    }
    assert!(kept > 100 && dropped > 50, "{kept} {dropped}");
}
