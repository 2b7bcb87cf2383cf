//! Sparse matrices in which many rows have the same columns.
//!
//! The elements that one matrix adds to a basis are combinations of the same few monomials, and so
//! are their multiples by one monomial. Such rows name their columns once, and are subtracted
//! together, as the supernodes of a sparse factorisation are (Demmel et al. 1999).

mod family;
mod triangle;

pub use family::Family;
pub use triangle::{BUNDLE, Triangle};

use serde::{Deserialize, Serialize};

/// The entries of a row that are not zero, by ascending column.
#[derive(Clone, Default)]
pub struct SparseRow<C> {
    pub columns: Vec<u32>,
    pub values: Vec<C>,
}

impl<C: Copy + Default> SparseRow<C> {
    pub fn with_capacity(length: usize) -> Self {
        Self {
            columns: Vec::with_capacity(length),
            values: Vec::with_capacity(length),
        }
    }

    /// The first value, and one for each column of `tail`. The other values go to `stray`.
    pub fn padded(&self, tail: &[u32], mut stray: impl FnMut(C)) -> Vec<C> {
        let mut values = vec![C::default(); 1 + tail.len()];
        values[0] = self.values[0];
        let mut place = 0;
        for (&column, &value) in self.columns.iter().zip(&self.values).skip(1) {
            place += tail[place..]
                .iter()
                .take_while(|&&own| own < column)
                .count();
            if tail.get(place) == Some(&column) {
                place += 1;
                values[place] = value;
            } else {
                stray(value);
            }
        }
        values
    }
}

/// The columns of a row: its lead, and the last `length` of a strip. Its values are those of `poly`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Row {
    pub poly: usize,
    pub lead: u32,
    pub strip: u32,
    pub length: u32,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Rows {
    pub strips: Vec<Vec<u32>>,
    pub list: Vec<Row>,
}

/// The last `count` items.
#[inline(always)]
pub fn last<T>(items: &[T], count: usize) -> &[T] {
    &items[items.len() - count..]
}

impl Rows {
    #[inline(always)]
    pub fn tail(&self, row: &Row) -> &[u32] {
        last(&self.strips[row.strip as usize], row.length as usize)
    }

    pub fn entries(&self) -> usize {
        self.list.iter().map(|row| 1 + row.length as usize).sum()
    }

    /// Every column that is named, some of them many times.
    pub fn columns(&self) -> impl Iterator<Item = u32> {
        let leads = self.list.iter().map(|row| row.lead);
        leads.chain(self.strips.iter().flatten().copied())
    }

    pub fn renumber(&mut self, new_columns: &[u32]) {
        for row in &mut self.list {
            row.lead = new_columns[row.lead as usize];
        }
        for strip in &mut self.strips {
            strip
                .iter_mut()
                .for_each(|own| *own = new_columns[*own as usize]);
        }
    }

    /// The rows at `indices`, with only what they need of the strips.
    pub fn select(mut self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut list: Vec<Row> = indices.into_iter().map(|index| self.list[index]).collect();
        let mut needed: Vec<u32> = vec![0; self.strips.len()];
        for row in &list {
            needed[row.strip as usize] = needed[row.strip as usize].max(row.length);
        }
        let mut places: Vec<Option<u32>> = vec![None; self.strips.len()];
        let mut strips: Vec<Vec<u32>> = Vec::new();
        for row in &mut list {
            let old = row.strip as usize;
            row.strip = *places[old].get_or_insert_with(|| {
                let mut strip = std::mem::take(&mut self.strips[old]);
                strip.drain(..strip.len() - needed[old] as usize);
                strips.push(strip);
                strips.len() as u32 - 1
            });
        }
        Self { strips, list }
    }
}
