//! Symbolic preprocessing: the rows and columns of one reduction, without any coefficient.

use super::divisors::Divisors;
use super::monomial::{Layout, Stop, unrolled};
use super::table::{ABSENT, Numbers, Table};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Rows with about this many words are looked up in parallel; their new monomials are then entered
/// in turn. A longer wave would meet each new monomial more often.
const WAVE: usize = 60_000;
/// Below this many words or tests of divisibility, a wave stays on one thread.
const PARALLEL_WAVE: usize = 4_000;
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
    leads: Divisors<'a>,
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
        Self {
            layout,
            polys,
            basis,
            leads: Divisors::new(layout, leads),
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
            let products: Vec<Product> = if 4 * wave.len() > PARALLEL_WAVE {
                wave.into_par_iter().filter_map(find).collect()
            } else {
                wave.filter_map(find).collect()
            };
            reducers.extend(self.expand(&products)?);
        }
        Ok(self.sorted(reducers, rows))
    }

    fn reducer_for(&self, monomial: &[u64]) -> Option<Product> {
        let poly = self.basis[self.leads.find(monomial, |_| true)?];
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
        let keyed = |number: usize| (layout.sort_key(table.monomial(number)), number as u32);
        let mut keys: Vec<(u128, u32)> = (0..table.count()).map(keyed).collect();
        let descending = |a: &(u128, u32), b: &(u128, u32)| {
            let whole = |own: &(u128, u32)| table.monomial(own.1 as usize);
            (b.0.cmp(&a.0)).then_with(|| layout.compare(whole(b), whole(a)))
        };
        if parallel {
            keys.par_sort_unstable_by(descending)
        } else {
            keys.sort_unstable_by(descending)
        }
        let numbers: Vec<u32> = keys.into_iter().map(|own| own.1).collect();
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
        let mut monomials = Vec::with_capacity(numbers.len() * layout.words);
        unrolled!(layout.words, |words| {
            for &number in &numbers {
                monomials.extend_from_slice(&table.monomial(number as usize)[..words]);
            }
        });
        Matrix {
            monomials,
            pivots: pivots_of(numbers.len(), &reducers),
            reducers,
            rows,
        }
    }
}
