//! Linear dependence among vectors that arrive one at a time, in all lanes at once.

use crate::modular::{LaneField, Lanes, Mask};

#[derive(Default)]
pub struct Dependence {
    /// Each row has a pivot, a vector, and then the combination of independent vectors that gives it.
    rows: Vec<(usize, Vec<Lanes>)>,
}

impl Dependence {
    /// The vector plus a combination of the independent ones, and then that combination.
    pub fn reduce(&self, field: &LaneField, mut row: Vec<Lanes>) -> Vec<Lanes> {
        row.resize(row.len() + self.rows.len(), Lanes::ZERO);
        for (pivot, earlier) in &self.rows {
            let multiplier = row[*pivot];
            if multiplier != Lanes::ZERO {
                field.sub_scaled(&mut row[*pivot..], multiplier, &earlier[*pivot..]);
            }
        }
        row
    }

    /// If the vector depends on the independent ones so far: the relation, with a coefficient for
    /// each of those and then 1. Lanes in which the answer would differ are dropped.
    pub fn add(
        &mut self,
        field: &LaneField,
        vector: Vec<Lanes>,
        alive: &mut Mask,
    ) -> Option<Vec<Lanes>> {
        let length = vector.len();
        let mut row = self.reduce(field, vector);
        row.push(Lanes::ONE);
        let Some(pivot) = row[..length]
            .iter()
            .position(|entry| !alive.sees_zero(entry))
        else {
            return Some(row.split_off(length));
        };
        alive.require_nonzero(&row[pivot]);
        let inverse = field.inverse(row[pivot]);
        field.scale(&mut row, inverse);
        self.rows.push((pivot, row));
        None
    }
}
