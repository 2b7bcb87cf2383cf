//! A recorded F4 run (Traverso 1988), replayed on eight sets of coefficients at once.
//!
//! A replay checks every zero and every pivot that it meets, but skips the rows that came to
//! nothing when it was learned. So whoever learns a trace must check it by an independent run.

use super::matrix::{Matrix, Row, pivots_of};
use super::table::ABSENT;
use crate::modular::{LaneField, Lanes, Mask, SparseRow};
use serde::{Deserialize, Serialize};

/// One matrix, cut down to what its useful rows need.
#[derive(Serialize, Deserialize)]
pub struct Step {
    reducers: Vec<Row>,
    pivots: Vec<u32>,
    rows: Vec<Row>,
    /// What each row becomes.
    outputs: Vec<Row>,
    /// Whether the rows are monic already, and only their tails are reduced.
    tails_only: bool,
    /// The polynomials that no later step needs.
    expired: Vec<usize>,
}

impl Step {
    pub fn new(
        matrix: Matrix,
        used: &[bool],
        mut rows: Vec<Row>,
        mut outputs: Vec<Row>,
        tails_only: bool,
    ) -> Self {
        let kept = matrix
            .reducers
            .into_iter()
            .zip(used)
            .filter(|(_, used)| **used);
        let mut reducers: Vec<Row> = kept.map(|(reducer, _)| reducer).collect();
        let mut renumbered = vec![0_u32; matrix.pivots.len()];
        for &column in reducers.iter().chain(&rows).flat_map(|row| &row.columns) {
            renumbered[column as usize] = 1;
        }
        let mut width = 0;
        for entry in &mut renumbered {
            width += std::mem::replace(entry, width);
        }
        for row in reducers.iter_mut().chain(&mut rows).chain(&mut outputs) {
            row.columns
                .iter_mut()
                .for_each(|column| *column = renumbered[*column as usize]);
        }
        let pivots = pivots_of(width as usize, &reducers);
        Self {
            reducers,
            pivots,
            rows,
            outputs,
            tails_only,
            expired: Vec::new(),
        }
    }

    fn apply(&self, field: &LaneField, polys: &mut [Vec<Lanes>], alive: &mut Mask) {
        let mut replay = Replay {
            step: self,
            field,
            polys,
            pivots: self.pivots.clone(),
            new_rows: Vec::with_capacity(self.rows.len()),
            dense: vec![Lanes::ZERO; self.pivots.len()],
        };
        if self.tails_only {
            replay.reduce_tails();
        } else {
            replay.eliminate(alive);
            if alive.is_empty() {
                return;
            }
            replay.substitute_back();
        }
        for (row, output) in replay.new_rows.into_iter().zip(&self.outputs) {
            polys[output.poly] = restrict(row, &output.columns, alive);
        }
        for &poly in &self.expired {
            polys[poly] = Vec::new();
        }
    }
}

struct Replay<'a> {
    step: &'a Step,
    field: &'a LaneField,
    polys: &'a [Vec<Lanes>],
    /// The new rows are numbered after the reducers.
    pivots: Vec<u32>,
    new_rows: Vec<SparseRow<Lanes>>,
    dense: Vec<Lanes>,
}

