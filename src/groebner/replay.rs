//! The steps of a trace, carried out on eight sets of coefficients at once.

use super::step::Step;
use crate::modular::sparse::{BUNDLE, Family, Row, SparseRow};
use crate::modular::{Accumulator, LaneField, Lanes, Mask, Stored};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// So many rows of a large step take each reducer together. With more, they crowd it out of the cache.
const GROUP: usize = 4;

pub struct Replay<'a, C> {
    field: &'a LaneField,
    alive: &'a mut Mask,
    pub polys: Vec<Vec<C>>,
    /// For each thread that has taken part, one for each row of a group.
    accumulators: Vec<Vec<Accumulator>>,
}

impl<'a, C: Stored> Replay<'a, C> {
    /// `polys` has a place for every polynomial of the trace.
    pub fn new(field: &'a LaneField, alive: &'a mut Mask, polys: Vec<Vec<C>>) -> Self {
        Self {
            field,
            alive,
            polys,
            accumulators: Vec::new(),
        }
    }

    /// `None` once no lane is left.
    pub fn apply(&mut self, step: &Step) -> Option<()> {
        let new_rows = if step.tails_only {
            self.reduce_tails(step)
        } else {
            self.echelon_form(step)?
        };
        for (row, output) in new_rows.into_iter().zip(&step.outputs.list) {
            self.polys[output.poly] = restrict(row, step.outputs.tail(output), self.alive);
        }
        for &poly in &step.expired {
            self.polys[poly] = Vec::new();
        }
        (!self.alive.is_empty()).then_some(())
    }

    /// The results of `work` on groups of these rows. It gets a dense row for each, and must leave those zero.
    fn in_groups<T: Send>(
        &mut self,
        step: &Step,
        indices: Range<usize>,
        work: impl Fn(Group<C>, Range<usize>) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let (most_threads, most_rows) = if step.is_large() {
            (rayon::current_num_threads(), GROUP)
        } else {
            (1, 1)
        };
        let threads = indices.len().clamp(1, most_threads);
        let size = indices.len().div_ceil(threads).clamp(1, most_rows);
        if self.accumulators.len() < threads {
            self.accumulators.resize_with(threads, Vec::new);
        }

        let next = AtomicUsize::new(indices.start);
        let take_groups = |dense: &mut Vec<Accumulator>| {
            dense.resize_with(size.max(dense.len()), Accumulator::default);
            dense[..size]
                .iter_mut()
                .for_each(|row| row.widen(step.reducers.width()));
            let mut results: Vec<(usize, T)> = Vec::new();
            let starts = std::iter::repeat_with(|| next.fetch_add(size, Relaxed));
            for start in starts.take_while(|&start| start < indices.end) {
                let rows = start..indices.end.min(start + size);
                let group = Group {
                    field: self.field,
                    step,
                    polys: &self.polys,
                    dense: &mut dense[..rows.len()],
                };
                results.extend(rows.clone().zip(work(group, rows)));
            }
            results
        };
        let mut results: Vec<(usize, T)> = match &mut self.accumulators[..threads] {
            [alone] => take_groups(alone),
            several => several.par_iter_mut().flat_map_iter(take_groups).collect(),
        };
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn reduce_tails(&mut self, step: &Step) -> Vec<SparseRow<C>> {
        self.in_groups(step, 0..step.rows.list.len(), |mut group, indices| {
            group.sweep(indices.clone());
            let outputs = step.outputs.list[indices].iter();
            group.led_by(outputs.map(|output| (output.lead, 1 + output.length as usize)))
        })
    }

    /// The rows in reduced echelon form. They are reduced among themselves a bundle at a time, so
    /// that a bundle can be subtracted from later rows as one family.
    fn echelon_form(&mut self, step: &Step) -> Option<Vec<SparseRow<C>>> {
        let mut families: Vec<Family<C>> = Vec::new();
        let count = step.rows.list.len();
        for first in (0..count).step_by(BUNDLE) {
            let indices = first..count.min(first + BUNDLE);
            let rests = self.in_groups(step, indices.clone(), |group, indices| {
                group.reduced(indices, &families)
            });
            let mut bundle: Vec<Family<C>> = Vec::new();
            for (index, rest) in indices.zip(rests) {
                let row = self.next_row(step, index, rest, &bundle)?;
                bundle.push(Family::alone(index, row));
            }
            if first + BUNDLE < count {
                bundle = Family::sort(self.substitute_back(step, bundle, first), first);
            }
            families.extend(bundle);
        }
        Some(self.substitute_back(step, families, 0))
    }

    /// The `rest` of a row, reduced by the earlier ones of its bundle, and made monic.
    fn next_row(
        &mut self,
        step: &Step,
        index: usize,
        mut rest: SparseRow<C>,
        earlier: &[Family<C>],
    ) -> Option<SparseRow<C>> {
        let is_met =
            |family: &Family<C>| rest.columns.binary_search(&family.members[0].lead).is_ok();
        if earlier.iter().any(is_met) {
            let dense = &mut self.accumulators[0][0];
            let start = rest.columns[0];
            dense.fill(&rest.columns, &rest.values);
            dense.eliminate(self.field, earlier.iter());
            rest.columns.clear();
            rest.values.clear();
            dense.collect(self.field, step.reducers.free_from(start), &mut rest);
        }

        let lead = rest
            .columns
            .binary_search(&step.outputs.list[index].lead)
            .ok()?;
        rest.columns.drain(..lead);
        for value in rest.values.drain(..lead) {
            self.alive.require_zero(&value.lanes());
        }

        let pivot = rest.values[0].lanes();
        self.alive.require_nonzero(&pivot);
        self.field
            .scale(&mut rest.values, self.field.inverse(pivot));
        Some(rest)
    }

    /// Reduces each family by the later ones. The members' indices begin at `first`, and order the result.
    fn substitute_back(
        &mut self,
        step: &Step,
        mut families: Vec<Family<C>>,
        first: usize,
    ) -> Vec<SparseRow<C>> {
        let count: usize = families.iter().map(|family| family.members.len()).sum();
        let mut rows: Vec<SparseRow<C>> = vec![SparseRow::default(); count];
        // A few at a time, so that the rows are not all held twice.
        while !families.is_empty() {
            let done = families.len().min(BUNDLE);
            let places = |family: usize| {
                (0..families[family].members.len()).map(move |member| (family, member))
            };
            let places: Vec<(usize, usize)> = (0..done).flat_map(places).collect();
            let member = |&(family, member): &(usize, usize)| &families[family].members[member];
            let reduced = self.in_groups(step, 0..places.len(), |group, indices| {
                let places = &places[indices];
                let last = places[places.len() - 1].0;
                for (dense, place) in group.dense.iter_mut().zip(places) {
                    dense.fill(
                        families[place.0].tail(member(place)),
                        &member(place).values[1..],
                    );
                    dense.eliminate(group.field, families[place.0 + 1..=last].iter());
                }
                Accumulator::eliminate_together(
                    group.dense,
                    group.field,
                    families[last + 1..].iter(),
                );
                group.led_by(
                    places
                        .iter()
                        .map(member)
                        .map(|member| (member.lead, member.values.len())),
                )
            });
            for (place, row) in places.iter().zip(reduced) {
                rows[member(place).index - first] = row;
            }
            families.drain(..done);
        }
        rows
    }
}

/// Some dense rows, which are reduced together.
struct Group<'a, C> {
    field: &'a LaneField,
    step: &'a Step,
    polys: &'a [Vec<C>],
    dense: &'a mut [Accumulator],
}

