//! A dense matrix modulo one prime, for many products with a vector.
//!
//! Below 2^31 a word holds two entries, and they take one multiplication (Winograd 1968):
//! `a*x + b*y = (a + y)*(b + x) - a*b - x*y`, where `a*b` is summed once for each row, and `x*y`
//! once for all rows.

use super::arithmetic::Arithmetic;
use super::{LaneField, Unit};
use crate::modular::{LANES, Lanes};

/// Eight rows, one in each lane, up to their last entry.
#[derive(Default)]
struct Band {
    words: Vec<Lanes>,
    /// The sum of the products of the two entries in each word.
    excess: Lanes,
}

pub struct DenseMatrix<'a> {
    field: &'a LaneField,
    /// The entries in a word: one or two.
    packing: usize,
    bands: Vec<Band>,
    /// For a vector: its words, and the sums of the products within the first so many.
    words: Vec<u64>,
    excesses: Vec<u128>,
}

impl<'a> DenseMatrix<'a> {
    /// Each row comes as its columns and their values, fastest with the last column first.
    /// All lanes of `field` must have the same prime.
    pub fn new(
        field: &'a LaneField,
        rows: impl Iterator<Item = impl Iterator<Item = (usize, u64)>>,
    ) -> Self {
        let is_paired = field.primes[0] < 1 << 31;
        let mut bands: Vec<Band> = Vec::new();
        for (row, entries) in rows.enumerate() {
            bands.resize_with(row / LANES + 1, Band::default);
            let words = &mut bands[row / LANES].words;
            for (column, value) in entries {
                let (word, shift) = match is_paired {
                    true => (column / 2, 32 * (column % 2)),
                    false => (column, 0),
                };
                if words.len() <= word {
                    words.reserve_exact(word + 1 - words.len());
                    words.resize(word + 1, Lanes::ZERO);
                }
                words[word].0[row % LANES] |= value << shift;
            }
        }
        for band in bands.iter_mut().filter(|_| is_paired) {
            let zeros = vec![0; band.words.len()];
            band.excess = vectorised!(field, |unit| unit.paired_dot(&band.words, &zeros));
        }
        let packing = 1 + usize::from(is_paired);
        Self {
            field,
            packing,
            bands,
            words: Vec::new(),
            excesses: Vec::new(),
        }
    }

    /// `vector` reaches the last column. `product` has room for the rows, rounded up to whole bands.
    pub fn multiply(&mut self, vector: &[u64], product: &mut [u64]) {
        let (field, targets) = (self.field, product.as_chunks_mut::<LANES>().0);
        if self.packing == 1 {
            for (band, target) in self.bands.iter().zip(targets) {
                *target = field.dot(&band.words, vector).0;
            }
            return;
        }
        self.pair(vector);
        let prime = u128::from(field.primes[0]);
        vectorised!(field, |unit| {
            for (band, target) in self.bands.iter().zip(targets) {
                let own = Lanes::splat((self.excesses[band.words.len()] % prime) as u64);
                let sum = unit.paired_dot(&band.words, &self.words);
                *target = field.sub(sum, field.add(band.excess, own)).0;
            }
        });
    }

    fn pair(&mut self, vector: &[u64]) {
        let (pairs, odd) = vector.as_chunks::<2>();
        self.words.clear();
        self.words.extend(pairs.iter().map(|[x, y]| x << 32 | y));
        self.words.extend(odd.iter().map(|x| x << 32));
        self.excesses.resize(self.words.len() + 1, 0);
        let mut sum = 0;
        for (excess, word) in self.excesses[1..].iter_mut().zip(&self.words) {
            sum += u128::from((word >> 32) * (word & 0xffff_ffff));
            *excess = sum;
        }
    }
}
