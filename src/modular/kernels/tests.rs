use super::*;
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
fn every_kernel_agrees_with_scalar_arithmetic() {
    let mut rng = Rng::new(3);
    for field in fields() {
        for length in [0, 1, 7, 9001] {
            let (a, b) = (
                vector(&field, &mut rng, length),
                vector(&field, &mut rng, length),
            );
            let sum = a.iter().zip(&b).fold(Lanes::ZERO, |sum, (&a, &b)| {
                field.add(sum, product(&field, a, b))
            });
            assert_eq!(field.dot(&a, &b), sum);
            let (multiplier, mut c) = (field.random(&mut rng), a.clone());
            field.sub_scaled(&mut c, multiplier, &b);
            for i in 0..length {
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
        let (mut dense, tails) = (
            vector(&field, &mut rng, length + 1),
            vector(&field, &mut rng, length),
        );
        let expected = field.sub(dense[length], field.dot(&dense, &tails));
        let last = [length as u32];
        let rest = field.sweep(&mut dense, 0, |column, _| {
            (column < length).then(|| (&last[..], &tails[column..=column]))
        });
        assert_eq!(rest.values.first().copied().unwrap_or_default(), expected);
        assert!(dense.iter().all(|entry| *entry == Lanes::ZERO));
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
