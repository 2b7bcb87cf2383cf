//! A recorded F4 run (Traverso 1988), replayed on eight sets of coefficients at once.
//!
//! A replay checks every zero and every pivot that it meets, but skips the rows that came to
//! nothing when it was learned. So whoever learns a trace must check it by an independent run.

use super::matrix::Matrix;
use crate::modular::sparse::{BUNDLE, Family, Row, Rows, SparseRow, Triangle};
use crate::modular::{Accumulator, LaneField, Lanes, Mask, Packed, Stored};
use serde::{Deserialize, Serialize};

/// One matrix, cut down to what its useful rows need.
#[derive(Serialize, Deserialize)]
pub struct Step {
    reducers: Triangle,
    rows: Rows,
    /// What each row becomes.
    outputs: Rows,
    /// Whether the rows are monic already, and only their tails are reduced.
    tails_only: bool,
    /// The polynomials that no later step needs.
    expired: Vec<usize>,
}

impl Step {
    /// The rows at `sources` became the `outputs`, by the reducers that are `used`.
    pub fn new(
        matrix: Matrix,
        used: &[bool],
        sources: Vec<usize>,
        mut outputs: Rows,
        tails_only: bool,
    ) -> Self {
        let mut renumbered = vec![0_u32; matrix.reducers.width()];
        let mut reducers = (matrix.reducers.rows).select((0..used.len()).filter(|&k| used[k]));
        let mut rows = matrix.rows.select(sources);
        for part in [&reducers, &rows, &outputs] {
            part.columns()
                .for_each(|column| renumbered[column as usize] = 1);
        }
        let mut width = 0;
        for entry in &mut renumbered {
            width += std::mem::replace(entry, width);
        }
        for part in [&mut reducers, &mut rows, &mut outputs] {
            part.renumber(&renumbered);
        }
        Self {
            reducers: Triangle::new(reducers, width as usize),
            rows,
            outputs,
            tails_only,
            expired: Vec::new(),
        }
    }
}

struct Replay<'a, C> {
    field: &'a LaneField,
    alive: &'a mut Mask,
    polys: Vec<Vec<C>>,
    dense: Accumulator,
}

