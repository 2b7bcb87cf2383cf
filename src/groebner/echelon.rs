//! An echelon form modulo one prime, which several threads extend at once.
//! The lanes of a vector hold eight rows, reduced together.

use super::matrix::Matrix;
use crate::base::lock::locked;
use crate::base::random::Rng;
use crate::modular::sparse::{Family, Row, SparseRow};
use crate::modular::{Accumulator, LANES, LaneField, Lanes, Mask, ScaledRow};
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Mutex, OnceLock};

/// A row's lead, the columns of its tail, and all its values.
pub type RowView<'a> = (u32, &'a [u32], &'a [u64]);

/// What goes into the lanes for one sweep.
pub enum Load<'a> {
    Rows(&'a [usize]),
    /// In every lane, a random combination of all these rows.
    Mixture(&'a [usize], u64),
    /// In each lane, a random combination of its own rows.
    Samples(&'a [&'a [usize]], u64),
    /// Monic rows of the matrix, of which only the tails are reduced.
    Tails(&'a [RowView<'a>]),
    /// The same for rows that were added. Their tails lie in the columns without a reducer.
    FreeTails(&'a [RowView<'a>]),
}

pub type TailLoad = for<'a> fn(&'a [RowView<'a>]) -> Load<'a>;

/// What is left of a load.
pub struct Swept {
    rest: SparseRow<Lanes>,
    /// The reducers that were used, each with the lanes that needed it.
    used: Vec<(u32, Mask)>,
    /// The number of families that it was reduced by.
    known: usize,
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
pub struct Scratch(Mutex<Vec<Accumulator>>);

pub struct Echelon<'a> {
    pub field: &'a LaneField,
    pub matrix: &'a Matrix,
    pub learns: bool,
    coefficients: &'a [Vec<u64>],
    scratch: &'a Scratch,
    /// The new rows. Each is zero in the leads of its own and of earlier families.
    families: Vec<OnceLock<Family<u64>>>,
    family_count: AtomicUsize,
    rank: AtomicUsize,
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
            families: matrix.rows.list.iter().map(|_| OnceLock::new()).collect(),
            family_count: AtomicUsize::new(0),
            rank: AtomicUsize::new(0),
            record: Mutex::new(Record {
                sources: Vec::new(),
                used_reducers: vec![false; matrix.reducers.links.len()],
            }),
        }
    }

    /// Meaningful only if it learns.
    pub fn into_record(self) -> Record {
        std::mem::take(&mut locked(&self.record))
    }

    /// How many rows were added.
    pub fn rank(&self) -> usize {
        self.rank.load(Acquire)
    }

    pub fn row(&self, index: usize) -> RowView<'a> {
        let row = &self.matrix.rows.list[index];
        (
            row.lead,
            self.matrix.rows.tail(row),
            &self.coefficients[row.poly],
        )
    }

    /// The monic rows that lead in columns without a reducer. With a record, they come in its order.
    pub fn added_rows(&self) -> Vec<RowView<'_>> {
        let mut rows: Vec<(usize, RowView)> = Vec::new();
        for family in self.families(0..self.family_count.load(Acquire)) {
            for member in &family.members {
                rows.push((
                    member.index,
                    (member.lead, family.tail(member), &member.values),
                ));
            }
        }
        rows.sort_by_key(|&(index, _)| index);
        rows.into_iter().map(|(_, row)| row).collect()
    }

    fn families(&self, range: Range<usize>) -> impl Iterator<Item = &Family<u64>> {
        self.families[range].iter().map_while(OnceLock::get)
    }

    /// Adds what is new in each lane, and returns the lanes in which there was anything.
    ///
    /// No two rows lead in one column: the sweep runs without the lock, so the families that other
    /// threads have added meanwhile are eliminated under it. A family is stored before it is counted.
    pub fn absorb(&self, load: &Load) -> Mask {
        let mut swept = self.sweep(load);
        if swept.rest.columns.is_empty() {
            return Mask(0);
        }

        let mut record = locked(&self.record);
        self.catch_up(&mut swept);
        let Swept {
            mut rest,
            used,
            known: mut count,
        } = swept;

        let useful = self.separate_lanes(&mut rest);
        let row = |lane: usize| with_lane(SparseRow::default(), &rest, lane);
        for family in Family::sort(useful.lanes().map(row).collect(), record.sources.len()) {
            self.families[count].get_or_init(|| family);
            count += 1;
        }

        if let Load::Rows(rows) = load {
            record.sources.extend(useful.lanes().map(|lane| rows[lane]));
        }
        self.family_count.store(count, Release);
        self.rank.fetch_add(useful.lanes().count(), Release);
        record.note_used(&used, useful);
        useful
    }

    /// The lanes that the rows so far do not reduce to zero.
    pub fn fertile_lanes(&self, swept: &mut Swept) -> Mask {
        self.catch_up(swept);
        let masks = swept.rest.values.iter().map(Lanes::nonzero);
        Mask(masks.fold(0, |any, mask| any | mask.0))
    }

    /// Eliminates the families that were added since the sweep.
    fn catch_up(&self, Swept { rest, known, .. }: &mut Swept) {
        let count = self.family_count.load(Acquire);
        if let Some(&start) = rest.columns.first().filter(|_| count > *known) {
            self.with_scratch(|dense| {
                dense.fill(&rest.columns, &rest.values);
                *rest = self.finish(dense, start, *known..count);
            });
        }
        *known = count;
    }

    /// Reduces the tails of at most eight monic rows. `load` says which kind they are.
    pub fn reduce_tails(&self, rows: &[RowView], load: TailLoad) -> Vec<SparseRow<u64>> {
        let swept = self.sweep(&load(rows));
        locked(&self.record).note_used(&swept.used, Mask::ALL);
        let reduced = |(lane, row): (usize, &RowView)| {
            let lead = SparseRow {
                columns: vec![row.0],
                values: vec![1],
            };
            with_lane(lead, &swept.rest, lane)
        };
        rows.iter().enumerate().map(reduced).collect()
    }

    /// Gauss-Jordan elimination among the lanes. Returns those that are left, now monic.
    fn separate_lanes(&self, rest: &mut SparseRow<Lanes>) -> Mask {
        let field = self.field;
        let scalar = self.field.lane(0);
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
    fn load(&self, dense: &mut Accumulator, load: &Load) -> u32 {
        match *load {
            Load::Rows(rows) => {
                let all = &self.matrix.rows;
                let fill = |(lane, &index): (usize, &usize)| {
                    let (lead, tail, values) = self.row(index);
                    dense.fill_lane(lane, &[lead], values);
                    dense.fill_lane(lane, tail, &values[1..]);
                    all.least_column(&all.list[index])
                };
                rows.iter().enumerate().map(fill).fold(u32::MAX, u32::min)
            }
            Load::Tails(rows) | Load::FreeTails(rows) => {
                let fill = |(lane, &(lead, tail, values)): (usize, &RowView)| {
                    dense.fill_lane(lane, tail, &values[1..]);
                    lead
                };
                rows.iter().enumerate().map(fill).fold(u32::MAX, u32::min)
            }
            Load::Mixture(rows, seed) => {
                let mut rng = Rng::new(seed);
                self.mix(dense, rows, || self.field.random(&mut rng));
                0
            }
            Load::Samples(runs, seed) => {
                let mut rng = Rng::new(seed);
                for (lane, run) in runs.iter().enumerate() {
                    self.mix(dense, run, || {
                        let mut weight = Lanes::ZERO;
                        weight.0[lane] = rng.below(self.field.primes[0]);
                        weight
                    });
                }
                0
            }
        }
    }

    /// Subtracts a multiple of each row.
    fn mix(&self, dense: &mut Accumulator, indices: &[usize], mut weight: impl FnMut() -> Lanes) {
        let all = &self.matrix.rows;
        let mut rows: Vec<&Row> = indices.iter().map(|&index| &all.list[index]).collect();
        rows.sort_unstable_by_key(|row| (row.strip, row.length));
        let mut tails: Vec<ScaledRow<u64>> = Vec::new();
        for group in rows.chunk_by(|a, b| a.strip == b.strip) {
            tails.clear();
            for row in group {
                let weight = weight();
                let (lead, tail) = self.coefficients[row.poly].split_at(1);
                dense.subtract(self.field, &[row.lead], &[(weight, lead)]);
                tails.push((weight, tail));
            }
            dense.subtract(self.field, all.tail(group[group.len() - 1]), &tails);
        }
    }

    /// `work` must leave the row zero.
    fn with_scratch<T>(&self, work: impl FnOnce(&mut Accumulator) -> T) -> T {
        let mut dense = locked(&self.scratch.0).pop().unwrap_or_default();
        dense.widen(self.matrix.reducers.width());
        let result = work(&mut dense);
        locked(&self.scratch.0).push(dense);
        result
    }

    /// Reduces a load by the reducers and the rows so far. Nothing is added.
    pub fn sweep(&self, load: &Load) -> Swept {
        self.with_scratch(|dense| {
            let start = self.load(dense, load);
            let mut used: Vec<(u32, Mask)> = Vec::new();
            let note = |reducer: usize, multiplier: &Lanes| {
                if self.learns {
                    used.push((reducer as u32, multiplier.nonzero()));
                }
            };
            if !matches!(load, Load::FreeTails(_)) {
                dense.sweep(
                    self.field,
                    (&self.matrix.reducers, self.coefficients),
                    start,
                    note,
                );
            }
            let known = self.family_count.load(Acquire);
            let rest = self.finish(dense, start, 0..known);
            Swept { rest, used, known }
        })
    }

    /// What these families leave of a row in the free columns from `start` on.
    fn finish(
        &self,
        dense: &mut Accumulator,
        start: u32,
        families: Range<usize>,
    ) -> SparseRow<Lanes> {
        dense.eliminate(self.field, self.families(families));
        let mut rest = SparseRow::default();
        dense.collect(self.field, self.matrix.reducers.free_from(start), &mut rest);
        rest
    }
}

/// Appends the entries of one lane to `row`.
fn with_lane(mut row: SparseRow<u64>, source: &SparseRow<Lanes>, lane: usize) -> SparseRow<u64> {
    let is_entry = |value: &Lanes| value.0[lane] != 0;
    let mut place = row.columns.len();
    let length = place + source.values.iter().filter(|value| is_entry(value)).count();
    row.columns.reserve_exact(length - place);
    row.values.reserve_exact(length - place);
    row.columns.resize(length, 0);
    row.values.resize(length, 0);

    // A zero is written too, and then written over: a branch on it would often be mispredicted.
    for (&column, value) in source.columns.iter().zip(&source.values) {
        if place == length {
            break;
        }
        (row.columns[place], row.values[place]) = (column, value.0[lane]);
        place += usize::from(is_entry(value));
    }
    row
}
