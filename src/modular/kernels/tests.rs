use super::*;
use crate::modular::sparse::{Row, Rows, SparseRow, Triangle};
use crate::testing::KERNELS;

fn fields() -> Vec<LaneField> {
    let primes = [
        2,
        32003,
        (1 << 31) - 1,
        (1 << 31) + 11,
        (1 << 50) - 27,
        (1 << 63) - 25,
    ];
    let mixed = [
        3, 5, 7, 65521, 1073741827, 2147483629, 2147483587, 2147483647,
    ];
    KERNELS
        .iter()
        .flat_map(|&kernel| {
            let uniform = primes.map(|prime| LaneField::uniform(kernel, prime));
            uniform.into_iter().chain([LaneField::new(kernel, mixed)])
        })
        .collect()
}

/// Random entries, with many of the largest, which strain the lazy sums most.
fn vector(field: &LaneField, rng: &mut Rng, length: usize) -> Vec<Lanes> {
    (0..length)
        .map(|i| {
            if i % 3 == 0 {
                field.random(rng)
            } else {
                field.neg(Lanes::ONE)
            }
        })
        .collect()
}

fn product(field: &LaneField, a: Lanes, b: Lanes) -> Lanes {
    Lanes::from_fn(|i| field.lane(i).mul(a.0[i], b.0[i]))
}

#[test]
fn inverses_and_residues_agree_with_those_of_each_lane() {
    let mut rng = Rng::new(4);
    for field in fields() {
        for a in vector(&field, &mut rng, 30)
            .into_iter()
            .chain([Lanes::ZERO, Lanes::from_fn(|i| i as u64 % 2)])
        {
            assert_eq!(
                field.inverse(a),
                Lanes::from_fn(|i| field.lane(i).inverse(a.0[i]))
            );
        }
        let prime = field.primes[0] as i64;
        for value in [0, 1, -1, prime, -prime, 1 - prime, i64::MIN, i64::MAX].map(Integer::from) {
            assert_eq!(
                field.integer(&value).0,
                field.primes.map(|prime| residue(&value, prime))
            );
        }
    }
}

#[test]
fn every_kernel_agrees_with_scalar_arithmetic() {
    let mut rng = Rng::new(3);
    for field in fields() {
        for length in [0, 1, 7, 9001] {
            let a = vector(&field, &mut rng, length);
            let b = vector(&field, &mut rng, length);
            let sum = a.iter().zip(&b).fold(Lanes::ZERO, |sum, (&a, &b)| {
                field.add(sum, product(&field, a, b))
            });
            assert_eq!(field.dot(&a, &b), sum);
            let multiplier = field.random(&mut rng);
            let mut c = a.clone();
            field.sub_scaled(&mut c, multiplier, &b);
            let mut sums = a.clone();
            let mut differences = a.clone();
            field.add_to(&mut sums, &b);
            field.sub_from(&mut differences, &b);
            for i in 0..length {
                assert_eq!(sums[i], field.add(a[i], b[i]));
                assert_eq!(differences[i], field.sub(a[i], b[i]));
                assert_eq!(c[i], field.sub(a[i], product(&field, multiplier, b[i])));
            }
        }
    }
}

#[test]
fn a_long_sweep_does_not_overflow_its_last_column() {
    let mut rng = Rng::new(4);
    for field in fields() {
        let length = 30_000;
        let dense = vector(&field, &mut rng, length + 1);
        let tails = vector(&field, &mut rng, length);
        let expected = field.sub(dense[length], field.dot(&dense, &tails));

        // Rows share a strip in runs, so that they are subtracted in bundles of every size.
        let strip = Vec::from_iter(length as u32..length as u32 + 16);
        let row = |lead: usize| Row {
            poly: lead,
            lead: lead as u32,
            strip: lead.isqrt() as u32,
            length: 16,
        };
        let rows = Rows {
            columns: strip.clone(),
            strips: vec![0..16; length.isqrt() + 1],
            list: (0..length).map(row).collect(),
        };
        let triangle = Triangle::new(rows, length + 16);
        let polys = Vec::from_iter(tails.iter().map(|&value| vec![value; 17]));

        let mut sum = Accumulator::default();
        let mut rest = SparseRow::<Lanes>::default();
        sum.widen(length + 16);
        sum.fill(&Vec::from_iter(0..=length as u32), &dense);
        sum.sweep(&field, (&triangle, &polys), 0, |_, _| ());
        sum.collect(&field, &Vec::from_iter(0..=length as u32), &mut rest);
        assert!(rest.columns.iter().all(|&column| column == strip[0]));
        assert_eq!(rest.values.first().copied().unwrap_or_default(), expected);
    }
}

