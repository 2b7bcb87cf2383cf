//! An echelon form modulo one prime, which several threads extend at once.
//! The lanes of a vector hold eight rows, reduced together.

use super::matrix::Matrix;
use super::table::ABSENT;
use crate::lock::locked;
use crate::modular::{LANES, LaneField, Lanes, Mask, SparseRow};
use crate::random::Rng;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicU32, AtomicUsize};
use std::sync::{Mutex, OnceLock};

/// The columns and the values of a row.
pub type RowView<'a> = (&'a [u32], &'a [u64]);

/// What goes into the lanes for one sweep.
pub enum Load<'a> {
    Rows(&'a [usize]),
    /// In every lane, a random combination of all these rows.
    Mixture(&'a [usize], u64),
    /// In each lane, a random combination of its own rows.
    Samples(&'a [&'a [usize]], u64),
    /// Monic rows, of which only the tails are reduced.
    Tails(&'a [RowView<'a>]),
}

struct Swept {
    rest: SparseRow<Lanes>,
    /// The reducers that were used, each with the lanes that needed it.
    used: Vec<(u32, Mask)>,
}

/// What a trace needs to know of an elimination.
#[derive(Default)]
pub struct Record {
    /// For each new row, the row of the matrix that it came from.
    pub sources: Vec<usize>,
    pub used_reducers: Vec<bool>,
}

impl Record {
    fn note_used(&mut self, used: &[(u32, Mask)], lanes: Mask) {
        for (reducer, mask) in used {
            self.used_reducers[*reducer as usize] |= mask.0 & lanes.0 != 0;
        }
    }
}

/// Dense rows of zeros, kept from one matrix to the next.
#[derive(Default)]
pub struct Scratch(Mutex<Vec<Vec<Lanes>>>);

pub struct Echelon<'a> {
    pub field: &'a LaneField,
    pub matrix: &'a Matrix,
    pub learns: bool,
    coefficients: &'a [Vec<u64>],
    scratch: &'a Scratch,
    /// As in the matrix; the new rows are numbered after the reducers.
    pivots: Vec<AtomicU32>,
    new_rows: Vec<OnceLock<SparseRow<u64>>>,
    new_count: AtomicUsize,
    /// Rows are added only under this lock.
    record: Mutex<Record>,
}

impl<'a> Echelon<'a> {
    pub fn new(
        field: &'a LaneField,
        matrix: &'a Matrix,
        coefficients: &'a [Vec<u64>],
        scratch: &'a Scratch,
        learns: bool,
    ) -> Self {
        Self {
            field,
            matrix,
            learns,
            coefficients,
            scratch,
            pivots: matrix.pivots.iter().map(|&pivot| pivot.into()).collect(),
            new_rows: matrix.rows.iter().map(|_| OnceLock::new()).collect(),
            new_count: AtomicUsize::new(0),
            record: Mutex::new(Record {
                sources: Vec::new(),
                used_reducers: vec![false; matrix.reducers.len()],
            }),
        }
    }

    /// Meaningful only if it learns.
    pub fn into_record(self) -> Record {
        std::mem::take(&mut locked(&self.record))
    }

