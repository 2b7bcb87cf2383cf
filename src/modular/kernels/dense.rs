//! A dense matrix modulo one prime, multiplied from both sides in one pass over its entries.

use super::arithmetic::Arithmetic;
use super::{LaneField, Unit};
use crate::modular::{LANES, Lanes};

/// The rows whose sums stay in registers together.
const BAND: usize = LANES;
/// A tile has this many bands and this many vectors of columns, whose sums fit the first cache.
const TILE: usize = 128;

/// Eight columns of a band.
type Block = [Lanes; BAND];

pub struct DenseMatrix<'a> {
    field: &'a LaneField,
    /// Each ends with its last entry.
    bands: Vec<Vec<Block>>,
}

impl<'a> DenseMatrix<'a> {
    /// Each row comes as its columns and their values, fastest with the last column first.
    /// All lanes of `field` must have the same prime.
    pub fn new(
        field: &'a LaneField,
        rows: impl Iterator<Item = impl Iterator<Item = (usize, u64)>>,
    ) -> Self {
        let mut bands: Vec<Vec<Block>> = Vec::new();
        for (row, entries) in rows.enumerate() {
            bands.resize_with(row / BAND + 1, Vec::new);
            let band = &mut bands[row / BAND];
            for (column, value) in entries {
                if band.len() <= column / LANES {
                    band.reserve_exact(column / LANES + 1 - band.len());
                    band.resize(column / LANES + 1, [Lanes::ZERO; BAND]);
                }
                band[column / LANES][row % BAND].0[column % LANES] = value;
            }
        }
        Self { field, bands }
    }

    /// `M * right` and `left * M`, for vectors as long as the matrix is high and wide.
    pub fn both_products(&self, left: &[u64], right: &[u64]) -> (Vec<u64>, Vec<u64>) {
        let (field, height, width) = (self.field, left.len(), right.len());
        let (left, right) = (Lanes::pack(left), Lanes::pack(right));
        let mut by_row = vec![Lanes::ZERO; self.bands.len()];
        let mut by_column = vec![Lanes::ZERO; right.len()];
        for first in (0..self.bands.len()).step_by(TILE) {
            let rows = first..self.bands.len().min(first + TILE);
            let strips = right.chunks(TILE).zip(by_column.chunks_mut(TILE));
            for (strip, (right, by_column)) in strips.enumerate() {
                vectorised!(field, |unit| {
                    let mut sums = vec![unit.empty_sum(); right.len()];
                    for band in rows.clone() {
                        let blocks = self.bands[band].get(strip * TILE..).unwrap_or_default();
                        let dots = cross(unit, blocks, left[band], right, &mut sums);
                        by_row[band] = add_across(field, by_row[band], &dots);
                    }
                    for (target, sum) in by_column.iter_mut().zip(sums) {
                        *target = field.add(*target, unit.total(sum));
                    }
                });
            }
        }
        (
            Lanes::unpack(&by_row, height),
            Lanes::unpack(&by_column, width),
        )
    }
}

/// Adds the weighted rows of a band to `sums`, and returns their products with `right` lane by lane.
#[inline(always)]
fn cross<A: Arithmetic>(
    unit: A,
    blocks: &[Block],
    weights: Lanes,
    right: &[Lanes],
    sums: &mut [A::Sum],
) -> Block {
    const { assert!(TILE * BAND <= A::CAPACITY) };
    let mut dots = [unit.empty_sum(); BAND];
    for ((block, &right), sum) in blocks.iter().zip(right).zip(sums) {
        let mut column_sum = *sum;
        for row in 0..BAND {
            dots[row] = unit.add_product(dots[row], block[row], right);
            column_sum = unit.add_product(column_sum, block[row], unit.splat(weights.0[row]));
        }
        *sum = column_sum;
    }
    let mut totals = [Lanes::ZERO; BAND];
    for row in 0..BAND {
        totals[row] = unit.total(dots[row]);
    }
    totals
}

/// Adds all the lanes of each vector to one lane of `sum`.
#[inline(always)]
fn add_across(field: &LaneField, mut sum: Lanes, vectors: &Block) -> Lanes {
    for lane in 0..LANES {
        sum = field.add(sum, Lanes::from_fn(|row| vectors[row].0[lane]));
    }
    sum
}
