//! Symbolic preprocessing: the rows and columns of one reduction, without any coefficient.

use super::monomial::{Layout, Stop};
use super::table::{ABSENT, Numbers, Table};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Rows with about this many words are looked up in parallel; their new monomials are then entered
/// in turn. A longer wave would meet each new monomial more often.
const WAVE: usize = 60_000;
/// Below this many words or tests of divisibility, a wave stays on one thread.
const PARALLEL_WAVE: usize = 4_000;
const BLOCK: usize = 16;
/// Below this many entries, threads cost more than they save.
const PARALLEL_ENTRIES: usize = 20_000;

/// A polynomial times a monomial.
pub struct Product {
    pub poly: usize,
    pub multiplier: Vec<u64>,
}

/// The columns of a product. Its coefficients are those of the polynomial.
#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    pub poly: usize,
    pub columns: Vec<u32>,
}

impl Row {
    pub fn lead(&self) -> usize {
        self.columns[0] as usize
    }
}

#[derive(Serialize, Deserialize)]
pub struct Matrix {
    /// The monomial of each column, descending.
    pub monomials: Vec<u64>,
    /// One for each column that a leading monomial divides.
    pub reducers: Vec<Row>,
    pub rows: Vec<Row>,
    /// For each column, the index of its reducer, or `ABSENT`.
    pub pivots: Vec<u32>,
}

impl Matrix {
    /// To build it and reduce its rows, in the units of a budget.
    pub fn work(&self) -> f64 {
        let entries = entries(&self.reducers) + entries(&self.rows);
        4e4 + entries as f64 * (40.0 + self.rows.len() as f64 / 8.0)
            + 100.0 * self.pivots.len() as f64
    }

    /// Whether the work on it is worth sharing among threads.
    pub fn is_large(&self) -> bool {
        entries(&self.reducers) > 2 * PARALLEL_ENTRIES
    }
}

pub fn pivots_of(width: usize, reducers: &[Row]) -> Vec<u32> {
    let mut pivots = vec![ABSENT; width];
    for (index, reducer) in reducers.iter().enumerate() {
        pivots[reducer.lead()] = index as u32;
    }
    pivots
}

pub fn entries(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.columns.len()).sum()
}

/// The monomials of some polynomials, and which of them form the basis so far.
pub struct Preprocessor<'a> {
    layout: &'a Layout,
    polys: Vec<&'a [u64]>,
    basis: Vec<usize>,
    leads: Vec<u64>,
    /// Of each lead, padded to whole blocks.
    first_words: Vec<u64>,
    table: Table<'a>,
    threads: usize,
}

impl<'a> Preprocessor<'a> {
    pub fn new(layout: &'a Layout, polys: Vec<&'a [u64]>, basis: Vec<usize>) -> Self {
        let leads = basis
            .iter()
            .flat_map(|&poly| &polys[poly][..layout.words])
            .copied()
            .collect();
        let mut first_words: Vec<u64> = basis.iter().map(|&poly| polys[poly][0]).collect();
        first_words.resize(basis.len().next_multiple_of(BLOCK), 0);
        Self {
            layout,
            polys,
            basis,
            leads,
            first_words,
            table: Table::new(layout),
            threads: rayon::current_num_threads(),
        }
    }

    /// The given reducers, which must lead in different columns, come first in the matrix.
    pub fn build(mut self, reducers: &[Product], rows: &[Product]) -> Result<Matrix, Stop> {
        let mut reducers = self.expand(reducers)?;
        let rows = self.expand(rows)?;
        let given = pivots_of(self.table.count(), &reducers);
        let mut visited = 0;
        while visited < self.table.count() {
            let wave = visited..self.table.count();
            visited = wave.end;
            let open = |number: usize| given.get(number).is_none_or(|&pivot| pivot == ABSENT);
            let find = |number: usize| {
                open(number).then(|| self.reducer_for(self.table.monomial(number)))?
            };
            let products: Vec<Product> = if wave.len() * self.basis.len() > 8 * PARALLEL_WAVE {
                wave.into_par_iter().filter_map(find).collect()
            } else {
                wave.filter_map(find).collect()
            };
            reducers.extend(self.expand(&products)?);
        }
        Ok(self.sorted(reducers, rows))
    }