impl<C: Stored> Group<'_, C> {
    /// Adds the tails of these rows, and reduces those. Returns a column before which they are zero.
    fn sweep(&mut self, indices: Range<usize>) -> u32 {
        let Step { rows, reducers, .. } = self.step;
        let mut start = u32::MAX;
        for (dense, row) in self.dense.iter_mut().zip(&rows.list[indices]) {
            dense.fill(rows.tail(row), &self.polys[row.poly][1..]);
            start = start.min(rows.least_column(row));
        }
        Accumulator::sweep_together(
            self.dense,
            self.field,
            (reducers, self.polys),
            start,
            |_, _| (),
        );
        start
    }

    /// What the reducers and the `earlier` rows leave of these.
    fn reduced(mut self, indices: Range<usize>, earlier: &[Family<C>]) -> Vec<SparseRow<C>> {
        for (dense, row) in self
            .dense
            .iter_mut()
            .zip(&self.step.rows.list[indices.clone()])
        {
            dense.fill(&[row.lead], &self.polys[row.poly]);
        }
        let start = self.sweep(indices.clone());
        Accumulator::eliminate_together(self.dense, self.field, earlier.iter());

        let rest = |(dense, output): (&mut Accumulator, &Row)| {
            let mut rest = SparseRow::with_capacity(1 + output.length as usize);
            dense.collect(self.field, self.step.reducers.free_from(start), &mut rest);
            rest
        };
        self.dense
            .iter_mut()
            .zip(&self.step.outputs.list[indices])
            .map(rest)
            .collect()
    }

    /// The monic rows whose tails are here, given their leads and about their lengths.
    fn led_by(self, leads: impl Iterator<Item = (u32, usize)>) -> Vec<SparseRow<C>> {
        let row = |(dense, (lead, length)): (&mut Accumulator, (u32, usize))| {
            let mut row = SparseRow::with_capacity(length);
            row.columns.push(lead);
            row.values.push(C::of(Lanes::ONE));
            dense.collect(self.field, self.step.reducers.free_from(lead), &mut row);
            row
        };
        self.dense.iter_mut().zip(leads).map(row).collect()
    }
}

/// The first entry, and those in the columns of `tail`. Lanes with an entry elsewhere are dropped.
fn restrict<C: Stored>(mut row: SparseRow<C>, tail: &[u32], alive: &mut Mask) -> Vec<C> {
    if row.columns[1..] == *tail {
        row.values.shrink_to_fit();
        return row.values;
    }
    row.padded(tail, |value| alive.require_zero(&value.lanes()))
}
