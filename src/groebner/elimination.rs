//! Which rows of a matrix are reduced, and on which thread. Most would come to zero, so random
//! combinations stand in for them.

use super::echelon::{Echelon, Load, RowView, Swept, TailLoad};
use crate::base::random::Rng;
use crate::modular::LANES;
use crate::modular::sparse::SparseRow;
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Random combinations stand in for rows only while the chance of missing one is below 2^-64.
const CERTAINTY_BITS: u32 = 64;

/// Mixing this many rows costs about as much as the sweep that follows.
const MIXED_ROWS: usize = 100;

/// While this many of eight rows add something, mixing them would save little.
const FERTILE_ROWS: usize = 6;

pub struct Elimination<'a> {
    echelon: &'a Echelon<'a>,
    threads: usize,
    /// The rank cannot exceed this.
    most: usize,
}

impl<'a> Elimination<'a> {
    /// On all threads, if it `may_share` and the matrix is large. Only on one is the record the same in every run.
    pub fn new(echelon: &'a Echelon<'a>, may_share: bool) -> Self {
        let threads = if may_share && echelon.matrix.is_large() {
            rayon::current_num_threads()
        } else {
            1
        };
        Self {
            echelon,
            threads,
            most: usize::MAX,
        }
    }

    /// Extends the echelon form until it spans all rows, which add no more than `most`.
    pub fn span(&mut self, most: Option<usize>, rng: &mut Rng) {
        self.most = most.unwrap_or(usize::MAX);
        let rows: Vec<usize> = (0..self.echelon.matrix.rows.list.len()).collect();
        self.absorb(&rows, rng);
    }

    /// The monic, fully reduced rows that lead in columns without a reducer.
    ///
    /// The set does not depend on the threads. Its order is that of the record, if there is one.
    pub fn new_rows(&self) -> Vec<SparseRow<u64>> {
        self.reduce_tails(&self.echelon.added_rows(), |rows| Load::FreeTails(rows))
    }

    fn is_complete(&self) -> bool {
        self.echelon.rank() >= self.most
    }

    /// Reduces the tail of each monic row.
    pub fn reduce_tails(&self, rows: &[RowView], load: TailLoad) -> Vec<SparseRow<u64>> {
        rows.par_chunks(LANES)
            .with_min_len(if self.threads > 1 { 1 } else { usize::MAX })
            .flat_map_iter(|rows| self.echelon.reduce_tails(rows, load))
            .collect()
    }

    /// Extends the echelon form until it spans the rows.
    fn absorb(&self, rows: &[usize], rng: &mut Rng) {
        // Where mixing costs little beside a sweep, no sweep is spent on rows that may add nothing.
        let matrix = self.echelon.matrix;
        let mixes_at_once = !self.echelon.learns
            && rows.len() != self.most
            && rows.len() > 2 * LANES
            && 2 * matrix.rows.entries() < matrix.reducers.rows.entries();
        let taken = if mixes_at_once {
            0
        } else {
            self.absorb_while_fertile(rows)
        };
        match &rows[taken..] {
            rest if rest.is_empty() || self.is_complete() => {}
            rest if self.echelon.learns => self.absorb_fertile_runs(rest, rng),
            rest => self.absorb_mixtures(rest, rng),
        }
    }

    /// Takes the rows in order until too few of them add anything. Returns how many it took.
    fn absorb_while_fertile(&self, rows: &[usize]) -> usize {
        let taken = AtomicUsize::new(0);
        let barren = AtomicBool::new(false);
        let enough = if self.echelon.learns { 1 } else { FERTILE_ROWS };
        let work = |_: usize| {
            while !barren.load(Relaxed) && !self.is_complete() {
                let rest = rows.get(taken.fetch_add(LANES, Relaxed)..);
                let Some(load) = rest.and_then(|rest| rest.chunks(LANES).next()) else {
                    break;
                };
                let found = self.echelon.absorb(&Load::Rows(load)).lanes().count();
                if found < enough && taken.load(Relaxed) + 2 * LANES < rows.len() {
                    barren.store(true, Relaxed);
                }
            }
        };
        let threads = self.threads.min(rows.len().div_ceil(LANES));
        (0..threads).into_par_iter().for_each(work);
        taken.into_inner().min(rows.len())
    }

    /// Takes random combinations of each run of rows until enough in a row add nothing.
    fn absorb_mixtures(&self, rows: &[usize], rng: &mut Rng) {
        let needed = CERTAINTY_BITS.div_ceil(self.echelon.field.primes[0].ilog2());
        // Mixing fewer rows is cheaper, but each run ends with a sweep that finds nothing.
        let count = 1 + (rows.len() / MIXED_ROWS).isqrt();
        let runs: Vec<(&[usize], AtomicBool)> = rows
            .chunks(rows.len().div_ceil(count))
            .map(|run| (run, AtomicBool::new(false)))
            .collect();

        let next = AtomicUsize::new(0);
        let work = |seed: u64| {
            let mut rng = Rng::new(seed);
            let unbegun = std::iter::from_fn(|| runs.get(next.fetch_add(1, Relaxed)));
            // With no run left to begin, a thread helps with those of the others.
            for (run, exhausted) in unbegun.chain(&runs) {
                let mut barren = 0;
                while barren < needed && !exhausted.load(Relaxed) && !self.is_complete() {
                    let found = self.echelon.absorb(&Load::Mixture(run, rng.word()));
                    for lane in 0..LANES {
                        barren = if found.contains(lane) { 0 } else { barren + 1 };
                    }
                }
                exhausted.store(true, Relaxed);
            }
        };

        let seeds: Vec<u64> = (0..self.threads).map(|_| rng.word()).collect();
        seeds.into_par_iter().for_each(work);
    }

    /// A trace needs the useful rows themselves, so combinations only rule out runs of rows.
    /// A mistake here is as rare as an unlucky prime, and is caught in the same way.
    ///
    /// Each run is combined once. What one run adds often spans the later ones, which their
    /// combinations then show. The recursion ends, since `absorb` takes some rows each time.
    fn absorb_fertile_runs(&self, rows: &[usize], rng: &mut Rng) {
        let length = rows.len().div_ceil(self.threads * LANES).max(LANES);
        let runs: Vec<&[usize]> = rows.chunks(length).collect();
        let loads: Vec<Load> = (runs.chunks(LANES))
            .map(|runs| Load::Samples(runs, rng.word()))
            .collect();
        let samples: Vec<Swept> = loads
            .par_iter()
            .map(|load| self.echelon.sweep(load))
            .collect();
        for (runs, mut sample) in runs.chunks(LANES).zip(samples) {
            for (lane, run) in runs.iter().enumerate() {
                if !self.is_complete() && self.echelon.fertile_lanes(&mut sample).contains(lane) {
                    self.absorb(run, rng);
                }
            }
        }
    }
}
