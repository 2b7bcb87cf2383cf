//! A recorded F4 run (Traverso 1988), replayed on eight sets of coefficients at once.
//!
//! A replay checks every zero and every pivot that it meets, but skips the rows that came to
//! nothing when it was learned. So whoever learns a trace must check it by an independent run.

use super::replay::Replay;
use super::step::Step;
use crate::modular::{LaneField, Lanes, Mask, Packed, Stored};
use serde::{Deserialize, Serialize};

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
        basis.iter().for_each(|element| needed[element.poly] = true);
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
        let mut polys: Vec<Vec<C>> = generators.into_iter().map(stored).collect();
        polys.resize(self.poly_count, Vec::new());
        let mut replay = Replay::new(field, alive, polys);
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
        let finish =
            |element: &Element| element.trimmed(std::mem::take(&mut polys[element.poly]), alive);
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

    /// Whether nearly all of a replay is in steps that threads share.
    pub fn is_divisible(&self) -> bool {
        let large = self.steps.iter().filter(|step| step.is_large());
        let shared: usize = large.map(|step| step.reducers.rows.entries()).sum();
        shared > self.size() / 10 * 9
    }

    /// About how many entries the matrices hold.
    pub fn size(&self) -> usize {
        self.steps
            .iter()
            .map(|step| step.reducers.rows.entries())
            .sum()
    }
}