impl<C: Stored> Replay<'_, C> {
    /// `None` once no lane is left.
    fn apply(&mut self, step: &Step) -> Option<()> {
        self.dense.widen(step.reducers.width());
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

    /// Adds a row's tail to `dense`, and reduces that. Returns a column before which it is zero.
    fn sweep(&mut self, step: &Step, index: usize) -> u32 {
        let row = &step.rows.list[index];
        let tail = step.rows.tail(row);
        self.dense.fill(tail, &self.polys[row.poly][1..]);
        let start = tail
            .iter()
            .fold(row.lead, |least, &column| least.min(column));
        self.dense
            .sweep(self.field, (&step.reducers, &self.polys), start, |_, _| ());
        start
    }

    /// The monic row with this lead, whose tail is in `dense`.
    fn led_by(&mut self, step: &Step, lead: u32, length: usize) -> SparseRow<C> {
        let mut row = SparseRow::with_capacity(length);
        row.columns.push(lead);
        row.values.push(C::of(Lanes::ONE));
        self.dense
            .collect(self.field, step.reducers.free_from(lead), &mut row);
        row
    }

    fn reduce_tails(&mut self, step: &Step) -> Vec<SparseRow<C>> {
        let reduced = |(index, output): (usize, &Row)| {
            self.sweep(step, index);
            self.led_by(step, output.lead, 1 + output.length as usize)
        };
        step.outputs.list.iter().enumerate().map(reduced).collect()
    }

    /// The rows in reduced echelon form. They are reduced among themselves a bundle at a time, so
    /// that a bundle can be subtracted from later rows as one family.
    fn echelon_form(&mut self, step: &Step) -> Option<Vec<SparseRow<C>>> {
        let mut families: Vec<Family<C>> = Vec::new();
        let count = step.rows.list.len();
        for first in (0..count).step_by(BUNDLE) {
            let settled = families.len();
            for index in first..count.min(first + BUNDLE) {
                let row = self.next_row(step, index, &families)?;
                families.push(Family::alone(index, row));
            }
            if first + BUNDLE < count {
                let bundle = self.substitute_back(step, families.split_off(settled), first);
                families.extend(Family::sort(bundle, first));
            }
        }
        Some(self.substitute_back(step, families, 0))
    }

    /// A row reduced by the earlier ones, and made monic.
    fn next_row(
        &mut self,
        step: &Step,
        index: usize,
        earlier: &[Family<C>],
    ) -> Option<SparseRow<C>> {
        let (row, output) = (&step.rows.list[index], &step.outputs.list[index]);
        self.dense.fill(&[row.lead], &self.polys[row.poly]);
        let start = self.sweep(step, index);
        self.dense.eliminate(self.field, earlier.iter());
        let mut rest: SparseRow<C> = SparseRow::with_capacity(1 + output.length as usize);
        self.dense
            .collect(self.field, step.reducers.free_from(start), &mut rest);
        let lead = rest.columns.binary_search(&output.lead).ok()?;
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
        families: Vec<Family<C>>,
        first: usize,
    ) -> Vec<SparseRow<C>> {
        let count: usize = families.iter().map(|family| family.members.len()).sum();
        let mut rows: Vec<SparseRow<C>> = vec![SparseRow::default(); count];
        let mut families = families.into_iter();
        while let Some(family) = families.next() {
            for member in &family.members {
                self.dense.fill(family.tail(member), &member.values[1..]);
                self.dense.eliminate(self.field, families.as_slice().iter());
                rows[member.index - first] = self.led_by(step, member.lead, member.values.len());
            }
        }
        rows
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

/// An element of the basis.
#[derive(Serialize, Deserialize)]
pub struct Element {
    pub poly: usize,
    /// The places, ascending, that its family gave it and that were zero.
    pub zeros: Vec<u32>,
}

impl Element {
    /// Its coefficients without the `zeros`. Lanes in which one of those is not zero are dropped.
    fn trimmed<C: Stored>(&self, values: Vec<C>, alive: &mut Mask) -> Vec<Lanes> {
        let mut kept: Vec<Lanes> = Vec::with_capacity(values.len() - self.zeros.len());
        let mut zeros = self.zeros.iter().peekable();
        for (place, value) in (0..).zip(values) {
            match zeros.next_if_eq(&&place) {
                Some(_) => alive.require_zero(&value.lanes()),
                None => kept.push(value.lanes()),
            }
        }
        kept
    }
}

#[derive(Serialize, Deserialize)]
pub struct Trace {
    steps: Vec<Step>,
    basis: Vec<Element>,
    poly_count: usize,
}

impl Trace {
    /// Drops the steps that the basis does not depend on.
    pub fn new(mut steps: Vec<Step>, basis: Vec<Element>, poly_count: usize) -> Self {
        let mut needed = vec![false; poly_count];
        basis.iter().for_each(|own| needed[own.poly] = true);
        steps.reverse();
        steps.retain_mut(|step| {
            if !step.outputs.list.iter().any(|output| needed[output.poly]) {
                return false;
            }
            let parts = [&step.reducers.rows, &step.rows, &step.outputs];
            for row in parts.into_iter().flat_map(|part| &part.list) {
                if !std::mem::replace(&mut needed[row.poly], true) {
                    step.expired.push(row.poly);
                }
            }
            true
        });
        steps.reverse();
        Self {
            steps,
            basis,
            poly_count,
        }
    }

    /// The basis's coefficients, for generators with the learned supports.
    ///
    /// Lanes that depart from the trace are dropped; `None` if all are.
    pub fn replay(
        &self,
        field: &LaneField,
        generators: Vec<Vec<Lanes>>,
        alive: &mut Mask,
    ) -> Option<Vec<Vec<Lanes>>> {
        if field.is_narrow() {
            self.replay_as::<Packed>(field, generators, alive)
        } else {
            self.replay_as::<Lanes>(field, generators, alive)
        }
    }

    fn replay_as<C: Stored>(
        &self,
        field: &LaneField,
        generators: Vec<Vec<Lanes>>,
        alive: &mut Mask,
    ) -> Option<Vec<Vec<Lanes>>> {
        let stored = |poly: Vec<Lanes>| poly.into_iter().map(C::of).collect();
        let mut replay = Replay {
            field,
            alive,
            polys: generators.into_iter().map(stored).collect(),
            dense: Accumulator::default(),
        };
        replay.polys.resize(self.poly_count, Vec::new());
        if self
            .steps
            .iter()
            .try_for_each(|step| replay.apply(step))
            .is_none()
        {
            *alive = Mask(0);
            return None;
        }
        let mut polys = replay.polys;
        let finish = |own: &Element| own.trimmed(std::mem::take(&mut polys[own.poly]), alive);
        let basis = self.basis.iter().map(finish).collect();
        (!alive.is_empty()).then_some(basis)
    }

    /// Of one replay.
    pub fn work(&self) -> f64 {
        1500.0 * self.steps.len() as f64 + 20.0 * self.size() as f64
    }

    /// A bound on the products of one replay, which `work` leaves out where matrices have many rows.
    pub fn products(&self) -> f64 {
        let of_step = |step: &Step| {
            let pivots = step.reducers.rows.entries() + step.outputs.entries();
            (step.rows.list.len() * pivots) as f64
        };
        self.steps.iter().map(of_step).sum()
    }

    /// Whether a replay is worth a thread, a file or a message.
    pub fn is_heavy(&self) -> bool {
        self.size() > if cfg!(test) { 500 } else { 20_000 }
    }

    /// About how many entries the matrices hold.
    pub fn size(&self) -> usize {
        self.steps
            .iter()
            .map(|step| step.reducers.rows.entries())
            .sum()
    }
}
