//! Clauses of linear conditions against Fourier-Motzkin elimination on every choice of atoms.

use super::{Affine, Clauses, Literal, Verdict, collected};
use crate::base::random::Rng;
use crate::poly::{Ratio, Relation};
use crate::runtime::context::Context;

const UNKNOWNS: usize = 3;

type Atom = (Affine, Relation);

fn atom(rng: &mut Rng) -> Atom {
    let form = (0..UNKNOWNS).map(|unknown| {
        (
            unknown,
            Ratio::from(rng.signed(2) as i32 * rng.below(2) as i32),
        )
    });
    let affine = Affine {
        form: collected(form.collect()),
        constant: (rng.signed(2) as i32).into(),
    };
    (affine, Relation::COMPARISONS[rng.below(6) as usize])
}

/// Each is positive, or if not strict may be zero.
fn eliminate(mut rows: Vec<(Affine, bool)>) -> bool {
    for unknown in 0..UNKNOWNS {
        let slope = |row: &Affine| {
            row.form
                .iter()
                .find(|(other, _)| *other == unknown)
                .map(|(_, slope)| slope.clone())
        };
        let mut next: Vec<_> = rows
            .iter()
            .filter(|(row, _)| slope(row).is_none())
            .cloned()
            .collect();
        for (lower, is_strict) in &rows {
            for (upper, is_other_strict) in &rows {
                if let (Some(up), Some(down)) = (slope(lower), slope(upper))
                    && up.sign().is_gt()
                    && down.sign().is_lt()
                {
                    next.push((
                        Affine::combination([(-&down, lower), (up, upper)]),
                        is_strict | is_other_strict,
                    ));
                }
            }
        }
        rows = next;
    }
    rows.iter().all(|(row, is_strict)| {
        row.constant.sign().is_gt() || (row.constant.is_zero() && !is_strict)
    })
}

fn can_hold(clauses: &[Vec<Atom>], chosen: Vec<(Affine, bool)>) -> bool {
    let Some((clause, rest)) = clauses.split_first() else {
        return eliminate(chosen);
    };
    clause.iter().any(|(affine, relation)| {
        let signs = [-1, 0, 1]
            .into_iter()
            .filter(|sign| relation.holds(sign.cmp(&0)));
        signs.into_iter().any(|sign| {
            let rows = match sign {
                0 => vec![(affine.clone(), false), (affine.scaled((-1).into()), false)],
                _ => vec![(affine.scaled(sign.into()), true)],
            };
            let chosen = [chosen.clone(), rows].concat();
            eliminate(chosen.clone()) && can_hold(rest, chosen)
        })
    })
}

fn with_unknowns(count: usize) -> Clauses {
    let mut clauses = Clauses::default();
    (0..count).for_each(|_| _ = clauses.unknown());
    clauses
}

fn literal(clauses: &mut Clauses, clause: &[Atom]) -> Literal {
    let parts = clause
        .iter()
        .map(|(affine, relation)| clauses.sign(affine, *relation))
        .collect();
    clauses.junction(false, parts)
}

#[test]
fn searches_in_turn_agree_with_elimination() {
    let cx = Context::default();
    let mut verdicts = [0, 0];
    for seed in 0..400 {
        let mut rng = Rng::new(seed);
        let mut clause = || Vec::from_iter((0..=rng.below(2)).map(|_| atom(&mut rng)));
        let mut clauses = with_unknowns(UNKNOWNS);
        let mut lasting = Vec::new();
        for _ in 0..4 {
            lasting.push(clause());
            let required = literal(&mut clauses, &lasting[lasting.len() - 1]);
            clauses.require([required]);
            let assumed = [clause(), clause(), clause()];
            let literals = assumed
                .each_ref()
                .map(|clause| literal(&mut clauses, clause));

            match clauses.solve(&cx, &literals).unwrap() {
                Verdict::Satisfied(point) => {
                    let holds =
                        |(affine, relation): &Atom| relation.holds(affine.value(&point).sign());
                    assert!(
                        lasting
                            .iter()
                            .chain(&assumed)
                            .all(|clause| clause.iter().any(holds)),
                        "seed {seed}"
                    );
                    verdicts[1] += 1;
                }
                Verdict::Refuted(core) => {
                    let blamed = assumed
                        .iter()
                        .zip(literals)
                        .filter(|(_, literal)| core.contains(literal));
                    let all: Vec<_> = lasting
                        .iter()
                        .chain(blamed.map(|(clause, _)| clause))
                        .cloned()
                        .collect();
                    assert!(!can_hold(&all, Vec::new()), "seed {seed}");
                    verdicts[0] += 1;
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

#[test]
fn an_infimum_is_the_greatest_lower_bound() {
    let cx = Context::default();
    let mut kinds = [0, 0, 0];
    for seed in 0..600 {
        let mut rng = Rng::new(seed);
        let given = Vec::from_iter(
            (0..5).map(|_| Vec::from_iter((0..=rng.below(2)).map(|_| atom(&mut rng)))),
        );
        let reaches = |relation, level: &Ratio| {
            can_hold(
                &[
                    vec![vec![(Affine::unknown(0).lowered(level), relation)]],
                    given.clone(),
                ]
                .concat(),
                Vec::new(),
            )
        };
        if !can_hold(&given, Vec::new()) {
            continue;
        }
        let mut clauses = with_unknowns(UNKNOWNS);
        let literals = Vec::from_iter(given.iter().map(|clause| literal(&mut clauses, clause)));
        let Some(least) = clauses.infimum(&cx, &literals, 0).unwrap() else {
            assert!(reaches(Relation::LT, &(-100_000).into()), "seed {seed}");
            kinds[2] += 1;
            continue;
        };
        assert!(!reaches(Relation::LT, &least.number), "seed {seed}");
        assert!(
            reaches(
                Relation::LT,
                &(&least.number + &(&Ratio::from(1) / &100_000.into()))
            ),
            "seed {seed}"
        );
        assert_eq!(
            reaches(Relation::EQ, &least.number),
            least.margin.is_zero(),
            "seed {seed}"
        );
        kinds[usize::from(least.margin.is_zero())] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 20), "{kinds:?}");
}

#[test]
fn the_work_on_a_chain_grows_linearly() {
    let work = |length: usize| {
        let mut clauses = with_unknowns(length + 1);
        for link in 0..length {
            let literal = clauses.sign(
                &Affine::unknown(link).minus(&Affine::unknown(link + 1)),
                Relation::LT,
            );
            clauses.require([literal]);
        }
        let (verdict, work) = Context::default()
            .metered(|cx| clauses.solve(cx, &[]))
            .unwrap();
        assert!(
            matches!(verdict, Verdict::Satisfied(point) if point[..=length].is_sorted_by(|a, b| a < b))
        );
        work
    };
    assert!(work(4000) < 5.0 * work(1000));
}

#[test]
fn small_and_large_ratios_agree_with_rationals() {
    let mut rng = Rng::new(1);
    let mut draw = || {
        let numerator = (rug::Integer::from(rng.signed(1))
            << [0, 31, 61, 62, 63, 90][rng.below(6) as usize])
            + rng.signed(1);
        rug::Rational::from((numerator, 1 + rng.below(2) * rng.below(5)))
    };
    for _ in 0..3000 {
        let [a, b, c] = [draw(), draw(), draw()];
        let mut sum = Ratio::from(&a);
        sum.add_product(&(&b).into(), &(&c).into());
        assert_eq!(sum.rational(), a.clone() + b.clone() * c);
        assert_eq!(Ratio::from(&a).cmp(&(&b).into()), a.cmp(&b));
    }
}