impl Replay<'_> {
    fn reduce(&mut self, columns: &[u32], values: &[Lanes]) -> SparseRow<Lanes> {
        let mut start = self.dense.len();
        for (&column, &value) in columns.iter().zip(values) {
            self.dense[column as usize] = value;
            start = start.min(column as usize);
        }
        let reducers = &self.step.reducers;
        self.field.sweep(
            &mut self.dense,
            start,
            #[inline(always)]
            |column, _| {
                let pivot = self.pivots[column];
                (pivot != ABSENT).then(|| match reducers.get(pivot as usize) {
                    Some(reducer) => (&reducer.columns[1..], &self.polys[reducer.poly][1..]),
                    None => {
                        let row = &self.new_rows[pivot as usize - reducers.len()];
                        (&row.columns[1..], &row.values[1..])
                    }
                })
            },
        )
    }

    fn reduce_tail(&mut self, columns: &[u32], values: &[Lanes]) -> SparseRow<Lanes> {
        let mut row = self.reduce(&columns[1..], &values[1..]);
        row.columns.insert(0, columns[0]);
        row.values.insert(0, Lanes::ONE);
        row
    }

    fn reduce_tails(&mut self) {
        for row in &self.step.rows {
            let reduced = self.reduce_tail(&row.columns, &self.polys[row.poly]);
            self.new_rows.push(reduced);
        }
    }

    fn eliminate(&mut self, alive: &mut Mask) {
        for (row, output) in self.step.rows.iter().zip(&self.step.outputs) {
            let mut rest = self.reduce(&row.columns, &self.polys[row.poly]);
            let Ok(lead) = rest.columns.binary_search(&output.columns[0]) else {
                *alive = Mask(0);
                return;
            };
            rest.columns.drain(..lead);
            rest.values
                .drain(..lead)
                .for_each(|value| alive.require_zero(&value));
            alive.require_nonzero(&rest.values[0]);
            let inverse = self.field.inverse(rest.values[0]);
            self.field.scale(&mut rest.values, inverse);
            self.pivots[output.lead()] = (self.step.reducers.len() + self.new_rows.len()) as u32;
            self.new_rows.push(rest);
        }
    }

    fn substitute_back(&mut self) {
        // A row was reduced by those before it, so the last is finished and the first needs most.
        for index in (0..self.new_rows.len()).rev() {
            if self.new_rows[index].columns[1..]
                .iter()
                .any(|&column| self.pivots[column as usize] != ABSENT)
            {
                let row = std::mem::take(&mut self.new_rows[index]);
                self.new_rows[index] = self.reduce_tail(&row.columns, &row.values);
            }
        }
    }
}

/// The entries in `columns`. Lanes with an entry elsewhere are dropped.
pub fn restrict(mut row: SparseRow<Lanes>, columns: &[u32], alive: &mut Mask) -> Vec<Lanes> {
    if row.columns == columns {
        row.values.shrink_to_fit();
        return row.values;
    }
    let mut values = vec![Lanes::ZERO; columns.len()];
    for (column, value) in row.columns.iter().zip(&row.values) {
        match columns.binary_search(column) {
            Ok(index) => values[index] = *value,
            Err(_) => alive.require_zero(value),
        }
    }
    values
}

#[derive(Serialize, Deserialize)]
pub struct Trace {
    steps: Vec<Step>,
    basis: Vec<usize>,
    poly_count: usize,
}

impl Trace {
    /// Drops the steps that the basis does not depend on.
    pub fn new(mut steps: Vec<Step>, basis: Vec<usize>, poly_count: usize) -> Self {
        let mut needed = vec![false; poly_count];
        basis.iter().for_each(|&poly| needed[poly] = true);
        steps.reverse();
        steps.retain_mut(|step| {
            if !step.outputs.iter().any(|output| needed[output.poly]) {
                return false;
            }
            for row in step.reducers.iter().chain(&step.rows).chain(&step.outputs) {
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
        let mut polys = generators;
        polys.resize(self.poly_count, Vec::new());
        for step in &self.steps {
            step.apply(field, &mut polys, alive);
            if alive.is_empty() {
                return None;
            }
        }
        Some(
            self.basis
                .iter()
                .map(|&poly| std::mem::take(&mut polys[poly]))
                .collect(),
        )
    }

    /// Of one replay.
    pub fn work(&self) -> f64 {
        1500.0 * self.steps.len() as f64 + 20.0 * self.size() as f64
    }

    /// A bound on the products of one replay, which `work` leaves out where matrices have many rows.
    pub fn products(&self) -> f64 {
        let of_step = |step: &Step| {
            let pivots =
                super::matrix::entries(&step.reducers) + super::matrix::entries(&step.outputs);
            (step.rows.len() * pivots) as f64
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
            .map(|step| super::matrix::entries(&step.reducers))
            .sum()
    }
}