    fn reducer_for(&self, monomial: &[u64]) -> Option<Product> {
        // The first word rules out most leads, and a block of those is tested without a branch.
        let (layout, blocks) = (self.layout, self.first_words.as_chunks::<BLOCK>().0);
        let possible =
            |(_, block): &(usize, &[u64; BLOCK])| layout.any_word_divides(*block, monomial[0]);
        let candidates = blocks
            .iter()
            .enumerate()
            .filter(possible)
            .flat_map(|(k, _)| k * BLOCK..self.basis.len().min((k + 1) * BLOCK));
        let divides = |&index: &usize| {
            layout.divides(
                &self.leads[index * layout.words..][..layout.words],
                monomial,
            )
        };
        let index = candidates
            .filter(|&index| layout.divides(&self.first_words[index..=index], monomial))
            .find(divides)?;
        let poly = self.basis[index];
        let multiplier = monomial
            .iter()
            .zip(self.polys[poly])
            .map(|(m, lead)| m - lead)
            .collect();
        Some(Product { poly, multiplier })
    }

    fn expand(&mut self, mut products: &[Product]) -> Result<Vec<Row>, Stop> {
        let mut rows = Vec::with_capacity(products.len());
        while !products.is_empty() {
            let (mut count, mut size) = (0, 0);
            while count < products.len() && (size < WAVE || count < 4 * self.threads) {
                size += self.polys[products[count].poly].len();
                count += 1;
            }
            let wave;
            (wave, products) = products.split_at(count);
            let mut early: Vec<Numbers> = Vec::new();
            if size > PARALLEL_WAVE && self.threads > 1 {
                let reversed = wave.par_iter().rev();
                early = reversed.map(|product| self.look_up(product)).collect();
            }
            for product in wave {
                let numbers = early.pop().unwrap_or_else(|| self.look_up(product));
                let poly = product.poly;
                let columns = self
                    .table
                    .enter(numbers, self.polys[poly], &product.multiplier)?;
                rows.push(Row { poly, columns });
            }
        }
        Ok(rows)
    }

    fn look_up(&self, product: &Product) -> Numbers {
        self.table
            .look_up(self.polys[product.poly], &product.multiplier)
    }

    fn sorted(self, mut reducers: Vec<Row>, mut rows: Vec<Row>) -> Matrix {
        let (table, layout) = (&self.table, self.layout);
        let parallel = entries(&reducers) > PARALLEL_ENTRIES;
        let mut numbers: Vec<u32> = (0..table.count() as u32).collect();
        let descending = |&a: &u32, &b: &u32| {
            layout.compare(table.monomial(b as usize), table.monomial(a as usize))
        };
        if parallel {
            numbers.par_sort_unstable_by(descending)
        } else {
            numbers.sort_unstable_by(descending)
        }
        let mut column_of = vec![0; numbers.len()];
        for (column, &number) in numbers.iter().enumerate() {
            column_of[number as usize] = column as u32;
        }
        let renumber = |row: &mut Row| {
            row.columns
                .iter_mut()
                .for_each(|entry| *entry = column_of[*entry as usize])
        };
        if parallel {
            reducers.par_iter_mut().chain(&mut rows).for_each(renumber);
        } else {
            reducers.iter_mut().chain(&mut rows).for_each(renumber);
        }
        Matrix {
            monomials: numbers
                .iter()
                .flat_map(|&number| table.monomial(number as usize))
                .copied()
                .collect(),
            pivots: pivots_of(numbers.len(), &reducers),
            reducers,
            rows,
        }
    }
}