    /// The monic rows that lead in columns without a reducer. Each is reduced by those before it.
    pub fn added_rows(&self) -> Vec<RowView<'_>> {
        let rows = self.new_rows.iter().map_while(OnceLock::get);
        rows.map(|row| (&row.columns[..], &row.values[..]))
            .collect()
    }

    /// Adds what is new in each lane, and returns the lanes in which there was anything.
    ///
    /// No two rows lead in one column: the sweep runs without the lock, so it is repeated under the
    /// lock if another thread has added a row meanwhile. A row is stored before its pivot is published.
    pub fn absorb(&self, load: &Load) -> Mask {
        let known = self.new_count.load(Acquire);
        let Swept { mut rest, used } = self.sweep(|dense| self.load(dense, load));
        if rest.columns.is_empty() {
            return Mask(0);
        }
        let mut record = locked(&self.record);
        let mut count = self.new_count.load(Acquire);
        if count > known {
            let reload = |dense: &mut [Lanes]| {
                for (&column, &value) in rest.columns.iter().zip(&rest.values) {
                    dense[column as usize] = value;
                }
                rest.columns[0] as usize
            };
            rest = self.sweep(reload).rest;
        }
        let useful = self.separate_lanes(&mut rest);
        for lane in useful.lanes() {
            let row =
                self.new_rows[count].get_or_init(|| with_lane(SparseRow::default(), &rest, lane));
            let pivot = self.matrix.reducers.len() + count;
            self.pivots[row.columns[0] as usize].store(pivot as u32, Release);
            count += 1;
            if let Load::Rows(rows) = load {
                record.sources.push(rows[lane]);
            }
        }
        self.new_count.store(count, Release);
        record.note_used(&used, useful);
        useful
    }

    /// The lanes that do not reduce to zero. Nothing is added.
    pub fn probe(&self, load: &Load) -> Mask {
        let rest = self.sweep(|dense| self.load(dense, load)).rest;
        let masks = rest.values.iter().map(Lanes::nonzero);
        Mask(masks.fold(0, |any, mask| any | mask.0))
    }

    /// Reduces the tails of at most eight monic rows.
    pub fn reduce_tails(&self, rows: &[RowView]) -> Vec<SparseRow<u64>> {
        let swept = self.sweep(|dense| self.load(dense, &Load::Tails(rows)));
        locked(&self.record).note_used(&swept.used, Mask::ALL);
        let reduced = |(lane, (columns, _)): (usize, &RowView)| {
            let lead = SparseRow {
                columns: vec![columns[0]],
                values: vec![1],
            };
            with_lane(lead, &swept.rest, lane)
        };
        rows.iter().enumerate().map(reduced).collect()
    }

    /// Gauss-Jordan elimination among the lanes. Returns those that are left, now monic.
    fn separate_lanes(&self, rest: &mut SparseRow<Lanes>) -> Mask {
        let (field, scalar) = (self.field, self.field.lane(0));
        let mut useful = Mask(0);
        for lane in 0..LANES {
            let Some(lead) = rest.values.iter().position(|value| value.0[lane] != 0) else {
                continue;
            };
            let mut excess = rest.values[lead];
            let inverse = Lanes::splat(scalar.inverse(excess.0[lane]));
            excess.0[lane] = scalar.sub(excess.0[lane], 1);
            field.sub_own_lane(&mut rest.values[lead..], field.mul(excess, inverse), lane);
            useful.0 |= 1 << lane;
        }
        useful
    }

    /// Returns a column before which `dense` is zero.
    fn load(&self, dense: &mut [Lanes], load: &Load) -> usize {
        let row = |index: usize| {
            let row = &self.matrix.rows[index];
            (&row.columns[..], &self.coefficients[row.poly][..])
        };
        let mut start = dense.len();
        let mut store = |lane: usize, (columns, values): RowView| {
            for (&column, &value) in columns.iter().zip(values) {
                dense[column as usize].0[lane] = value;
                start = start.min(column as usize);
            }
        };
        let weighted = |weight: Lanes, index: usize| (weight, row(index).0, row(index).1);
        match *load {
            Load::Rows(rows) => rows
                .iter()
                .enumerate()
                .for_each(|(lane, &index)| store(lane, row(index))),
            Load::Tails(rows) => rows
                .iter()
                .enumerate()
                .for_each(|(lane, row)| store(lane, (&row.0[1..], &row.1[1..]))),
            Load::Mixture(rows, seed) => {
                let mut rng = Rng::new(seed);
                self.field.sub_rows(
                    dense,
                    &mut rows
                        .iter()
                        .map(|&index| weighted(self.field.random(&mut rng), index)),
                );
                start = 0;
            }
            Load::Samples(runs, seed) => {
                let mut rng = Rng::new(seed);
                let members = runs
                    .iter()
                    .enumerate()
                    .flat_map(|(lane, run)| run.iter().map(move |&index| (lane, index)));
                let mut rows = members.map(|(lane, index)| {
                    let mut weight = Lanes::ZERO;
                    weight.0[lane] = rng.below(self.field.primes[0]);
                    weighted(weight, index)
                });
                self.field.sub_rows(dense, &mut rows);
                start = 0;
            }
        }
        start
    }

    /// `fill` writes a dense row, and returns a column before which it is zero.
    fn sweep(&self, fill: impl FnOnce(&mut [Lanes]) -> usize) -> Swept {
        let mut dense = locked(&self.scratch.0).pop().unwrap_or_default();
        dense.resize(self.pivots.len(), Lanes::ZERO);
        let start = fill(&mut dense);
        let swept = self.reduce(&mut dense, start);
        locked(&self.scratch.0).push(dense);
        swept
    }

    fn reduce(&self, dense: &mut [Lanes], start: usize) -> Swept {
        let reducers = &self.matrix.reducers;
        let mut used = Vec::new();
        let rest = self.field.sweep(
            dense,
            start,
            #[inline(always)]
            |column, value| {
                let pivot = self.pivots[column].load(Acquire);
                if pivot == ABSENT {
                    return None;
                }
                let Some(reducer) = reducers.get(pivot as usize) else {
                    let row = self.new_rows[pivot as usize - reducers.len()]
                        .get()
                        .expect("a row is stored before its pivot");
                    return Some((&row.columns[1..], &row.values[1..]));
                };
                if self.learns {
                    used.push((pivot, value.nonzero()));
                }
                Some((&reducer.columns[1..], &self.coefficients[reducer.poly][1..]))
            },
        );
        Swept { rest, used }
    }
}

/// Appends the entries of one lane to `row`.
fn with_lane(mut row: SparseRow<u64>, source: &SparseRow<Lanes>, lane: usize) -> SparseRow<u64> {
    let count = source
        .values
        .iter()
        .filter(|value| value.0[lane] != 0)
        .count();
    row.columns.reserve_exact(count);
    row.values.reserve_exact(count);
    for (&column, value) in source
        .columns
        .iter()
        .zip(&source.values)
        .filter(|(_, value)| value.0[lane] != 0)
    {
        row.columns.push(column);
        row.values.push(value.0[lane]);
    }
    row
}