/// Rows of any length on few strips, whose leads fall among the columns of the others.
fn random_triangle(rng: &mut Rng, width: u32) -> Triangle {
    let strips = Vec::from_iter(
        (1..5).map(|gap| Vec::from_iter((0..width).filter(|_| rng.below(gap) == 0))),
    );
    let mut list = Vec::new();
    for lead in 0..width {
        let strip = rng.below(5) as usize;
        if let Some(columns) = strips.get(strip) {
            let room = columns.iter().filter(|&&column| column > lead).count() as u64;
            let length = (room - rng.below(room / 3 + 1)) as u32;
            list.push(Row {
                poly: list.len(),
                lead,
                strip: strip as u32,
                length,
            });
        }
    }
    let mut rows = Rows {
        list,
        ..Rows::default()
    };
    strips.iter().for_each(|strip| _ = rows.add_strip(strip));
    Triangle::new(rows, width as usize)
}

#[test]
fn a_sweep_in_bundles_agrees_with_one_row_at_a_time() {
    let mut rng = Rng::new(6);
    for field in fields() {
        let triangle = random_triangle(&mut rng, 200);
        assert!(triangle.links.iter().any(|link| link.is_last));
        let rows = &triangle.rows;
        let polys = Vec::from_iter(
            rows.list
                .iter()
                .map(|row| vector(&field, &mut rng, 1 + row.length as usize)),
        );

        let start = rng.below(30) as u32;
        let given = vector(&field, &mut rng, 200 - start as usize);
        let mut plain = [vec![Lanes::ZERO; start as usize], given.clone()].concat();
        for row in &rows.list {
            let multiplier = std::mem::take(&mut plain[row.lead as usize]);
            for (&column, &value) in rows.tail(row).iter().zip(&polys[row.poly][1..]) {
                let entry = &mut plain[column as usize];
                *entry = field.sub(*entry, product(&field, multiplier, value));
            }
        }
        plain.retain(|value| *value != Lanes::ZERO);

        let mut sum = Accumulator::default();
        sum.widen(200);
        for is_packed in [false, field.is_narrow()] {
            sum.fill(&Vec::from_iter(start..200), &given);
            if is_packed {
                let packed = Vec::from_iter(
                    polys
                        .iter()
                        .map(|poly| Vec::from_iter(poly.iter().copied().map(Packed::of))),
                );
                sum.sweep(&field, (&triangle, &packed), start, |_, _| ());
            } else {
                sum.sweep(&field, (&triangle, &polys), start, |_, _| ());
            }
            let mut rest = SparseRow::<Lanes>::default();
            sum.collect(&field, &triangle.free, &mut rest);
            assert_eq!(rest.values, plain);
        }
    }
}

#[test]
fn the_product_of_a_dense_matrix_agrees_with_scalar_arithmetic() {
    let mut rng = Rng::new(5);
    for field in fields().iter().filter(|f| f.primes[0] == f.primes[1]) {
        let scalar = field.lane(0);
        for (height, width) in [(1, 1), (13, 29), (2_100, 11), (9, 17_000)] {
            let mut draw = |length| -> Vec<u64> {
                let values = vector(field, &mut rng, length);
                values.iter().map(|value| value.0[0]).collect()
            };

            let right = draw(width);
            let rows: Vec<Vec<u64>> = (0..height).map(|k| draw(width / (1 + k / 8 % 2))).collect();
            let mut by_row = vec![0; height];
            for (i, row) in rows.iter().enumerate() {
                for (j, &entry) in row.iter().enumerate() {
                    by_row[i] = scalar.add(by_row[i], scalar.mul(entry, right[j]));
                }
            }

            let entries = rows.iter().map(|row| row.iter().copied().enumerate().rev());
            let mut product = vec![0; height + LANES];
            DenseMatrix::new(field, entries).multiply(&right, &mut product);
            assert_eq!(product[..height], by_row);
        }
    }
}
