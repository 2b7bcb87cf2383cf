//! Linear algebra modulo one prime. The lanes of a vector hold eight rows, reduced together.

use super::matrix::{Matrix, PARALLEL_ENTRIES, entries};
use super::table::ABSENT;
use crate::modular::{LANES, LaneField, Lanes, Mask, SparseRow};
use crate::random::Rng;
use rayon::prelude::*;

/// Random combinations stand in for rows only while the chance of missing one is below 2^-64.
const CERTAINTY_BITS: u32 = 64;

const MIXED_ROWS: usize = 100;

/// What goes into the lanes for one sweep.
enum Load<'a> {
    Rows(&'a [usize]),
    /// In every lane, a random combination of all these rows.
    Mixture(&'a [usize], u64),
    /// In each lane, a random combination of its own rows.
    Samples(&'a [&'a [usize]], u64),
    /// Monic rows, of which only the tails are reduced.
    Tails(&'a [(&'a [u32], &'a [u64])]),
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

pub struct Elimination<'a> {
    field: &'a LaneField,
    matrix: &'a Matrix,
    coefficients: &'a [Vec<u64>],
    /// As in the matrix; the new rows are numbered after the reducers.
    pivots: Vec<u32>,
    new_rows: Vec<SparseRow<u64>>,
    /// A dense row for each thread.
    scratch: &'a mut Vec<Vec<Lanes>>,
    threads: usize,
    pub record: Option<Record>,
}

impl<'a> Elimination<'a> {
    pub fn new(
        field: &'a LaneField,
        matrix: &'a Matrix,
        coefficients: &'a [Vec<u64>],
        scratch: &'a mut Vec<Vec<Lanes>>,
        learn: bool,
    ) -> Self {
        let large = entries(&matrix.reducers) > 2 * PARALLEL_ENTRIES;
        let threads = if large {
            rayon::current_num_threads()
        } else {
            1
        };
        scratch.resize(threads.max(scratch.len()), Vec::new());
        for dense in &mut scratch[..threads] {
            dense.resize(matrix.pivots.len(), Lanes::ZERO);
        }
        let record = learn.then(|| Record {
            sources: Vec::new(),
            used_reducers: vec![false; matrix.reducers.len()],
        });
        Self {
            field,
            matrix,
            coefficients,
            pivots: matrix.pivots.clone(),
            new_rows: Vec::new(),
            scratch,
            threads,
            record,
        }
    }

    /// The monic, fully reduced rows that lead in columns without a reducer, in the order found.
    pub fn new_rows(&mut self, rng: &mut Rng) -> Vec<SparseRow<u64>> {
        let round = self.threads * LANES;
        let mut pending: Vec<usize> = (0..self.matrix.rows.len()).rev().collect();
        while !pending.is_empty() {
            let mut rows = pending.split_off(pending.len().saturating_sub(round));
            rows.reverse();
            let loads: Vec<Load> = rows.chunks(LANES).map(Load::Rows).collect();
            let found = self
                .absorb(&loads)
                .into_iter()
                .filter(|&found| found)
                .count();
            if pending.len() > 2 * round {
                if self.record.is_none() && 3 * found < 2 * round {
                    // Mixing fewer rows is cheaper, but each run ends with a sweep that finds nothing.
                    let runs = 1 + (pending.len() / (MIXED_ROWS * self.threads)).isqrt();
                    for run in
                        std::mem::take(&mut pending).rchunks(self.matrix.rows.len().div_ceil(runs))
                    {
                        self.absorb_mixtures(run, rng);
                    }
                } else if self.record.is_some() && found == 0 {
                    pending = self.without_barren_runs(&pending, rng);
                }
            }
        }
        let rows = self.new_rows.clone();
        let rows: Vec<(&[u32], &[u64])> = rows
            .iter()
            .map(|row| (&row.columns[..], &row.values[..]))
            .collect();
        self.reduce_tails(&rows)
    }

    /// Takes random combinations of the rows until enough in a row add nothing.
    fn absorb_mixtures(&mut self, rows: &[usize], rng: &mut Rng) {
        let needed = CERTAINTY_BITS.div_ceil(self.field.primes[0].ilog2());
        let mut barren = 0;
        while barren < needed {
            let loads: Vec<Load> = (0..self.threads)
                .map(|_| Load::Mixture(rows, rng.word()))
                .collect();
            for found in self.absorb(&loads) {
                barren = if found { 0 } else { barren + 1 };
            }
        }
    }

    /// A trace needs the useful rows themselves, so combinations only rule out runs of rows.
    /// A mistake here is as rare as an unlucky prime, and is caught in the same way.
    fn without_barren_runs(&mut self, rows: &[usize], rng: &mut Rng) -> Vec<usize> {
        let runs: Vec<&[usize]> = rows
            .chunks(rows.len().div_ceil(self.threads * LANES))
            .collect();
        let loads: Vec<Load> = runs
            .chunks(LANES)
            .map(|runs| Load::Samples(runs, rng.word()))
            .collect();
        let mut kept = Vec::new();
        for (swept, runs) in self.sweep_all(&loads).iter().zip(runs.chunks(LANES)) {
            let fertile = Mask(
                swept
                    .rest
                    .values
                    .iter()
                    .fold(0, |mask, value| mask | value.nonzero().0),
            );
            kept.extend(fertile.lanes().flat_map(|lane| runs[lane]));
        }
        kept
    }

    /// Reduces the tail of each monic row.
    pub fn reduce_tails(&mut self, rows: &[(&[u32], &[u64])]) -> Vec<SparseRow<u64>> {
        let loads: Vec<Load> = rows.chunks(LANES).map(Load::Tails).collect();
        let mut reduced = Vec::with_capacity(rows.len());
        for (swept, rows) in self.sweep_all(&loads).iter().zip(rows.chunks(LANES)) {
            self.note_used(&swept.used, Mask::ALL);
            for (lane, (columns, _)) in rows.iter().enumerate() {
                let lead = SparseRow {
                    columns: vec![columns[0]],
                    values: vec![1],
                };
                reduced.push(with_lane(lead, &swept.rest, lane));
            }
        }
        reduced
    }

    /// Adds what is new in each lane of each load, and says for each whether there was anything.
    fn absorb(&mut self, loads: &[Load]) -> Vec<bool> {
        let known = self.new_rows.len();
        let mut outcomes = Vec::new();
        for (load, Swept { mut rest, used }) in loads.iter().zip(self.sweep_all(loads)) {
            if self.new_rows.len() > known && !rest.columns.is_empty() {
                let mut dense = std::mem::take(&mut self.scratch[0]);
                rest.columns
                    .iter()
                    .zip(&rest.values)
                    .for_each(|(&column, &value)| dense[column as usize] = value);
                rest = self.sweep(&mut dense, rest.columns[0] as usize).rest;
                self.scratch[0] = dense;
            }
            let useful = self.separate_lanes(&mut rest);
            for lane in useful.lanes() {
                let row = with_lane(SparseRow::default(), &rest, lane);
                self.pivots[row.columns[0] as usize] =
                    (self.matrix.reducers.len() + self.new_rows.len()) as u32;
                self.new_rows.push(row);
                if let (Some(record), Load::Rows(rows)) = (&mut self.record, load) {
                    record.sources.push(rows[lane]);
                }
            }
            self.note_used(&used, useful);
            outcomes.extend((0..LANES).map(|lane| useful.contains(lane)));
        }
        outcomes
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

    fn note_used(&mut self, used: &[(u32, Mask)], lanes: Mask) {
        if let Some(record) = &mut self.record {
            for (reducer, mask) in used {
                record.used_reducers[*reducer as usize] |= mask.0 & lanes.0 != 0;
            }
        }
    }

    fn sweep_all(&mut self, loads: &[Load]) -> Vec<Swept> {
        let mut scratch = std::mem::take(self.scratch);
        let threads = self.threads.min(loads.len());
        let share = |(thread, dense): (usize, &mut Vec<Lanes>)| {
            let mine = loads.iter().skip(thread).step_by(threads);
            let swept = mine.map(|load| {
                let start = self.load(dense, load);
                self.sweep(dense, start)
            });
            swept.collect::<Vec<Swept>>().into_iter()
        };
        let mut shares: Vec<std::vec::IntoIter<Swept>> = if threads > 1 {
            scratch[..threads]
                .par_iter_mut()
                .enumerate()
                .map(share)
                .collect()
        } else {
            scratch[..threads]
                .iter_mut()
                .enumerate()
                .map(share)
                .collect()
        };
        *self.scratch = scratch;
        (0..loads.len())
            .filter_map(|index| shares[index % threads].next())
            .collect()
    }

    /// Returns a column before which `dense` is zero.
    fn load(&self, dense: &mut [Lanes], load: &Load) -> usize {
        let row = |index: usize| {
            let row = &self.matrix.rows[index];
            (&row.columns[..], &self.coefficients[row.poly][..])
        };
        let mut start = dense.len();
        let mut store = |lane: usize, (columns, values): (&[u32], &[u64])| {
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

    fn sweep(&self, dense: &mut [Lanes], start: usize) -> Swept {
        let (reducers, learn) = (&self.matrix.reducers, self.record.is_some());
        let mut used = Vec::new();
        let rest = self.field.sweep(
            dense,
            start,
            #[inline(always)]
            |column, value| {
                let pivot = self.pivots[column];
                if pivot == ABSENT {
                    return None;
                }
                let Some(reducer) = reducers.get(pivot as usize) else {
                    let row = &self.new_rows[pivot as usize - reducers.len()];
                    return Some((&row.columns[1..], &row.values[1..]));
                };
                if learn {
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
